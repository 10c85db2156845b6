//! Groups as a tree.

use std::collections::{HashMap, HashSet};

use grantree_core::catalog::{Label, RoleId};
use grantree_core::change::draft::View;
use grantree_core::people::{gives_access, members, parent_groups};

use crate::api::{AppError, GroupRow, ListGroups, Page, Search};
use crate::queries::shown_by;

pub fn list_groups(view: &View, request: ListGroups) -> Result<Page<GroupRow>, AppError> {
    let (view, search) = (view, Search::new(&request.search));
    let role = |id: RoleId| view.after.catalog().role(id);
    let mut groups: Vec<RoleId> =
        view.after.catalog().role_ids().filter(|&id| shown_by(view, id).label(id) == Label::Group).collect();
    groups.sort_by_cached_key(|&id| role(id).name.to_lowercase());
    let known: HashSet<RoleId> = groups.iter().copied().collect();
    // One that is to be deleted has no children any more, so it cannot close a loop where it stood.
    let parent = |id: RoleId| parent_groups(shown_by(view, id), id).find(|parent| known.contains(parent));

    let mut kept = HashSet::new();
    for &found in
        groups.iter().filter(|&&id| search.matches(|| format!("{} {}", role(id).name, role(id).description())))
    {
        let mut next = Some(found);
        while let Some(id) = next.filter(|&id| kept.insert(id)) {
            next = parent(id);
        }
    }
    let mut children: HashMap<Option<RoleId>, Vec<RoleId>> = HashMap::new();
    groups.iter().filter(|id| kept.contains(id)).for_each(|&id| children.entry(parent(id)).or_default().push(id));

    let collapsed: HashSet<&String> = request.collapsed.iter().filter(|_| search.is_empty()).collect();
    let below = |parent: Option<RoleId>, depth: usize| {
        children.get(&parent).into_iter().flatten().rev().map(move |&id| (id, depth))
    };
    let (mut rows, mut waiting) = (Vec::new(), below(None, 0).collect::<Vec<_>>());
    while let Some((id, depth)) = waiting.pop() {
        rows.push((id, depth));
        waiting.extend(below(Some(id), depth + 1).filter(|_| !collapsed.contains(&role(id).name)));
    }
    Ok(request.range.page(&rows, |&(id, depth)| {
        let evaluator = shown_by(view, id);
        let is_user = |&role: &RoleId| evaluator.label(role) == Label::User;
        GroupRow {
            name: role(id).name.clone(),
            description: role(id).description().to_owned(),
            depth,
            has_children: children.contains_key(&Some(id)),
            parents: parent_groups(evaluator, id).map(|parent| role(parent).name.clone()).collect(),
            direct_users: members(evaluator, id).filter(is_user).count(),
            users: evaluator.hierarchy().below([id], gives_access).roles().iter().copied().filter(is_user).count(),
            pending: view.mark_of(id),
        }
    }))
}
