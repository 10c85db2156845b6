//! The table that INSERT, UPDATE, DELETE or MERGE writes to.

use super::scope::{Range, Table};
use super::{Resolver, Used, Wanted};
use crate::access::names::RELATIONS;
use crate::access::walk::{Columns, Manner};
use crate::access::{Doubt, Unfound};
use crate::catalog::outline::{RowChange, Side, Value, Write};
use crate::catalog::{ObjectId, Privilege, Privileges};

pub(super) struct Written {
    /// The table, and the use that gathers the columns of it that are read.
    target: Option<(ObjectId, usize)>,
    /// How many columns the rows of an INSERT have, where that is known.
    width: Option<usize>,
}

impl<'a: 'q, 'q> Resolver<'a, 'q> {
    /// Brings the table into scope.
    pub(super) fn open_write(&mut self, write: &'q Write) -> Written {
        let rows = write.rows.as_ref().map(|rows| self.query(rows, Wanted::All));
        let width = rows.map_or(Some(0), |rows| (!rows.is_open).then_some(rows.columns.len()));
        let name = &write.table.name;
        let called = if write.alias.is_empty() { name.last() } else { &write.alias };
        let target = self.find(name, &RELATIONS, "table").map(|relation| {
            // MERGE scans its table as a query does.
            let last = write.changes.last().and_then(|change| change.command.iter().next());
            let manner =
                Manner { of_write: last.filter(|_| !write.is_merge), only: write.table.only, ..Manner::default() };
            (
                relation,
                self.add(Used::Rows { relation, privilege: Privilege::SELECT, columns: Columns::ANY, manner }, name.at),
            )
        });
        self.written.extend(target.map(|(_, read)| read));
        let range = target.map(|(relation, read)| self.range_of(relation, Some(read), called));
        self.level().ranges.push(range.unwrap_or_else(|| Range::new(called, Table::open())));
        Written { target, width }
    }

    /// Adds what each of its changes needs. RETURNING comes later, so whether the table is read is settled at the end.
    pub(super) fn close_write(&mut self, write: &'q Write, written: &Written, first_source: usize, returns: bool) {
        let target = self.level().ranges[0].clone();
        let qualified = |name| Range { name, shows_columns: false, ..target.clone() };
        self.terms(&write.conflict);
        if let Some((name, (table, _))) = write.conflict_constraint.as_ref().zip(written.target) {
            self.conflict_constraint(name, table, &target);
        }
        for (position, change) in write.changes.iter().enumerate() {
            let ranges = self.level().ranges.clone();
            match change.sees {
                Some(Side::Source) => drop(self.level().ranges.drain(..first_source)),
                Some(Side::Target) => self.level().ranges.truncate(first_source),
                None if position > 0 && !write.is_merge => self.level().ranges.push(qualified("excluded")),
                None => {}
            }
            self.terms(&change.terms);
            self.level().ranges = ranges;
            if let Some((table, read)) = written.target {
                let is_several = write.is_merge && write.changes.len() > 1 || !write.is_merge && position > 0;
                let is_checked_by_select = !write.is_merge || returns || change.command != Privilege::INSERT.into();
                let manner = Manner {
                    only: write.table.only,
                    is_copy: write.is_copy,
                    may_conflict: write.may_conflict,
                    together: write.changes.iter().fold(Privileges::NONE, |all, one| all | one.command),
                    is_merge: write.is_merge,
                    may_find_no_rows: is_several,
                    may_not_happen: is_several,
                    refuses_hidden_rows: write.is_merge || position > 0,
                    ..Manner::default()
                };
                let width = if write.is_merge { Some(change.values.len()) } else { written.width };
                self.change(write, change, (table, width), manner, is_checked_by_select.then_some(read));
            }
        }
        let aliases = write.row_aliases.iter().map(String::as_str).chain(["old", "new"]);
        if returns && self.names.evaluator.catalog().server.major >= 18 {
            self.level().ranges.extend(aliases.map(qualified));
        }
    }

    fn conflict_constraint(&mut self, name: &str, table: ObjectId, range: &Range<'q>) {
        let Some(indexes) = self.names.database().and_then(|database| database.indexes.as_ref()) else {
            return self.add_surely(Used::Doubt(Doubt::Indexes), None);
        };
        let Some(index) = indexes.iter().find(|index| index.table == table && index.name == name) else {
            return self.unfound(Unfound::new("constraint", name), None);
        };
        let columns = index.columns.iter().filter_map(|&column| range.table.columns.get(usize::from(column)));
        columns.for_each(|column| self.mark(&column.origins));
    }

    fn change(
        &mut self,
        write: &Write,
        change: &RowChange,
        (relation, width): (ObjectId, Option<usize>),
        mut manner: Manner,
        read: Option<usize>,
    ) {
        let evaluator = self.names.evaluator;
        let (stored, at) = (evaluator.catalog().object(relation).columns(), write.table.name.at);
        // DO NOTHING still takes SELECT on some column.
        let privilege = change.command.iter().next().unwrap_or(Privilege::SELECT);
        let mut named = Vec::new();
        for name in change.columns.iter().filter(|_| evaluator.rules().offers.columns) {
            match stored.iter().position(|column| *column.name == *name.last()) {
                Some(position) => named.push(position as u16),
                None => self.unfound(Unfound::new("column", name.last()), name.at),
            }
        }
        if privilege == Privilege::INSERT && change.columns.is_empty() {
            // A column that an earlier statement dropped keeps its place, with no name.
            let present = (0..stored.len() as u16).filter(|&position| !stored[usize::from(position)].name.is_empty());
            named = present.take(width.unwrap_or(usize::MAX)).collect();
        }
        let with =
            |wanted: Value| named.iter().zip(&change.values).filter(move |one| *one.1 == wanted).map(|one| *one.0);
        (manner.defaulted, manner.idle) = (with(Value::Default).collect(), with(Value::Idle).collect());
        manner.cleared = with(Value::Cleared).collect();
        let columns = if privilege == Privilege::DELETE { Columns::Table } else { Columns::These(named) };
        let written = self.add(Used::Rows { relation, privilege, columns, manner }, at);
        self.reading_writes.extend(read.map(|read| (written, read)));
    }
}
