//! The reverse question: who holds this?

use super::{Evaluator, Link, PrivilegeSource};
use crate::catalog::{Grantee, ObjectId, Privileges, RoleId, Target};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Holders {
    /// What every role holds. It is not repeated in `roles`.
    pub public: Holding,
    pub roles: Vec<(RoleId, Holding)>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Holding {
    pub held: Privileges,
    /// Held on some of its columns only.
    pub on_columns: Privileges,
    /// Not held, but `SET ROLE` would reach it.
    pub reachable: Privileges,
}

impl Holding {
    pub fn all(self) -> Privileges {
        self.held | self.on_columns | self.reachable
    }
}

/// Privileges by role, with PUBLIC's apart.
struct Spread {
    public: Privileges,
    roles: Vec<Privileges>,
}

impl Evaluator {
    pub fn holders(&self, target: impl Into<Target>) -> Holders {
        let target = target.into();
        let mut held = self.spread(self.sources_on(target), target.object);
        for role in self.catalog.role_ids().filter(|&role| self.catalog.role(role).attributes.superuser) {
            held.roles[role.index()] = self.superuser_source(role, target).privileges;
        }
        let column_sources = self.column_sources(target.object).filter(|_| target.column.is_none());
        let on_columns = self.spread(column_sources, target.object);

        let (reached, reached_columns) = (self.reached(&held, target.object), self.reached(&on_columns, target.object));

        let public = Holding { held: held.public, on_columns: on_columns.public - held.public, ..Holding::default() };
        let roles = self.catalog.role_ids().map(|role| {
            let (whole, columns) = (held.roles[role.index()], on_columns.roles[role.index()]);
            let more_columns = reached_columns[role.index()] - columns - on_columns.public;
            let reachable = (reached[role.index()] | more_columns) - whole - held.public;
            (role, Holding { held: whole, on_columns: columns - whole, reachable })
        });
        Holders { public, roles: roles.filter(|(_, holding)| !holding.all().is_empty()).collect() }
    }

    fn spread(&self, sources: impl Iterator<Item = PrivilegeSource>, object: ObjectId) -> Spread {
        let mut spread = Spread { public: Privileges::NONE, roles: vec![Privileges::NONE; self.catalog.roles.len()] };
        let owner = self.database_owner(object).filter(|&owner| self.inherits_database_owner_role(owner));
        for source in sources {
            let Grantee::Role(role) = source.holder else {
                spread.public |= source.privileges;
                continue;
            };
            spread.roles[role.index()] |= source.privileges;
            if let Some(owner) = owner.filter(|_| Some(role) == self.database_owner_role) {
                spread.roles[owner.index()] |= source.privileges;
            }
        }
        self.pass_down(&mut spread.roles, |link| link.inherit);
        spread
    }

    /// What each role holds or would hold after some `SET ROLE`.
    fn reached(&self, held: &Spread, object: ObjectId) -> Vec<Privileges> {
        let mut reached = held.roles.clone();
        if let (Some(role), Some(owner)) = (self.database_owner_role, self.database_owner(object)) {
            reached[owner.index()] |= held.roles[role.index()];
        }
        self.pass_down(&mut reached, |link| link.set);
        reached
    }

    fn pass_down(&self, privileges: &mut [Privileges], follow: impl Fn(Link) -> bool) {
        let mut changed: Vec<RoleId> =
            self.catalog.role_ids().filter(|role| !privileges[role.index()].is_empty()).collect();
        while let Some(role) = changed.pop() {
            let passed = privileges[role.index()];
            for (member, link) in self.hierarchy.members(role) {
                if follow(link) && !(passed - privileges[member.index()]).is_empty() {
                    privileges[member.index()] |= passed;
                    changed.push(member);
                }
            }
        }
    }
}
