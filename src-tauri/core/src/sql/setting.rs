//! A role's settings, as they are typed, sent and stored.

use std::collections::BTreeSet;

use crate::quote::{identifier, literal};

/// The server stores these as lists of quoted names, so each element has to be sent by itself.
const LISTS_OF_NAMES: [&str; 2] = ["search_path", "temp_tablespaces"];
const LISTS_OF_PATHS: [&str; 2] = ["session_preload_libraries", "local_preload_libraries"];
const MIXED_CASE: [&str; 3] = ["DateStyle", "IntervalStyle", "TimeZone"];

pub(crate) fn stored_name(typed: &str) -> String {
    let known = MIXED_CASE.iter().find(|name| name.eq_ignore_ascii_case(typed));
    known.map_or_else(|| typed.to_ascii_lowercase(), |&name| name.to_owned())
}

pub(crate) fn stored_value(name: &str, value: &str, keywords: &BTreeSet<String>) -> String {
    let Some(elements) = elements(name, value) else { return value.to_owned() };
    elements.iter().map(|element| identifier(element, keywords)).collect::<Vec<_>>().join(", ")
}

pub(super) fn sent_value(name: &str, value: &str) -> String {
    let elements = elements(name, value).unwrap_or_else(|| vec![value.to_owned()]);
    elements.iter().map(|element| literal(element)).collect::<Vec<_>>().join(", ")
}

/// `None` for a setting that is not a list.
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
    fn a_search_path_is_a_list_and_other_values_are_not() {
        let typed = r#""$user",Sales , "a,""B""#;
        assert_eq!(sent_value("search_path", typed), r#"'$user', 'sales', 'a,"B'"#);
        assert_eq!(stored_value("search_path", typed, &BTreeSet::new()), r#""$user", sales, "a,""B""#);
        assert_eq!(sent_value("DateStyle", "ISO, DMY"), "'ISO, DMY'");
        assert_eq!([stored_name("timezone"), stored_name("Work_Mem")], ["TimeZone", "work_mem"]);
    }
}
