//! Several statements in one round trip, with results as text. Nothing is prepared, so poolers are no obstacle.

use std::cell::OnceCell;
use std::str::FromStr;

use grantree_core::raw_names;
use grantree_core::sql::{Sql, TEXT_SETTINGS};
use sqlx::Row as _;
use sqlx::postgres::PgRow;

use super::ReadError;
use crate::connect::{ConnectError, Failure, Link};
use grantree_core::rules::RESTRICTED_TO_USER_OBJECTS;

/// With an empty `search_path` nothing that a user made can stand in for a catalog or an operator, and names print
/// the same for everyone.
pub(super) fn begin(mode: &str) -> String {
    format!("BEGIN {mode}; SET LOCAL search_path = ''; SET LOCAL jit = off; {TEXT_SETTINGS}")
}

pub(super) fn begin_reading() -> String {
    begin("ISOLATION LEVEL REPEATABLE READ READ ONLY")
}

/// Runs `sql` and hands over each row with its first column, a tag that says which query it came from.
///
/// `sql` must be this crate's own text or come from `grantree_core::sql`.
pub(super) async fn each_row(
    connection: &mut Link,
    sql: String,
    mut take: impl FnMut(&str, &mut Row<'_>) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    let each = |row: Option<PgRow>| {
        let Some(row) = &row else { return Ok(()) };
        let escaped = OnceCell::new();
        let mut row = Row { row, next: 0, escaped: &escaped };
        take(row.text()?, &mut row)
    };
    connection.run(sql, each).await
}

/// As [`each_row`], for statements that return nothing.
pub(super) async fn execute(connection: &mut Link, sql: String) -> Result<(), ReadError> {
    connection.run(sql, |_| Ok(())).await
}

/// Runs statements in one round trip. An error comes with the number of those that had succeeded.
pub(super) async fn execute_all(connection: &mut Link, sql: String) -> Result<(), (usize, ReadError)> {
    let mut done = 0;
    let count = |row: Option<PgRow>| {
        done += usize::from(row.is_none());
        Ok(())
    };
    connection.run(sql, count).await.map_err(|error| (done, error))
}

/// Other engines pose as PostgreSQL, and this is the one question that they all answer.
pub(super) async fn banner(connection: &mut Link) -> Result<String, ReadError> {
    let banner = joined(connection.asking_to("give its version"), "SELECT pg_catalog.version()".to_owned()).await;
    banner.map_err(|error| match error.code() {
        Some("42501") => ReadError::Connect(ConnectError {
            kind: Failure::Refused,
            message: "this role may sign in, but may not read the server's catalog".to_owned(),
            help: Some(format!(
                "Use another role. On Materialize the cause is its `{RESTRICTED_TO_USER_OBJECTS}`, which only a \
                 superuser can reset. On PostgreSQL it lacks EXECUTE on `version()`."
            )),
            detail: Some(error.to_string()),
        }),
        _ => error,
    })
}

/// Names the first of `statements`, with no secret, for whoever waits.
pub(super) fn running(statements: &[Sql]) -> String {
    let first = statements.first().map_or("", Sql::shown).trim_end_matches(';');
    let start: String = first.lines().next().unwrap_or_default().chars().take(100).collect();
    let cut = if start.len() < first.len() { "…" } else { "" };
    match statements.len() {
        0 | 1 => format!("run `{start}{cut}`"),
        all => format!("run `{start}{cut}` and {} more", all - 1),
    }
}

/// An array of OIDs, as SQL.
pub(super) fn oid_array(oids: impl IntoIterator<Item = u32>) -> String {
    format!("'{{{}}}'::oid[]", oids.into_iter().map(|oid| oid.to_string()).collect::<Vec<_>>().join(","))
}

/// The first column of every row, joined.
pub(super) async fn joined(connection: &mut Link, sql: String) -> Result<String, ReadError> {
    let mut joined = String::new();
    each_row(connection, sql, |first, _| {
        joined += first;
        Ok(())
    })
    .await?;
    Ok(joined)
}

/// Runs fingerprint queries in a snapshot of their own.
pub(super) async fn fingerprint(connection: &mut Link, sql: &str) -> Result<String, ReadError> {
    joined(connection, format!("{} {sql} COMMIT;", begin_reading())).await
}

/// A row whose columns are taken from left to right.
pub(super) struct Row<'a> {
    row: &'a PgRow,
    next: usize,
    /// Its values as text, once one has turned out not to be UTF-8.
    escaped: &'a OnceCell<Vec<String>>,
}

impl<'a> Row<'a> {
    pub fn optional(&mut self) -> Result<Option<&'a str>, ReadError> {
        self.next += 1;
        self.at(self.next - 1)
    }

    fn at(&self, column: usize) -> Result<Option<&'a str>, ReadError> {
        let bytes = |column| {
            let value = self.row.try_get_raw(column)?;
            Ok::<_, sqlx::Error>(value.as_bytes().ok())
        };
        let Some(value) = bytes(column)? else { return Ok(None) };
        Ok(std::str::from_utf8(value).ok().or_else(|| {
            let escape = |column| raw_names::escaped(bytes(column).ok().flatten().unwrap_or_default()).into_owned();
            self.escaped.get_or_init(|| (0..self.row.len()).map(escape).collect()).get(column).map(String::as_str)
        }))
    }

    pub fn text(&mut self) -> Result<&'a str, ReadError> {
        self.optional()?.ok_or_else(|| ReadError::Malformed("a NULL where a value belongs".to_owned()))
    }

    /// The next `count` values, which are left to be read.
    pub fn peek(&self, count: usize) -> Result<Vec<&'a str>, ReadError> {
        (self.next..self.next + count).map(|column| Ok(self.at(column)?.unwrap_or_default())).collect()
    }

    pub fn flag(&mut self) -> Result<bool, ReadError> {
        Ok(self.optional()? == Some("t"))
    }

    pub fn number<T: FromStr>(&mut self) -> Result<T, ReadError> {
        number(self.text()?)
    }
}

pub(super) fn number<T: FromStr>(text: &str) -> Result<T, ReadError> {
    text.parse().map_err(|_| ReadError::Malformed(format!("`{text}` where a number belongs")))
}

/// The elements of an array of OIDs that is not empty.
pub(super) fn oids(text: &str) -> impl Iterator<Item = Result<u32, ReadError>> {
    text.trim_matches(['{', '}']).split(',').map(number)
}

/// The elements of a one-dimensional array as the server prints it.
pub(super) fn array(text: &str) -> Result<Vec<String>, ReadError> {
    let inner = text.strip_prefix('{').and_then(|text| text.strip_suffix('}'));
    let inner = inner.ok_or_else(|| ReadError::Malformed("an array with no braces".to_owned()))?;
    let (mut elements, mut element, mut quoted) = (Vec::new(), String::new(), false);
    let mut characters = inner.chars();
    while let Some(character) = characters.next() {
        match character {
            // The server escapes only quotes and backslashes, so this one is a raw byte's.
            '\\' if characters.as_str().starts_with('x') => element.push(character),
            '\\' => element.extend(characters.next()),
            '"' => quoted = !quoted,
            ',' if !quoted => elements.push(std::mem::take(&mut element)),
            _ => element.push(character),
        }
    }
    elements.extend((!inner.is_empty()).then_some(element));
    Ok(elements)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_are_split_outside_quotes() {
        assert_eq!(array(r#"{a,"b,c","d\"e\\",""}"#).unwrap(), ["a", "b,c", "d\"e\\", ""]);
        assert_eq!(array("{}").unwrap(), [""; 0]);
        assert!(array("a,b").is_err());
    }
}
