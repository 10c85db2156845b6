//! Row-level security that does less, or more, than it seems to.

use std::collections::HashMap;

use crate::catalog::{Grantee, ObjectId, Policy, Privilege, Privileges, RoleId, RowSecurity};
use crate::change::Edit;
use crate::findings::survey::Survey;
use crate::findings::{Finding, Fix, Risk, Rule};
use crate::sentence;
use crate::sentence::Sentence;
use crate::words::{count_of, counted};

pub(super) static OFF: Rule = Rule {
    id: "row-security-off",
    title: "Policies with row-level security off",
    severity: Risk::Medium,
    why: "Policies do nothing until row-level security is turned on for their table, so whoever may use it has every row.",
    advice: "See that each role which uses the table has a policy, then turn row-level security on. Or drop the policies.",
};

pub(super) static NO_POLICY: Rule = Rule {
    id: "no-policy",
    title: "Row-level security with no policy",
    severity: Risk::Low,
    why: "With no permissive policy, the roles that row-level security binds find the table empty, and get no error to say \
          why.",
    advice: "Add a policy. If the table is meant to be closed, revoke its grants, which says so plainly.",
};

pub(super) static ALWAYS_TRUE: Rule = Rule {
    id: "always-true-policy",
    title: "Write policies that are always true",
    severity: Risk::Medium,
    why: "A row has to pass only one permissive policy, so one that is always true overrides all the others.",
    advice: "Give the policy a condition, or limit it to the roles and the command that need every row.",
};

pub(super) static OWNER: Rule = Rule {
    id: "owner-bypass",
    title: "Logins that own tables without FORCE",
    severity: Risk::Medium,
    why: "Policies do not bind a table's owner, or the roles that inherit it, unless row-level security is forced. An \
          application that signs in as the owner sees every row.",
    advice: "Force row-level security, or hand the table to a role that nobody signs in with.",
};

fn turn_on(
    survey: &Survey<'_>,
    label: &str,
    table: ObjectId,
    forced: bool,
    caution: Sentence,
) -> Result<Fix, Sentence> {
    let edit = Edit::SetRowSecurity { table: survey.catalog.name_of(table), enabled: true, forced };
    match &survey.broken_by_row_security(table, forced)[..] {
        [] => Ok(Fix::new(label, [edit]).beware(survey.hides_rows(table)).beware([caution])),
        broken => Err(survey.would_break("the policies as they are", broken)),
    }
}

pub(super) fn off(survey: &Survey<'_>) -> Vec<Finding> {
    let finding = |(table, security): (ObjectId, &RowSecurity)| {
        let policies = security.policies.iter().map(|policy| {
            sentence!(survey, format!("Policy {}, for {} by ", policy.name, policy.command()), &policy.roles[..])
        });
        let has = format!(" has {}, but row-level security is off", count_of(security.policies.len(), "policy"));
        let caution = sentence!(survey, "A role with no policy for a command will then find no rows in ", table);
        survey.finding(&OFF, sentence!(survey, table, has)).on(table).evidence(policies).fix_unless(turn_on(
            survey,
            "Turn row-level security on",
            table,
            security.forced,
            caution,
        ))
    };
    survey.tables().filter(|(_, security)| !security.enabled && !security.policies.is_empty()).map(finding).collect()
}

pub(super) fn without_policy(survey: &Survey<'_>) -> Vec<Finding> {
    let finding = |(table, security): (ObjectId, &RowSecurity)| {
        let lacks = if security.policies.is_empty() { "no policy" } else { "only restrictive policies" };
        let grantees = survey.grantees(table);
        survey
            .finding(&NO_POLICY, sentence!(survey, table, format!(" has row-level security on, and {lacks}")))
            .on(table)
            .evidence((!grantees.is_empty()).then(|| sentence!(survey, "It is granted to ", &grantees[..])))
            .fix(None)
    };
    survey.tables().filter(|&(table, _)| survey.looks_closed(table)).map(finding).collect()
}

pub(super) fn always_true(survey: &Survey<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (table, security) in survey.tables().filter(|(_, security)| security.enabled) {
        for policy in security.policies.iter().filter(|policy| policy.permissive) {
            let writes: Privileges = open_writes(policy).filter(|&one| !is_held_back(security, policy, one)).collect();
            if writes.is_empty() {
                continue;
            }
            let clauses = [("USING", policy.using_text()), ("WITH CHECK", policy.check_text())];
            let clauses = clauses.into_iter().filter_map(|(clause, text)| Some(format!("{clause} ({})", text?)));
            let lets = sentence!(survey, format!("Policy {} on ", policy.name), table, " lets ", &policy.roles[..]);
            let roles: Vec<&str> = policy.roles.iter().map(|&role| survey.catalog.grantee_name(role)).collect();
            let finding = survey
                .finding(&ALWAYS_TRUE, sentence!(survey, lets, format!(" {writes} any row")))
                .on(table)
                .low_if(!policy.roles.contains(&Grantee::Public))
                .evidence(clauses.map(|clause| sentence!(survey, clause)))
                .gist(format!("{}\0{writes}\0{}", policy.name, roles.join("\0")));
            findings.push(finding.fix(None));
        }
    }
    findings
}

fn open_writes(policy: &Policy) -> impl Iterator<Item = Privilege> {
    let picks_any = policy.using_text().is_some_and(is_always_true);
    let takes_any =
        if policy.with_check.is_some() { policy.check_text().is_some_and(is_always_true) } else { picks_any };
    let writes =
        [(Privilege::INSERT, takes_any), (Privilege::UPDATE, picks_any || takes_any), (Privilege::DELETE, picks_any)];
    writes.into_iter().filter(|&(write, is_open)| is_open && policy.commands.contains(write)).map(|(write, _)| write)
}

/// An always-true permissive policy is the usual base for restrictive ones, and then they decide.
fn is_held_back(security: &RowSecurity, open: &Policy, write: Privilege) -> bool {
    let mut limits = security.policies.iter().filter(|other| !other.permissive && other.commands.contains(write));
    limits.any(|other| {
        let binds_all =
            other.roles.contains(&Grantee::Public) || open.roles.iter().all(|one| other.roles.contains(one));
        binds_all && !open_writes(other).any(|one| one == write)
    })
}

/// `true`, or a constant compared with itself, as the server prints them.
fn is_always_true(text: &str) -> bool {
    let is_constant = |side: &str| {
        let quoted = side.strip_prefix('\'').and_then(|rest| rest.strip_suffix("'::text"));
        side == "true"
            || side.bytes().all(|byte| byte.is_ascii_digit())
            || quoted.is_some_and(|text| !text.contains('\''))
    };
    text == "true" || text.split_once(" = ").is_some_and(|(left, right)| left == right && is_constant(left))
}

pub(super) fn unforced(survey: &Survey<'_>) -> Vec<Finding> {
    let (evaluator, catalog) = (survey.evaluator, survey.catalog);
    let mut logins_by_owner: HashMap<RoleId, Vec<RoleId>> = HashMap::new();
    let mut findings = Vec::new();
    for (table, _) in survey.tables().filter(|(_, security)| security.enabled && !security.forced) {
        let Some(owner) = survey.evaluator.in_person(catalog.object(table).owner.into(), table).role() else {
            continue;
        };
        let logins = logins_by_owner.entry(owner).or_insert_with(|| {
            let is_bound = |&role: &RoleId| survey.is_user(role) && !catalog.role(role).attributes.bypass_row_security;
            evaluator.hierarchy().below([owner], |link| link.inherit).roles().iter().copied().filter(is_bound).collect()
        });
        let Some(&first) = logins.first() else { continue };
        let message = if first == owner {
            sentence!(survey, owner, " can log in and owns ", table, ", whose policies do not bind it")
        } else {
            let who = counted(logins.len(), "login inherits", "logins inherit");
            sentence!(survey, format!("{who} "), owner, ", the owner of ", table, ", whose policies do not bind it")
        };
        let caution = sentence!(survey, owner, " will then find only the rows of ", table, " that a policy gives it");
        let finding = survey
            .finding(&OWNER, message)
            .about(owner)
            .on(table)
            .evidence([sentence!(survey, "Exempt as its owner: ", &logins[..])])
            .cause(sentence!(survey, "Tables whose policies do not bind their owner, ", owner));
        findings.push(finding.fix_unless(turn_on(survey, "Force row-level security", table, true, caution)));
    }
    findings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_constants_are_always_equal_to_themselves() {
        for text in ["true", "1 = 1", "'a'::text = 'a'::text", "true = true"] {
            assert!(is_always_true(text), "{text}");
        }
        // A column may be NULL, and a function may answer differently each time.
        for text in ["false", "1 = 2", "id = id", "random() = random()", "\"true\"", "true AND id > 0"] {
            assert!(!is_always_true(text), "{text}");
        }
    }
}
