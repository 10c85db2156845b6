//! Which parts of a query the planner keeps. It drops a WITH query that nothing names, privileges and all, and it may
//! drop an output of a subquery that nothing uses.

use crate::catalog::outline::Chance;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Gate(usize);

impl Gate {
    pub const ROOT: Self = Self(0);

    pub fn index(self) -> usize {
        self.0
    }
}

/// For each gate, those that it opens, and whether it surely does.
pub(super) struct Gates(Vec<Vec<(Gate, bool)>>);

impl Default for Gates {
    fn default() -> Self {
        Self(vec![Vec::new()])
    }
}

impl Gates {
    pub fn add(&mut self) -> Gate {
        self.0.push(Vec::new());
        Gate(self.0.len() - 1)
    }

    pub fn add_droppable(&mut self, within: Gate) -> Gate {
        let gate = self.add();
        self.0[within.0].push((gate, false));
        gate
    }

    pub fn connect(&mut self, user: Gate, used: Gate) {
        self.0[user.0].push((used, true));
    }

    /// `None` for what is surely dropped.
    pub fn chances(&self) -> Vec<Option<Chance>> {
        let mut chances = vec![None; self.0.len()];
        for (chance, takes_any) in [(Chance::MayBeDropped, true), (Chance::Sure, false)] {
            let mut pending = vec![Gate::ROOT];
            while let Some(gate) = pending.pop() {
                if chances[gate.0].replace(chance) != Some(chance) {
                    pending.extend(self.0[gate.0].iter().filter(|edge| takes_any || edge.1).map(|edge| edge.0));
                }
            }
        }
        chances
    }
}
