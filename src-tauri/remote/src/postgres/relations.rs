//! What relations have beyond a name and an ACL: columns, queries, policies and defaults.

use std::sync::Arc;

use foldhash::HashMap;
use grantree_core::catalog::{Policy, Privilege, Privileges};

use super::acl::AclParser;
use super::node_tree::{self, StoredQuery, StoredUses};
use super::stored::{Oid, StoredAcl};
use super::wire::{self, Row};
use super::{ReadError, lineage};

/// Numbers and names, by number.
pub(super) type StoredColumns = Arc<[(i32, Arc<str>)]>;

#[derive(Debug, Default)]
pub(super) struct StoredRelation {
    /// A sequence's columns are of no interest.
    pub is_sequence: bool,
    pub columns: StoredColumns,
    pub column_acls: Vec<(i32, StoredAcl)>,
    pub parent: Option<Oid>,
    pub view: Option<Box<StoredView>>,
    pub row_security: bool,
    pub forced: bool,
    pub policies: Vec<StoredPolicy>,
    /// By the number of the column whose default it is, or zero.
    pub write_uses: Vec<(i32, StoredUses)>,
}

#[derive(Debug, Default)]
pub(super) struct StoredView {
    pub query: StoredQuery,
    pub origins: Vec<Vec<(Oid, i32)>>,
    pub security_invoker: bool,
    pub check_option: bool,
    pub updatable: Option<Privileges>,
    pub intercepted: Privileges,
}

#[derive(Debug)]
pub(super) struct StoredPolicy {
    pub oid: Oid,
    pub name: String,
    pub commands: Privileges,
    pub permissive: bool,
    pub roles: Vec<Oid>,
    pub using: Option<StoredExpression>,
    pub with_check: Option<StoredExpression>,
}

#[derive(Debug)]
pub(super) struct StoredExpression {
    pub text: Option<String>,
    pub uses: StoredUses,
}

pub(super) fn sql() -> String {
    include_str!("sql/relations.sql").replace("{TOKENS}", node_tree::TOKENS).replace("{LINEAGE}", lineage::TOKENS)
}

/// Gathers the rows of `columns.sql`. Tables made from one template end up sharing one list of columns.
#[derive(Default)]
pub(super) struct ColumnParser {
    distinct: Vec<(i32, Arc<str>)>,
    positions: HashMap<(i32, Arc<str>), u32>,
    /// A relation, a column's number, and its position in `distinct`.
    found: Vec<(Oid, i32, u32)>,
}

impl ColumnParser {
    pub fn take(
        &mut self,
        row: &mut Row<'_>,
        acls: &mut AclParser,
        relations: &mut HashMap<Oid, StoredRelation>,
    ) -> Result<(), ReadError> {
        let (number, name, acl) = (row.number()?, Arc::from(row.text()?), row.optional()?);
        let position = *self.positions.entry((number, name)).or_insert_with_key(|column| {
            self.distinct.push(column.clone());
            self.distinct.len() as u32 - 1
        });
        for oid in wire::oids(row.text()?) {
            let oid = oid?;
            self.found.push((oid, number, position));
            if let Some(acl) = acl
                && let Some(relation) = relations.get_mut(&oid)
            {
                relation.column_acls.push((number, acls.parse(acl)?));
            }
        }
        Ok(())
    }

    /// The columns of each relation.
    pub fn finish(mut self) -> Vec<(Oid, StoredColumns)> {
        // Each row's relations come in order, which this sort makes use of.
        self.found.sort();
        let (mut lists, mut positions) = (HashMap::<Vec<u32>, StoredColumns>::default(), Vec::new());
        let of_relation = |columns: &[(Oid, i32, u32)]| {
            positions.clear();
            positions.extend(columns.iter().map(|&(.., position)| position));
            let list = lists.get(&positions).cloned().unwrap_or_else(|| {
                let list: StoredColumns = positions.iter().map(|&at| self.distinct[at as usize].clone()).collect();
                lists.insert(positions.clone(), Arc::clone(&list));
                list
            });
            (columns[0].0, list)
        };
        self.found.chunk_by(|a, b| a.0 == b.0).map(of_relation).collect()
    }
}

impl StoredRelation {
    /// Whether it has nothing but columns and perhaps a parent.
    pub fn is_plain(&self) -> bool {
        let has_lists = !self.column_acls.is_empty() || !self.policies.is_empty() || !self.write_uses.is_empty();
        !(has_lists || self.view.is_some() || self.row_security || self.forced)
    }

    /// Takes in one row of `relations.sql`, `policy_texts.sql` or `updatable_views.sql`.
    pub fn take(&mut self, tag: &str, row: &mut Row<'_>) -> Result<(), ReadError> {
        match (tag, &mut self.view) {
            ("parent", _) => self.parent = Some(row.number()?),
            ("policy", _) => self.policies.push(policy(row)?),
            ("policy text", _) => self.take_policy_text(row)?,
            ("write use", _) => self.take_write_use(row)?,
            ("view", view) => {
                let (security_invoker, check_option, tokens) =
                    (row.flag()?, row.flag()?, row.optional()?.unwrap_or_default());
                let (query, origins) = (node_tree::query(tokens), lineage::origins(tokens));
                *view = Some(Box::new(StoredView {
                    security_invoker,
                    check_option,
                    query,
                    origins,
                    ..StoredView::default()
                }));
            }
            ("view sequence", Some(view)) => view.query.uses.sequences.push(row.number()?),
            ("intercepted", Some(view)) => view.intercepted |= writes(row)?,
            ("updatable", Some(view)) => view.updatable = Some(writes(row)?),
            _ => {}
        }
        Ok(())
    }

    fn take_policy_text(&mut self, row: &mut Row<'_>) -> Result<(), ReadError> {
        let oid: Oid = row.number()?;
        if let Some(policy) = self.policies.iter_mut().find(|policy| policy.oid == oid) {
            for expression in [&mut policy.using, &mut policy.with_check] {
                let text = row.optional()?.map(str::to_owned);
                if let Some(expression) = expression {
                    expression.text = text;
                }
            }
        }
        Ok(())
    }

    fn take_write_use(&mut self, row: &mut Row<'_>) -> Result<(), ReadError> {
        let (column, is_routine, used) = (row.number()?, row.flag()?, row.number()?);
        let mut uses = StoredUses::default();
        if is_routine { &mut uses.routines } else { &mut uses.sequences }.push(used);
        self.write_uses.push((column, uses));
        Ok(())
    }
}

fn policy(row: &mut Row<'_>) -> Result<StoredPolicy, ReadError> {
    let expression = |tokens: &str| StoredExpression { text: None, uses: node_tree::expression(tokens) };
    Ok(StoredPolicy {
        oid: row.number()?,
        name: row.text()?.to_owned(),
        commands: commands(row.text()?),
        permissive: row.flag()?,
        roles: wire::array(row.text()?)?.iter().map(|role| wire::number(role)).collect::<Result<_, _>>()?,
        using: row.optional()?.map(expression),
        with_check: row.optional()?.map(expression),
    })
}

/// A policy's command is its privilege's letter, or `*`.
pub(super) fn commands(letter: &str) -> Privileges {
    letter.bytes().next().and_then(Privilege::from_letter).map_or(Policy::EVERY_COMMAND, Privileges::from)
}

/// Three flags: INSERT, UPDATE and DELETE.
pub(super) fn writes(row: &mut Row<'_>) -> Result<Privileges, ReadError> {
    let mut writes = Privileges::NONE;
    for privilege in [Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE] {
        if row.flag()? {
            writes |= privilege.into();
        }
    }
    Ok(writes)
}
