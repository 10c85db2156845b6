//! The kinds of object, and the privileges that each takes.

use super::fault::{Fault, Outcome};
use super::tokens::Tokens;

/// In the order that they are printed.
const PRIVILEGES: [(char, &str); 10] = [
    ('a', "INSERT"),
    ('r', "SELECT"),
    ('w', "UPDATE"),
    ('d', "DELETE"),
    ('U', "USAGE"),
    ('C', "CREATE"),
    ('R', "CREATEROLE"),
    ('B', "CREATEDB"),
    ('N', "CREATECLUSTER"),
    ('P', "CREATENETWORKPOLICY"),
];

/// As the catalog spells them.
const KINDS: [&str; 14] = [
    "table",
    "view",
    "materialized-view",
    "source",
    "sink",
    "index",
    "type",
    "secret",
    "connection",
    "database",
    "schema",
    "cluster",
    "network-policy",
    "system",
];

pub(super) type Kind = &'static str;

pub(super) fn keyword(kind: Kind) -> String {
    kind.replace('-', " ").to_uppercase()
}

pub(super) fn read_kind(tokens: &mut Tokens) -> Option<Kind> {
    KINDS.into_iter().find(|kind| tokens.eat(&keyword(kind)))
}

pub(super) fn read_plural(tokens: &mut Tokens) -> Outcome<Kind> {
    let found = KINDS.into_iter().find(|kind| tokens.eat(&(keyword(kind) + "S")));
    found.ok_or_else(|| Fault::unmodelled("that kind of object"))
}

/// The kind that `GRANT` and default privileges know it by.
pub(super) fn family(kind: Kind) -> Kind {
    if matches!(kind, "view" | "materialized-view" | "source") { "table" } else { kind }
}

/// Whether it lives in a schema.
pub(super) fn is_item(kind: Kind) -> bool {
    !matches!(kind, "database" | "schema" | "cluster" | "network-policy" | "system")
}

pub(super) fn all_letters(kind: Kind) -> &'static str {
    match kind {
        "table" => "arwd",
        "view" | "materialized-view" | "source" => "r",
        "database" | "schema" | "cluster" => "UC",
        "type" | "secret" | "connection" | "network-policy" => "U",
        "system" => "RBNP",
        _ => "",
    }
}

/// `None` stands for `ALL`.
pub(super) fn read_letters(tokens: &mut Tokens) -> Outcome<Option<String>> {
    if tokens.eat("all privileges") || tokens.eat("all") {
        return Ok(None);
    }
    let letters = tokens.list(|tokens| {
        let found = PRIVILEGES.into_iter().find(|(_, word)| tokens.eat(word));
        found.map(|(letter, _)| letter).ok_or_else(|| Fault::unmodelled("that privilege"))
    })?;
    Ok(Some(letters.into_iter().collect()))
}

/// The letters that `wanted` means for a kind, or an error that calls the target `described`.
pub(super) fn fitting(wanted: Option<&str>, kind: Kind, described: &str) -> Outcome<String> {
    let allowed = all_letters(family(kind));
    let misfits = without(wanted.unwrap_or_default(), allowed);
    if misfits.is_empty() {
        Ok(wanted.unwrap_or(allowed).to_owned())
    } else {
        Err(Fault::plain(format!("invalid privilege types {} for {described}", words(&misfits))))
    }
}

pub(super) fn words(letters: &str) -> String {
    let held = PRIVILEGES.into_iter().filter(|(letter, _)| letters.contains(*letter));
    held.map(|(_, word)| word).collect::<Vec<_>>().join(", ")
}

pub(super) fn without(letters: &str, taken: &str) -> String {
    letters.chars().filter(|letter| !taken.contains(*letter)).collect()
}

pub(super) fn with(letters: &str, added: &str) -> String {
    let mut all: Vec<char> = letters.chars().chain(added.chars()).collect();
    all.sort_by_key(|letter| (PRIVILEGES.iter().position(|(known, _)| known == letter).unwrap_or(usize::MAX), *letter));
    all.dedup();
    all.into_iter().collect()
}
