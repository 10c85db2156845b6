//! The grants on one object and its columns, and what the server does to them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::simulation::EffectiveRoles;
use crate::catalog::{Acl, AclEntry, Catalog, Grantee, Object, ObjectKind, Privileges, RoleId, Target};
use crate::sql::Action;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Grants {
    pub owner: RoleId,
    /// None is empty.
    entries: BTreeMap<Key, Rights>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    pub column: Option<u16>,
    pub grantor: RoleId,
    pub grantee: Grantee,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rights {
    pub privileges: Privileges,
    /// Those of them that may be granted to others.
    pub grantable: Privileges,
}

/// What each role counts as in the object's database.
pub(crate) type EffectiveRolesOf<'a> = &'a dyn Fn(RoleId) -> EffectiveRoles;

impl Rights {
    pub(super) fn new(privileges: Privileges, with_option: bool) -> Self {
        Self { privileges, grantable: if with_option { privileges } else { Privileges::NONE } }
    }

    pub(super) fn only(self, privileges: Privileges) -> Self {
        Self { privileges: self.privileges & privileges, grantable: self.grantable & privileges }
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self { privileges: self.privileges | other.privileges, grantable: self.grantable | other.grantable }
    }

    /// What is here and not in `other`: the privileges that `other` lacks, and the grant options that it lacks.
    pub(super) fn beyond(self, other: Self) -> (Privileges, Privileges) {
        (self.privileges - other.privileges, self.grantable - other.grantable)
    }
}

/// What `who` itself was granted on `target` itself, by anyone.
pub fn granted_directly(catalog: &Catalog, who: Grantee, target: Target) -> Rights {
    let (privileges, grantable) = catalog.acl_of(target).granted_to(who);
    Rights { privileges, grantable }
}

impl Grants {
    pub fn of(object: &Object) -> Self {
        let mut grants = Self::from_acl(object.owner, &object.acl);
        for position in object.granted_columns() {
            grants.take_in(Some(position as u16), &object.columns()[position].acl);
        }
        grants
    }

    pub fn from_acl(owner: RoleId, acl: &Acl) -> Self {
        let mut grants = Self { owner, entries: BTreeMap::new() };
        grants.take_in(None, acl);
        grants
    }

    fn take_in(&mut self, column: Option<u16>, acl: &Acl) {
        for &AclEntry { grantee, grantor, privileges, grantable } in acl.iter() {
            self.add(Key { column, grantor, grantee }, Rights { privileges, grantable });
        }
    }

    pub fn acl(&self, column: Option<u16>) -> Acl {
        let entry = |(key, rights): (Key, Rights)| AclEntry {
            grantee: key.grantee,
            grantor: key.grantor,
            privileges: rights.privileges,
            grantable: rights.grantable,
        };
        self.iter().filter(|(key, _)| key.column == column).map(entry).collect()
    }

    /// Lists that stay the same are left as they are, and so stay shared.
    pub fn write_to(&self, object: &mut Object) {
        let old = Self::of(object);
        let differing = self.iter().chain(old.iter()).filter(|&(key, _)| self.get(key) != old.get(key));
        let mut columns: Vec<Option<u16>> = differing.map(|(key, _)| key.column).collect();
        columns.dedup();
        object.owner = self.owner;
        for column in columns {
            let Some(position) = column else {
                object.acl = self.acl(None);
                continue;
            };
            if let Some(stored) = object.relation_mut().and_then(|table| table.columns.get_mut(usize::from(position))) {
                stored.acl = self.acl(column);
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Key, Rights)> + '_ {
        self.entries.iter().map(|(&key, &rights)| (key, rights))
    }

    pub fn get(&self, key: Key) -> Rights {
        self.entries.get(&key).copied().unwrap_or_default()
    }

    /// What all grantors together give `grantee` in one list.
    pub fn direct(&self, grantee: Grantee, column: Option<u16>) -> Rights {
        let own = self.iter().filter(|(key, _)| (key.grantee, key.column) == (grantee, column));
        own.fold(Rights::default(), |all, (_, rights)| all.with(rights))
    }

    pub fn set(&mut self, key: Key, rights: Rights) {
        if rights.privileges.is_empty() {
            self.entries.remove(&key);
        } else {
            self.entries.insert(key, rights);
        }
    }

    pub fn add(&mut self, key: Key, rights: Rights) {
        self.set(key, self.get(key).with(rights));
    }

    /// With every key changed by `map`, and entries that meet merged. An entry with no new key is dropped.
    pub fn mapped(&self, map: impl Fn(Key) -> Option<Key>) -> Self {
        let mut mapped = Self { owner: self.owner, entries: BTreeMap::new() };
        for (key, rights) in self.iter().filter_map(|(key, rights)| Some((map(key)?, rights))) {
            mapped.add(key, rights);
        }
        mapped
    }

    /// After a change of owner, which puts the new one wherever the old one stood.
    pub fn handed_to(&self, owner: RoleId) -> Self {
        let swap = |role| if role == self.owner { owner } else { role };
        let swapped = |key: Key| Key {
            grantor: swap(key.grantor),
            grantee: key.grantee.role().map_or(Grantee::Public, |role| Grantee::Role(swap(role))),
            ..key
        };
        Self { owner, ..self.mapped(|key| Some(swapped(key))) }
    }

    /// Those of `privileges` that `role` may grant in its own name, by grants on the whole or on `column`.
    pub fn options(&self, role: RoleId, column: Option<u16>, privileges: Privileges) -> Privileges {
        self.options_among(&[role], &[None, column], privileges)
    }

    fn options_among(&self, roles: &[RoleId], lists: &[Option<u16>], privileges: Privileges) -> Privileges {
        if roles.contains(&self.owner) {
            return privileges;
        }
        let counts =
            |key: &Key| lists.contains(&key.column) && key.grantee.role().is_some_and(|role| roles.contains(&role));
        self.iter().filter(|(key, _)| counts(key)).fold(Privileges::NONE, |all, (_, rights)| all | rights.grantable)
            & privileges
    }

    /// Those of `privileges` that `effective` may grant in any name, by grants in `lists`.
    pub fn options_of(&self, effective: &EffectiveRoles, lists: &[Option<u16>], privileges: Privileges) -> Privileges {
        if effective.superuser { privileges } else { self.options_among(&effective.roles, lists, privileges) }
    }

    /// The one grantor that the server picks for a statement, and what that one can give. About the rest it only warns.
    pub fn pick(
        &self,
        effective: &EffectiveRoles,
        column: Option<u16>,
        privileges: Privileges,
    ) -> (RoleId, Privileges) {
        if effective.superuser {
            return (self.owner, privileges);
        }
        let mut best = (effective.role, Privileges::NONE);
        for &role in &effective.roles {
            let options = self.options(role, column, privileges);
            if options.len() > best.1.len() {
                best = (role, options);
            }
        }
        best
    }

    /// A GRANT, or a REVOKE with CASCADE, on the whole or on `columns`. Returns whether it needed the CASCADE.
    pub fn apply(
        &mut self,
        by: &EffectiveRoles,
        action: Action,
        columns: &[u16],
        grantees: &[Grantee],
        effective_of: EffectiveRolesOf<'_>,
    ) -> bool {
        let mut lists: Vec<(Option<u16>, Privileges)> =
            columns.iter().map(|&column| (Some(column), action.privileges)).collect();
        if columns.is_empty() {
            lists.push((None, action.privileges));
            let reached = self.entries.keys().filter(|key| action.revoke && key.column.is_some());
            lists.extend(reached.map(|key| (key.column, action.privileges & ObjectKind::Column.spec().privileges)));
            lists.dedup();
        }
        let picks: Vec<_> = lists.into_iter().map(|(column, wanted)| (column, self.pick(by, column, wanted))).collect();
        let mut cascaded = false;
        for (column, (grantor, privileges)) in picks {
            for key in grantees.iter().map(|&grantee| Key { column, grantor, grantee }) {
                if action.revoke {
                    cascaded |= self.revoke(key, privileges, action.option, effective_of);
                } else {
                    self.add(key, Rights::new(privileges, action.option));
                }
            }
        }
        cascaded
    }

    /// A revoke with CASCADE in one list. Returns whether it took anything from anyone else.
    pub fn revoke(
        &mut self,
        key: Key,
        privileges: Privileges,
        option_only: bool,
        effective_of: EffectiveRolesOf<'_>,
    ) -> bool {
        let mut cascaded = false;
        let mut work = vec![(key, privileges, option_only)];
        while let Some((key, privileges, option_only)) = work.pop() {
            let old = self.get(key);
            let kept = if option_only { old.privileges } else { old.privileges - privileges };
            self.set(key, Rights { privileges: kept, grantable: old.grantable - privileges });
            let lost = old.grantable & privileges;
            let Some(loser) = key.grantee.role().filter(|_| !lost.is_empty()) else { continue };
            let lost = lost - self.options_of(&effective_of(loser), &[key.column], lost);
            for (next, rights) in self.iter().filter(|(next, _)| (next.column, next.grantor) == (key.column, loser)) {
                if !(rights.privileges & lost).is_empty() {
                    cascaded = true;
                    work.push((next, lost, false));
                }
            }
        }
        cascaded
    }

    /// Whether granting these options would let them form a cycle, which the server refuses.
    pub fn is_circular(&self, key: Key, options: Privileges, effective_of: EffectiveRolesOf<'_>) -> bool {
        if key.grantor == self.owner {
            return false;
        }
        let mut without = self.clone();
        for (held, rights) in self.iter().filter(|(held, _)| (held.column, held.grantee) == (key.column, key.grantee)) {
            if !rights.grantable.is_empty() {
                without.revoke(held, rights.privileges, false, effective_of);
            }
        }
        without.options_of(&effective_of(key.grantor), &[key.column], options) != options
    }

    /// The entries whose grantor could give them in `earlier`, and can no longer in any name.
    pub fn stranded_since(&self, earlier: &Self, effective_of: EffectiveRolesOf<'_>) -> Vec<(Key, Privileges)> {
        let stranded = |(key, rights): (Key, Rights)| {
            let options = |grants: &Self| grants.options(key.grantor, key.column, rights.privileges);
            let lost = options(earlier) - options(self);
            (!lost.is_empty())
                .then(|| (key, lost - self.options_of(&effective_of(key.grantor), &[None, key.column], lost)))
        };
        self.iter().filter_map(stranded).filter(|(_, privileges)| !privileges.is_empty()).collect()
    }
}
