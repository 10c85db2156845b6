//! The columns of a connected part, with a cell for each node and for each lane that passes through.
//!
//! Long edges that share an end share a lane. That keeps the cells few and the picture calm, and since a lane only
//! gathers into one node or only spreads from one, it never suggests an edge that is not there.

use std::collections::BTreeMap;

use super::Edge;

/// The nodes are the first cells, in their own order.
pub(super) struct Grid {
    pub nodes: usize,
    pub cells: Vec<Cell>,
    /// Cells from top to bottom.
    pub columns: Vec<Vec<usize>>,
    lanes: Vec<Lane>,
    tracks: Vec<Track>,
}

pub(super) struct Cell {
    pub column: usize,
    /// To the column on the [`LEFT`] and on the [`RIGHT`].
    pub ties: [Vec<Tie>; 2],
}

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

#[derive(Clone, Copy)]
pub(super) struct Tie {
    pub cell: usize,
    /// How many edges run along it.
    pub edges: usize,
}

/// Cells in neighbouring columns, starting with the node that the lane's edges share.
type Lane = Vec<usize>;

/// An edge follows `lane` for `span` cells and then turns off to `end`.
#[derive(Clone, Copy, Default)]
struct Track {
    lane: usize,
    span: usize,
    end: usize,
}

impl Grid {
    pub fn new(column_of: &[usize], edges: &[Edge]) -> Self {
        let mut grid = Self {
            nodes: column_of.len(),
            cells: Vec::new(),
            columns: vec![Vec::new(); column_of.iter().max().map_or(0, |last| last + 1)],
            lanes: Vec::new(),
            tracks: vec![Track::default(); edges.len()],
        };
        for &column in column_of {
            grid.add_cell(column);
        }

        let span = |edge: &Edge| column_of[edge.to].abs_diff(column_of[edge.from]);
        let mut long_edges = vec![[0_usize; 2]; column_of.len()];
        for edge in edges.iter().filter(|edge| span(edge) > 1) {
            long_edges[edge.from][RIGHT] += 1;
            long_edges[edge.to][LEFT] += 1;
        }
        let mut bundles: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (position, edge) in edges.iter().enumerate() {
            let spreads = long_edges[edge.from][RIGHT] > long_edges[edge.to][LEFT];
            let (hub, side, end) = if spreads { (edge.from, RIGHT, edge.to) } else { (edge.to, LEFT, edge.from) };
            bundles.entry((hub, side, edge.kind)).or_default().push((span(edge), end, position));
        }
        for ((hub, side, _), mut bundle) in bundles {
            bundle.sort_unstable();
            let mut lane = vec![hub];
            for (turned_off, &(span, end, edge)) in bundle.iter().enumerate() {
                while lane.len() < span {
                    let column = if side == RIGHT { column_of[hub] + lane.len() } else { column_of[hub] - lane.len() };
                    let cell = grid.add_cell(column);
                    grid.tie(lane[lane.len() - 1], side, cell, bundle.len() - turned_off);
                    lane.push(cell);
                }
                grid.tie(lane[lane.len() - 1], side, end, 1);
                grid.tracks[edge] = Track { lane: grid.lanes.len(), span, end };
            }
            grid.lanes.push(lane);
        }
        grid
    }

    pub fn is_node(&self, cell: usize) -> bool {
        cell < self.nodes
    }

    /// For each edge, the cells that it passes, from its shared end to the other.
    pub fn paths(&self) -> impl Iterator<Item = Vec<usize>> {
        self.tracks.iter().map(|track| [&self.lanes[track.lane][..track.span], &[track.end]].concat())
    }

    /// The cells and ties that one pass over the grid looks at.
    pub fn size(&self) -> usize {
        self.cells.iter().map(|cell| 1 + cell.ties[RIGHT].len()).sum()
    }

    fn add_cell(&mut self, column: usize) -> usize {
        let cell = self.cells.len();
        self.columns[column].push(cell);
        self.cells.push(Cell { column, ties: Default::default() });
        cell
    }

    fn tie(&mut self, cell: usize, side: usize, other: usize, edges: usize) {
        self.cells[cell].ties[side].push(Tie { cell: other, edges });
        self.cells[other].ties[1 - side].push(Tie { cell, edges });
    }
}
