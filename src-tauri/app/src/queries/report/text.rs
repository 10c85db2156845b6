//! Text from a server, as text on a page.

use grantree_core::quote::is_unprintable;
use grantree_core::words::capitalised;
use jiff::Timestamp;
use maud::{Markup, html};

use crate::api::{EscalationPath, Sentence, Span};

/// With what would hide or reorder text written as `\u{…}`.
pub(super) fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) { printable.extend(character.escape_unicode()) } else { printable.push(character) }
    }
    printable
}

pub(super) fn name(name: &str) -> Markup {
    html! { bdi { (printable(name)) } }
}

pub(super) fn names<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Markup {
    html! { @for (position, one) in names.into_iter().enumerate() { @if position > 0 { ", " } (name(one.as_ref())) } }
}

pub(super) fn sentence(sentence: &Sentence) -> Markup {
    html! {
        @for span in &sentence.0 {
            @match span {
                Span::Text { text } => (printable(text)),
                Span::Role { role } => b { (name(role)) },
                Span::Object { object } => code { (name(&object.name)) },
            }
        }
    }
}

pub(super) fn steps(path: &EscalationPath) -> Markup {
    html! { ol.muted { @for line in path.lines() { li { (sentence(line)) } } } }
}

/// One line in lower case with names in backticks, at the start of a sentence.
pub(super) fn message(text: &str) -> Markup {
    clause(&capitalised(text))
}

pub(super) fn clause(text: &str) -> Markup {
    // With an odd backtick, a name has one of its own, and there is no telling where it ends.
    let parts: Vec<&str> =
        if text.matches('`').count().is_multiple_of(2) { text.split('`').collect() } else { vec![text] };
    html! {
        @for (position, part) in parts.into_iter().enumerate() {
            @if position % 2 == 1 { code { (name(part)) } } @else { (printable(part)) }
        }
    }
}

/// From RFC 3339.
pub(super) fn moment(time: &str) -> String {
    time.parse::<Timestamp>()
        .map_or_else(|_| printable(time), |time| time.strftime("%Y-%m-%d at %H:%M UTC").to_string())
}
