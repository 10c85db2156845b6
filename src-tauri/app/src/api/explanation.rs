pub use grantree_core::access::Basis;
use grantree_core::access::Usable;
use grantree_core::catalog::ObjectName;
pub use grantree_core::sentence::{Sentence, Span};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Fix;

/// "Can this role do that?"
#[derive(Debug, Clone, Deserialize, TS)]
pub struct Question {
    /// `None` is PUBLIC.
    pub role: Option<String>,
    pub privilege: String,
    pub object: ObjectName,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Explanation {
    /// Whether the statement would pass the server's checks.
    pub answer: Answer,
    /// What `has_*_privilege` says.
    pub holds: bool,
    /// `analyst holds SELECT on billing.invoices but cannot use it`
    pub headline: Sentence,
    /// The privilege itself, then everything else that the statement needs.
    pub checks: Vec<Check>,
    /// What stops the statement whatever is granted.
    pub obstacles: Vec<Sentence>,
    /// Limits on a yes, and other things worth knowing.
    pub notes: Vec<Sentence>,
    /// Where the answer is not yes: chains along which `SET ROLE` to the last role would make it so.
    pub reach: Vec<Vec<String>>,
    /// Pending edits change this answer: the server, as it is now, gives another.
    pub pending: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Answer {
    Yes,
    No,
    /// It turns on something that the catalog does not show; a note says what.
    Unknown,
}

impl From<Usable> for Answer {
    fn from(usable: Usable) -> Self {
        match usable {
            Usable::Yes => Self::Yes,
            Usable::No => Self::No,
            Usable::Unknown => Self::Unknown,
        }
    }
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Check {
    /// Whose rights count: the role asked about, or a view's owner. `None` is PUBLIC.
    pub role: Option<String>,
    pub privilege: String,
    pub object: ObjectName,
    /// Why it is needed: `view reporting.top reads it as its owner`. `None` where that is plain.
    pub purpose: Option<Sentence>,
    /// Set where it is not met: `Nothing gives analyst USAGE on schema billing`.
    pub missing: Option<Sentence>,
    /// A grant that would meet it, where it is not met.
    pub fix: Option<Fix>,
    /// Every way that it is held, shortest first, up to a limit.
    pub paths: Vec<Path>,
    /// How many more there are.
    pub more_paths: u32,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Path {
    /// From the role to the one that has the privilege. Empty for a grant to PUBLIC.
    pub chain: Vec<String>,
    pub basis: Basis,
    pub privilege: String,
    /// What it was granted on: the object, one of its columns, or a column's table.
    pub object: ObjectName,
    pub grantor: Option<String>,
    pub grantable: bool,
}
