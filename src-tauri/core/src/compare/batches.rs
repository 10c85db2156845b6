//! The objects to compare, in batches that are alike on both sides, so that one answers for all.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use super::pairing::{NEW, OLD, Pairing, SIDES, Who};
use super::{ObjectKey, RoleKey};
use crate::catalog::{Grantee, Object, Privileges};

#[derive(Debug, Default)]
pub(super) struct Batches {
    /// Each after that of its parent.
    pub list: Vec<Batch>,
    /// `None` for what is not compared.
    of_object: Vec<Option<usize>>,
    /// Where each grantee has a grant, on either side.
    pub granted: HashMap<Who, Vec<usize>>,
    /// Where each grantee's grants differ.
    pub regranted: HashMap<Who, Vec<usize>>,
    /// Where anything differs for anyone.
    pub changed: Vec<usize>,
    /// For each side, by role id: it holds things that no grant names it for, as a predefined role or a database's
    /// owner does.
    pub holds_unnamed: [Vec<bool>; 2],
    /// What such roles hold may differ though they and the grants are the same.
    pub rules_differ: bool,
}

#[derive(Debug)]
pub(super) struct Batch {
    pub first: ObjectKey,
    pub objects: Vec<ObjectKey>,
    /// These come with the server, and only what was granted on them counts.
    pub built_in: bool,
}

/// By grantee and column, then by grantor: the privileges, and those that may be granted to others.
pub(super) type Grants = BTreeMap<(Who, Option<Arc<str>>), BTreeMap<RoleKey, (Privileges, Privileges)>>;

/// `rename` stands one role in for another.
pub(super) fn grants(pairing: &Pairing, side: usize, object: &Object, rename: impl Fn(RoleKey) -> RoleKey) -> Grants {
    let columns = object.columns().iter().map(|column| (Some(&column.name), &column.acl));
    let mut grants = Grants::new();
    for (column, acl) in columns.chain([(None, &object.acl)]) {
        for entry in acl.iter() {
            let by_grantor =
                grants.entry((pairing.who(side, entry.grantee).map(&rename), column.cloned())).or_default();
            let (privileges, grantable) = by_grantor.entry(rename(pairing.role_key(side, entry.grantor))).or_default();
            *privileges |= entry.privileges;
            *grantable |= entry.grantable;
        }
    }
    grants
}

impl Batches {
    pub fn new(pairing: &Pairing) -> Self {
        let (mut batches, mut positions) = (Self::default(), HashMap::new());
        for key in pairing.all_objects() {
            let is_known = pairing.database(key).is_none_or(|database| database == key || !pairing.is_unread(database));
            let built_in = is_built_in(pairing, key);
            let position = (is_known && (!built_in || is_granted_on(pairing, key))).then(|| {
                let likeness = pairing.both(key).map(|object| {
                    let object = object?;
                    let alone = (object.parent.is_none()
                        || pairing.is_implied(key)
                        || object.granted_columns().next().is_some())
                    .then_some(key);
                    Some((object.acl.identity(), object.kind, object.parent, object.owner, object.withheld, alone))
                });
                let position =
                    *positions.entry((likeness, built_in)).or_insert_with(|| batches.open(pairing, key, built_in));
                batches.list[position].objects.push(key);
                position
            });
            batches.of_object.push(position);
        }
        batches.holds_unnamed = SIDES.map(|side| {
            let catalog = pairing.catalog(side);
            let mut roles: Vec<bool> = catalog.roles.iter().map(|role| role.system).collect();
            pairing.evaluators[side].databases().iter().for_each(|&id| roles[catalog.object(id).owner.index()] = true);
            roles
        });
        batches.rules_differ =
            pairing.versions_differ() || database_owners(pairing, OLD) != database_owners(pairing, NEW);
        batches
    }

    pub fn of(&self, object: ObjectKey) -> Option<usize> {
        self.of_object[object.0]
    }

    fn open(&mut self, pairing: &Pairing, first: ObjectKey, built_in: bool) -> usize {
        let (position, objects) = (self.list.len(), pairing.both(first));
        self.list.push(Batch { first, objects: Vec::new(), built_in });
        let [was, is] = SIDES
            .map(|side| objects[side].map(|object| grants(pairing, side, object, |role| role)).unwrap_or_default());
        let [before, after] = objects.map(|object| object.map(|object| (object.kind, object.withheld)));
        let (mut granted, mut regranted) = (BTreeSet::new(), BTreeSet::new());
        for key in was.keys().chain(is.keys()) {
            granted.insert(key.0);
            regranted.extend((before != after || was.get(key) != is.get(key)).then_some(key.0));
        }
        if pairing.is_implied(first) {
            granted.insert(None);
            regranted.insert(None);
        }
        self.changed.extend((before != after || !regranted.is_empty()).then_some(position));
        granted.into_iter().for_each(|who| self.granted.entry(who).or_default().push(position));
        regranted.into_iter().for_each(|who| self.regranted.entry(who).or_default().push(position));
        position
    }
}

fn database_owners(pairing: &Pairing, side: usize) -> BTreeSet<(ObjectKey, RoleKey, bool, bool)> {
    let evaluator = &pairing.evaluators[side];
    let owners = evaluator.databases().iter().map(|&id| {
        let owner = evaluator.catalog().object(id).owner;
        let (is_home, inherits) = (evaluator.home() == Some(id), evaluator.inherits_database_owner_role(owner));
        (pairing.object_key(side, id), pairing.role_key(side, owner), is_home, inherits)
    });
    owners.collect()
}

/// Whether an access listing leaves it out.
fn is_built_in(pairing: &Pairing, key: ObjectKey) -> bool {
    let on_side = |side: usize| pairing.object(key)[side].is_none_or(|id| pairing.evaluators[side].is_built_in(id));
    !pairing.system && SIDES.into_iter().all(on_side)
}

/// Whether someone has granted on a built-in object, or changed what everyone holds on it.
fn is_granted_on(pairing: &Pairing, key: ObjectKey) -> bool {
    let both = pairing.both(key);
    let names_a_role = |side: usize| {
        both[side].is_some_and(|object| {
            let mut grantees = object.entries().filter_map(|entry| entry.grantee.role());
            grantees.any(|role| role != object.owner && pairing.catalog(side).is_listed(role))
        })
    };
    let for_everyone = |object: &Object| -> Privileges {
        let entries = object.entries().filter(|entry| entry.grantee == Grantee::Public);
        entries.fold(Privileges::NONE, |all, entry| all | entry.privileges)
    };
    SIDES.into_iter().any(names_a_role)
        || matches!(both, [Some(was), Some(is)] if for_everyone(was) != for_everyone(is))
}
