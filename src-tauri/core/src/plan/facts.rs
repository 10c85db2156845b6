//! The part of a catalog that a transaction touches, in a form that a server can be asked for and compared with.

use std::collections::BTreeSet;
use std::fmt;

use crate::catalog::{Attributes, Catalog, Grantee, RoleId, Target};
use crate::sql::Statement;

/// Ids are those of the predicted catalog.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Footprint {
    /// Roles that the transaction makes: their attributes, comments and members.
    pub roles: BTreeSet<RoleId>,
    /// Pairs of member and role.
    pub memberships: BTreeSet<(RoleId, RoleId)>,
    /// What each role is granted on each target. Grants to others there may change freely meanwhile.
    pub grants: BTreeSet<(RoleId, Target)>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    Role { name: String, attributes: Attributes, comment: Option<String> },
    Membership { member: String, role: String, grantor: Option<String>, admin: bool, inherit: bool, set: bool },
    Grant { object: String, role: String, privilege: String, grantor: String, grantable: bool },
}

impl Footprint {
    pub(super) fn cover(&mut self, statement: &Statement) {
        match *statement {
            Statement::CreateRole(role) | Statement::CommentOnRole(role) => self.roles.insert(role),
            Statement::GrantRole { role, member, .. } => self.memberships.insert((member, role)),
            Statement::Grant { target, role, .. } => self.grants.insert((role, target)),
        };
    }

    pub fn facts(&self, catalog: &Catalog) -> BTreeSet<Fact> {
        let name = |role: RoleId| catalog.role(role).name.clone();
        let roles = self.roles.iter().map(|&id| catalog.role(id)).map(|role| Fact::Role {
            name: role.name.clone(),
            attributes: role.attributes,
            comment: role.comment.clone(),
        });
        let memberships = (catalog.memberships.iter())
            .filter(|row| self.roles.contains(&row.role) || self.memberships.contains(&(row.member, row.role)))
            .map(|row| Fact::Membership {
                member: name(row.member),
                role: name(row.role),
                grantor: row.grantor.map(name),
                admin: row.admin,
                inherit: row.inherit,
                set: row.set,
            });
        let mut facts: BTreeSet<Fact> = roles.chain(memberships).collect();
        for &(role, target) in &self.grants {
            for entry in catalog.acl_of(target).iter().filter(|entry| entry.grantee == Grantee::Role(role)) {
                facts.extend(entry.privileges.iter().map(|privilege| Fact::Grant {
                    object: catalog.describe(target),
                    role: name(role),
                    privilege: privilege.to_string(),
                    grantor: name(entry.grantor),
                    grantable: entry.grantable.contains(privilege),
                }));
            }
        }
        facts
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Role { name, attributes, comment } => {
                write!(formatter, "role `{name}` with {attributes:?} and comment {comment:?}")
            }
            Self::Membership { member, role, grantor, admin, inherit, set } => write!(
                formatter,
                "`{member}` in `{role}`, granted by `{}` (ADMIN {admin}, INHERIT {inherit}, SET {set})",
                grantor.as_deref().unwrap_or("a dropped role")
            ),
            Self::Grant { object, role, privilege, grantor, grantable } => {
                let option = if *grantable { " with grant option" } else { "" };
                write!(formatter, "{privilege} on {object} to `{role}`{option}, granted by `{grantor}`")
            }
        }
    }
}
