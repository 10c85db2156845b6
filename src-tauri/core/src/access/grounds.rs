//! What gives a privilege. Every other answer is built on [`Evaluator::grounds_on`].

use serde::Serialize;
use ts_rs::TS;

use super::{Evaluator, Identity};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Privileges, RoleId, Target};

/// How a role comes to have a privilege of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Basis {
    Grant,
    Public,
    Ownership,
    Superuser,
    /// It is a predefined role such as `pg_read_all_data`.
    Predefined,
}

/// One reason why `holder`, and whoever inherits it, holds `privileges`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ground {
    pub holder: Grantee,
    pub basis: Basis,
    /// For a column, this may be its table.
    pub on: Target,
    pub privileges: Privileges,
    pub grantable: Privileges,
    pub grantor: Option<RoleId>,
}

impl Evaluator {
    /// What `has_*_privilege` would report. For a column that includes what is held on its table.
    pub fn held(&self, identity: &Identity, target: impl Into<Target>) -> Privileges {
        self.grounds(identity, target.into()).fold(Privileges::NONE, |held, ground| held | ground.privileges)
    }

    /// The reasons for [`Self::held`].
    pub fn grounds(&self, identity: &Identity, target: Target) -> impl Iterator<Item = Ground> {
        let superuser = identity.superuser().map(|role| self.superuser_ground(role, target));
        let others = self.grounds_on(target).filter(move |ground| self.acts_as(identity, ground.holder, target.object));
        superuser.into_iter().chain(others)
    }

    /// The reasons for what `identity` holds on `object` or on any of its columns.
    pub fn grounds_within(&self, identity: &Identity, object: ObjectId) -> impl Iterator<Item = Ground> {
        let columns = self.column_grounds(object).filter(move |ground| self.acts_as(identity, ground.holder, object));
        self.grounds(identity, object.into()).chain(columns)
    }

    /// What is held on `object`, then on each column what is held there alone. Empty sets are left out.
    pub fn held_within(&self, identity: &Identity, object: ObjectId) -> impl Iterator<Item = (Target, Privileges)> {
        let whole = self.held(identity, object);
        let columns = self.catalog.object(object).granted_columns().map(move |position| {
            let column = Target::column(object, position);
            (column, self.held(identity, column) - whole)
        });
        std::iter::once((object.into(), whole)).chain(columns).filter(|(_, held)| !held.is_empty())
    }

    /// Everything that gives anyone but a superuser a privilege on `target`.
    pub(crate) fn grounds_on(&self, target: Target) -> impl Iterator<Item = Ground> {
        let object = self.catalog.object(target.object);
        let whole = Target::from(target.object);
        let blankets = self.blankets.iter().filter(|(_, blanket)| blanket.family == object.kind.family()).map(
            move |&(role, blanket)| Ground {
                holder: Grantee::Role(role),
                basis: Basis::Predefined,
                on: whole,
                privileges: blanket.privileges,
                grantable: Privileges::NONE,
                grantor: None,
            },
        );
        let on_column = target.column.map(|_| self.acl_grounds(target)).into_iter().flatten();
        let column_privileges = target.column.map(|_| self.rules.privileges(ObjectKind::Column));
        let on_whole = self.acl_grounds(whole).chain(blankets).map(move |mut ground| {
            ground.privileges = column_privileges.map_or(ground.privileges, |valid| ground.privileges & valid);
            ground.privileges = ground.privileges - object.withheld;
            ground
        });
        on_column.chain(on_whole).filter(|ground| !ground.privileges.is_empty())
    }

    pub(super) fn column_grounds(&self, object: ObjectId) -> impl Iterator<Item = Ground> {
        let columns = self.catalog.object(object).granted_columns();
        columns.flat_map(move |position| self.acl_grounds(Target::column(object, position)))
    }

    fn acl_grounds(&self, on: Target) -> impl Iterator<Item = Ground> {
        let owner = self.catalog.object(on.object).owner;
        self.catalog.acl_of(on).iter().map(move |entry| {
            // An owner holds only what the ACL gives it, since it can revoke its own, but may always pass that on.
            let is_owner = entry.grantee == Grantee::Role(owner);
            let basis = match entry.grantee {
                Grantee::Public => Basis::Public,
                _ if is_owner && entry.grantor == owner => Basis::Ownership,
                _ => Basis::Grant,
            };
            Ground {
                holder: entry.grantee,
                basis,
                on,
                privileges: entry.privileges,
                grantable: if is_owner { entry.privileges } else { entry.grantable },
                grantor: (basis != Basis::Ownership).then_some(entry.grantor),
            }
        })
    }

    pub(super) fn superuser_ground(&self, role: RoleId, on: Target) -> Ground {
        // The ACL adds any privilege that is newer than these rules.
        let known = self.rules.privileges(self.catalog.kind_of(on));
        let privileges = self.catalog.acl_of(on).iter().fold(known, |all, entry| all | entry.privileges);
        let holder = Grantee::Role(role);
        Ground { holder, basis: Basis::Superuser, on, privileges, grantable: privileges, grantor: None }
    }
}
