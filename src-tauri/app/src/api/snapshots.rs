//! Snapshots, history and comparisons.

pub use grantree_core::access::escalation::{NewPower, PowerKind};
use grantree_core::catalog::{Label, ObjectName};
use grantree_core::sentence::Sentence;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{AppError, Page, Range, Tally};
pub use grantree_core::compare::{Shift, Topic};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct SnapshotInfo {
    /// The file's name, or that of the connection whose history it is from.
    pub name: String,
    pub source: SnapshotRef,
    /// RFC 3339. `None` for one that is built in, and has no age.
    pub taken_at: Option<String>,
    /// The account on the computer that took it.
    pub taken_by: Option<String>,
    /// The saved connection that it was taken from.
    pub connection: Option<String>,
    /// Only if it was asked to record that.
    pub address: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum SnapshotRef {
    BuiltIn { name: String },
    File { path: String },
    History { id: i64 },
}

/// Pending edits are no part of it.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ExportSnapshot {
    /// Gzipped if it ends in `.gz`.
    pub path: String,
    pub include_host: bool,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct RecentSnapshot {
    pub path: String,
    pub name: String,
    /// `PostgreSQL 17.2`
    pub server: String,
    pub taken_at: Option<String>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct RecentRef {
    pub path: String,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct History {
    /// Newest first.
    pub entries: Vec<HistoryEntry>,
    /// Zero while no history is kept. `None` where there can be none, as this is no saved connection.
    pub retention_days: Option<u32>,
    /// Why the server as it is now could not be recorded.
    pub problem: Option<AppError>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct HistoryEntry {
    pub id: i64,
    pub taken_at: String,
    /// What had changed since the entry before.
    pub summary: String,
    pub bytes: usize,
    /// The connection led to a server with another system identifier then.
    pub other_server: bool,
}

/// Deletes at once whatever is past it.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct SetRetention {
    pub days: u32,
}

/// `None` is what the session has open, without its pending edits.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize, TS)]
pub struct Sides {
    pub old: Option<SnapshotRef>,
    pub new: Option<SnapshotRef>,
}

/// The changes between two sides, those that affect most first.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListChanges {
    pub sides: Sides,
    /// Finds a change by its words, or by the name of a role that it affects.
    pub search: String,
    pub topic: Option<Topic>,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Changes {
    pub page: Page<ChangeRow>,
    /// These count everything, whatever the filters.
    pub changes: usize,
    pub gaining: Tally,
    pub losing: Tally,
    /// What roles can newly reach that no privilege shows, the gravest first. There may be some without any change.
    pub powers: Vec<NewPower>,
    /// What roles have lost that no privilege shows.
    pub losses: Vec<Sentence>,
    pub not_compared: Vec<String>,
    /// The two sides have different system identifiers.
    pub different_servers: bool,
    /// The old side is the later one, so what was gained over time shows as lost.
    pub backwards: bool,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct ChangeRow {
    /// Stands for it in this comparison, and in later ones that have the same change.
    pub key: String,
    pub topic: Topic,
    pub shift: Shift,
    /// One line in lower case, with names in backticks.
    pub text: String,
    pub details: Vec<String>,
    pub database: Option<String>,
    pub gaining: Tally,
    pub losing: Tally,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListAffected {
    pub sides: Sides,
    /// `None` for all of the changes together.
    pub change: Option<String>,
    pub search: String,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct AffectedRoles {
    pub page: Page<AffectedRole>,
    /// The first few of the objects that the change was made to, and how many there are.
    pub objects: Page<ObjectName>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct AffectedRole {
    pub role: String,
    pub label: Label,
    pub gained: usize,
    pub lost: usize,
}

/// What one role gains and loses, object by object.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListDifferences {
    pub sides: Sides,
    pub change: Option<String>,
    pub role: String,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct DifferenceRow {
    pub object: ObjectName,
    pub gained: bool,
    pub privileges: Vec<String>,
}
