//! Every privilege held, streamed a row at a time.

use grantree_core::access::{Basis, Evaluator, Ground, Identity};
use grantree_core::catalog::{Catalog, Grantee, ObjectId, ObjectKind, ObjectName, Privilege, Target};

use crate::{AppError, Session, lookup};

#[derive(Debug, Clone, Default)]
pub struct AccessFilter {
    /// `Some(None)` is PUBLIC.
    pub role: Option<Option<String>>,
    pub database: Option<String>,
    /// Looked for in every database that is in question.
    pub on: Option<(ObjectKind, String)>,
    /// System roles and schemas too. One that is asked for by name is listed regardless.
    pub system: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct AccessRow<'a> {
    /// `public` for PUBLIC, which no role can be named.
    pub role: &'a str,
    pub object: &'a ObjectName,
    pub privilege: Privilege,
    /// Each source, with `; ` between them: `direct`, `owner`, `superuser`, `public` or the role that it comes from.
    pub via: &'a str,
    pub grantable: bool,
}

impl Session {
    pub fn each_access<E: From<AppError>>(
        &self,
        filter: &AccessFilter,
        mut take: impl FnMut(AccessRow<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let evaluator = self.evaluator();
        let catalog = evaluator.catalog();
        let roles: Vec<Grantee> = match &filter.role {
            Some(name) => vec![lookup::grantee(&evaluator, name.as_deref())?],
            None => {
                catalog.role_ids().filter(|&id| filter.system || !catalog.role(id).system).map(Grantee::Role).collect()
            }
        };
        let databases = databases(&evaluator, filter)?;
        let chosen = filter.on.as_ref().map(|(kind, name)| find_everywhere(&evaluator, &databases, *kind, name));
        let chosen = chosen.transpose()?;
        let names: Vec<Option<ObjectName>> = (catalog.object_ids())
            .map(|id| {
                let listed = match &chosen {
                    Some(chosen) => chosen.iter().any(|target| target.object == id),
                    None => is_listed(catalog, id, &databases, filter),
                };
                listed.then(|| catalog.name_of(id))
            })
            .collect();

        let (mut grounds, mut via) = (Vec::new(), String::new());
        for who in roles {
            let identity = evaluator.identity(who);
            let role = if who == Grantee::Public { "public" } else { catalog.grantee_name(who) };
            let candidates = || evaluator.candidates(&identity).into_iter().map(Target::from).collect();
            for asked in chosen.clone().unwrap_or_else(candidates) {
                let Some(name) = &names[asked.object.index()] else { continue };
                let held = evaluator.held_within(&identity, asked.object);
                // Asked about a column, a grant on its whole table is an answer too.
                for (target, mut privileges) in
                    held.filter(|(on, _)| asked.column.is_none() || on.column.is_none() || *on == asked)
                {
                    if asked.column.is_some() {
                        privileges = privileges & evaluator.rules().privileges(ObjectKind::Column);
                    }
                    let column_name = target.column.map(|_| catalog.name_of(target));
                    grounds.clear();
                    grounds.extend(evaluator.grounds(&identity, target));
                    for privilege in privileges.iter() {
                        let giving = || grounds.iter().filter(|ground| ground.privileges.contains(privilege));
                        write_via(&mut via, catalog, &identity, giving());
                        let grantable = giving().any(|ground| ground.grantable.contains(privilege));
                        take(AccessRow {
                            role,
                            object: column_name.as_ref().unwrap_or(name),
                            privilege,
                            via: &via,
                            grantable,
                        })?;
                    }
                }
            }
        }
        Ok(())
    }
}

fn databases(evaluator: &Evaluator, filter: &AccessFilter) -> Result<Vec<ObjectId>, AppError> {
    let catalog = evaluator.catalog();
    if let Some(name) = &filter.database {
        return Ok(vec![evaluator.readable_database(name)?]);
    }
    let wanted = |id: ObjectId| filter.system || !catalog.object(id).system || Some(id) == evaluator.home();
    Ok(evaluator.databases().iter().copied().filter(|&id| wanted(id) && catalog.unread_reason(id).is_none()).collect())
}

fn is_listed(catalog: &Catalog, id: ObjectId, databases: &[ObjectId], filter: &AccessFilter) -> bool {
    let object = catalog.object(id);
    // Of the parameters, only those with grants of their own are of interest.
    let system = object.system && (object.kind == ObjectKind::Parameter || catalog.schema_of(id).is_some());
    let in_place = catalog.database_of(id).map_or(filter.database.is_none(), |database| databases.contains(&database));
    in_place && (filter.system || !system)
}

fn find_everywhere(
    evaluator: &Evaluator,
    databases: &[ObjectId],
    kind: ObjectKind,
    name: &str,
) -> Result<Vec<Target>, AppError> {
    let find = |database| evaluator.find(&ObjectName { database, kind, name: name.to_owned() });
    let named = |&id: &ObjectId| Some(evaluator.catalog().object(id).name.to_string());
    let mut found: Vec<Target> = databases.iter().filter_map(|database| find(named(database)).ok()).collect();
    found.dedup();
    if found.is_empty() {
        let complaint_from = databases.iter().find(|&&id| Some(id) == evaluator.home()).or(databases.first());
        found.push(find(complaint_from.and_then(named))?);
    }
    Ok(found)
}

fn write_via<'a>(via: &mut String, catalog: &Catalog, identity: &Identity, grounds: impl Iterator<Item = &'a Ground>) {
    via.clear();
    for ground in grounds {
        let source = match ground.basis {
            Basis::Public => "public",
            _ if ground.holder != identity.who() => catalog.grantee_name(ground.holder),
            Basis::Superuser => "superuser",
            Basis::Ownership => "owner",
            Basis::Grant | Basis::Predefined => "direct",
        };
        if via.is_empty() {
            *via += source;
        } else if !via.split("; ").any(|known| known == source) {
            via.extend(["; ", source]);
        }
    }
}
