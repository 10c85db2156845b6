//! Showing pending edits in place.

use std::collections::{BTreeMap, HashSet};

use grantree_core::access::Evaluator;
use grantree_core::catalog::ObjectName;
use grantree_core::change::draft::View;

use crate::api::{Access, AppError, Held, Mark, MarkedMembership, ObjectNames};

/// For each, whether the pending edits change its owner, grants or policies, or those of anything in it.
pub fn changed_objects(view: &View, ObjectNames { objects }: ObjectNames) -> Result<Vec<bool>, AppError> {
    let (before, after, mut changed) = (view.before.catalog(), view.after.catalog(), HashSet::new());
    for (id, was) in before.object_ids().map(|id| (id, before.object(id))).filter(|&(id, was)| was != after.object(id))
    {
        changed.insert(id);
        changed.extend(std::iter::successors(was.parent, |&id| before.object(id).parent));
    }
    let is_changed = |name: &ObjectName| {
        let Ok(target) = view.before.find(name) else { return false };
        let [was, is] = [before, after].map(|catalog| catalog.object(target.object).columns());
        target.column.map(usize::from).map_or(changed.contains(&target.object), |at| was.get(at) != is.get(at))
    };
    Ok(objects.iter().map(is_changed).collect())
}

pub fn changed_memberships(view: &View) -> Result<Vec<MarkedMembership>, AppError> {
    let name = |role| view.after.catalog().role(role).name.clone();
    let links = |evaluator: &Evaluator, member| BTreeMap::from_iter(evaluator.hierarchy().parents(member));
    let mut rows = Vec::new();
    for &member in view.changed_roles.iter() {
        let (was, is) = (links(&view.before, member), links(&view.after, member));
        for role in was.keys().chain(is.keys().filter(|role| !was.contains_key(role))) {
            let marked = |mark| MarkedMembership { member: name(member), role: name(*role), mark };
            rows.extend(mark(was.get(role), is.get(role)).map(marked));
        }
    }
    Ok(rows)
}

/// How a row differs between the server and the pending edits, if it does.
pub(crate) fn mark<T: PartialEq>(was: Option<T>, is: Option<T>) -> Option<Mark> {
    match (was, is) {
        (None, Some(_)) => Some(Mark::Added),
        (Some(_), None) => Some(Mark::Removed),
        (was, is) => (was != is).then_some(Mark::Changed),
    }
}

/// Every row of either list, with its mark. A removed row stays after the one that it followed.
pub(super) fn merged<T: PartialEq>(
    was: Vec<T>,
    is: Vec<T>,
    is_same: impl Fn(&T, &T) -> bool,
) -> Vec<(T, Option<Mark>)> {
    let mut rows: Vec<(T, Option<Mark>)> = is.into_iter().map(|row| (row, Some(Mark::Added))).collect();
    let mut next = 0;
    for old in was {
        // Starting where the last was found keeps this quick for lists that are in the same order.
        match (next..rows.len()).chain(0..next).find(|&place| is_same(&rows[place].0, &old)) {
            Some(place) => (rows[place].1, next) = (mark(Some(&old), Some(&rows[place].0)), place + 1),
            None => {
                rows.insert(next, (old, Some(Mark::Removed)));
                next += 1;
            }
        }
    }
    rows
}

impl Access {
    pub(super) fn marked_since(mut self, was: Self) -> Self {
        if self.privileges.is_empty() {
            self.sources = was.sources;
        }
        let chips = merged(was.privileges, self.privileges, |a, b| a.privilege == b.privilege);
        Self { privileges: chips.into_iter().map(|(chip, pending)| Held { pending, ..chip }).collect(), ..self }
    }
}
