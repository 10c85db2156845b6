//! Objects, with every reference and column position checked.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use grantree_core::catalog::{
    Acl, Column, Database, Detail, Object, ObjectId, ObjectKind, ParameterScope, Policy, PolicyExpression, Read,
    Relation, Routine, RowSecurity, Uses, View, ViewOutput, WriteUse,
};
use grantree_core::rules::Rules;

use super::layout::{Layout, Slot, described};
use super::{Known, Result, check_name, damaged, missing, one_of, privileges, twice, within};
use crate::snapshot::SnapshotError;
use crate::snapshot::records::{self, words};

/// One short line can name a long list of columns.
const MOST_COLUMNS: usize = 30_000_000;

struct Builder<'a> {
    layout: &'a Layout<'a>,
    known: &'a Known,
    rules: &'a Rules,
    /// Tables that have nothing but columns share them, by the id of the list.
    plain_tables: HashMap<Option<&'a str>, Arc<Relation>>,
    no_grants: Acl,
    columns: usize,
}

pub(super) fn build(layout: &Layout<'_>, known: &Known, rules: &Rules) -> Result<Vec<Object>> {
    let mut builder =
        Builder { layout, known, rules, plain_tables: HashMap::default(), no_grants: Acl::default(), columns: 0 };
    let objects = layout.slots.iter().map(|&slot| builder.object(slot).map_err(within(|| described(slot.record))));
    let objects = objects.collect::<Result<Vec<_>>>()?;
    match own_ancestor(&objects) {
        Some(id) => Err(damaged(format!("{} is a child of itself", described(layout.slot(id).record)))),
        None => Ok(objects),
    }
}

/// Views may read each other in a ring, as they can on a server. Tables never inherit in one.
fn own_ancestor(objects: &[Object]) -> Option<ObjectId> {
    let mut first_met_from = vec![None; objects.len()];
    for start in 0..objects.len() {
        let mut next = Some(ObjectId::at(start));
        while let Some(id) = next {
            match first_met_from[id.index()] {
                Some(from) if from == start => return Some(id),
                Some(_) => break,
                None => first_met_from[id.index()] = Some(start),
            }
            next = objects[id.index()].relation().and_then(|relation| relation.parent_table);
        }
    }
    None
}

pub(super) fn position(position: u16, columns: usize) -> Result<u16> {
    if usize::from(position) < columns {
        return Ok(position);
    }
    Err(damaged(format!("it refers to column {position} of a relation that has {columns}")))
}

impl<'a> Builder<'a> {
    fn object(&mut self, slot: Slot<'a>) -> Result<Object> {
        let Slot { record, kind, parent, .. } = slot;
        Ok(Object {
            kind,
            oid: record.oid,
            parent,
            name: Arc::from(&*record.name),
            owner: self.known.roles.id(&record.owner)?,
            acl: self.known.acl(&record.acl)?,
            system: record.system,
            withheld: privileges(&record.withheld)?,
            follows: record.follows.as_deref().map(|leader| self.leader(slot, leader)).transpose()?,
            detail: self.detail(slot)?,
        })
    }

    fn leader(&self, slot: Slot<'_>, reference: &records::Reference) -> Result<ObjectId> {
        let families: &[ObjectKind] = match slot.kind.family() {
            ObjectKind::Sequence => &[ObjectKind::Table],
            ObjectKind::Table if slot.kind == ObjectKind::Source => &[ObjectKind::Table],
            ObjectKind::Type => &[ObjectKind::Table, ObjectKind::Type],
            _ => &[],
        };
        let leader = self.layout.follow(slot.database, reference, families)?;
        match self.layout.slot(leader).record.follows {
            Some(_) => Err(damaged("it follows something that follows another in turn")),
            None => Ok(leader),
        }
    }

    fn detail(&mut self, slot: Slot<'a>) -> Result<Detail> {
        let record = slot.record;
        Ok(match slot.kind.family() {
            ObjectKind::Database => Detail::Database(Arc::new(Database {
                accepts_connections: !record.refuses_connections,
                unread: record.unread.clone(),
            })),
            ObjectKind::Table if self.rules.offers.columns || record.view.is_some() => {
                Detail::Relation(self.shared_relation(slot)?)
            }
            ObjectKind::Function => Detail::Routine(Arc::new(Routine {
                arguments: record.arguments.clone().unwrap_or_default(),
                security_definer: record.security_definer,
                search_path: record.search_path.clone(),
                binds_late: record.binds_late,
                server_only: record.server_only,
            })),
            ObjectKind::Type => record.printed_as.as_deref().map_or(Detail::None, |name| Detail::Spelled(name.into())),
            ObjectKind::Language if record.untrusted => Detail::Untrusted,
            ObjectKind::Parameter => {
                let word = record.settable_by.as_deref().ok_or_else(|| damaged("it lacks `settable_by`"))?;
                let scopes = [ParameterScope::Anyone, ParameterScope::Privileged, ParameterScope::NoOne];
                Detail::Parameter(one_of(scopes, words::scope, "parameter scope", word)?)
            }
            ObjectKind::ForeignServer => {
                let find = |name| self.layout.find(slot.database, ObjectKind::ForeignDataWrapper, name, "");
                let wrapper = record.wrapper.as_deref().map(find).transpose()?;
                wrapper.map_or(Detail::None, |wrapper| Detail::ForeignServer { wrapper })
            }
            _ => Detail::None,
        })
    }

    fn shared_relation(&mut self, slot: Slot<'a>) -> Result<Arc<Relation>> {
        let record = slot.record;
        let is_plain = record.column_acls.is_empty()
            && record.policies.is_empty()
            && record.write_uses.is_empty()
            && (&record.parent_table, &record.view) == (&None, &None)
            && !(record.row_security || record.forces_row_security);
        if let Some(relation) = self.plain_tables.get(&record.columns.as_deref()).filter(|_| is_plain) {
            return Ok(Arc::clone(relation));
        }
        let relation = Arc::new(self.relation(slot)?);
        self.columns += relation.columns.len();
        if self.columns > MOST_COLUMNS {
            return Err(SnapshotError::TooLarge(format!("more than {MOST_COLUMNS} columns")));
        }
        if is_plain {
            self.plain_tables.insert(record.columns.as_deref(), Arc::clone(&relation));
        }
        Ok(relation)
    }

    fn column_names(&self, slot: Slot<'_>) -> Result<&'a [Arc<str>]> {
        let Some(id) = slot
            .record
            .columns
            .as_deref()
            .filter(|_| slot.kind.family() == ObjectKind::Table && self.rules.offers.columns)
        else {
            return Ok(&[]);
        };
        self.known.column_lists.get(id).map(Vec::as_slice).ok_or_else(|| missing("column list", id))
    }

    fn column_count(&self, relation: ObjectId) -> Result<usize> {
        Ok(self.column_names(self.layout.slot(relation))?.len())
    }

    fn columns(&self, slot: Slot<'_>) -> Result<Vec<Column>> {
        let mut granted = HashMap::default();
        for records::ColumnAcl { column, acl } in &slot.record.column_acls {
            if granted.insert(column.as_str(), self.known.acl(acl)?).is_some() {
                return Err(twice("the ACL of column", column));
            }
        }
        let columns = self.column_names(slot)?.iter().map(|name| Column {
            name: Arc::clone(name),
            acl: granted.remove(&**name).unwrap_or_else(|| self.no_grants.clone()),
        });
        let columns = columns.collect();
        granted.into_keys().min().map_or(Ok(columns), |column| Err(missing("column", column)))
    }

    fn relation(&self, slot: Slot<'_>) -> Result<Relation> {
        let (record, columns) = (slot.record, self.columns(slot)?);
        let is_table = matches!(slot.kind, ObjectKind::Table | ObjectKind::PartitionedTable);
        if !is_table && !record.policies.is_empty() {
            return Err(damaged("only a table can have policies"));
        }
        if record.view.is_some() && !matches!(slot.kind, ObjectKind::View | ObjectKind::MaterializedView) {
            return Err(damaged("only a view can have a query"));
        }
        let mut names = HashSet::default();
        if let Some(policy) = record.policies.iter().find(|policy| !names.insert(&policy.name)) {
            return Err(twice("policy", &policy.name));
        }
        let parent = |reference| self.layout.follow(slot.database, reference, &[ObjectKind::Table]);
        let write_use = |record: &records::WriteUse| {
            let default_of = record.default_of.map(|column| position(column, columns.len())).transpose()?;
            Ok(WriteUse { default_of, uses: self.uses(slot, &record.uses)? })
        };
        Ok(Relation {
            parent_table: record.parent_table.as_deref().map(parent).transpose()?,
            view: record.view.as_deref().map(|view| self.view(slot, view, columns.len())).transpose()?,
            row_security: RowSecurity {
                enabled: record.row_security,
                forced: record.forces_row_security,
                policies: record.policies.iter().map(|policy| self.policy(slot, policy)).collect::<Result<_>>()?,
            },
            write_uses: record.write_uses.iter().map(write_use).collect::<Result<_>>()?,
            columns,
        })
    }

    fn view(&self, slot: Slot<'_>, record: &records::View, columns: usize) -> Result<View> {
        if record.outputs.len() > columns {
            return Err(damaged("it has more outputs than columns"));
        }
        let uses = self.uses(slot, &record.uses)?;
        let base_columns = uses.reads.first().map_or(Ok(0), |base| self.column_count(base.relation))?;
        let output = |record: &records::ViewOutput| {
            let base_column = record.base_column.map(|column| position(column, base_columns)).transpose()?;
            Ok(ViewOutput { base_column, uses: self.uses(slot, &record.uses)? })
        };
        Ok(View {
            uses,
            outputs: record.outputs.iter().map(output).collect::<Result<_>>()?,
            check_option: record.check_option,
            security_invoker: record.security_invoker,
            updatable: record.updatable.as_deref().map(privileges).transpose()?,
            intercepted: privileges(&record.intercepted)?,
        })
    }

    fn policy(&self, slot: Slot<'_>, record: &records::Policy) -> Result<Policy> {
        check_name(&record.name)?;
        let commands = privileges(&record.commands)?;
        if commands != Policy::EVERY_COMMAND && !(commands.len() == 1 && Policy::EVERY_COMMAND.covers(commands)) {
            return Err(damaged("a policy is for one of SELECT, INSERT, UPDATE and DELETE, or for all four"));
        }
        let expression = |record: &records::Expression| {
            Ok(PolicyExpression { text: record.text.clone(), uses: self.uses(slot, &record.uses)? })
        };
        Ok(Policy {
            name: record.name.clone(),
            commands,
            permissive: !record.restrictive,
            roles: record.roles.iter().map(|role| self.known.roles.grantee(role)).collect::<Result<_>>()?,
            using: record.using.as_ref().map(expression).transpose()?,
            with_check: record.with_check.as_ref().map(expression).transpose()?,
        })
    }

    fn uses(&self, slot: Slot<'_>, record: &records::Uses) -> Result<Uses> {
        let read = |record: &records::Read| {
            let families = [ObjectKind::Table, ObjectKind::Sequence];
            let relation = self.layout.follow(slot.database, &record.relation, &families)?;
            let count = self.column_count(relation)?;
            let columns = record.columns.iter().map(|&column| position(column, count)).collect::<Result<_>>()?;
            Ok(Read { relation, columns, locks_rows: record.locks_rows })
        };
        let all = |references: &[records::Reference], family| {
            references.iter().map(|one| self.layout.follow(slot.database, one, &[family])).collect::<Result<_>>()
        };
        Ok(Uses {
            reads: record.reads.iter().map(read).collect::<Result<_>>()?,
            routines: all(&record.routines, ObjectKind::Function)?,
            sequences: all(&record.sequences, ObjectKind::Sequence)?,
        })
    }
}
