//! A layered layout of an acyclic graph, left to right. The same input always gives the same picture.
//!
//! Each connected part gets columns (`rank`), lanes for its long edges (`grid`), an order within each column
//! (`order`) and heights (`place`). Then the parts are packed together (`pack`). Nothing recurses, and every search
//! for a better picture stops after an amount of work fixed by the size of the graph.

mod grid;
mod order;
mod pack;
mod place;
mod rank;
#[cfg(test)]
mod tests;

use petgraph::unionfind::UnionFind;

use self::grid::Grid;
use super::GraphEdgeKind;

pub(super) const NODE_HEIGHT: i32 = 30;
const NODE_GAP: i32 = 12;
/// Width over height of the space that a window has for the graph.
const ASPECT: f64 = 1.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    /// Only edges of one kind share a lane.
    pub kind: GraphEdgeKind,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Point {
    pub x: i32,
    pub y: i32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Frame {
    pub x: i32,
    pub y: i32,
    pub width: i32,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Layout {
    pub width: i32,
    pub height: i32,
    pub frames: Vec<Frame>,
    /// For each edge, where it bends. A route changes height only between columns. It starts at the end that it
    /// shares with the others in its lane, so that their dashes coincide rather than fill each other's gaps.
    pub routes: Vec<Vec<Point>>,
}

/// The nodes and edges of one connected part, as positions in the whole.
#[derive(Default)]
struct Part {
    nodes: Vec<usize>,
    edges: Vec<usize>,
}

/// `widths` are the least that each node needs.
pub(super) fn lay_out(widths: &[i32], edges: &[Edge]) -> Layout {
    let (parts, local) = connected_parts(widths.len(), edges);
    let loner_width = parts.iter().filter(|part| part.edges.is_empty()).map(|part| widths[part.nodes[0]]).max();
    let pictures: Vec<Layout> = parts
        .iter()
        .map(|part| match loner_width {
            Some(width) if part.edges.is_empty() => {
                Layout { width, height: NODE_HEIGHT, frames: vec![Frame { x: 0, y: 0, width }], routes: Vec::new() }
            }
            _ => {
                let widths: Vec<i32> = part.nodes.iter().map(|&node| widths[node]).collect();
                let renumber = |edge: Edge| Edge { from: local[edge.from], to: local[edge.to], ..edge };
                lay_out_part(&widths, &part.edges.iter().map(|&edge| renumber(edges[edge])).collect::<Vec<_>>())
            }
        })
        .collect();

    let packed = pack::pack(&pictures);
    let mut whole = Layout {
        width: packed.width,
        height: packed.height,
        frames: vec![Frame::default(); widths.len()],
        routes: vec![Vec::new(); edges.len()],
    };
    for ((part, picture), corner) in parts.iter().zip(pictures).zip(packed.corners) {
        for (&node, frame) in part.nodes.iter().zip(picture.frames) {
            whole.frames[node] = Frame { x: frame.x + corner.x, y: frame.y + corner.y, ..frame };
        }
        for (&edge, route) in part.edges.iter().zip(picture.routes) {
            whole.routes[edge] = route.iter().map(|at| Point { x: at.x + corner.x, y: at.y + corner.y }).collect();
        }
    }
    whole
}

fn lay_out_part(widths: &[i32], edges: &[Edge]) -> Layout {
    let mut grid = Grid::new(&rank::columns(widths.len(), edges), edges);
    order::untangle(&mut grid);
    place::place(&grid, widths)
}

/// The parts, and each node's position within its own.
fn connected_parts(nodes: usize, edges: &[Edge]) -> (Vec<Part>, Vec<usize>) {
    let mut sets = UnionFind::<usize>::new(nodes);
    for edge in edges {
        sets.union(edge.from, edge.to);
    }
    let leaders = sets.into_labeling();
    let mut parts: Vec<Part> = std::iter::repeat_with(Part::default).take(nodes).collect();
    let mut local = Vec::with_capacity(nodes);
    for (node, &leader) in leaders.iter().enumerate() {
        local.push(parts[leader].nodes.len());
        parts[leader].nodes.push(node);
    }
    for (position, edge) in edges.iter().enumerate() {
        parts[leaders[edge.from]].edges.push(position);
    }
    parts.retain(|part| !part.nodes.is_empty());
    parts.sort_by_key(|part| part.nodes[0]);
    (parts, local)
}
