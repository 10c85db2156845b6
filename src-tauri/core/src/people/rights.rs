//! The three rights, read from the real grants: admin, viewer and login.

use serde::Serialize;
use ts_rs::TS;

use crate::access::{Basis, Evaluator};
use crate::catalog::{Grantee, ObjectId, Privilege, RoleId};

/// What lets a role into one database. Any one will do.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Entrance {
    pub direct: bool,
    pub superuser: bool,
    pub inherited_from: Option<RoleId>,
    pub public: bool,
}

impl Entrance {
    /// Whether it would still get in if PUBLIC did not.
    pub fn is_own(&self) -> bool {
        self.direct || self.superuser || self.inherited_from.is_some()
    }
}

/// How much of the window a role is shown. The server, not this, is the guard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Admission {
    OwnAccess,
    ReadOnly,
    Everything,
}

impl Evaluator {
    pub fn signed_in(&self) -> Option<RoleId> {
        self.role_named(&self.catalog().server.signed_in_as)
    }

    /// Whether it may create roles.
    pub fn is_admin(&self, role: RoleId) -> bool {
        let (catalog, attributes) = (self.catalog(), self.catalog().role(role).attributes);
        let holds = |system| self.held(&self.identity(Grantee::Role(role)), system).contains(Privilege::CREATEROLE);
        let is_unchecked = !catalog.server.checks_privileges && Some(role) == self.signed_in();
        attributes.superuser || attributes.create_role || is_unchecked || self.system().is_some_and(holds)
    }

    pub fn viewer_role(&self) -> Option<RoleId> {
        self.role_named(self.rules().viewer_role)
    }

    pub fn is_viewer(&self, role: RoleId) -> bool {
        let identity = self.identity(Grantee::Role(role));
        identity.superuser().is_some() || self.viewer_role().is_some_and(|viewer| identity.includes(viewer))
    }

    pub fn admission(&self) -> Admission {
        match self.signed_in() {
            Some(role) if self.is_admin(role) => Admission::Everything,
            Some(role) if self.is_viewer(role) => Admission::ReadOnly,
            _ => Admission::OwnAccess,
        }
    }

    /// Whether it can put anyone in any role, by either right. The team schema takes rows from such roles.
    pub fn manages_members(&self, role: RoleId) -> bool {
        self.is_admin(role) || !self.administered(role).is_empty()
    }

    /// The roles on which it has ADMIN, through memberships of any sort.
    pub fn administered(&self, role: RoleId) -> Vec<RoleId> {
        let above = self.hierarchy().above([role], |_| true);
        let links = above.roles().iter().flat_map(|&member| self.hierarchy().parents(member));
        let mut roles: Vec<RoleId> = links.filter(|(_, link)| link.admin).map(|(role, _)| role).collect();
        roles.sort_unstable();
        roles.dedup();
        roles
    }

    /// `None` where databases have no gate.
    pub fn entrance(&self, role: RoleId, database: ObjectId) -> Option<Entrance> {
        let (gate, identity) = (self.rules().database_gate?, self.identity(Grantee::Role(role)));
        let mut entrance = Entrance::default();
        for source in self.sources(&identity, database.into()).filter(|source| source.privileges.contains(gate)) {
            match (source.basis, source.holder) {
                (Basis::Superuser, _) => entrance.superuser = true,
                (_, Grantee::Public) => entrance.public = true,
                (_, Grantee::Role(holder)) if holder == role => entrance.direct = true,
                (_, Grantee::Role(holder)) => entrance.inherited_from = entrance.inherited_from.or(Some(holder)),
            }
        }
        Some(entrance)
    }
}
