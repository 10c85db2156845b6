//! Every path by which a crate names a part of itself, outside its unit tests. Tokens are read rather than syntax, so
//! that paths inside macros count.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

type Path = Vec<String>;
type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

pub struct Mention {
    pub file: String,
    /// The module that it stands in.
    pub from: Path,
    /// From the crate's root.
    pub path: Path,
    /// It is in a `pub use`.
    pub is_exported: bool,
}

#[derive(Default)]
pub struct Sources {
    /// Those at the top.
    pub modules: BTreeSet<String>,
    pub mentions: Vec<Mention>,
    /// The files that ask the system for the time of day.
    pub clock_readers: BTreeSet<String>,
    /// The module behind each re-export and exported macro at the root.
    root_names: BTreeMap<String, String>,
    /// What `compat` lends to other modules, such as `catalog::Timer`.
    old_names: BTreeSet<Path>,
}

impl Sources {
    pub fn read(files: Files) -> Self {
        let mut sources = Self::default();
        sources.read_file(files, &[], &["lib.rs".to_owned()]);
        sources
    }

    /// The top-level module that a path leads to. Only `compat` puts names at the root without listing them.
    pub fn owner<'a>(&'a self, path: &'a [String]) -> &'a str {
        match path.first() {
            _ if self.old_names.iter().any(|old| path.starts_with(old)) => "compat",
            Some(first) if self.modules.contains(first) => first,
            first => first.and_then(|first| self.root_names.get(first)).map_or("compat", String::as_str),
        }
    }

    fn read_file(&mut self, files: Files, module: &[String], candidates: &[String]) {
        let found = candidates.iter().find_map(|file| Some((file, files(file)?)));
        let (file, text) = found.unwrap_or_else(|| panic!("there is none of {candidates:?}"));
        self.walk(files, file, module, text.parse().unwrap());
    }

    fn walk(&mut self, files: Files, file: &str, module: &[String], stream: TokenStream) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let words: Vec<String> = tokens.iter().map(word).collect();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let mut at = 0;
        while at < tokens.len() {
            let mut step = 1;
            let is_exported = words[..at].ends_with(&["pub", "use"]);
            match words[at..] {
                ["#", "[cfg(test)]", ..] => {
                    step += words[at..].iter().position(|&one| one == ";" || one == "{}").unwrap_or(0)
                }
                ["#", "[macro_export]", "macro_rules", "!", name, ..] => {
                    self.root_names.extend(module.first().map(|top| (name.to_owned(), top.clone())));
                }
                ["mod", name, ";" | "{}", ..] => {
                    let inner = [module, &[name.to_owned()]].concat();
                    self.modules.insert(inner[0].clone());
                    match &tokens[at + 2] {
                        TokenTree::Group(body) => self.walk(files, file, &inner, body.stream()),
                        _ => self.read_file(files, &inner, &[".rs", "/mod.rs"].map(|end| inner.join("/") + end)),
                    }
                    step = 3;
                }
                ["pub", "type", name, ..] => self.note_export(module, &[], name),
                ["Timestamp" | "Zoned" | "SystemTime", ":", ":", "now", ..] => {
                    self.clock_readers.insert(file.to_owned());
                }
                [first, ":", ":", ..]
                    if ["crate", "super", "self"].contains(&first) || is_exported && module.is_empty() =>
                {
                    let mut found = Vec::new();
                    step = paths(&tokens[at..], module.to_vec(), &mut found);
                    for (path, name) in found {
                        if is_exported {
                            self.note_export(module, &path, &name);
                        }
                        self.mentions.push(Mention { file: file.to_owned(), from: module.to_vec(), path, is_exported });
                    }
                }
                _ => {
                    if let TokenTree::Group(group) = &tokens[at] {
                        self.walk(files, file, module, group.stream());
                    }
                }
            }
            at += step;
        }
    }

    fn note_export(&mut self, module: &[String], path: &[String], name: &str) {
        match (module, path) {
            _ if name == "*" => {}
            ([], [top, ..]) => drop(self.root_names.insert(name.to_owned(), top.clone())),
            ([top, lent_to], _) if top == "compat" => {
                self.old_names.insert(vec![lent_to.clone(), name.to_owned()]);
            }
            _ => {}
        }
    }
}

fn word(token: &TokenTree) -> String {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => "{}".to_owned(),
        TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => "()".to_owned(),
        other => other.to_string().replace(' ', ""),
    }
}

/// Adds each path of the tree at the start of `tokens`, with the name that it gets, and says how many tokens it took.
fn paths(tokens: &[TokenTree], mut path: Path, found: &mut Vec<(Path, String)>) -> usize {
    if let Some(TokenTree::Group(group)) = tokens.first() {
        let inner: Vec<TokenTree> = group.stream().into_iter().collect();
        for branch in inner.split(|token| word(token) == ",").filter(|branch| !branch.is_empty()) {
            paths(branch, path.clone(), found);
        }
        return 1;
    }
    let words: Vec<String> = tokens.iter().take(3).map(word).collect();
    match words[0].as_str() {
        "crate" => path.clear(),
        "super" => path.truncate(path.len().saturating_sub(1)),
        "self" => {}
        name => path.push(name.to_owned()),
    }
    let name = match &words[1..] {
        [one, other] if one == ":" && other == ":" => return 3 + paths(&tokens[3..], path, found),
        [word, alias] if word == "as" => alias.clone(),
        _ => path.last().cloned().unwrap_or_default(),
    };
    found.push((path, name));
    1
}
