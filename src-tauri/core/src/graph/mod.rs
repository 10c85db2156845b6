//! The hierarchy of roles as a picture: what to show, where it goes, and the same as an SVG or DOT file.

mod dot;
mod layout;
mod select;
mod svg;
#[cfg(test)]
mod tests;
mod text;
mod view;

use std::collections::HashMap;
use std::path::Path;

pub use dot::to_dot;
pub use select::{Extent, Limits, Selection};
pub use svg::to_svg;
pub use view::{GraphEdge, GraphEdgeKind, GraphNode, GraphView};

use self::layout::{Edge, NODE_HEIGHT, Point};
use self::select::Chosen;
use crate::access::Evaluator;
use crate::catalog::{Label, RoleId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GraphFormat {
    Svg,
    Dot,
}

impl GraphFormat {
    /// DOT for a name that ends in `.dot` or `.gv`, and SVG for any other.
    pub fn of_file(path: &Path) -> Self {
        let ends_in = |ending| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending));
        if ends_in("dot") || ends_in("gv") { Self::Dot } else { Self::Svg }
    }

    pub fn write(self, view: &GraphView, centre: Option<&str>) -> String {
        match self {
            Self::Svg => to_svg(view, centre),
            Self::Dot => to_dot(view, centre),
        }
    }
}

/// Members are on the left of the roles that they are in.
pub fn draw(evaluator: &Evaluator, selection: &Selection, limits: Limits) -> GraphView {
    let name = |role: RoleId| &evaluator.catalog().role(role).name;
    let chosen = select::choose(evaluator, selection, limits);
    let mut roles: Vec<RoleId> = chosen.roles.ones().map(RoleId::at).collect();
    roles.sort_by_key(|&role| name(role));
    let positions: HashMap<RoleId, usize> = roles.iter().copied().zip(0..).collect();

    let mut links = Vec::new();
    for (from, &member) in roles.iter().enumerate() {
        for (role, link) in evaluator.hierarchy().parents(member) {
            if let Some(&to) = positions.get(&role) {
                links.push((Edge { from, to, kind: GraphEdgeKind::of(link) }, link.admin));
            }
        }
    }
    links.sort_by_key(|(edge, _)| (edge.from, edge.to));

    let mut nodes: Vec<GraphNode> = roles.iter().map(|&role| unplaced_node(evaluator, &chosen, role)).collect();
    let widths: Vec<i32> = nodes.iter().map(text::node_width).collect();
    let layout = layout::lay_out(&widths, &links.iter().map(|&(edge, _)| edge).collect::<Vec<_>>());
    for (node, frame) in nodes.iter_mut().zip(&layout.frames) {
        (node.x, node.y, node.width) = (frame.x, frame.y, frame.width);
    }
    let edges = links.iter().zip(&layout.routes).map(|(&(edge, admin), route)| GraphEdge {
        member: edge.from,
        role: edge.to,
        kind: edge.kind,
        admin,
        path: path_data(route),
    });
    GraphView {
        width: layout.width,
        height: layout.height,
        nodes,
        edges: edges.collect(),
        omitted: chosen.omitted,
        reopened: chosen.reopened.iter().map(|&role| name(role).clone()).collect(),
    }
}

fn unplaced_node(evaluator: &Evaluator, chosen: &Chosen, id: RoleId) -> GraphNode {
    let role = evaluator.catalog().role(id);
    let hidden = |role: RoleId| !chosen.roles.contains(role.index());
    let (mut users, mut folded_users, mut hidden_members) = (0, 0, 0);
    for (member, link) in evaluator.hierarchy().members(id) {
        if evaluator.label(member) != Label::User {
            hidden_members += usize::from(hidden(member));
        } else if select::gives_access(link) {
            users += 1;
            folded_users += usize::from(hidden(member));
        }
    }
    GraphNode {
        name: role.name.clone(),
        caption: text::printable(&role.name),
        label: evaluator.label(id),
        description: role.description().to_owned(),
        superuser: role.attributes.superuser,
        x: 0,
        y: 0,
        width: 0,
        height: NODE_HEIGHT,
        users,
        folded_users,
        users_in_effect: evaluator.users_in_effect(id),
        collapsible: !chosen.above_centre.contains(id.index())
            && evaluator.hierarchy().members(id).any(|(member, _)| !hidden(member)),
        collapsed: chosen.collapsed.contains_key(&id),
        hidden_members: chosen.collapsed.get(&id).copied().unwrap_or(hidden_members),
        hidden_parents: evaluator.hierarchy().parents(id).filter(|&(parent, _)| hidden(parent)).count(),
    }
}

/// Level stretches joined by S-curves, each of which stays inside the box of its two ends.
fn path_data(route: &[Point]) -> String {
    let start = route.first().map(|Point { x, y }| format!("M{x} {y}"));
    let steps = route.windows(2).map(|pair| {
        let (from, Point { x, y }) = (pair[0], pair[1]);
        let middle = from.x.midpoint(x);
        if from.y == y { format!("H{x}") } else { format!("C{middle} {} {middle} {y} {x} {y}", from.y) }
    });
    start.into_iter().chain(steps).collect()
}
