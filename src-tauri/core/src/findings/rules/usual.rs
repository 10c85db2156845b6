//! Tables that missed the grants which their neighbours have.

use std::collections::BTreeMap;

use crate::catalog::{Grantee, ObjectId, ObjectKind, Privilege, Privileges, RoleId};
use crate::findings::survey::Survey;
use crate::findings::{Finding, Fix, Risk, Rule};
use crate::sentence;

pub(super) static RULE: Rule = Rule {
    id: "missed-grant",
    title: "Tables that missed their schema's usual grants",
    severity: Risk::Low,
    why: "Such a table was probably made after the grants, or by a role with no default privileges. Those who rely on \
          the schema will be refused there.",
    advice: "Grant what the others have. If the table is meant to be private, accept the finding.",
};

/// A grant is usual once this many of a schema's tables have it, and they are three quarters of them.
const FEWEST: usize = 3;

/// The tables of one schema. Partitions are reached through their parent, and are left out.
#[derive(Default)]
pub(super) struct Schema {
    /// Those in one batch have the same grants.
    batches: Vec<Vec<ObjectId>>,
    tables: usize,
    /// On how many tables each usual grant stands.
    counts: BTreeMap<(RoleId, Privilege), usize>,
}

impl Schema {
    pub fn usual(&self) -> BTreeMap<RoleId, Privileges> {
        let mut usual: BTreeMap<RoleId, Privileges> = BTreeMap::new();
        self.counts.keys().for_each(|&(role, privilege)| *usual.entry(role).or_default() |= privilege.into());
        usual
    }
}

pub(super) fn schemas(survey: &Survey<'_>) -> BTreeMap<ObjectId, Schema> {
    let catalog = survey.catalog;
    let stands_alone = |&id: &ObjectId| catalog.object(id).relation().is_none_or(|table| table.parent_table.is_none());
    let mut schemas: BTreeMap<ObjectId, Schema> = BTreeMap::new();
    for (first, batch) in survey.batches() {
        let object = catalog.object(first);
        let is_table = matches!(object.kind, ObjectKind::Table | ObjectKind::PartitionedTable);
        let Some(parent) = object.parent.filter(|_| is_table) else { continue };
        let tables: Vec<ObjectId> = batch.iter().copied().filter(stands_alone).collect();
        let schema = schemas.entry(parent).or_default();
        for role in survey.grantees(first).into_iter().filter(|&who| !survey.is_system(who)).filter_map(Grantee::role) {
            for privilege in survey.granted(role.into(), first).iter() {
                *schema.counts.entry((role, privilege)).or_default() += tables.len();
            }
        }
        schema.tables += tables.len();
        schema.batches.extend(Some(tables).filter(|tables| !tables.is_empty()));
    }
    for Schema { counts, tables, .. } in schemas.values_mut() {
        counts.retain(|_, &mut count| count >= FEWEST && 4 * count >= 3 * *tables);
    }
    schemas
}

pub(super) fn find(survey: &Survey<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (id, schema) in schemas(survey) {
        let usual = schema.usual();
        for batch in &schema.batches {
            // A grant on some columns shows that the table was not overlooked.
            let lacking = |(&role, &wanted): (&RoleId, &Privileges)| {
                let held = survey.evaluator.held_within(survey.identity(role.into()), batch[0]);
                Some((role, held.fold(wanted, |lacking, (_, held)| lacking - held))).filter(|one| !one.1.is_empty())
            };
            let lacking: Vec<(RoleId, Privileges)> = usual.iter().filter_map(lacking).collect();
            if !lacking.is_empty() {
                let missed = batch.iter().filter(|&&table| !survey.looks_closed(table));
                findings.extend(missed.map(|&table| finding(survey, (id, &schema), table, &lacking)));
            }
        }
    }
    findings
}

fn finding(
    survey: &Survey<'_>,
    (id, schema): (ObjectId, &Schema),
    table: ObjectId,
    lacking: &[(RoleId, Privileges)],
) -> Finding {
    let roles: Vec<RoleId> = lacking.iter().map(|&(role, _)| role).collect();
    let evidence = lacking.iter().map(|&(role, privileges)| {
        let count = privileges.iter().filter_map(|privilege| schema.counts.get(&(role, privilege))).min();
        let share = format!(" has {privileges} on {} of the {} tables in ", count.unwrap_or(&0), schema.tables);
        sentence!(survey, role, share, id, ", but not on this one")
    });
    let edits = lacking.iter().map(|&(role, privileges)| survey.grant(role.into(), table, privileges));
    let draft = survey
        .finding(&RULE, sentence!(survey, table, " lacks its schema's usual grants to ", &roles[..]))
        .on(table)
        .evidence(evidence)
        .cause(sentence!(survey, "Tables that missed the usual grants of ", survey.place_of(id)));
    draft.fix(Fix::new("Grant what the others have", edits))
}
