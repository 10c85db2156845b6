//! One role on all saved connections. Each connection is asked by itself, so that none waits for another.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{ApplyReview, Label};

#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct FindOnServer {
    pub connection_id: String,
    pub text: String,
    /// Only a role of just that name, rather than any with the text in its name or description.
    pub exactly: bool,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct RoleOnServer {
    pub role: String,
    pub label: Label,
    pub can_log_in: bool,
    pub superuser: bool,
    pub member_of: Vec<String>,
    pub privileges: usize,
    pub description: String,
}

#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct OffboardOnServer {
    pub connection_id: String,
    pub user: String,
    pub end_sessions: bool,
}

/// `notes` say what the task leaves.
#[derive(Debug, Clone, Serialize, TS)]
pub struct ServerReview {
    pub review: super::Review,
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ApplyOnServer {
    pub connection_id: String,
    pub apply: ApplyReview,
}
