//! From the names and patterns of a file to the roles and objects of a catalog.

use foldhash::HashSet;

use super::{FileError, Name, Objects};
use crate::access::{Evaluator, LookupError};
use crate::catalog::{Catalog, ObjectId, ObjectKind, ObjectName, RoleId, Target};
use crate::quote;
use crate::words::did_you_mean;

/// One part of a dotted name.
struct Part(Result<glob::Pattern, String>);

impl Part {
    fn new(text: &str) -> Self {
        let escaped =
            text.split('*').map(|piece| piece.split('?').map(glob::Pattern::escape).collect::<Vec<_>>().join("?"));
        let mut pattern = escaped.collect::<Vec<_>>().join("*");
        while pattern.contains("**") {
            pattern = pattern.replace("**", "*");
        }
        Self(glob::Pattern::new(&pattern).ok().filter(|_| text.contains(['*', '?'])).ok_or_else(|| text.to_owned()))
    }

    fn matches(&self, name: &str) -> bool {
        self.0.as_ref().map_or_else(|exact| exact == name, |pattern| pattern.as_str() == "*" || pattern.matches(name))
    }
}

pub(super) fn matches(pattern: &str, name: &str) -> bool {
    pattern == name || Part::new(pattern).matches(name)
}

/// The role of just that name, or else those that match it, which the server's own never do.
pub(crate) fn roles_matching(evaluator: &Evaluator, pattern: &str) -> Vec<RoleId> {
    let (catalog, part) = (evaluator.catalog(), Part::new(pattern));
    let is_there = |&role: &RoleId| !catalog.role(role).dropped;
    match evaluator.role_named(pattern).filter(is_there) {
        Some(role) => vec![role],
        None if part.0.is_err() => Vec::new(),
        None => catalog
            .role_ids()
            .filter(is_there)
            .filter(|&id| !catalog.role(id).system && part.matches(&catalog.role(id).name))
            .collect(),
    }
}

pub(super) fn no_role(catalog: &Catalog, Name { text, at }: &Name) -> FileError {
    let nearest = did_you_mean(text, catalog.roles.iter().filter(|role| !role.dropped).map(|role| &role.name))
        .unwrap_or_default();
    let what = if text.contains(['*', '?']) { "no role matches" } else { "there is no role" };
    at.missing(format!("{what} `{text}`{nearest}"))
}

/// `None` unless some part outside quotes has a `*` or a `?`.
fn parts(text: &str) -> Option<Vec<Part>> {
    if !text.split('"').step_by(2).any(|bare| bare.contains(['*', '?'])) {
        return None;
    }
    let mut is_quoted = false;
    let pieces = text.split(|letter| {
        is_quoted ^= letter == '"';
        letter == '.' && !is_quoted
    });
    let part = |piece: &str| match quote::name_parts(piece).filter(|_| piece.trim().starts_with('"')) {
        Some(exact) => Part(Err(exact.concat())),
        None => Part::new(&piece.trim().to_ascii_lowercase()),
    };
    Some(pieces.map(part).collect())
}

/// What a pattern can stand for. A table's row type is in the catalog only at times, and so has to be named.
pub(super) fn is_for_patterns(catalog: &Catalog, id: ObjectId) -> bool {
    let object = catalog.object(id);
    !(object.system || object.kind.family() == ObjectKind::Type && object.follows.is_some())
}

/// Looks names up in one database, or among what belongs to the whole server.
pub(super) struct Finder<'a> {
    pub evaluator: &'a Evaluator,
    pub database: Option<ObjectId>,
    /// Whether a pattern may match nothing in a schema that is there.
    pub is_lenient: bool,
    pub errors: &'a mut Vec<FileError>,
}

impl Finder<'_> {
    /// `may_match` limits what patterns stand for.
    pub fn select(&mut self, objects: &Objects, may_match: &dyn Fn(ObjectId) -> bool) -> Vec<Target> {
        let kind = objects.kind;
        let alone = if kind == ObjectKind::Database { self.database } else { self.evaluator.system() };
        let mut found: Vec<Target> = alone.filter(|_| objects.names.is_empty()).map(Target::from).into_iter().collect();
        if objects.names.is_empty() && found.is_empty() {
            self.errors.push(objects.at.error(format!("there is no {} here", kind.noun())));
        }
        objects.names.iter().for_each(|name| found.extend(self.find(&[kind], name, may_match)));
        let left_out: HashSet<Target> =
            objects.except.iter().flat_map(|name| self.find(&[kind], name, &|_| true)).collect();
        found.retain(|target| !left_out.contains(target));
        found
    }

    /// For the exceptions to a whole schema, which give no kind.
    pub fn find_any(&mut self, names: &[Name]) -> HashSet<Target> {
        use ObjectKind as Kind;
        let kinds = [
            Kind::Table,
            Kind::Sequence,
            Kind::Type,
            Kind::Connection,
            Kind::Secret,
            Kind::Sink,
            Kind::Function,
            Kind::Column,
        ];
        names.iter().flat_map(|name| self.find(&kinds, name, &|_| true)).collect()
    }

    /// A name is of the first of `kinds` that has it, and a pattern of them all.
    pub fn find(&mut self, kinds: &[ObjectKind], name: &Name, may_match: &dyn Fn(ObjectId) -> bool) -> Vec<Target> {
        let catalog = self.evaluator.catalog();
        if let Some(parts) = parts(&name.text) {
            let found: Vec<Target> = kinds.iter().flat_map(|&kind| self.matching(kind, &parts)).collect();
            let has_schema = || parts.len() > 1 && !self.matching(ObjectKind::Schema, &parts[..1]).is_empty();
            if found.is_empty()
                && !(self.is_lenient && parts.last().is_some_and(|last| last.matches("*")) && has_schema())
            {
                let nearest = self.nearest_to_pattern(kinds[0], &name.text, &parts);
                self.errors.push(name.at.missing(format!("no {} matches `{}`{nearest}", kinds[0].noun(), name.text)));
            }
            return found.into_iter().filter(|target| may_match(target.object)).collect();
        }
        let database = self.database.map(|id| catalog.object(id).name.to_string());
        let wanted = |kind| ObjectName { database: database.clone(), kind, name: name.text.clone() };
        if let Some(found) = kinds.iter().find_map(|&kind| self.evaluator.find_quickly(&wanted(kind))) {
            return vec![found];
        }
        // Finding the nearest name takes a look at every object, and only the first few errors are shown.
        let error = match (self.errors.len() < 20).then(|| self.evaluator.find(&wanted(kinds[0])).err()).flatten() {
            Some(error @ LookupError::Ambiguous { .. }) => name.at.error(format!("{error}; give its argument types")),
            Some(error @ LookupError::Malformed(_)) => name.at.error(error.to_string()),
            Some(ref error @ LookupError::NotFound { ref similar, .. }) => {
                let hint = similar.first().map(|it| match it.database == database || it.database.is_none() {
                    true if kinds[0].finds(it.kind) => format!("; did you mean `{}`?", it.name),
                    true => format!("; did you mean the {} `{}`?", it.kind.noun(), it.name),
                    false => format!("; database `{}` has `{}`", it.database.as_deref().unwrap_or_default(), it.name),
                });
                name.at.missing(format!("{error}{}", hint.unwrap_or_default()))
            }
            _ => name.at.missing(format!("there is no {} `{}`", kinds[0].noun(), name.text)),
        };
        self.errors.push(error);
        Vec::new()
    }

    fn nearest_to_pattern(&self, kind: ObjectKind, text: &str, parts: &[Part]) -> String {
        let (catalog, all) = (self.evaluator.catalog(), Vec::from_iter((0..depth(kind)).map(|_| Part::new("*"))));
        if parts.len() != all.len() {
            return format!("; a pattern for it has {} parts, such as `{}`", all.len(), vec!["*"; all.len()].join("."));
        }
        let is_in_a_schema = parts.len() == 1 || !self.matching(ObjectKind::Schema, &parts[..1]).is_empty();
        let (kind, all, text) = match text.split_once('.') {
            Some((schema, _)) if !is_in_a_schema => (ObjectKind::Schema, &all[..1], schema),
            _ => (kind, &all[..], text),
        };
        did_you_mean(text, self.matching(kind, all).into_iter().map(|target| catalog.sql_name(target)))
            .unwrap_or_default()
    }

    fn matching(&self, kind: ObjectKind, parts: &[Part]) -> Vec<Target> {
        let (evaluator, catalog) = (self.evaluator, self.evaluator.catalog());
        let within = |parent: Option<ObjectId>, kind: ObjectKind, part: &Part| -> Vec<ObjectId> {
            let is_it = |&id: &ObjectId| {
                kind.finds(catalog.object(id).kind)
                    && part.matches(&catalog.object(id).name)
                    && is_for_patterns(catalog, id)
            };
            evaluator.children(parent).iter().copied().filter(is_it).collect()
        };
        if parts.len() != depth(kind) {
            return Vec::new();
        }
        if !kind.lives_in_schema() {
            return within(self.database.filter(|_| !kind.is_shared()), kind, &parts[0])
                .into_iter()
                .map(Target::from)
                .collect();
        }
        let (schemas, own) = (
            within(self.database, ObjectKind::Schema, &parts[0]),
            if kind == ObjectKind::Column { ObjectKind::Table } else { kind },
        );
        let objects = schemas.into_iter().flat_map(|schema| within(Some(schema), own, &parts[1]));
        let Some(column) = parts.get(2) else { return objects.map(Target::from).collect() };
        let columns = |id: ObjectId| {
            let columns = catalog.object(id).columns().iter().enumerate();
            columns.filter(|(_, it)| column.matches(&it.name)).map(move |(position, _)| Target::column(id, position))
        };
        objects.flat_map(columns).collect()
    }
}

/// How many parts its names have.
fn depth(kind: ObjectKind) -> usize {
    1 + usize::from(kind.lives_in_schema()) + usize::from(kind == ObjectKind::Column)
}
