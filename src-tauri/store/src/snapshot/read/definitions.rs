//! Definitions, with every reference and column position checked.

use grantree_core::catalog::{
    DatabaseDefinition, Definitions, ForeignKey, Index, KeyAction, LargeObjects, Object, ObjectId, ObjectKind,
    RoutineDefinition, ServerDefinition, Setting, TableDefinition, Target, Timing, Trigger,
};

use super::layout::Layout;
use super::objects::position;
use super::{Known, Result, damaged, one_of, privileges, quoted, within};
use crate::snapshot::records::{self, words};

struct Builder<'a> {
    layout: &'a Layout<'a>,
    known: &'a Known,
    objects: &'a [Object],
    /// Of the record at hand.
    database: Option<ObjectId>,
    all: Definitions,
}

pub(super) fn build(
    records: Vec<records::Definition>,
    common: &[records::Setting],
    layout: &Layout<'_>,
    known: &Known,
    objects: &[Object],
) -> Result<Definitions> {
    let all = Definitions { settings: settings(common), ..Definitions::default() };
    let mut builder = Builder { layout, known, objects, database: None, all };
    for record in records {
        let name = quoted(&record.of.name);
        builder.add(record).map_err(within(|| format!("the definition of {name}")))?;
    }
    // In the order that a server's are read in.
    let (mut all, oid) = (builder.all, |id: ObjectId| objects[id.index()].oid);
    all.keys.sort_by_cached_key(|key| (layout.slot(key.table).database, key.name.clone(), oid(key.table)));
    for indexes in all.databases.values_mut().filter_map(|database| database.indexes.as_mut()) {
        indexes.sort_by(|a, b| (&a.name, oid(a.table)).cmp(&(&b.name, oid(b.table))));
    }
    Ok(all)
}

fn settings(records: &[records::Setting]) -> Vec<Setting> {
    let setting = |one: &records::Setting| {
        Some(Setting { database: one.database.clone(), name: one.name.clone(), value: one.value.clone()? })
    };
    records.iter().filter_map(setting).collect()
}

impl Builder<'_> {
    fn add(&mut self, mut record: records::Definition) -> Result<()> {
        use ObjectKind::{ForeignServer, Function, Table, Type};
        let database =
            self.layout.database(&record.of.database.take().ok_or_else(|| damaged("it names no database"))?)?;
        self.database = Some(database);
        let id = match record.of.kind.as_str() {
            "database" => database,
            _ => self.layout.follow(self.database, &record.of, &[Table, Function, Type, ForeignServer])?,
        };
        match self.objects[id.index()].kind.family() {
            Table => self.add_table(id, &record)?,
            Function => {
                let body = record.body.take().ok_or_else(|| damaged("it lacks `body`"))?.0.into();
                let (arity, parts) =
                    ((record.fewest_arguments, record.most_arguments), self.each(&record.parts, Function)?);
                self.all.routines.insert(
                    id,
                    RoutineDefinition {
                        body,
                        is_trigger: record.for_triggers,
                        arity,
                        settings: settings(&record.settings),
                        parts,
                    },
                );
            }
            Type => drop(self.all.domains.insert(id, self.each(&record.checks, Function)?)),
            ForeignServer => {
                let mapped = record.mapped.iter().map(|name| self.known.roles.grantee(name)).collect::<Result<_>>()?;
                self.all.servers.insert(id, ServerDefinition { handler: record.handler, mapped });
            }
            _ => drop(self.all.databases.insert(id, self.of_database(record)?)),
        }
        Ok(())
    }

    fn one(&self, reference: &records::Reference, family: ObjectKind) -> Result<ObjectId> {
        self.layout.follow(self.database, reference, &[family])
    }

    fn each(&self, references: &[records::Reference], family: ObjectKind) -> Result<Vec<ObjectId>> {
        references.iter().map(|reference| self.one(reference, family)).collect()
    }

    fn columns(&self, table: ObjectId, columns: &[u16]) -> Result<Vec<u16>> {
        columns.iter().map(|&column| position(column, self.objects[table.index()].columns().len())).collect()
    }

    fn add_table(&mut self, table: ObjectId, record: &records::Definition) -> Result<()> {
        let call = |call: &records::Call| {
            Ok((self.columns(table, call.column.as_slice())?.pop(), self.one(&call.routine, ObjectKind::Function)?))
        };
        let server = |name| self.layout.find(self.database, ObjectKind::ForeignServer, name, "");
        let definition = TableDefinition {
            triggers: record.triggers.iter().map(|trigger| self.trigger(table, trigger)).collect::<Result<_>>()?,
            rules: privileges(&record.rules)?,
            unidentified: privileges(&record.unidentified)?,
            server: record.server.as_deref().map(server).transpose()?,
            other_parents: self.each(&record.other_parents, ObjectKind::Table)?,
            origins: record.origins.iter().map(|reads| self.origins(reads)).collect::<Result<_>>()?,
            query_hash: record.query_hash,
            calls: record.calls.iter().map(call).collect::<Result<_>>()?,
        };
        if definition.origins.len() > self.objects[table.index()].columns().len() {
            return Err(damaged("it has more origins than columns"));
        }
        self.all.tables.extend((definition != TableDefinition::default()).then_some((table, definition)));
        for key in &record.keys {
            let actions = [
                KeyAction::NoAction,
                KeyAction::Restrict,
                KeyAction::Cascade,
                KeyAction::SetNull,
                KeyAction::SetDefault,
            ];
            let (action, referenced) = (
                |word| one_of(actions, words::key_action, "key action", word),
                self.one(&key.references, ObjectKind::Table)?,
            );
            self.all.keys.push(ForeignKey {
                name: key.name.clone(),
                table,
                columns: self.columns(table, &key.columns)?,
                referenced,
                referenced_columns: self.columns(referenced, &key.referenced_columns)?,
                defaulted: self.columns(table, &key.defaulted)?,
                on_update: action(&key.on_update)?,
                on_delete: action(&key.on_delete)?,
            });
        }
        for index in &record.indexes {
            let index = Index {
                name: index.name.clone(),
                table,
                primary: index.primary,
                columns: self.columns(table, &index.columns)?,
            };
            let indexes = self.database.and_then(|database| self.all.databases.get_mut(&database)?.indexes.as_mut());
            indexes
                .ok_or_else(|| damaged("it has an index, and no definition of its database comes before it"))?
                .push(index);
        }
        Ok(())
    }

    fn origins(&self, reads: &[records::Read]) -> Result<Vec<Target>> {
        let mut origins = Vec::new();
        for read in reads {
            let table = self.one(&read.relation, ObjectKind::Table)?;
            origins.extend(
                self.columns(table, &read.columns)?.into_iter().map(|column| Target::column(table, column.into())),
            );
        }
        Ok(origins)
    }

    fn trigger(&self, table: ObjectId, record: &records::Trigger) -> Result<Trigger> {
        let firing = |word| one_of([None, Some(false), Some(true)], words::firing, "trigger mode", word);
        Ok(Trigger {
            name: record.name.clone(),
            routine: self.one(&record.routine, ObjectKind::Function)?,
            events: privileges(&record.events)?,
            timing: one_of(
                [Timing::Before, Timing::InsteadOf, Timing::After],
                words::timing,
                "trigger timing",
                &record.timing,
            )?,
            each_row: record.each_row,
            columns: self.columns(table, &record.columns)?,
            condition: record
                .condition
                .as_deref()
                .map(|routines| self.each(routines, ObjectKind::Function))
                .transpose()?,
            transitions: record.transitions.clone(),
            only_as_replica: record.fires.as_deref().map_or(Ok(Some(false)), firing)?,
        })
    }

    fn of_database(&self, record: records::Definition) -> Result<DatabaseDefinition> {
        let alike = |mut alike: records::LargeObjects| {
            alike.oids.sort_unstable();
            Ok(LargeObjects {
                owner: self.known.roles.id(&alike.owner)?,
                acl: self.known.acl(&alike.acl)?,
                oids: alike.oids,
            })
        };
        let routine = |reference| self.one(reference, ObjectKind::Function);
        let relation =
            |reference| self.layout.follow(self.database, reference, &[ObjectKind::Table, ObjectKind::Sequence]);
        Ok(DatabaseDefinition {
            operators: record
                .operators
                .iter()
                .map(|it| Ok((it.name.clone(), routine(&it.routine)?)))
                .collect::<Result<_>>()?,
            of_extensions: record.of_extensions.iter().map(relation).collect::<Result<_>>()?,
            event_triggers: record
                .event_triggers
                .iter()
                .map(|it| Ok((routine(&it.routine)?, it.tags.clone())))
                .collect::<Result<_>>()?,
            large_objects: record.large_objects.into_iter().map(alike).collect::<Result<_>>()?,
            has_more_large_objects: record.more_large_objects,
            indexes: (!record.indexes_left_out).then(Vec::new),
            extensions: record.extensions,
        })
    }
}
