//! A role's settings, as they are typed, sent and stored.

use std::collections::BTreeSet;

use crate::quote::{elements, identifier, literal};

const MIXED_CASE: [&str; 3] = ["DateStyle", "IntervalStyle", "TimeZone"];

pub(crate) fn stored_name(typed: &str) -> String {
    let known = MIXED_CASE.iter().find(|name| name.eq_ignore_ascii_case(typed));
    known.map_or_else(|| typed.to_ascii_lowercase(), |&name| name.to_owned())
}

pub(crate) fn stored_value(name: &str, value: &str, keywords: &BTreeSet<String>) -> String {
    let Some(elements) = elements(name, value) else { return value.to_owned() };
    elements.iter().map(|element| identifier(element, keywords)).collect::<Vec<_>>().join(", ")
}

/// Materialize keeps a list's elements with commas between them, and quotes none. This gives PostgreSQL's form.
pub fn quoted_list(name: &str, value: &str, keywords: &BTreeSet<String>) -> String {
    if elements(name, value).is_none() {
        return value.to_owned();
    }
    value.split(", ").map(|element| identifier(element, keywords)).collect::<Vec<_>>().join(", ")
}

pub(super) fn sent_value(name: &str, value: &str) -> String {
    let elements = elements(name, value).unwrap_or_else(|| vec![value.to_owned()]);
    elements.iter().map(|element| literal(element)).collect::<Vec<_>>().join(", ")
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
