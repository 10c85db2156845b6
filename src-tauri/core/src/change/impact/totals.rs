//! A plan's impact in sum, and for each role.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use std::num::Wrapping;

use serde::Serialize;
use ts_rs::TS;

use super::alike::Answers;
use super::{Change, Impact};
use crate::catalog::{Catalog, Label, ObjectId, RoleId};
use crate::change::Plan;
use crate::threads::in_parts;
use crate::words::count_of;

/// The audit trail names this many roles, and counts the rest.
const MOST_RECORDED: usize = 200;
const LEAST_PER_THREAD: usize = 500;

/// How many users, and how many other roles, gain or lose how many privileges in all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, TS)]
pub struct Tally {
    pub users: usize,
    pub roles: usize,
    pub privileges: usize,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct RoleImpact {
    pub role: String,
    pub label: Label,
    /// Counts of privileges.
    pub gained: usize,
    pub lost: usize,
}

#[derive(Default)]
pub struct Totals {
    /// With how many privileges each gains and loses, the most affected first.
    pub roles: Vec<(RoleId, usize, usize)>,
    pub gaining: Tally,
    pub losing: Tally,
    /// Who loses anything, and what anyone loses anything on.
    pub losers: HashSet<RoleId>,
    pub lost_on: BTreeSet<ObjectId>,
    /// Of every change, by names and OIDs, so that it is the same for any catalog in which the changes are.
    pub hash: u64,
}

/// Odd, so that multiplying by it loses nothing.
fn odd_hash(value: impl Hash) -> Wrapping<u64> {
    Wrapping(BuildHasherDefault::<DefaultHasher>::new().hash_one(value) | 1)
}

struct Sums {
    id: RoleId,
    gained: usize,
    lost: usize,
    hash: Wrapping<u64>,
    /// The batches on which it loses something, and no role before it did.
    newly_lost_on: Vec<usize>,
}

fn sums(impact: &Impact<'_>, catalog: &Catalog, roles: &[RoleId]) -> Vec<Sums> {
    let (mut batch_hashes, mut lost_batches, mut answers) =
        (foldhash::HashMap::default(), foldhash::HashSet::default(), Answers::default());
    let of_role = |&id: &RoleId| {
        let mut newly_lost_on = Vec::new();
        let sum_up = |batch: usize, changes: &[Change]| {
            let (objects, mut sums) = (impact.batch(batch), (0, 0, Wrapping(0)));
            for change in changes {
                // A sum of products comes out the same however the objects fall into batches.
                let hash_batch = || objects.iter().map(|&object| odd_hash(catalog.object(object).oid)).sum();
                let of_batch: Wrapping<u64> = *batch_hashes.entry(batch).or_insert_with(hash_batch);
                sums.0 += change.gained.len() * objects.len();
                sums.1 += change.lost.len() * objects.len();
                sums.2 += of_batch * odd_hash((change.target.column, change.gained, change.lost));
                newly_lost_on.extend((!change.lost.is_empty() && lost_batches.insert(batch)).then_some(batch));
            }
            sums
        };
        let (mut gained, mut lost, mut hash) = (0, 0, Wrapping(0));
        impact.each_sum(id, &mut answers, sum_up, |more| {
            (gained, lost, hash) = (gained + more.0, lost + more.1, hash + more.2)
        });
        Sums { id, gained, lost, hash, newly_lost_on }
    };
    roles.iter().map(of_role).collect()
}

impl Totals {
    pub fn of(plan: &Plan) -> Self {
        if plan.transactions.is_empty() && plan.problems.is_empty() {
            return Self::default();
        }
        let (impact, catalog) = (Impact::new(&plan.before, &plan.predicted), plan.predicted.catalog());
        let (mut totals, mut hasher) = (Self::default(), DefaultHasher::new());
        let mut lost_batches = HashSet::new();
        for Sums { id, gained, lost, hash, newly_lost_on } in
            in_parts(&impact.roles(), LEAST_PER_THREAD, |roles| sums(&impact, catalog, roles))
        {
            lost_batches.extend(newly_lost_on);
            // Someone who is being offboarded or dropped can no longer log in.
            let was_user = id.index() < plan.before.catalog().roles.len() && plan.before.catalog().is_user(id);
            let is_user = was_user || catalog.is_user(id) || plan.predicted.label(id) == Label::User;
            for (tally, privileges) in [(&mut totals.gaining, gained), (&mut totals.losing, lost)] {
                *(if is_user { &mut tally.users } else { &mut tally.roles }) += usize::from(privileges > 0);
                tally.privileges += privileges;
            }
            if gained + lost > 0 {
                (&catalog.role(id).name, hash).hash(&mut hasher);
                totals.roles.push((id, gained, lost));
                totals.losers.extend((lost > 0).then_some(id));
            }
        }
        totals.lost_on.extend(lost_batches.into_iter().flat_map(|batch| impact.batch(batch)));
        totals.roles.sort_by_key(|&(_, gained, lost)| Reverse(gained + lost));
        Self { hash: hasher.finish(), ..totals }
    }

    /// For the audit trail.
    pub fn worded(&self, plan: &Plan) -> String {
        let lines = self.roles.iter().take(MOST_RECORDED).map(|&row| RoleImpact::new(plan, row).to_string() + "\n");
        let rest = self.roles.len().saturating_sub(MOST_RECORDED);
        lines.chain((rest > 0).then(|| format!("and {}\n", count_of(rest, "more role")))).collect()
    }
}

impl RoleImpact {
    /// From a row of [`Totals::roles`].
    pub fn new(plan: &Plan, (role, gained, lost): (RoleId, usize, usize)) -> Self {
        let now = plan.predicted.catalog().role(role);
        let labelled_by = if now.dropped { &plan.before } else { &plan.predicted };
        Self { role: now.name.clone(), label: labelled_by.label(role), gained, lost }
    }
}

/// `analyst gains 2 privileges and loses 1 privilege`
impl std::fmt::Display for RoleImpact {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let changes = [("gains", self.gained), ("loses", self.lost)].into_iter().filter(|&(_, count)| count > 0);
        let changes: Vec<String> =
            changes.map(|(verb, count)| format!("{verb} {}", count_of(count, "privilege"))).collect();
        write!(formatter, "{} {}", self.role, changes.join(" and "))
    }
}
