//! From an SQL name, as printed or as typed, to the object.

use std::sync::Arc;

use super::{Evaluator, ObjectIndexes};
use crate::catalog::{Catalog, Detail, Object, ObjectId, ObjectKind, ObjectName, Target};
use crate::words::nearest;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LookupError {
    #[error("there is no database `{0}`")]
    NoDatabase(String),
    #[error("database `{database}` was not read: {reason}")]
    Unread { database: String, reason: String },
    #[error("`{0}` is not an SQL name")]
    Malformed(String),
    #[error("there is no {} `{name}`{}", kind.noun(), database.as_ref().map(|name| format!(" in database `{name}`")).unwrap_or_default())]
    NotFound { kind: ObjectKind, name: String, database: Option<String>, similar: Vec<ObjectName> },
    #[error("more than one routine is named `{name}`")]
    Ambiguous { name: String, candidates: Vec<ObjectName> },
}

const MOST_SUGGESTIONS: usize = 5;

/// Every object, by parent and then by name.
#[derive(Debug, Clone)]
pub(super) struct NameIndex(Vec<ObjectId>);

struct ParsedName {
    parts: Vec<String>,
    arguments: Option<String>,
}

impl Evaluator {
    /// Finds `wanted`, in the home database if it names none.
    pub fn find(&self, wanted: &ObjectName) -> Result<Target, LookupError> {
        self.look_up(wanted, true)
    }

    /// As [`Self::find`], without a search for what may have been meant.
    pub(crate) fn find_quickly(&self, wanted: &ObjectName) -> Option<Target> {
        self.look_up(wanted, false).ok()
    }

    fn look_up(&self, wanted: &ObjectName, suggests: bool) -> Result<Target, LookupError> {
        let within = wanted.database.as_ref().unwrap_or(&self.catalog.server.home_database);
        let database = if wanted.kind.is_shared() { None } else { Some(self.readable_database(within)?) };
        let text = wanted.name.trim();
        // An array type has no grants of its own: it follows its element type.
        let text = if wanted.kind.family() == ObjectKind::Type { text.trim_end_matches("[]") } else { text };
        if let Some(found) = self.find_unparsed(wanted.kind, database, text) {
            return Ok(found.into());
        }
        let parsed = parse(text).ok_or_else(|| LookupError::Malformed(wanted.name.clone()))?;
        match self.matches(wanted.kind, database, &parsed)[..] {
            [only] => Ok(only),
            [] => Err(LookupError::NotFound {
                kind: wanted.kind,
                name: wanted.name.clone(),
                database: database.map(|database| self.catalog.object(database).name.to_string()),
                similar: if suggests { self.similar(wanted.kind, database, &parsed) } else { Vec::new() },
            }),
            ref several => Err(LookupError::Ambiguous {
                name: wanted.name.clone(),
                candidates: several.iter().map(|&target| self.catalog.name_of(target)).collect(),
            }),
        }
    }

    pub fn database_named(&self, name: &str) -> Result<ObjectId, LookupError> {
        let found = self.databases.iter().copied().find(|&id| &*self.catalog.object(id).name == name);
        found.ok_or_else(|| LookupError::NoDatabase(name.to_owned()))
    }

    /// The database of that name, provided that its contents are known.
    pub fn readable_database(&self, name: &str) -> Result<ObjectId, LookupError> {
        let database = self.database_named(name)?;
        match self.catalog.unread_reason(database) {
            Some(reason) => Err(LookupError::Unread { database: name.to_owned(), reason: reason.to_owned() }),
            None => Ok(database),
        }
    }

    /// The names that are not made of identifiers: parameters, and types such as `double precision`.
    fn find_unparsed(&self, kind: ObjectKind, database: Option<ObjectId>, text: &str) -> Option<ObjectId> {
        let parent = match kind {
            ObjectKind::System => return self.system(),
            ObjectKind::Parameter => None,
            ObjectKind::Type => Some(self.named(database, ObjectKind::Schema, "pg_catalog").next()?),
            _ => return None,
        };
        self.children(parent).iter().copied().find(|&id| match &self.catalog.object(id).detail {
            Detail::Parameter(_) => self.catalog.object(id).name.eq_ignore_ascii_case(text),
            Detail::Spelled(spelling) => spelling.eq_ignore_ascii_case(text),
            _ => false,
        })
    }

    fn matches(&self, kind: ObjectKind, database: Option<ObjectId>, parsed: &ParsedName) -> Vec<Target> {
        let (parts, column) = match parsed.parts.split_last() {
            Some((column, table)) if kind == ObjectKind::Column => (table, Some(column)),
            _ => (&parsed.parts[..], None),
        };
        let in_schema = |schema| self.named(database, ObjectKind::Schema, schema).next();
        let (parent, name) = match parts {
            [name] if !kind.lives_in_schema() => (database, name),
            [name] if in_schema("pg_catalog").is_some() => (in_schema("pg_catalog"), name),
            [schema, name] if kind.lives_in_schema() && in_schema(schema).is_some() => (in_schema(schema), name),
            _ => return Vec::new(),
        };
        let found = self.named(parent, if column.is_some() { ObjectKind::Table } else { kind }, name);
        found
            .filter(|&id| match (&self.catalog.object(id).detail, &parsed.arguments) {
                (_, None) => true,
                (Detail::Routine(routine), Some(typed)) => tidy_arguments(&routine.arguments) == *typed,
                _ => false,
            })
            .filter_map(|id| match column {
                None => Some(id.into()),
                Some(name) => {
                    let position =
                        self.catalog.object(id).columns().iter().position(|column| *column.name == **name)?;
                    Some(Target::column(id, position))
                }
            })
            .collect()
    }

    pub(crate) fn named(
        &self,
        parent: Option<ObjectId>,
        kind: ObjectKind,
        name: &str,
    ) -> impl Iterator<Item = ObjectId> {
        let key = |id: ObjectId| (self.catalog.object(id).parent, &*self.catalog.object(id).name);
        let NameIndex(sorted) = self.objects.by_name.get_or_init(|| {
            let mut sorted: Vec<ObjectId> = self.catalog.object_ids().collect();
            sorted.sort_by_key(|&id| key(id));
            NameIndex(sorted)
        });
        let from = sorted[sorted.partition_point(|&id| key(id) < (parent, name))..].iter().copied();
        from.take_while(move |&id| key(id) == (parent, name))
            .filter(move |&id| kind.finds(self.catalog.object(id).kind))
    }

    /// Changes the name or parent of `id`, or with an id just past the last adds an object, in a copy that a script is
    /// judged on. Sorting every name again for each statement would take too long.
    pub(crate) fn place(&mut self, id: ObjectId, object: Object) {
        let mut sorted = self.objects.by_name.get().map(|NameIndex(sorted)| sorted.clone());
        sorted.iter_mut().for_each(|sorted| sorted.retain(|&other| other != id));
        match self.catalog.objects.get_mut(id.index()) {
            Some(old) => *old = object,
            None => self.catalog.objects.push(object),
        }
        self.objects = Arc::default();
        if let Some(mut sorted) = sorted {
            let key = |id: ObjectId| (self.catalog.object(id).parent, &*self.catalog.object(id).name);
            sorted.insert(sorted.partition_point(|&other| key(other) < key(id)), id);
            self.objects.by_name.get_or_init(|| NameIndex(sorted));
        }
    }

    /// As [`Self::place`], for a change that leaves every name, role and membership as it is.
    pub(crate) fn revise(&mut self, change: impl FnOnce(&mut Catalog)) {
        change(&mut self.catalog);
        let by_name = match Arc::get_mut(&mut self.objects) {
            Some(own) => std::mem::take(&mut own.by_name),
            None => self.objects.by_name.clone(),
        };
        self.objects = Arc::new(ObjectIndexes { by_name, ..ObjectIndexes::default() });
    }

    /// Objects of that name in another schema or database, in another case, or of another kind; or else the one whose
    /// name is nearest.
    fn similar(&self, kind: ObjectKind, database: Option<ObjectId>, parsed: &ParsedName) -> Vec<ObjectName> {
        let (catalog, is_column) = (&self.catalog, kind == ObjectKind::Column);
        let Some(name) = parsed.parts.last() else { return Vec::new() };
        let same_name = |&id: &ObjectId| !is_column && catalog.object(id).name.eq_ignore_ascii_case(name);
        let mut similar: Vec<ObjectId> = catalog.object_ids().filter(same_name).collect();
        similar.sort_by_key(|&id| {
            (catalog.object(id).system, !kind.finds(catalog.object(id).kind), catalog.database_of(id) != database)
        });
        if !similar.is_empty() {
            return similar.into_iter().take(MOST_SUGGESTIONS).map(|id| catalog.name_of(id)).collect();
        }
        let is_near =
            |&id: &ObjectId| !catalog.object(id).system && (kind.is_shared() || catalog.database_of(id) == database);
        let targets = catalog.object_ids().filter(is_near).flat_map(|id| {
            let columns = (0..catalog.object(id).columns().len()).map(move |position| Target::column(id, position));
            columns.filter(move |_| is_column).chain(kind.finds(catalog.object(id).kind).then_some(id.into()))
        });
        // As many of a name's last parts as were typed.
        let spelled = |target: Target| {
            let (object, column) = (catalog.object(target.object), catalog.column(target).map(|it| &*it.name));
            let schema = object.parent.filter(|_| object.kind.lives_in_schema()).map(|it| &*catalog.object(it).name);
            let parts: Vec<&str> = schema.into_iter().chain([&*object.name]).chain(column).collect();
            Spelled(parts[parts.len().saturating_sub(parsed.parts.len())..].join("."), target)
        };
        nearest(&parsed.parts.join("."), targets.map(spelled))
            .map(|found| catalog.name_of(found.1))
            .into_iter()
            .collect()
    }
}

struct Spelled(String, Target);

impl AsRef<str> for Spelled {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

fn parse(text: &str) -> Option<ParsedName> {
    let (parts, rest) = crate::quote::leading_name(text)?;
    if rest.is_empty() {
        return Some(ParsedName { parts, arguments: None });
    }
    let arguments = rest.trim_start().strip_prefix('(')?.strip_suffix(')')?;
    Some(ParsedName { parts, arguments: Some(tidy_arguments(arguments)) })
}

/// Drops the spaces and capitals outside quotes.
fn tidy_arguments(arguments: &str) -> String {
    let pieces = arguments.split('"').enumerate().map(|(position, piece)| {
        if position % 2 == 1 { piece.to_owned() } else { piece.replace(' ', "").to_ascii_lowercase() }
    });
    pieces.collect::<Vec<_>>().join("\"")
}
