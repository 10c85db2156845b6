//! A graph ready to draw. Lengths are pixels, from the top left corner.

use serde::Serialize;
use ts_rs::TS;

use crate::access::Link;
use crate::catalog::Label;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct GraphView {
    pub width: i32,
    pub height: i32,
    /// By name.
    pub nodes: Vec<GraphNode>,
    /// Every membership between two of the nodes.
    pub edges: Vec<GraphEdge>,
    /// How many roles were left out only because there were too many.
    pub omitted: usize,
    /// The collapsed branches that were opened to show the role to reveal.
    pub reopened: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct GraphNode {
    pub name: String,
    /// The name as it is drawn, with invisible characters spelled out.
    pub caption: String,
    pub label: Label,
    pub description: String,
    pub superuser: bool,
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
    /// The users directly in it who inherit it or can switch to it, drawn or not.
    pub users: usize,
    /// How many of those are not drawn.
    pub folded_users: usize,
    /// The users who inherit it, by any chain.
    pub users_in_effect: usize,
    /// It has members in the picture, and hiding them would not hide the role in the middle.
    pub collapsible: bool,
    pub collapsed: bool,
    /// If collapsed, the roles that this hides at any depth. If not, its direct members that are not drawn, apart
    /// from users.
    pub hidden_members: usize,
    /// The roles that it is directly in and that are not drawn.
    pub hidden_parents: usize,
}

/// `member` is in `role`. Both are positions among the nodes, and the member is always further left.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct GraphEdge {
    pub member: usize,
    pub role: usize,
    pub kind: GraphEdgeKind,
    pub admin: bool,
    /// SVG path data. It may start at either end.
    pub path: String,
}

/// The most that a membership gives its member.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum GraphEdgeKind {
    Inherits,
    /// Privileges only after `SET ROLE`.
    SetOnly,
    /// No privileges: at most the right to grant the role.
    NoAccess,
}

impl GraphEdgeKind {
    pub(super) fn of(link: Link) -> Self {
        match link {
            Link { inherit: true, .. } => Self::Inherits,
            Link { set: true, .. } => Self::SetOnly,
            Link { .. } => Self::NoAccess,
        }
    }
}
