//! The edits that have been staged, and the catalog that every screen shows while there are any.

use std::collections::{BTreeSet, HashSet};
use std::sync::{Arc, OnceLock};

use grantree_core::access::Evaluator;
use grantree_core::catalog::RoleId;
use grantree_core::change::impact::Totals;
use grantree_core::change::{Plan, review};

use super::supersede::supersede;
use crate::api::{Admission, Edit, EditRef, Mark, ObjectName, Pending, PendingEdit, Rename, StageEdits, StagePassword};
use crate::session::locked;
use crate::{AppError, ErrorCode, Session};

#[derive(Clone, Default)]
pub(crate) struct Draft {
    pub ids: Vec<u32>,
    pub edits: Vec<Edit>,
    last_id: u32,
    /// Worked out when first needed, with the server's catalog that it was made from.
    view: Option<(Arc<Evaluator>, View)>,
}

/// The server as it is, and as the pending edits would leave it. Ids are the same in both.
#[derive(Clone)]
pub(crate) struct View {
    pub before: Arc<Evaluator>,
    pub after: Arc<Evaluator>,
    pub plan: Option<Arc<Plan>>,
    /// The roles whose own attributes or memberships differ.
    pub changed_roles: Arc<BTreeSet<RoleId>>,
    totals: Arc<OnceLock<Arc<Totals>>>,
}

impl View {
    fn of(plan: Plan) -> Self {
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
    pub(super) fn totals(&self) -> Arc<Totals> {
        Arc::clone(self.totals.get_or_init(|| Arc::new(self.plan.as_deref().map(Totals::of).unwrap_or_default())))
    }

    pub fn existed(&self, role: RoleId) -> bool {
        role.index() < self.before.catalog().roles.len()
    }
}

impl Draft {
    fn view(&mut self, current: &Arc<Evaluator>) -> View {
        if let Some((_, view)) = self.view.as_ref().filter(|(source, _)| Arc::ptr_eq(source, current)) {
            return view.clone();
        }
        let plan = (!self.edits.is_empty()).then(|| Plan::new(current, &self.edits).ok()).flatten();
        let unchanged = || View {
            before: Arc::clone(current),
            after: Arc::clone(current),
            plan: None,
            changed_roles: Arc::default(),
            totals: Arc::default(),
        };
        self.view.insert((Arc::clone(current), plan.map_or_else(unchanged, View::of))).1.clone()
    }

    fn set(&mut self, entries: Vec<(Option<u32>, Edit)>) {
        let mut next_id = || {
            self.last_id += 1;
            self.last_id
        };
        (self.ids, self.edits) = entries.into_iter().map(|(id, edit)| (id.unwrap_or_else(&mut next_id), edit)).unzip();
        self.view = None;
    }

    fn entries(&self) -> Vec<(Option<u32>, Edit)> {
        self.ids.iter().copied().map(Some).zip(self.edits.iter().cloned()).collect()
    }

    fn without(&mut self, ids: &[u32]) {
        self.set(self.entries().into_iter().filter(|(id, _)| !id.is_some_and(|id| ids.contains(&id))).collect());
    }
}

impl Session {
    pub(crate) fn view(&self) -> View {
        locked(&self.draft).view(&self.current())
    }

    /// The pending edits, with their plan.
    pub(super) fn planned_draft(&self) -> (Draft, View) {
        let mut draft = locked(&self.draft);
        let view = draft.view(&self.current());
        (draft.clone(), view)
    }

    pub fn pending_edits(&self) -> Result<Pending, AppError> {
        let (draft, view) = self.planned_draft();
        let mut problems = view.plan.iter().flat_map(|plan| review::problems(plan, &draft.edits)).peekable();
        let mut edits = Vec::new();
        for (position, (&id, edit)) in (0..).zip(draft.ids.iter().zip(&draft.edits)) {
            let own = std::iter::from_fn(|| problems.next_if(|problem| problem.edit == Some(position)));
            let problem = own.reduce(|first, _| first).map(|problem| problem.about(&draft.ids));
            edits.push(PendingEdit { id, title: edit.title(), problem });
        }
        let (before, after) = (view.before.catalog(), view.after.catalog());
        let names = before.roles.iter().zip(&after.roles).filter(|(was, is)| was.name != is.name);
        let totals = view.totals();
        Ok(Pending {
            edits,
            gaining: totals.gaining,
            losing: totals.losing,
            roles: view.changed_roles.iter().map(|&role| after.role(role).name.clone()).collect(),
            renames: names.map(|(was, is)| Rename { from: was.name.clone(), to: is.name.clone() }).collect(),
        })
    }

    pub fn stage_edits(&self, request: StageEdits) -> Result<Pending, AppError> {
        self.admit(Admission::Everything)?;
        let current = self.current();
        let mut draft = locked(&self.draft);
        let mut entries = draft.entries();
        let place = request
            .replacing
            .map(|id| draft.ids.iter().position(|&known| known == id).ok_or_else(no_such_edit))
            .transpose()?;
        let later = place.map(|place| entries.drain(place..).skip(1).collect::<Vec<_>>()).unwrap_or_default();
        let mut touched: HashSet<_> = entries.iter().filter_map(|(_, edit)| cells(edit)).flatten().collect();
        for mut edit in request.edits {
            // A grant or revoke supersedes only one for the same role and object, and most meet none.
            let meets_earlier = |cells: Vec<_>| {
                let meets = cells.iter().any(|cell| touched.contains(cell));
                touched.extend(cells);
                meets
            };
            if cells(&edit).is_none_or(meets_earlier) {
                supersede(&mut entries, &mut edit);
            }
            entries.push((None, edit));
        }
        entries.extend(later);

        let mut staged = draft.clone();
        staged.set(entries);
        let plan = Plan::new(&current, &staged.edits)?;
        // One that can be made to work is kept, for the sake of that offer.
        let is_pointless =
            |&&position: &&usize| staged.ids[position] > draft.last_id && !review::can_be_narrowed(&plan, position);
        let pointless: Vec<u32> = plan.idle.iter().filter(is_pointless).map(|&position| staged.ids[position]).collect();
        if pointless.is_empty() && !staged.edits.is_empty() {
            staged.view = Some((current, View::of(plan)));
        } else {
            staged.without(&pointless);
        }
        *draft = staged;
        drop(draft);
        self.pending_edits()
    }

    /// Makes these the pending edits as they are, so that one that changes nothing can still be remarked on.
    pub fn stage_verbatim(&self, edits: Vec<Edit>) {
        locked(&self.draft).set(edits.into_iter().map(|edit| (None, edit)).collect());
    }

    pub fn stage_password(&self, request: StagePassword) -> Result<Pending, AppError> {
        let edit = self.password_edit(request.role, request.password)?;
        self.stage_edits(StageEdits { edits: vec![edit], replacing: None })
    }

    pub fn unstage_edit(&self, request: EditRef) -> Result<Pending, AppError> {
        self.unstage(&[request.id]);
        self.pending_edits()
    }

    pub fn discard_edits(&self) -> Result<Pending, AppError> {
        locked(&self.draft).set(Vec::new());
        Ok(Pending::default())
    }

    pub(super) fn unstage(&self, ids: &[u32]) {
        locked(&self.draft).without(ids);
    }
}

/// The role and each object of a grant or a revoke.
fn cells(edit: &Edit) -> Option<Vec<(Option<String>, ObjectName)>> {
    let (Edit::Grant { role, objects, .. } | Edit::Revoke { role, objects, .. }) = edit else { return None };
    Some(objects.iter().map(|object| (role.clone(), object.clone())).collect())
}

fn no_such_edit() -> AppError {
    AppError::new(ErrorCode::NotFound, "that edit is no longer pending")
}
