//! Finding the team schema, and deciding whether it is safe to use.
//!
//! Reading its view or adding to its tables runs its owner's code with the signed-in role's rights. So it is used only
//! if that owner could act as the signed-in role anyway.

use crate::access::ReachedRoles;
use crate::catalog::{Catalog, Detail, ObjectId, ObjectKind, RoleId, Team};
use crate::rules::Rules;

const RELATIONS: [&str; 5] = ["audit", "expiry", "migration", "run", "timed"];
const OTHERS: [&str; 7] =
    ["audit_id_seq", "expiry_id_seq", "check_expiry", "expire", "is_admin", "is_granted", "stamp"];

/// Sets `catalog.team`. What a trusted one is made of then counts as the system's, and is left out of reviews.
pub fn recognise_team_schema(catalog: &mut Catalog) {
    let is_named = |&id: &ObjectId| {
        let object = catalog.object(id);
        object.kind == ObjectKind::Schema && &*object.name == Team::SCHEMA && !object.system
    };
    let found = catalog.object_ids().filter(is_named).filter_map(|schema| examine(catalog, schema));
    // A database that was made as a copy of the team's is the younger.
    let best = found.min_by_key(|(team, _)| (team.problem.is_some(), catalog.object(team.database).oid));
    let Some((team, parts)) = best else { return };
    for id in parts.into_iter().filter(|_| team.problem.is_none()) {
        catalog.objects[id.index()].system = true;
    }
    catalog.team = Some(team);
}

fn examine(catalog: &Catalog, schema: ObjectId) -> Option<(Team, Vec<ObjectId>)> {
    let (database, owner) = (catalog.database_of(schema)?, catalog.object(schema).owner);
    let mut parts: Vec<ObjectId> =
        catalog.object_ids().filter(|&id| catalog.object(id).parent == Some(schema)).collect();
    let has = |name: &&str| parts.iter().any(|&id| &*catalog.object(id).name == *name);
    if !RELATIONS.iter().all(has) {
        return None;
    }
    let actor = catalog.role_ids().find(|&role| catalog.role(role).name == catalog.server.signed_in_as)?;
    let mut owners = parts.iter().map(|&id| catalog.object(id).owner).chain([owner]);
    let problem = owners.find(|&owner| !can_act_as(catalog, owner, actor)).map(|owner| {
        let [owner, actor] = [owner, actor].map(|role| &catalog.role(role).name);
        format!("`{owner}` owns it, and could use it to act as `{actor}`")
    });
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
