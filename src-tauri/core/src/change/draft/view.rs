//! The catalog that every screen shows while there are pending edits.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use serde::Serialize;
use ts_rs::TS;

use crate::access::Evaluator;
use crate::catalog::RoleId;
use crate::change::Plan;
use crate::change::impact::Totals;

/// How the pending edits would change a row. Every reading command answers as if they had been applied, and keeps
/// what they would remove in sight with this mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Mark {
    Added,
    Removed,
    Changed,
}

/// The server as it is, and as the pending edits would leave it. Ids are the same in both.
#[derive(Clone)]
pub struct View {
    pub before: Arc<Evaluator>,
    pub after: Arc<Evaluator>,
    pub plan: Option<Arc<Plan>>,
    /// The roles whose own attributes or memberships differ.
    pub changed_roles: Arc<BTreeSet<RoleId>>,
    totals: Arc<OnceLock<Arc<Totals>>>,
}

impl View {
    pub(super) fn unchanged(current: &Arc<Evaluator>) -> Self {
        let (before, after) = (Arc::clone(current), Arc::clone(current));
        Self { before, after, plan: None, changed_roles: Arc::default(), totals: Arc::default() }
    }

    pub(super) fn of(plan: Plan) -> Self {
        let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
        let differs = |&role: &RoleId| before.roles.get(role.index()) != Some(after.role(role));
        let mut changed: BTreeSet<RoleId> =
            after.role_ids().filter(differs).chain(plan.asked.passwords.iter().copied()).collect();
        let shared = before.memberships.iter().zip(&after.memberships).take_while(|(was, is)| was == is).count();
        let [was, is] = [before, after].map(|catalog| {
            let rest = catalog.memberships[shared..].iter();
            rest.map(|row| (row.key(), row.admin, row.inherit, row.set)).collect::<BTreeSet<_>>()
        });
        changed.extend(was.symmetric_difference(&is).flat_map(|&((role, member, _), ..)| [role, member]));
        Self {
            before: Arc::clone(&plan.before),
            after: Arc::clone(&plan.predicted),
            plan: Some(Arc::new(plan)),
            changed_roles: Arc::new(changed),
            totals: Arc::default(),
        }
    }

    /// The server's own catalog, where pending edits make it differ from what is shown.
    pub fn earlier(&self) -> Option<&Evaluator> {
        self.plan.as_ref().map(|_| &*self.before)
    }

    pub fn mark_of(&self, role: RoleId) -> Option<Mark> {
        match () {
            () if self.after.catalog().role(role).dropped => Some(Mark::Removed),
            () if !self.existed(role) => Some(Mark::Added),
            () => self.changed_roles.contains(&role).then_some(Mark::Changed),
        }
    }

    /// Who gains and loses by the plan.
    pub fn totals(&self) -> Arc<Totals> {
        Arc::clone(self.totals.get_or_init(|| Arc::new(self.plan.as_deref().map(Totals::of).unwrap_or_default())))
    }

    pub fn existed(&self, role: RoleId) -> bool {
        role.index() < self.before.catalog().roles.len()
    }
}
