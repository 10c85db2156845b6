//! Snapshots, history and comparisons.

use serde::Serialize;
use ts_rs::TS;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct SnapshotInfo {
    /// The file's name, or that of the connection whose history it is from.
    pub name: String,
    /// RFC 3339. `None` for one that is built in, and has no age.
    pub taken_at: Option<String>,
    /// The account on the computer that took it.
    pub taken_by: Option<String>,
    /// Only if it was asked to record that.
    pub address: Option<String>,
}
