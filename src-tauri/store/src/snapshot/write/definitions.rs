//! Definitions as records.

use grantree_core::catalog::{
    Catalog, DatabaseDefinition, Definitions, ForeignKey, Index, LargeObjects, ObjectId, RoutineDefinition,
    ServerDefinition, Setting, TableDefinition, Target, Trigger,
};
use grantree_core::parse::on_all_cores;

use super::shared::Shared;
use super::{Names, privileges};
use crate::snapshot::records::{self, words};

/// Parsing is most of the work for a server with many functions, so it is spread over the cores.
pub(super) fn parse_bodies(definitions: &Definitions) {
    let bodies: Vec<_> = definitions.routines.values().map(|routine| &routine.body).collect();
    on_all_cores(&bodies, |body| body.steps().len());
}

pub(super) fn settings(settings: &[Setting]) -> Vec<records::Setting> {
    let record = |one: &Setting| records::Setting {
        name: one.name.clone(),
        database: one.database.clone(),
        value: Some(one.value.clone()),
    };
    settings.iter().map(record).collect()
}

/// One for each object that has a definition, in the catalog's order.
pub(super) fn records<'a>(
    catalog: &'a Catalog,
    all: &'a Definitions,
    shared: &'a Shared<'a>,
) -> impl Iterator<Item = records::Definition> {
    let mut keys: std::collections::BTreeMap<ObjectId, Vec<&ForeignKey>> = Default::default();
    all.keys.iter().for_each(|key| keys.entry(key.table).or_default().push(key));
    let mut indexes: std::collections::BTreeMap<ObjectId, Vec<&Index>> = Default::default();
    let listed = all.databases.values().flat_map(|database| database.indexes.iter().flatten());
    listed.for_each(|index| indexes.entry(index.table).or_default().push(index));
    let mut ids: Vec<ObjectId> = [
        &mut all.tables.keys() as &mut dyn Iterator<Item = _>,
        &mut all.routines.keys(),
        &mut all.domains.keys(),
        &mut all.servers.keys(),
        &mut all.databases.keys(),
        &mut keys.keys(),
        &mut indexes.keys(),
    ]
    .into_iter()
    .flatten()
    .copied()
    .collect();
    ids.sort_unstable();
    ids.dedup();
    ids.into_iter().map(move |id| {
        let names = Names(catalog, catalog.database_of(id));
        let mut record = records::Definition {
            of: Names(catalog, None).reference(id),
            keys: keys.get(&id).into_iter().flatten().map(|key| names.key(key)).collect(),
            indexes: indexes.get(&id).into_iter().flatten().map(|index| self::index(index)).collect(),
            checks: all.domains.get(&id).map(|routines| names.references(routines)).unwrap_or_default(),
            ..records::Definition::default()
        };
        if let Some(TableDefinition {
            triggers,
            rules,
            unidentified,
            server,
            other_parents,
            calls,
            origins,
            query_hash,
        }) = all.tables.get(&id)
        {
            record.query_hash = *query_hash;
            record.origins = origins.iter().map(|origins| names.origins(origins)).collect();
            record.triggers = triggers.iter().map(|trigger| names.trigger(trigger)).collect();
            (record.rules, record.unidentified) = (privileges(*rules), privileges(*unidentified));
            (record.server, record.other_parents) =
                (server.map(|id| names.object(id)), names.references(other_parents));
            record.calls =
                calls.iter().map(|&(column, id)| records::Call { routine: names.reference(id), column }).collect();
        }
        if let Some(RoutineDefinition { body, is_trigger, arity, settings, parts }) = all.routines.get(&id) {
            record.for_triggers = *is_trigger;
            record.body = Some(records::Steps(body.steps().to_vec()));
            (record.fewest_arguments, record.most_arguments) = *arity;
            (record.settings, record.parts) = (self::settings(settings), names.references(parts));
        }
        if let Some(ServerDefinition { handler, mapped }) = all.servers.get(&id) {
            (record.handler, record.mapped) = (handler.clone(), mapped.iter().map(|&who| names.grantee(who)).collect());
        }
        match all.databases.get(&id) {
            Some(database) => names.with_database(record, database, shared),
            None => record,
        }
    })
}

fn index(Index { name, table: _, primary, columns }: &Index) -> records::Index {
    records::Index { name: name.clone(), primary: *primary, columns: columns.clone() }
}

impl Names<'_> {
    fn references(self, ids: &[ObjectId]) -> Vec<records::Reference> {
        ids.iter().map(|&id| self.reference(id)).collect()
    }

    fn origins(self, origins: &[Target]) -> Vec<records::Read> {
        let read = |columns: &[Target]| records::Read {
            relation: self.reference(columns[0].object),
            columns: columns.iter().filter_map(|target| target.column).collect(),
            locks_rows: false,
        };
        origins.chunk_by(|a, b| a.object == b.object).map(read).collect()
    }

    fn trigger(self, trigger: &Trigger) -> records::Trigger {
        let Trigger { name, routine, events, timing, each_row, columns, condition, transitions, only_as_replica } =
            trigger.clone();
        records::Trigger {
            name,
            routine: self.reference(routine),
            events: privileges(events),
            timing: words::timing(timing).to_owned(),
            each_row,
            columns,
            condition: condition.map(|routines| self.references(&routines)),
            transitions,
            fires: Some(words::firing(only_as_replica).to_owned()).filter(|_| only_as_replica != Some(false)),
        }
    }

    fn key(self, key: &ForeignKey) -> records::Key {
        let ForeignKey { name, table: _, columns, referenced, referenced_columns, defaulted, on_update, on_delete } =
            key.clone();
        let [on_update, on_delete] = [on_update, on_delete].map(|action| words::key_action(action).to_owned());
        records::Key {
            name,
            columns,
            references: self.reference(referenced),
            referenced_columns,
            on_update,
            on_delete,
            defaulted,
        }
    }

    fn with_database(
        self,
        record: records::Definition,
        database: &DatabaseDefinition,
        shared: &Shared<'_>,
    ) -> records::Definition {
        let DatabaseDefinition {
            large_objects,
            has_more_large_objects,
            indexes,
            operators,
            extensions,
            of_extensions,
            event_triggers,
        } = database;
        let alike = |LargeObjects { owner, acl, oids }: &LargeObjects| records::LargeObjects {
            owner: self.role(*owner),
            acl: shared.acl_id(acl).to_owned(),
            oids: oids.clone(),
        };
        records::Definition {
            large_objects: large_objects.iter().map(alike).collect(),
            more_large_objects: *has_more_large_objects,
            indexes_left_out: indexes.is_none(),
            operators: operators
                .iter()
                .map(|(name, id)| records::Operator { name: name.clone(), routine: self.reference(*id) })
                .collect(),
            extensions: extensions.clone(),
            of_extensions: self.references(of_extensions),
            event_triggers: event_triggers
                .iter()
                .map(|(id, tags)| records::EventTrigger { routine: self.reference(*id), tags: tags.clone() })
                .collect(),
            ..record
        }
    }
}
