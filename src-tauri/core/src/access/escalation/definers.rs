//! The SECURITY DEFINER functions that can be made to run someone else's code, and who has what that takes.

use std::collections::{BTreeMap, HashMap};

use super::grants::Watched;
use crate::access::{Basis, Evaluator};
use crate::catalog::{Detail, Grantee, ObjectId, ObjectKind, Privilege, RoleId, Routine, Target};
use crate::quote::elements;

/// Whoever has `who`'s rights holds some privilege, or as the owner can give it to itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Holder {
    pub who: Grantee,
    /// What it was granted on. For a column, this may be its table.
    pub on: Target,
    pub revocable: bool,
    pub grantable: bool,
    /// It is a predefined role that has this on every object.
    pub is_predefined: bool,
}

/// One database.
#[derive(PartialEq)]
pub(super) struct Site {
    pub database: ObjectId,
    pub definers: Vec<Definer>,
    /// Each one's CREATE on schemas, and on the database.
    pub creators: HashMap<Grantee, Vec<Holder>>,
}

#[derive(PartialEq)]
pub(super) struct Definer {
    pub routine: ObjectId,
    pub owner: RoleId,
    pub executors: Vec<Holder>,
    /// Who may name it, by USAGE on its schema.
    pub namers: Vec<Holder>,
    /// The places on its fixed path. `None` where its caller chooses.
    path: Option<Vec<ObjectId>>,
}

impl Definer {
    /// Whether it would find what `creator` makes.
    pub fn looks_at(&self, evaluator: &Evaluator, creator: Holder) -> bool {
        let place = creator.on.object;
        // A schema that its owner may not use is passed over, unless the creator can grant that too.
        let is_open = || {
            evaluator.catalog().object(place).kind == ObjectKind::Database
                || !creator.revocable
                || evaluator.held(&evaluator.identity(self.owner.into()), place).contains(Privilege::USAGE)
        };
        self.path.as_ref().is_none_or(|path| path.contains(&place)) && is_open()
    }
}

/// The functions that run with their owner's rights, for whoever calls them.
pub(crate) fn definers(evaluator: &Evaluator) -> impl Iterator<Item = (ObjectId, &Routine)> {
    Watched::of(evaluator).definers.iter().filter_map(|&id| match &evaluator.catalog().object(id).detail {
        Detail::Routine(routine) => Some((id, &**routine)),
        _ => None,
    })
}

pub(super) fn sites(evaluator: &Evaluator) -> Vec<Site> {
    let mut routines: Vec<(ObjectId, &Routine)> = definers(evaluator).collect();
    // A body that looks its names up as it runs makes the surer path.
    routines.sort_by_key(|(_, routine)| (!routine.binds_late, routine.search_path.is_some()));
    let mut by_database: BTreeMap<ObjectId, Vec<(ObjectId, &Routine)>> = BTreeMap::new();
    for (id, routine) in routines {
        by_database.entry(evaluator.catalog().database_of(id).unwrap_or(id)).or_default().push((id, routine));
    }
    by_database.into_iter().map(|(database, routines)| site(evaluator, database, &routines)).collect()
}

fn site(evaluator: &Evaluator, database: ObjectId, routines: &[(ObjectId, &Routine)]) -> Site {
    let catalog = evaluator.catalog();
    let children = evaluator.children(Some(database)).iter().copied();
    let schemas: Vec<ObjectId> = children.filter(|&id| catalog.object(id).kind == ObjectKind::Schema).collect();
    let by_name: HashMap<&str, ObjectId> = schemas.iter().map(|&id| (&*catalog.object(id).name, id)).collect();
    let mut creators: HashMap<Grantee, Vec<Holder>> = HashMap::new();
    for place in schemas.into_iter().chain([database]) {
        for holder in holders(evaluator, place.into(), Privilege::CREATE) {
            creators.entry(holder.who).or_default().push(holder);
        }
    }
    let definers = routines.iter().map(|&(id, routine)| {
        let object = catalog.object(id);
        let place = |name: String| {
            let name = if name == "$user" { &catalog.role(object.owner).name } else { &name };
            let is_reserved = evaluator.rules().reserved_prefixes.iter().any(|prefix| name.starts_with(prefix));
            // Whoever may create schemas can make one that does not exist.
            by_name.get(name.as_str()).copied().or((!is_reserved && !name.is_empty()).then_some(database))
        };
        let path = routine.search_path.as_deref().and_then(|path| elements("search_path", path));
        let namers = object.parent.into_iter().flat_map(|schema| holders(evaluator, schema.into(), Privilege::USAGE));
        Definer {
            routine: id,
            owner: object.owner,
            executors: holders(evaluator, id.into(), Privilege::EXECUTE).collect(),
            namers: namers.collect(),
            path: path.map(|names| names.into_iter().filter_map(place).collect()),
        }
    });
    let definers = definers.filter(|definer| definer.path.as_ref().is_none_or(|path| !path.is_empty()));
    Site { database, definers: definers.collect(), creators }
}

/// The owner comes first.
pub(super) fn holders(evaluator: &Evaluator, target: Target, privilege: Privilege) -> impl Iterator<Item = Holder> {
    let who = evaluator.catalog().object(target.object).owner.into();
    let owner = Holder { who, on: target.object.into(), revocable: false, grantable: true, is_predefined: false };
    let sources = evaluator.sources_on(target).filter(move |source| source.privileges.contains(privilege));
    let granted = sources.filter(move |source| source.holder != who).map(move |source| Holder {
        who: source.holder,
        on: source.on,
        revocable: matches!(source.basis, Basis::Grant | Basis::Public),
        grantable: source.grantable.contains(privilege),
        is_predefined: source.basis == Basis::Predefined,
    });
    std::iter::once(owner).chain(granted).map(move |holder| match evaluator.in_person(holder.who, target.object) {
        who if who == holder.who => holder,
        who => Holder { who, revocable: false, ..holder },
    })
}
