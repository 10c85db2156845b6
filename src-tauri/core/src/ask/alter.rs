//! ALTER, DROP, VACUUM and the others that name an object which is there.

use super::runner::Runner;
use crate::access::names::{Names, RELATIONS, TYPES};
use crate::access::walk::{Context, Touch, Walk};
use crate::access::{Doubt, Note, Obstacle, Purpose, Unfound};
use crate::catalog::outline::Chance;
use crate::catalog::{Object, ObjectId, ObjectKind, Privilege};
use crate::parse::{Kind, Part, Reference};

/// The object that `reference` names or, for an index, its table.
pub(super) fn find(
    walk: &mut Walk<'_>,
    context: &Context,
    names: &Names<'_>,
    reference: &Reference,
    if_exists: bool,
) -> Option<ObjectId> {
    let (evaluator, name, context) = (walk.evaluator, &reference.name, context.at(reference.name.at));
    let catalog = evaluator.catalog();
    let found = match reference.kind {
        Kind::Index => match names.index(name) {
            Some(found) => found,
            None => {
                walk.doubt(&context, Doubt::Indexes);
                return None;
            }
        },
        Kind::Object(kind) if kind.family() == ObjectKind::Function => {
            let has_arguments =
                |id| reference.arguments.as_ref().is_none_or(|given| *given == names.argument_types(id));
            names.routines(name, has_arguments).map(|found| found.map(|all| all[0]))
        }
        Kind::Object(kind) if kind.family() == ObjectKind::Type => names.find(name, &TYPES, "type"),
        Kind::Object(kind) if kind.lives_in_schema() => names.find(name, &RELATIONS, "table"),
        Kind::Object(kind) => {
            let place = context.session.database.filter(|_| !kind.is_shared());
            let found = evaluator.named(place, kind, name.last()).next();
            found.map(Into::into).ok_or(Unfound::new(kind.slug(), name.last()))
        }
    };
    let found = match found {
        // To one that may not enter its schema, it is not there.
        Ok(found) if if_exists && name.qualifier().is_none() && found.through.is_some() => return None,
        Ok(found) => found,
        Err(_) if if_exists => {
            names.qualifier(name).ok().flatten().into_iter().for_each(|schema| walk.enter_schema(&context, schema));
            return None;
        }
        Err(unfound) => {
            walk.unfound(&context, unfound);
            return None;
        }
    };
    found.through.into_iter().for_each(|schema| walk.enter_schema(&context, schema));
    let is = catalog.object(found.object).kind;
    let exact = [ObjectKind::View, ObjectKind::MaterializedView, ObjectKind::ForeignTable, ObjectKind::Sequence];
    if matches!(reference.kind, Kind::Object(kind) if exact.contains(&kind) && kind != is) {
        walk.refuse(&context, Obstacle::WrongKind(found.object));
    }
    Some(found.object)
}

impl Runner<'_> {
    pub(super) fn alter(&mut self, object: &Reference, if_exists: bool, parts: &[Part]) {
        let found = self.check(|walk, context, names| {
            let (id, context) = (find(walk, context, names, object, if_exists)?, context.at(object.name.at));
            let catalog = walk.evaluator.catalog();
            match parts {
                [Part::Trigger(trigger)] => {
                    // Each partition gets a copy of a row trigger.
                    let is_copied = trigger.each_row && catalog.object(id).kind == ObjectKind::PartitionedTable;
                    for table in
                        [id].into_iter().chain(walk.evaluator.descendants(id).into_iter().filter(|_| is_copied))
                    {
                        walk.require(&Touch::new(&context, Privilege::TRIGGER, table));
                    }
                }
                [Part::SetSchema(name)]
                    if catalog.object(id).kind.family() == ObjectKind::Function
                        && names.schema(name) == catalog.object(id).parent => {}
                [Part::DropPolicy { name, if_exists }] if !has_policy(catalog.object(id), name) => {
                    return (!if_exists).then(|| walk.unfound(&context, Unfound::new("policy", name))).and(None);
                }
                // A disabled trigger is not listed, so one that is not may be there still.
                [Part::DropTrigger { name }]
                    if catalog
                        .table_definition(id)
                        .is_none_or(|it| it.triggers.iter().all(|one| one.name != *name)) =>
                {
                    walk.require_ownership(&context.with(Purpose::Statement, Chance::MayBeDropped), id);
                }
                // Handing an object to its owner changes nothing, and for most kinds is not checked.
                [Part::Owner(_)]
                    if catalog.object(id).relation().is_none() && catalog.object(id).kind != ObjectKind::Sequence => {}
                _ => walk.require_ownership(&context, id),
            }
            // Most changes to a table are made to its partitions and children too.
            let reaches_children = |part: &Part| {
                matches!(
                    part,
                    Part::Column { .. }
                        | Part::DropColumn(_)
                        | Part::RenameColumn(..)
                        | Part::Expression { .. }
                        | Part::Names(_)
                )
            };
            let (evaluator, identity) = (walk.evaluator, walk.identity(context.user()));
            let children = if parts.iter().any(reaches_children) { evaluator.descendants(id) } else { Vec::new() };
            if let Some(child) = children.into_iter().find(|&child| !evaluator.owns(&identity, child)) {
                walk.require_ownership(&context.with(Purpose::Statement, Chance::MayBeDropped), child);
            }
            Some(id)
        });
        let Some(id) = found else { return };
        match (object.kind, parts) {
            (Kind::Index, [Part::Rename(new)]) => {
                self.create_beside(id);
                self.change_indexes(|indexes| {
                    indexes
                        .iter_mut()
                        .filter(|it| it.table == id && it.name == object.name.last())
                        .for_each(|it| it.name.clone_from(new));
                });
            }
            (Kind::Index, _) => parts
                .iter()
                .filter(|part| matches!(part, Part::Tablespace(_)))
                .for_each(|part| self.apply(id, part, false)),
            (
                Kind::Object(
                    ObjectKind::Database
                    | ObjectKind::Tablespace
                    | ObjectKind::ForeignDataWrapper
                    | ObjectKind::ForeignServer,
                ),
                [_, ..],
            ) => {
                self.check(|walk, context, _| walk.require_ownership(context, id));
                self.unsupported();
            }
            _ => parts.iter().for_each(|part| self.apply(id, part, false)),
        }
    }

    pub(super) fn drop(&mut self, object: &Reference, if_exists: bool) {
        let found = self.check(|walk, context, names| {
            let (id, context) = (find(walk, context, names, object, if_exists)?, context.at(object.name.at));
            let found = walk.evaluator.catalog().object(id);
            let is_table = matches!(found.kind, ObjectKind::Table | ObjectKind::PartitionedTable);
            if object.kind == Kind::Object(ObjectKind::Table) && !is_table {
                walk.refuse(&context, Obstacle::WrongKind(id));
            }
            // A schema's owner may drop whatever is in it.
            let identity = walk.identity(context.user());
            let schema =
                found.parent.filter(|&schema| found.kind.lives_in_schema() && walk.evaluator.owns(&identity, schema));
            walk.require_ownership(&context, schema.filter(|_| !walk.evaluator.owns(&identity, id)).unwrap_or(id));
            Some(id)
        });
        let Some(id) = found else { return };
        if object.kind == Kind::Index {
            return self.change_indexes(|indexes| indexes.retain(|it| it.table != id || it.name != object.name.last()));
        }
        let gone = [&[id], self.working.followers(id), &self.working.descendants(id)].concat();
        // It keeps its place, so that ids stay the same, under a name that nothing can have.
        let unnamed = |&id: &ObjectId| (id, Object { name: "".into(), ..self.working.catalog().object(id).clone() });
        let unnamed: Vec<_> = gone.iter().map(unnamed).collect();
        self.renamed.extend(unnamed);
        self.change_indexes(|indexes| indexes.retain(|index| !gone.contains(&index.table)));
        self.change_definitions(|all| {
            // A verdict names a key by its position, so each stays, and refers to nothing else.
            for key in all.keys.iter_mut().filter(|key| key.table == id || key.referenced == id) {
                (key.table, key.referenced, key.columns, key.referenced_columns) = (id, id, Vec::new(), Vec::new());
            }
            all.tables
                .values_mut()
                .flat_map(|table| &mut table.triggers)
                .filter(|it| it.routine == id)
                .for_each(|it| it.events = Default::default());
        });
    }

    pub(super) fn maintain(&mut self, objects: &[Reference], skips: bool) {
        self.check(|walk, context, names| {
            for object in objects {
                let Some(id) = find(walk, context, names, object, false) else { continue };
                let (evaluator, context) = (walk.evaluator, context.at(object.name.at));
                if !skips {
                    walk.maintain(&context, id);
                    continue;
                }
                let identity = walk.identity(context.user());
                let may = match evaluator.rules().privileges(ObjectKind::Table).contains(Privilege::MAINTAIN) {
                    true => evaluator.held(&identity, id).contains(Privilege::MAINTAIN),
                    false => evaluator.owns(&identity, id),
                };
                if !may && !context.session.database.is_some_and(|database| evaluator.owns(&identity, database)) {
                    walk.note(Note::OnlyWarns(id));
                }
            }
            // These write nothing that a query can see, so only a standby refuses them.
            if context.session.read_only == Some(crate::access::ReadOnly::Standby) {
                walk.writes(context);
            }
        });
    }
}

fn has_policy(table: &Object, name: &str) -> bool {
    table.row_security().is_some_and(|security| security.policies.iter().any(|policy| policy.name == name))
}
