//! Evidence of use. Times are RFC 3339, and sentences are in lower case with names in backticks.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Edit, ObjectName, Range};

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct EvidenceSummary {
    /// `pg_stat_statements from … to …; logs from … to …`
    pub period: String,
    pub gaps: Vec<String>,
    /// Without them, no privilege can be called unused.
    pub has_statements: bool,
    pub has_sign_ins: bool,
    /// It adds up on this computer, as it does for a saved connection.
    pub is_kept: bool,
    pub refusals: usize,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct AddLogs {
    /// With none, only the server is asked again.
    pub paths: Vec<String>,
    pub prefix: Option<String>,
}

/// `unknown` is where a use would not have been seen.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum LastUse {
    Seen {
        at: String,
        /// It was at some time before that, since pg_stat_statements keeps no times.
        or_earlier: bool,
        count: u64,
        source: String,
    },
    Never,
    Unknown,
}

/// By role, for those that have been seen.
#[derive(Debug, Clone, Serialize, TS)]
pub struct LastSeen(pub Vec<(String, LastUse)>);

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListSeen {
    pub search: String,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LoginRow {
    pub role: String,
    pub last_use: LastUse,
    /// The lines of `pg_hba.conf` that name it, in their order. `None` where they cannot be read.
    pub sign_in: Option<Vec<String>>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListUsage {
    pub role: String,
    pub search: String,
    pub unused: bool,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct UsageRow {
    pub role: String,
    pub object: ObjectName,
    pub privilege: String,
    pub via: String,
    pub last_use: LastUse,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct UsageList {
    pub page: super::Page<UsageRow>,
    /// Those of this role, beyond the server's.
    pub gaps: Vec<String>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct RefusalRow {
    pub role: String,
    pub database: String,
    pub message: String,
    /// Without its constants.
    pub statement: Option<String>,
    pub count: u64,
    pub last: String,
    pub cause: String,
    pub cure: String,
    /// Empty unless the cure is certain.
    pub edits: Vec<Edit>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct Trim {
    pub role: String,
    /// The name of a new role to take the place of its grants and memberships.
    pub into: Option<String>,
}
