//! How a plan divides into transactions: by database, and then by how much the server can lock at once.

use std::collections::BTreeMap;

use super::Compiler;
use crate::catalog::{ObjectId, ObjectKind};

/// A table, its index, its TOAST table and that table's index.
const LOCKS_PER_NEW_OWNER: usize = 4;

pub(super) struct Part {
    pub database: Option<ObjectId>,
    /// All of the database's schemas that the plan touches.
    pub schemas: Vec<ObjectId>,
    pub contents: Vec<ObjectId>,
    /// Among the parts for this database.
    pub is_first: bool,
    pub is_last: bool,
}

impl Compiler<'_> {
    /// At least one, and those for the home database first, or for the team schema's if the plan writes there.
    pub(super) fn parts(&self) -> Vec<Part> {
        let (now, goal, home) = (&self.simulation, &self.goal, self.simulation.base.home());
        let mut work: BTreeMap<Option<ObjectId>, Vec<ObjectId>> = BTreeMap::new();
        for &id in self.requested.objects.union(&self.requested.secured).filter(|&&id| !self.kind(id).is_shared()) {
            let differs = now.catalog.object(id).row_security() != goal.catalog.object(id).row_security();
            if differs || now.grants(id) != goal.grants(id) {
                work.entry(self.place_of(id)).or_default().push(id);
            }
        }
        let rules = self.requested.defaults.iter().filter(|&&key| now.default_grants(key) != goal.default_grants(key));
        let reassignments =
            now.catalog.unlisted.iter().filter(|unlisted| self.desired.new_owners.contains_key(&unlisted.role));
        for place in rules.map(|key| key.within).chain(reassignments.map(|unlisted| unlisted.database)) {
            work.entry(self.place_of(place)).or_default();
        }
        let first = self.team_work();
        if work.is_empty() || first.is_some() {
            work.entry(first.or(home)).or_default();
        }
        let mut parts: Vec<Part> =
            work.into_iter().flat_map(|(database, objects)| self.split(database, objects)).collect();
        parts.sort_by_key(|part| part.database != first.or(home));
        parts
    }

    fn split(&self, database: Option<ObjectId>, objects: Vec<ObjectId>) -> Vec<Part> {
        let (schemas, contents): (Vec<_>, Vec<_>) =
            objects.into_iter().partition(|&id| self.kind(id) == ObjectKind::Schema);
        let (mut batches, mut batch, mut locks) = (Vec::new(), Vec::new(), 0);
        for id in contents {
            locks += self.locks(id);
            if self.simulation.rules().offers.transactions
                && locks > self.simulation.catalog.server.lock_capacity
                && !batch.is_empty()
            {
                batches.push(std::mem::take(&mut batch));
                locks = self.locks(id);
            }
            batch.push(id);
        }
        let last = batches.len();
        let part = |(position, contents)| Part {
            database,
            schemas: schemas.clone(),
            contents,
            is_first: position == 0,
            is_last: position == last,
        };
        batches.into_iter().chain([batch]).enumerate().map(part).collect()
    }

    fn locks(&self, id: ObjectId) -> usize {
        let (now, goal) = (self.simulation.catalog.object(id), self.goal.catalog.object(id));
        if now.owner == goal.owner {
            usize::from(self.simulation.rules().grants_lock || now.row_security() != goal.row_security())
        } else {
            LOCKS_PER_NEW_OWNER
        }
    }
}
