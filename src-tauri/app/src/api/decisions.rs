//! An access review that ends in decisions.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{ObjectName, Page, Range};

/// Each scope has its own reviews.
#[derive(Debug, Clone, Default, Deserialize, TS)]
pub struct ReviewScope {
    /// `None` is everyone's access to everything.
    pub schema: Option<ObjectName>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListDecisions {
    pub scope: ReviewScope,
    pub search: String,
    /// Also what the last review kept, and has not changed since.
    pub all: bool,
    pub range: Range,
}

/// Beside the last review that was finished.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum SinceReview {
    New,
    Changed,
    Unchanged,
    /// It was to be removed, and is still there.
    NotRemoved,
    /// It was decided on, and is there no more.
    Gone,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Decision {
    pub keeps: bool,
    pub note: String,
    pub by: String,
    pub at: String,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct DecisionRow {
    pub id: String,
    /// `public` for PUBLIC.
    pub role: String,
    pub access: String,
    pub gives: String,
    pub evidence: String,
    pub is_unused: bool,
    pub since: SinceReview,
    pub decision: Option<Decision>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Decisions {
    pub page: Page<DecisionRow>,
    /// Of the review that is under way.
    pub started_at: Option<String>,
    pub last_finished_at: Option<String>,
    pub undecided: usize,
    pub kept: usize,
    /// Decided on, and still there.
    pub to_remove: usize,
    pub unchanged: usize,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct Decide {
    pub scope: ReviewScope,
    pub ids: Vec<String>,
    pub keep: bool,
    pub note: String,
}

/// As CSV if the name ends in `.csv`, and otherwise as HTML.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ExportDecisions {
    pub scope: ReviewScope,
    pub path: String,
}
