//! What works today and will not afterwards, although nothing is revoked on it.

use std::collections::BTreeSet;

use crate::access::{Need, Purpose};
use crate::catalog::{Detail, Grantee, ObjectId, ObjectKind, Policy, Privilege, Relation, RoleId, Uses};
use crate::change::Plan;

use super::privileges::whom;
use super::{Fix, Severity, Warning, WarningId};
use crate::change::Edit;
use crate::change::impact::Totals;

/// Views, policies, defaults, triggers and SECURITY DEFINER functions that use something which will be out of reach.
pub(super) fn broken(plan: &Plan, totals: &Totals) -> Vec<Warning> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let is_at_risk = |&id: &ObjectId| {
        let Some(relation) = after.object(id).relation().filter(|_| !after.object(id).system) else { return false };
        let mut used = uses(relation)
            .flat_map(|uses| uses.reads.iter().map(|read| &read.relation).chain(&uses.routines).chain(&uses.sequences));
        used.any(|used| {
            totals.lost_on.contains(used)
                || after
                    .object(*used)
                    .parent
                    .is_some_and(|schema| plan.before.rules().one_catalog && totals.lost_on.contains(&schema))
        }) || relation.view.is_some() && before.object(id).owner != after.object(id).owner
    };
    let bodies = totals.lost_on.iter().flat_map(|&used| plan.before.body_uses_of(used)).map(|one| one.user);
    let is_reowned_routine = |&id: &ObjectId| {
        matches!(&after.object(id).detail, Detail::Routine(it) if it.security_definer)
            && before.object(id).owner != after.object(id).owner
    };
    let at_risk: BTreeSet<ObjectId> =
        after.object_ids().filter(|id| is_at_risk(id) || is_reowned_routine(id)).chain(bodies).collect();
    at_risk.into_iter().filter_map(|id| first_failure(plan, totals, id)).collect()
}

fn uses(relation: &Relation) -> impl Iterator<Item = &Uses> {
    let of_policies =
        relation.row_security.policies.iter().flat_map(Policy::expressions).map(|expression| &expression.uses);
    relation
        .view
        .iter()
        .flat_map(|view| view.all_uses())
        .chain(of_policies)
        .chain(relation.write_uses.iter().map(|one| &one.uses))
}

fn first_failure(plan: &Plan, totals: &Totals, id: ObjectId) -> Option<Warning> {
    let (before, after, catalog) = (&plan.before, &plan.predicted, plan.predicted.catalog());
    let owner = catalog.object(id).owner;
    let is_routine = catalog.object(id).relation().is_none();
    let runs_as_owner = is_routine || catalog.object(id).relation().is_some_and(|relation| relation.view.is_some());
    let mut run_as = totals.lost_on.iter().flat_map(|&used| before.body_uses_of(used)).filter(|one| one.user == id);
    let owner_matters = runs_as_owner && (totals.losers.contains(&owner) || before.catalog().object(id).owner != owner)
        || run_as.any(|one| one.role.is_some_and(|role| totals.losers.contains(&role)));
    let commands = if is_routine { Privilege::EXECUTE.into() } else { Policy::EVERY_COMMAND };
    let holders = after.holders(id);
    let holds = |role: RoleId| {
        !holders.public.held.is_empty() || holders.roles.binary_search_by_key(&role, |&(role, _)| role).is_ok()
    };
    let users = before
        .catalog()
        .role_ids()
        .filter(|&role| (owner_matters || totals.losers.contains(&role)) && holds(role) && !catalog.role(role).dropped);
    // The warning names one role, and a superuser is the least likely to be the one that uses it.
    let (superusers, others): (Vec<RoleId>, Vec<RoleId>) =
        users.partition(|&role| catalog.role(role).attributes.superuser);
    for who in others.into_iter().chain(superusers).map(Grantee::Role) {
        let (was, is) = (before.identity(who), after.identity(who));
        for privilege in commands.iter() {
            let verdict = after.verdict(&is, privilege, id);
            let is_indirect = |need: &&Need| {
                need.certain
                    && !matches!(
                        need.purpose,
                        Purpose::Asked
                            | Purpose::EnterDatabase
                            | Purpose::EnterSchema
                            | Purpose::ActiveCluster
                            | Purpose::ReadBeforeWrite
                    )
            };
            let Some(need) = verdict.missing().find(is_indirect).filter(|_| verdict.holds) else { continue };
            if before.verdict(&was, privilege, id).is_blocked() {
                continue;
            }
            let (name, kind) = (catalog.sql_name(id), catalog.object(id).kind.noun());
            let lacks = format!(
                "will lack {} on {} `{}`",
                need.privilege,
                catalog.kind_of(need.target).noun(),
                catalog.sql_name(need.target)
            );
            let message = match need.purpose {
                Purpose::View(view)
                    if need.who == Grantee::Role(catalog.object(view).owner)
                        && catalog
                            .object(view)
                            .relation()
                            .and_then(|it| it.view.as_ref())
                            .is_some_and(|it| !it.security_invoker)
                        && need.target.column.is_none()
                        && !matches!(
                            catalog.kind_of(need.target).family(),
                            ObjectKind::Function | ObjectKind::Sequence
                        ) =>
                {
                    let whose = if view == id {
                        "its owner".to_owned()
                    } else {
                        format!("the owner of `{}`", catalog.sql_name(view))
                    };
                    format!("{kind} `{name}` will stop working: {whose}, {}, {lacks}", whom(catalog, need.who))
                }
                purpose => {
                    let user = match purpose {
                        Purpose::View(_) => "a view",
                        Purpose::Policy(..) => "a policy",
                        Purpose::Default(_) => "a column's default",
                        Purpose::Trigger(..) => "a trigger",
                        Purpose::Body(_) => "a function",
                        _ => "a constraint",
                    };
                    let lacking = if need.who == who { "it".to_owned() } else { whom(catalog, need.who) };
                    format!(
                        "{privilege} on {kind} `{name}` will stop working for {}: {lacking} {lacks}, which {user} uses",
                        whom(catalog, who)
                    )
                }
            };
            let lacking = verdict.missing().filter(|need| need.certain);
            let edits =
                Vec::from_iter(lacking.map(|need| {
                    Edit::grant(catalog.grantee_key(need.who), catalog.name_of(need.target), need.privilege)
                }));
            let label = match edits.len() {
                1 => format!("Grant {}", need.privilege),
                all => format!("Grant the {all} privileges that it needs"),
            };
            let fix = Some(Fix { label, edits, replaces: false });
            return Some(Warning { fix, ..Warning::new(WarningId::BreaksObject, Severity::Danger, message) });
        }
    }
    None
}

/// Tables whose rows will all vanish, or all come into sight.
pub(super) fn row_security(plan: &Plan) -> Vec<Warning> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let warning = |id: ObjectId| {
        let (was, is) = (before.object(id).row_security()?, after.object(id).row_security()?);
        let [was_shut, is_shut] =
            [was, is].map(|security| security.enabled && !security.policies.iter().any(|policy| policy.permissive));
        let (id_of_warning, severity, consequence) = match () {
            () if was.enabled && !is.enabled => (
                WarningId::RowsExposed,
                Severity::Danger,
                "row-level security off, so whoever may read it will see every row",
            ),
            () if is_shut && !was_shut => (
                WarningId::NoPolicy,
                Severity::Warning,
                "row-level security on and no permissive policy, so those that it binds will find no rows",
            ),
            () if !is.enabled && is.policies.len() > was.policies.len() => {
                (WarningId::IdlePolicy, Severity::Note, "row-level security off, so its policies are idle")
            }
            () => return None,
        };
        Some(Warning::new(id_of_warning, severity, format!("`{}` will have {consequence}", after.sql_name(id))))
    };
    after
        .object_ids()
        .filter(|&id| !before.object(id).shares_relation_with(after.object(id)))
        .filter_map(warning)
        .collect()
}
