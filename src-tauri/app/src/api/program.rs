//! The program itself: its data, and its updates.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct UpdateSettings {
    pub version: String,
    /// Where releases are announced. `None` in a build that has no such address, or no key to check them with.
    pub address: Option<String>,
    /// The address is asked at each start.
    pub automatic: bool,
}

#[derive(Debug, Deserialize, TS)]
pub struct SetUpdateChecks {
    pub automatic: bool,
}

/// A newer version. Until it is downloaded, this is only what the address says.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Release {
    pub version: String,
}

#[derive(Debug, Deserialize, TS)]
pub struct InstallUpdate {
    /// The one that the user agreed to.
    pub version: String,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct SetWaitLimit {
    /// How long to wait for a server that makes no progress. Zero is no limit.
    pub seconds: u32,
}
