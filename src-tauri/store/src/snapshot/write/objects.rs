//! Objects as records.

use grantree_core::catalog::{
    Database, Detail, Object, ObjectId, ObjectKind, Policy, PolicyExpression, Read, Relation, Routine, RowSecurity,
    Uses, View, ViewOutput, WriteUse,
};

use super::shared::Shared;
use super::{Names, privileges};
use crate::snapshot::records::{self, words};

/// Bounds the memory where every database's system schemas are its own.
const MOST_REMEMBERED: usize = 12;

/// Every database has the same thousands of built-in objects, so a system schema that repeats an earlier one
/// says so instead of listing them again.
pub(super) fn records<'a>(names: Names<'a>, shared: &'a Shared<'a>) -> impl Iterator<Item = records::Object<'a>> {
    let catalog = names.0;
    let record_of = move |id| Names(catalog, catalog.database_of(id)).record(id, shared);
    let mut ids = catalog.object_ids().peekable();
    let mut listed: Vec<(records::Object<'a>, Vec<records::Object<'a>>)> = Vec::new();
    let next = move || {
        let id = ids.next()?;
        let mut record = record_of(id);
        if catalog.object(id).kind != ObjectKind::Schema || !record.system {
            return Some(vec![record]);
        }
        let contents = std::iter::from_fn(|| ids.next_if(|&inner| catalog.object(inner).parent == Some(id)));
        let contents: Vec<_> = contents.map(|inner| records::Object { database: None, ..record_of(inner) }).collect();
        let same = listed.iter().find(|(schema, same)| schema.name == record.name && *same == contents);
        if let Some((schema, _)) = same.filter(|_| !contents.is_empty()) {
            record.same_as_in.clone_from(&schema.database);
            return Some(vec![record]);
        }
        let placed =
            contents.iter().map(|inner| records::Object { database: record.database.clone(), ..inner.clone() });
        let lines = std::iter::once(record.clone()).chain(placed).collect();
        if listed.len() < MOST_REMEMBERED {
            listed.push((record, contents));
        }
        Some(lines)
    };
    std::iter::from_fn(next).flatten()
}

impl<'a> Names<'a> {
    fn record(self, id: ObjectId, shared: &'a Shared<'a>) -> records::Object<'a> {
        let Object { kind, oid, parent, name: _, owner, acl, system, withheld, follows, detail } = self.0.object(id);
        let mut record = records::Object {
            kind: kind.slug().into(),
            name: self.object_text(id),
            owner: self.role_text(*owner),
            acl: shared.acl_id(acl).into(),
            database: parent.and_then(|parent| self.0.database_of(parent)).map(|database| self.object_text(database)),
            schema: self.schema_around(id).map(|schema| self.object_text(schema)),
            oid: *oid,
            system: *system,
            withheld: privileges(*withheld),
            follows: follows.map(|leader| self.reference(leader).into()),
            ..records::Object::default()
        };
        match detail {
            Detail::None => {}
            Detail::Database(database) => {
                let Database { accepts_connections, unread } = Database::clone(database);
                (record.refuses_connections, record.unread) = (!accepts_connections, unread);
            }
            Detail::Relation(relation) => return self.with_relation(record, relation, shared),
            Detail::Routine(routine) => {
                let Routine { arguments, security_definer, search_path, binds_late, server_only } =
                    Routine::clone(routine);
                let arguments = Some(arguments);
                return records::Object { arguments, security_definer, search_path, binds_late, server_only, ..record };
            }
            Detail::Spelled(spelling) => record.printed_as = Some(spelling.to_string()),
            Detail::Untrusted => record.untrusted = true,
            Detail::Parameter(scope) => record.settable_by = Some(words::scope(*scope).to_owned()),
            Detail::ForeignServer { wrapper } => record.wrapper = Some(self.object(*wrapper)),
        }
        record
    }

    fn schema_around(self, id: ObjectId) -> Option<ObjectId> {
        self.0.schema_of(self.0.object(id).parent?)
    }

    pub(super) fn reference(self, id: ObjectId) -> records::Reference {
        let object = self.0.object(id);
        records::Reference {
            kind: object.kind.family().slug().to_owned(),
            name: object.name.to_string(),
            database: self.0.database_of(id).filter(|&other| Some(other) != self.1).map(|other| self.object(other)),
            schema: self.schema_around(id).map(|schema| self.object(schema)),
            arguments: match &object.detail {
                Detail::Routine(routine) => Some(routine.arguments.clone()),
                _ => None,
            },
        }
    }

    fn with_relation(
        self,
        record: records::Object<'a>,
        relation: &Relation,
        shared: &'a Shared<'a>,
    ) -> records::Object<'a> {
        let Relation { columns, parent_table, view, row_security, write_uses } = relation;
        let RowSecurity { enabled, forced, policies } = row_security;
        let granted = columns.iter().filter(|column| !column.acl.is_empty());
        let write_use = |WriteUse { default_of, uses }: &WriteUse| records::WriteUse {
            uses: self.uses(uses),
            default_of: *default_of,
        };
        records::Object {
            columns: shared.column_list_id(columns).map(Into::into),
            column_acls: granted
                .map(|column| records::ColumnAcl {
                    column: column.name.to_string(),
                    acl: shared.acl_id(&column.acl).to_owned(),
                })
                .collect(),
            parent_table: parent_table.map(|parent| self.reference(parent).into()),
            view: view.as_ref().map(|view| self.view(view).into()),
            row_security: *enabled,
            forces_row_security: *forced,
            policies: policies.iter().map(|policy| self.policy(policy)).collect(),
            write_uses: write_uses.iter().map(write_use).collect(),
            ..record
        }
    }

    fn view(self, view: &View) -> records::View {
        let View { uses, outputs, check_option, security_invoker, updatable, intercepted } = view;
        let output = |ViewOutput { base_column, uses }: &ViewOutput| records::ViewOutput {
            base_column: *base_column,
            uses: self.uses(uses),
        };
        records::View {
            security_invoker: *security_invoker,
            check_option: *check_option,
            updatable: updatable.map(privileges),
            intercepted: privileges(*intercepted),
            uses: self.uses(uses),
            outputs: outputs.iter().map(output).collect(),
        }
    }

    fn policy(self, policy: &Policy) -> records::Policy {
        let Policy { name, commands, permissive, roles, using, with_check } = policy;
        let expression = |PolicyExpression { text, uses }: &PolicyExpression| records::Expression {
            text: text.clone(),
            uses: self.uses(uses),
        };
        records::Policy {
            name: name.clone(),
            commands: privileges(*commands),
            roles: roles.iter().map(|&role| self.grantee(role)).collect(),
            restrictive: !permissive,
            using: using.as_ref().map(expression),
            with_check: with_check.as_ref().map(expression),
        }
    }

    fn uses(self, uses: &Uses) -> records::Uses {
        let Uses { reads, routines, sequences } = uses;
        let read = |Read { relation, columns, locks_rows }: &Read| records::Read {
            relation: self.reference(*relation),
            columns: columns.clone(),
            locks_rows: *locks_rows,
        };
        let all = |ids: &[ObjectId]| ids.iter().map(|&id| self.reference(id)).collect();
        records::Uses { reads: reads.iter().map(read).collect(), routines: all(routines), sequences: all(sequences) }
    }
}
