//! A policy's expression is the one piece of SQL that people type. This makes sure that it stays one expression.

use std::iter::Peekable;
use std::str::Chars;

use crate::quote::{double_quoted, escaped_identifier, is_unprintable, literal};

/// Text that cannot leave the parentheses that it is put in, whatever `standard_conforming_strings` is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Expression(String);

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum NotAnExpression {
    #[error("it is empty")]
    Empty,
    #[error("its parentheses do not match")]
    Unbalanced,
    #[error("a quote is never closed")]
    Unclosed,
    #[error("it holds {0} outside quotes")]
    Forbidden(&'static str),
}

impl Expression {
    pub fn new(text: &str) -> Result<Self, NotAnExpression> {
        let mut safe = String::new();
        let mut depth = 0_usize;
        let mut characters = text.trim().chars().peekable();
        while let Some(character) = characters.next() {
            match (character, characters.peek()) {
                ('\'', _) => push_string(&mut safe, &mut characters)?,
                ('"', _) => {
                    let name = quoted('"', false, &mut characters)?;
                    safe +=
                        &if name.contains(is_unprintable) { escaped_identifier(&name) } else { double_quoted(&name) };
                }
                (';', _) => return Err(NotAnExpression::Forbidden("a semicolon")),
                ('\\', _) => return Err(NotAnExpression::Forbidden("a backslash")),
                ('$', _) => return Err(NotAnExpression::Forbidden("a dollar sign")),
                ('-', Some('-')) | ('/', Some('*')) => return Err(NotAnExpression::Forbidden("a comment")),
                ('&', Some('\'' | '"')) if safe.ends_with(['u', 'U']) => {
                    return Err(NotAnExpression::Forbidden("a U& escape"));
                }
                ('\n' | '\r' | '\t', _) => safe.push(' '),
                _ if is_unprintable(character) => return Err(NotAnExpression::Forbidden("a control character")),
                _ => {
                    depth += usize::from(character == '(');
                    depth = depth.checked_sub(usize::from(character == ')')).ok_or(NotAnExpression::Unbalanced)?;
                    safe.push(character);
                }
            }
        }
        match () {
            () if safe.is_empty() => Err(NotAnExpression::Empty),
            () if depth > 0 => Err(NotAnExpression::Unbalanced),
            () => Ok(Self(safe)),
        }
    }

    pub(super) fn as_str(&self) -> &str {
        &self.0
    }
}

/// The letters before a string decide how the server reads it, so any that are not a known prefix are set apart.
fn push_string(safe: &mut String, characters: &mut Peekable<Chars<'_>>) -> Result<(), NotAnExpression> {
    let in_word = |character: char| character.is_ascii_alphanumeric() || character == '_' || !character.is_ascii();
    let prefix = safe[safe.trim_end_matches(in_word).len()..].to_ascii_lowercase();
    if prefix == "e" {
        let inner = quoted('\'', true, characters)?;
        if inner.contains(is_unprintable) {
            return Err(NotAnExpression::Forbidden("a control character"));
        }
        *safe += &format!("'{inner}'");
        return Ok(());
    }
    let constant = literal(&quoted('\'', false, characters)?);
    let joins = prefix.is_empty() || ["b", "x", "n"].contains(&prefix.as_str()) && constant.starts_with('\'');
    *safe += if joins { "" } else { " " };
    *safe += &constant;
    Ok(())
}

/// Reads to the closing `quote`. With `escapes` the text is returned as written, and otherwise as it means.
fn quoted(quote: char, escapes: bool, characters: &mut Peekable<Chars<'_>>) -> Result<String, NotAnExpression> {
    let mut inner = String::new();
    loop {
        match characters.next().ok_or(NotAnExpression::Unclosed)? {
            '\\' if escapes => inner.extend(['\\', characters.next().ok_or(NotAnExpression::Unclosed)?]),
            character if character != quote => inner.push(character),
            _ if characters.next_if_eq(&quote).is_none() => return Ok(inner),
            _ => inner.extend(std::iter::repeat_n(quote, 1 + usize::from(escapes))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_expressions_keep_their_meaning() {
        for (typed, sent) in [
            ("owner = current_user", "owner = current_user"),
            ("note = ');--' AND \"a;\"\")\" > 0", "note = ');--' AND \"a;\"\")\" > 0"),
            (r"path LIKE'c:\'", r"path LIKE E'c:\\'"),
            (r"tag = e'it\'s''' OR bits = B'10'", r"tag = e'it\'s''' OR bits = B'10'"),
            ("a\n  AND b", "a   AND b"),
        ] {
            assert_eq!(Expression::new(typed).unwrap().as_str(), sent);
        }
    }

    #[test]
    fn nothing_gets_out_of_the_parentheses() {
        for typed in [
            "",
            "true) WITH CHECK (true",
            "(true",
            "true; DROP TABLE t",
            "true --",
            "true /* ) */",
            "'open",
            r"E'\'",
            "$$)$$",
            r"U&'\' UESCAPE '!'",
            r"true \gexec",
            "true\0",
        ] {
            assert!(Expression::new(typed).is_err(), "{typed}");
        }
    }
}
