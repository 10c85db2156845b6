//! What a review points out beyond the SQL and the impact.

mod breakage;
mod expiry;
mod limits;
mod privileges;
mod reach;
mod roles;
mod rules;
#[cfg(test)]
mod tests;
mod warning;

use std::collections::{BTreeSet, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use jiff::Timestamp;

use self::limits::{capped, undo_limits};
pub use self::privileges::can_be_narrowed;
pub use self::roles::serves;
pub use self::warning::{Fix, Severity, Warning, WarningId};
use super::impact::Totals;
use super::{Edit, Plan, Problem, worded_shortfalls};
use crate::access_file::AccessRule;
use crate::words::count_of;

/// One edit may have the same consequence for thousands of objects.
const MOST_ALIKE: usize = 8;

/// What is known of the recorded change that a plan undoes or finishes.
#[derive(Debug, Clone, Default)]
pub struct Recorded {
    pub is_undo: bool,
    /// What following its changeset will not bring about.
    pub limits: Vec<String>,
    /// Why it may not be meant for this server.
    pub caution: Option<String>,
}

/// In its problems and warnings, `edit` is a position among the edits.
#[derive(Debug, Clone)]
pub struct Assessment {
    pub problems: Vec<Warning>,
    /// The gravest first.
    pub warnings: Vec<Warning>,
    /// What an undo would not restore. For an undo, what it will not restore.
    pub undo_limits: Vec<String>,
    /// Stands for all of those, the SQL and the impact in full.
    pub digest: String,
}

impl Assessment {
    pub fn new(plan: &Plan, edits: &[Edit], totals: &Totals, recorded: Recorded, now: Timestamp) -> Self {
        let Recorded { is_undo, mut limits, caution } = recorded;
        let mut warnings = timeless_warnings(plan, edits, totals);
        warnings.splice(0..0, caution.map(|caution| Warning::new(WarningId::OtherServer, Severity::Danger, caution)));
        if is_undo {
            limits.extend(worded_shortfalls(&plan.shortfalls));
        } else {
            let shortfalls = limits.into_iter().chain(capped(worded_shortfalls(&plan.shortfalls)));
            warnings.extend(notes(WarningId::NotAsAsked, shortfalls));
            limits = undo_limits(plan);
        }
        let (problems, undo_limits) = (problems(plan, edits).collect::<Vec<_>>(), capped(limits));

        let mut hasher = DefaultHasher::new();
        (plan.script(), &undo_limits, totals.hash).hash(&mut hasher);
        problems.iter().chain(&warnings).for_each(|warning| (&warning.message, &warning.roles).hash(&mut hasher));
        plan.transactions.iter().for_each(|one| format!("{:?}", one.timing).hash(&mut hasher));
        // The clock moves between a review and its apply, which is no reason to review again.
        warnings.extend(expiry::already_expired(plan, now));
        warnings.sort_by_key(|warning| warning.severity);
        Self { problems, warnings, undo_limits, digest: format!("{:016x}", hasher.finish()) }
    }

    /// Adds the rules that the plan would newly break, or with an error why they are not known.
    pub fn check_rules(&mut self, plan: &Plan, rules: Result<&[AccessRule], String>) {
        let broken = rule_warnings(plan, rules);
        if !broken.is_empty() {
            let mut hasher = DefaultHasher::new();
            (&self.digest, Vec::from_iter(broken.iter().map(|warning| (&warning.message, &warning.roles))))
                .hash(&mut hasher);
            self.digest = format!("{:016x}", hasher.finish());
            self.warnings.splice(0..0, broken);
        }
    }
}

/// While a plan has a problem, what it would lead to is not known.
pub fn rule_warnings(plan: &Plan, rules: Result<&[AccessRule], String>) -> Vec<Warning> {
    match rules {
        _ if !plan.problems.is_empty() => Vec::new(),
        Ok(rules) => rules::newly_broken(plan, rules),
        Err(why) => {
            vec![Warning::new(WarningId::Rule, Severity::Danger, format!("the rules were not checked, since {why}"))]
        }
    }
}

pub fn title(edits: &[Edit]) -> String {
    match edits {
        [] => "Nothing".to_owned(),
        [only] => only.title(),
        [first, rest @ ..] => format!("{}, and {}", first.title(), count_of(rest.len(), "more edit")),
    }
}

/// In the order of their edits.
pub fn problems<'a>(plan: &'a Plan, edits: &'a [Edit]) -> impl Iterator<Item = Warning> + 'a {
    plan.problems.iter().map(|(position, problem)| {
        let remedies = edits.get(*position).into_iter().flat_map(|edit| problem.remedies(edit));
        let mut fixes = remedies.map(|(label, edits)| Fix { label, edits, replaces: true });
        Warning {
            fix: fixes.next(),
            alternatives: fixes.collect(),
            ..Warning::new(WarningId::Problem, Severity::Danger, problem.to_string()).on(*position)
        }
    })
}

/// Those of an [`Assessment`] that need no undo to be planned, for a form that is being filled in.
pub fn warnings(plan: &Plan, edits: &[Edit], totals: &Totals, now: Timestamp) -> Vec<Warning> {
    let mut warnings = [timeless_warnings(plan, edits, totals), expiry::already_expired(plan, now)].concat();
    warnings.sort_by_key(|warning| warning.severity);
    warnings
}

fn timeless_warnings(plan: &Plan, edits: &[Edit], totals: &Totals) -> Vec<Warning> {
    let temporary = plan.loans.iter().map(|grant| format!("{grant} for the length of the transaction"));
    let kinds = [
        roles::lock_out(plan),
        reach::powers_and_rows(plan),
        roles::definers(plan),
        breakage::broken(plan, totals),
        breakage::row_security(plan),
        privileges::still_held(plan, edits),
        privileges::unusable(plan, edits),
        privileges::left_unusable(plan, totals),
        roles::shut_out(plan),
        privileges::uncovered_creators(plan, edits),
        privileges::columns_lost(plan, edits),
        privileges::crowded(plan),
        roles::still_members(plan),
        roles::passwords_changed(plan),
        roles::passwords_cleared(plan),
        roles::dropped(plan),
        roles::padded_names(plan),
        offers_to_regrant(plan, edits),
        roles::sessions(plan),
        expiry::set_and_removed(plan),
        expiry::team_schema(plan),
        limits::not_atomic(plan),
        roles::not_the_last_word(plan),
        roles::left_to_the_service(plan),
        roles::still_signing_in(plan),
        plan.asked
            .skipped
            .iter()
            .map(|line| Warning::new(WarningId::Skipped, Severity::Warning, line.clone()))
            .collect(),
        notes(WarningId::Unmanaged, plan.asked.unmanaged.iter().cloned()).collect(),
        notes(WarningId::TemporaryGrant, temporary).collect(),
    ];
    kinds.into_iter().flatten().fold(Vec::new(), by_id).into_iter().flat_map(the_first_few).collect()
}

/// A problem has one fix, which for what was granted to others is to take it from them.
fn offers_to_regrant(plan: &Plan, edits: &[Edit]) -> Vec<Warning> {
    let offer = |(position, problem): &(usize, Problem)| {
        let Problem::PassedOn { role, what, .. } = problem else { return None };
        let (label, edits) = problem.remedies(edits.get(*position)?).into_iter().nth(1)?;
        let message = format!("those whom `{role}` granted {what} can keep it, if another role grants it again");
        let note = Warning::new(WarningId::GrantsKept, Severity::Note, message).on(*position);
        Some(Warning { fix: Some(Fix { label, edits, replaces: true }), ..note })
    };
    plan.problems.iter().filter_map(offer).collect()
}

fn notes(id: WarningId, messages: impl Iterator<Item = String>) -> impl Iterator<Item = Warning> {
    messages.map(move |message| Warning::new(id, Severity::Note, message))
}

/// Warnings are cut short within one id and severity, so that no id or danger is lost among others.
fn by_id(mut groups: Vec<Vec<Warning>>, warning: Warning) -> Vec<Vec<Warning>> {
    match groups.iter_mut().find(|group| (group[0].id, group[0].severity) == (warning.id, warning.severity)) {
        Some(group) => group.push(warning),
        None => groups.push(vec![warning]),
    }
    groups
}

fn the_first_few(mut warnings: Vec<Warning>) -> Vec<Warning> {
    let mut seen = HashSet::new();
    warnings.retain(|warning| seen.insert((warning.message.clone(), warning.roles.clone())));
    // Each escalation keeps its path.
    if warnings.len() > MOST_ALIKE + 1 && warnings[0].id != WarningId::Escalation {
        let rest: Vec<Warning> = warnings.split_off(MOST_ALIKE);
        let edits =
            rest.iter().flat_map(|warning| &warning.fix).filter(|fix| !fix.replaces).flat_map(|fix| fix.edits.clone());
        let fix = Some(Fix { label: "Do the same for these".to_owned(), edits: edits.collect(), replaces: false });
        let summary = Warning::new(rest[0].id, rest[0].severity, format!("and {} more like this", rest.len()));
        let roles: BTreeSet<String> = rest.into_iter().flat_map(|warning| warning.roles).collect();
        warnings.push(Warning {
            roles: Vec::from_iter(roles),
            fix: fix.filter(|fix| !fix.edits.is_empty()),
            ..summary
        });
    }
    warnings
}
