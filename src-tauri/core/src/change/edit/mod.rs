//! What someone wants changed. Edits name things, so that they outlive the catalog that they were made on.

mod title;

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Changeset;
use crate::access_file::AccessFile;
use crate::catalog::{Attribute, Grantee, MembershipOptions, ObjectKind, ObjectName, Policy};
use crate::rules::Level;
use crate::sql::Verifier;

/// Each sees the names that the edits before it leave. Where `role` is optional, `None` is PUBLIC. A privilege may
/// be `ALL`. Without `cascade`, an edit that would take away what was granted to others is a problem.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Edit {
    CreateRole {
        name: String,
        description: String,
        login: bool,
    },
    /// Copies attributes, settings, memberships, grants, default privileges and places in policies. It copies no
    /// password, members or ownership.
    CloneRole {
        source: String,
        name: String,
    },
    RenameRole {
        role: String,
        name: String,
    },
    /// A closing `[group]`, `[role]` or `[user]` in the comment is kept.
    DescribeRole {
        role: String,
        description: String,
    },
    SetAttribute {
        role: String,
        attribute: Attribute,
        on: bool,
    },
    SetConnectionLimit {
        role: String,
        limit: Option<u32>,
    },
    /// RFC 3339 with a zone, or `infinity` for never.
    SetPasswordExpiry {
        role: String,
        until: String,
    },
    RemovePassword {
        role: String,
    },
    /// With no `value`, the setting is removed.
    SetSetting {
        role: String,
        database: Option<String>,
        name: String,
        value: Option<String>,
    },
    /// `heir` gets what the role owns. `force` allows it while the role has members.
    DropRole {
        role: String,
        heir: Option<String>,
        force: bool,
    },
    EndSessions {
        role: String,
    },
    /// `started`, where it is known, tells it from a later session with the same process id. Where there is no such
    /// role, it is the session of one that has been dropped.
    EndSession {
        role: String,
        pid: u32,
        started: Option<String>,
    },

    /// Adds the membership, or changes its options. With no option given, it also removes any expiry.
    Assign {
        member: String,
        role: String,
        options: MembershipOptions,
        cascade: bool,
    },
    /// Removes every grantor's row.
    Unassign {
        member: String,
        role: String,
        cascade: bool,
    },

    /// Adds a membership that ends at `until`, in RFC 3339, or moves the end of a timed one. A membership with no end
    /// gets one only with `limit_standing`.
    AssignUntil {
        member: String,
        role: String,
        until: String,
        reason: String,
        limit_standing: bool,
    },
    /// As `AssignUntil`, ending `seconds` after `from`, which moves to the moment that the change is applied.
    AssignFor {
        member: String,
        role: String,
        from: String,
        seconds: u32,
        reason: String,
        limit_standing: bool,
    },
    /// Removes just the timed grant. With `due`, only if its time is still that.
    EndTimed {
        member: String,
        role: String,
        grantor: Option<String>,
        due: Option<String>,
    },
    InstallTeamSchema {
        database: String,
    },
    RemoveTeamSchema,

    Grant {
        role: Option<String>,
        objects: Vec<ObjectName>,
        privileges: Vec<String>,
        grantable: bool,
    },
    /// Removes the role's direct grants, whoever made them. With `option_only` it keeps them, without grant option.
    Revoke {
        role: Option<String>,
        objects: Vec<ObjectName>,
        privileges: Vec<String>,
        option_only: bool,
        cascade: bool,
    },
    /// Leaves the privilege granted on just these columns, by their stored names, or with `except` on all the others.
    SetColumns {
        role: Option<String>,
        table: ObjectName,
        privilege: String,
        columns: Vec<String>,
        except: bool,
        cascade: bool,
    },
    /// What `grantor` granted to others, in these roles and on these objects, is granted again by the signed-in role or
    /// the owner. It then no longer depends on `grantor`.
    Regrant {
        grantor: String,
        roles: Vec<String>,
        objects: Vec<ObjectName>,
    },
    SetOwner {
        object: ObjectName,
        owner: String,
    },
    /// Gives or takes away privileges on what `creator` will make in a database or schema.
    SetDefault {
        creator: String,
        within: ObjectName,
        kind: ObjectKind,
        role: Option<String>,
        privileges: Vec<String>,
        to: GrantState,
    },
    /// With `future`, it also covers what each role that creates in those schemas will make.
    Preset {
        role: String,
        level: Level,
        schemas: Vec<ObjectName>,
        future: bool,
    },
    /// Takes back what earlier edits give `role` on these objects, and on what these roles will create.
    LeaveOut {
        role: String,
        objects: Vec<ObjectName>,
        creators: Vec<String>,
    },

    SetRowSecurity {
        table: ObjectName,
        enabled: bool,
        forced: bool,
    },
    /// Creates a policy, or with `replaces` changes the one of that name.
    PutPolicy {
        table: ObjectName,
        replaces: Option<String>,
        policy: PolicyDefinition,
    },
    /// Changes the given fields of a policy, and leaves the others as the server has them.
    AlterPolicy {
        table: ObjectName,
        name: String,
        changes: PolicyChanges,
    },
    DropPolicy {
        table: ObjectName,
        name: String,
    },

    /// With no verifier, the password is removed.
    #[serde(skip)]
    #[ts(skip)]
    SetPassword {
        role: String,
        verifier: Option<Verifier>,
    },
    /// Undoes or finishes an earlier plan.
    #[serde(skip)]
    #[ts(skip)]
    Follow(Changeset),
    #[serde(skip)]
    #[ts(skip)]
    Match(Match),
}

/// Brings all that an access file manages to what it says.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Match {
    /// What to call the file.
    pub name: String,
    pub file: Arc<AccessFile>,
    /// What the server lacks is passed over, rather than a problem.
    pub skips_missing: bool,
    pub allows_mass_removal: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum GrantState {
    None,
    Granted,
    /// With grant option.
    Grantable,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct PolicyDefinition {
    pub name: String,
    /// `ALL`, `SELECT`, `INSERT`, `UPDATE` or `DELETE`.
    pub command: String,
    pub permissive: bool,
    /// `None` is PUBLIC.
    pub roles: Vec<Option<String>>,
    /// SQL expressions. They are read with an empty `search_path`, so names in them need their schema.
    pub using: Option<String>,
    pub with_check: Option<String>,
}

/// The fields of a [`PolicyDefinition`]. `None` leaves one as it is, and an empty expression removes that expression.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
#[ts(optional_fields = nullable)]
pub struct PolicyChanges {
    pub name: Option<String>,
    pub command: Option<String>,
    pub permissive: Option<bool>,
    pub roles: Option<Vec<Option<String>>>,
    pub using: Option<String>,
    pub with_check: Option<String>,
}

impl PolicyDefinition {
    pub(super) fn of(policy: &Policy, name_of: impl Fn(Grantee) -> Option<String>) -> Self {
        let roles: BTreeSet<Option<String>> = policy.roles.iter().copied().map(name_of).collect();
        Self {
            name: policy.name.clone(),
            command: policy.command(),
            permissive: policy.permissive,
            roles: roles.into_iter().collect(),
            using: policy.using_text().map(str::to_owned),
            with_check: policy.check_text().map(str::to_owned),
        }
    }

    pub(super) fn with(self, changes: PolicyChanges) -> Self {
        Self {
            name: changes.name.unwrap_or(self.name),
            command: changes.command.unwrap_or(self.command),
            permissive: changes.permissive.unwrap_or(self.permissive),
            roles: changes.roles.unwrap_or(self.roles),
            using: changes.using.or(self.using),
            with_check: changes.with_check.or(self.with_check),
        }
    }
}

impl Edit {
    pub fn assign(member: impl Into<String>, role: impl Into<String>) -> Self {
        Self::Assign { member: member.into(), role: role.into(), options: MembershipOptions::default(), cascade: false }
    }

    pub fn unassign(member: impl Into<String>, role: impl Into<String>) -> Self {
        Self::Unassign { member: member.into(), role: role.into(), cascade: false }
    }

    pub fn revoke(role: Option<String>, object: ObjectName, privilege: impl ToString) -> Self {
        let privileges = vec![privilege.to_string()];
        Self::Revoke { role, objects: vec![object], privileges, option_only: false, cascade: false }
    }

    pub fn grant(role: Option<String>, object: ObjectName, privilege: impl ToString) -> Self {
        Self::Grant { role, objects: vec![object], privileges: vec![privilege.to_string()], grantable: false }
    }

    /// Has a length of time count from `now`. False if the edit has none.
    pub fn start_at(&mut self, now: jiff::Timestamp) -> bool {
        let Self::AssignFor { from, .. } = self else { return false };
        *from = now.to_string();
        true
    }

    /// The same edit, allowed to take away what was granted to others.
    pub fn with_cascade(mut self) -> Option<Self> {
        match &mut self {
            Self::Assign { cascade, .. }
            | Self::Unassign { cascade, .. }
            | Self::Revoke { cascade, .. }
            | Self::SetColumns { cascade, .. } => *cascade = true,
            _ => return None,
        }
        Some(self)
    }

    /// The edit to make before this one, so that others keep what its role granted them.
    pub fn regrant(&self) -> Option<Self> {
        let (grantor, roles, objects) = match self.clone() {
            Self::Unassign { member, role, .. }
            | Self::Assign { member, role, options: MembershipOptions { admin: Some(false), .. }, .. } => {
                (member, vec![role], Vec::new())
            }
            Self::Revoke { role, objects, .. } => (role?, Vec::new(), objects),
            Self::SetColumns { role, table, .. } => (role?, Vec::new(), vec![table]),
            _ => return None,
        };
        Some(Self::Regrant { grantor, roles, objects })
    }
}
