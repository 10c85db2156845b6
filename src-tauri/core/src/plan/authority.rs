//! What the signed-in role may do, and in whose name the server will record it.

use super::Problem;
use crate::access::{Evaluator, Identity, Tour};
use crate::catalog::{Grantee, Privilege, Privileges, RoleId, Target};

/// Why the signed-in role cannot create roles, if it cannot.
pub fn may_create_roles(evaluator: &Evaluator) -> Result<(), Problem> {
    let catalog = evaluator.catalog();
    let attributes = evaluator.role_named(&catalog.server.signed_in_as).map(|actor| catalog.role(actor).attributes);
    if attributes.is_some_and(|attributes| attributes.superuser || attributes.create_role) {
        Ok(())
    } else {
        Err(Problem::MayNotCreateRoles { actor: catalog.server.signed_in_as.clone() })
    }
}

pub(super) struct Actor<'a> {
    evaluator: &'a Evaluator,
    pub role: RoleId,
    identity: Identity,
}

impl<'a> Actor<'a> {
    pub fn signed_in(evaluator: &'a Evaluator) -> Result<Self, Problem> {
        let name = &evaluator.catalog().server.signed_in_as;
        let role = evaluator.role_named(name).ok_or_else(|| Problem::UnknownRole(name.clone()))?;
        Ok(Self { evaluator, role, identity: evaluator.identity(Grantee::Role(role)) })
    }

    pub fn is_superuser(&self) -> bool {
        self.identity.superuser().is_some()
    }

    /// The grantor of what a superuser does to memberships.
    pub fn superuser_grantor(&self) -> RoleId {
        let catalog = self.evaluator.catalog();
        let bootstrap = catalog.role_ids().find(|&role| catalog.role(role).bootstrap);
        bootstrap.filter(|_| self.evaluator.rules().membership_options).unwrap_or(self.role)
    }

    /// In whose name a membership in `role` would be granted.
    pub fn membership_grantor(&self, role: RoleId) -> Result<RoleId, Problem> {
        let (catalog, hierarchy) = (self.evaluator.catalog(), self.evaluator.hierarchy());
        let name = || catalog.role(role).name.clone();
        if self.is_superuser() {
            return Ok(self.superuser_grantor());
        }
        if catalog.role(role).attributes.superuser {
            return Err(Problem::MayNotAssignSuperuser { role: name() });
        }
        let administers = |&admin: &RoleId| hierarchy.parents(admin).any(|(parent, link)| parent == role && link.admin);
        let grantor = if self.evaluator.rules().membership_options {
            self.identity.roles().iter().copied().find(administers)
        } else {
            let allowed = catalog.role(self.role).attributes.create_role
                || hierarchy.above([self.role], |_| true).roles().iter().any(administers);
            allowed.then_some(self.role)
        };
        grantor.ok_or_else(|| Problem::MayNotAssign { actor: self.name(), role: name() })
    }

    /// `privileges` split by the grantor that the server would pick. It picks one for a whole statement, and
    /// merely warns about the privileges which that one cannot give.
    pub fn grantors(&self, privileges: Privileges, target: Target) -> Result<Vec<(RoleId, Privileges)>, Problem> {
        let catalog = self.evaluator.catalog();
        let object = catalog.object(target.object);
        if self.is_superuser() {
            return Ok(vec![(object.owner, privileges)]);
        }
        let mut left = privileges;
        let mut grantors = Vec::new();
        for &candidate in self.candidates(target).roles() {
            let entries = object.acl.iter().chain(catalog.acl_of(target).iter());
            let options = entries
                .filter(|entry| entry.grantee == Grantee::Role(candidate))
                .fold(Privileges::NONE, |options, entry| options | entry.grantable);
            let given = if candidate == object.owner { left } else { left & options };
            if !given.is_empty() {
                grantors.push((candidate, given));
                left = left - given;
            }
        }
        if !left.is_empty() {
            let (object, owner) = (catalog.describe(target), catalog.role(object.owner).name.clone());
            return Err(Problem::MayNotGrant { actor: self.name(), privileges: left, object, owner });
        }
        if let Some(schema) = object.parent.filter(|_| object.kind.lives_in_schema())
            && !self.evaluator.held(&self.identity, schema).contains(Privilege::USAGE)
        {
            return Err(Problem::CannotName { actor: self.name(), object: catalog.describe(target) });
        }
        Ok(grantors)
    }

    /// The roles that the server tries as grantor, in its order: outwards from the actor, and by OID.
    fn candidates(&self, target: Target) -> Tour {
        let (evaluator, catalog) = (self.evaluator, self.evaluator.catalog());
        let runs_in = evaluator.home().filter(|_| catalog.object(target.object).kind.is_shared());
        let owner = evaluator.database_owner(runs_in.unwrap_or(target.object));
        let owner = owner.filter(|&owner| evaluator.inherits_database_owner_role(owner));
        Tour::new([self.role], |member| {
            let inherited = evaluator.hierarchy().parents(member).filter(|(_, link)| link.inherit);
            let mut parents: Vec<RoleId> = inherited.map(|(parent, _)| parent).collect();
            parents.sort_by_key(|&parent| catalog.role(parent).oid);
            parents.extend(evaluator.database_owner_role().filter(|_| Some(member) == owner));
            parents
        })
    }

    fn name(&self) -> String {
        self.evaluator.catalog().role(self.role).name.clone()
    }
}
