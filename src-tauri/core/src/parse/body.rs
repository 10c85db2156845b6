//! The outline of a function's body.

use pg_query::protobuf::Node;
use pg_query::{NodeEnum as N, ParserOptions};

use super::{Command, Lowering, each, inner, on_large_stack, plpgsql, raw};
use crate::catalog::outline::{Action, Query, Step, Term, Unreadable, When};
use crate::catalog::{Body, Definitions};

/// A snapshot's reader limits how deeply its JSON nests, and each level of query takes several of those.
const DEEPEST_STORED_QUERY: usize = 10;

/// What it takes to parse a body. It has no `Debug`, since the text may hold a secret.
#[derive(Clone, Default)]
pub struct RoutineSource {
    pub name: String,
    pub language: Language,
    pub text: String,
    pub parameters: Vec<Parameter>,
    pub returns: Returns,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Language {
    Sql,
    /// `BEGIN ATOMIC` or `RETURN`.
    StandardSql,
    PlPgSql,
    #[default]
    Other,
}

#[derive(Debug, Clone)]
pub struct Parameter {
    /// Empty if it has none.
    pub name: String,
    pub mode: ParameterMode,
    pub is_cursor: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ParameterMode {
    In,
    Out,
    InOut,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Returns {
    /// As a procedure or a DO block does.
    #[default]
    Procedure,
    Void,
    Value,
    Set,
    Trigger,
    EventTrigger,
}

impl Language {
    pub fn named(name: &str) -> Self {
        match name {
            "sql" => Self::Sql,
            "plpgsql" => Self::PlPgSql,
            _ => Self::Other,
        }
    }
}

impl Returns {
    pub fn named(returned: &str, is_set: bool) -> Self {
        match returned {
            _ if is_set => Self::Set,
            "void" => Self::Void,
            "trigger" => Self::Trigger,
            "event_trigger" => Self::EventTrigger,
            _ => Self::Value,
        }
    }
}

pub(super) fn always(command: Command) -> Step<Command> {
    Step { when: When::default(), action: command }
}

pub(super) fn unreadable(why: Unreadable) -> Command {
    Command::Run(Action::Unreadable(why))
}

impl RoutineSource {
    pub fn into_body(self) -> Body {
        Body::lazily(move || self.steps())
    }

    pub(super) fn steps(&self) -> Vec<Step> {
        stored(on_large_stack(|| self.commands()).unwrap_or_else(|| vec![always(unreadable(Unreadable::Unparsed))]))
    }

    /// For a standard body that has been parsed already.
    pub(super) fn steps_of(&self, body: &Node) -> Vec<Step> {
        stored(self.lowered(|lowering| Some(standard_body(lowering, body))))
    }

    pub(super) fn commands(&self) -> Vec<Step<Command>> {
        self.lowered(|lowering| match self.language {
            Language::Other => Some(vec![always(unreadable(Unreadable::Language))]),
            Language::PlPgSql => plpgsql::commands(lowering, self),
            Language::Sql => {
                let statements = raw(&self.text, ParserOptions::DEFAULT).ok()?;
                Some(
                    statements
                        .iter()
                        .filter_map(|it| it.stmt.as_deref())
                        .map(|it| always(lowering.command(it)))
                        .collect(),
                )
            }
            Language::StandardSql => {
                let statements = raw(&format!("CREATE FUNCTION f() {}", self.text), ParserOptions::DEFAULT).ok()?;
                let N::CreateFunctionStmt(function) = inner(statements.first()?.stmt.as_deref())? else { return None };
                Some(standard_body(lowering, function.sql_body.as_deref()?))
            }
        })
    }

    fn lowered(&self, lower: impl FnOnce(&mut Lowering<'_>) -> Option<Vec<Step<Command>>>) -> Vec<Step<Command>> {
        let mut lowering = Lowering::new(DEEPEST_STORED_QUERY);
        lowering.variables = self.parameters.iter().map(|one| one.name.clone()).chain([self.name.clone()]).collect();
        let steps = lower(&mut lowering).filter(|_| !lowering.is_too_deep);
        steps.unwrap_or_else(|| vec![always(unreadable(Unreadable::Unparsed))])
    }
}

fn standard_body(lowering: &mut Lowering<'_>, body: &Node) -> Vec<Step<Command>> {
    match &body.node {
        Some(N::List(outer)) => {
            let lists = each(&outer.items).filter_map(|list| if let N::List(list) = list { Some(list) } else { None });
            lists.flat_map(|list| &list.items).map(|statement| always(lowering.command(statement))).collect()
        }
        _ => vec![always(lowering.command(body))],
    }
}

/// A body keeps no statement that changes the session or the schema, but only that it has one.
fn stored(commands: Vec<Step<Command>>) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    for Step { when, action } in commands {
        let action = match action {
            Command::Nothing | Command::Begin { .. } | Command::End { .. } => continue,
            Command::Run(Action::Query(query)) => match without_variables(*query) {
                query if query == Query::default() => continue,
                query => Action::Query(Box::new(query)),
            },
            Command::Run(action) => action,
            Command::Set { name, .. } if name.contains('.') => continue,
            Command::Set { name, .. } if !Definitions::SETTINGS.contains(&name.as_str()) => Action::Set(name),
            Command::Set { .. } | Command::ResetAll => Action::Unreadable(Unreadable::ChangesSettings),
            Command::Create(_) | Command::Alter { .. } | Command::Drop { .. } | Command::Grant(_) | Command::Other => {
                Action::Unreadable(Unreadable::ChangesSchema)
            }
            _ => Action::Unreadable(Unreadable::Unsupported),
        };
        let step = Step { when, action };
        steps.extend((steps.last() != Some(&step)).then_some(step));
    }
    steps
}

/// Most of a body is expressions on variables alone, where no name can be a column.
fn without_variables(mut query: Query) -> Query {
    if query.from.is_empty() && query.write.is_none() && query.branches.is_empty() && query.sorts.is_empty() {
        let outputs = std::mem::take(&mut query.outputs).into_iter().flat_map(|output| output.terms);
        query.filter.extend(outputs);
        query.filter.retain(|term| !matches!(term, Term::Variable(_)));
    }
    query
}
