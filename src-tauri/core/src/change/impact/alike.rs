//! Working out a change once for the roles that it reaches in the same way.

use std::collections::hash_map::Entry;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use super::batches::BEFORE;
use super::{Change, Impact};
use crate::catalog::{Grantee, RoleId};

/// With fewer batches than this, finding out which answers can be shared costs more than it saves.
const FEW: usize = 32;

/// The roles that one has left, has joined, and inherits throughout but whose grants differ; and on each side whether
/// it is a superuser.
type Way = ([Vec<RoleId>; 3], [bool; 2]);

/// For each way, the batches that it may affect, each with its answer once that is known.
pub(super) struct Answers<T>(HashMap<Way, Option<Batches<T>>>);

type Batches<T> = Vec<(usize, Option<T>)>;

impl<T> Default for Answers<T> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl Impact<'_> {
    /// Folds what `sum_up` makes of the notable changes on each batch. Two roles that are reached in the same way
    /// differ only on the batches where their other roles have grants, so the rest is taken from `answers`.
    pub(super) fn each_sum<T: Copy>(
        &self,
        role: RoleId,
        answers: &mut Answers<T>,
        mut sum_up: impl FnMut(usize, &[Change]) -> T,
        mut take: impl FnMut(T),
    ) {
        let Some([was, is]) = self.sides(role) else { return };
        let mut work_out = |batch| sum_up(batch, &self.changes_on(&was, &is, batch, true));
        let (Some(old), Some(new), false) = (&was.1, &is.1, self.has_new_database_owner) else {
            return self.candidates(&was, &is).into_iter().for_each(|batch| take(work_out(batch)));
        };
        let (kept, left): (Vec<RoleId>, Vec<RoleId>) = old.roles().iter().partition(|&&role| new.includes(role));
        let (regranted, others): (Vec<RoleId>, Vec<RoleId>) =
            kept.into_iter().partition(|&role| self.regranted.contains_key(&Grantee::Role(role)));
        let mut roles = [left, new.roles().iter().copied().filter(|&role| !old.includes(role)).collect(), regranted];
        roles.iter_mut().for_each(|roles| roles.sort_unstable());
        let way = (roles, [old, new].map(|side| side.superuser().is_some()));
        // Most ways are one role's alone, so nothing is kept until a second comes.
        let batches = match answers.0.entry(way) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(first) => {
                first.insert(None);
                return self.candidates(&was, &is).into_iter().for_each(|batch| take(work_out(batch)));
            }
        };
        let batches =
            batches.get_or_insert_with(|| self.candidates(&was, &is).into_iter().map(|it| (it, None)).collect());
        if batches.len() < FEW {
            return batches.iter().for_each(|&(batch, _)| take(work_out(batch)));
        }
        let mut own = FixedBitSet::with_capacity(self.batches.all.len());
        own.extend(self.batches.covering(BEFORE, self.before.granted_to(&others)));
        for (batch, known) in batches {
            take(if own.contains(*batch) { work_out(*batch) } else { *known.get_or_insert_with(|| work_out(*batch)) });
        }
    }
}
