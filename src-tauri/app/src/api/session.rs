use grantree_core::catalog::{Label, ObjectKind, ObjectName};
use grantree_core::rules::Capabilities;
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Admission, AppError, Colour, Lapse, SnapshotInfo};

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Launch {
    /// The program was started with a SOURCE, which `open_session` opens when given no connection.
    pub has_source: bool,
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct OpenSession {
    /// A saved connection, or `None` for the SOURCE that the program was started with.
    pub connection_id: Option<String>,
    /// The answer to a `passwordNeeded` error.
    #[ts(type = "string | null")]
    pub password: Option<SecretString>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct SetIdle {
    pub idle: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum SessionEvent {
    /// While opening: `done` of `total` databases have been read.
    Progress { done: usize, total: usize },
    /// What has been awaited for a few seconds, as a sentence. `None` once nothing is.
    Waiting { message: Option<String> },
    /// The catalog is a new one. Every answer so far may be out of date.
    Changed,
    /// The server has stopped answering. The last catalog stays in use while Grantree keeps trying.
    Stale { error: AppError },
    /// The server answers again.
    Live,
    /// The window is idle, so Grantree has left the server. `Live` or `Stale` follows once it is used again.
    Asleep,
    /// `done` of a plan's `total` statements have run, and the next is for `database`.
    Applying { done: usize, total: usize, database: String },
    /// This window has ended memberships whose time was up.
    Expired { lapses: Vec<Lapse> },
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct SessionInfo {
    pub connection_id: Option<String>,
    pub name: String,
    pub address: String,
    pub colour: Option<Colour>,
    pub production: bool,
    pub read_only: bool,
    /// `PostgreSQL 17.2`
    pub server: String,
    pub signed_in_as: String,
    pub admission: Admission,
    /// Those of `admin`, `viewer` and `connector` that the signed-in role has.
    pub rights: Vec<String>,
    /// The team schema's audit trail is there, and the signed-in role may read it.
    pub reads_team_trail: bool,
    /// When the next timed membership ends, in RFC 3339.
    pub next_expiry: Option<String>,
    pub home_database: String,
    pub databases: Vec<DatabaseInfo>,
    /// The kinds of object on this server, in the order to list them.
    pub kinds: Vec<KindInfo>,
    pub capabilities: Capabilities,
    /// Why no answer about this server should be taken at face value, if that is so.
    pub caution: Option<String>,
    /// Memberships have INHERIT and SET options of their own.
    pub membership_options: bool,
    /// Why roles cannot be created over this connection, if they cannot.
    pub cannot_create_roles: Option<String>,
    /// Why nothing at all can be changed over it: it is read-only, leads to a standby, or is a viewer's.
    pub cannot_write: Option<String>,
    /// Set where there is no server behind the session. Edits can be staged and reviewed, but not applied.
    pub snapshot: Option<SnapshotInfo>,
    pub counts: Counts,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct DatabaseInfo {
    pub name: String,
    /// Why its contents are not known.
    pub unread: Option<String>,
    /// A template, or the cloud vendor's. That one of these is unread needs no warning.
    pub system: bool,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct KindInfo {
    pub kind: ObjectKind,
    /// `Materialized view`
    pub label: String,
    /// The privileges that can be granted on it and mean something there.
    pub privileges: Vec<String>,
    pub in_database: bool,
    pub in_schema: bool,
}

/// System roles and objects count only in `system_roles`.
#[derive(Debug, Clone, Default, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Counts {
    pub users: usize,
    pub groups: usize,
    pub roles: usize,
    pub system_roles: usize,
    pub objects: usize,
    pub policies: usize,
    pub timed: usize,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct Find {
    pub text: String,
}

/// The best few matches of each sort, best first.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Found {
    pub roles: Vec<FoundRole>,
    pub objects: Vec<ObjectName>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct FoundRole {
    pub name: String,
    pub label: Label,
    pub description: String,
}
