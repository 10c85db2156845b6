pub use grantree_core::access::Basis;
use grantree_core::catalog::ObjectName;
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

/// Text in which names are marked, so that the window can link them.
#[derive(Debug, Clone, Default, Serialize, TS)]
pub struct Sentence(pub Vec<Span>);

#[derive(Debug, Clone, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Span {
    Text { text: String },
    Role { role: String },
    Object { object: ObjectName },
}

impl Sentence {
    /// For the middle of a message: in lower case, with names in backticks.
    pub(crate) fn as_clause(&self) -> String {
        let spans = self.0.iter().enumerate().map(|(position, span)| match span {
            Span::Text { text } if position == 0 && text.chars().nth(1).is_some_and(char::is_lowercase) => {
                text.chars().take(1).flat_map(char::to_lowercase).chain(text.chars().skip(1)).collect()
            }
            Span::Text { text } => text.clone(),
            Span::Role { role: name } | Span::Object { object: ObjectName { name, .. } } => format!("`{name}`"),
        });
        spans.collect()
    }
}

impl std::fmt::Display for Sentence {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.iter().try_for_each(|span| match span {
            Span::Text { text } => formatter.write_str(text),
            Span::Role { role } => formatter.write_str(role),
            Span::Object { object } => formatter.write_str(&object.name),
        })
    }
}
