//! Which role and object of one side is which of the other.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use super::{ObjectKey, RoleKey};
use crate::access::Evaluator;
use crate::catalog::{Catalog, Detail, Grantee, Object, ObjectId, ObjectKind, RoleId};

pub(super) const OLD: usize = 0;
pub(super) const NEW: usize = 1;
pub(super) const SIDES: [usize; 2] = [OLD, NEW];

/// `None` is PUBLIC.
pub(super) type Who = Option<RoleKey>;

/// Something that is on one side or both.
#[derive(Debug, Clone, Copy)]
struct Pair<T> {
    ids: [Option<T>; 2],
    /// The newer of the two, with its side.
    latest: (usize, T),
}

impl<T: Copy> Pair<T> {
    fn new(side: usize, id: T) -> Self {
        Self { ids: SIDES.map(|one| (one == side).then_some(id)), latest: (side, id) }
    }
}

#[derive(Debug)]
pub(super) struct Pairing {
    pub evaluators: [Arc<Evaluator>; 2],
    pub system: bool,
    roles: Vec<Pair<RoleId>>,
    role_keys: [Vec<RoleKey>; 2],
    /// Each after its parent.
    objects: Vec<Pair<ObjectId>>,
    object_keys: [Vec<ObjectKey>; 2],
}

impl Pairing {
    pub fn new(evaluators: [Arc<Evaluator>; 2], system: bool) -> Self {
        let catalogs = [evaluators[OLD].catalog(), evaluators[NEW].catalog()];
        let ((roles, role_keys), (objects, object_keys)) = (pair_roles(catalogs), pair_objects(catalogs));
        Self { evaluators, system, roles, role_keys, objects, object_keys }
    }

    pub fn catalog(&self, side: usize) -> &Catalog {
        self.evaluators[side].catalog()
    }

    pub fn versions_differ(&self) -> bool {
        let [old, new] = SIDES.map(|side| &self.catalog(side).server);
        (old.engine, old.major) != (new.engine, new.major)
    }

    pub fn listed_roles(&self) -> impl Iterator<Item = RoleKey> {
        (0..self.roles.len()).map(RoleKey).filter(|&role| self.is_listed(role))
    }

    pub fn all_roles(&self) -> impl Iterator<Item = RoleKey> + use<> {
        (0..self.roles.len()).map(RoleKey)
    }

    pub fn is_listed(&self, role: RoleKey) -> bool {
        let (evaluator, id) = self.latest_role(role);
        self.system || evaluator.catalog().is_listed(id)
    }

    pub fn role(&self, role: RoleKey) -> [Option<RoleId>; 2] {
        self.roles[role.0].ids
    }

    pub fn latest_role(&self, role: RoleKey) -> (&Evaluator, RoleId) {
        let (side, id) = self.roles[role.0].latest;
        (&self.evaluators[side], id)
    }

    pub fn role_key(&self, side: usize, role: RoleId) -> RoleKey {
        self.role_keys[side][role.index()]
    }

    pub fn role_name(&self, role: RoleKey) -> &str {
        let (evaluator, id) = self.latest_role(role);
        &evaluator.catalog().role(id).name
    }

    pub fn role_named(&self, name: &str) -> Option<RoleKey> {
        SIDES.into_iter().find_map(|side| Some(self.role_key(side, self.evaluators[side].role_named(name)?)))
    }

    pub fn who(&self, side: usize, grantee: Grantee) -> Who {
        grantee.role().map(|role| self.role_key(side, role))
    }

    /// For a message.
    pub fn called(&self, who: Who) -> String {
        who.map_or_else(|| "PUBLIC".to_owned(), |role| format!("`{}`", self.role_name(role)))
    }

    pub fn all_objects(&self) -> impl Iterator<Item = ObjectKey> + use<> {
        (0..self.objects.len()).map(ObjectKey)
    }

    pub fn object(&self, object: ObjectKey) -> [Option<ObjectId>; 2] {
        self.objects[object.0].ids
    }

    pub fn both(&self, object: ObjectKey) -> [Option<&Object>; 2] {
        SIDES.map(|side| Some(self.catalog(side).object(self.object(object)[side]?)))
    }

    pub fn latest_object(&self, object: ObjectKey) -> (&Catalog, ObjectId) {
        let (side, id) = self.objects[object.0].latest;
        (self.catalog(side), id)
    }

    pub fn object_key(&self, side: usize, object: ObjectId) -> ObjectKey {
        self.object_keys[side][object.index()]
    }

    pub fn parent(&self, object: ObjectKey) -> Option<ObjectKey> {
        let (side, id) = self.objects[object.0].latest;
        Some(self.object_key(side, self.catalog(side).object(id).parent?))
    }

    pub fn database(&self, object: ObjectKey) -> Option<ObjectKey> {
        let (side, id) = self.objects[object.0].latest;
        Some(self.object_key(side, self.catalog(side).database_of(id)?))
    }

    /// Whether the side that does not list `object` has it all the same. An application's parameter and a table's row
    /// type are listed only once they have grants of their own.
    pub fn is_implied(&self, object: ObjectKey) -> bool {
        let Pair { ids, latest: (side, id) } = self.objects[object.0];
        let found = self.catalog(side).object(id);
        let table = found.follows.filter(|&leader| self.catalog(side).object(leader).relation().is_some());
        ids.contains(&None)
            && match found.kind {
                ObjectKind::Parameter => true,
                ObjectKind::Type => {
                    table.is_some_and(|table| !self.object(self.object_key(side, table)).contains(&None))
                }
                _ => false,
            }
    }

    /// Whether a database's contents are unknown on some side. That is never taken for their being gone, or new.
    pub fn is_unread(&self, database: ObjectKey) -> bool {
        SIDES.into_iter().any(|side| self.unread_reason(database, side).is_some())
    }

    fn unread_reason(&self, database: ObjectKey, side: usize) -> Option<&str> {
        self.catalog(side).unread_reason(self.object(database)[side]?)
    }

    pub fn unknowns(&self) -> Vec<String> {
        let mut unknowns = BTreeSet::new();
        for (side, which) in [(OLD, "the old side"), (NEW, "the new side")] {
            let catalog = self.catalog(side);
            for &id in self.evaluators[side].databases().iter().filter(|&&id| !catalog.object(id).system) {
                let (name, key) = (&catalog.object(id).name, self.object_key(side, id));
                let reason = catalog.unread_reason(id);
                let who = if reason == self.unread_reason(key, 1 - side) { "both sides" } else { which };
                unknowns.extend(
                    reason.map(|reason| format!("the contents of database `{name}`, unread on {who}: {reason}")),
                );
            }
            for id in catalog.object_ids() {
                let policies = catalog.object(id).row_security().into_iter().flat_map(|security| &security.policies);
                unknowns.extend(policies.filter(|policy| policy.is_unreadable()).map(|policy| {
                    let table = catalog.sql_name(id);
                    format!("the text of policy `{}` on `{table}`, unread on {which}", policy.name)
                }));
            }
        }
        unknowns.into_iter().collect()
    }
}

fn pair_roles(catalogs: [&Catalog; 2]) -> (Vec<Pair<RoleId>>, [Vec<RoleKey>; 2]) {
    let mut by_name: BTreeMap<&str, Pair<RoleId>> = BTreeMap::new();
    for side in [NEW, OLD] {
        for id in catalogs[side].role_ids() {
            by_name.entry(&catalogs[side].role(id).name).or_insert(Pair::new(side, id)).ids[side] = Some(id);
        }
    }
    let mut keys = catalogs.map(|catalog| vec![RoleKey(0); catalog.roles.len()]);
    for (position, pair) in by_name.values().enumerate() {
        for (keys, id) in keys.iter_mut().zip(pair.ids) {
            id.into_iter().for_each(|id| keys[id.index()] = RoleKey(position));
        }
    }
    (by_name.into_values().collect(), keys)
}

/// By family rather than kind: a table that became a view is still the relation that people query by that name.
fn pair_objects(catalogs: [&Catalog; 2]) -> (Vec<Pair<ObjectId>>, [Vec<ObjectKey>; 2]) {
    let (mut pairs, mut keys) = (Vec::new(), [Vec::new(), Vec::new()]);
    let mut by_name: HashMap<(Option<ObjectKey>, ObjectKind, &str, &str), ObjectKey> =
        HashMap::with_capacity(catalogs[NEW].objects.len());
    for side in [NEW, OLD] {
        for (id, object) in catalogs[side].object_ids().zip(&catalogs[side].objects) {
            let arguments = if let Detail::Routine(routine) = &object.detail { &routine.arguments } else { "" };
            let parent = object.parent.map(|parent| keys[side][parent.index()]);
            let key = *by_name.entry((parent, object.kind.family(), &object.name, arguments)).or_insert_with(|| {
                pairs.push(Pair::new(side, id));
                ObjectKey(pairs.len() - 1)
            });
            pairs[key.0].ids[side] = Some(id);
            keys[side].push(key);
        }
    }
    (pairs, keys)
}
