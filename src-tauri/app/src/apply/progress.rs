//! Where things stand when a plan has stopped.

use grantree_core::change::{Plan, Slot, Transaction, Value, differences};
use grantree_core::words::{counted, some_of};

/// `done` of the plan's steps were committed, and with `has_failed` the next one was tried.
pub(super) fn worded(plan: &Plan, done: usize, has_failed: bool) -> String {
    let (all, next) = (plan.transactions.len(), "The rest can be resumed, or what was done undone.");
    match done {
        0 => "Nothing was changed.".to_owned(),
        _ if done == all => "Every statement has taken effect. They can be undone.".to_owned(),
        _ if plan.before.rules().offers.transactions => format!("{done} of {all} transactions stay applied. {next}"),
        _ => {
            let created: Vec<String> = plan.transactions[..done].iter().flat_map(created_by).collect();
            let (made, others) = (done - created.len(), all - created.len());
            let tallies = [
                (made, "was applied", "were applied"),
                (usize::from(has_failed), "failed", "failed"),
                (all - done - usize::from(has_failed), "was not run", "were not run"),
            ];
            let tallies: Vec<String> = tallies
                .into_iter()
                .filter(|&(count, ..)| count > 0)
                .map(|(count, one, many)| counted(count, one, many))
                .collect();
            let opening = match created.len() {
                0 => format!("Of {others} statements"),
                count => format!(
                    "{} {} created; of the other {}",
                    some_of(&created),
                    if count == 1 { "was" } else { "were" },
                    counted(others, "statement", "statements")
                ),
            };
            format!("{opening}, {}. {next}", tallies.join(", "))
        }
    }
}

fn created_by(step: &Transaction) -> Option<String> {
    differences(&step.before, &step.after).into_iter().find_map(|change| match (change.slot, change.from, change.to) {
        (Slot::Role { .. }, None, Some(Value::Text(name))) => Some(name),
        _ => None,
    })
}
