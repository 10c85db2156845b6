//! Which command a statement is, and those that change no schema.

use pg_query::NodeEnum as N;
use pg_query::protobuf::{
    CopyStmt, DefElem, DiscardMode, DropBehavior, Node, RangeVar, ReindexObjectType, SelectStmt, TransactionStmt,
    TransactionStmtKind, VariableSetKind, VariableSetStmt,
};

use super::expression::{constant_of, text_of, uncast};
use super::query::of_terms;
use super::{Command, Kind, Language, Lowering, Reference, RoutineSource, all, each, inner, strings};
use crate::catalog::outline::{
    Action, Alias, Chance, Name, Output, Query, RowChange, Source, Table, Term, Unreadable, Value, Write,
};
use crate::catalog::{ObjectKind, Privilege, Setting};

impl Lowering<'_> {
    pub(super) fn command(&mut self, node: &Node) -> Command {
        let Some(node) = &node.node else { return Command::Nothing };
        let run = |query: Query| Command::Run(Action::Query(Box::new(query)));
        match node {
            N::SelectStmt(select) if select.into_clause.is_some() => self.select_into(select),
            N::SelectStmt(select) => set_config(select).unwrap_or_else(|| run(self.query(node))),
            N::InsertStmt(_) | N::UpdateStmt(_) | N::DeleteStmt(_) | N::MergeStmt(_) => run(self.query(node)),
            N::ReturnStmt(it) => run(of_terms(self.terms_of(&it.returnval))),
            N::PlassignStmt(it) => {
                let mut query = it.val.as_deref().map(|select| self.select(select)).unwrap_or_default();
                query.filter.extend(self.terms(each(&it.indirection)));
                run(query)
            }
            N::CallStmt(it) => {
                let Some(call) = it.funccall.as_deref() else { return Command::Nothing };
                let mut terms = vec![self.call(call, Chance::Sure, true)];
                terms.extend(self.terms(each(&call.args)));
                run(of_terms(terms))
            }
            N::ExplainStmt(it) => {
                let command = it.query.as_deref().map_or(Command::Nothing, |query| self.command(query));
                match command {
                    Command::Run(Action::Query(query)) if !is_on(&it.options, "analyze") => Command::Explain(query),
                    _ if !is_on(&it.options, "analyze") => Command::Other,
                    command => command,
                }
            }
            N::DeclareCursorStmt(it) => it.query.as_deref().map_or(Command::Nothing, |query| self.command(query)),
            N::PrepareStmt(it) => {
                let query = inner(it.query.as_deref()).map(|query| self.query(query)).unwrap_or_default();
                Command::Prepare(it.name.clone(), Box::new(query))
            }
            N::ExecuteStmt(it) => Command::Execute(it.name.clone()),
            N::CopyStmt(copy) => self.copy(copy),
            N::TruncateStmt(it) => Command::Run(Action::Truncate {
                tables: self.tables(&it.relations),
                cascade: it.behavior() == DropBehavior::DropCascade,
                restart_identity: it.restart_seqs,
            }),
            N::LockStmt(it) => Command::Run(Action::Lock { tables: self.tables(&it.relations), mode: it.mode as u8 }),
            N::RefreshMatViewStmt(it) => Command::Run(Action::Refresh {
                view: self.relation(it.relation.as_ref(), ObjectKind::Table).name,
                concurrently: it.concurrent,
                with_data: !it.skip_data,
            }),
            N::DoStmt(it) => {
                let text = |name| option(&it.args, name).flatten().and_then(text_of);
                let language = Language::named(text("language").unwrap_or("plpgsql"));
                let source =
                    RoutineSource { language, text: text("as").unwrap_or_default().into(), ..Default::default() };
                Command::Block(source.commands())
            }
            N::VariableSetStmt(set) => setting(set),
            N::VariableShowStmt(it) => Command::Show(it.name.to_lowercase()),
            N::DiscardStmt(it) if it.target() == DiscardMode::DiscardAll => Command::ResetAll,
            N::TransactionStmt(it) => transaction(it),
            N::VacuumStmt(it) => {
                let tables =
                    all!(&it.rels, VacuumRelation).map(|one| self.relation(one.relation.as_ref(), ObjectKind::Table));
                Command::Maintain { objects: tables.collect(), skips: true }
            }
            N::ReindexStmt(it) if it.relation.is_some() => {
                let mut object = self.relation(it.relation.as_ref(), ObjectKind::Table);
                object.kind =
                    if it.kind() == ReindexObjectType::ReindexObjectIndex { Kind::Index } else { object.kind };
                Command::Maintain { objects: vec![object], skips: false }
            }
            N::ClusterStmt(it) if it.relation.is_some() => Command::Maintain {
                objects: vec![self.relation(it.relation.as_ref(), ObjectKind::Table)],
                skips: false,
            },
            N::NotifyStmt(_) | N::ListenStmt(_) | N::UnlistenStmt(_) | N::FetchStmt(_) | N::ClosePortalStmt(_) => {
                Command::Nothing
            }
            N::DeallocateStmt(_) | N::ConstraintsSetStmt(_) | N::DiscardStmt(_) => Command::Nothing,
            _ => self.schema_change(node).or_else(|| self.privilege_change(node)).unwrap_or(Command::Other),
        }
    }

    fn tables(&self, nodes: &[Node]) -> Vec<Table> {
        all!(nodes, RangeVar).map(|table| self.table(table)).collect()
    }

    pub(super) fn relation(&self, table: Option<&RangeVar>, kind: ObjectKind) -> Reference {
        let name = table.map(|table| self.table(table).name).unwrap_or_default();
        Reference { kind: Kind::Object(kind), name, arguments: None }
    }

    fn copy(&mut self, copy: &CopyStmt) -> Command {
        let file_role = match () {
            () if copy.filename.is_empty() => None,
            () if copy.is_program => Some("pg_execute_server_program"),
            () if copy.is_from => Some("pg_read_server_files"),
            () => Some("pg_write_server_files"),
        };
        let Some(table) = copy.relation.as_ref().map(|table| self.table(table)) else {
            let rows = inner(copy.query.as_deref()).map(|query| self.query(query)).unwrap_or_default();
            return Command::Copy { rows: Box::new(rows), table: None, file_role };
        };
        let (name, at) = (table.name.clone(), table.name.at);
        let columns = strings(&copy.attlist).into_iter().map(|column| Name { parts: vec![column], at });
        let rows = if copy.is_from {
            let columns: Vec<Name> = columns.collect();
            let values = vec![Value::Given; columns.len()];
            // With no column list it fills them all, as rows of unknown width do.
            let rows = Query { outputs: vec![Output { expands: true, ..Output::default() }], ..Query::default() };
            let mut terms = self.terms_of(&copy.where_clause);
            terms.retain(|term| !matches!(term, Term::Column(_)));
            let changes = vec![RowChange { command: Privilege::INSERT.into(), columns, values, terms, sees: None }];
            let write = Write { table, changes, rows: Some(rows), is_copy: true, ..Write::default() };
            Query { write: Some(Box::new(write)), ..Query::default() }
        } else {
            let all_of = copy.attlist.is_empty().then(|| Name { parts: Vec::new(), at });
            let output = Output { all_of, terms: columns.map(Term::Column).collect(), ..Output::default() };
            let from = vec![Source::Table(Table { only: true, ..table }, Alias::default())];
            Query { from, outputs: vec![output], ..Query::default() }
        };
        Command::Copy { rows: Box::new(rows), table: Some(name), file_role }
    }
}

/// `None` if the option is absent, and `Some(None)` if it has no value.
pub(super) fn option<'n>(options: &'n [Node], name: &str) -> Option<Option<&'n N>> {
    let is_it = |option: &&DefElem| option.defname == name;
    all!(options, DefElem).map(|option| &**option).rfind(is_it).map(|option| inner(option.arg.as_deref()))
}

pub(super) fn flag(options: &[Node], name: &str) -> Option<bool> {
    option(options, name).map(|value| value.and_then(constant_of).is_none_or(|value| Setting::is_on(&value)))
}

fn is_on(options: &[Node], name: &str) -> bool {
    flag(options, name) == Some(true)
}

/// `None` for RESET and DEFAULT.
pub(super) fn set_value(set: &VariableSetStmt) -> Option<String> {
    let quoted = |value: String| if set.name == "search_path" { crate::quote::double_quoted(&value) } else { value };
    let values = each(&set.args).map(uncast).filter_map(constant_of).map(quoted);
    (set.kind() == VariableSetKind::VarSetValue).then(|| values.collect::<Vec<_>>().join(", "))
}

fn setting(set: &VariableSetStmt) -> Command {
    let read_only = |name: &str| match flag(&set.args, "transaction_read_only") {
        Some(on) => Command::Set { name: name.to_owned(), value: Some(on.to_string()), local: false },
        None => Command::Nothing,
    };
    match set.kind() {
        VariableSetKind::VarResetAll => Command::ResetAll,
        VariableSetKind::VarSetMulti if set.name == "TRANSACTION" => read_only("transaction_read_only"),
        VariableSetKind::VarSetMulti => read_only("default_transaction_read_only"),
        VariableSetKind::VarSetCurrent => Command::Nothing,
        _ => Command::Set { name: set.name.to_lowercase(), value: set_value(set), local: set.is_local },
    }
}

/// `SELECT set_config(…)` with constants, which pg_dump and web APIs write in place of SET.
fn set_config(select: &SelectStmt) -> Option<Command> {
    let ([target], true) = (&select.target_list[..], select.from_clause.is_empty() && select.with_clause.is_none())
    else {
        return None;
    };
    let Some(N::ResTarget(target)) = &target.node else { return None };
    let Some(N::FuncCall(call)) = inner(target.val.as_deref()) else { return None };
    let arguments: Option<Vec<String>> = each(&call.args).map(uncast).map(constant_of).collect();
    let [name, value, local] = <[String; 3]>::try_from(arguments?).ok()?;
    let is_it = strings(&call.funcname).pop()? == "set_config" && select.where_clause.is_none();
    is_it.then(|| Command::Set { name: name.to_lowercase(), value: Some(value), local: Setting::is_on(&local) })
}

fn transaction(statement: &TransactionStmt) -> Command {
    use TransactionStmtKind as Kind;
    match statement.kind() {
        Kind::TransStmtBegin | Kind::TransStmtStart => {
            Command::Begin { read_only: flag(&statement.options, "transaction_read_only") }
        }
        _ if statement.chain => Command::Run(Action::Unreadable(Unreadable::Unsupported)),
        Kind::TransStmtCommit => Command::End { commits: true },
        Kind::TransStmtRollback => Command::End { commits: false },
        Kind::TransStmtSavepoint => Command::Savepoint(statement.savepoint_name.clone()),
        Kind::TransStmtRollbackTo => Command::RollbackTo(statement.savepoint_name.clone()),
        Kind::TransStmtRelease => Command::Nothing,
        _ => Command::Other,
    }
}
