//! What `SET ROLE` would get a role.

use super::{Evaluator, ReachedRoles, Usable};
use crate::catalog::{Grantee, ObjectId, Privilege, RoleId, Target};

impl Evaluator {
    /// `role` and those that it can switch to where `object` is used, nearest first.
    pub fn settable_roles(&self, role: RoleId, object: ObjectId) -> ReachedRoles {
        let owner = self.database_owner(object);
        ReachedRoles::new([role], |member| {
            let implied = self.database_owner_role.filter(|_| Some(member) == owner);
            self.hierarchy.parents(member).filter(|(_, link)| link.set).map(|(parent, _)| parent).chain(implied)
        })
    }

    /// Chains from `role`, nearest first, to each role as which it could use `privilege` on `target`.
    ///
    /// A superuser's right to become anyone is not counted: it holds everything already.
    pub fn reach(&self, role: RoleId, privilege: Privilege, target: Target) -> impl Iterator<Item = Vec<RoleId>> {
        let session = self.identity(Grantee::Role(role));
        let settable = self.settable_roles(role, target.object);
        (1..settable.roles().len()).filter_map(move |position| {
            let other = settable.roles()[position];
            let verdict = self.verdict_as(&session, &self.identity(Grantee::Role(other)), privilege, target);
            (verdict.usable() == Usable::Yes).then(|| settable.chain_to(other))
        })
    }
}
