//! The rules that go by evidence, and not by the catalog alone.

use std::sync::Arc;

use super::survey::Survey;
use super::{Finding, Fix, Risk, Rule, Unchecked};
use crate::access::Evaluator;
use crate::catalog::{Attribute, ObjectId, ObjectKind, Privilege, Privileges, RoleId, Target};
use crate::dependents::direct_grants;
use crate::evidence::{Covers, DAY, Evidence, HostRule, Usage};
use crate::sentence;
use crate::sentence::Sentence;
use crate::words::{capitalised, count_of};

/// Less than a week would not have seen a weekly job.
const LEAST_EVIDENCE: i64 = 7 * DAY;
const DORMANT_AFTER: i64 = 90 * DAY;

pub(super) static TRUST: Rule = Rule {
    id: "network-trust",
    title: "Sign-in over the network with no password",
    severity: Risk::High,
    why: "With trust, whoever can reach the port from those addresses signs in by only naming a role.",
    advice: "Change the method in pg_hba.conf to scram-sha-256, and reload the server.",
};

pub(super) static DORMANT: Rule = Rule {
    id: "dormant-login",
    title: "Logins that have not been seen",
    severity: Risk::Low,
    why: "Nobody would notice if someone else used a login that its owner has left behind.",
    advice: "Disable it, which keeps its access and can be undone. First think of jobs that run less often.",
};

pub(super) static UNUSED_WRITE: Rule = Rule {
    id: "unused-write",
    title: "Write access that has not been used",
    severity: Risk::Low,
    why: "A mistake or a stolen password can change whatever a role may write, whether or not it ever needs to.",
    advice: "Revoke it. First think of jobs that run less often.",
};

pub(super) fn find(
    survey: &Survey<'_>,
    evaluator: &Arc<Evaluator>,
    evidence: &Arc<Evidence>,
) -> (Vec<Finding>, Option<Unchecked>) {
    let mut findings = trusted(survey, evidence);
    let lines = |more: Vec<String>| -> Vec<Sentence> {
        let all = [format!("going by {}", evidence.in_words())].into_iter().chain(evidence.gaps()).chain(more);
        all.map(|line| sentence!(survey, capitalised(&line.replace('`', "")))).collect()
    };
    // A log of some statements alone says nothing of who signed in.
    let watched = evidence.length(&[Covers::SignIns, Covers::Statements]);
    if watched >= LEAST_EVIDENCE {
        findings.extend(dormant(survey, evidence, &lines(Vec::new())));
    }
    if evidence.length(&[Covers::Statements]) >= LEAST_EVIDENCE {
        let usage = Usage::new(evaluator, evidence);
        let roles = survey.roles().filter(|&role| usage.would_show(role.into(), None));
        findings
            .extend(roles.filter_map(|role| unused_writes(survey, &usage, role, || lines(usage.gaps_of(role.into())))));
    }
    let is_short = evidence.covers() > Covers::Nothing && watched < LEAST_EVIDENCE;
    let why = format!("that takes a week of evidence, and there is only this: {}", evidence.in_words());
    (findings, is_short.then(|| Unchecked { what: "dormant logins and unused write access".to_owned(), why }))
}

fn trusted(survey: &Survey<'_>, evidence: &Evidence) -> Vec<Finding> {
    let finding = |rule: &HostRule| {
        let who =
            if rule.users.iter().any(|user| user == "all") { "any role".to_owned() } else { rule.users.join(", ") };
        let message = sentence!(survey, format!("pg_hba.conf lets {who} sign in {}", rule.in_words().replace('`', "")));
        let line = sentence!(
            survey,
            format!("It is line {}. An earlier line that matches a connection would come first", rule.line)
        );
        survey.finding(&TRUST, message.clone()).evidence([line]).gist(message).fix(None)
    };
    let rules = evidence.host_rules.iter().flatten();
    rules.filter(|rule| rule.method == "trust" && rule.is_for_the_network()).map(finding).collect()
}

fn dormant(survey: &Survey<'_>, evidence: &Evidence, lines: &[Sentence]) -> Vec<Finding> {
    let (seen, catalog) = (evidence.last_seen(), survey.catalog);
    let end =
        evidence.periods.iter().filter(|it| it.covers > Covers::Nothing).map(|it| it.to).max().unwrap_or_default();
    let finding = |id: RoleId| {
        let role = catalog.role(id);
        let message = match seen.get(role.name.as_str()) {
            None => sentence!(survey, id, " can log in, and was never seen"),
            Some(seen) if end - seen.last > DORMANT_AFTER => {
                sentence!(survey, id, format!(" can log in, and was last seen {}", seen.when()))
            }
            Some(_) => return None,
        };
        let fix = (role.attributes.login && !role.attributes.replication)
            .then(|| survey.take_attribute(id, Attribute::Login));
        Some(survey.finding(&DORMANT, message).about(id).evidence(lines.iter().cloned()).fix(fix))
    };
    let is_checked = |&id: &RoleId| {
        catalog.is_user(id) && !catalog.role(id).bootstrap && catalog.role(id).name != catalog.server.signed_in_as
    };
    survey.roles().filter(is_checked).filter_map(finding).collect()
}

/// The tables on which `role` was granted writes, and neither it nor a member made any.
fn unused_writes(
    survey: &Survey<'_>,
    usage: &Usage,
    role: RoleId,
    lines: impl Fn() -> Vec<Sentence>,
) -> Option<Finding> {
    let writes = Privileges::of(&[Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE, Privilege::TRUNCATE]);
    let mut grants = direct_grants(survey.evaluator, role);
    grants.retain(|it| {
        survey.catalog.object(it.on.object).kind.family() == ObjectKind::Table
            && !(it.privileges & writes).is_empty()
            && writes.iter().all(|write| usage.of(role.into(), it.on, write).is_none())
    });
    let mut tables: Vec<ObjectId> = grants.iter().map(|granted| granted.on.object).collect();
    tables.dedup();
    if tables.is_empty() {
        return None;
    }
    let message = sentence!(survey, role, " may write to ", &tables[..], ", and was never seen to");
    let label = format!("Revoke the writes on {}", count_of(tables.len(), "table"));
    let revoke = |target: Target, privileges| Fix::new("", [survey.revoke(role.into(), &[target], privileges)]);
    let revokes: Vec<Fix> = grants.iter().map(|it| revoke(it.on, it.privileges & writes)).collect();
    let names: Vec<String> = tables.iter().map(|&table| survey.catalog.sql_name(table)).collect();
    let fix = Fix::joined(label, &revokes).beware(survey.weakens(role));
    Some(survey.finding(&UNUSED_WRITE, message).about(role).evidence(lines()).gist(names.join("\0")).fix(fix))
}
