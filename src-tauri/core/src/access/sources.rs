//! What gives a privilege. Every other answer is built on [`Evaluator::sources_on`].

use serde::Serialize;
use ts_rs::TS;

use super::{Evaluator, Identity};
use crate::catalog::{Grantee, Object, ObjectId, ObjectKind, Privilege, Privileges, RoleId, Target};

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
pub struct PrivilegeSource {
    pub holder: Grantee,
    pub basis: Basis,
    /// For a column, this may be its table.
    pub on: Target,
    pub privileges: Privileges,
    pub grantable: Privileges,
    pub grantor: Option<RoleId>,
}

impl Evaluator {
    /// An owner on Materialize may grant too, but there is no grant option to show.
    pub fn has_grant_option(&self, source: &PrivilegeSource, privilege: Privilege) -> bool {
        self.rules().offers.grant_option && source.grantable.contains(privilege)
    }

    /// What `has_*_privilege` would report. For a column that includes what is held on its table.
    pub fn held(&self, identity: &Identity, target: impl Into<Target>) -> Privileges {
        self.sources(identity, target.into()).fold(Privileges::NONE, |held, source| held | source.privileges)
    }

    /// The reasons for [`Self::held`].
    pub fn sources(&self, identity: &Identity, target: Target) -> impl Iterator<Item = PrivilegeSource> {
        let superuser = identity.superuser().map(|role| self.superuser_source(role, target));
        let others = self.sources_on(target).filter(move |source| self.acts_as(identity, source.holder, target.object));
        superuser.into_iter().chain(others)
    }

    /// The reasons for what `identity` holds on `object` or on any of its columns.
    pub fn sources_within(&self, identity: &Identity, object: ObjectId) -> impl Iterator<Item = PrivilegeSource> {
        let columns = self.column_sources(object).filter(move |source| self.acts_as(identity, source.holder, object));
        self.sources(identity, object.into()).chain(columns)
    }

    /// What is held on `object`, then on each column what is held there alone. Empty sets are left out.
    pub fn held_within(&self, identity: &Identity, object: ObjectId) -> impl Iterator<Item = (Target, Privileges)> {
        let whole = self.held(identity, object);
        let columns =
            self.catalog.object(object).granted_columns().map(move |position| Target::column(object, position));
        let columns = columns.filter(|&column| self.is_named_on(identity, column));
        let columns = columns.map(move |column| (column, self.held(identity, column) - whole));
        std::iter::once((object.into(), whole)).chain(columns).filter(|(_, held)| !held.is_empty())
    }

    /// Whether the ACL of `column` itself gives `identity` anything.
    pub(crate) fn is_named_on(&self, identity: &Identity, column: Target) -> bool {
        let acl = self.catalog.column(column).map(|column| column.acl.iter());
        acl.into_iter().flatten().any(|entry| self.acts_as(identity, entry.grantee, column.object))
    }

    /// Everything that gives anyone but a superuser a privilege on `target`.
    pub(crate) fn sources_on(&self, target: Target) -> impl Iterator<Item = PrivilegeSource> {
        self.sources_in(self.catalog.object(target.object), target)
    }

    /// The same, for `target`'s object as it is in a catalog that is still being changed.
    pub(crate) fn sources_in(&self, object: &Object, target: Target) -> impl Iterator<Item = PrivilegeSource> {
        let whole = Target::from(target.object);
        let blankets = self.blankets.iter().filter(|(_, blanket)| blanket.family == object.kind.family()).map(
            move |&(role, blanket)| PrivilegeSource {
                holder: Grantee::Role(role),
                basis: Basis::Predefined,
                on: whole,
                privileges: blanket.privileges,
                grantable: Privileges::NONE,
                grantor: None,
            },
        );
        let on_column = target.column.map(|_| Self::acl_sources(object, target)).into_iter().flatten();
        let column_privileges = target.column.map(|_| self.rules.privileges(ObjectKind::Column));
        let on_whole = Self::acl_sources(object, whole).chain(blankets).map(move |mut source| {
            source.privileges = column_privileges.map_or(source.privileges, |valid| source.privileges & valid);
            source.privileges = source.privileges - object.withheld;
            source
        });
        on_column.chain(on_whole).filter(|source| !source.privileges.is_empty())
    }

    pub(super) fn column_sources(&self, object: ObjectId) -> impl Iterator<Item = PrivilegeSource> {
        let columns = self.catalog.object(object).granted_columns();
        columns
            .flat_map(move |position| Self::acl_sources(self.catalog.object(object), Target::column(object, position)))
    }

    fn acl_sources(object: &Object, on: Target) -> impl Iterator<Item = PrivilegeSource> {
        let owner = object.owner;
        let column = on.column.and_then(|position| object.columns().get(usize::from(position)));
        column.map_or(&object.acl, |column| &column.acl).iter().map(move |entry| {
            // An owner holds only what the ACL gives it, since it can revoke its own, but may always pass that on.
            let is_owner = entry.grantee == Grantee::Role(owner);
            let basis = match entry.grantee {
                Grantee::Public => Basis::Public,
                _ if is_owner && entry.grantor == owner => Basis::Ownership,
                _ => Basis::Grant,
            };
            PrivilegeSource {
                holder: entry.grantee,
                basis,
                on,
                privileges: entry.privileges,
                grantable: if is_owner { entry.privileges } else { entry.grantable },
                grantor: (basis != Basis::Ownership).then_some(entry.grantor),
            }
        })
    }

    pub(super) fn superuser_source(&self, role: RoleId, on: Target) -> PrivilegeSource {
        // The ACL adds any privilege that is newer than these rules.
        let known = self.rules.all_on(self.catalog.kind_of(on));
        let privileges = self.catalog.acl_of(on).iter().fold(known, |all, entry| all | entry.privileges);
        let holder = Grantee::Role(role);
        PrivilegeSource { holder, basis: Basis::Superuser, on, privileges, grantable: privileges, grantor: None }
    }
}
