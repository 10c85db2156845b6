//! Reviewing a plan, and applying it.

use grantree_core::catalog::ObjectName;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{AppError, Edit, Outcome, Range, SessionRow, StepReport};
pub use grantree_core::change::impact::{RoleImpact, Tally};
pub use grantree_core::change::review::{Fix, Severity, Warning, WarningId};

/// What to review. The latest review is the one that `list_impact`, `save_script` and `apply_review` act on.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Subject {
    Pending,
    /// Edits by themselves. Pending edits are no part of it, and stay pending.
    Alone {
        edits: Vec<Edit>,
    },
    /// Reversing an entry of the audit trail. Pending edits are no part of it, and stay pending.
    Undo {
        entry: i64,
    },
    /// The steps of an entry that failed or were not run.
    Resume {
        entry: i64,
    },
    /// The same two, without what concerns objects that have been dropped since.
    UndoRest {
        entry: i64,
    },
    ResumeRest {
        entry: i64,
    },
}

impl Subject {
    pub fn undoes(&self) -> Option<i64> {
        if let Self::Undo { entry } | Self::UndoRest { entry } = self { Some(*entry) } else { None }
    }

    pub fn resumes(&self) -> Option<i64> {
        if let Self::Resume { entry } | Self::ResumeRest { entry } = self { Some(*entry) } else { None }
    }

    #[must_use]
    pub fn without_dropped(self) -> Self {
        match self {
            Self::Undo { entry } => Self::UndoRest { entry },
            Self::Resume { entry } => Self::ResumeRest { entry },
            other => other,
        }
    }
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Review {
    /// `Undo: Grant SELECT on sales.orders to analyst`
    pub title: String,
    /// How many dropped objects stop an undo or a resume, which could go on without them.
    pub dropped: usize,
    /// The SQL, in order. More than one transaction means that the whole is not atomic. None means nothing to do.
    pub transactions: Vec<TransactionSql>,
    /// All of it as a script that psql can run. It holds no secret: psql asks for any password.
    pub script: String,
    /// Nothing is sent while there is one of these. For an undo they include what has been changed since.
    pub problems: Vec<Warning>,
    /// The gravest first.
    pub warnings: Vec<Warning>,
    /// What an undo of this would not restore. For an undo, what it will not restore.
    pub undo_limits: Vec<String>,
    pub gaining: Tally,
    pub losing: Tally,
    /// What has to be typed to apply it, on a production connection.
    pub confirmation: Option<String>,
    /// Stands for all of the above, and the impact in full.
    pub digest: String,
    /// The first few of the live sessions that would outlast what it takes away.
    pub sessions: Vec<SessionRow>,
    /// For a change that takes something away: what recorded use was replayed, and then its gaps.
    pub evidence: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct TransactionSql {
    pub database: String,
    pub statements: Vec<String>,
}

/// Who gains or loses by the latest review, the most affected first.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListImpact {
    pub search: String,
    pub range: Range,
}

/// What one role gains and loses by the latest review, object by object.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListRoleImpact {
    pub role: String,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct ObjectImpact {
    pub object: ObjectName,
    pub gained: Vec<String>,
    pub lost: Vec<String>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct SaveScript {
    pub path: String,
}

/// Fails with `reviewOutdated`, having changed nothing, if the server no longer gives the review that was shown.
/// `applying` events tell of its progress, and `cancel_apply` stops it.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ApplyReview {
    pub digest: String,
    pub reason: Option<String>,
    pub confirmation: Option<String>,
}

/// How an apply ended, once anything had been sent. Pending edits are cleared unless nothing was changed.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Applied {
    /// Its entry in the audit trail, for an undo or to resume.
    pub entry: i64,
    pub outcome: Outcome,
    pub steps: Vec<StepReport>,
    /// Set unless the outcome is `applied`.
    pub error: Option<AppError>,
    /// What else came of it, such as a keychain that could not follow.
    pub notices: Vec<String>,
}
