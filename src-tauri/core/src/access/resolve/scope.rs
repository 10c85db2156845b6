//! The columns that a part of a query can see.

use super::gates::Gate;
use super::{Resolver, Used};
use crate::access::Unfound;
use crate::access::walk::Columns;
use crate::catalog::outline::{Chance, Name};

const SYSTEM_COLUMNS: [&str; 6] = ["ctid", "xmin", "xmax", "cmin", "cmax", "tableoid"];

#[derive(Debug, Clone, Copy)]
pub(super) enum Origin {
    /// A column of the relation of this use.
    Stored(usize, u16),
    Output(Gate),
}

#[derive(Debug, Clone)]
pub(super) struct Column<'q> {
    pub name: &'q str,
    pub origins: Vec<Origin>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Table<'q> {
    pub columns: Vec<Column<'q>>,
    /// It may have more columns, as a function's result does.
    pub is_open: bool,
    /// The uses whose rows FOR UPDATE would lock.
    pub reads: Vec<usize>,
}

/// One entry of a FROM list.
#[derive(Debug, Clone)]
pub(super) struct Range<'q> {
    pub name: &'q str,
    pub table: Table<'q>,
    /// False where its columns must be qualified, or are reached through a join.
    pub shows_columns: bool,
    /// It is a relation, and so has system columns. Its reads are gathered in this use, if any.
    pub stored: Option<Option<usize>>,
}

#[derive(Default)]
pub(super) struct Level<'q> {
    pub ranges: Vec<Range<'q>>,
    /// The ranges before this one cannot be seen for now.
    pub visible: usize,
    pub with: Vec<(&'q str, Gate, Table<'q>)>,
}

impl<'q> Table<'q> {
    pub fn open() -> Self {
        Self { is_open: true, ..Self::default() }
    }

    pub fn joined(ranges: &[Range<'q>]) -> Self {
        let shown = || ranges.iter().filter(|range| range.shows_columns).map(|range| &range.table);
        let columns = shown().flat_map(|table| table.columns.iter().cloned()).collect();
        Self { columns, is_open: shown().any(|table| table.is_open), reads: Vec::new() }
    }

    pub fn renamed(mut self, names: &'q [String]) -> Self {
        let added = names.iter().skip(self.columns.len()).map(|name| Column { name, origins: Vec::new() });
        self.columns.extend(added);
        self.columns.iter_mut().zip(names).for_each(|(column, name)| column.name = name);
        self
    }

    fn origins_of(&self, name: &str) -> Option<Vec<Origin>> {
        self.columns.iter().find(|column| column.name == name).map(|column| column.origins.clone())
    }
}

impl<'q> Range<'q> {
    pub fn new(name: &'q str, table: Table<'q>) -> Self {
        Self { name, table, shows_columns: true, stored: None }
    }
}

impl<'q> Level<'q> {
    fn seen(&self) -> &[Range<'q>] {
        self.ranges.get(self.visible..).unwrap_or_default()
    }

    fn shown(&self) -> impl Iterator<Item = &Table<'q>> {
        self.seen().iter().filter(|range| range.shows_columns).map(|range| &range.table)
    }

    pub fn has_column(&self, name: &str) -> bool {
        self.shown().any(|table| table.origins_of(name).is_some())
    }
}

impl<'a: 'q, 'q> Resolver<'a, 'q> {
    pub(super) fn level(&mut self) -> &mut Level<'q> {
        if self.levels.is_empty() {
            self.levels.push(Level::default());
        }
        let last = self.levels.len() - 1;
        &mut self.levels[last]
    }

    pub(super) fn mark(&mut self, origins: &[Origin]) {
        for &origin in origins {
            match origin {
                Origin::Output(gate) => self.gates.connect(self.gate, gate),
                Origin::Stored(read, column) => match &mut self.uses[read].0.what {
                    Used::Rows { columns: Columns::These(named), .. } if !named.contains(&column) => named.push(column),
                    _ => {}
                },
            }
        }
    }

    fn range(&self, name: &str) -> Option<&Range<'q>> {
        self.levels.iter().rev().find_map(|level| level.seen().iter().find(|range| range.name == name))
    }

    /// `*`, or `t.*`.
    pub(super) fn all_of(&mut self, name: &Name) -> Table<'q> {
        if name.parts.is_empty() {
            return Table::joined(self.level().seen());
        }
        self.range(name.last()).map(|range| range.table.clone()).unwrap_or_else(|| {
            self.unfound(Unfound::new("table in FROM", name.last()), name.at);
            Table::open()
        })
    }

    pub(super) fn whole_row(&mut self, name: &Name) {
        self.all_of(name).columns.iter().for_each(|column| self.mark(&column.origins));
    }

    /// A system column has no grants of its own here, so it takes the privilege on the whole table.
    fn system_column(&mut self, read: Option<usize>) {
        if let Some(Used::Rows { columns, .. }) = read.map(|read| &mut self.uses[read].0.what) {
            *columns = Columns::Table;
        }
    }

    /// With `is_optional`, a name that is no column is something else, such as a variable.
    pub(super) fn column(&mut self, name: &Name, is_optional: bool) {
        let is_found = match name.qualifier() {
            Some(table) => self.qualified_column(table, name),
            None => self.bare_column(name),
        };
        if !is_found && !is_optional {
            self.unfound(Unfound::new("column", &name.parts.join(".")), name.at);
        }
    }

    fn qualified_column(&mut self, table: &str, name: &Name) -> bool {
        let Some(range) = self.range(table) else { return false };
        let (is_open, system) = (range.table.is_open, range.stored.filter(|_| SYSTEM_COLUMNS.contains(&name.last())));
        match (range.table.origins_of(name.last()), system) {
            (Some(origins), _) => self.mark(&origins),
            (None, Some(read)) => self.system_column(read),
            (None, None) if is_open => {}
            // `t.f` can mean `f(t)`.
            (None, None) => return self.call_on_row(name),
        }
        true
    }

    fn bare_column(&mut self, name: &Name) -> bool {
        let (column, mut passed_open) = (name.last(), false);
        for position in (0..self.levels.len()).rev() {
            let level = &self.levels[position];
            let found = level.shown().find_map(|table| table.origins_of(column));
            let system =
                level.seen().iter().find_map(|range| range.stored).filter(|_| SYSTEM_COLUMNS.contains(&column));
            match (found, system) {
                // A function's result may have it, and would then hide this one.
                (Some(origins), _) if passed_open => self.mark_unsurely(&origins),
                (Some(origins), _) => self.mark(&origins),
                (None, Some(read)) => self.system_column(read),
                (None, None) => {
                    // The result of `unnest(…) AS x` has the column `x`.
                    if level.seen().iter().any(|range| range.name == column && range.table.is_open) {
                        break;
                    }
                    passed_open |= level.shown().any(|table| table.is_open);
                    continue;
                }
            }
            return true;
        }
        let is_row = self.range(column).is_some();
        if is_row {
            self.whole_row(name);
        }
        is_row || passed_open
    }

    fn mark_unsurely(&mut self, origins: &[Origin]) {
        for &origin in origins {
            let Origin::Stored(read, column) = origin else {
                self.mark(&[origin]);
                continue;
            };
            let (mut copy, gate) = self.uses[read].clone();
            if let Used::Rows { columns, .. } = &mut copy.what {
                *columns = Columns::These(vec![column]);
            }
            copy.chance = Chance::MayBeDropped;
            self.uses.push((copy, gate));
        }
    }
}
