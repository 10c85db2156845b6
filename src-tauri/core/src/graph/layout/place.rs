//! Turns ordered columns into coordinates and routes.

use super::grid::{Grid, RIGHT};
use super::{Frame, Layout, NODE_GAP, NODE_HEIGHT, Point};

const LANE_GAP: i32 = 6;
const NARROWEST_GUTTER: i32 = 48;
const WIDEST_GUTTER: i32 = 180;
/// How many cells and ties the rounds of settling may look at.
const WORK: usize = 1_000_000;
const FEWEST_ROUNDS: usize = 4;
const MOST_ROUNDS: usize = 40;
/// An edge that is out of level by less than this is made level if there is room.
const SNAP: i32 = 12;

pub(super) fn place(grid: &Grid, widths: &[i32]) -> Layout {
    let mut middles = settle(grid);
    level(grid, &mut middles);
    let top = middles.iter().enumerate().map(|(cell, middle)| middle - half_height(grid, cell)).min().unwrap_or(0);
    for middle in &mut middles {
        *middle -= top;
    }

    // Every node is as wide as its column, so the gutters are clear for edges to bend in.
    let mut spans: Vec<(i32, i32)> = Vec::with_capacity(grid.columns.len());
    let mut left = 0;
    for column in &grid.columns {
        let right = left + column.iter().filter_map(|&cell| widths.get(cell).copied()).max().unwrap_or(0);
        spans.push((left, right));
        let drop = |&cell: &usize| {
            grid.cells[cell].ties[RIGHT].iter().map(|tie| (middles[tie.cell] - middles[cell]).abs()).max()
        };
        left = right + (NARROWEST_GUTTER + column.iter().filter_map(drop).max().unwrap_or(0) / 10).min(WIDEST_GUTTER);
    }

    let frame = |node: usize| {
        let (left, right) = spans[grid.cells[node].column];
        Frame { x: left, y: middles[node] - NODE_HEIGHT / 2, width: right - left }
    };
    Layout {
        width: spans.last().map_or(0, |&(_, right)| right),
        height: middles.iter().enumerate().map(|(cell, middle)| middle + half_height(grid, cell)).max().unwrap_or(0),
        frames: (0..grid.nodes).map(frame).collect(),
        routes: grid.paths().map(|path| route(grid, &path, &spans, &middles)).collect(),
    }
}

fn half_height(grid: &Grid, cell: usize) -> i32 {
    if grid.is_node(cell) { NODE_HEIGHT / 2 } else { 0 }
}

/// The least distance between the middles of two cells in a column.
fn spacing(grid: &Grid, upper: usize, lower: usize) -> i32 {
    match (grid.is_node(upper), grid.is_node(lower)) {
        (true, true) => NODE_HEIGHT + NODE_GAP,
        (false, false) => LANE_GAP,
        _ => (NODE_HEIGHT + NODE_GAP) / 2 + LANE_GAP / 2,
    }
}

/// Lets each column in turn move as near to its neighbours as its order and spacing allow.
fn settle(grid: &Grid) -> Vec<i32> {
    // Each cell's distance from the top of its column when that is packed tight.
    let mut offsets = vec![0.0; grid.cells.len()];
    let mut middles = vec![0.0; grid.cells.len()];
    for column in &grid.columns {
        for pair in column.windows(2) {
            offsets[pair[1]] = offsets[pair[0]] + f64::from(spacing(grid, pair[0], pair[1]));
        }
        let height = column.last().map_or(0.0, |&cell| offsets[cell]);
        for &cell in column {
            middles[cell] = offsets[cell] - height / 2.0;
        }
    }

    let rounds = (WORK / grid.size()).clamp(FEWEST_ROUNDS, MOST_ROUNDS);
    let mut blocks: Vec<Block> = Vec::new();
    for round in 0..rounds {
        // At first every edge pulls like a spring. Later the nearly level ones pull hardest, which straightens them.
        let softness = 400.0 * 0.005_f64.powf(round as f64 / rounds as f64);
        for step in 0..grid.columns.len() {
            let column = &grid.columns[if round % 2 == 0 { step } else { grid.columns.len() - 1 - step }];
            for &cell in column {
                let mut block = Block { cells: 1, pull: 0.0, moment: 0.0 };
                for tie in grid.cells[cell].ties.iter().flatten() {
                    let stiffness = if grid.is_node(cell) || grid.is_node(tie.cell) { 1.0 } else { 3.0 };
                    let pull = stiffness / ((middles[tie.cell] - middles[cell]).abs() + softness);
                    block.pull += pull;
                    block.moment += pull * (middles[tie.cell] - offsets[cell]);
                }
                while let Some(above) = blocks.pop_if(|above| above.shift() > block.shift()) {
                    block.cells += above.cells;
                    block.pull += above.pull;
                    block.moment += above.moment;
                }
                blocks.push(block);
            }
            let shifts = blocks.drain(..).flat_map(|block| std::iter::repeat_n(block.shift().round(), block.cells));
            for (&cell, shift) in column.iter().zip(shifts) {
                middles[cell] = offsets[cell] + shift;
            }
        }
    }
    middles.into_iter().map(|middle| middle as i32).collect()
}

/// Cells that press on each other and so move as one.
struct Block {
    cells: usize,
    pull: f64,
    moment: f64,
}

impl Block {
    fn shift(&self) -> f64 {
        self.moment / self.pull
    }
}

/// Takes the small kinks out of edges, by lining cells up with a neighbour on their right.
fn level(grid: &Grid, middles: &mut [i32]) {
    for column in grid.columns.iter().rev() {
        for row in (0..column.len()).chain((0..column.len()).rev()) {
            let cell = column[row];
            let heights = grid.cells[cell].ties[RIGHT].iter().map(|tie| middles[tie.cell]);
            let Some(wanted) = heights.min_by_key(|height| (height - middles[cell]).abs()) else { continue };
            let clear_above = row == 0 || wanted - middles[column[row - 1]] >= spacing(grid, column[row - 1], cell);
            let clear_below =
                column.get(row + 1).is_none_or(|&next| middles[next] - wanted >= spacing(grid, cell, next));
            if (wanted - middles[cell]).abs() < SNAP && clear_above && clear_below {
                middles[cell] = wanted;
            }
        }
    }
}

fn route(grid: &Grid, path: &[usize], spans: &[(i32, i32)], middles: &[i32]) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::new();
    for pair in path.windows(2) {
        let (here, there) = (spans[grid.cells[pair[0]].column], spans[grid.cells[pair[1]].column]);
        let (leave, arrive) = if here < there { (here.1, there.0) } else { (here.0, there.1) };
        for point in [Point { x: leave, y: middles[pair[0]] }, Point { x: arrive, y: middles[pair[1]] }] {
            match points.as_mut_slice() {
                [.., before, last] if before.y == point.y && last.y == point.y => *last = point,
                _ => points.push(point),
            }
        }
    }
    points
}
