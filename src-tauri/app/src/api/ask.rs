//! Pasted statements and errors. Whatever holds the text has no `Debug`, so that it reaches no log.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Answer, Check, Edit, ObjectName, Sentence};

#[derive(Clone, Deserialize, TS)]
pub struct Ask {
    /// `None` is PUBLIC.
    pub role: Option<String>,
    /// `None` is the one that the connection opened.
    pub database: Option<String>,
    pub about: AskAbout,
}

#[derive(Clone, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum AskAbout {
    /// Statements if it parses as SQL, and otherwise an error.
    Text {
        text: String,
    },
    Sql {
        text: String,
    },
    Error {
        text: String,
    },
    /// Can it run pg_dump on the database?
    Dump,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Reply {
    Statements(Judgement),
    Error(Diagnosis),
    Syntax { message: String, place: Place },
}

/// A stretch of the pasted text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
pub struct Place {
    /// In UTF-16 units, as the page counts.
    pub start: u32,
    pub end: u32,
    /// Both count from 1, the column in characters.
    pub line: u32,
    pub column: u32,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Judgement {
    pub answer: Answer,
    /// `ann cannot run this`
    pub headline: Sentence,
    pub statements: Vec<JudgedStatement>,
    /// Pending edits change the answer.
    pub pending: bool,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct JudgedStatement {
    /// `None` for pg_dump.
    pub place: Option<Place>,
    pub answer: Answer,
    pub checks: Vec<PlacedCheck>,
    /// What stops it whatever is granted.
    pub obstacles: Vec<PlacedSentence>,
    /// Why the answer may not be known.
    pub doubts: Vec<PlacedSentence>,
    /// It passes, and yet does nothing or finds nothing.
    pub warnings: Vec<Sentence>,
    pub notes: Vec<Sentence>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct PlacedCheck {
    pub check: Check,
    /// False where the part that needs it may not run.
    pub certain: bool,
    pub place: Option<Place>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct PlacedSentence {
    pub text: Sentence,
    pub place: Option<Place>,
}

/// The least grants that would make it pass.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Cure {
    pub edits: Vec<Edit>,
    /// Each edit in words.
    pub titles: Vec<String>,
    pub advice: Vec<Advice>,
    /// The answer once the edits are made.
    pub then: Answer,
}

/// About something that no edit of Grantree's cures.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Advice {
    pub problem: Sentence,
    pub remedy: Option<Sentence>,
    /// A GRANT to run by hand.
    pub grant: Option<String>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Diagnosis {
    /// The likeliest first. Empty if nothing in the catalog would give the error now.
    pub causes: Vec<Cause>,
    /// The objects that the error may mean, where there are several.
    pub candidates: Vec<ObjectName>,
    pub notes: Vec<Sentence>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Cause {
    /// `If it needed INSERT on sales.orders`
    pub condition: Option<Sentence>,
    pub reasons: Vec<Sentence>,
    pub cure: Cure,
}
