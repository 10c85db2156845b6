//! What is done to a text, or found in it, by its tokens. Every change keeps each byte where it was.

use std::ops::Range;

use pg_query::ParserOptions;
use pg_query::protobuf::{RawStmt, ScanToken, Token};

use super::{ParseError, raw};

/// psql's commands that change nothing about how the statements run.
const HARMLESS_COMMANDS: [&str; 11] =
    ["set", "unset", "echo", "qecho", "warn", "timing", "pset", "x", "encoding", "restrict", "unrestrict"];

/// The library reads through a null pointer when there is no token, so one is added, past the end of `text`.
pub(super) fn scan(text: &str) -> Option<Vec<ScanToken>> {
    pg_query::scan_tokens(&format!("{text}\n;")).ok()
}

/// Without comments. Empty if a string or a comment is left open.
pub(super) fn spans(text: &str) -> Vec<Range<usize>> {
    let is_comment = |token: i32| token == Token::SqlComment as i32 || token == Token::CComment as i32;
    let tokens = scan(text).unwrap_or_default().into_iter().filter(|one| !is_comment(one.token));
    tokens.map(|one| one.start as usize..one.end as usize).filter(|span| text.get(span.clone()).is_some()).collect()
}

fn blank(text: &mut String, span: Range<usize>) {
    text.replace_range(span.clone(), &" ".repeat(span.len()));
}

/// Blanks a byte order mark, the rows of COPY FROM STDIN and psql's commands. Returns those of the last that matter.
pub(super) fn without_psql(original: &str) -> (String, Vec<Range<usize>>) {
    let mut text = original.to_owned();
    if original.starts_with('\u{FEFF}') {
        blank(&mut text, 0..'\u{FEFF}'.len_utf8());
    }
    let (mut offset, mut rows_from, mut commands) = (0, None, Vec::new());
    for line in original.split_inclusive('\n') {
        let (span, lower) = (offset..offset + line.trim_end().len(), line.trim().to_ascii_lowercase());
        offset += line.len();
        match rows_from {
            Some(start) if lower == "\\." => {
                blank(&mut text, start..span.end);
                rows_from = None;
            }
            None if lower.starts_with("copy ") && lower.contains("from stdin") && lower.ends_with(';') => {
                rows_from = Some(offset);
            }
            None if lower.starts_with('\\') => commands.push(span.end - line.trim().len()..span.end),
            _ => {}
        }
    }
    // A line inside a string may start with a backslash too. The text before a real command leaves none open.
    let mut closed_to = 0;
    commands.retain(|span| {
        if scan(&text[closed_to..span.start]).is_none() {
            return false;
        }
        closed_to = span.end;
        blank(&mut text, span.clone());
        let word = original[span.clone()][1..].split_whitespace().next().unwrap_or_default();
        !HARMLESS_COMMANDS.contains(&word)
    });
    (text, commands)
}

/// With the placeholders of drivers (`?`, `%s`, `%(name)s`, `:name`) as the server's own, if it has any.
pub(super) fn with_placeholders(original: &str) -> Option<String> {
    let (mut text, tokens) = (original.to_owned(), spans(original));
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    for token in &tokens {
        let (word, after) = (&original[token.clone()], &original[token.end..]);
        let name = |text: &str| text.find(|letter| !is_word(letter)).unwrap_or(text.len());
        let length = match word.as_bytes() {
            [.., b'%'] if after.starts_with('s') && name(after) == 1 => 2,
            [.., b'%'] if after.starts_with('(') && after[1 + name(&after[1..])..].starts_with(")s") => {
                4 + name(&after[1..])
            }
            [b':'] if after.starts_with(|letter: char| letter.is_ascii_alphabetic()) => 1 + name(after),
            // Before a string it is the JSON operator.
            [.., b'?'] if !after.trim_start().starts_with('\'') => 1,
            _ => continue,
        };
        let placeholder = if length == 1 { "0".to_owned() } else { format!("{:length$}", "$1") };
        text.replace_range(token.end - 1..token.end - 1 + length, &placeholder);
    }
    (text != original).then_some(text)
}

/// The library drops the place of an error. The parser stops at the first token that cannot continue a statement,
/// so that token is the first to make the text up to it fail in the same way.
pub(super) fn placed(text: &str, message: String) -> ParseError {
    if message.starts_with("stack depth limit") || message.starts_with("memory exhausted") {
        return ParseError::TooDeep;
    }
    let tokens = spans(text);
    let Some((what, near)) = message.split_once(" at or near \"") else {
        let at = tokens.last().filter(|_| message.ends_with("at end of input")).map_or(0, |last| last.end);
        return ParseError::Syntax { message, at };
    };
    let near = near.strip_suffix('"').unwrap_or(near);
    let candidates: Vec<&Range<usize>> = tokens.iter().filter(|&span| &text[span.clone()] == near).collect();
    let passes = |span: &&Range<usize>| raw(&text[..span.end], ParserOptions::DEFAULT).err().as_ref() != Some(&message);
    let found = candidates.get(candidates.partition_point(passes)).map(|span| span.start);
    // What is left open runs to the end, and a string may be a secret: neither is repeated.
    let is_shown = found.is_some() && !near.contains(['\'', '$', '\n']);
    let at = found.or_else(|| text.rfind(near)).unwrap_or(0);
    ParseError::Syntax { message: if is_shown { message.clone() } else { what.to_owned() }, at }
}

/// From its first token to its last.
pub(super) fn span_of(text: &str, statement: &RawStmt) -> Range<usize> {
    let start = statement.stmt_location as usize;
    let end = if statement.stmt_len > 0 { start + statement.stmt_len as usize } else { text.len() };
    let tokens = spans(text.get(start..end).unwrap_or_default());
    tokens.first().zip(tokens.last()).map_or(0..0, |(first, last)| start + first.start..start + last.end)
}

/// Where the name `word` first stands after a statement's first two words.
pub(super) fn find_word(statement: &str, word: &str) -> Option<usize> {
    let is_it = |span: &Range<usize>| statement[span.clone()].trim_matches('"').eq_ignore_ascii_case(word);
    spans(statement).into_iter().skip(2).find(is_it).map(|span| span.start)
}

/// The name, qualified or not, that starts at `at`, or else the one character there.
pub fn extent(text: &str, at: usize) -> Range<usize> {
    let (rest, mut quote) = (text.get(at..).unwrap_or_default(), None);
    let ends_it = |letter: char| {
        quote = match quote {
            Some(open) => (letter != open).then_some(open),
            None if letter == '"' || letter == '\'' => Some(letter),
            None => return !(letter.is_alphanumeric() || "_$.".contains(letter)),
        };
        false
    };
    let length = rest.find(ends_it).unwrap_or(rest.len());
    at..at + if length == 0 { rest.chars().next().map_or(0, char::len_utf8) } else { length }
}

pub(crate) fn has_subquery(expression: &str) -> bool {
    let starts_one = |word: &str| ["select", "values", "table"].iter().any(|one| word.eq_ignore_ascii_case(one));
    spans(expression).into_iter().any(|span| starts_one(&expression[span]))
}
