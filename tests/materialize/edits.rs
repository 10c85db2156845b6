//! Edits in few words. `public` is PUBLIC, and an object is `[database:]kind name`.

use grantree_app::api::{Edit, GrantState, ObjectKind, ObjectName};

pub const SYSTEM: &str = "system system";

pub fn kind(slug: &str) -> ObjectKind {
    ObjectKind::WITH_GRANTS.into_iter().find(|known| known.slug() == slug).unwrap()
}

pub fn object(text: &str) -> ObjectName {
    let (slug, name) = text.split_once(' ').unwrap();
    let (database, slug) =
        slug.split_once(':').unwrap_or((if slug == "database" { name } else { "materialize" }, slug));
    let is_shared = matches!(slug, "cluster" | "network-policy" | "system");
    ObjectName { database: (!is_shared).then(|| database.into()), kind: kind(slug), name: name.into() }
}

pub fn grantee(role: &str) -> Option<String> {
    (role != "public").then(|| role.into())
}

fn list(privileges: &str) -> Vec<String> {
    privileges.split(',').map(str::to_owned).collect()
}

pub fn create(name: &str) -> Edit {
    Edit::CreateRole { name: name.into(), description: String::new(), login: false }
}

pub fn drop_role(role: &str, heir: Option<&str>) -> Edit {
    Edit::DropRole { role: role.into(), heir: heir.map(str::to_owned), force: true }
}

pub fn unassign(member: &str, role: &str) -> Edit {
    Edit::Unassign { member: member.into(), role: role.into(), cascade: false }
}

pub fn grant(role: &str, privileges: &str, on: &str) -> Edit {
    Edit::Grant { role: grantee(role), objects: vec![object(on)], privileges: list(privileges), grantable: false }
}

pub fn revoke(role: &str, privileges: &str, on: &str) -> Edit {
    let (role, objects, privileges) = (grantee(role), vec![object(on)], list(privileges));
    Edit::Revoke { role, objects, privileges, option_only: false, cascade: false }
}

pub fn set_owner(of: &str, owner: &str) -> Edit {
    Edit::SetOwner { object: object(of), owner: owner.into() }
}

/// The creator `PUBLIC` is all roles, and within [`SYSTEM`] is everywhere.
pub fn by_default(creator: &str, within: &str, slug: &str, role: &str, privileges: &str) -> Edit {
    Edit::SetDefault {
        creator: creator.into(),
        within: object(within),
        kind: kind(slug),
        role: grantee(role),
        privileges: list(privileges),
        to: GrantState::Granted,
    }
}
