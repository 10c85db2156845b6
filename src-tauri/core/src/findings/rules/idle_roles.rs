//! Roles that give nothing, and roles that nobody has. The catalog does not show who has signed in, so neither rule
//! is about logins.

use std::collections::HashSet;

use fixedbitset::FixedBitSet;

use crate::catalog::{Attribute, RoleId, Tie};
use crate::change::Edit;
use crate::findings::survey::Survey;
use crate::findings::{Finding, Fix, Risk, Rule};
use crate::sentence;

pub(super) static EMPTY: Rule = Rule {
    id: "empty-role",
    title: "Roles that give nothing",
    severity: Risk::Low,
    why: "Its name promises access that it does not give, which misleads whoever assigns or reviews it.",
    advice: "Give it the privileges that it was meant to have, or drop it.",
};

pub(super) static UNUSED: Rule = Rule {
    id: "unused-role",
    title: "Roles that nobody has",
    severity: Risk::Low,
    why: "No one reviews a role that no one has, yet a single membership brings all of its access back.",
    advice: "Drop it, unless it is kept ready on purpose.",
};

pub(super) fn empty(survey: &Survey<'_>) -> Vec<Finding> {
    let (giving, named) = (giving(survey), named_in_policies(survey));
    let finding = |role: RoleId| {
        let members = members(survey, role);
        survey
            .finding(&EMPTY, sentence!(survey, role, " has no privileges, owns nothing and is in no other role"))
            .about(role)
            .evidence((!members.is_empty()).then(|| sentence!(survey, "Its members: ", &members[..])))
            .fix(members.is_empty().then(|| drop_role(survey, role)))
    };
    candidates(survey).filter(|role| !giving.contains(role.index()) && !named.contains(role)).map(finding).collect()
}

pub(super) fn unused(survey: &Survey<'_>) -> Vec<Finding> {
    let (catalog, giving, named) = (survey.catalog, giving(survey), named_in_policies(survey));
    // A view or routine runs with its owner's rights, so an owner uses its roles as a login does.
    let mut active = FixedBitSet::with_capacity(catalog.roles.len());
    active.extend(catalog.role_ids().filter(|&role| catalog.is_user(role)).map(RoleId::index));
    active.extend(catalog.objects.iter().map(|object| object.owner.index()));
    active.extend(catalog.unlisted.iter().filter(|one| one.tie != Tie::Named).map(|one| one.role.index()));
    let used = survey.evaluator.hierarchy().above(active.ones().map(RoleId::at), |link| link.inherit || link.set);
    let finding = |role: RoleId| {
        let members = members(survey, role);
        let in_policy = named.contains(&role);
        survey
            .finding(&UNUSED, sentence!(survey, "No login has ", role, ", and it owns nothing"))
            .about(role)
            .evidence((!members.is_empty()).then(|| sentence!(survey, "Its members are unused too: ", &members[..])))
            .evidence(in_policy.then(|| sentence!(survey, "A policy names it, and would change or fail without it")))
            .fix((members.is_empty() && !in_policy).then(|| drop_role(survey, role)))
    };
    candidates(survey).filter(|&role| giving.contains(role.index()) && !used.contains(role)).map(finding).collect()
}

fn candidates(survey: &Survey<'_>) -> impl Iterator<Item = RoleId> {
    survey.roles().filter(|&role| !survey.catalog.is_user(role))
}

fn members(survey: &Survey<'_>, role: RoleId) -> Vec<RoleId> {
    let members = survey.evaluator.hierarchy().members(role).filter(|(_, link)| link.inherit || link.set);
    members.map(|(member, _)| member).collect()
}

fn drop_role(survey: &Survey<'_>, role: RoleId) -> Fix {
    let edit = Edit::DropRole { role: survey.catalog.role(role).name.clone(), heir: None, force: false };
    let caution = "A view, a routine or pg_hba.conf may name a role as text. Those are not read, and would fail";
    Fix::new("Drop the role", [edit]).beware([sentence!(survey, caution)])
}

/// The roles with some attribute, membership, grant or possession, in any database, read or not.
fn giving(survey: &Survey<'_>) -> FixedBitSet {
    let catalog = survey.catalog;
    let has_attribute = |&role: &RoleId| {
        Attribute::ALL.into_iter().any(|one| one != Attribute::Inherit && catalog.role(role).attributes.has(one))
    };
    let objects = || survey.evaluator.every_batch().filter_map(|batch| batch.first()).map(|&id| catalog.object(id));
    let entries =
        objects().flat_map(|object| object.entries()).chain(catalog.defaults.iter().flat_map(|rule| &*rule.acl));
    let roles = (catalog.role_ids().filter(has_attribute))
        .chain(catalog.memberships.iter().map(|row| row.member))
        .chain(objects().map(|object| object.owner))
        .chain(entries.filter_map(|entry| entry.grantee.role()))
        .chain(catalog.defaults.iter().map(|rule| rule.creator))
        .chain(catalog.unlisted.iter().map(|unlisted| unlisted.role));
    let mut giving = FixedBitSet::with_capacity(catalog.roles.len());
    giving.extend(roles.map(RoleId::index));
    giving
}

/// As one of its roles, or in a string of its expression: `pg_has_role('auditor', 'member')`.
fn named_in_policies(survey: &Survey<'_>) -> HashSet<RoleId> {
    let mut named = HashSet::new();
    for policy in survey.tables().flat_map(|(_, security)| &security.policies) {
        named.extend(policy.roles.iter().filter_map(|role| role.role()));
        for text in policy.using_text().into_iter().chain(policy.check_text()) {
            // With doubled quotes set aside, what is left between quotes is whole strings.
            let strings = text.replace("''", "\0");
            let strings = strings.split('\'').map(|string| string.replace('\0', "'"));
            named.extend(strings.filter_map(|string| survey.evaluator.role_named(string.trim_matches('"'))));
        }
    }
    named
}
