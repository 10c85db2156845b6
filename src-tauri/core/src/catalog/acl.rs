use std::ops::Deref;
use std::sync::Arc;

use super::{ObjectId, ObjectKind, Privileges, RoleId};

/// PUBLIC is not a role, and a role named `PUBLIC` is not everyone.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Grantee {
    Public,
    Role(RoleId),
}

impl Grantee {
    pub fn role(self) -> Option<RoleId> {
        match self {
            Self::Public => None,
            Self::Role(role) => Some(role),
        }
    }
}

impl From<RoleId> for Grantee {
    fn from(role: RoleId) -> Self {
        Self::Role(role)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct AclEntry {
    pub grantee: Grantee,
    pub grantor: RoleId,
    pub privileges: Privileges,
    /// Those of `privileges` that may be granted to others.
    pub grantable: Privileges,
}

/// The grants on one object, with the built-in default written out. Objects with the same grants share one list.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Acl(Arc<[AclEntry]>);

impl Acl {
    /// What all grantors together give `grantee` itself, and which of that it may grant.
    pub fn granted_to(&self, grantee: Grantee) -> (Privileges, Privileges) {
        let own = self.iter().filter(|entry| entry.grantee == grantee);
        own.fold(Default::default(), |(all, grantable), entry| (all | entry.privileges, grantable | entry.grantable))
    }

    /// Equal for two ACLs that share their list.
    pub fn identity(&self) -> usize {
        self.0.as_ptr() as usize
    }
}

impl Deref for Acl {
    type Target = [AclEntry];

    fn deref(&self) -> &[AclEntry] {
        &self.0
    }
}

impl FromIterator<AclEntry> for Acl {
    fn from_iter<I: IntoIterator<Item = AclEntry>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}

/// What new objects get when `creator` makes them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DefaultPrivileges {
    pub creator: RoleId,
    /// A rule for a database replaces the built-in default. One for a schema adds to whichever applies.
    pub within: ObjectId,
    pub kind: ObjectKind,
    pub acl: Acl,
}
