//! Holds the order of the layers in `core` and `app`, by reading their sources.

#![expect(clippy::unwrap_used, clippy::panic, reason = "clippy knows test functions, but not their helpers")]

mod sources;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use sources::Sources;

/// A module may import from the layers before its own, and within its own as long as that makes no cycle.
type Order<'a> = &'a [&'a [&'a str]];

const CORE: Order = &[
    &["words", "times", "raw_names", "quote", "threads"],
    &["catalog"],
    &["rules", "parse"],
    &["access", "sentence"],
    &["people", "sql", "dependents", "defaults"],
    &["access_file"],
    &["change"],
    &["ask"],
    &["evidence"],
    &["findings", "compare", "graph", "terraform"],
    &["compat"],
];

const APP: Order =
    &[&["api"], &["home"], &["server"], &["queries"], &["editing"], &["apply"], &["window"], &["compat"]];

fn read(name: &str) -> Sources {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../src-tauri").join(name).join("src");
    Sources::read(&|file| std::fs::read_to_string(root.join(file)).ok())
}

fn faults(sources: &Sources, order: Order) -> BTreeSet<String> {
    let layer = |module: &str| order.iter().position(|layer| layer.contains(&module));
    let unplaced = sources.modules.iter().filter(|module| layer(module).is_none());
    let mut faults: BTreeSet<String> = unplaced.map(|module| format!("`{module}` is in no layer")).collect();
    let mut beside: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for mention in &sources.mentions {
        let (Some(from), to) = (mention.from.first(), sources.owner(&mention.path)) else { continue };
        let is_passed_on = mention.is_exported && mention.path.first().is_some_and(|first| first == "compat");
        if from == to || is_passed_on {
            continue;
        }
        if layer(to).is_none() || layer(to) > layer(from) {
            faults.insert(format!("{} uses `{to}`, as crate::{}", mention.file, mention.path.join("::")));
        } else if layer(to) == layer(from) {
            beside.entry(from).or_default().insert(to);
        }
    }
    // What is left once everything that leads nowhere is gone leads to a cycle.
    while let Some(&end) = beside.iter().find(|(_, to)| !to.iter().any(|to| beside.contains_key(to))).map(|one| one.0) {
        beside.remove(end);
    }
    faults.extend((!beside.is_empty()).then(|| format!("there is a cycle among {:?}", beside.keys())));
    faults
}

#[test]
fn imports_in_core_point_one_way() {
    let sources = read("core");
    assert!(sources.mentions.len() > 500, "the sources were not read");
    assert_eq!(faults(&sources, CORE), BTreeSet::new());
}

#[test]
fn imports_in_app_point_one_way() {
    let sources = read("app");
    assert!(sources.mentions.len() > 500, "the sources were not read");
    assert_eq!(faults(&sources, APP), BTreeSet::new());
}

#[test]
fn only_the_clock_asks_for_the_time() {
    let mut readers = read("app").clock_readers;
    // It measures from a time that SQLite took from the system.
    readers.remove("server/trail/settle.rs");
    assert_eq!(Vec::from_iter(readers), ["home/clock.rs"]);
    assert_eq!(read("core").clock_readers, BTreeSet::new());
}

/// Of a small crate that is in order, with `inner` as the text of `low/inner.rs`.
fn faults_with(inner: &str, root: &str) -> Vec<String> {
    let root = format!(
        "mod compat; mod high; mod low; mod peer; pub use high::{{A, B as C}}; pub use compat::root::*; {root}"
    );
    let files = BTreeMap::from([
        ("lib.rs", &*root),
        ("low/mod.rs", "mod inner; pub use crate::compat::low::*;"),
        ("low/inner.rs", inner),
        ("peer.rs", "use crate::low::New;"),
        ("high.rs", "use super::low; #[macro_export] macro_rules! shout { () => {} }"),
        ("compat.rs", "pub mod low { pub use crate::low::New as Old; pub type Older = crate::low::New; }"),
    ]);
    let sources = Sources::read(&|file| files.get(file).map(ToString::to_string));
    faults(&sources, &[&["low", "peer"], &["high"], &["compat"]]).into_iter().collect()
}

#[test]
fn each_way_to_break_the_order_is_seen() {
    for (inner, fault) in [
        ("use crate::high::A;", "uses `high`"),
        ("use crate::{low::X, high::{self, A}};", "uses `high`"),
        ("fn f() { g(crate::high::h()) }", "uses `high`"),
        ("fn f() { println!(\"{}\", crate::high::N) }", "uses `high`"),
        ("use super::super::high;", "uses `high`"),
        ("use super::{super::high};", "uses `high`"),
        ("mod deeper { use super::super::super::high; }", "uses `high`"),
        ("use crate::A;", "uses `high`"),
        ("fn f(_: crate::C) {}", "uses `high`"),
        ("fn f() { crate::shout!() }", "uses `high`"),
        ("use crate::*;", "uses `compat`"),
        ("use crate::compat::low::Old;", "uses `compat`"),
        ("pub(crate) use crate::compat::low::Old;", "uses `compat`"),
        ("use crate::OldRootName;", "uses `compat`"),
        ("use crate::low::Old;", "uses `compat`"),
        ("use super::Older;", "uses `compat`"),
        ("use crate::peer::P;", "there is a cycle"),
    ] {
        let faults = faults_with(inner, "");
        assert!(!faults.is_empty() && faults.iter().all(|one| one.contains(fault)), "{inner}: {faults:?}");
    }
    assert_eq!(faults_with("", "mod stray {}"), ["`stray` is in no layer"]);
    let harmless = "// crate::high\n const T: &str = \"crate::high\"; pub(super) use super::New; \
                    mod deeper { use super::super::New; } #[cfg(test)] mod tests { use crate::high; }";
    assert_eq!(faults_with(harmless, ""), [""; 0]);
}
