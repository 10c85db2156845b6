//! The routines that can be made to run someone else's code, and who has what that takes.

use std::collections::{BTreeMap, HashMap};

use crate::access::Basis;
use crate::catalog::{Grantee, ObjectId, ObjectKind, Privilege, RoleId, Routine};
use crate::findings::survey::Survey;
use crate::sql;

/// Whoever has `who`'s rights holds some privilege, or as the owner can give it to itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Key {
    pub who: Grantee,
    pub revocable: bool,
}

/// One database.
pub(super) struct Site {
    pub database: ObjectId,
    pub definers: Vec<Definer>,
    /// The schemas in which each may create, and the database if it may create schemas.
    pub places: HashMap<Grantee, Vec<(Key, ObjectId)>>,
}

pub(super) struct Definer {
    pub routine: ObjectId,
    pub owner: RoleId,
    pub executors: Vec<Key>,
    /// Who may name it, by USAGE on its schema.
    pub namers: Vec<Key>,
    /// The places on its fixed path. `None` where its caller chooses.
    path: Option<Vec<ObjectId>>,
}

impl Definer {
    /// Whether it would find what `creator` puts in `place`.
    pub fn looks_in(&self, survey: &Survey<'_>, creator: Key, place: ObjectId) -> bool {
        // A schema that its owner may not use is passed over, unless the creator can grant that too.
        let is_open = || {
            survey.catalog.object(place).kind == ObjectKind::Database
                || !creator.revocable
                || survey.evaluator.held(survey.identity(self.owner.into()), place).contains(Privilege::USAGE)
        };
        self.path.as_ref().is_none_or(|path| path.contains(&place)) && is_open()
    }
}

pub(super) fn sites(survey: &Survey<'_>) -> Vec<Site> {
    let catalog = survey.catalog;
    let mut routines: Vec<(ObjectId, &Routine)> = survey.definers().collect();
    // A body that looks its names up as it runs makes the surer road.
    routines.sort_by_key(|(_, routine)| (!routine.binds_late, routine.search_path.is_some()));
    let mut by_database: BTreeMap<ObjectId, Vec<(ObjectId, &Routine)>> = BTreeMap::new();
    for (id, routine) in routines {
        by_database.entry(catalog.database_of(id).unwrap_or(id)).or_default().push((id, routine));
    }
    by_database.into_iter().map(|(database, routines)| site(survey, database, &routines)).collect()
}

fn site(survey: &Survey<'_>, database: ObjectId, routines: &[(ObjectId, &Routine)]) -> Site {
    let catalog = survey.catalog;
    let children = survey.evaluator.children(Some(database)).iter().copied();
    let schemas: Vec<ObjectId> = children.filter(|&id| catalog.object(id).kind == ObjectKind::Schema).collect();
    let by_name: HashMap<&str, ObjectId> = schemas.iter().map(|&id| (&*catalog.object(id).name, id)).collect();
    let mut places: HashMap<Grantee, Vec<(Key, ObjectId)>> = HashMap::new();
    for place in schemas.into_iter().chain([database]) {
        for key in keys(survey, place, Privilege::CREATE) {
            places.entry(key.who).or_default().push((key, place));
        }
    }
    let definers = routines.iter().map(|&(id, routine)| {
        let object = catalog.object(id);
        let place = |name: String| {
            let name = if name == "$user" { &catalog.role(object.owner).name } else { &name };
            let is_reserved = survey.evaluator.rules().reserved_prefixes.iter().any(|prefix| name.starts_with(prefix));
            // A schema that does not exist is there for the taking.
            by_name.get(name.as_str()).copied().or((!is_reserved && !name.is_empty()).then_some(database))
        };
        let path = routine.search_path.as_deref().and_then(|path| sql::elements("search_path", path));
        Definer {
            routine: id,
            owner: object.owner,
            executors: keys(survey, id, Privilege::EXECUTE),
            namers: object.parent.map(|schema| keys(survey, schema, Privilege::USAGE)).unwrap_or_default(),
            path: path.map(|names| names.into_iter().filter_map(place).collect()),
        }
    });
    let definers = definers.filter(|definer| definer.path.as_ref().is_none_or(|path| !path.is_empty()));
    Site { database, definers: definers.collect(), places }
}

fn keys(survey: &Survey<'_>, object: ObjectId, privilege: Privilege) -> Vec<Key> {
    let evaluator = survey.evaluator;
    let sources = evaluator.sources_on(object.into()).filter(|source| source.privileges.contains(privilege));
    let granted = sources
        .map(|source| Key { who: source.holder, revocable: matches!(source.basis, Basis::Grant | Basis::Public) });
    let owner = Key { who: survey.catalog.object(object).owner.into(), revocable: false };
    let in_person = |key: Key| match survey.in_person(key.who, object) {
        who if who == key.who => key,
        who => Key { who, revocable: false },
    };
    std::iter::once(owner).chain(granted.filter(|key| key.who != owner.who)).map(in_person).collect()
}
