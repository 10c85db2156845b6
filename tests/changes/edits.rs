//! Edits in few words. `public` is PUBLIC, and an object is `[database:]kind name`.

use grantree_app::api::{Attribute, Edit, GrantState, ObjectKind, ObjectName, PolicyDefinition};

pub fn object(text: &str) -> ObjectName {
    let (kind, name) = text.split_once(' ').unwrap();
    let (database, kind) = kind.split_once(':').unwrap_or(("postgres", kind));
    let kind = ObjectKind::WITH_GRANTS.into_iter().find(|known| known.slug() == kind).unwrap();
    ObjectName { database: Some(database.into()), kind, name: name.into() }
}

fn grantee(role: &str) -> Option<String> {
    (role != "public").then(|| role.into())
}

fn list(privileges: &str) -> Vec<String> {
    privileges.split(',').map(str::to_owned).collect()
}

pub fn create(name: &str) -> Edit {
    Edit::CreateRole { name: name.into(), description: String::new(), login: false }
}

pub fn attribute(role: &str, attribute: Attribute, on: bool) -> Edit {
    Edit::SetAttribute { role: role.into(), attribute, on }
}

pub fn rename(role: &str, name: &str) -> Edit {
    Edit::RenameRole { role: role.into(), name: name.into() }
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
    Edit::Revoke {
        role: grantee(role),
        objects: vec![object(on)],
        privileges: list(privileges),
        option_only: false,
        cascade: false,
    }
}

pub fn set_owner(of: &str, owner: &str) -> Edit {
    Edit::SetOwner { object: object(of), owner: owner.into() }
}

pub fn set_default(
    creator: &str,
    within: &str,
    kind: ObjectKind,
    role: &str,
    privileges: &str,
    to: GrantState,
) -> Edit {
    Edit::SetDefault {
        creator: creator.into(),
        within: object(within),
        kind,
        role: grantee(role),
        privileges: list(privileges),
        to,
    }
}

pub fn policy(name: &str, roles: &[&str], using: &str) -> PolicyDefinition {
    let roles = roles.iter().map(|role| grantee(role)).collect();
    PolicyDefinition {
        name: name.into(),
        command: "ALL".into(),
        permissive: true,
        roles,
        using: Some(using.into()),
        with_check: None,
    }
}
