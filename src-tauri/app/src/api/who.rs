pub use grantree_core::access::exposure::How;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{ObjectName, Page, Range, Sentence};

/// "Who can get at this?"
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListWho {
    pub object: ObjectName,
    pub privilege: String,
    pub search: String,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Who {
    pub page: Page<WhoRow>,
    /// How many logins there are among all the rows.
    pub logins: usize,
    /// What the catalog cannot answer.
    pub notes: Vec<String>,
}

/// One way for one login.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct WhoRow {
    pub role: String,
    pub how: How,
    /// The role, view, table or function that it goes through. Empty for a grant to the login itself.
    pub through: String,
    /// The way in words.
    pub detail: Sentence,
    pub rows: RowShare,
    /// False where the way may not lead to the data.
    pub certain: bool,
    /// It is held on columns of the table that was asked about, and not on the table.
    pub some_columns: bool,
}

/// What row-level security leaves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum RowShare {
    All,
    Some,
    None,
}

impl WhoRow {
    pub const COLUMNS: [&str; 6] = ["role", "how", "through", "rows", "certain", "detail"];
}

impl RowShare {
    pub fn slug(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Some => "some",
            Self::None => "none",
        }
    }
}
