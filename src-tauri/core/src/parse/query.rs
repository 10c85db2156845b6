//! SELECT, INSERT, UPDATE, DELETE and MERGE.

use pg_query::NodeEnum as N;
use pg_query::protobuf::{
    self as pg, CmdType, InsertStmt, JoinExpr, MergeMatchKind, MergeStmt, Node, OnConflictAction, RangeVar,
    ReturningClause, SelectStmt, WithClause,
};

use super::expression::{is_constant, is_null, output_name, truth_of};
use super::{Lowering, all, each, inner, strings};
use crate::catalog::Privilege;
use crate::catalog::outline::{
    Alias, Chance, Join, JoinCondition, Name, Output, Query, RowChange, Side, Source, Table, Term, Unreadable, Value,
    With, Write,
};

impl Lowering<'_> {
    pub(super) fn query(&mut self, node: &N) -> Query {
        self.nested(|this| match node {
            N::SelectStmt(select) => this.select(select),
            N::InsertStmt(insert) => this.insert(insert),
            N::MergeStmt(merge) => this.merge(merge),
            N::UpdateStmt(it) => {
                let change = this.assignments(&it.target_list, Privilege::UPDATE);
                let query = this.writing(it.relation.as_ref(), vec![change], &it.returning_clause, &it.with_clause);
                Query { from: this.sources(&it.from_clause), filter: this.terms_of(&it.where_clause), ..query }
            }
            N::DeleteStmt(it) => {
                let change = RowChange { command: Privilege::DELETE.into(), ..RowChange::default() };
                let query = this.writing(it.relation.as_ref(), vec![change], &it.returning_clause, &it.with_clause);
                Query { from: this.sources(&it.using_clause), filter: this.terms_of(&it.where_clause), ..query }
            }
            _ => of_terms(vec![Term::Unreadable(Unreadable::Unsupported)]),
        })
    }

    fn nested<T: Default>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        if self.room == 0 {
            self.is_too_deep = true;
            return T::default();
        }
        self.room -= 1;
        let lowered = lower(self);
        self.room += 1;
        lowered
    }

    pub(super) fn select(&mut self, select: &SelectStmt) -> Query {
        let mut query = self.with(&select.with_clause);
        query.from = self.sources(&select.from_clause);
        query.outputs = self.outputs(&select.target_list);
        if let Some(first) = all!(&select.values_lists, List).next() {
            let named = |position: usize| Output { name: format!("column{}", position + 1), ..Output::default() };
            query.outputs = (0..first.items.len()).map(named).collect();
        }
        // A long UNION is as deep as it is long, on its left.
        let mut left = select;
        while let (Some(larg), Some(rarg)) = (left.larg.as_deref(), left.rarg.as_deref()) {
            query.branches.push(self.nested(|this| this.select(rarg)));
            left = larg;
            let has_clauses = left.with_clause.is_some() || !left.sort_clause.is_empty() || left.limit_count.is_some();
            if left.larg.is_none() || has_clauses {
                query.branches.push(self.nested(|this| this.select(left)));
                break;
            }
        }
        query.branches.reverse();

        let clauses = [&select.where_clause, &select.having_clause, &select.limit_count, &select.limit_offset];
        let mut others: Vec<&N> = clauses.into_iter().filter_map(|clause| inner(clause.as_deref())).collect();
        others.extend(each(&select.window_clause).chain(each(&select.values_lists)));
        let sorts = all!(&select.sort_clause, SortBy).filter_map(|sort| inner(sort.node.as_deref()));
        for node in sorts.chain(each(&select.distinct_clause)) {
            self.bare(node).map_or_else(|| others.push(node), |name| query.sorts.push(name));
        }
        let mut groups: Vec<&N> = each(&select.group_clause).collect();
        while let Some(node) = groups.pop() {
            match (node, self.bare(node)) {
                (N::GroupingSet(set), _) => groups.extend(each(&set.content)),
                (N::RowExpr(row), _) => groups.extend(each(&row.args)),
                (_, Some(name)) => query.groups.push(name),
                _ => others.push(node),
            }
        }
        query.filter = self.terms(others);
        for lock in all!(&select.locking_clause, LockingClause) {
            let named = all!(&lock.locked_rels, RangeVar).map(|table| table.relname.clone());
            let takes_all = lock.locked_rels.is_empty() || query.locks.as_ref().is_some_and(Vec::is_empty);
            let earlier = query.locks.take().into_iter().flatten();
            query.locks = Some(earlier.chain(named).filter(|_| !takes_all).collect());
        }
        let finds_nothing =
            inner(select.where_clause.as_deref()).is_some_and(|it| is_constant(it) && truth_of(it) != Some(true));
        if finds_nothing
            || inner(select.limit_count.as_deref()).and_then(super::expression::constant_of).is_some_and(|it| it == "0")
        {
            query
                .outputs
                .iter_mut()
                .flat_map(|output| &mut output.terms)
                .chain(&mut query.filter)
                .for_each(may_not_run);
        }
        query
    }

    fn bare(&self, node: &N) -> Option<Name> {
        let N::ColumnRef(column) = node else { return None };
        let name = self.name(&column.fields, column.location);
        (column.fields.len() == 1 && name.parts.len() == 1 && !self.variables.contains(&name.parts[0])).then_some(name)
    }

    fn with(&mut self, clause: &Option<WithClause>) -> Query {
        let Some(clause) = clause else { return Query::default() };
        let with = all!(&clause.ctes, CommonTableExpr).map(|one| {
            let searched = one.search_clause.iter().map(|it| it.search_seq_column.clone());
            let cycled = one.cycle_clause.iter().flat_map(|it| [&it.cycle_mark_column, &it.cycle_path_column]);
            With {
                name: one.ctename.clone(),
                columns: strings(&one.aliascolnames),
                added: searched.chain(cycled.cloned()).collect(),
                query: inner(one.ctequery.as_deref()).map(|node| self.query(node)).unwrap_or_default(),
            }
        });
        Query { with: with.collect(), recursive: clause.recursive, ..Query::default() }
    }

    fn outputs(&mut self, targets: &[Node]) -> Vec<Output> {
        let ends_in_star = |nodes: &[Node]| matches!(each(nodes).next_back(), Some(N::AStar(_)));
        let outputs = all!(targets, ResTarget).filter_map(|target| {
            let value = inner(target.val.as_deref())?;
            let expands = match value {
                N::ColumnRef(column) if ends_in_star(&column.fields) => {
                    let name = self.name(&column.fields, column.location);
                    let is_variable = name.parts.first().is_some_and(|first| self.variables.contains(first));
                    return Some(Output { all_of: Some(name), expands: is_variable, ..Output::default() });
                }
                N::AIndirection(it) => ends_in_star(&it.indirection),
                _ => false,
            };
            let name = if target.name.is_empty() { output_name(value) } else { target.name.clone() };
            Some(Output { name, all_of: None, expands, terms: self.terms([value]) })
        });
        outputs.collect()
    }

    pub(super) fn table(&self, table: &RangeVar) -> Table {
        let parts = [&table.catalogname, &table.schemaname, &table.relname].into_iter().filter(|part| !part.is_empty());
        Table { name: Name { parts: parts.cloned().collect(), at: self.at(table.location) }, only: !table.inh }
    }

    fn sources(&mut self, nodes: &[Node]) -> Vec<Source> {
        each(nodes).map(|node| self.source(node)).collect()
    }

    fn source(&mut self, node: &N) -> Source {
        match node {
            N::RangeVar(table) => Source::Table(self.table(table), alias(table.alias.as_ref())),
            N::RangeSubselect(it) => {
                let query = inner(it.subquery.as_deref()).map(|node| self.query(node)).unwrap_or_default();
                Source::Subquery { query: Box::new(query), lateral: it.lateral, alias: alias(it.alias.as_ref()) }
            }
            N::RangeFunction(it) => {
                let calls: Vec<&N> = all!(&it.functions, List).filter_map(|pair| each(&pair.items).next()).collect();
                let mut alias = alias(it.alias.as_ref());
                alias.columns.extend(all!(&it.coldeflist, ColumnDef).map(|column| column.colname.clone()));
                if let Some(first) = calls.first().filter(|_| alias.name.is_empty()) {
                    alias.name = output_name(first);
                }
                Source::Function(self.terms(calls), alias)
            }
            N::RangeTableSample(it) => {
                let table = inner(it.relation.as_deref()).map(|table| self.source(table));
                let terms = self.terms(each(&it.args).chain(inner(it.repeatable.as_deref())));
                let is_plain = terms.iter().all(|term| matches!(term, Term::Operator(_) | Term::Variable(_)));
                table.filter(|_| is_plain).unwrap_or_else(unsupported_source)
            }
            N::JoinExpr(join) => self.nested(|this| Some(this.join(join))).unwrap_or_else(unsupported_source),
            N::RangeTableFunc(it) => Source::Function(self.terms([node]), alias(it.alias.as_ref())),
            N::JsonTable(it) => Source::Function(self.terms([node]), alias(it.alias.as_ref())),
            _ => unsupported_source(),
        }
    }

    fn join(&mut self, mut join: &JoinExpr) -> Source {
        let mut joins = Vec::new();
        loop {
            let how = JoinCondition {
                natural: join.is_natural,
                using: strings(&join.using_clause),
                using_alias: alias(join.join_using_alias.as_ref()).name,
                on: self.terms_of(&join.quals),
                alias: alias(join.alias.as_ref()),
            };
            joins.extend(inner(join.rarg.as_deref()).map(|right| Join { source: self.source(right), how }));
            match inner(join.larg.as_deref()) {
                Some(N::JoinExpr(left)) => join = left,
                first => {
                    joins.reverse();
                    return Source::Join(Box::new(first.map_or_else(unsupported_source, |it| self.source(it))), joins);
                }
            }
        }
    }

    fn writing(
        &mut self,
        table: Option<&RangeVar>,
        changes: Vec<RowChange>,
        returning: &Option<ReturningClause>,
        with: &Option<WithClause>,
    ) -> Query {
        let options = returning.iter().flat_map(|it| all!(&it.options, ReturningOption));
        let write = Write {
            table: table.map(|table| self.table(table)).unwrap_or_default(),
            alias: alias(table.and_then(|table| table.alias.as_ref())).name,
            changes,
            row_aliases: options.map(|option| option.value.clone()).collect(),
            ..Write::default()
        };
        let outputs = returning.as_ref().map(|it| self.outputs(&it.exprs)).unwrap_or_default();
        Query { write: Some(Box::new(write)), outputs, ..self.with(with) }
    }

    /// The SET list of an UPDATE, or the column list of an INSERT.
    fn assignments(&mut self, targets: &[Node], command: Privilege) -> RowChange {
        let mut change = RowChange { command: command.into(), terms: self.terms(each(targets)), ..Default::default() };
        for target in all!(targets, ResTarget) {
            change.columns.push(Name { parts: vec![target.name.clone()], at: self.at(target.location) });
            let mut value = inner(target.val.as_deref());
            if let Some(N::MultiAssignRef(several)) = value
                && let Some(N::RowExpr(row)) = inner(several.source.as_deref())
            {
                value = each(&row.args).nth(several.colno.max(1) as usize - 1);
            }
            change.values.extend(value.map(|value| match value {
                N::SetToDefault(_) => Value::Default,
                N::ColumnRef(column) if strings(&column.fields) == [target.name.as_str()] => Value::Idle,
                _ if is_null(value) => Value::Cleared,
                _ => Value::Given,
            }));
        }
        change
    }

    fn insert(&mut self, insert: &InsertStmt) -> Query {
        let mut changes = vec![self.assignments(&insert.cols, Privilege::INSERT)];
        if let Some(N::SelectStmt(select)) = inner(insert.select_stmt.as_deref()) {
            changes[0].values = inserted(all!(&select.values_lists, List).map(|row| row.items.as_slice()));
        }
        let conflict = insert.on_conflict_clause.as_deref();
        if let Some(clause) = conflict.filter(|clause| clause.action() == OnConflictAction::OnconflictUpdate) {
            let mut update = self.assignments(&clause.target_list, Privilege::UPDATE);
            update.terms.extend(self.terms_of(&clause.where_clause));
            changes.push(update);
        }
        let mut query = self.writing(insert.relation.as_ref(), changes, &insert.returning_clause, &insert.with_clause);
        let Some(write) = &mut query.write else { return query };
        write.may_conflict = conflict.is_some();
        write.rows = inner(insert.select_stmt.as_deref()).map(|node| self.query(node));
        if let Some(infer) = conflict.and_then(|clause| clause.infer.as_deref()) {
            let named = all!(&infer.index_elems, IndexElem).filter(|element| !element.name.is_empty());
            let at = self.at(infer.location);
            write.conflict = named.map(|it| Term::Column(Name { parts: vec![it.name.clone()], at })).collect();
            let terms = self.terms(each(&infer.index_elems).chain(inner(infer.where_clause.as_deref())));
            // These only pick an index, and never run.
            write.conflict.extend(terms.into_iter().filter(|term| matches!(term, Term::Column(_))));
            write.conflict_constraint = Some(infer.conname.clone()).filter(|name| !name.is_empty());
        }
        query
    }

    fn merge(&mut self, merge: &MergeStmt) -> Query {
        let changes = all!(&merge.merge_when_clauses, MergeWhenClause).map(|when| {
            let mut change = match when.command_type() {
                CmdType::CmdInsert => {
                    let values = inserted([when.values.as_slice()].into_iter());
                    RowChange { values, ..self.assignments(&when.target_list, Privilege::INSERT) }
                }
                CmdType::CmdUpdate => self.assignments(&when.target_list, Privilege::UPDATE),
                CmdType::CmdDelete => self.assignments(&[], Privilege::DELETE),
                _ => RowChange::default(),
            };
            change.terms.extend(self.terms(each(&when.values).chain(inner(when.condition.as_deref()))));
            change.sees = match when.match_kind() {
                MergeMatchKind::MergeWhenNotMatchedByTarget => Some(Side::Source),
                MergeMatchKind::MergeWhenNotMatchedBySource => Some(Side::Target),
                _ => None,
            };
            change
        });
        let changes = changes.collect();
        let mut query = self.writing(merge.relation.as_ref(), changes, &merge.returning_clause, &merge.with_clause);
        query.write.iter_mut().for_each(|write| write.is_merge = true);
        query.from = inner(merge.source_relation.as_deref()).map(|node| self.source(node)).into_iter().collect();
        query.filter = self.terms_of(&merge.join_condition);
        query
    }
}

/// What the rows of a VALUES list give each column.
fn inserted<'n>(rows: impl Iterator<Item = &'n [Node]>) -> Vec<Value> {
    let mut values: Vec<Value> = Vec::new();
    for row in rows {
        values.resize(values.len().max(row.len()), Value::Idle);
        for (value, node) in values.iter_mut().zip(each(row)) {
            match node {
                N::SetToDefault(_) => *value = Value::Default,
                _ if *value == Value::Idle && !is_null(node) => *value = Value::Given,
                _ => {}
            }
        }
    }
    values
}

fn may_not_run(term: &mut Term) {
    match term {
        Term::Call(call) => call.chance = Chance::MayBeDropped,
        Term::Query { chance, .. } => *chance = Chance::MayBeDropped,
        _ => {}
    }
}

pub(super) fn of_terms(filter: Vec<Term>) -> Query {
    Query { filter, ..Query::default() }
}

fn unsupported_source() -> Source {
    Source::Function(vec![Term::Unreadable(Unreadable::Unsupported)], Alias::default())
}

fn alias(alias: Option<&pg::Alias>) -> Alias {
    alias.map(|it| Alias { name: it.aliasname.clone(), columns: strings(&it.colnames) }).unwrap_or_default()
}
