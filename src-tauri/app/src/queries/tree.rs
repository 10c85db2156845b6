//! Databases, schemas and objects as a tree.

use std::collections::HashSet;

use grantree_core::access::Evaluator;
use grantree_core::catalog::{ObjectId, Target};

use crate::api::{AppError, ListTree, Search, Tree, TreeRow};

pub fn list_tree(evaluator: &Evaluator, request: ListTree) -> Result<Tree, AppError> {
    let catalog = evaluator.catalog();
    // What was open or selected may have been dropped since.
    let locate = request.locate.and_then(|name| evaluator.find(&name).ok());
    let expanded = request.expanded.iter().filter_map(|name| evaluator.find(name).ok());
    let mut expanded: HashSet<ObjectId> = expanded.map(|target| target.object).collect();

    let search = Search::new(&request.search);
    let mut shown = vec![false; catalog.objects.len()];
    let pinned = locate.filter(|_| search.is_empty()).map(|target| target.object);
    for id in catalog.object_ids() {
        let object = catalog.object(id);
        let text = || format!("{} {}", catalog.sql_name(id), object.kind.noun());
        // An unread database stays in sight during a search, since what is sought may be in it.
        let matches = || catalog.unread_reason(id).is_some() || search.matches(text);
        if Some(id) == pinned || (request.system || !object.system) && matches() {
            shown[id.index()] = true;
            for ancestor in std::iter::successors(object.parent, |&id| catalog.object(id).parent) {
                shown[ancestor.index()] = true;
                expanded.extend((!search.is_empty()).then_some(ancestor));
            }
        }
    }

    let outline = Outline { evaluator, shown, expanded };
    let mut rows = Vec::new();
    outline.flatten(None, 0, &mut rows);
    let page = request.range.page(&rows, |&(target, depth)| {
        let is_object = target.column.is_none();
        let object = catalog.object(target.object);
        TreeRow {
            object: catalog.name_of(target),
            label: catalog.short_name(target),
            depth,
            children: if is_object {
                outline.children(Some(target.object)).count() + object.columns().len()
            } else {
                0
            },
            expanded: is_object && outline.expanded.contains(&target.object),
            system: object.system,
            unread: catalog.unread_reason(target.object).map(str::to_owned),
        }
    });
    Ok(Tree { page, located: rows.iter().position(|&(target, _)| Some(target) == locate) })
}

struct Outline<'a> {
    evaluator: &'a Evaluator,
    shown: Vec<bool>,
    expanded: HashSet<ObjectId>,
}

impl Outline<'_> {
    fn children(&self, parent: Option<ObjectId>) -> impl Iterator<Item = ObjectId> {
        self.evaluator.children(parent).iter().copied().filter(|child| self.shown[child.index()])
    }

    fn flatten(&self, parent: Option<ObjectId>, depth: usize, rows: &mut Vec<(Target, usize)>) {
        for child in self.children(parent) {
            rows.push((child.into(), depth));
            if self.expanded.contains(&child) {
                self.flatten(Some(child), depth + 1, rows);
                let columns = 0..self.evaluator.catalog().object(child).columns().len();
                rows.extend(columns.map(|position| (Target::column(child, position), depth + 1)));
            }
        }
    }
}
