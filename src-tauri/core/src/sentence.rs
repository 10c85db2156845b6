//! Sentences about a catalog.

use serde::Serialize;
use ts_rs::TS;

use crate::catalog::{Catalog, Grantee, ObjectId, ObjectName, RoleId, Target};

/// Text in which names are marked, so that the window can link them.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, TS)]
pub struct Sentence(pub Vec<Span>);

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Span {
    Text { text: String },
    Role { role: String },
    Object { object: ObjectName },
}

impl Sentence {
    /// For the middle of a message: in lower case, with names in backticks.
    pub fn as_clause(&self) -> String {
        let spans = self.0.iter().enumerate().map(|(position, span)| match span {
            Span::Text { text } if position == 0 && text.chars().nth(1).is_some_and(char::is_lowercase) => {
                text.chars().take(1).flat_map(char::to_lowercase).chain(text.chars().skip(1)).collect()
            }
            Span::Text { text } => text.clone(),
            Span::Role { role: name } | Span::Object { object: ObjectName { name, .. } } => format!("`{name}`"),
        });
        spans.collect()
    }
}

impl std::fmt::Display for Sentence {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.iter().try_for_each(|span| match span {
            Span::Text { text } => formatter.write_str(text),
            Span::Role { role } => formatter.write_str(role),
            Span::Object { object } => formatter.write_str(&object.name),
        })
    }
}

/// For `sentence!`, where nothing else with a `catalog` is at hand.
pub(crate) struct About<'a> {
    pub catalog: &'a Catalog,
}

/// Joins text, roles and objects. The first argument is anything with a `catalog`.
#[macro_export]
macro_rules! sentence {
    ($about:expr, $($part:expr),+ $(,)?) => {{
        let mut sentence = $crate::sentence::Sentence::default();
        $($crate::sentence::Part::add_to($part, &mut sentence, $about.catalog);)+
        sentence
    }};
}

/// Something that can stand in a sentence.
pub trait Part {
    fn add_to(self, sentence: &mut Sentence, catalog: &Catalog);
}

impl Part for &str {
    fn add_to(self, sentence: &mut Sentence, catalog: &Catalog) {
        self.to_owned().add_to(sentence, catalog);
    }
}

impl Part for String {
    fn add_to(self, sentence: &mut Sentence, _: &Catalog) {
        sentence.0.push(Span::Text { text: self });
    }
}

impl Part for RoleId {
    fn add_to(self, sentence: &mut Sentence, catalog: &Catalog) {
        sentence.0.push(Span::Role { role: catalog.role(self).name.clone() });
    }
}

impl Part for Grantee {
    fn add_to(self, sentence: &mut Sentence, catalog: &Catalog) {
        match self {
            Self::Public => "PUBLIC".add_to(sentence, catalog),
            Self::Role(role) => role.add_to(sentence, catalog),
        }
    }
}

impl Part for Target {
    fn add_to(self, sentence: &mut Sentence, catalog: &Catalog) {
        sentence.0.push(Span::Object { object: catalog.name_of(self) });
    }
}

impl Part for ObjectId {
    fn add_to(self, sentence: &mut Sentence, catalog: &Catalog) {
        Target::from(self).add_to(sentence, catalog);
    }
}

impl Part for Sentence {
    fn add_to(self, sentence: &mut Sentence, _: &Catalog) {
        sentence.0.extend(self.0);
    }
}

/// `a, b, c and 2 more`
impl<P: Part + Copy> Part for &[P] {
    fn add_to(self, sentence: &mut Sentence, catalog: &Catalog) {
        const MOST_NAMED: usize = 3;
        let named = if self.len() > MOST_NAMED + 1 { MOST_NAMED } else { self.len() };
        for (position, part) in self[..named].iter().enumerate() {
            if position > 0 {
                if position + 1 == self.len() { " and " } else { ", " }.add_to(sentence, catalog);
            }
            part.add_to(sentence, catalog);
        }
        if named < self.len() {
            format!(" and {} more", self.len() - named).add_to(sentence, catalog);
        }
    }
}
