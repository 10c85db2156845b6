//! The statements of a PL/pgSQL body, each with when it runs.

mod recent;
mod wrapping;

use std::rc::Rc;

use pg_query::protobuf::{AExprKind, BoolExprType, Node};
use pg_query::{NodeEnum as N, ParserOptions};
use serde_json::Value as Json;

use super::body::unreadable;
use super::expression::{is_null, text_of, truth_of, uncast};
use super::query::of_terms;
use super::{Command, Lowering, Returns, RoutineSource, each, inner, strings};
use crate::catalog::outline::{Action, Step, Unreadable, When};
use crate::catalog::{Privilege, Privileges};

/// The values of `TG_OP`, and SELECT for a plain call.
const EVENTS: Privileges =
    Privileges::of(&[Privilege::SELECT, Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE, Privilege::TRUNCATE]);
/// The `elog_level` of RAISE EXCEPTION.
const ERROR: u64 = 21;
/// The conditions under which a handler catches a refusal, or the RAISE of one.
const CATCHING: [&str; 8] = [
    "others",
    "insufficient_privilege",
    "syntax_error_or_access_rule_violation",
    "undefined_table",
    "undefined_function",
    "undefined_object",
    "read_only_sql_transaction",
    "raise_exception",
];

/// Under which events a point in the body may be reached, and under which it surely is.
#[derive(Clone, Copy)]
struct Reach {
    may: Privileges,
    must: Privileges,
}

impl Reach {
    const ALWAYS: Self = Self { may: EVENTS, must: EVENTS };
    const NEVER: Self = Self { may: Privileges::NONE, must: Privileges::NONE };
    const PERHAPS: Self = Self { may: EVENTS, must: Privileges::NONE };

    fn and(self, other: Self) -> Self {
        Self { may: self.may & other.may, must: self.must & other.must }
    }

    fn or(self, other: Self) -> Self {
        Self { may: self.may | other.may, must: self.must | other.must }
    }

    fn not(self) -> Self {
        Self { may: EVENTS - self.must, must: EVENTS - self.may }
    }
}

struct Reader<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    datums: &'l [Json],
    is_trigger: bool,
    steps: Vec<Step<Command>>,
    /// Where the body has not returned yet.
    alive: Reach,
    /// The handlers around this point that would catch a refusal.
    catchers: usize,
    /// The handlers around this point that catch an object's being there already.
    tolerant: usize,
    /// The body has asked who is signed in, in a condition or an assignment.
    knows_caller: bool,
    /// The variable of the innermost CASE that is on `TG_OP`.
    event_alias: Option<String>,
}

/// `None` if the parser refuses it.
pub(super) fn commands(lowering: &mut Lowering<'_>, source: &RoutineSource) -> Option<Vec<Step<Command>>> {
    let wrapped = wrapping::wrap(source);
    let parsed = pg_query::parse_plpgsql(&wrapped.statement).ok()?;
    let function = &parsed[0]["PLpgSQL_function"];
    let datums = list(&function["datums"]);
    let declared = datums.iter().filter_map(|datum| tagged(datum).1["refname"].as_str());
    lowering.variables.extend(declared.map(str::to_owned).chain(wrapped.other_variables));
    lowering.prefers_variables = wrapped.prefers_variables;
    let mut reader = Reader {
        lowering,
        datums,
        is_trigger: source.returns == Returns::Trigger,
        steps: Vec::new(),
        alive: Reach::ALWAYS,
        catchers: 0,
        tolerant: 0,
        knows_caller: false,
        event_alias: None,
    };
    reader.push(Command::Run(Action::Query(Box::new(of_terms(wrapped.types)))), Reach::ALWAYS);
    // The parser drops the initial values of records, and says of no variable which block declares it.
    for (expression, is_outermost) in &wrapped.initial_values {
        let reach = if *is_outermost { Reach::ALWAYS } else { Reach::PERHAPS };
        reader.sql(expression, ParserOptions::PLPGSQL_EXPR, reach);
        reader.knows_caller |= reader.lowering.asks_who;
    }
    reader.statement(&function["action"], Reach::ALWAYS);
    Some(reader.steps)
}

/// The parser gives an expression as a SELECT of it.
fn value_of(statement: &Option<Rc<Node>>) -> Option<&N> {
    let N::SelectStmt(select) = inner(statement.as_deref())? else { return None };
    let N::ResTarget(target) = inner(select.target_list.last())? else { return None };
    inner(target.val.as_deref()).filter(|_| select.from_clause.is_empty())
}

fn list(json: &Json) -> &[Json] {
    json.as_array().map_or(&[], Vec::as_slice)
}

/// Each node is an object with one member, named for its type.
fn tagged(node: &Json) -> (&str, &Json) {
    let member = node.as_object().and_then(|members| members.iter().next());
    member.map_or(("", &Json::Null), |(tag, fields)| (tag.trim_start_matches("PLpgSQL_"), fields))
}

impl Reader<'_, '_> {
    fn push(&mut self, mut action: Command, reach: Reach) {
        let Reach { may, must } = reach.and(self.alive);
        let must = if self.catchers > 0 { Privileges::NONE } else { must };
        if let Command::Create(creation) = &mut action {
            creation.may_exist = self.tolerant > 0;
        }
        if !may.is_empty() {
            self.steps.push(Step { when: When { never: EVENTS - may, perhaps: may - must }, action });
        }
    }

    /// Returns its tree, if it is a lone expression.
    fn sql(&mut self, text: &str, mode: ParserOptions, reach: Reach) -> Option<Rc<Node>> {
        self.lowering.asks_who = false;
        let node = recent::parsed(text, mode);
        let command = node.as_deref().map_or(unreadable(Unreadable::Unparsed), |node| self.lowering.command(node));
        self.push(command, reach);
        node
    }

    fn expression(&mut self, expression: &Json, reach: Reach) -> Option<Rc<Node>> {
        let fields = tagged(expression).1;
        let mode = ParserOptions::from(fields["parseMode"].as_u64().unwrap_or(0) as u32);
        self.sql(fields["query"].as_str()?, mode, reach)
    }

    /// Under which events it holds.
    fn condition(&mut self, expression: &Json, reach: Reach) -> Reach {
        let tree = self.expression(expression, reach);
        self.knows_caller |= self.lowering.asks_who;
        value_of(&tree).map_or(Reach::PERHAPS, |tree| self.truth(tree))
    }

    fn truth(&self, node: &N) -> Reach {
        let is_event =
            |node: Option<&N>| matches!(node, Some(N::ColumnRef(column)) if self.is_event(&strings(&column.fields)));
        match node {
            N::BoolExpr(it) => {
                let operands = each(&it.args).map(|operand| self.truth(operand));
                match it.boolop() {
                    BoolExprType::AndExpr => operands.fold(Reach::ALWAYS, Reach::and),
                    BoolExprType::OrExpr => operands.fold(Reach::NEVER, Reach::or),
                    _ => operands.fold(Reach::NEVER, Reach::or).not(),
                }
            }
            N::AExpr(it) if matches!(it.kind(), AExprKind::AexprOp | AExprKind::AexprIn) => {
                let (left, right) = (inner(it.lexpr.as_deref()), inner(it.rexpr.as_deref()));
                let values: Vec<&N> = match if is_event(left) { right } else { left.filter(|_| is_event(right)) } {
                    Some(N::List(values)) => each(&values.items).collect(),
                    value => value.into_iter().collect(),
                };
                let named = |value: &&N| {
                    text_of(uncast(value))
                        .map(|name| EVENTS.iter().filter(|it| it.name() == name).collect::<Privileges>())
                };
                let events: Option<Vec<Privileges>> = values.iter().map(named).collect();
                let Some(events) = events.filter(|events| !events.is_empty()) else { return Reach::PERHAPS };
                let events = events.into_iter().fold(Privileges::NONE, |all, one| all | one);
                match strings(&it.name).concat().as_str() {
                    "=" => Reach { may: events, must: events },
                    "<>" => Reach { may: events, must: events }.not(),
                    _ => Reach::PERHAPS,
                }
            }
            _ => truth_of(node).map_or(Reach::PERHAPS, |holds| if holds { Reach::ALWAYS } else { Reach::NEVER }),
        }
    }

    fn is_event(&self, name: &[String]) -> bool {
        self.is_trigger && matches!(name, [name] if name == "tg_op" || Some(name) == self.event_alias.as_ref())
    }

    fn statements(&mut self, statements: &Json, reach: Reach) {
        list(statements).iter().for_each(|statement| self.statement(statement, reach));
    }

    fn statement(&mut self, statement: &Json, reach: Reach) {
        let (tag, it) = tagged(statement);
        let perhaps = reach.and(Reach::PERHAPS);
        match tag.trim_start_matches("stmt_") {
            "block" => self.block(it, reach),
            "if" => {
                let others =
                    list(&it["elsif_list"]).iter().map(|arm| tagged(arm).1).map(|arm| (&arm["cond"], &arm["stmts"]));
                self.branches([(&it["cond"], &it["then_body"])].into_iter().chain(others), &it["else_body"], reach);
            }
            "case" => {
                let subject = self.expression(&it["t_expr"], reach);
                let is_on_event =
                    matches!(value_of(&subject), Some(N::ColumnRef(it)) if self.is_event(&strings(&it.fields)));
                let variable = self.datum(&it["t_varno"])["refname"].as_str().map(str::to_owned);
                let outer = std::mem::replace(&mut self.event_alias, variable.filter(|_| is_on_event));
                let arms = list(&it["case_when_list"]).iter().map(|arm| tagged(arm).1);
                self.branches(arms.map(|arm| (&arm["expr"], &arm["stmts"])), &it["else_stmts"], reach);
                self.event_alias = outer;
            }
            "dynexecute" | "dynfors" => {
                self.push(unreadable(Unreadable::DynamicSql), reach);
                self.statements(&it["body"], perhaps);
            }
            "return" => {
                let returned = self.expression(&it["expr"], reach);
                if self.is_trigger && value_of(&returned).is_some_and(is_null) {
                    self.push(Command::Run(Action::ReturnNull), reach);
                }
                self.alive = self.alive.and(reach.not());
            }
            "raise" => {
                let options = list(&it["options"]).iter().map(|option| &tagged(option).1["expr"]);
                list(&it["params"]).iter().chain(options).for_each(|value| drop(self.expression(value, reach)));
                if it["elog_level"].as_u64() == Some(ERROR) {
                    self.raise(reach);
                }
            }
            "assert" => {
                let fails = self.condition(&it["cond"], reach).not();
                self.raise(reach.and(fails));
            }
            // What follows an EXIT from a block may be skipped. Inside a loop nothing is sure anyway.
            "exit" => {
                self.expression(&it["cond"], reach);
                self.alive.must = self.alive.must - if it["label"].is_null() { Privileges::NONE } else { reach.may };
            }
            "commit" | "rollback" | "close" | "getdiag" => {}
            "assign" | "perform" | "execsql" | "call" | "loop" | "while" | "fori" | "fors" | "forc" | "foreach_a"
            | "open" | "fetch" | "return_next" | "return_query" => {
                for field in ["expr", "sqlstmt", "query", "argquery", "cond", "lower", "upper", "step"] {
                    self.lowering.asks_who = false;
                    self.expression(&it[field], reach);
                    let is_assigned = tag == "stmt_assign" && !sets_a_field(&it[field]) || it["into"] == true;
                    self.knows_caller |= self.lowering.asks_who && is_assigned;
                }
                if ["stmt_forc", "stmt_open"].contains(&tag) {
                    let datums = self.datums;
                    let cursor = datums.get(it["curvar"].as_u64().unwrap_or(0) as usize).map(|datum| tagged(datum).1);
                    cursor.and_then(|cursor| self.expression(&cursor["cursor_explicit_expr"], reach));
                }
                if !it["dynquery"].is_null() {
                    self.push(unreadable(Unreadable::DynamicSql), reach);
                }
                self.statements(&it["body"], perhaps);
            }
            _ => self.push(unreadable(Unreadable::Unsupported), reach),
        }
    }

    fn datum(&self, number: &Json) -> &Json {
        self.datums.get(number.as_u64().unwrap_or(0) as usize).map_or(&Json::Null, |datum| tagged(datum).1)
    }

    /// One that turns on data is like a constraint, and no matter of access.
    fn raise(&mut self, reach: Reach) {
        let here = reach.and(self.alive);
        if self.catchers == 0 && !here.must.is_empty() {
            self.push(Command::Run(Action::Raise), Reach { may: here.must, ..here });
        }
        if self.knows_caller {
            self.push(unreadable(Unreadable::ChecksTheCaller), Reach { may: here.may - here.must, ..Reach::NEVER });
        }
        self.alive = self.alive.and(Reach { may: reach.must, ..reach }.not());
    }

    fn branches<'j>(&mut self, arms: impl Iterator<Item = (&'j Json, &'j Json)>, otherwise: &Json, mut reach: Reach) {
        for (condition, statements) in arms {
            let holds = self.condition(condition, reach);
            self.statements(statements, reach.and(holds));
            reach = reach.and(holds.not());
        }
        self.statements(otherwise, reach);
    }

    fn block(&mut self, block: &Json, reach: Reach) {
        let handlers: Vec<&Json> =
            list(&tagged(&block["exceptions"]).1["exc_list"]).iter().map(|it| tagged(it).1).collect();
        let conditions = handlers.iter().flat_map(|handler| list(&handler["conditions"]));
        let names: Vec<&str> = conditions.filter_map(|condition| tagged(condition).1["condname"].as_str()).collect();
        let is_code = |name: &str| name.starts_with(|first: char| first.is_ascii_digit() || first == 'P');
        let catches = usize::from(names.iter().any(|name| CATCHING.contains(name) || is_code(name)));
        let tolerates = usize::from(names.iter().any(|name| name.starts_with("duplicate_")));
        let before = self.alive;
        (self.catchers, self.tolerant) = (self.catchers + catches, self.tolerant + tolerates);
        self.statements(&block["body"], reach);
        (self.catchers, self.tolerant) = (self.catchers - catches, self.tolerant - tolerates);
        let after = self.alive;
        for handler in &handlers {
            self.alive = before;
            self.statements(&handler["action"], reach.and(Reach::PERHAPS));
        }
        self.alive =
            if handlers.is_empty() { after } else { Reach { may: before.may, must: after.must & self.alive.must } };
    }
}

/// `NEW.changed_by := current_user` records the caller, and decides nothing by it.
fn sets_a_field(assignment: &Json) -> bool {
    tagged(assignment).1["parseMode"].as_u64().is_some_and(|mode| mode > ParserOptions::PLPGSQL_ASSIGN1.bits() as u64)
}
