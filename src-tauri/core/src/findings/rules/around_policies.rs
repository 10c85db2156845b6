//! Grants by which a role gets past a table's policies.

use crate::catalog::{Grantee, ObjectId, Policy, Privilege, Privileges};
use crate::findings::survey::{Draft, Survey};
use crate::findings::{Finding, Fix, Risk, Rule};
use crate::sentence;

pub(super) static PARTITION: Rule = Rule {
    id: "partition-bypass",
    title: "Partitions granted beside their parent's policies",
    severity: Risk::Medium,
    why: "A parent's policies apply only to statements that name the parent. Whoever names a partition or a child \
          table gets all of its rows.",
    advice: "Revoke the grant, since a grant on the parent is enough to reach its partitions. Or turn row-level \
             security on for the partition too.",
};

pub(super) static TRUNCATE: Rule = Rule {
    id: "truncate-bypass",
    title: "TRUNCATE beside row-level security",
    severity: Risk::Medium,
    why: "No policy applies to TRUNCATE, so a role that may delete only its own rows can still remove everyone's.",
    advice: "Revoke TRUNCATE. It often comes with GRANT ALL.",
};

pub(super) fn partitions(survey: &Survey<'_>) -> Vec<Finding> {
    let is_on = |id: ObjectId| survey.catalog.object(id).row_security().is_some_and(|security| security.enabled);
    let mut findings = Vec::new();
    for (table, _) in
        survey.objects().filter(|(id, it)| it.relation().is_some_and(|it| it.parent_table.is_some()) && !is_on(*id))
    {
        let Some(parent) = survey.evaluator.ancestors(table).into_iter().find(|&id| is_on(id)) else { continue };
        for (who, privileges) in bound_grantees(survey, table, parent, Policy::EVERY_COMMAND) {
            let holds = sentence!(survey, who, format!(" holds {privileges} on "), table);
            let draft = survey
                .finding(&PARTITION, sentence!(survey, holds, ", where the policies of ", parent, " do not apply"))
                .cause(sentence!(survey, "Partitions that ", who, " can use without the policies of ", parent));
            findings.push(revoking(survey, draft, who, table, privileges));
        }
    }
    findings
}

pub(super) fn truncates(survey: &Survey<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (table, _) in survey.tables().filter(|(_, security)| security.enabled) {
        for (who, privileges) in bound_grantees(survey, table, table, Privilege::TRUNCATE.into()) {
            let draft = survey
                .finding(&TRUNCATE, sentence!(survey, who, " may TRUNCATE ", table, ", which no policy limits"))
                .cause(sentence!(survey, "Tables with row-level security that ", who, " may TRUNCATE"));
            findings.push(revoking(survey, draft, who, table, privileges));
        }
    }
    findings
}

/// Those who were granted some of `wanted` on `table`, and whom the policies of `secured` bind.
fn bound_grantees(
    survey: &Survey<'_>,
    table: ObjectId,
    secured: ObjectId,
    wanted: Privileges,
) -> Vec<(Grantee, Privileges)> {
    let granted = |who| survey.targets(table).fold(Privileges::NONE, |all, on| all | survey.granted(who, on)) & wanted;
    let grants = survey.grantees(table).into_iter().map(|who| (who, granted(who)));
    grants
        .filter(|&(who, granted)| {
            !granted.is_empty() && survey.evaluator.exemption(survey.identity(who), secured).is_none()
        })
        .collect()
}

fn revoking(survey: &Survey<'_>, draft: Draft<'_>, who: Grantee, table: ObjectId, privileges: Privileges) -> Finding {
    let draft = draft.about(who).on(table).gist(privileges);
    let mut users: Vec<ObjectId> = survey
        .evaluator
        .body_uses_of(table)
        .iter()
        .filter(|one| privileges.contains(one.privilege))
        .map(|one| one.user)
        .collect();
    users
        .extend(survey.dependents(table).iter().filter(|&&id| id != table && privileges != Privilege::TRUNCATE.into()));
    users.sort_unstable();
    users.dedup();
    if !users.is_empty() {
        return draft
            .evidence([sentence!(survey, "No fix is offered, since the grant may be needed for ", &users[..])])
            .fix(None);
    }
    let label = format!("Revoke {privileges} from {}", survey.catalog.grantee_name(who));
    draft.fix((!survey.is_system(who)).then(|| Fix::new(label, [survey.revoke(who, &[table.into()], privileges)])))
}
