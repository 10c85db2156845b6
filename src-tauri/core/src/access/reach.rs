//! What `SET ROLE` would get a role.

use super::{Evaluator, ReachedRoles, SessionState, Usable};
use crate::catalog::{ObjectId, Privilege, RoleId, Target};

impl Evaluator {
    /// `role` and those that it can switch to where `object` is used, nearest first.
    pub fn settable_roles(&self, role: RoleId, object: ObjectId) -> ReachedRoles {
        let owner = self.database_owner(object);
        ReachedRoles::new([role], |member| {
            let implied = self.database_owner_role.filter(|_| Some(member) == owner);
            self.hierarchy.parents(member).filter(|(_, link)| link.set).map(|(parent, _)| parent).chain(implied)
        })
    }

    /// A login that may connect to `database` and has, or can switch to, the rights of `role`.
    pub(super) fn entrant(&self, role: RoleId, database: ObjectId) -> Option<RoleId> {
        let all = self.entrants.get_or_init(|| self.databases.iter().map(|_| Default::default()).collect());
        let entrants = all[self.databases.iter().position(|&other| other == database)?].get_or_init(|| {
            let holders = self.holders(database).roles.into_iter();
            let connecting = holders.filter(|(_, holding)| holding.held.contains(Privilege::CONNECT));
            let is_login = |&role: &RoleId| {
                self.catalog.role(role).attributes.login && !self.catalog.role(role).attributes.superuser
            };
            let switched = self.hierarchy.above(connecting.map(|(role, _)| role).filter(is_login), |link| link.set);
            let inherited = self.hierarchy.above(switched.roles().iter().copied(), |link| link.inherit);
            let mut entrants = foldhash::HashMap::default();
            for (reached, &role) in
                [&switched, &inherited].into_iter().flat_map(|it| it.roles().iter().map(move |role| (it, role)))
            {
                let login = reached.previous(role).and_then(|member| entrants.get(&member).copied());
                entrants.entry(role).or_insert(login.unwrap_or(role));
            }
            let of_owner = entrants.get(&self.catalog.object(database).owner).copied();
            entrants.extend(self.database_owner_role.zip(of_owner));
            entrants
        });
        entrants.get(&role).copied()
    }

    /// Chains from `role`, nearest first, to each role as which it could use `privilege` on `target`.
    ///
    /// A superuser's right to become anyone is not counted: it holds everything already.
    pub fn reach(&self, role: RoleId, privilege: Privilege, target: Target) -> impl Iterator<Item = Vec<RoleId>> {
        let session = self.any_session(role.into(), self.catalog.database_of(target.object));
        let settable = self.settable_roles(role, target.object);
        (1..settable.roles().len()).filter_map(move |position| {
            let other = settable.roles()[position];
            let verdict = self.verdict_in(&SessionState { user: other.into(), ..session.clone() }, privilege, target);
            (verdict.usable() == Usable::Yes).then(|| settable.chain_to(other))
        })
    }
}
