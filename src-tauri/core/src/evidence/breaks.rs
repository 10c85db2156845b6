//! The recorded statements that a change would make fail.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use super::replay::{Reading, Record, Replay};
use super::usage::unjudged_line;
use super::{Covers, Evidence, Seen, What};
use crate::access::{Doubt, Need, ReachedRoles, Reasons};
use crate::catalog::{Attribute, Membership, ObjectId, ObjectKind, RoleId};
use crate::change::Plan;
use crate::change::impact::Totals;
use crate::change::review::{Severity, Warning, WarningId};
use crate::words::count_of;

const MOST_WARNINGS: usize = 12;
/// In characters.
const LONGEST_EXAMPLE: usize = 160;

pub struct Replayed {
    pub warnings: Vec<Warning>,
    /// What was replayed, from where and when, and then its gaps.
    pub notes: Vec<String>,
}

/// False for a change that only adds access, which needs no evidence.
pub fn takes_away(plan: &Plan, totals: &Totals) -> bool {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let is_weakened = |id: RoleId| {
        let (was, is) = (before.role(id), after.role(id));
        let loses = |attribute: Attribute| was.attributes.has(attribute) && !is.attributes.has(attribute);
        (&was.name, &was.settings, was.connection_limit, was.dropped)
            != (&is.name, &is.settings, is.connection_limit, is.dropped)
            || Attribute::SPECIAL.into_iter().chain([Attribute::Login, Attribute::Inherit]).any(loses)
    };
    let loses_membership = || {
        let key = |row: &Membership| (row.key(), row.inherit, row.set, row.admin);
        let kept: HashSet<_> = after.memberships.iter().map(key).collect();
        before.memberships.iter().any(|row| !kept.contains(&key(row)))
    };
    let is_altered = |id| {
        let (was, is) = (before.object(id), after.object(id));
        was.owner != is.owner || !was.shares_relation_with(is) && was.row_security() != is.row_security()
    };
    totals.losing.privileges > 0
        || !plan.asked.revokes.is_empty()
        || before.role_ids().any(is_weakened)
        || before.object_ids().any(is_altered)
        || loses_membership()
}

/// Why a statement would fail, and whether that is sure.
type Failure = (bool, String);

pub fn replay(plan: &Plan, totals: &Totals, evidence: &Evidence) -> Replayed {
    let catalog = plan.before.catalog();
    // To lose a schema is to lose the use of what is in it.
    let within = |&id: &ObjectId| {
        let is_schema = plan.predicted.catalog().object(id).kind == ObjectKind::Schema;
        plan.predicted.children(Some(id)).iter().copied().take_while(move |_| is_schema).chain([id])
    };
    let lost_kinds: HashSet<ObjectKind> =
        totals.lost_on.iter().flat_map(within).map(|id| plan.predicted.catalog().object(id).kind).collect();
    let usable = [&plan.before, &plan.predicted].map(|side| {
        side.hierarchy().above(side.catalog().role_ids().filter(|&role| side.catalog().is_user(role)), |link| link.set)
    });
    let replayed = Replay::all(&plan.before, evidence, |record, readings| {
        let failures = readings.iter().filter_map(|reading| failure(plan, record, reading));
        let loses = |kind: &ObjectKind| lost_kinds.contains(kind);
        let is_unjudged =
            readings.iter().all(|it| it.outcome.is_partly_unknown()) || record.hides().first().is_some_and(loses);
        let mut unjudged: Vec<RoleId> = readings.iter().flat_map(|it| it.outcome.unread_definers(catalog)).collect();
        unjudged.extend(is_unjudged.then_some(record.role));
        unjudged.dedup();
        (shut_out(plan, &usable, record.role).or_else(|| failures.max_by_key(|failure| failure.0)), unjudged)
    });
    let mut broken: BTreeMap<(RoleId, Failure), Vec<&Record<'_>>> = BTreeMap::new();
    let (mut unjudged, mut statements) = (BTreeMap::<RoleId, usize>::new(), 0);
    for (record, found) in &replayed {
        let (failure, roles) = found.clone().unwrap_or_else(|| (None, vec![record.role]));
        statements += usize::from(record.sighting.what != What::SignIn);
        match failure {
            Some(failure) => broken.entry((record.role, failure)).or_default().push(record),
            None => roles
                .into_iter()
                .filter(|role| totals.losers.contains(role))
                .for_each(|role| *unjudged.entry(role).or_default() += 1),
        }
    }
    let mut broken: Vec<_> =
        broken.into_iter().filter_map(|(key, records)| Some((key, sum(&records)?, records))).collect();
    broken.sort_by_key(|((_, (is_sure, _)), seen, _)| Reverse((*is_sure, seen.count)));
    let warning = |is_sure: bool, message: String, roles: Vec<String>| {
        let severity = if is_sure { Severity::Danger } else { Severity::Warning };
        Warning { roles, ..Warning::new(WarningId::BreaksStatement, severity, message) }
    };
    let rest = broken.split_off(broken.len().min(MOST_WARNINGS));
    let mut warnings = Vec::new();
    for ((role, (is_sure, why)), seen, records) in &broken {
        let name = &catalog.role(*role).name;
        warnings.push(warning(*is_sure, message(name, *is_sure, why, *seen, records), vec![name.clone()]));
    }
    if let Some(((_, (is_sure, _)), ..)) = rest.first() {
        let mut roles: Vec<String> = rest.iter().map(|((role, _), ..)| catalog.role(*role).name.clone()).collect();
        roles.sort();
        roles.dedup();
        let count = count_of(rest.iter().map(|(.., records)| records.len()).sum(), "more recorded statement");
        warnings.push(warning(*is_sure, format!("and {count} may fail, of {}", count_of(roles.len(), "role")), roles));
    }

    let roles = unjudged.keys().map(|&role| catalog.role(role).name.clone()).collect();
    warnings.extend(unjudged_line(catalog, unjudged.into_iter()).map(|line| {
        let message = format!("{line}, and may need what this takes away");
        Warning { roles, ..Warning::new(WarningId::UnjudgedStatement, Severity::Warning, message) }
    }));

    let (count, sources) = (count_of(statements, "recorded statement"), evidence.in_words());
    let hidden = totals.losers.iter().filter_map(|role| catalog.roles.get(role.index()));
    let is_blind = hidden.into_iter().any(|role| !evidence.shows_statements_of(&role.name));
    let mut notes = vec![match () {
        () if !warnings.is_empty() => format!("{count} replayed, going by {sources}"),
        () if evidence.covers() < Covers::SomeStatements => {
            "there is no evidence of what is run here, so it is not known whether this breaks a statement".to_owned()
        }
        () if is_blind => "there is no evidence of what some of those who lose access run, so it is not known whether this breaks a statement".to_owned(),
        () => format!("no recorded statement would fail; {count} replayed, going by {sources}"),
    }];
    notes.extend(evidence.gaps());
    Replayed { warnings, notes }
}

/// Sign-ins count only where there is nothing else.
fn sum(records: &[&Record<'_>]) -> Option<Seen> {
    let statements = records.iter().filter(|it| it.sighting.what != What::SignIn).map(|it| it.seen).reduce(Seen::and);
    statements.or_else(|| records.iter().map(|it| it.seen).reduce(Seen::and))
}

fn message(role: &str, is_sure: bool, why: &str, seen: Seen, records: &[&Record<'_>]) -> String {
    let (verb, when) = (if is_sure { "will" } else { "may" }, seen.when());
    let times = if seen.count == 1 { format!("once, {when}") } else { format!("{} times, last {when}", seen.count) };
    let statements: Vec<_> = records.iter().filter(|it| it.sighting.what != What::SignIn).collect();
    let example = statements.iter().filter_map(|it| Some((it.seen.count, it.text()?))).max_by_key(|it| it.0);
    let example = example.map(|(_, text)| {
        let start: String = text.chars().take(LONGEST_EXAMPLE).collect();
        format!(" (`{start}{}`)", if start.len() < text.len() { "…" } else { "" })
    });
    match statements.len() {
        0 => format!("`{role}` signed in {times}, and that {verb} fail: {why}"),
        count => {
            let count = if count == 1 { "a statement".to_owned() } else { count_of(count, "statement") };
            format!("{count} that `{role}` ran {times}, {verb} fail: {why}{}", example.unwrap_or_default())
        }
    }
}

/// `usable` has the roles that some login can switch to, before and after.
fn shut_out(plan: &Plan, usable: &[ReachedRoles; 2], role: RoleId) -> Option<Failure> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());

    let why = match after.role(role) {
        is if is.dropped => "the role is dropped",
        is if is.name != before.role(role).name => "the role gets another name",
        _ if before.is_user(role) && !after.is_user(role) => "the role can no longer log in",
        _ if !before.is_user(role) && usable[0].contains(role) && !usable[1].contains(role) => {
            "no login can SET ROLE to it any more"
        }
        _ => return None,
    };
    Some((true, why.to_owned()))
}

fn failure(plan: &Plan, record: &Record<'_>, reading: &Reading) -> Option<Failure> {
    let (before, mut failures) = (&reading.outcome, Vec::new());
    if before.is_refused() {
        return None;
    }
    let key = |need: &Need| (need.who, need.privilege, need.target);
    record.judge(&plan.predicted, reading, |judged| {
        let reasons = Reasons { catalog: judged.evaluator.catalog(), who: record.role.into(), privilege: None };
        let was_missing = |need: &Need| before.needs.iter().any(|old| old.met_by.is_empty() && key(old) == key(need));
        for need in judged.verdict.missing().filter(|need| !was_missing(need)) {
            // The columns are left out, so that statements which lose the same grant are listed together.
            let whole = Need { least_columns: Vec::new(), any_column: false, ..need.clone() };
            let purpose = reasons.purpose(need).map(|purpose| format!(", and {}", purpose.as_clause()));
            let lost = reasons.missing(&whole).as_clause().replacen("nothing gives", "nothing will give", 1);
            failures.push((need.certain, lost + &purpose.unwrap_or_default()));
        }
        let obstacles =
            judged.verdict.obstacles.iter().filter(|it| !before.obstacles.contains(it)).map(|it| (true, *it));
        let perhaps = judged
            .verdict
            .doubts
            .iter()
            .filter(|it| !before.doubts.contains(it))
            .filter_map(|doubt| if let Doubt::Perhaps(obstacle) = doubt { Some((false, *obstacle)) } else { None });
        failures.extend(obstacles.chain(perhaps).map(|(is_sure, it)| (is_sure, reasons.obstacle(it).as_clause())));
    });
    let (is_sure, why) = failures.into_iter().min_by_key(|failure| !failure.0)?;
    Some((is_sure && reading.is_sure, why))
}
