//! What a review points out beyond the SQL and the impact.

mod breakage;
mod powers;
mod privileges;
mod timers;

use std::collections::HashSet;

use grantree_core::change::Plan;
use grantree_core::words::{count_of, some_of};
pub(super) use privileges::can_be_narrowed;
pub(super) use timers::already_up;

use super::impact::Totals;
use crate::api::{Edit, Fix, Remark, Severity};

/// One edit may have the same consequence for thousands of objects.
const MOST_OF_A_SORT: usize = 8;

impl Remark {
    pub(super) fn new(severity: Severity, message: String) -> Self {
        Self { edit: None, severity, message, fix: None }
    }

    fn on(self, position: usize) -> Self {
        Self { edit: u32::try_from(position).ok(), ..self }
    }

    fn fixed_by(self, label: impl Into<String>, edit: Edit, replaces: bool) -> Self {
        Self { fix: Some(Fix { label: label.into(), edits: vec![edit], replaces }), ..self }
    }

    /// With its edit's id in the place of its position. Where there are no ids, there is nothing to stage a fix on.
    pub(super) fn about(self, ids: &[u32]) -> Self {
        let edit = self.edit.and_then(|position| ids.get(position as usize).copied());
        Self { edit, fix: self.fix.filter(|_| !ids.is_empty()), ..self }
    }
}

/// In the order of their edits.
pub(super) fn problems<'a>(plan: &'a Plan, edits: &'a [Edit]) -> impl Iterator<Item = Remark> + 'a {
    plan.problems.iter().map(|(position, problem)| {
        let remedy = edits.get(*position).and_then(|edit| problem.remedy(edit));
        let fix = remedy.map(|(label, edits)| Fix { label, edits, replaces: true });
        Remark { fix, ..Remark::new(Severity::Danger, problem.to_string()).on(*position) }
    })
}

pub(super) fn warnings(plan: &Plan, edits: &[Edit], totals: &Totals) -> Vec<Remark> {
    let sorts = [
        powers::lock_out(plan),
        powers::superusers(plan),
        powers::definers(plan),
        breakage::broken(plan, totals),
        breakage::row_security(plan),
        privileges::still_held(plan, edits),
        privileges::unusable(plan, edits),
        privileges::columns_lost(plan, edits),
        privileges::crowded(plan),
        powers::still_members(plan),
        powers::passwords_cleared(plan),
        powers::dropped(plan),
        powers::sessions(plan),
        timers::set_and_lifted(plan),
        timers::team_schema(plan),
        not_atomic(plan),
        powers::not_the_last_word(plan),
        notes(plan.loans.iter().map(|loan| format!("{loan} for the length of the transaction"))).collect(),
    ];
    let mut warnings: Vec<Remark> = sorts.into_iter().flat_map(the_first_few).collect();
    warnings.sort_by_key(|warning| warning.severity);
    warnings
}

pub(super) fn notes(messages: impl Iterator<Item = String>) -> impl Iterator<Item = Remark> {
    messages.map(|message| Remark::new(Severity::Note, message))
}

fn the_first_few(mut remarks: Vec<Remark>) -> Vec<Remark> {
    let mut seen = HashSet::new();
    remarks.retain(|remark| seen.insert(remark.message.clone()));
    if remarks.len() > MOST_OF_A_SORT + 1 {
        let rest: Vec<Remark> = remarks.split_off(MOST_OF_A_SORT);
        let edits =
            rest.iter().flat_map(|remark| &remark.fix).filter(|fix| !fix.replaces).flat_map(|fix| fix.edits.clone());
        let fix = Some(Fix { label: "Do the same for these".to_owned(), edits: edits.collect(), replaces: false });
        let summary = Remark::new(rest[0].severity, format!("and {} more like this", rest.len()));
        remarks.push(Remark { fix: fix.filter(|fix| !fix.edits.is_empty()), ..summary });
    }
    remarks
}

fn not_atomic(plan: &Plan) -> Vec<Remark> {
    if !plan.before.rules().offers.transactions {
        let (engine, statements) = (plan.before.catalog().server.engine.name(), plan.transactions.len());
        let message = format!(
            "{engine} cannot make these {statements} statements one transaction: each takes effect at once and is read back, \
             and if one fails, those before it stay applied and the rest can be resumed"
        );
        return (statements > 1).then(|| Remark::new(Severity::Warning, message)).into_iter().collect();
    }
    let mut databases: Vec<&str> = plan.transactions.iter().map(|one| one.database.as_str()).collect();
    let ends_sessions = !plan.asked.sessions.is_empty() || !plan.asked.single_sessions.is_empty();
    databases.truncate(databases.len() - usize::from(ends_sessions && !databases.is_empty()));
    let transactions = databases.len();
    databases.dedup();
    let why =
        if databases.len() < transactions { ", since the server cannot lock so many objects at once" } else { "" };
    let message = format!(
        "this is not atomic: it takes {} in {}{why}; if one fails, those before it stay applied and the rest can be resumed",
        count_of(transactions, "transaction"),
        some_of(databases),
    );
    (transactions > 1).then(|| Remark::new(Severity::Warning, message)).into_iter().collect()
}
