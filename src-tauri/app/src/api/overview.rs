//! The first screen.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{ObjectName, TimedRow};

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Overview {
    /// Among the users.
    pub superusers: usize,
    /// How many memberships the longest chain has, and its two ends, the member first.
    pub depth: usize,
    pub deepest: Option<(String, String)>,
    /// The first few to end.
    pub expiring: Vec<TimedRow>,
    /// The signed-in role is the only one that can administer the server, and does so as a superuser.
    pub offers_everyday_admin: bool,
    /// Only where the service has a web API.
    pub internet: Option<Internet>,
}

/// What a request that has not signed in can do with no policy holding it back.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Internet {
    pub reads: Vec<ObjectName>,
    pub writes: Vec<ObjectName>,
    /// SECURITY DEFINER functions.
    pub calls: Vec<ObjectName>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct MapRequest {
    pub selected: Option<String>,
    /// How many to show of the groups, the roles and the users. The rest are folded.
    pub rows: [usize; 3],
}

/// Groups, roles and users side by side.
#[derive(Debug, Clone, Serialize, TS)]
pub struct PeopleMap {
    pub columns: [MapColumn; 3],
    /// From groups to roles, and from roles to users.
    pub links: [Vec<MapLink>; 2],
    /// From users to groups.
    pub memberships: Vec<MapLink>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct MapColumn {
    pub nodes: Vec<MapNode>,
    pub folded: usize,
    pub folded_lit: usize,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct MapNode {
    pub name: String,
    pub users: usize,
    /// It is the selection, or above or below it.
    pub lit: bool,
}

/// Between positions in two columns.
#[derive(Debug, Clone, Serialize, TS)]
pub struct MapLink {
    pub from: usize,
    pub to: usize,
    pub direct: bool,
    pub lit: bool,
}
