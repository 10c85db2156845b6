//! Orders each column so that few edges cross.

use super::grid::{Grid, LEFT, RIGHT};

/// How many cells and ties the sweeps may look at.
const WORK: usize = 400_000;
const FEWEST_SWEEPS: usize = 2;
const SWEEPS_PER_START: usize = 12;
const MOST_STARTS: usize = 4;
/// How often one sweep goes down a column swapping neighbours.
const SWAP_PASSES: usize = 6;

pub(super) fn untangle(grid: &mut Grid) {
    let sweeps = (WORK / grid.size()).max(FEWEST_SWEEPS);
    let mut best = (usize::MAX, Vec::new());
    for start in 0..(sweeps / SWEEPS_PER_START).clamp(1, MOST_STARTS) {
        let mut order = Order::walked(grid, start);
        for sweep in 0..=sweeps.min(SWEEPS_PER_START) {
            if sweep > 0 {
                order.sweep((start + sweep) % 2);
            }
            let crossings = order.crossings();
            if crossings < best.0 {
                best = (crossings, order.columns.clone());
            }
            if crossings == 0 {
                grid.columns = best.1;
                return;
            }
        }
    }
    grid.columns = best.1;
}

struct Order<'a> {
    grid: &'a Grid,
    columns: Vec<Vec<usize>>,
    rows: Vec<usize>,
}

/// A cell's ties on one side as `(row, edges)`, from the top.
type Reach = Vec<(usize, usize)>;

impl<'a> Order<'a> {
    /// The order in which a depth-first walk meets the cells. It leaves a tree with no crossing at all.
    fn walked(grid: &'a Grid, variant: usize) -> Self {
        let side = variant % 2;
        let mut stack: Vec<usize> =
            (0..grid.nodes).filter(|&node| grid.cells[node].ties[1 - side].is_empty()).collect();
        if variant < 2 {
            stack.reverse();
        }
        let mut order =
            Self { grid, columns: vec![Vec::new(); grid.columns.len()], rows: vec![usize::MAX; grid.cells.len()] };
        while let Some(cell) = stack.pop() {
            if order.rows[cell] != usize::MAX {
                continue;
            }
            let column = &mut order.columns[grid.cells[cell].column];
            order.rows[cell] = column.len();
            column.push(cell);
            let mut next: Vec<usize> = grid.cells[cell].ties[side].iter().map(|tie| tie.cell).collect();
            // A lane goes down the middle of the fan that it passes.
            let nodes = next.iter().filter(|&&cell| grid.is_node(cell)).count();
            next.sort_unstable();
            next[nodes / 2..].rotate_left(nodes - nodes / 2);
            stack.extend(next.into_iter().rev());
        }
        order
    }

    /// Sorts each column in turn by the one on its `fixed` side.
    fn sweep(&mut self, fixed: usize) {
        let count = self.columns.len();
        let columns = || (0..count).map(move |step| if fixed == LEFT { step } else { count - 1 - step });
        for column in columns() {
            self.sort_by_mean_row(column, fixed);
        }
        for column in columns().rev() {
            self.swap_neighbours(column);
        }
    }

    fn sort_by_mean_row(&mut self, column: usize, side: usize) {
        // A cell with no tie on that side keeps its row.
        let (mut rows, mut means) = (Vec::new(), Vec::new());
        for (row, &cell) in self.columns[column].iter().enumerate() {
            let (mut sum, mut edges) = (0, 0);
            for tie in &self.grid.cells[cell].ties[side] {
                sum += self.rows[tie.cell] * tie.edges;
                edges += tie.edges;
            }
            if edges > 0 {
                rows.push(row);
                means.push((sum as f64 / edges as f64, cell));
            }
        }
        means.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (row, (_, cell)) in rows.into_iter().zip(means) {
            self.columns[column][row] = cell;
            self.rows[cell] = row;
        }
    }

    fn swap_neighbours(&mut self, column: usize) {
        let mut cells: Vec<(usize, [Reach; 2])> = self.columns[column]
            .iter()
            .map(|&cell| (cell, [self.reach(cell, LEFT), self.reach(cell, RIGHT)]))
            .collect();
        let cost = |upper: &[Reach; 2], lower: &[Reach; 2]| {
            crossings_between(&upper[LEFT], &lower[LEFT]) + crossings_between(&upper[RIGHT], &lower[RIGHT])
        };
        for pass in 0..SWAP_PASSES {
            let mut swapped = false;
            for step in 1..cells.len() {
                let row = if pass % 2 == 0 { step } else { cells.len() - step };
                if cost(&cells[row].1, &cells[row - 1].1) < cost(&cells[row - 1].1, &cells[row].1) {
                    cells.swap(row - 1, row);
                    swapped = true;
                }
            }
            if !swapped {
                break;
            }
        }
        for (row, (cell, _)) in cells.into_iter().enumerate() {
            self.columns[column][row] = cell;
            self.rows[cell] = row;
        }
    }

    fn reach(&self, cell: usize, side: usize) -> Reach {
        let mut reach: Reach =
            self.grid.cells[cell].ties[side].iter().map(|tie| (self.rows[tie.cell], tie.edges)).collect();
        reach.sort_unstable();
        reach
    }

    /// Pairs of edges, so crossing a lane of five counts five.
    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for pair in self.columns.windows(2) {
            // A Fenwick tree of the edges so far, by the row that they end in, counted from the bottom.
            let mut ended = vec![0; pair[1].len() + 1];
            for &cell in &pair[0] {
                let ties = &self.grid.cells[cell].ties[RIGHT];
                for tie in ties {
                    let mut slot = pair[1].len() - self.rows[tie.cell] - 1;
                    while slot > 0 {
                        crossings += ended[slot] * tie.edges;
                        slot &= slot - 1;
                    }
                }
                for tie in ties {
                    let mut slot = pair[1].len() - self.rows[tie.cell];
                    while slot < ended.len() {
                        ended[slot] += tie.edges;
                        slot += slot & slot.wrapping_neg();
                    }
                }
            }
        }
        crossings
    }
}

fn crossings_between(upper: &[(usize, usize)], lower: &[(usize, usize)]) -> usize {
    let (mut crossings, mut passed, mut edges_above) = (0, 0, 0);
    for &(row, edges) in upper {
        while passed < lower.len() && lower[passed].0 < row {
            edges_above += lower[passed].1;
            passed += 1;
        }
        crossings += edges * edges_above;
    }
    crossings
}
