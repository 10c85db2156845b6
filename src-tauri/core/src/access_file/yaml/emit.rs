//! Writing YAML as a person would: on one line what fits there, and quotes only where some reader needs them.

use std::collections::BTreeSet;

use crate::quote::is_unprintable;

const WIDTH: usize = 120;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::access_file) enum Value {
    Text(String),
    Flag(bool),
    Number(u32),
    List(Vec<Value>),
    Map(Vec<(String, Value)>),
}

/// With a blank line between its parts.
pub(in crate::access_file) fn document(parts: &[(String, Value)]) -> String {
    let part = |(key, value): &(String, Value)| {
        let mut text = String::new();
        write_entry(&mut text, key, value, 0);
        text
    };
    parts.iter().map(part).collect::<Vec<_>>().join("\n")
}

pub(super) fn write_entry(out: &mut String, key: &str, value: &Value, indent: usize) {
    write_pair(out, &" ".repeat(indent), key, value, indent);
}

fn write_pair(out: &mut String, start: &str, key: &str, value: &Value, indent: usize) {
    let head = format!("{start}{}:", scalar(key));
    match one_line(value, head.len()).filter(|_| indent > 0 || is_atom(value)) {
        Some(line) => *out += &format!("{head} {line}\n"),
        None => {
            *out += &format!("{head}\n");
            match value {
                Value::Map(pairs) => pairs.iter().for_each(|(key, value)| write_entry(out, key, value, indent + 2)),
                Value::List(items) => items.iter().for_each(|item| write_item(out, item, indent + 2)),
                _ => {}
            }
        }
    }
}

pub(super) fn write_item(out: &mut String, item: &Value, indent: usize) {
    let (dash, margin) = (format!("{}- ", " ".repeat(indent)), " ".repeat(indent + 2));
    match (item, one_line(item, dash.len())) {
        (Value::Map(pairs), None) => {
            for (position, (key, value)) in pairs.iter().enumerate() {
                write_pair(out, if position == 0 { &dash } else { &margin }, key, value, indent + 2);
            }
        }
        _ => *out += &format!("{dash}{}\n", flow(item)),
    }
}

fn is_atom(value: &Value) -> bool {
    !matches!(value, Value::List(items) if !items.is_empty())
        && !matches!(value, Value::Map(pairs) if !pairs.is_empty())
}

/// Only what holds no map within it.
fn one_line(value: &Value, taken: usize) -> Option<String> {
    let is_flat = |value: &Value| is_atom(value) || matches!(value, Value::List(items) if items.iter().all(is_atom));
    let may = is_flat(value) || matches!(value, Value::Map(pairs) if pairs.iter().all(|(_, value)| is_flat(value)));
    may.then(|| flow(value)).filter(|line| is_atom(value) || taken + line.chars().count() < WIDTH)
}

fn flow(value: &Value) -> String {
    match value {
        Value::Text(text) => scalar(text),
        Value::Flag(flag) => flag.to_string(),
        Value::Number(number) => number.to_string(),
        Value::List(items) => format!("[{}]", items.iter().map(flow).collect::<Vec<_>>().join(", ")),
        Value::Map(pairs) => {
            let pairs = pairs.iter().map(|(key, value)| format!("{}: {}", scalar(key), flow(value)));
            format!("{{{}}}", pairs.collect::<Vec<_>>().join(", "))
        }
    }
}

fn scalar(text: &str) -> String {
    // YAML 1.1, which many other readers follow, takes these for something else.
    const WORDS: [&str; 9] = ["y", "n", "yes", "no", "on", "off", "true", "false", "null"];
    let is_plain = text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.-@/() ".contains(&byte))
        && !text.ends_with(' ')
        && !WORDS.iter().any(|word| word.eq_ignore_ascii_case(text));
    let needs_escape = |letter: char| is_unprintable(letter) || matches!(letter, '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}');
    if is_plain {
        return text.to_owned();
    }
    if text.contains(['"', '\\']) && !text.contains(needs_escape) {
        return format!("'{}'", text.replace('\'', "''"));
    }
    let written = |letter: char| match letter {
        '\n' => "\\n".to_owned(),
        '"' | '\\' => format!("\\{letter}"),
        _ if needs_escape(letter) => format!("\\u{:04X}", u32::from(letter)),
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(written).collect::<String>())
}

impl Value {
    /// For comparing: the order of keys and of items means nothing in an access file.
    pub fn in_order(self) -> Self {
        match self {
            Self::List(items) => {
                Self::List(items.into_iter().map(Self::in_order).collect::<BTreeSet<_>>().into_iter().collect())
            }
            Self::Map(pairs) => Self::Map(
                pairs
                    .into_iter()
                    .map(|(key, value)| (key, value.in_order()))
                    .collect::<BTreeSet<_>>()
                    .into_iter()
                    .collect(),
            ),
            atom => atom,
        }
    }
}
