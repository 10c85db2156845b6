//! The data that logins can get at through views, functions and parents in one catalog, and could not in an earlier one.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use super::able::Able;
use super::{Carrier, Carriers, Exposure};
use crate::access::Evaluator;
use crate::access::escalation::{NewPower, PowerKind, Sides, can};
use crate::catalog::{Catalog, ObjectId, ObjectKind, Privilege, RoleId, Target};
use crate::sentence;
use crate::sentence::About;

/// More would bury the rest of a review.
const MOST_LISTED: usize = 20;

struct Side<'a> {
    able: Able<'a>,
    carriers: &'a Carriers,
}

impl Side<'_> {
    /// Each way to `target`, with the roles that can use it. `parents` are the tables through which it counts too.
    fn ways(&mut self, privilege: Privilege, target: Target, parents: &[ObjectId]) -> Vec<(Exposure, FixedBitSet)> {
        let (evaluator, table) = (self.able.evaluator, target.object);
        let own = Exposure { carrier: Carrier::Itself, privilege, target, certain: true, as_role: None };
        let parents = parents.iter().filter_map(|&object| {
            let column =
                target.column.map_or(Some(None), |column| evaluator.same_column(table, column, object).map(Some))?;
            Some(Exposure { carrier: Carrier::Parent, target: Target { object, column }, ..own })
        });
        let all = self.carriers.closure([own].into_iter().chain(parents).collect());
        all.into_iter().map(|one| (one, self.able.users(one.privilege, one.target))).collect()
    }
}

/// `earlier` gives the object of the first catalog that one of the second is.
pub(crate) fn new_data(sides: Sides<'_>, earlier: &dyn Fn(ObjectId) -> Option<ObjectId>) -> Vec<NewPower> {
    let (was, is) = (sides.before.catalog(), sides.after.catalog());
    if was.objects.is_shared_with(&is.objects) && was.roles == is.roles && was.memberships == is.memberships {
        return Vec::new();
    }
    // Where only one side knows its views' columns, neither may go by them.
    let is_mixed = was.lacks_definitions() != is.lacks_definitions();
    let coarse = is_mixed.then(|| [sides.before, sides.after].map(|side| Carriers::new(side, true)));
    let [mut old, mut new] = [(0, sides.before), (1, sides.after)].map(|(side, evaluator)| Side {
        able: Able::new(evaluator),
        carriers: coarse.as_ref().map_or_else(|| evaluator.carriers(), |both| &both[side]),
    });
    let logins: Vec<(RoleId, Option<RoleId>)> = is
        .role_ids()
        .filter(|&role| is.is_user(role) && is.is_listed(role))
        .map(|role| (role, (sides.earlier)(role).filter(|&earlier| was.is_user(earlier))))
        .collect();
    // Most of the sets repeat, so what each comes to is kept.
    let mut gainers: foldhash::HashMap<[FixedBitSet; 2], Vec<RoleId>> = Default::default();

    let mut found: BTreeMap<(Vec<RoleId>, Privilege, ObjectId, ObjectId), Vec<Target>> = BTreeMap::new();
    for (table, privilege, new_parents) in subjects(sides, new.carriers, earlier) {
        let has_columns = !is.object(table).columns().is_empty()
            && sides.after.rules().privileges(ObjectKind::Column).contains(privilege);
        let columns = (0..is.object(table).columns().len()).map(|position| Target::column(table, position));
        for target in columns.filter(|_| has_columns).chain((!has_columns).then_some(table.into())) {
            let ways = new.ways(privilege, target, &new_parents);
            let Some(((_, holders), others)) = ways.split_first().filter(|(_, others)| !others.is_empty()) else {
                continue;
            };
            let mut before = FixedBitSet::with_capacity(was.roles.len());
            if let Some(then) = earlier(table).and_then(|old| same_target(is, target, was, old)) {
                old.ways(privilege, then, &sides.before.ancestors(then.object))
                    .iter()
                    .for_each(|(_, users)| before.union_with(users));
            }
            for (exposure, users) in others {
                let mut only = users.clone();
                only.difference_with(holders);
                let roles = gainers.entry([only, before.clone()]).or_insert_with_key(|[only, before]| {
                    let is_new = |(role, earlier): &&(RoleId, Option<RoleId>)| {
                        only.contains(role.index()) && earlier.is_none_or(|it| !before.contains(it.index()))
                    };
                    logins.iter().filter(is_new).map(|(role, _)| *role).collect()
                });
                if !roles.is_empty() {
                    let targets = found.entry((roles.clone(), privilege, exposure.target.object, table)).or_default();
                    targets.extend((targets.last() != Some(&target)).then_some(target));
                }
            }
        }
    }
    let mut powers = worded(sides, found);
    powers.extend(unread_functions(sides, earlier, [&mut old, &mut new], &logins));
    powers
}

/// A function whose body cannot be read may use whatever its owner can, so running it counts as a gain.
fn unread_functions(
    sides: Sides<'_>,
    earlier: &dyn Fn(ObjectId) -> Option<ObjectId>,
    [old, new]: [&mut Side<'_>; 2],
    logins: &[(RoleId, Option<RoleId>)],
) -> Vec<NewPower> {
    let about = About { catalog: sides.after.catalog() };
    let was_unread: foldhash::HashSet<_> = old.carriers.unread.iter().copied().collect();
    let mut found: BTreeMap<(Vec<RoleId>, RoleId), Vec<ObjectId>> = BTreeMap::new();
    for &(routine, owner) in &new.carriers.unread {
        let then = earlier(routine).zip((sides.earlier)(owner)).filter(|then| was_unread.contains(then));
        let before = then.map(|(routine, _)| old.able.users(Privilege::EXECUTE, routine.into())).unwrap_or_default();
        let users = new.able.users(Privilege::EXECUTE, routine.into());
        let gainers = logins.iter().filter(|(role, earlier)| {
            users.contains(role.index())
                && earlier.is_none_or(|it| !before.contains(it.index()))
                && !sides.after.owns(&sides.after.identity((*role).into()), routine)
        });
        let roles: Vec<RoleId> = gainers.map(|(role, _)| *role).collect();
        if !roles.is_empty() {
            found.entry((roles, owner)).or_default().push(routine);
        }
    }
    let power = |((roles, owner), routines): ((Vec<RoleId>, RoleId), Vec<ObjectId>)| {
        let runs = sentence!(about, &roles[..], can(sides), "run ", &routines[..], " as ", owner);
        NewPower {
            kind: PowerKind::Data,
            roles: roles.iter().map(|&role| about.catalog.role(role).name.clone()).collect(),
            message: sentence!(about, runs, ", and what that gives cannot be read from the catalog"),
            path: None,
        }
    };
    found.into_iter().map(power).collect()
}

/// The stored tables that something leads to, each with the parents that it has newly.
fn subjects(
    sides: Sides<'_>,
    carriers: &Carriers,
    earlier: &dyn Fn(ObjectId) -> Option<ObjectId>,
) -> Vec<(ObjectId, Privilege, Vec<ObjectId>)> {
    let (is, after): (&Catalog, &Evaluator) = (sides.after.catalog(), sides.after);
    let is_stored =
        |id: ObjectId| is.object(id).relation().is_none_or(|relation| relation.view.is_none()) && !is.object(id).system;
    let mut all: BTreeMap<(ObjectId, Privilege), Vec<ObjectId>> =
        carriers.ends().filter(|end| is_stored(end.0)).map(|end| (end, Vec::new())).collect();
    // That a grant on a parent covers its partitions is no news. That a table has become one is.
    let children = is
        .object_ids()
        .filter(|&id| !sides.is_future && is.object(id).relation().is_some_and(|it| it.parent_table.is_some()));
    for (table, old) in children.filter_map(|id| Some((id, earlier(id)?))) {
        let had = sides.before.ancestors(old);
        let new: Vec<ObjectId> = after
            .ancestors(table)
            .into_iter()
            .filter(|&it| earlier(it).is_none_or(|old| !had.contains(&old)))
            .collect();
        for privilege in
            [Privilege::SELECT, Privilege::UPDATE, Privilege::DELETE].into_iter().filter(|_| !new.is_empty())
        {
            all.insert((table, privilege), new.clone());
        }
    }
    all.into_iter().map(|((table, privilege), parents)| (table, privilege, parents)).collect()
}

fn same_target(catalog: &Catalog, target: Target, other: &Catalog, table: ObjectId) -> Option<Target> {
    let Some(column) = catalog.column(target) else { return Some(table.into()) };
    other
        .object(table)
        .columns()
        .iter()
        .position(|it| it.name == column.name)
        .map(|position| Target::column(table, position))
}

fn worded(
    sides: Sides<'_>,
    found: BTreeMap<(Vec<RoleId>, Privilege, ObjectId, ObjectId), Vec<Target>>,
) -> Vec<NewPower> {
    let catalog = sides.after.catalog();
    let about = About { catalog };
    let mut joined: BTreeMap<_, (Vec<Target>, Vec<ObjectId>)> = BTreeMap::new();
    for ((roles, privilege, through, table), columns) in found {
        let (targets, carriers) = joined.entry((roles, privilege)).or_default();
        let is_all = columns.len() >= catalog.object(table).columns().len();
        targets.extend(if is_all { vec![table.into()] } else { columns });
        carriers.extend((carriers.last() != Some(&through)).then_some(through));
    }
    let mut joined: Vec<_> = joined.into_iter().collect();
    let rest = joined.split_off(MOST_LISTED.min(joined.len()));
    let power = |roles: &[RoleId], message| NewPower {
        kind: PowerKind::Data,
        roles: roles.iter().map(|&role| catalog.role(role).name.clone()).collect(),
        message,
        path: None,
    };
    let mut powers = Vec::new();
    for ((roles, privilege), (mut targets, carriers)) in joined {
        targets.sort_unstable();
        targets.dedup();
        let verb = match privilege {
            Privilege::SELECT => "read ".to_owned(),
            Privilege::INSERT => "insert into ".to_owned(),
            Privilege::DELETE => "delete from ".to_owned(),
            other => format!("{} ", other.name().to_lowercase()),
        };
        powers.push(power(
            &roles,
            sentence!(about, &roles[..], can(sides), verb, &targets[..], " through ", &carriers[..]),
        ));
    }
    let mut others: Vec<RoleId> = rest.into_iter().flat_map(|((roles, _), _)| roles).collect();
    others.sort_unstable();
    others.dedup();
    let more = (!others.is_empty())
        .then(|| sentence!(about, &others[..], can(sides), "get at further data through views and functions"));
    powers.into_iter().chain(more.map(|message| power(&others, message))).collect()
}
