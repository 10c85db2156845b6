//! Everyday tasks, each of which comes down to a few edits.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::catalog::ObjectName;
use crate::change::Edit;
use crate::people::TenantSet;

#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Recipe {
    NewUser {
        name: String,
        description: String,
        member_of: Vec<String>,
        like: Option<String>,
    },
    /// Memberships, with their expiries, and direct grants. With `exactly`, what `like` lacks is taken away.
    SameAccess {
        role: String,
        like: String,
        exactly: bool,
    },
    Disable {
        users: Vec<String>,
        end_sessions: bool,
    },
    /// `heir` gets what the user owns.
    Offboard {
        user: String,
        end_sessions: bool,
        heir: Option<String>,
        drop: bool,
    },

    NewGroup {
        name: String,
        description: String,
        parent: Option<String>,
    },
    /// Out of every group that it is in, and into `parent`. Its roles stay.
    MoveGroup {
        group: String,
        parent: Option<String>,
    },
    DeleteGroup {
        group: String,
        heir: Option<String>,
    },

    /// With `None`, it takes the right away.
    Admin {
        user: String,
        scope: Option<AdminScope>,
    },
    Viewer {
        user: String,
        on: bool,
    },
    Connector {
        user: String,
        databases: Option<Vec<String>>,
    },
    /// Takes CONNECT from PUBLIC, and gives it to every login but `user` that would otherwise lose it.
    CloseDatabases {
        user: String,
        databases: Vec<String>,
    },
    EverydayAdmin {
        name: String,
    },

    /// For all of the set, or for one tenant of it.
    Stamp {
        set: TenantSet,
        only: Option<String>,
    },
    /// The same, and it also takes away all that the roles have beyond their presets.
    RepairTenants {
        set: TenantSet,
        only: Option<String>,
    },
    /// For `roles`, where `None` is PUBLIC.
    Policy {
        table: ObjectName,
        template: Template,
        roles: Vec<Option<String>>,
    },

    /// With `exactly`, the people leave those of the list's groups that it does not give them.
    Roster {
        people: Vec<Listed>,
        exactly: bool,
        disable_leavers: bool,
    },
    /// An owner, a migrator, an application's login and a reading role, for some schemas or with none the database.
    NewService {
        name: String,
        database: String,
        schemas: Vec<String>,
    },
    ReadOnlyLogin(ReadOnlyLogin),
    /// For the schema and all that is in it.
    OneOwner {
        schema: ObjectName,
        owner: String,
    },
    /// A new role takes over the direct grants that all of `members` have.
    GrantsToRole {
        name: String,
        members: Vec<String>,
    },
}

/// One user in a list.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Listed {
    /// The first that names them.
    pub line: usize,
    pub name: String,
    /// Each as it was typed, so perhaps several in one.
    pub groups: Vec<String>,
    pub description: String,
    /// RFC 3339.
    pub until: Option<String>,
    pub has_ended: bool,
}

#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ReadOnlyLogin {
    pub name: String,
    pub description: String,
    pub schemas: Vec<ObjectName>,
    /// Columns and tables.
    pub except: Vec<ObjectName>,
    /// For a statement, and for an idle transaction: `30s`. Empty for none.
    pub timeout: String,
    pub connection_limit: Option<u32>,
    /// RFC 3339.
    pub until: Option<String>,
}

#[derive(Debug, Clone, Default, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct AdminScope {
    pub roles: Vec<String>,
    pub hands_out_viewer: bool,
    pub ends_sessions: bool,
}

/// Columns go by their stored names.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Template {
    Tenant {
        column: String,
    },
    Own {
        column: String,
    },
    Department {
        column: String,
    },
    /// Monday to Friday, between two times such as `09:00`, in a zone such as `Europe/Berlin`.
    Hours {
        zone: String,
        from: String,
        to: String,
    },
}

/// Ready for `preview_edits` and `stage_edits`.
#[derive(Debug, Clone, Default, Serialize, TS)]
pub struct Drafted {
    pub edits: Vec<Edit>,
    /// What to know before staging them, in lower case with names in backticks.
    pub notes: Vec<String>,
}
