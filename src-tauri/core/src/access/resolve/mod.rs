//! From a query's outline to the objects and columns that it uses, by the server's rules of scope.

mod gates;
mod scope;
mod terms;
mod writes;

use self::gates::{Gate, Gates};
use self::scope::{Column, Level, Origin, Range, Table};
use super::names::{Names, RELATIONS};
use super::walk::{Columns, Manner};
use super::{Doubt, Obstacle, Unfound};
use crate::catalog::outline::{Alias, At, Chance, Join, Name, Query, Source, Term, Unreadable};
use crate::catalog::{ObjectId, ObjectKind, Privilege, Privileges};

#[derive(Debug, Clone)]
pub(crate) struct Use {
    pub what: Used,
    pub at: At,
    pub chance: Chance,
    /// It is read in a subquery.
    pub is_nested: bool,
}

#[derive(Debug, Clone)]
pub(crate) enum Used {
    Schema(ObjectId),
    Rows {
        relation: ObjectId,
        privilege: Privilege,
        columns: Columns,
        manner: Manner,
    },
    /// It is read only in a WITH query that nothing names.
    Unread(ObjectId),
    Routine(ObjectId),
    /// A call means one of these, by types that are not known.
    OneOf(Vec<ObjectId>),
    /// The first of these privileges, or any of the others.
    Sequence(ObjectId, Privilege, Privileges),
    /// A value is made of this domain.
    Domain(ObjectId),
    /// With no OID, which one is not known. With no privilege, it takes the owner's rights.
    LargeObject(Option<u32>, Option<Privilege>),
    Parameter {
        name: String,
        sets: bool,
    },
    WritesLargeObject,
    Obstacle(Obstacle),
    Doubt(Doubt),
}

pub(crate) struct Resolved {
    pub uses: Vec<Use>,
    /// The names of its outputs, where all are known.
    pub outputs: Option<Vec<String>>,
}

struct Resolver<'a, 'q> {
    names: &'a Names<'a>,
    /// The transition tables of the trigger that runs it.
    transitions: &'a [String],
    levels: Vec<Level<'q>>,
    uses: Vec<(Use, Gate)>,
    /// Each write, and the use that gathers what its statement reads of the same table.
    reading_writes: Vec<(usize, usize)>,
    /// The uses that gather what is read of the tables that are written.
    written: Vec<usize>,
    gates: Gates,
    /// What is found now runs only if this is open, and then with this chance.
    gate: Gate,
    chance: Chance,
}

/// How a query's outputs are wanted.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    All,
    /// Those that the query around it names.
    IfNamed,
}

pub(crate) fn resolve(names: &Names<'_>, query: &Query, transitions: &[String]) -> Resolved {
    let mut resolver = Resolver::new(names, transitions);
    let table = resolver.query(query, Wanted::All);
    let outputs = (!table.is_open).then(|| table.columns.iter().map(|column| column.name.to_owned()).collect());
    Resolved { uses: resolver.finish(), outputs }
}

/// An expression in the definition of `table`, whose columns take no privilege there.
pub(crate) fn resolve_terms(names: &Names<'_>, terms: &[Term], table: Option<ObjectId>) -> Vec<Use> {
    let mut resolver = Resolver::new(names, &[]);
    let own = table.map(|table| resolver.range_of(table, None, &names.evaluator.catalog().object(table).name));
    resolver.levels.push(Level { ranges: own.into_iter().collect(), ..Level::default() });
    resolver.terms(terms);
    resolver.finish()
}

impl<'a: 'q, 'q> Resolver<'a, 'q> {
    fn new(names: &'a Names<'a>, transitions: &'a [String]) -> Self {
        let (levels, uses, gates) = (Vec::new(), Vec::new(), Gates::default());
        Self {
            names,
            transitions,
            levels,
            uses,
            reading_writes: Vec::new(),
            written: Vec::new(),
            gates,
            gate: Gate::ROOT,
            chance: Chance::Sure,
        }
    }

    fn finish(mut self) -> Vec<Use> {
        for &(write, read) in &self.reading_writes {
            let is_read = matches!(&self.uses[read].0.what, Used::Rows { columns, .. } if !columns.is_any());
            if let Used::Rows { manner, .. } = &mut self.uses[write].0.what {
                manner.reads = is_read;
            }
        }
        // The table of a write is read only if one of its columns is named.
        let dropped = self.gates.add();
        for &read in &self.written {
            if matches!(&self.uses[read].0.what, Used::Rows { columns, .. } if columns.is_any()) {
                self.uses[read].1 = dropped;
            }
        }
        let chances = self.gates.chances();
        let kept = self.uses.into_iter().filter_map(|(mut one, gate)| {
            match (chances[gate.index()], &one.what) {
                (Some(chance), _) => one.chance = one.chance.max(chance),
                (None, &Used::Rows { relation, .. }) if gate != dropped => one.what = Used::Unread(relation),
                (None, _) => return None,
            }
            if let Used::Rows { columns: Columns::These(columns), .. } = &mut one.what {
                columns.sort_unstable();
            }
            Some(one)
        });
        kept.collect()
    }

    fn add(&mut self, what: Used, at: At) -> usize {
        let is_nested = self.levels.len() > 1 && matches!(what, Used::Rows { privilege: Privilege::SELECT, .. });
        self.uses.push((Use { what, at, chance: self.chance, is_nested }, self.gate));
        self.uses.len() - 1
    }

    /// For what the server checks as it reads the statement, whether or not that part runs.
    fn add_surely(&mut self, what: Used, at: At) {
        self.uses.push((Use { what, at, chance: Chance::Sure, is_nested: false }, Gate::ROOT));
    }

    fn unfound(&mut self, unfound: Unfound, at: At) {
        self.add_surely(Used::Obstacle(Obstacle::NotFound(unfound)), at);
    }

    fn find(&mut self, name: &Name, families: &[ObjectKind], noun: &'static str) -> Option<ObjectId> {
        let found = self.names.find(name, families, noun).map_err(|unfound| self.unfound(unfound, name.at)).ok()?;
        found.through.into_iter().for_each(|schema| self.add_surely(Used::Schema(schema), name.at));
        let catalog = self.names.evaluator.catalog();
        // The database's own `search_path` is not known.
        if catalog.lacks_definitions() && name.qualifier().is_none() && !catalog.object(found.object).system {
            self.add_surely(Used::Doubt(Doubt::OldSnapshot), name.at);
        }
        Some(found.object)
    }

    fn query(&mut self, query: &'q Query, wanted: Wanted) -> Table<'q> {
        self.levels.push(Level::default());
        self.with(query);
        let written = query.write.as_deref().map(|write| self.open_write(write));
        let first_source = self.level().ranges.len();
        query.from.iter().for_each(|source| self.source(source));
        let mut table = Table::default();
        for (position, branch) in query.branches.iter().enumerate() {
            let Table { columns, is_open, .. } = self.query(branch, wanted);
            table.is_open |= is_open;
            match position {
                0 => table.columns = columns,
                _ => table.columns.iter_mut().zip(columns).for_each(|(all, one)| all.origins.extend(one.origins)),
            }
        }
        self.terms(&query.filter);
        if let Some((write, written)) = query.write.as_deref().zip(written) {
            self.close_write(write, &written, first_source, !query.outputs.is_empty());
        }
        self.outputs(query, if query.write.is_some() { Wanted::All } else { wanted }, &mut table);
        for (name, prefers_output) in
            query.sorts.iter().map(|name| (name, true)).chain(query.groups.iter().map(|name| (name, false)))
        {
            let output = table.columns.iter().find(|column| column.name == name.last());
            match output.filter(|_| prefers_output || !self.level().has_column(name.last())) {
                Some(output) => self.mark(&output.origins.clone()),
                None if table.is_open && prefers_output => self.column(name, true),
                None => self.column(name, false),
            }
        }
        let ranges = self.levels.pop().unwrap_or_default().ranges;
        table.reads = ranges.iter().flat_map(|range| range.table.reads.iter().copied()).collect();
        if let Some(locked) = &query.locks {
            let is_locked = |range: &&Range<'_>| locked.is_empty() || locked.iter().any(|name| name == range.name);
            ranges.iter().filter(is_locked).flat_map(|range| &range.table.reads).for_each(|&read| self.lock(read));
        }
        table
    }

    fn with(&mut self, query: &'q Query) {
        let first = self.level().with.len();
        let gates: Vec<Gate> = query.with.iter().map(|_| self.gates.add()).collect();
        if query.recursive {
            let unresolved =
                query.with.iter().zip(&gates).map(|(with, &gate)| (with.name.as_str(), gate, Table::open()));
            self.level().with.extend(unresolved);
        }
        for (position, (with, gate)) in query.with.iter().zip(gates).enumerate() {
            // One that writes runs whether or not it is named.
            if with.query.write.is_some() {
                self.gates.connect(self.gate, gate);
            }
            let outer = std::mem::replace(&mut self.gate, gate);
            let mut table = self.query(&with.query, Wanted::IfNamed).renamed(&with.columns);
            if query.recursive {
                table.columns.iter().for_each(|column| self.mark(&column.origins));
            }
            self.gate = outer;
            table.columns.extend(with.added.iter().map(|name| Column { name, origins: Vec::new() }));
            table.reads.clear();
            let list = &mut self.level().with;
            list.splice(first + position..list.len().min(first + position + 1), [(with.name.as_str(), gate, table)]);
        }
    }

    fn outputs(&mut self, query: &'q Query, wanted: Wanted, table: &mut Table<'q>) {
        let outer = self.gate;
        for output in &query.outputs {
            table.is_open |= output.expands;
            if let Some(name) = output.all_of.as_ref().filter(|_| !output.expands) {
                let all = self.all_of(name);
                table.is_open |= all.is_open;
                for column in all.columns {
                    // Its privilege is checked even where nothing uses it.
                    let is_checked = |origin: &&Origin| wanted == Wanted::All || matches!(origin, Origin::Stored(..));
                    self.mark(&column.origins.iter().filter(is_checked).copied().collect::<Vec<_>>());
                    table.columns.push(column);
                }
                continue;
            }
            self.gate = if wanted == Wanted::All { outer } else { self.gates.add_droppable(outer) };
            self.terms(&output.terms);
            table.columns.push(Column { name: &output.name, origins: vec![Origin::Output(self.gate)] });
            self.gate = outer;
        }
    }

    fn source(&mut self, source: &'q Source) {
        let range = match source {
            Source::Table(table, alias) => self.table(&table.name, table.only, alias),
            Source::Subquery { query, lateral, alias } => {
                let visible = self.level().visible;
                self.level().visible = if *lateral { visible } else { usize::MAX };
                let table = self.query(query, Wanted::IfNamed);
                self.level().visible = visible;
                Range::new(&alias.name, table.renamed(&alias.columns))
            }
            Source::Function(terms, alias) => {
                self.terms(terms);
                Range::new(&alias.name, Table::open().renamed(&alias.columns))
            }
            Source::Join(first, joins) => return self.joins(first, joins),
        };
        self.level().ranges.push(range);
    }

    fn table(&mut self, name: &'q Name, only: bool, alias: &'q Alias) -> Range<'q> {
        let called = if alias.name.is_empty() { name.last() } else { &alias.name };
        let mut with = self.levels.iter().rev().flat_map(|level| level.with.iter().rev());
        if let Some((_, gate, table)) = with.find(|(with, ..)| name.parts == [*with]) {
            let (gate, table) = (*gate, table.clone());
            self.gates.connect(self.gate, gate);
            return Range::new(called, table.renamed(&alias.columns));
        }
        let is_transition = name.qualifier().is_none() && self.transitions.iter().any(|one| one == name.last());
        let Some(relation) = (!is_transition).then(|| self.find(name, &RELATIONS, "table")).flatten() else {
            return Range::new(called, Table::open());
        };
        let manner = Manner { only, ..Manner::default() };
        let read =
            self.add(Used::Rows { relation, privilege: Privilege::SELECT, columns: Columns::ANY, manner }, name.at);
        let mut range = self.range_of(relation, Some(read), called);
        range.table = range.table.renamed(&alias.columns);
        range
    }

    /// `read` is the use that gathers the columns that are named.
    fn range_of(&self, relation: ObjectId, read: Option<usize>, name: &'q str) -> Range<'q> {
        let object = self.names.evaluator.catalog().object(relation);
        let columns = object.columns().iter().enumerate().filter(|(_, column)| !column.name.is_empty()).map(
            |(position, column)| Column {
                name: &column.name,
                origins: read.map(|read| Origin::Stored(read, position as u16)).into_iter().collect(),
            },
        );
        // The columns of a sequence are not listed, nor any on Materialize.
        let is_open = object.kind == ObjectKind::Sequence || !self.names.evaluator.rules().offers.columns;
        let table = Table { columns: columns.collect(), is_open, reads: read.into_iter().collect() };
        Range { stored: Some(read), ..Range::new(name, table) }
    }

    fn joins(&mut self, first: &'q Source, joins: &'q [Join]) {
        let start = self.level().ranges.len();
        self.source(first);
        for Join { source, how } in joins {
            let middle = self.level().ranges.len();
            self.source(source);
            let (left, right) = self.level().ranges[start..].split_at(middle - start);
            let [left, right] = [left, right].map(Table::joined);
            let names = |table: &Table<'q>| table.columns.iter().map(|column| column.name).collect::<Vec<_>>();
            let mut shared: Vec<&str> = how.using.iter().map(String::as_str).collect();
            shared.extend(names(&left).into_iter().filter(|name| how.natural && names(&right).contains(name)));
            let mut merged = Vec::new();
            for &name in &shared {
                let sides =
                    [&left, &right].map(|side| (side.columns.iter().find(|one| one.name == name), side.is_open));
                if sides.iter().any(|(column, is_open)| column.is_none() && !is_open) {
                    self.unfound(Unfound::new("column", name), None);
                }
                let origins: Vec<Origin> =
                    sides.iter().filter_map(|side| side.0).flat_map(|it| it.origins.clone()).collect();
                self.mark(&origins);
                merged.push(Column { name, origins });
            }
            if how.natural && (left.is_open || right.is_open) && self.names.evaluator.rules().offers.columns {
                self.add_surely(Used::Doubt(Doubt::Unreadable(None, Unreadable::Unsupported)), None);
            }
            let visible = std::mem::replace(&mut self.level().visible, start);
            self.terms(&how.on);
            let level = self.level();
            level.visible = visible;
            for range in &mut level.ranges[start..] {
                range.shows_columns = false;
                range.name = if how.alias.name.is_empty() { range.name } else { "" };
            }
            let using = Table { columns: merged.clone(), ..Table::default() };
            level.ranges.push(Range { shows_columns: false, ..Range::new(&how.using_alias, using) });
            let is_open = left.is_open || right.is_open;
            merged.extend(left.columns.into_iter().chain(right.columns).filter(|one| !shared.contains(&one.name)));
            let table = Table { columns: merged, is_open, reads: Vec::new() }.renamed(&how.alias.columns);
            level.ranges.push(Range::new(&how.alias.name, table));
        }
    }

    fn lock(&mut self, read: usize) {
        let (Use { what: Used::Rows { relation, .. }, at, chance, is_nested }, gate) = self.uses[read] else { return };
        let manner = Manner { locks: true, ..Manner::default() };
        let what = Used::Rows { relation, privilege: Privilege::UPDATE, columns: Columns::ANY, manner };
        self.uses.push((Use { what, at, chance, is_nested }, gate));
    }
}
