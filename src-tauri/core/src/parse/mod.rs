//! From SQL text to outlines, with PostgreSQL's own grammar. Nothing here knows the catalog, or runs anything.

mod body;
mod command;
mod constants;
mod expression;
mod plpgsql;
mod privileges;
mod query;
mod schema;
mod tokens;
mod utility;

use std::cell::Cell;
use std::ops::Range;

use pg_query::protobuf::{Node, RawStmt};
use pg_query::{NodeEnum, ParserOptions};

pub use self::body::{Language, Parameter, ParameterMode, Returns, RoutineSource};
pub(crate) use self::command::{Command, Creation, Grant, Kind, NewPolicy, NewTrigger, Part, Reference, RoleName};
pub(crate) use self::constants::looks_up_a_name;
pub use self::constants::without_constants;
pub use self::tokens::extent;
pub(crate) use self::tokens::has_subquery;
use crate::catalog::outline::{Action, At, Name, Unreadable};

/// In bytes.
pub const LONGEST_TEXT: usize = 1 << 20;
/// Of queries and joins within one another.
const DEEPEST_QUERY: usize = 64;
/// The parser stops at a few thousand levels, and decoding each takes a large frame. Only what is touched is resident.
const STACK_BYTES: usize = 256 << 20;

const LEAST_PER_THREAD: usize = 200;

/// Pasted statements. They hold names, and none of the text.
#[derive(Debug, Clone)]
pub struct Script {
    pub(crate) statements: Vec<Statement>,
}

#[derive(Debug, Clone)]
pub(crate) struct Statement {
    /// In bytes, without the semicolon.
    pub span: Range<usize>,
    pub command: Command,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ParseError {
    #[error("there is no statement in the text")]
    Empty,
    #[error("the text is longer than 1 MB, which is the limit")]
    TooLong,
    #[error("the statement is nested too deeply: the limit is {DEEPEST_QUERY} queries within one another")]
    TooDeep,
    /// `at` is a byte offset.
    #[error("{message}")]
    Syntax { message: String, at: usize },
    #[error("the parser could not be run")]
    Failed,
}

impl Script {
    /// Takes a file as psql would, and a statement as a driver's log prints it.
    pub fn parse(text: &str) -> Result<Self, ParseError> {
        if text.len() > LONGEST_TEXT {
            return Err(ParseError::TooLong);
        }
        if let Some(at) = text.find('\0') {
            return Err(ParseError::Syntax { message: "the text holds a NUL character".to_owned(), at });
        }
        on_large_stack(|| Self::lower(text)).ok_or(ParseError::Failed)?
    }

    fn lower(text: &str) -> Result<Self, ParseError> {
        let (text, psql_commands) = tokens::without_psql(text);
        let parsed = raw(&text, ParserOptions::DEFAULT).or_else(|error| {
            let retried = tokens::with_placeholders(&text).and_then(|text| raw(&text, ParserOptions::DEFAULT).ok());
            retried.ok_or_else(|| tokens::placed(&text, error))
        })?;
        let unread = || Command::Run(Action::Unreadable(Unreadable::Unsupported));
        let mut statements: Vec<Statement> =
            psql_commands.into_iter().map(|span| Statement { span, command: unread() }).collect();
        for statement in &parsed {
            let span = tokens::span_of(&text, statement);
            let mut lowering = Lowering::new(DEEPEST_QUERY);
            lowering.text = Some((&text, span.clone()));
            let command = statement.stmt.as_deref().map_or(Command::Nothing, |node| lowering.command(node));
            if lowering.is_too_deep {
                return Err(ParseError::TooDeep);
            }
            statements.push(Statement { span, command });
        }
        statements.sort_by_key(|statement| statement.span.start);
        if statements.is_empty() { Err(ParseError::Empty) } else { Ok(Self { statements }) }
    }
}

/// Whether two expressions differ only in layout, in case, and in the casts to text that the server adds to strings.
pub fn is_same_expression(one: &str, other: &str) -> bool {
    let tidied = |text: &str| {
        let tree = pg_query::parse(&format!("SELECT ({text}\n)"), ParserOptions::DEFAULT).ok()?;
        Some(tree.deparse(Default::default()).ok()?.replace("'::text", "'"))
    };
    one == other || on_large_stack(|| tidied(one).is_some_and(|one| Some(one) == tidied(other))).unwrap_or(false)
}

/// The error is the parser's message.
fn raw(text: &str, options: ParserOptions) -> Result<Vec<RawStmt>, String> {
    pg_query::parse(text, options).map(|parsed| parsed.protobuf.stmts).map_err(|error| match error {
        pg_query::Error::Parse(message) => message,
        other => other.to_string(),
    })
}

/// Runs `work` where parsing is safe. Around many calls, it spares each a thread of its own. `None` if it failed.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    thread_local!(static IS_LARGE: Cell<bool> = const { Cell::new(false) });
    if IS_LARGE.get() {
        return Some(work());
    }
    std::thread::scope(|scope| {
        let marked = || {
            IS_LARGE.set(true);
            work()
        };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, marked).ok()?.join().ok()
    })
}

/// For work that parses each of `all`. It gives them in order, with `None` for those whose thread failed.
pub fn on_all_cores<I: Sync, T: Send>(all: &[I], work: impl Fn(&I) -> T + Sync) -> Vec<Option<T>> {
    crate::threads::in_parts(all, LEAST_PER_THREAD, |part| {
        let mut done = on_large_stack(|| Vec::from_iter(part.iter().map(|it| Some(work(it))))).unwrap_or_default();
        done.resize_with(part.len(), || None);
        done
    })
}

/// Turns the parser's trees into outlines.
struct Lowering<'a> {
    /// The pasted text and the statement in it. Places are kept only for that.
    text: Option<(&'a str, Range<usize>)>,
    /// The names that are variables unless a column has them.
    variables: Vec<String>,
    /// `#variable_conflict use_variable`
    prefers_variables: bool,
    /// How many more levels of query may open.
    room: usize,
    is_too_deep: bool,
    /// An expression has asked who is signed in, or what it holds.
    asks_who: bool,
}

impl Lowering<'_> {
    fn new(room: usize) -> Self {
        Self { text: None, variables: Vec::new(), prefers_variables: false, room, is_too_deep: false, asks_who: false }
    }

    fn at(&self, location: i32) -> At {
        self.text.as_ref().and(u32::try_from(location).ok())
    }

    fn name(&self, parts: &[Node], location: i32) -> Name {
        Name { parts: strings(parts), at: self.at(location) }
    }

    /// For the names that the parser gives no place.
    fn sought(&self, parts: Vec<String>) -> Name {
        let found = self.text.as_ref().zip(parts.first()).and_then(|((text, span), first)| {
            tokens::find_word(&text[span.clone()], first).map(|offset| (span.start + offset) as u32)
        });
        Name { parts, at: found }
    }
}

fn inner(node: Option<&Node>) -> Option<&NodeEnum> {
    node?.node.as_ref()
}

fn each(nodes: &[Node]) -> impl DoubleEndedIterator<Item = &NodeEnum> {
    nodes.iter().filter_map(|node| node.node.as_ref())
}

/// Picks the nodes of one type from a list.
macro_rules! all {
    ($nodes:expr, $variant:ident) => {
        $crate::parse::each($nodes).filter_map(|node| match node {
            pg_query::NodeEnum::$variant(found) => Some(found),
            _ => None,
        })
    };
}
use all;

fn strings(nodes: &[Node]) -> Vec<String> {
    all!(nodes, String).map(|string| string.sval.clone()).collect()
}

#[cfg(test)]
mod tests;
