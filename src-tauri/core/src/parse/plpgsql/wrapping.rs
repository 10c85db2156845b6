//! A body as a CREATE FUNCTION that the library can compile with no catalog.
//!
//! It knows only the built-in types, so each variable is declared anew: as a record if the body takes a field of it,
//! and otherwise as text. It writes broken JSON for a trigger function, so a trigger's variables become parameters.

use std::collections::HashSet;
use std::ops::Range;

use crate::catalog::outline::{Name, Term};
use crate::parse::tokens::spans;
use crate::parse::{Parameter, ParameterMode, Returns, RoutineSource};
use crate::quote::{double_quoted, literal, name_parts};

const TRIGGER_VARIABLES: &str = "new old tg_name tg_when tg_level tg_op tg_relid tg_relname tg_table_name \
                                 tg_table_schema tg_nargs tg_argv";

#[derive(Default)]
pub(super) struct Wrapped {
    pub statement: String,
    /// The types and tables that the declarations named.
    pub types: Vec<Term>,
    /// Each with whether the outermost block declares it.
    pub initial_values: Vec<(String, bool)>,
    /// Aliases and labels, of which the parser keeps no list.
    pub other_variables: Vec<String>,
    pub prefers_variables: bool,
}

struct Tokens<'a> {
    text: &'a str,
    spans: Vec<Range<usize>>,
    /// The names that a dot follows somewhere.
    records: HashSet<String>,
}

impl Tokens<'_> {
    fn word(&self, position: usize) -> &str {
        self.spans.get(position).map_or("", |span| &self.text[span.clone()])
    }

    fn is(&self, position: usize, words: &[&str]) -> bool {
        words.iter().any(|word| self.word(position).eq_ignore_ascii_case(word))
    }

    fn name(&self, position: usize) -> String {
        name_parts(self.word(position)).and_then(|mut parts| parts.pop()).unwrap_or_default()
    }

    /// The first of `words` from `position` on, or the end.
    fn next(&self, position: usize, words: &[&str]) -> usize {
        (position..self.spans.len()).find(|&position| self.is(position, words)).unwrap_or(self.spans.len())
    }

    fn bytes(&self, tokens: Range<usize>) -> Option<Range<usize>> {
        let spans = self.spans.get(tokens)?;
        Some(spans.first()?.start..spans.last()?.end)
    }

    fn type_for(&self, variable: &str) -> &'static str {
        if self.records.contains(variable) { "record" } else { "text" }
    }
}

pub(super) fn wrap(source: &RoutineSource) -> Wrapped {
    let mut tokens = Tokens { text: &source.text, spans: spans(&source.text), records: HashSet::new() };
    let all = 0..tokens.spans.len();
    tokens.records = all.clone().filter(|&at| tokens.word(at + 1) == ".").map(|at| tokens.name(at)).collect();
    let mut wrapped = Wrapped {
        other_variables: all.clone().filter(|&at| tokens.word(at) == "<<").map(|at| tokens.name(at + 1)).collect(),
        prefers_variables: all
            .clone()
            .any(|at| tokens.is(at, &["variable_conflict"]) && tokens.is(at + 1, &["use_variable"])),
        ..Wrapped::default()
    };
    let (mut body, mut copied, mut position, mut is_outermost) = (String::new(), 0, 0, true);
    while position < all.end {
        let starts_section = tokens.is(position, &["declare"]) && (position == 0 || tokens.word(position - 1) != ".");
        is_outermost &= !tokens.is(position, &["begin"]);
        position += 1;
        while starts_section && position < all.end && !tokens.is(position, &["begin", "declare"]) {
            let end = tokens.next(position, &[";"]);
            for (span, replacement) in declaration(&tokens, position..end, is_outermost, &mut wrapped) {
                body.extend([&source.text[copied..span.start], replacement]);
                copied = span.end;
            }
            position = end + 1;
        }
    }
    body += &source.text[copied..];
    wrapped.statement = format!("{} LANGUAGE plpgsql AS {}", header(source, &tokens), literal(&body));
    wrapped
}

/// Returns the bytes to replace, in order.
fn declaration(
    tokens: &Tokens<'_>,
    Range { start, end }: Range<usize>,
    is_outermost: bool,
    wrapped: &mut Wrapped,
) -> Vec<(Range<usize>, &'static str)> {
    if tokens.is(start + 1, &["alias"]) {
        wrapped.other_variables.push(tokens.name(start));
        return Vec::new();
    }
    if tokens.is(start + 1, &["cursor", "scroll", "no"]) {
        // Each argument is a name and a type.
        let close = tokens.next(start, &["for", "is"]).min(end).saturating_sub(1);
        let (mut argument, mut replaced) = (tokens.next(start, &["("]) + 1, Vec::new());
        while argument < close {
            let is_in_type = |comma: usize| tokens.word(comma + 1).starts_with(|first: char| first.is_ascii_digit());
            let comma = (argument..close).find(|&at| tokens.word(at) == "," && !is_in_type(at)).unwrap_or(close);
            replaced.extend(tokens.bytes(argument + 1..comma).map(|span| (span, "text")));
            argument = comma + 1;
        }
        return replaced;
    }
    let first = start + 1 + usize::from(tokens.is(start + 1, &["constant"]));
    let value = tokens.next(first, &[":=", "=", "default", ";"]).min(end);
    let initial = tokens.bytes(value + 1..end).map(|span| (tokens.text[span].to_owned(), is_outermost));
    wrapped.initial_values.extend(initial);

    let length = (first..value).step_by(2).take_while(|&at| at == first || tokens.word(at - 1) == ".").count();
    let name = Name { parts: (0..length).map(|part| tokens.name(first + 2 * part)).collect(), at: None };
    let after = first + (2 * length).saturating_sub(1);
    wrapped.types.extend(match (tokens.word(after) == "%", tokens.is(after + 1, &["type"])) {
        (true, true) => (length > 2).then(|| Term::Relation(name.parent())),
        (true, false) => Some(Term::Relation(name)),
        (false, _) => (length > 1).then_some(Term::Type(name)),
    });
    let new_type = if tokens.is(first, &["refcursor"]) { "refcursor" } else { tokens.type_for(&tokens.name(start)) };
    tokens.bytes(start + 1..end).map(|span| (span, new_type)).into_iter().collect()
}

fn header(source: &RoutineSource, tokens: &Tokens<'_>) -> String {
    let given = match source.returns {
        Returns::Trigger => TRIGGER_VARIABLES,
        Returns::EventTrigger => "tg_event tg_tag",
        _ => "",
    };
    // Each parameter takes time to compile, so those that the body cannot be naming are left out.
    let text = source.text.to_ascii_lowercase();
    let given = given.split_whitespace().filter(|name| text.contains(name) || text.contains("u&"));
    let given = given.map(|name| Parameter { name: name.into(), mode: ParameterMode::In, is_cursor: false });
    let parameters: Vec<Parameter> = source.parameters.iter().cloned().chain(given).collect();
    let type_of = |one: &Parameter| if one.is_cursor { "refcursor" } else { tokens.type_for(&one.name) };
    let declared = parameters.iter().map(|one| {
        let mode = match one.mode {
            ParameterMode::In => "IN",
            ParameterMode::Out => "OUT",
            ParameterMode::InOut => "INOUT",
        };
        let name = if one.name.is_empty() { String::new() } else { double_quoted(&one.name) };
        format!("{mode} {name} {}", type_of(one))
    });
    let outputs: Vec<&Parameter> = parameters.iter().filter(|one| one.mode != ParameterMode::In).collect();
    let returned = match outputs[..] {
        [] => "text",
        [only] => type_of(only),
        _ => "record",
    };
    let (kind, returns) = match source.returns {
        Returns::Procedure => ("PROCEDURE", String::new()),
        Returns::Void | Returns::EventTrigger => ("FUNCTION", "RETURNS void".to_owned()),
        Returns::Value | Returns::Trigger => ("FUNCTION", format!("RETURNS {returned}")),
        Returns::Set => ("FUNCTION", format!("RETURNS SETOF {returned}")),
    };
    let name = double_quoted(if source.name.is_empty() { "block" } else { &source.name });
    format!("CREATE {kind} {name}({}) {returns}", declared.collect::<Vec<_>>().join(", "))
}
