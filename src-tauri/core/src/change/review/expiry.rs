//! What a plan does to expiry dates, which its SQL may not show.

use crate::change::{Change, Plan, Slot, Value};
use crate::words::{count_of, moment};
use jiff::Timestamp;

use super::{Severity, Warning, WarningId};

/// Member, role and the new end.
fn changes(plan: &Plan) -> impl Iterator<Item = (&String, &String, Option<Timestamp>)> {
    plan.transactions.iter().flat_map(|one| &one.timing).filter_map(|Change { slot, to, .. }| {
        let Slot::Timer { role, member, .. } = slot else { return None };
        Some((member, role, if let Some(Value::Term { until, .. }) = to { until.parse().ok() } else { None }))
    })
}

pub(super) fn set_and_removed(plan: &Plan) -> Vec<Warning> {
    let (after, catalog) = (&plan.predicted, plan.predicted.catalog());
    let warning = |(member, role, until): (&String, &String, Option<Timestamp>)| {
        if let Some(until) = until {
            return Some(Warning::new(
                WarningId::Expiry,
                Severity::Note,
                format!("`{member}` leaves `{role}` at {}", moment(until)),
            ));
        }
        let pair = (after.role_named(member)?, after.role_named(role)?);
        let is_asked_out = plan.asked.unassigned.iter().any(|&(_, member, role)| (member, role) == pair);
        let mut rows = catalog.memberships.iter().filter(|row| (row.member, row.role) == pair && row.gives_access());
        let message = format!("the expiry is removed, and `{member}` stays in `{role}` permanently");
        (!is_asked_out && rows.any(|row| catalog.expiry(row.key()).is_none()))
            .then(|| Warning::new(WarningId::ExpiryRemoved, Severity::Warning, message))
    };
    let mut warnings: Vec<Warning> = changes(plan).filter_map(warning).collect();
    let mut local = plan.transactions.iter().flat_map(|one| &one.local_timers);
    if local.any(|(_, timer)| timer.is_some()) {
        let message = "the date is kept on this computer, and is no part of the SQL: the membership ends only while \
                       Grantree is open here, or when `grantree expire` runs here. Where the local store is thrown \
                       away, as in a CI job, it never ends; the team schema would keep the date on the server";
        warnings.insert(0, Warning::new(WarningId::LocalExpiry, Severity::Warning, message.to_owned()));
    }
    warnings
}

pub(super) fn already_expired(plan: &Plan, now: Timestamp) -> Vec<Warning> {
    let first = changes(plan).find(|(.., until)| until.is_some_and(|until| until < now));
    let message = |(member, role, _)| {
        format!("the membership of `{member}` in `{role}` has already expired, so it would end again at once")
    };
    first
        .map(|change| Warning::new(WarningId::AlreadyExpired, Severity::Warning, message(change)))
        .into_iter()
        .collect()
}

pub(super) fn team_schema(plan: &Plan) -> Vec<Warning> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let warning = match (&before.team, &after.team) {
        (Some(_), None) => {
            let shared = before.running_expiries().into_iter().filter(|timer| timer.record.is_some()).count();
            let dates = format!(", and {} will be known on this computer alone", count_of(shared, "expiry date"));
            let dates = if shared == 0 { "" } else { &dates };
            Warning::new(
                WarningId::TeamSchema,
                Severity::Danger,
                format!("the team's audit trail is deleted with the schema{dates}"),
            )
        }
        (was, Some(team)) if *was != after.team && !after.role(team.owner).attributes.superuser => {
            let owner = &after.role(team.owner).name;
            let message = format!(
                "`{owner}` will own it, so only roles that `{owner}` administers will use it: not superusers, nor its peers"
            );
            Warning::new(WarningId::TeamSchema, Severity::Warning, message)
        }
        _ => return Vec::new(),
    };
    vec![warning]
}
