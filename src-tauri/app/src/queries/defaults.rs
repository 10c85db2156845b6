//! Default privileges, as differences from what a new object would get anyway.

use grantree_core::access::{Evaluator, Identity};
use grantree_core::catalog::{Grantee, ObjectKind, Privileges, RoleId};
use grantree_core::change::draft::View;
use grantree_core::defaults::{RuleKey, rule_keys};
use grantree_core::words::capitalised;

use super::lookup;
use super::marks::merged;
use crate::api::{AppError, DefaultRow, ListDefaults, Page};

#[derive(PartialEq)]
struct Difference {
    rule: RuleKey,
    grantee: Grantee,
    privileges: Privileges,
    withheld: bool,
}

impl Difference {
    /// It gets the privileges however it has the grantee's, and gives them only on what it makes itself.
    fn concerns(&self, role: &Identity) -> bool {
        role.who() == Grantee::Role(self.rule.creator)
            || self.grantee.role().is_none_or(|grantee| role.includes(grantee))
    }
}

pub fn list_defaults(view: &View, request: ListDefaults) -> Result<Page<DefaultRow>, AppError> {
    let (evaluator, catalog) = (&view.after, view.after.catalog());
    let role = request.role.map(|name| lookup::role(evaluator, &name)).transpose()?;
    let role = role.map(|role| evaluator.identity(role.into()));
    let place = request.within.map(|name| evaluator.find(&name)).transpose()?.map(|target| target.object);
    let wanted = |evaluator| {
        differences(evaluator)
            .filter(|difference| role.as_ref().is_none_or(|role| difference.concerns(role)))
            .filter(|Difference { rule, .. }| {
                // A database's rules apply in each of its schemas, apart from those for new schemas.
                place.is_none_or(|place| {
                    rule.within == place
                        || Some(rule.within) == evaluator.system()
                            && evaluator.rules().default_kinds_in(catalog.object(place).kind).contains(&rule.kind)
                        || catalog.object(rule.within).parent == Some(place)
                        || catalog.object(place).parent == Some(rule.within) && rule.kind.lives_in_schema()
                })
            })
            .collect()
    };
    let rows = merged(wanted(&view.before), wanted(evaluator), |a: &Difference, b| {
        (a.rule, a.grantee, a.withheld) == (b.rule, b.grantee, b.withheld)
    });
    Ok(request.range.page(&rows, |&(Difference { rule, grantee, privileges, withheld }, pending)| DefaultRow {
        creator: catalog.role(rule.creator).name.clone(),
        within: catalog.name_of(rule.within),
        objects: capitalised(&format!("{}s", rule.kind.noun())),
        kind: rule.kind,
        grantee: catalog.grantee_key(grantee),
        privileges: privileges.into(),
        withheld,
        pending,
    }))
}

pub(super) fn count(evaluator: &Evaluator, role: RoleId) -> usize {
    let role = evaluator.identity(role.into());
    differences(evaluator).filter(|difference| difference.concerns(&role)).count()
}

fn differences(evaluator: &Evaluator) -> impl Iterator<Item = Difference> {
    rule_keys(evaluator.catalog()).zip(&evaluator.catalog().defaults).flat_map(move |(key, rule)| {
        let rules = evaluator.rules();
        let replaces_built_in =
            rules.defaults_replace && evaluator.catalog().object(rule.within).kind == ObjectKind::Database;
        let built_in = [
            (Grantee::Role(rule.creator), rules.privileges(rule.kind)),
            (Grantee::Public, rules.public_default(rule.kind)),
        ];
        let built_in = if replaces_built_in { built_in.to_vec() } else { Vec::new() };
        let given = rule.acl.iter().map(|entry| {
            let anyway =
                built_in.iter().find(|(grantee, _)| *grantee == entry.grantee).map(|&(_, privileges)| privileges);
            let privileges = entry.privileges - anyway.unwrap_or_default();
            Difference { rule: key, grantee: entry.grantee, privileges, withheld: false }
        });
        let withheld = built_in.iter().map(|&(grantee, anyway)| {
            let kept = rule.acl.iter().find(|entry| entry.grantee == grantee).map(|entry| entry.privileges);
            Difference { rule: key, grantee, privileges: anyway - kept.unwrap_or_default(), withheld: true }
        });
        given.chain(withheld).filter(|difference| !difference.privileges.is_empty()).collect::<Vec<_>>()
    })
}
