//! The access file that a server is linked to, and lists of users.

pub use grantree_core::change::tasks::{Listed, ReadOnlyLogin};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{AppError, ObjectName, Risk, Sentence, StagePassword, Warning};

/// The server as it is, whatever is pending, against the file as it is now.
#[derive(Debug, Clone, Default, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct FileStatus {
    /// `None` while there is no link.
    pub path: Option<String>,
    /// Why the file cannot be read.
    pub error: Option<AppError>,
    /// False for a file that has only rules.
    pub manages: bool,
    /// The first of the differences, and how many there are.
    pub drift: Vec<Drift>,
    pub drift_total: usize,
    /// What keeps the server from being brought to the file.
    pub problems: Vec<Warning>,
    /// Which of [`MatchFile`]'s options would get past a problem.
    pub offers: MatchFile,
    pub notes: Vec<String>,
    pub rules: Vec<RuleStatus>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Drift {
    pub what: String,
    pub on_server: String,
    pub in_file: String,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct RuleStatus {
    pub name: String,
    pub text: String,
    pub severity: Risk,
    /// Its names that match nothing.
    pub errors: Vec<String>,
    /// The first of those who break it, and how many do.
    pub breaches: Vec<BreachRow>,
    pub total: usize,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct BreachRow {
    pub what: Sentence,
    pub path: Vec<Sentence>,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct MatchFile {
    pub skip_missing: bool,
    pub allow_mass_removal: bool,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct LinkFile {
    /// `None` removes the link.
    pub path: Option<String>,
    /// The server is first exported to it.
    pub export: bool,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct UpdateFile {
    /// The [`FileUpdate::digest`] that was seen. With none, nothing is written.
    pub digest: Option<String>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct FileUpdate {
    /// The first of the lines that differ, each starting with `+` or `-`, and how many there are.
    pub lines: Vec<String>,
    pub total: usize,
    pub digest: String,
}

/// Adds rules to the linked file, or to `path`, which is then made if need be and linked.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct AddRules {
    pub path: Option<String>,
    pub about: RulesAbout,
}

#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum RulesAbout {
    /// Only those who can get at it now.
    Keep {
        object: ObjectName,
        privilege: String,
        name: Option<String>,
    },
    ReadOnlyLogin(ReadOnlyLogin),
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ReadRoster {
    pub path: String,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Roster {
    pub people: Vec<Listed>,
    /// How the file was read, such as which columns were passed over.
    pub notes: Vec<String>,
}

#[derive(Debug, Deserialize, TS)]
pub struct StagePasswords {
    pub passwords: Vec<StagePassword>,
}
