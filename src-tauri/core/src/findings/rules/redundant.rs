//! Direct grants that an inherited role already gives.

use std::collections::BTreeMap;

use crate::catalog::{Grantee, ObjectId, Privileges, RoleId, Target};
use crate::findings::survey::Survey;
use crate::findings::{Finding, Fix, Risk, Rule};
use crate::sentence;

pub(super) static RULE: Rule = Rule {
    id: "redundant-grant",
    title: "Direct grants that a role already gives",
    severity: Risk::Low,
    why: "The direct grant outlasts the membership: take the role away, and the access stays.",
    advice: "Revoke the direct grant. Nothing that is held today changes.",
};

pub(super) fn find(survey: &Survey<'_>) -> Vec<Finding> {
    let catalog = survey.catalog;
    // By grantee, the role that gives the same, place and privileges.
    let mut found: BTreeMap<(RoleId, RoleId, Option<ObjectId>, Privileges), Vec<Target>> = BTreeMap::new();
    for (first, batch) in survey.batches() {
        for role in survey.grantees(first).into_iter().filter_map(Grantee::role) {
            if catalog.role(role).system || survey.evaluator.hierarchy().parents(role).next().is_none() {
                continue;
            }
            for target in survey.targets(first) {
                let mut spare = survey.granted(role.into(), target) - may_pass_on(survey, role, first);
                for privilege_source in survey.evaluator.sources(survey.identity(role.into()), target) {
                    let same = spare & privilege_source.privileges;
                    let Some(source) =
                        privilege_source.holder.role().filter(|&source| source != role && !same.is_empty())
                    else {
                        continue;
                    };
                    let targets = found.entry((role, source, catalog.object(first).parent, same)).or_default();
                    let takes_grants = batch.iter().filter(|&&object| catalog.why_no_grants(object).is_none());
                    targets.extend(takes_grants.map(|&object| Target { object, ..target }));
                    spare = spare - same;
                }
            }
        }
    }
    let finding =
        |((role, source, place, privileges), mut targets): ((RoleId, RoleId, Option<ObjectId>, _), Vec<Target>)| {
            targets.sort_unstable();
            let granted = sentence!(survey, role, format!(" was granted {privileges} on "), &targets[..]);
            let subject = place.filter(|_| targets.len() > 1).map_or(targets[0], Target::from);
            let edit = survey.revoke(role.into(), &targets, privileges);
            survey
                .finding(&RULE, sentence!(survey, granted, ", which it already has from ", source))
                .about(role)
                .on(subject)
                .cause(sentence!(survey, "Direct grants that ", source, " already gives"))
                .gist(format!("{}\0{privileges}", catalog.role(source).name))
                .fix(Fix::new("Revoke the direct grant", [edit]))
        };
    found.into_iter().filter(|(_, targets)| !targets.is_empty()).map(finding).collect()
}

/// A grant option is something more, and others' grants may rest on it. A revoke on a table takes its columns' too.
fn may_pass_on(survey: &Survey<'_>, role: RoleId, object: ObjectId) -> Privileges {
    let own = survey.catalog.object(object).entries().filter(|entry| entry.grantee == role.into());
    own.fold(Privileges::NONE, |all, entry| all | entry.grantable)
}
