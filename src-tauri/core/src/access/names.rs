//! What a name in a statement means to one session, by its `search_path`.

use super::{Evaluator, Identity, SessionState, ShortName, Unfound};
use crate::catalog::outline::{Call, Name};
use crate::catalog::{DatabaseDefinition, Detail, Engine, ObjectId, ObjectKind, Privilege};
use crate::quote::elements;

pub(crate) const RELATIONS: [ObjectKind; 3] = [ObjectKind::Table, ObjectKind::Sequence, ObjectKind::Source];
/// A table's row type has its name.
pub(crate) const TYPES: [ObjectKind; 2] = [ObjectKind::Type, ObjectKind::Table];

pub(crate) struct Names<'a> {
    pub evaluator: &'a Evaluator,
    database: Option<ObjectId>,
    temporary: Option<ObjectId>,
    /// In the order that they are searched, each with whether the user may. The server passes over those it may not.
    path: Vec<(ObjectId, bool)>,
    /// The first of the path that was named in it.
    first_named: usize,
    /// The names were looked up when the statement was stored, so no schema is entered now.
    is_bound: bool,
}

pub(crate) struct Found<T = ObjectId> {
    pub object: T,
    /// The schema that it takes USAGE on to get there.
    pub through: Option<ObjectId>,
}

impl<T> Found<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Found<U> {
        Found { object: change(self.object), through: self.through }
    }
}

impl From<ObjectId> for Found {
    fn from(object: ObjectId) -> Self {
        Self { object, through: None }
    }
}

impl<'a> Names<'a> {
    pub fn new(evaluator: &'a Evaluator, session: &SessionState, user: &Identity, is_bound: bool) -> Self {
        let (catalog, database, temporary) = (evaluator.catalog(), session.database, session.temporary);
        let mut names = Self { evaluator, database, temporary, path: Vec::new(), first_named: 0, is_bound };
        let named = elements("search_path", &session.search_path).unwrap_or_default();
        let implied: &[&str] = match catalog.server.engine {
            Engine::PostgreSql => &["pg_temp", "pg_catalog"],
            Engine::Materialize => &["mz_catalog", "pg_catalog"],
        };
        let implied = implied.iter().filter(|&name| !named.iter().any(|one| one == name));
        names.path = implied.filter_map(|name| Some((names.schema(name)?, true))).collect();
        names.first_named = names.path.len();
        for name in &named {
            let name = if name == "$user" { catalog.grantee_name(session.user) } else { name };
            let is_open = |schema| {
                is_bound
                    || catalog.server.engine == Engine::Materialize
                    || evaluator.held(user, schema).contains(Privilege::USAGE)
            };
            names.path.extend(names.schema(name).map(|schema| (schema, Some(schema) == temporary || is_open(schema))));
        }
        names
    }

    pub fn database(&self) -> Option<&'a DatabaseDefinition> {
        self.evaluator.catalog().definitions()?.databases.get(&self.database?)
    }

    pub fn schema(&self, name: &str) -> Option<ObjectId> {
        self.schema_in(self.database, name)
    }

    fn schema_in(&self, database: Option<ObjectId>, name: &str) -> Option<ObjectId> {
        if name == "pg_temp" {
            return self.temporary;
        }
        // Materialize keeps its own schemas outside every database.
        [database, None].into_iter().find_map(|parent| self.evaluator.named(parent, ObjectKind::Schema, name).next())
    }

    /// Where an object with no schema is created, and whether the user may enter it. The server takes the first that
    /// it may, so the other is only given where there is none.
    pub fn creation_schema(&self) -> Option<(ObjectId, bool)> {
        let named = &self.path[self.first_named..];
        named.iter().find(|(_, is_open)| *is_open).or(named.first()).copied()
    }

    /// The schema of a qualified name.
    pub fn qualifier(&self, name: &Name) -> Result<Option<ObjectId>, Unfound> {
        let Some(schema) = name.qualifier() else { return Ok(None) };
        let database = match &name.parts[..] {
            [database, _, _] => {
                let is_here = |&id: &ObjectId| Some(id) == self.database || self.evaluator.rules().one_catalog;
                let found = self.evaluator.database_named(database).ok().filter(is_here);
                Some(found.ok_or_else(|| Unfound::new("reachable database", database))?)
            }
            _ => self.database,
        };
        self.schema_in(database, schema).map(Some).ok_or_else(|| Unfound::new("schema", schema))
    }

    fn within(&self, schema: ObjectId, families: &[ObjectKind], name: &str) -> Vec<ObjectId> {
        families.iter().flat_map(|&family| self.evaluator.named(Some(schema), family, name)).collect()
    }

    /// The schemas to search, then those that the user may not, which are the likely meaning if nothing else is.
    fn searched(&self, name: &Name) -> Result<[Vec<ObjectId>; 2], Unfound> {
        Ok(match self.qualifier(name)? {
            Some(schema) => [Vec::new(), vec![schema]],
            None => [true, false].map(|open| self.path.iter().filter(|one| one.1 == open).map(|one| one.0).collect()),
        })
    }

    fn entered(&self, schema: ObjectId, is_needed: bool) -> Option<ObjectId> {
        let is_needed = is_needed || self.evaluator.catalog().server.engine == Engine::Materialize;
        Some(schema).filter(|_| is_needed && !self.is_bound && Some(schema) != self.temporary)
    }

    fn first(&self, name: &Name, in_schema: impl Fn(ObjectId) -> Option<ObjectId>) -> Result<Option<Found>, Unfound> {
        let mut schemas = self
            .searched(name)?
            .into_iter()
            .zip([false, true])
            .flat_map(|(all, is_needed)| all.into_iter().map(move |it| (it, is_needed)));
        Ok(schemas.find_map(|(schema, is_needed)| {
            Some(Found { object: in_schema(schema)?, through: self.entered(schema, is_needed) })
        }))
    }

    pub fn find(&self, name: &Name, families: &[ObjectKind], noun: &'static str) -> Result<Found, Unfound> {
        let found = self.first(name, |schema| self.within(schema, families, name.last()).first().copied())?;
        found.ok_or_else(|| self.unfound(name, families, noun))
    }

    pub fn unfound(&self, name: &Name, families: &[ObjectKind], noun: &'static str) -> Unfound {
        let schemas = self.evaluator.children(self.database).iter().filter(|_| name.qualifier().is_none());
        let mut elsewhere = schemas.filter_map(|&schema| self.within(schema, families, name.last()).first().copied());
        Unfound { noun, name: ShortName::new(&name.parts.join(".")), elsewhere: elsewhere.next() }
    }

    /// The routines that `accepts` takes. One hides any with the same arguments later in the path.
    pub fn routines(&self, name: &Name, accepts: impl Fn(ObjectId) -> bool) -> Result<Found<Vec<ObjectId>>, Unfound> {
        for (schemas, is_needed) in self.searched(name)?.into_iter().zip([false, true]) {
            let mut found: Vec<ObjectId> = Vec::new();
            for schema in schemas {
                let named = self.within(schema, &[ObjectKind::Function], name.last());
                let is_new = |&id: &ObjectId| found.iter().all(|&other| self.arguments(other) != self.arguments(id));
                let new: Vec<ObjectId> = named.into_iter().filter(|&id| accepts(id)).filter(is_new).collect();
                found.extend(new);
                if is_needed && !found.is_empty() {
                    return Ok(Found { object: found, through: self.entered(schema, true) });
                }
            }
            if !found.is_empty() {
                return Ok(Found { object: found, through: None });
            }
        }
        Err(self.unfound(name, &[ObjectKind::Function], "function"))
    }

    /// The routines that a call may mean. The types of columns are not known, so there may be several.
    pub fn called(&self, call: &Call) -> Result<Found<Vec<ObjectId>>, Unfound> {
        let (catalog, count) = (self.evaluator.catalog(), call.arguments.len());
        let accepts = |id| {
            let arity = catalog.definitions().and_then(|all| all.routines.get(&id)).map(|one| one.arity);
            let (fewest, most) = arity.unwrap_or((0, None));
            (catalog.object(id).kind == ObjectKind::Procedure) == call.is_procedure
                && count >= usize::from(fewest)
                && most.is_none_or(|most| count <= usize::from(most))
        };
        let mut found = self.routines(&call.name, accepts)?;
        let shows = |given: &String, taken: &String| given == taken || given == "unknown" && taken == "text";
        let has_count = |&id: &ObjectId| self.argument_types(id).len() == count;
        let has_types = |id: &ObjectId| {
            has_count(id) && call.arguments.iter().zip(&self.argument_types(*id)).all(|(a, b)| shows(a, b))
        };
        if found.object.len() > 1 && found.object.iter().any(has_types) {
            found.object.retain(has_types);
        } else if found.object.iter().any(|id| catalog.object(*id).system && has_count(id)) {
            // Which of the built-in ones have defaults is not known.
            found.object.retain(|id| has_count(id) || !catalog.object(*id).system);
        }
        Ok(found)
    }

    fn arguments(&self, routine: ObjectId) -> &'a str {
        match &self.evaluator.catalog().object(routine).detail {
            Detail::Routine(routine) => &routine.arguments,
            _ => "",
        }
    }

    /// Without their schemas.
    pub fn argument_types(&self, routine: ObjectId) -> Vec<String> {
        let types = self.arguments(routine).split(',').filter(|one| !one.is_empty());
        let unquoted = |one: &str| if one == "\"char\"" { one.to_owned() } else { one.replace('"', "") };
        types.map(|one| unquoted(one.rsplit('.').next().unwrap_or(one))).collect()
    }

    /// The table of an index. `None` where indexes are not listed.
    pub fn index(&self, name: &Name) -> Option<Result<Found, Unfound>> {
        let (indexes, catalog) = (self.database()?.indexes.as_ref()?, self.evaluator.catalog());
        let in_schema = |schema| {
            indexes
                .iter()
                .find(|it| it.name == name.last() && catalog.object(it.table).parent == Some(schema))
                .map(|it| it.table)
        };
        Some(
            self.first(name, in_schema)
                .and_then(|found| found.ok_or_else(|| Unfound::new("index", &name.parts.join(".")))),
        )
    }
}
