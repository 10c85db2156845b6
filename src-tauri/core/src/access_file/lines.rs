//! What each line of a file stands for on one server, and what holds there with no line at all.

use super::patterns::{Finder, is_for_patterns, no_role};
use super::{FileError, Future, Line, Name, Objects, Owned, PUBLIC, Verb};
use crate::access::Evaluator;
use crate::catalog::{
    Catalog, Detail, Grantee, ObjectId, ObjectKind, Ownership, Privilege, Privileges, RoleId, Target, Team,
};
use crate::defaults::{RuleKey, creators};
use crate::rules::{Level, Rules, preset_privileges};
use crate::words::{did_you_mean, plural};

/// Where privileges are granted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Spot {
    On(Target),
    Future(RuleKey),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub spot: Spot,
    pub verb: Verb,
    pub privileges: Privileges,
    /// `None` is the owner.
    pub grantor: Option<RoleId>,
}

/// What is granted at `spot` unless a line says `cannot`.
pub(crate) fn implied(catalog: &Catalog, rules: &Rules, spot: Spot) -> Vec<(Grantee, Privileges)> {
    match spot {
        Spot::Future(key) => {
            key.built_in(catalog, rules).iter().map(|entry| (entry.grantee, entry.privileges)).collect()
        }
        Spot::On(Target { column: Some(_), .. }) => Vec::new(),
        Spot::On(Target { object: id, .. }) => {
            let object = catalog.object(id);
            let is_usual = object.kind != ObjectKind::Database
                && !is_for_patterns(catalog, id)
                && catalog.schema_of(id).is_none_or(|it| !catalog.object(it).system);
            let public = is_usual.then(|| (Grantee::Public, rules.public_default(object.kind)));
            public.into_iter().chain([(object.owner.into(), rules.all_on(object.kind))]).collect()
        }
    }
}

/// Whether a file that does not name `id` says that `grantee` has nothing there. What the server grants on its own
/// functions and catalogs differs with each version, and the team schema is Grantree's to keep.
pub(crate) fn is_in_scope(catalog: &Catalog, id: ObjectId, grantee: Grantee) -> bool {
    let (object, schema) = (catalog.object(id), catalog.schema_of(id).map(|schema| catalog.object(schema)));
    match schema {
        _ if catalog.why_no_grants(id).is_some() => false,
        Some(schema) if schema.system => {
            grantee.role().is_some_and(|role| role != object.owner && !catalog.role(role).system)
        }
        Some(schema) if &*schema.name == Team::SCHEMA && schema.parent == catalog.team_database() => false,
        _ => !(object.system && grantee == object.owner.into()),
    }
}

/// Whether a statement can give it another owner.
pub(crate) fn can_be_owned(catalog: &Catalog, id: ObjectId) -> bool {
    let object = catalog.object(id);
    let is_the_teams = catalog
        .schema_of(id)
        .map(|it| catalog.object(it))
        .is_some_and(|it| &*it.name == Team::SCHEMA && it.parent == catalog.team_database());
    !object.system && object.follows.is_none() && object.kind.spec().ownership == Ownership::Alterable && !is_the_teams
}

/// A pattern never opens a SECURITY DEFINER function to everyone, since the next one would be opened unseen.
pub(super) fn may_match(catalog: &Catalog, grantee: Grantee, id: ObjectId) -> bool {
    let is_definer = matches!(&catalog.object(id).detail, Detail::Routine(routine) if routine.security_definer);
    !(grantee == Grantee::Public && is_definer) && is_in_scope(catalog, id, grantee)
}

pub(super) const FUTURE_KINDS: [ObjectKind; 3] = [ObjectKind::Table, ObjectKind::Sequence, ObjectKind::Function];

pub(super) fn of_preset(level: Level, spot: Spot, catalog: &Catalog, rules: &Rules) -> Privileges {
    match spot {
        Spot::On(target) => {
            preset_privileges(level, catalog.object(target.object).kind, rules)
                & rules.meaningful(catalog.kind_of(target))
        }
        Spot::Future(key) => preset_privileges(level, key.kind, rules) & rules.privileges(key.kind),
    }
}

pub(crate) struct Resolver<'a> {
    pub evaluator: &'a Evaluator,
    /// The evaluator's, or one that is predicted from it.
    pub catalog: &'a Catalog,
    pub role_named: &'a dyn Fn(&str) -> Option<RoleId>,
    pub errors: Vec<FileError>,
}

impl<'a> Resolver<'a> {
    pub fn role(&mut self, name: &Name) -> Option<RoleId> {
        let found = (self.role_named)(&name.text);
        if found.is_none() {
            // Each suggestion takes a look at every role.
            let brief = || name.at.missing(format!("there is no role `{}`", name.text));
            self.errors.push(if self.errors.len() < 20 { no_role(self.catalog, name) } else { brief() });
        }
        found
    }

    /// The outer `None` is an error.
    pub fn database(&mut self, name: Option<&Name>) -> Option<Option<ObjectId>> {
        let Some(Name { text, at }) = name else { return Some(None) };
        let found = self.evaluator.readable_database(text).map_err(|error| match self.evaluator.database_named(text) {
            Ok(_) => at.error(error.to_string()),
            Err(_) => {
                let names = self.evaluator.databases().iter().map(|&id| &*self.catalog.object(id).name);
                at.missing(format!("{error}{}", did_you_mean(text, names).unwrap_or_default()))
            }
        });
        found.map_err(|error| self.errors.push(error)).ok().map(Some)
    }

    fn finder(&mut self, database: Option<ObjectId>) -> Finder<'_> {
        Finder { evaluator: self.evaluator, database, is_lenient: true, errors: &mut self.errors }
    }

    pub fn object(&mut self, database: Option<ObjectId>, kind: ObjectKind, name: &Name) -> Vec<ObjectId> {
        self.finder(database).find(&[kind], name, &|_| true).into_iter().map(|target| target.object).collect()
    }

    fn select(
        &mut self,
        database: Option<ObjectId>,
        objects: &Objects,
        may_match: &dyn Fn(ObjectId) -> bool,
    ) -> Vec<Target> {
        let is_servers = objects.kind.is_shared() && objects.kind != ObjectKind::Database;
        if is_servers != database.is_none() {
            let place = if is_servers {
                "the whole server, so it goes under the key that ends in `_on_server`"
            } else {
                "a database, so it goes under that database's name"
            };
            self.errors.push(objects.at.error(format!("a {} belongs to {place}", objects.kind.noun())));
            return Vec::new();
        }
        self.finder(database).select(objects, may_match)
    }

    pub fn privileges(&mut self, names: &[Name], kind: ObjectKind) -> Privileges {
        let valid = self.evaluator.rules().privileges(kind);
        names.iter().fold(Privileges::NONE, |all, Name { text, at }| match Privilege::from_name(text) {
            None => valid,
            Some(one) if valid.contains(one) => all | one.into(),
            Some(one) => {
                let message = format!("on this server a {} has no privilege {one}", kind.noun());
                self.errors.push(if kind.spec().privileges.contains(one) {
                    at.missing(message)
                } else {
                    at.error(format!("{message}; it has {valid}"))
                });
                all
            }
        })
    }

    pub fn owned(&mut self, database: Option<ObjectId>, owned: &Owned) -> Vec<ObjectId> {
        let catalog = self.catalog;
        match owned {
            Owned::Schema { schema, except } => {
                let (schemas, left_out) =
                    (self.object(database, ObjectKind::Schema, schema), self.finder(database).find_any(except));
                let all = schemas.into_iter().flat_map(|schema| {
                    [schema].into_iter().chain(self.evaluator.children(Some(schema)).iter().copied())
                });
                all.filter(|&id| can_be_owned(catalog, id) && !left_out.contains(&id.into())).collect()
            }
            Owned::Objects(objects) => {
                let mut found = self.select(database, objects, &|id| can_be_owned(catalog, id));
                for fixed in found.extract_if(.., |it| it.column.is_some() || !can_be_owned(catalog, it.object)) {
                    self.errors.push(
                        objects.at.error(format!("no statement gives {} an owner of its own", catalog.describe(fixed))),
                    );
                }
                found.into_iter().map(|target| target.object).collect()
            }
        }
    }

    pub fn entries(&mut self, grantee: Grantee, database: Option<ObjectId>, line: &Line) -> Vec<Entry> {
        let (catalog, rules) = (self.catalog, self.evaluator.rules());
        match line {
            Line::Preset { level, schema, except, future } => {
                let spots = self.preset_spots(grantee, database, schema, except, future).into_iter();
                let entry = |spot| Entry {
                    spot,
                    verb: Verb::Can,
                    privileges: of_preset(*level, spot, catalog, rules),
                    grantor: None,
                };
                spots.map(entry).filter(|entry| !entry.privileges.is_empty()).collect()
            }
            Line::Grant { verb, privileges, objects, granted_by } => {
                let privileges = self.privileges(privileges, objects.kind);
                let Some(grantor) = granted_by.as_ref().map_or(Some(None), |name| self.role(name).map(Some)) else {
                    return Vec::new();
                };
                if *verb == Verb::CanGrant && (grantee == Grantee::Public || !rules.offers.grant_option) {
                    self.errors.push(
                        objects.at.error(format!("{} cannot have a grant option here", catalog.grantee_name(grantee))),
                    );
                }
                let mut targets =
                    self.select(database, objects, &|id| *verb == Verb::Cannot || may_match(catalog, grantee, id));
                for target in targets.extract_if(.., |it| catalog.why_no_grants(it.object).is_some()) {
                    self.errors.extend(
                        catalog
                            .why_no_grants(target.object)
                            .map(|why| objects.at.error(format!("{} {why}", catalog.describe(target)))),
                    );
                }
                let entry = |target: Target| Entry {
                    spot: Spot::On(target),
                    verb: *verb,
                    privileges: privileges & rules.privileges(catalog.kind_of(target)),
                    grantor: grantor.filter(|&role| role != catalog.object(target.object).owner),
                };
                targets.into_iter().map(entry).collect()
            }
            Line::Default { verb, privileges: names, kind, schema, creators } => {
                let (privileges, at) = (self.privileges(names, *kind), names[0].at);
                let mut places = match schema {
                    Some(schema) => self.object(database, ObjectKind::Schema, schema),
                    None => database.or(self.evaluator.system()).into_iter().collect(),
                };
                let is_wrong = |&id: &ObjectId| !rules.default_kinds_in(catalog.object(id).kind).contains(kind);
                if places.iter().any(is_wrong) || places.is_empty() && schema.is_none() {
                    self.errors.push(
                        at.missing(format!("this server has no default privileges for {} there", plural(&kind.noun()))),
                    );
                    places.clear();
                }
                let keys = self
                    .creators(creators)
                    .into_iter()
                    .flat_map(|creator| places.iter().map(move |&within| RuleKey { within, creator, kind: *kind }));
                keys.map(|key| Entry { spot: Spot::Future(key), verb: *verb, privileges, grantor: None }).collect()
            }
        }
    }

    /// Where there is a role that stands for every creator, it is `public`.
    fn creators(&mut self, names: &[Name]) -> Vec<RoleId> {
        let everyone = self.evaluator.all_roles();
        names.iter().filter_map(|name| everyone.filter(|_| name.text == PUBLIC).or_else(|| self.role(name))).collect()
    }

    fn preset_spots(
        &mut self,
        grantee: Grantee,
        database: Option<ObjectId>,
        schema: &Name,
        except: &[Name],
        future: &Future,
    ) -> Vec<Spot> {
        let (evaluator, catalog) = (self.evaluator, self.catalog);
        if database.is_none() {
            self.errors.push(schema.at.error("a preset goes under the name of a database"));
            return Vec::new();
        }
        let (schemas, left_out) =
            (self.object(database, ObjectKind::Schema, schema), self.finder(database).find_any(except));
        let in_part: foldhash::HashSet<ObjectId> = left_out.iter().map(|target| target.object).collect();
        let mut spots = Vec::new();
        for within in schemas {
            spots.push(Spot::On(within.into()));
            for &id in evaluator
                .children(Some(within))
                .iter()
                .filter(|&&id| is_for_patterns(catalog, id) && may_match(catalog, grantee, id))
            {
                if !in_part.contains(&id) {
                    spots.push(Spot::On(id.into()));
                } else if !left_out.contains(&id.into()) {
                    let columns = (0..catalog.object(id).columns().len()).map(|position| Target::column(id, position));
                    spots.extend(columns.filter(|column| !left_out.contains(column)).map(Spot::On));
                }
            }
            let creators = match future {
                Future::Of(names) => self.creators(names),
                Future::EveryCreator => {
                    creators(evaluator, catalog, within).into_iter().filter(|&role| grantee != role.into()).collect()
                }
            };
            spots.extend(
                creators
                    .into_iter()
                    .flat_map(|creator| FUTURE_KINDS.map(|kind| Spot::Future(RuleKey { within, creator, kind }))),
            );
        }
        spots
    }
}
