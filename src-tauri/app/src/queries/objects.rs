use std::collections::BTreeSet;

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Detail, Object, ObjectId, ObjectKind, ObjectName, ParameterScope, Target};
use grantree_core::change::draft::View;

use super::policies::row_security_info;
use crate::api::{AppError, ListObjects, ObjectDetail, ObjectRef, Page, Search};

pub fn list_objects(evaluator: &Evaluator, request: ListObjects) -> Result<Page<ObjectName>, AppError> {
    let catalog = evaluator.catalog();
    let kind = request.kind;
    let database = request.database.filter(|_| !kind.is_shared());
    let database = database.map(|name| evaluator.database_named(&name)).transpose()?;
    let schema = request.schema.filter(|_| kind.lives_in_schema());
    let schemas = schema.map(|name| -> BTreeSet<ObjectId> {
        let schemas = evaluator.databases().iter().flat_map(|&database| evaluator.children(Some(database)));
        schemas.copied().filter(|&id| catalog.sql_name(id) == name).collect()
    });
    let search = Search::new(&request.search);

    let mut targets = Vec::new();
    for id in catalog.object_ids() {
        let (object, within) = (catalog.object(id), catalog.database_of(id));
        let offered = catalog.is_offered(id)
            && database.is_none_or(|database| within == Some(database))
            && schemas.as_ref().is_none_or(|schemas| object.parent.is_some_and(|id| schemas.contains(&id)));
        if offered && kind == ObjectKind::Column {
            targets.extend((0..object.columns().len()).map(|position| Target::column(id, position)));
        } else if offered
            && (object.kind == kind || (kind, object.kind) == (ObjectKind::Table, ObjectKind::PartitionedTable))
        {
            targets.push(id.into());
        }
    }
    targets.retain(|&target| search.matches(|| catalog.sql_name(target)));
    targets.sort_by_key(|target| catalog.database_of(target.object) != evaluator.home());
    Ok(request.range.page(&targets, |&target| catalog.name_of(target)))
}

pub fn object_detail(view: &View, request: ObjectRef) -> Result<ObjectDetail, AppError> {
    let (evaluator, catalog) = (&view.after, view.after.catalog());
    let target = evaluator.find(&request.object)?;
    let object = catalog.object(target.object);
    let relation = object.relation().filter(|_| target.column.is_none());

    let nearest = if target.column.is_some() { Some(target.object) } else { object.parent };
    let ancestors = std::iter::successors(nearest, |&id| catalog.object(id).parent);
    let mut ancestors: Vec<ObjectName> = ancestors.map(|id| catalog.name_of(id)).collect();
    ancestors.reverse();

    let mut reads = BTreeSet::new();
    for uses in relation.iter().flat_map(|relation| &relation.view).flat_map(|view| view.all_uses()) {
        reads.extend(uses.reads.iter().map(|read| read.relation));
        reads.extend(uses.routines.iter().chain(&uses.sequences).filter(|&&id| !catalog.object(id).system));
    }
    let owner_was = Some(view.before.catalog().object(target.object).owner).filter(|&was| was != object.owner);
    Ok(ObjectDetail {
        object: catalog.name_of(target),
        ancestors,
        owner: catalog.role(object.owner).name.clone(),
        owner_was: owner_was.map(|was| catalog.role(was).name.clone()),
        columns: relation.map_or(0, |relation| relation.columns.len()),
        system: object.system,
        unread: catalog.unread_reason(target.object).map(str::to_owned),
        privileges: evaluator.rules().meaningful(catalog.kind_of(target)).into(),
        traits: object_trait(object).filter(|_| target.column.is_none()).map(str::to_owned).into_iter().collect(),
        reads: reads.into_iter().map(|id| catalog.name_of(id)).collect(),
        parent_table: relation.and_then(|relation| relation.parent_table).map(|id| catalog.name_of(id)),
        row_security: relation.and_then(|_| row_security_info(view, target.object)),
    })
}

fn object_trait(object: &Object) -> Option<&'static str> {
    Some(match &object.detail {
        Detail::Routine(routine) if routine.security_definer => "Runs with its owner's rights",
        Detail::Relation(relation) if object.kind == ObjectKind::View => {
            if relation.view.as_ref()?.security_invoker {
                "Reads with the caller's rights"
            } else {
                "Reads with its owner's rights"
            }
        }
        Detail::Database(database) if !database.accepts_connections => "Accepts no connections",
        Detail::Untrusted => "Untrusted: only superusers can use it",
        Detail::Parameter(ParameterScope::Anyone) => "Anyone may set it in a session",
        Detail::Parameter(ParameterScope::NoOne) => "Cannot be set in a session",
        _ => return None,
    })
}
