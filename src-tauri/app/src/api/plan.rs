use grantree_core::catalog::{Label, ObjectName};
pub use grantree_core::plan::Edit;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Page, Range};

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ReviewEdits {
    pub edits: Vec<Edit>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Review {
    /// The SQL, in order. More than one transaction means that the whole is not atomic.
    pub transactions: Vec<TransactionSql>,
    /// All of it as a script that psql can run.
    pub script: String,
    /// Nothing is sent while there is one of these.
    pub problems: Vec<Remark>,
    pub warnings: Vec<Remark>,
    /// Who gains or loses, the most affected first: up to 200 roles.
    pub impact: Page<RoleImpact>,
    /// What has to be typed to apply it, on a production connection.
    pub confirmation: Option<String>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct TransactionSql {
    pub database: String,
    pub statements: Vec<String>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Remark {
    /// The position of the edit that it concerns.
    pub edit: Option<usize>,
    pub message: String,
    /// An edit that would put it right.
    pub fix: Option<MissingGrant>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct MissingGrant {
    pub role: String,
    pub object: ObjectName,
    pub privilege: String,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct RoleImpact {
    pub role: String,
    pub label: Label,
    /// Counts of privileges. What a new role gets from PUBLIC is not among them.
    pub gained: usize,
    pub lost: usize,
}

/// What a role would hold once the edits were applied, apart from PUBLIC's. The role need not have a valid name yet.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct PreviewPrivileges {
    pub edits: Vec<Edit>,
    pub role: String,
    pub range: Range,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ApplyEdits {
    pub edits: Vec<Edit>,
    /// The `script` of the review that was shown. If the plan has changed since, nothing is sent.
    pub reviewed: String,
    pub reason: Option<String>,
    pub confirmation: Option<String>,
}

/// Every transaction was read back, matched the prediction and was committed.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Applied {
    pub statements: usize,
}
