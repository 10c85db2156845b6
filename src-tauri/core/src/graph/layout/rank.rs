//! Gives each node of a connected part its column.

use std::collections::BTreeMap;

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Topo;

use super::{ASPECT, Edge, NODE_GAP, NODE_HEIGHT};

/// How many nodes and edges the search for shorter edges may look at.
const WORK: usize = 12_000_000;
/// A column and the gap after it, roughly.
const COLUMN_PITCH: f64 = 230.0;
const SHORTEST_WRAPPED_COLUMN: usize = 18;
/// Smaller fans stay in one column, beside the node that they hang from.
const SMALLEST_WRAPPED_FAN: usize = 10;

/// Columns count from zero, and every edge leads to a later one.
pub(super) fn columns(nodes: usize, edges: &[Edge]) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, edges.len());
    for _ in 0..nodes {
        graph.add_node(());
    }
    for edge in edges {
        graph.add_edge(NodeIndex::new(edge.from), NodeIndex::new(edge.to), ());
    }
    let mut simplex = Simplex::new(earliest_ranks(&graph), edges);
    for _ in 0..WORK / (nodes + edges.len()) {
        if !simplex.shorten() {
            break;
        }
    }
    let mut ranks = simplex.ranks;
    wrap_fans(&graph, &mut ranks);
    let first = ranks.iter().copied().min().unwrap_or(0);
    ranks.iter().map(|rank| rank.abs_diff(first)).collect()
}

fn earliest_ranks(graph: &DiGraph<(), ()>) -> Vec<isize> {
    let mut ranks = vec![0; graph.node_count()];
    let mut sorted = Topo::new(graph);
    while let Some(node) = sorted.next(graph) {
        let after = graph.neighbors_directed(node, Incoming).map(|before| ranks[before.index()] + 1).max();
        ranks[node.index()] = after.unwrap_or(0);
    }
    ranks
}

/// The network simplex method, which finds the ranks that make the edges shortest in total.
struct Simplex<'a> {
    edges: &'a [Edge],
    ranks: Vec<isize>,
    /// Each node's edges in a spanning tree of edges one column long.
    tree: Vec<Vec<usize>>,
    /// By how much the total grows when the node moves one column right.
    drag: Vec<isize>,
}

impl<'a> Simplex<'a> {
    fn new(ranks: Vec<isize>, edges: &'a [Edge]) -> Self {
        let nodes = ranks.len();
        let mut simplex = Self { edges, ranks, tree: vec![Vec::new(); nodes], drag: vec![0; nodes] };
        let mut touching = vec![Vec::new(); nodes];
        for (position, edge) in edges.iter().enumerate() {
            simplex.drag[edge.from] -= 1;
            simplex.drag[edge.to] += 1;
            touching[edge.from].push(position);
            touching[edge.to].push(position);
        }
        simplex.grow_tree(&touching);
        simplex
    }

    fn grow_tree(&mut self, touching: &[Vec<usize>]) {
        let mut inside = vec![false; self.ranks.len()];
        inside[0] = true;
        let (mut members, mut untried, mut loose) = (vec![0], touching[0].clone(), Vec::new());
        loop {
            while let Some(edge) = untried.pop() {
                let Edge { from, to, .. } = self.edges[edge];
                let outer = if inside[from] { to } else { from };
                if inside[outer] {
                    continue;
                }
                if self.slack(edge) > 0 {
                    loose.push(edge);
                    continue;
                }
                inside[outer] = true;
                members.push(outer);
                self.join(edge);
                untried.extend(&touching[outer]);
            }
            loose.retain(|&edge| inside[self.edges[edge].from] != inside[self.edges[edge].to]);
            let Some(&nearest) = loose.iter().min_by_key(|&&edge| self.slack(edge)) else { return };
            let shift = if inside[self.edges[nearest].from] { self.slack(nearest) } else { -self.slack(nearest) };
            for &node in &members {
                self.ranks[node] += shift;
            }
            std::mem::swap(&mut untried, &mut loose);
        }
    }

    /// Cuts the tree where that helps most and slides the branch as far as it goes. False if no cut helps.
    fn shorten(&mut self) -> bool {
        // In this order each branch is one run, starting with its top.
        let mut order = Vec::with_capacity(self.ranks.len());
        let mut stack = vec![(0, None)];
        while let Some((node, stem)) = stack.pop() {
            order.push((node, stem));
            for &edge in self.tree[node].iter().filter(|&&edge| Some(edge) != stem) {
                stack.push((self.across(edge, node), Some(edge)));
            }
        }
        let (mut drag, mut size) = (self.drag.clone(), vec![1; order.len()]);
        let (mut best_gain, mut best) = (0, None);
        for (start, &(node, stem)) in order.iter().enumerate().rev() {
            let Some(stem) = stem else { continue };
            let rightwards = self.edges[stem].to == node;
            let gain = if rightwards { -drag[node] } else { drag[node] };
            if gain > best_gain {
                (best_gain, best) = (gain, Some((stem, rightwards, start..start + size[node])));
            }
            let above = self.across(stem, node);
            drag[above] += drag[node];
            size[above] += size[node];
        }
        let Some((stem, rightwards, branch)) = best else { return false };

        let mut moving = vec![false; order.len()];
        for &(node, _) in &order[branch.clone()] {
            moving[node] = true;
        }
        let shrinks = |edge: &Edge| moving[edge.from] == rightwards && moving[edge.to] != rightwards;
        let stop =
            (0..self.edges.len()).filter(|&edge| shrinks(&self.edges[edge])).min_by_key(|&edge| self.slack(edge));
        let Some(stop) = stop else { return false };
        let shift = if rightwards { self.slack(stop) } else { -self.slack(stop) };
        for &(node, _) in &order[branch] {
            self.ranks[node] += shift;
        }
        for end in [self.edges[stem].from, self.edges[stem].to] {
            self.tree[end].retain(|&edge| edge != stem);
        }
        self.join(stop);
        true
    }

    fn join(&mut self, edge: usize) {
        self.tree[self.edges[edge].from].push(edge);
        self.tree[self.edges[edge].to].push(edge);
    }

    fn across(&self, edge: usize, node: usize) -> usize {
        let Edge { from, to, .. } = self.edges[edge];
        if from == node { to } else { from }
    }

    fn slack(&self, edge: usize) -> isize {
        self.ranks[self.edges[edge].to] - self.ranks[self.edges[edge].from] - 1
    }
}

/// Spreads the large fans of a column that is too tall over the columns beyond it.
fn wrap_fans(graph: &DiGraph<(), ()>, ranks: &mut [isize]) {
    let rows_per_column_of_width = COLUMN_PITCH / ASPECT / f64::from(NODE_HEIGHT + NODE_GAP);
    let tallest = ((ranks.len() as f64 * rows_per_column_of_width).sqrt() as usize).max(SHORTEST_WRAPPED_COLUMN);
    let mut heights: BTreeMap<isize, usize> = BTreeMap::new();
    let mut fans: BTreeMap<(isize, isize, NodeIndex), Vec<usize>> = BTreeMap::new();
    for node in graph.node_indices() {
        let rank = ranks[node.index()];
        *heights.entry(rank).or_default() += 1;
        // Only a node with edges on one side alone is free to move away.
        let (outwards, hub) = match [Incoming, Outgoing].map(|side| graph.neighbors_directed(node, side).min()) {
            [None, Some(hub)] => (-1, hub),
            [Some(hub), None] => (1, hub),
            _ => continue,
        };
        fans.entry((rank, outwards, hub)).or_default().push(node.index());
    }
    for ((rank, outwards, _), fan) in fans {
        let columns = heights[&rank].div_ceil(tallest).min(fan.len() * 2 / SMALLEST_WRAPPED_FAN).max(1);
        for (position, &node) in fan.iter().enumerate() {
            // Either way, names read down and then to the right.
            let column = position * columns / fan.len();
            ranks[node] += if outwards > 0 { column as isize } else { column as isize + 1 - columns as isize };
        }
    }
}
