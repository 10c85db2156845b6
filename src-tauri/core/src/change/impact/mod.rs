//! Who gains and who loses between a catalog and one predicted from it, in which ids are the same.

mod alike;
mod batches;
mod totals;

use std::collections::BTreeSet;

use foldhash::HashMap;

use self::batches::{AFTER, BEFORE, Batches};
pub use self::totals::{RoleImpact, Tally, Totals};
use crate::access::{Basis, Evaluator, Identity};
use crate::catalog::{Catalog, Grantee, ObjectId, Privileges, RoleId, Target};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Change {
    pub target: Target,
    pub gained: Privileges,
    pub lost: Privileges,
}

pub struct Impact<'a> {
    before: &'a Evaluator,
    after: &'a Evaluator,
    batches: Batches,
    /// The batches on which each grantee's own grants differ.
    regranted: HashMap<Grantee, Vec<usize>>,
    /// Some database has another owner, or its owner starts or stops inheriting the database-owner role.
    has_new_database_owner: bool,
}

/// `None` is a role that is not there, and holds nothing.
struct Side<'a>(&'a Evaluator, Option<Identity>);

impl<'a> Impact<'a> {
    pub fn new(before: &'a Evaluator, after: &'a Evaluator) -> Self {
        let (batches, mut regranted) = (Batches::new([before, after]), HashMap::default());
        let owner = |side: &Evaluator, database| {
            side.database_owner(database).map(|owner| (owner, side.inherits_database_owner_role(owner)))
        };
        let has_new_database_owner = after.databases().iter().any(|&id| owner(before, id) != owner(after, id));
        for (batch, id) in batches.all.iter().map(|objects| objects[0]).enumerate() {
            if before.catalog().object(id).is_plainly_granted_as(after.catalog().object(id)) {
                continue;
            }
            let (was, is) = (own_grants(before.catalog(), id), own_grants(after.catalog(), id));
            let grantees: BTreeSet<Grantee> = was.symmetric_difference(&is).map(|&(grantee, ..)| grantee).collect();
            grantees.into_iter().for_each(|grantee| regranted.entry(grantee).or_insert_with(Vec::new).push(batch));
        }
        Self { before, after, batches, regranted, has_new_database_owner }
    }

    /// The roles, in order, outside which nothing changes for any that is listed.
    pub fn roles(&self) -> Vec<RoleId> {
        let (before, after) = (self.before, self.after);
        let is_regranted =
            |role: Option<RoleId>| role.is_some_and(|role| self.regranted.contains_key(&Grantee::Role(role)));
        let is_listed = |&role: &RoleId| after.catalog().is_listed(role);
        if self.regranted.contains_key(&Grantee::Public)
            || self.has_new_database_owner
            || is_regranted(after.database_owner_role())
        {
            return after.catalog().role_ids().filter(is_listed).collect();
        }
        let regranted = after.catalog().role_ids().filter(|&role| is_regranted(Some(role)));
        let mut roles =
            [after.hierarchy().below(regranted, |link| link.inherit).roles(), &after.moved_since(before)].concat();
        roles.retain(is_listed);
        roles.sort_unstable();
        roles.dedup();
        roles
    }

    /// Every change in what `role` holds, by object. A new role gains what PUBLIC holds too.
    pub fn of(&self, role: RoleId) -> Vec<Change> {
        self.one_by_one(self.by_batch(role, false))
    }

    /// The objects, in order, of a batch from [`Self::notable_by_batch`].
    pub fn batch(&self, batch: usize) -> &[ObjectId] {
        &self.batches.all[batch]
    }

    fn one_by_one(&self, by_batch: Vec<(usize, Change)>) -> Vec<Change> {
        let each = |(batch, change): (usize, Change)| {
            self.batch(batch).iter().map(move |&object| Change { target: Target { object, ..change.target }, ..change })
        };
        let mut changes: Vec<Change> = by_batch.into_iter().flat_map(each).collect();
        changes.sort_by_key(|change| change.target.object);
        changes
    }

    /// `None` for a role that is on neither.
    fn sides(&self, role: RoleId) -> Option<[Side<'a>; 2]> {
        let side = |evaluator: &'a Evaluator| {
            let exists = evaluator.catalog().roles.get(role.index()).is_some_and(|role| !role.dropped);
            Side(evaluator, exists.then(|| evaluator.identity(Grantee::Role(role))))
        };
        Some([self.before, self.after].map(side)).filter(|sides| sides.iter().any(|side| side.1.is_some()))
    }

    fn by_batch(&self, role: RoleId, only_notable: bool) -> Vec<(usize, Change)> {
        let Some([was, is]) = self.sides(role) else { return Vec::new() };
        let changes_on =
            |batch| self.changes_on(&was, &is, batch, only_notable).into_iter().map(move |change| (batch, change));
        self.candidates(&was, &is).into_iter().flat_map(changes_on).collect()
    }

    fn changes_on(&self, was: &Side<'_>, is: &Side<'_>, batch: usize, only_notable: bool) -> Vec<Change> {
        let mut changes: Vec<Change> = compare(was, is, self.batch(batch)[0]).collect();
        changes.retain_mut(|change| {
            if only_notable && self.after.is_built_in(change.target.object) {
                change.gained = change.gained & is.granted_beyond(was, change.target);
                change.lost = change.lost & was.granted_beyond(is, change.target);
            }
            !(change.gained | change.lost).is_empty()
        });
        changes
    }

    /// [`Self::of`] without the hundreds on system objects that a superuser or a predefined role brings. A grant that
    /// names a system object, such as EXECUTE on `pg_read_file`, is kept.
    pub fn notable(&self, role: RoleId) -> Vec<Change> {
        self.one_by_one(self.notable_by_batch(role))
    }

    /// [`Self::notable`] with each change given once, for the first of a batch of objects that all have it.
    pub fn notable_by_batch(&self, role: RoleId) -> Vec<(usize, Change)> {
        self.by_batch(role, true)
    }

    /// The batches, in order, outside which the two sides hold the same.
    fn candidates(&self, was: &Side<'_>, is: &Side<'_>) -> Vec<usize> {
        let mut batches = self.candidates_with_repeats(was, is);
        batches.sort_unstable();
        batches.dedup();
        batches
    }

    fn candidates_with_repeats(&self, was: &Side<'_>, is: &Side<'_>) -> Vec<usize> {
        let everything = || {
            [(BEFORE, was), (AFTER, is)].into_iter().flat_map(|(side, Side(evaluator, identity))| {
                self.batches.covering(side, identity.iter().flat_map(|one| evaluator.candidate_batches(one)))
            })
        };
        let (Some(old), Some(new)) = (&was.1, &is.1) else { return everything().collect() };
        if old.superuser().is_some() != new.superuser().is_some() || self.has_new_database_owner {
            return everything().collect();
        }
        let only_in = |one: &Identity, other: &Identity| -> Vec<RoleId> {
            one.roles().iter().copied().filter(|&role| !other.includes(role)).collect()
        };
        let grantees = new
            .roles()
            .iter()
            .copied()
            .chain(self.after.database_owner_role())
            .map(Grantee::Role)
            .chain([Grantee::Public]);
        let regranted = grantees.flat_map(|grantee| self.regranted.get(&grantee)).flatten().copied();
        let (left, joined) = (only_in(old, new), only_in(new, old));
        let given_up = self.batches.covering(BEFORE, self.before.granted_to(&left));
        regranted.chain(given_up).chain(self.batches.covering(AFTER, self.after.granted_to(&joined))).collect()
    }
}

fn own_grants(catalog: &Catalog, id: ObjectId) -> BTreeSet<(Grantee, Option<u16>, Privileges)> {
    let targets = catalog.object(id).granted_columns().map(|position| Target::column(id, position)).chain([id.into()]);
    targets
        .flat_map(|on| catalog.acl_of(on).iter().map(move |entry| (entry.grantee, on.column, entry.privileges)))
        .collect()
}

impl Side<'_> {
    fn held(&self, target: Target) -> Privileges {
        self.1.as_ref().map_or(Privileges::NONE, |identity| self.0.held(identity, target))
    }

    /// What it holds on a built-in object by a grant that someone made: to a role, or to PUBLIC on this side alone.
    fn granted_beyond(&self, other: &Self, target: Target) -> Privileges {
        let sources = self.1.iter().flat_map(|identity| self.0.sources(identity, target));
        sources.fold(Privileges::NONE, |all, source| match source.holder {
            Grantee::Public => all | (source.privileges - other.0.held(&other.0.identity(Grantee::Public), target)),
            Grantee::Role(role) if source.basis == Basis::Grant && self.0.catalog().is_listed(role) => {
                all | source.privileges
            }
            Grantee::Role(_) => all,
        })
    }
}

/// A change on the whole table is not repeated for its columns, and a column that was held either way is no change.
fn compare(was: &Side<'_>, is: &Side<'_>, object: ObjectId) -> impl Iterator<Item = Change> {
    let (had, has) = (was.held(object.into()), is.held(object.into()));
    let whole = Change { target: object.into(), gained: has - had, lost: had - has };
    let with_grants = [was, is].into_iter().flat_map(|side| side.0.catalog().object(object).granted_columns());
    // A table can have 1,600 such columns, and only those granted to the role can differ from the whole.
    let is_own = |&position: &usize| {
        let names = |side: &Side<'_>| {
            side.1.as_ref().is_some_and(|it| side.0.is_named_on(it, Target::column(object, position)))
        };
        names(was) || names(is)
    };
    let columns: BTreeSet<usize> = with_grants.filter(is_own).collect();
    let on_columns = columns.into_iter().map(move |position| {
        let target = Target::column(object, position);
        let (before, after) = (was.held(target), is.held(target));
        Change { target, gained: after - has - before, lost: before - had - after }
    });
    std::iter::once(whole).chain(on_columns).filter(|change| !(change.gained | change.lost).is_empty())
}
