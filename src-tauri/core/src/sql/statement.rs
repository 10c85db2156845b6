//! The statements that a plan is made of.

use super::{Expression, Verifier};
use crate::catalog::{Attribute, Expiry, Grantee, MembershipOptions, ObjectId, Privileges, RoleId, Setting};
use crate::defaults::RuleKey;

/// Ids are those of the predicted catalog.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Statement {
    CreateRole(RoleId, RoleOptions),
    AlterRole(RoleId, RoleOptions),
    RenameRole {
        role: RoleId,
        from: String,
    },
    CommentOnRole(RoleId, Option<String>),
    SetSetting(RoleId, Setting),
    ResetSetting(RoleId, Setting),
    DropRole(RoleId),
    EndSessions {
        /// `None` for any role that has been dropped.
        role: Option<RoleId>,
        /// Just the one with this process id and start.
        only: Option<(u32, Option<jiff::Timestamp>)>,
        /// It returns only once they are gone, with their locks and temporary tables.
        wait: bool,
    },
    /// One statement of the team schema's own.
    Team(&'static str),
    /// A row of the team schema's expiry dates. With no expiry, it only ends the row that it replaces.
    Expiry {
        replaces: Option<i64>,
        expiry: Option<Expiry>,
    },
    /// For the rest of the transaction only, so that nothing leaks through a pooler.
    SetRole(RoleId),
    GrantRole {
        role: RoleId,
        members: Vec<RoleId>,
        options: MembershipOptions,
        granted_by: Option<RoleId>,
    },
    RevokeRole {
        role: RoleId,
        members: Vec<RoleId>,
        admin_only: bool,
        granted_by: Option<RoleId>,
        cascade: bool,
    },
    /// With `columns`, there is one object.
    Privileges {
        action: Action,
        objects: Vec<ObjectId>,
        columns: Vec<u16>,
        grantees: Vec<Grantee>,
    },
    Defaults {
        action: Action,
        rule: RuleKey,
        grantee: Grantee,
    },
    SetOwner(ObjectId, RoleId),
    ReassignOwned {
        role: RoleId,
        new_owner: RoleId,
    },
    RowSecurity {
        table: ObjectId,
        enabled: Option<bool>,
        forced: Option<bool>,
    },
    CreatePolicy {
        table: ObjectId,
        name: String,
        commands: Privileges,
        permissive: bool,
        clauses: PolicyClauses,
    },
    AlterPolicy {
        table: ObjectId,
        name: String,
        clauses: PolicyClauses,
    },
    RenamePolicy {
        table: ObjectId,
        from: String,
        to: String,
    },
    DropPolicy {
        table: ObjectId,
        name: String,
    },
}

/// Only what is to change: the server refuses a cloud administrator that so much as mentions NOSUPERUSER.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct RoleOptions {
    pub attributes: Vec<(Attribute, bool)>,
    pub connection_limit: Option<Option<u32>>,
    pub valid_until: Option<String>,
    pub password: Option<Option<Verifier>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Action {
    pub revoke: bool,
    pub privileges: Privileges,
    /// WITH GRANT OPTION, or GRANT OPTION FOR.
    pub option: bool,
    pub cascade: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct PolicyClauses {
    pub roles: Option<Vec<Grantee>>,
    pub using: Option<Expression>,
    pub with_check: Option<Expression>,
}

impl Action {
    pub fn grant(privileges: Privileges, option: bool) -> Self {
        Self { revoke: false, privileges, option, cascade: false }
    }

    /// What gives some privileges and some grant options.
    pub fn grants((privileges, options): (Privileges, Privileges)) -> impl Iterator<Item = Self> {
        [Self::grant(privileges - options, false), Self::grant(options, true)].into_iter().filter(Self::does_something)
    }

    /// What takes away some privileges and some grant options.
    pub fn revokes((privileges, options): (Privileges, Privileges)) -> impl Iterator<Item = Self> {
        let revoke = |privileges, option| Self { revoke: true, privileges, option, cascade: false };
        [revoke(privileges, false), revoke(options - privileges, true)].into_iter().filter(Self::does_something)
    }

    fn does_something(&self) -> bool {
        !self.privileges.is_empty()
    }
}

impl Statement {
    /// The roles that it gives something to, or takes something from.
    pub fn roles_served(&self) -> Vec<RoleId> {
        match self {
            Self::GrantRole { members, .. } | Self::RevokeRole { members, .. } => members.clone(),
            Self::Privileges { grantees, .. } => grantees.iter().filter_map(|grantee| grantee.role()).collect(),
            _ => Vec::new(),
        }
    }

    /// The existing role that it changes or drops.
    pub fn altered_role(&self) -> Option<RoleId> {
        match *self {
            Self::AlterRole(role, _) | Self::RenameRole { role, .. } | Self::CommentOnRole(role, _) => Some(role),
            Self::SetSetting(role, _) | Self::ResetSetting(role, _) | Self::DropRole(role) => Some(role),
            _ => None,
        }
    }

    /// Those whose grants, owner or policies it changes.
    pub fn objects(&self) -> &[ObjectId] {
        match self {
            Self::Privileges { objects, .. } => objects,
            Self::SetOwner(table, _)
            | Self::RowSecurity { table, .. }
            | Self::CreatePolicy { table, .. }
            | Self::AlterPolicy { table, .. }
            | Self::RenamePolicy { table, .. }
            | Self::DropPolicy { table, .. } => std::slice::from_ref(table),
            _ => &[],
        }
    }

    /// Takes in the statement that follows, if the two differ only in whom they are for.
    pub fn absorb(&mut self, next: &Self) -> bool {
        let for_no_one = |statement: &Self| {
            let mut statement = statement.clone();
            match &mut statement {
                Self::GrantRole { members, .. } | Self::RevokeRole { members, .. } => members.clear(),
                Self::Privileges { grantees, .. } => grantees.clear(),
                _ => return None,
            }
            Some(statement)
        };
        if for_no_one(next).is_none_or(|next| Some(next) != for_no_one(self)) {
            return false;
        }
        match (self, next) {
            (Self::Privileges { grantees, .. }, Self::Privileges { grantees: more, .. }) => grantees.extend(more),
            (
                Self::GrantRole { members, .. } | Self::RevokeRole { members, .. },
                Self::GrantRole { members: more, .. } | Self::RevokeRole { members: more, .. },
            ) => members.extend(more),
            _ => return false,
        }
        true
    }
}
