//! Turns the OIDs in one database's definitions into positions.

use foldhash::HashMap;
use grantree_core::catalog::{
    DatabaseDefinition, Definitions, ForeignKey, Index, LargeObjects, ObjectId, ObjectKind, RoleId, RoutineDefinition,
    ServerDefinition, TableDefinition, Target, Trigger,
};

use super::assemble::{Places, grantee, placed_acl, position};
use super::definitions::StoredDefinitions;
use super::stored::{FIRST_USER_OID, Oid};

impl Places<'_> {
    fn table(&self, oid: Oid) -> Option<ObjectId> {
        self.id(ObjectKind::Table, oid)
    }

    fn routine(&self, oid: Oid) -> Option<ObjectId> {
        self.id(ObjectKind::Function, oid)
    }

    fn routines(&self, oids: &[Oid]) -> Vec<ObjectId> {
        oids.iter().filter_map(|&oid| self.routine(oid)).collect()
    }

    fn columns(&self, table: Oid, numbers: &[i32]) -> Vec<u16> {
        numbers.iter().filter_map(|&number| position(self.contents.relations.get(&table)?, number)).collect()
    }

    fn origins(&self, stored: &[(Oid, i32)]) -> Vec<Target> {
        let of_table = |&(oid, number): &(Oid, i32)| {
            let (table, columns) = (self.table(oid)?, self.contents.relations.get(&oid)?.columns.iter().enumerate());
            let named = columns.filter(move |(_, (own, _))| number == 0 || *own == number);
            Some(named.map(move |(position, _)| Target::column(table, position)))
        };
        stored.iter().filter_map(of_table).flatten().collect()
    }

    pub(super) fn define(
        &self,
        all: &mut Definitions,
        database: ObjectId,
        stored: &StoredDefinitions,
        roles: &HashMap<Oid, RoleId>,
    ) {
        self.define_tables(all, stored);
        all.keys.extend(stored.keys.iter().filter_map(|key| {
            Some(ForeignKey {
                name: key.name.clone(),
                table: self.table(key.table)?,
                columns: self.columns(key.table, &key.columns),
                referenced: self.table(key.referenced)?,
                referenced_columns: self.columns(key.referenced, &key.referenced_columns),
                defaulted: self.columns(key.table, &key.defaulted),
                on_update: key.on_update,
                on_delete: key.on_delete,
            })
        }));
        all.routines.extend(stored.routines.iter().filter_map(|(oid, definition)| {
            let parts = stored.aggregates.get(oid).map(|parts| self.routines(parts)).unwrap_or_default();
            Some((self.routine(*oid)?, RoutineDefinition { parts, ..definition.clone() }))
        }));
        for &(domain, routine) in &stored.domains {
            if let Some((domain, routine)) = self.id(ObjectKind::Type, domain).zip(self.routine(routine)) {
                all.domains.entry(domain).or_default().push(routine);
            }
        }
        all.servers.extend(stored.servers.iter().filter_map(|(oid, handler, mapped)| {
            let mapped = mapped.iter().filter_map(|&role| grantee(roles, role)).collect();
            Some((self.id(ObjectKind::ForeignServer, *oid)?, ServerDefinition { handler: handler.clone(), mapped }))
        }));
        all.databases.insert(database, self.database(stored, roles));
    }

    fn define_tables(&self, all: &mut Definitions, stored: &StoredDefinitions) {
        let mut define = |oid: Oid, change: &dyn Fn(&mut TableDefinition)| {
            self.table(oid).into_iter().for_each(|table| change(all.tables.entry(table).or_default()));
        };
        let views = self.contents.relations.iter().filter(|(oid, _)| **oid >= FIRST_USER_OID);
        for (&oid, view, count) in views.filter_map(|(oid, it)| Some((oid, it.view.as_deref()?, it.columns.len()))) {
            define(oid, &|it| {
                it.origins = view.origins.iter().take(count).map(|origins| self.origins(origins)).collect()
            });
        }
        stored.query_hashes.iter().for_each(|&(oid, hash)| define(oid, &|it| it.query_hash = Some(hash)));
        for one in &stored.triggers {
            let (events, timing, each_row) = Trigger::kind(one.bits);
            let trigger = || {
                Some(Trigger {
                    name: one.name.clone(),
                    routine: self.routine(one.routine)?,
                    events,
                    timing,
                    each_row,
                    columns: self.columns(one.table, &one.columns),
                    condition: one.condition.as_deref().map(|oids| self.routines(oids)),
                    transitions: one.transitions.clone(),
                    only_as_replica: one.only_as_replica,
                })
            };
            define(one.table, &|it| it.triggers.extend(trigger()));
        }
        stored.rules.iter().for_each(|&(oid, writes)| define(oid, &|it| it.rules |= writes));
        stored
            .unidentified
            .iter()
            .filter(|one| !one.1.is_empty())
            .for_each(|&(oid, writes)| define(oid, &|it| it.unidentified |= writes));
        stored
            .other_parents
            .iter()
            .for_each(|&(oid, parent)| define(oid, &|it| it.other_parents.extend(self.table(parent))));
        stored
            .foreign_tables
            .iter()
            .for_each(|&(oid, server)| define(oid, &|it| it.server = self.id(ObjectKind::ForeignServer, server)));
        for &(oid, number, routine) in &stored.calls {
            define(oid, &|it| {
                it.calls.extend(self.routine(routine).map(|routine| (self.columns(oid, &[number]).pop(), routine)))
            });
        }
    }

    fn database(&self, stored: &StoredDefinitions, roles: &HashMap<Oid, RoleId>) -> DatabaseDefinition {
        let large_objects = stored.large_objects.iter().filter_map(|(owner, acl, oids)| {
            let owner = *roles.get(owner)?;
            Some(LargeObjects { owner, acl: placed_acl(roles, acl, owner), oids: oids.clone() })
        });
        let indexes = stored.indexes.iter().filter_map(|index| {
            let (name, columns) = (index.name.clone(), self.columns(index.table, &index.columns));
            Some(Index { name, table: self.table(index.table)?, primary: index.primary, columns })
        });
        let of_extensions = stored.extensions.iter().flat_map(|(_, relations)| relations);
        DatabaseDefinition {
            large_objects: large_objects.collect(),
            has_more_large_objects: stored.has_more_large_objects,
            indexes: (!stored.has_more_indexes).then(|| indexes.collect()),
            operators: stored
                .operators
                .iter()
                .filter_map(|(name, oid)| Some((name.clone(), self.routine(*oid)?)))
                .collect(),
            extensions: stored.extensions.iter().map(|(name, _)| name.clone()).collect(),
            of_extensions: of_extensions
                .filter_map(|&oid| self.table(oid).or(self.id(ObjectKind::Sequence, oid)))
                .collect(),
            event_triggers: stored
                .event_triggers
                .iter()
                .filter_map(|(oid, tags)| Some((self.routine(*oid)?, tags.clone())))
                .collect(),
        }
    }
}
