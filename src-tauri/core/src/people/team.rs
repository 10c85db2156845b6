//! Finding the team schema, and deciding whether it is safe to use.
//!
//! Reading its view or adding to its tables runs its owner's code with the signed-in role's rights. So it is used only
//! if that owner could act as the signed-in role anyway.

use crate::access::ReachedRoles;
use crate::catalog::{Catalog, Detail, Object, ObjectId, ObjectKind, RoleId, Team};
use crate::rules::Rules;

const RELATIONS: [&str; 5] = ["audit", "expiry", "migration", "run", "timed"];
const OTHERS: [&str; 7] =
    ["audit_id_seq", "expiry_id_seq", "check_expiry", "expire", "is_admin", "is_granted", "stamp"];

/// Sets `catalog.team`. What a trusted one is made of then counts as the system's, and is left out of reviews.
pub fn recognise_team_schema(catalog: &mut Catalog) {
    let named = catalog.object_ids().filter(|&id| is_named(catalog.object(id)) && !catalog.object(id).system);
    let found = named.filter_map(|schema| examine(catalog, schema));
    // A database that was made as a copy of the team's is the younger.
    let best = found.min_by_key(|(team, _)| (team.problem.is_some(), catalog.object(team.database).oid));
    let Some((team, parts)) = best else { return };
    for id in parts.into_iter().filter(|_| team.problem.is_none()) {
        catalog.objects[id.index()].system = true;
    }
    catalog.team = Some(team);
}

/// The databases that were not read and could hold the team schema, each with why it was not read.
///
/// None could where the schema was found, unless that one came with a copy of an older database. OIDs rise across the
/// whole server, so only then is a schema's lower than its database's.
pub fn team_schema_may_be_in(catalog: &Catalog) -> Vec<(&str, &str)> {
    let is_older_than_found = |oid| {
        catalog.team.as_ref().is_none_or(|team| {
            let found = catalog.object(team.database).oid;
            let is_copied =
                |object: &Object| object.parent == Some(team.database) && is_named(object) && object.oid < found;
            oid < found && catalog.objects.iter().any(is_copied)
        })
    };
    let unread = catalog.object_ids().filter_map(|id| Some((catalog.object(id), catalog.unread_reason(id)?)));
    unread
        .filter(|(database, _)| Rules::of(&catalog.server).offers.team_schema && !database.system)
        .filter(|(database, _)| is_older_than_found(database.oid))
        .map(|(database, reason)| (&*database.name, reason))
        .collect()
}

fn is_named(object: &Object) -> bool {
    object.kind == ObjectKind::Schema && &*object.name == Team::SCHEMA
}

fn examine(catalog: &Catalog, schema: ObjectId) -> Option<(Team, Vec<ObjectId>)> {
    let (database, owner) = (catalog.database_of(schema)?, catalog.object(schema).owner);
    let mut parts: Vec<ObjectId> =
        catalog.object_ids().filter(|&id| catalog.object(id).parent == Some(schema)).collect();
    let has = |name: &&str| parts.iter().any(|&id| &*catalog.object(id).name == *name);
    // With a part or two missing it is still the team's, and may hold dates.
    let missing: Vec<&str> = RELATIONS.into_iter().filter(|name| !has(name)).collect();
    if missing.len() > 2 {
        return None;
    }
    let actor = catalog.role_ids().find(|&role| catalog.role(role).name == catalog.server.signed_in_as)?;
    let mut owners = parts.iter().map(|&id| catalog.object(id).owner).chain([owner]);
    let problem = owners.find(|&owner| !can_act_as(catalog, owner, actor)).map(|owner| {
        let [owner, actor] = [owner, actor].map(|role| &catalog.role(role).name);
        format!("`{owner}` owns it, and could use it to act as `{actor}`")
    });
    let problem = problem.or_else(|| Some(format!("it could not be read, since it lacks `{}`", missing.first()?)));
    parts.retain(|&id| {
        let object = catalog.object(id);
        let is_definer = matches!(&object.detail, Detail::Routine(routine) if routine.security_definer);
        !is_definer && RELATIONS.iter().chain(&OTHERS).any(|name| *name == &*object.name)
    });
    parts.push(schema);
    Some((Team { database, owner, problem }, parts))
}

fn can_act_as(catalog: &Catalog, owner: RoleId, actor: RoleId) -> bool {
    let attributes = |role| catalog.role(role).attributes;
    if owner == actor || attributes(owner).superuser {
        return true;
    }
    let parents = |member| {
        let rows = catalog.memberships.iter().filter(move |row| row.member == member && (row.admin || row.set));
        rows.map(|row| row.role).filter(|&role| !attributes(role).superuser)
    };
    let grants_any = Rules::of(&catalog.server).create_role_grants_any && attributes(owner).create_role;
    !attributes(actor).superuser && (grants_any || ReachedRoles::new([owner], parents).contains(actor))
}
