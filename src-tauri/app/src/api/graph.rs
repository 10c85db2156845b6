//! The role graph.

pub use grantree_core::graph::GraphView;

use serde::Deserialize;
use ts_rs::TS;

/// Names in `collapsed`, `opened` and `reveal` that no longer exist are ignored, so a request outlives a refresh.
#[derive(Debug, Clone, Default, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct GraphRequest {
    /// Only this role and its neighbours, users too.
    pub around: Option<String>,
    /// With `around`, everything above and below it rather than one step each way.
    pub lineage: bool,
    /// Also the system roles that nobody has been given.
    pub system: bool,
    /// Roles whose members are hidden, at any depth.
    pub collapsed: Vec<String>,
    /// Roles whose users are drawn rather than counted.
    pub opened: Vec<String>,
    /// A role to draw whatever would hide it.
    pub reveal: Option<String>,
}
