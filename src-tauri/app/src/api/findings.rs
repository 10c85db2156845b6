//! Findings, as the pending edits would leave them.

pub use grantree_core::findings::{EscalationPath, EscalationStep, Move, Risk, Rule, Unchecked};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Fix, Mark, Range, Sentence};

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct FindingsSummary {
    /// These three leave out what is accepted, and what the pending edits put right.
    pub high: usize,
    pub medium: usize,
    pub low: usize,
    pub accepted: usize,
    /// Every rule, whether it found anything or not.
    pub rules: Vec<RuleTally>,
    pub best_cut: Option<BestCut>,
    pub unchecked: Vec<Unchecked>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct RuleTally {
    pub id: &'static str,
    pub title: &'static str,
    pub open: usize,
    pub accepted: usize,
}

/// The one change that leaves the most logins with no escalation path. Accepted paths count too.
#[derive(Debug, Clone, Serialize, TS)]
pub struct BestCut {
    pub change: Sentence,
    /// `closes the escalation paths of 3 of 4 logins`
    pub effect: String,
    pub remedy: Option<Remedy>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Remedy {
    pub fix: Fix,
    /// What it may break, beyond what a preview of its edits shows.
    pub cautions: Vec<Sentence>,
}

#[derive(Debug, Clone, Default, Deserialize, TS)]
pub struct FindingFilter {
    /// Every word must appear in the message, the rule, the severity, the database or the cause.
    pub search: String,
    pub rule: Option<String>,
    /// The accepted ones in place of the open ones.
    pub accepted: bool,
}

/// The gravest first. Findings that share a cause stand under one row.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListFindings {
    pub filter: FindingFilter,
    /// The ids of the groups that are open.
    pub expanded: Vec<String>,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct FindingRow {
    pub id: String,
    pub severity: Risk,
    pub text: Sentence,
    pub database: Option<String>,
    /// More than one for a group.
    pub count: usize,
    /// The id of the group that it stands under.
    pub group: Option<String>,
    /// `removed` is one that the pending edits put right.
    pub pending: Option<Mark>,
}

/// One finding, or those of a group that match the filter.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct FindingRef {
    pub id: String,
    pub filter: FindingFilter,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct FindingDetail {
    pub row: FindingRow,
    pub rule: &'static Rule,
    /// For a group, the messages of its first few findings.
    pub evidence: Vec<Sentence>,
    /// For a group, that of its first.
    pub road: Option<EscalationPath>,
    pub remedy: Option<Remedy>,
    /// For a group, that of its first.
    pub accepted: Option<Accepted>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Accepted {
    pub reason: String,
    /// The account on this computer.
    pub by: String,
    /// RFC 3339, in UTC.
    pub at: String,
}

/// Answers with how many were accepted.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct AcceptFindings {
    pub findings: FindingRef,
    pub reason: String,
}
