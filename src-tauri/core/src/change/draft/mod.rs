//! The edits that have been staged and not yet applied.

mod supersede;
#[cfg(test)]
mod tests;
mod view;

use std::collections::HashSet;
use std::sync::Arc;

use self::supersede::supersede;
pub use self::view::{Mark, View};
use crate::access::Evaluator;
use crate::catalog::ObjectName;
use crate::change::review::can_be_narrowed;
use crate::change::{Edit, Plan, Problem};

#[derive(Clone, Default)]
pub struct Draft {
    /// One for each edit. An id is never used twice.
    pub ids: Vec<u32>,
    pub edits: Vec<Edit>,
    last_id: u32,
    /// Worked out when first needed, with the server's catalog that it was made from.
    view: Option<(Arc<Evaluator>, View)>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum StageError {
    #[error("that edit is no longer pending")]
    NotPending,
    #[error(transparent)]
    Problem(#[from] Problem),
}

impl Draft {
    pub fn view(&mut self, current: &Arc<Evaluator>) -> View {
        if let Some((_, view)) = self.view.as_ref().filter(|(source, _)| Arc::ptr_eq(source, current)) {
            return view.clone();
        }
        let plan = (!self.edits.is_empty()).then(|| Plan::new(current, &self.edits).ok()).flatten();
        self.view.insert((Arc::clone(current), plan.map_or_else(|| View::unchanged(current), View::of))).1.clone()
    }

    /// Adds the edits at the end, or in the place of the one with the id `replacing`. Each supersedes earlier ones
    /// about the same thing, and one that changes nothing is not kept.
    pub fn stage(
        &mut self,
        current: &Arc<Evaluator>,
        edits: Vec<Edit>,
        replacing: Option<u32>,
    ) -> Result<(), StageError> {
        let mut entries = self.entries();
        let place = |id| self.ids.iter().position(|&known| known == id).ok_or(StageError::NotPending);
        let place = replacing.map(place).transpose()?;
        let later = place.map(|place| entries.drain(place..).skip(1).collect::<Vec<_>>()).unwrap_or_default();
        let mut touched: HashSet<_> = entries.iter().filter_map(|(_, edit)| cells(edit)).flatten().collect();
        for mut edit in edits {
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

        let mut staged = self.clone();
        staged.set(entries);
        let plan = Plan::new(current, &staged.edits)?;
        // One that can be made to work is kept, for the sake of that offer.
        let is_pointless =
            |&&position: &&usize| staged.ids[position] > self.last_id && !can_be_narrowed(&plan, position);
        let pointless: Vec<u32> = plan.idle.iter().filter(is_pointless).map(|&position| staged.ids[position]).collect();
        if pointless.is_empty() && !staged.edits.is_empty() {
            staged.view = Some((Arc::clone(current), View::of(plan)));
        } else {
            staged.unstage(&pointless);
        }
        *self = staged;
        Ok(())
    }

    /// Makes these the pending edits as they are, so that one that changes nothing can still be remarked on.
    pub fn replace_all(&mut self, edits: Vec<Edit>) {
        self.set(edits.into_iter().map(|edit| (None, edit)).collect());
    }

    /// Has each length of time count from `now`.
    pub fn start_at(&mut self, now: jiff::Timestamp) {
        for edit in &mut self.edits {
            if edit.start_at(now) {
                self.view = None;
            }
        }
    }

    pub fn unstage(&mut self, ids: &[u32]) {
        self.set(self.entries().into_iter().filter(|(id, _)| !id.is_some_and(|id| ids.contains(&id))).collect());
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
}

/// The role and each object of a grant or a revoke.
fn cells(edit: &Edit) -> Option<Vec<(Option<String>, ObjectName)>> {
    let (Edit::Grant { role, objects, .. } | Edit::Revoke { role, objects, .. }) = edit else { return None };
    Some(objects.iter().map(|object| (role.clone(), object.clone())).collect())
}
