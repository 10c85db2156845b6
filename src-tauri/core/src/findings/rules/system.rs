//! What an engine with system privileges, and a switch for its checks, can get wrong.

use crate::catalog::{Grantee, ObjectId, Privilege, RoleId};
use crate::change::Edit;
use crate::findings::survey::Survey;
use crate::findings::{Finding, Fix, Risk, Rule};
use crate::sentence;

pub(super) static CHECKS_OFF: Rule = Rule {
    id: "checks-off",
    title: "Privileges are not enforced",
    severity: Risk::High,
    why: "The server keeps grants but checks none, so every login can do anything.",
    advice: "See that each login has the grants that it needs, then run ALTER SYSTEM SET enable_rbac_checks = true.",
};

pub(super) static ANY_ROLE: Rule = Rule {
    id: "join-any-role",
    title: "Logins that can join any role",
    severity: Risk::Medium,
    why: "The system privilege CREATEROLE may grant any role to anyone. That is no superuser, but it can have all that \
          any role holds or owns.",
    advice: "Keep CREATEROLE for those who manage access.",
};

pub(super) fn checks_off(survey: &Survey<'_>) -> Vec<Finding> {
    let message = sentence!(survey, "enable_rbac_checks is off, so every login passes every check");
    Vec::from_iter((!survey.catalog.server.checks_privileges).then(|| survey.finding(&CHECKS_OFF, message).fix(None)))
}

/// Where PUBLIC holds it, one finding about PUBLIC says so for all.
pub(super) fn joiners(survey: &Survey<'_>) -> Vec<Finding> {
    let Some(system) = survey.evaluator.system() else { return Vec::new() };
    let holders = survey.grantees(system).into_iter().filter_map(Grantee::role);
    let holders = holders.filter(|&role| survey.granted(role.into(), system).contains(Privilege::CREATEROLE));
    let reached = survey.evaluator.hierarchy().below(holders, |link| link.inherit);
    let logins = reached.roles().iter().filter(|&&role| survey.is_user(role));
    logins.map(|&login| joiner(survey, system, login, &reached.chain_to(login))).collect()
}

/// `chain` runs from the role that was granted it down to `login`.
fn joiner(survey: &Survey<'_>, system: ObjectId, login: RoleId, chain: &[RoleId]) -> Finding {
    let name = |role| survey.catalog.role(role).name.clone();
    let (&[holder, _, ..], &[.., parent, _]) = (chain, chain) else {
        let revoke = survey.revoke(login.into(), &[system.into()], Privilege::CREATEROLE.into());
        let message = sentence!(survey, login, " holds CREATEROLE, so it can join any role");
        return survey.finding(&ANY_ROLE, message).about(login).fix(Fix::new("Revoke CREATEROLE", [revoke]));
    };
    let leave = Edit::Unassign { member: name(login), role: name(parent), cascade: false };
    let fix = Fix::new(format!("Take {} out of {}", name(login), name(parent)), [leave]);
    survey
        .finding(&ANY_ROLE, sentence!(survey, login, " inherits CREATEROLE from ", holder, ", so it can join any role"))
        .about(login)
        .evidence(chain.windows(2).rev().take(10).map(|pair| sentence!(survey, pair[1], " is in ", pair[0])))
        .cause(sentence!(survey, "Logins that can join any role through ", holder))
        .gist(name(holder))
        .fix(fix.beware(survey.weakens(login)))
}
