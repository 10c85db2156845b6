//! Terraform for the whole server, one role or one change.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Edit;

/// The server and a role are exported as the pending edits would leave them.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum TerraformOf {
    Server,
    /// `None` is PUBLIC.
    Role {
        role: Option<String>,
    },
    /// A form's edits, on top of the pending ones.
    Edits {
        edits: Vec<Edit>,
    },
    /// The latest review.
    Review,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Terraform {
    /// `cyrilgdn/postgresql`
    pub provider: String,
    pub version: String,
    pub text: String,
    /// False where `text` is only the start.
    pub whole: bool,
    pub resources: usize,
    /// How many resources a change takes out of a configuration.
    pub removed: usize,
    pub omitted: Vec<NotExpressed>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct NotExpressed {
    pub reason: String,
    pub count: usize,
    /// The first few, with names in backticks. The text lists them all.
    pub items: Vec<String>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct SaveTerraform {
    pub of: TerraformOf,
    pub path: String,
}
