//! The only place where names and text are quoted for SQL.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::raw_names;

/// The server stores these as lists of quoted names, so each element has to be sent by itself.
const LISTS_OF_NAMES: [&str; 2] = ["search_path", "temp_tablespaces"];
const LISTS_OF_PATHS: [&str; 2] = ["session_preload_libraries", "local_preload_libraries"];

/// A name exactly as the server's `quote_ident` prints it.
pub fn identifier<'a>(name: &'a str, keywords: &BTreeSet<String>) -> Cow<'a, str> {
    if is_plain(name) && !keywords.contains(name) { Cow::Borrowed(name) } else { Cow::Owned(double_quoted(name)) }
}

pub(crate) fn is_plain(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_lowercase() || first == '_')
        && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'_')
}

pub(crate) fn double_quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Characters that could hide or rearrange a statement on screen, and so are written as escapes.
pub fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{061C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// A name for use in a statement, which stays on one line and reads as it runs.
pub(crate) fn statement_identifier<'a>(name: &'a str, keywords: &BTreeSet<String>) -> Cow<'a, str> {
    if name.contains(is_unprintable) { Cow::Owned(escaped_identifier(name)) } else { identifier(name, keywords) }
}

pub(crate) fn escaped_identifier(name: &str) -> String {
    format!("U&{}", escape(&double_quoted(name), "\\"))
}

/// No statement can spell a name that is not UTF-8, so one that has such a name is put together by the server.
/// `statement` must hold no comment and no dollar-quoted text.
pub(crate) fn with_raw_names(statement: String) -> String {
    let (mut parts, mut done, mut position) = (Vec::new(), 0, 0);
    while let Some(start) = statement[position..].find(['"', '\'']).map(|found| position + found) {
        let rest = &statement[start + 1..];
        if statement[start..].starts_with('\'') {
            position = rest.find('\'').map_or(statement.len(), |end| start + end + 2);
            continue;
        }
        let Some((name, after)) = unquote(rest) else { break };
        position = statement.len() - after.len();
        if let Some(bytes) = raw_names::unescaped(&name) {
            parts.extend([literal(&statement[done..start]), raw_identifier(&name, &bytes)]);
            done = position;
        }
    }
    if parts.is_empty() {
        return statement;
    }
    parts.push(literal(&statement[done..]));
    let body = format!("BEGIN EXECUTE {}; END", parts.join(" || "));
    let tag =
        (0..).map(|length| format!("${}$", "g".repeat(length))).find(|tag| !body.contains(tag)).unwrap_or_default();
    format!("DO {tag}{body}{tag};")
}

/// In a UTF-8 database the bytes can only be taken from the catalog. The name may also be just what it seems.
fn raw_identifier(name: &str, bytes: &[u8]) -> String {
    let (name, hex) = (literal(name), bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>());
    format!(
        "quote_ident(coalesce((SELECT DISTINCT name::text FROM (SELECT rolname FROM pg_catalog.pg_roles UNION ALL \
         SELECT datname FROM pg_catalog.pg_database) AS shared (name) WHERE name = {name} OR \
         replace(name, chr(92), repeat(chr(92), 2))::bytea = decode('{hex}', 'hex')), CASE getdatabaseencoding() \
         WHEN 'SQL_ASCII' THEN convert_from(decode('{hex}', 'hex'), 'SQL_ASCII') ELSE {name} END))"
    )
}

/// One line of comment, which nothing in `text` can end.
pub fn comment(text: &str) -> String {
    let written =
        |letter: char| if is_unprintable(letter) { letter.escape_default().to_string() } else { letter.to_string() };
    format!("-- {}\n", text.chars().map(written).collect::<String>())
}

/// A string constant that means the same whatever `standard_conforming_strings` is.
pub fn literal(text: &str) -> String {
    let quoted = format!("'{}'", text.replace('\'', "''"));
    if text.contains(|character| character == '\\' || is_unprintable(character)) {
        format!("E{}", escape(&quoted, "\\u"))
    } else {
        quoted
    }
}

fn escape(text: &str, prefix: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '\\' => escaped += "\\\\",
            _ if is_unprintable(character) => escaped += &format!("{prefix}{:04X}", u32::from(character)),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A routine's argument types, quoted afresh so that nothing in them can leave the parentheses.
pub(crate) fn argument_types(printed: &str) -> String {
    let mut types = String::new();
    let mut characters = printed.chars().peekable();
    while let Some(character) = characters.next() {
        if character.is_ascii_alphanumeric() || "_ .,[]".contains(character) {
            types.push(character);
            continue;
        }
        let mut name = String::new();
        if character == '"' {
            while let Some(inner) = characters.next() {
                if inner == '"' && characters.next_if_eq(&'"').is_none() {
                    break;
                }
                name.push(inner);
            }
        } else {
            name.push(character);
        }
        types += &if name.contains(is_unprintable) { escaped_identifier(&name) } else { double_quoted(&name) };
    }
    types
}

/// The parts of a name such as `app."Mixed Case"`, if that is all of `text`.
pub(crate) fn name_parts(text: &str) -> Option<Vec<String>> {
    leading_name(text.trim()).filter(|(_, rest)| rest.is_empty()).map(|(parts, _)| parts)
}

/// Splits on dots outside quotes, and folds unquoted parts to lower case as the server does. Returns what follows too.
pub(crate) fn leading_name(mut text: &str) -> Option<(Vec<String>, &str)> {
    let mut parts = Vec::new();
    loop {
        let part;
        (part, text) = match text.strip_prefix('"') {
            Some(quoted) => unquote(quoted)?,
            None => {
                let (bare, after) = text.split_at(text.find(['.', '(', '"']).unwrap_or(text.len()));
                (bare.trim().to_ascii_lowercase(), after)
            }
        };
        parts.push(Some(part).filter(|part| !part.is_empty())?);
        match text.strip_prefix('.') {
            Some(after) => text = after,
            None => return Some((parts, text)),
        }
    }
}

/// Reads up to the closing quote, and returns the name and what follows.
fn unquote(mut text: &str) -> Option<(String, &str)> {
    let mut name = String::new();
    loop {
        let (piece, after) = text.split_once('"')?;
        name += piece;
        match after.strip_prefix('"') {
            Some(more) => text = more,
            None => return Some((name, after)),
        }
        name.push('"');
    }
}

/// The names in a setting, unquoted. `None` for a setting that is not a list.
pub(crate) fn elements(name: &str, value: &str) -> Option<Vec<String>> {
    let folds_case = LISTS_OF_NAMES.contains(&name);
    if !folds_case && !LISTS_OF_PATHS.contains(&name) {
        return None;
    }
    let (mut elements, mut element, mut quoted) = (Vec::new(), String::new(), false);
    let mut characters = value.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' if quoted && characters.next_if_eq(&'"').is_some() => element.push('"'),
            '"' => quoted = !quoted,
            _ if quoted => element.push(character),
            ',' => elements.push(std::mem::take(&mut element)),
            _ if character.is_whitespace() && (element.is_empty() || matches!(characters.peek(), None | Some(','))) => {
            }
            _ => element.push(if folds_case { character.to_ascii_lowercase() } else { character }),
        }
    }
    elements.push(element);
    Some(elements)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identifiers_are_quoted_only_where_the_server_would() {
        let keywords = BTreeSet::from(["select".to_owned()]);
        for (name, printed) in [
            ("sales_2", "sales_2"),
            ("select", r#""select""#),
            ("PUBLIC", r#""PUBLIC""#),
            ("2fast", r#""2fast""#),
            ("a$b", r#""a$b""#),
            ("é", r#""é""#),
            (r#"a"b"#, r#""a""b""#),
            ("", r#""""#),
        ] {
            assert_eq!(identifier(name, &keywords), printed);
        }
    }

    #[test]
    fn unprintable_characters_become_escapes() {
        assert_eq!(statement_identifier("a\n\\\u{1b}", &BTreeSet::new()), r#"U&"a\000A\\\001B""#);
        assert_eq!(literal("it's"), "'it''s'");
        assert_eq!(literal("it's \\ \n"), r"E'it''s \\ \u000A'");
    }

    #[test]
    fn argument_types_cannot_close_their_parentheses() {
        let ordinary = r#"text,double precision[],app."a""b)""#;
        assert_eq!(argument_types(ordinary), ordinary);
        assert_eq!(argument_types("int);--"), r#"int")"";""-""-""#);
    }
}
