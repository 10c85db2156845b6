//! Where a plan can stop halfway, and what its undo would not restore.

use super::{Severity, Warning, WarningId};
use crate::change::{Plan, Purpose, worded_shortfalls};
use crate::words::{count_of, some_of};

const MOST_LIMITS: usize = 20;

pub(super) fn not_atomic(plan: &Plan) -> Vec<Warning> {
    if !plan.before.rules().offers.transactions {
        let (engine, statements) = (plan.before.catalog().server.engine.name(), plan.transactions.len());
        let message = format!(
            "{engine} cannot make these {statements} statements one transaction: each takes effect at once and is read back, \
             and if one fails, those before it stay applied and the rest can be resumed"
        );
        return (statements > 1)
            .then(|| Warning::new(WarningId::NotAtomic, Severity::Warning, message))
            .into_iter()
            .collect();
    }
    let with = |purpose| plan.transactions.iter().filter(move |one| one.purpose == purpose);
    let mut databases: Vec<&str> = with(Purpose::Change).map(|one| one.database.as_str()).collect();
    let changes = databases.len();
    databases.dedup();
    let disables = with(Purpose::Disable).count();
    let why = match () {
        () if databases.len() < changes => ", since the server cannot lock so many objects at once",
        () if disables > 0 => ", since logins are disabled and their sessions ended first",
        () => "",
    };
    let transactions = changes + disables;
    let message = format!(
        "this is not atomic: it takes {} in {}{why}; if one fails, those before it stay applied and the rest can be resumed",
        count_of(transactions, "transaction"),
        some_of(databases),
    );
    (transactions > 1).then(|| Warning::new(WarningId::NotAtomic, Severity::Warning, message)).into_iter().collect()
}

/// Found by planning the undo itself, on the predicted catalog.
pub(super) fn undo_limits(plan: &Plan) -> Vec<String> {
    let mut limits = plan.for_good.clone();
    if plan.problems.is_empty() {
        let refused =
            |problem: &dyn std::fmt::Display| format!("an undo from this connection would be refused: {problem}");
        match plan.doubtful_undo() {
            None => {}
            Some(Ok(undo)) => limits.extend(
                undo.problems.iter().map(|(_, problem)| refused(problem)).chain(worded_shortfalls(&undo.shortfalls)),
            ),
            Some(Err(problem)) => limits.push(refused(&problem)),
        }
    }
    limits
}

pub(super) fn capped(mut lines: Vec<String>) -> Vec<String> {
    if lines.len() > MOST_LIMITS + 1 {
        let rest = lines.drain(MOST_LIMITS..).count();
        lines.push(format!("and {rest} more"));
    }
    lines
}
