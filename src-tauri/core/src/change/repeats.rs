//! Leaving out the objects that a plan changes just as it does another in their schema.

use foldhash::HashSet;

use super::{Changeset, Plan, Problem};
use crate::catalog::{ObjectId, ObjectKind};

/// An object by its database, kind and OID, as a recorded change has it.
type Key<'a> = (Option<&'a str>, ObjectKind, u32);

impl Plan {
    /// It names the same roles as [`Self::changeset`], and may be a small part of it.
    pub fn changeset_without_repeats(&self) -> Changeset {
        self.changeset_without(&self.repeats())
    }

    /// The undo, unless it is known to have no problem and no shortfall. Objects that are alike fare alike in it, so
    /// it is tried on one of each sort first.
    pub(in crate::change) fn doubtful_undo(&self) -> Option<Result<Self, Problem>> {
        let repeats = self.repeats();
        let is_exact = |undo: Self| undo.problems.is_empty() && undo.shortfalls.is_empty();
        (repeats.is_empty() || !self.undo_of(self.changeset_without(&repeats)).is_ok_and(is_exact)).then(|| self.undo())
    }

    fn changeset_without(&self, left_out: &HashSet<Key<'_>>) -> Changeset {
        self.changeset_of(|change| {
            let key = change.slot.place().map(|place| (place.name.database.as_deref(), place.name.kind, place.oid));
            key.is_none_or(|key| !left_out.contains(&key))
        })
    }

    fn repeats(&self) -> HashSet<Key<'_>> {
        let (before, after) = (self.before.catalog(), self.predicted.catalog());
        let sort_of = |id: ObjectId| {
            let (was, is) = (before.object(id), after.object(id));
            let has_more = was.granted_columns().chain(is.granted_columns()).next().is_some();
            (was.kind.lives_in_schema() && was.oid != 0 && !has_more && !self.footprint.secured.contains(&id))
                .then_some((was.parent, was.kind, &was.acl, was.owner, &is.acl, is.owner))
        };
        let key = |id| {
            let object = before.object(id);
            (before.database_of(id).map(|database| &*before.object(database).name), object.kind, object.oid)
        };
        let (mut sorts, mut repeats) = (HashSet::default(), HashSet::default());
        for &id in self.footprint.objects.iter().filter(|&&id| before.object(id).follows.is_none()) {
            let with_followers = || std::iter::once(id).chain(self.before.followers(id).iter().copied());
            if with_followers().map(sort_of).collect::<Option<Vec<_>>>().is_some_and(|sort| !sorts.insert(sort)) {
                repeats.extend(with_followers().map(key));
            }
        }
        repeats
    }
}
