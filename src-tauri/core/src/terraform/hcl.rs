//! The only place where names and text become HCL. It lays them out as `terraform fmt` does.

use std::borrow::Cow;

use unicode_normalization::is_nfc;

use crate::quote::is_unprintable;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Value {
    Text(String),
    List(Vec<String>),
    Flag(bool),
    Number(u64),
    /// A role's name, which becomes a reference where the same file declares the role.
    Role(String),
}

impl Value {
    pub fn text(text: &str) -> Self {
        Self::Text(text.to_owned())
    }

    /// Terraform puts every string in Unicode's composed form, after which a name may be another's.
    pub fn survives(&self) -> bool {
        match self {
            Self::Text(text) | Self::Role(text) => is_nfc(text),
            Self::List(items) => items.iter().all(|item| is_nfc(item)),
            Self::Flag(_) | Self::Number(_) => true,
        }
    }

    pub fn literal(&self) -> String {
        match self {
            Self::Text(text) | Self::Role(text) => string(text),
            Self::List(items) => format!("[{}]", items.iter().map(|item| string(item)).collect::<Vec<_>>().join(", ")),
            Self::Flag(flag) => flag.to_string(),
            Self::Number(number) => number.to_string(),
        }
    }
}

pub(super) fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match (character, characters.peek()) {
            ('"' | '\\', _) => quoted.extend(['\\', character]),
            ('$' | '%', Some('{')) => quoted.extend([character, character]),
            // Left bare, it could pair up with what follows.
            ('$' | '%', Some('$' | '%')) => quoted += &escaped(character),
            ('\n', _) => quoted += "\\n",
            _ if is_unprintable(character) => quoted += &escaped(character),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

fn escaped(character: char) -> String {
    format!("\\u{:04x}", u32::from(character))
}

/// `text` with nothing in it that could end a line, or steer a terminal.
pub(super) fn one_line(text: &str) -> Cow<'_, str> {
    let breaks = |character| is_unprintable(character) || matches!(character, '\u{2028}' | '\u{2029}');
    if !text.contains(breaks) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|character| if breaks(character) { escaped(character) } else { character.to_string() }).collect()
}

pub(super) fn comment(text: &str) -> String {
    format!("# {}", one_line(text)).trim_end().to_owned() + "\n"
}

/// Lines of `name = expression`, with their signs in one column.
pub(super) fn arguments(pairs: &[(&str, String)]) -> String {
    let width = pairs.iter().map(|(name, _)| name.len()).max().unwrap_or_default();
    pairs.iter().map(|(name, expression)| format!("{name:width$} = {expression}\n")).collect()
}

/// The paragraphs of its body stand a blank line apart.
pub(super) fn block(head: &str, paragraphs: &[String]) -> String {
    let indented = |paragraph: &String| paragraph.lines().map(|line| format!("  {line}\n")).collect::<String>();
    format!("{head} {{\n{}}}\n", paragraphs.iter().map(indented).collect::<Vec<_>>().join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(string(r#"a"b\c $user 5%"#), r#""a\"b\\c $user 5%""#);
        assert_eq!(string("${x} %{if} $${y}"), r#""$${x} %%{if} \u0024$${y}""#);
        assert_eq!(string("a\nb\u{1b}\u{202e}"), r#""a\nb\u001b\u202e""#);
        assert_eq!(comment("a\nresource"), "# a\\u000aresource\n");
    }
}
