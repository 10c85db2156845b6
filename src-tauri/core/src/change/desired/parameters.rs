//! An application's own parameter, such as `app.tenant`, is in no catalog until something is granted on it.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::access::Evaluator;
use crate::catalog::{AclEntry, Detail, Grantee, Object, ObjectKind, ObjectName, ParameterScope, Privileges};
use crate::change::{Edit, Problem, Slot, successor};

/// `current`, with an object for each such parameter that the edits grant on.
pub(in crate::change) fn with_parameters_of(
    current: &Arc<Evaluator>,
    edits: &[Edit],
) -> Result<Arc<Evaluator>, Problem> {
    let (catalog, privileges) = (current.catalog(), current.rules().privileges(ObjectKind::Parameter));
    let is_new = |name: &ObjectName| name.kind == ObjectKind::Parameter && current.find_quickly(name).is_none();
    let of_files = edits
        .iter()
        .filter_map(|edit| if let Edit::Match(it) = edit { Some(it.file.parameters()) } else { None })
        .flatten();
    let names =
        edits.iter().flat_map(granted_on).filter(|name| name.kind == ObjectKind::Parameter).cloned().chain(of_files);
    let names = names.filter(is_new).map(|name| name.name.trim().to_ascii_lowercase());
    let names: BTreeSet<String> = names.filter(|name| is_custom(name)).collect();
    let owner = catalog.role_ids().find(|&role| catalog.role(role).bootstrap);
    let Some(owner) = owner.filter(|_| !names.is_empty() && !privileges.is_empty()) else {
        return Ok(Arc::clone(current));
    };
    let entry = AclEntry { grantee: Grantee::Role(owner), grantor: owner, privileges, grantable: Privileges::NONE };
    let mut catalog = catalog.clone();
    catalog.objects.extend(names.into_iter().map(|name| Object {
        kind: ObjectKind::Parameter,
        oid: 0,
        parent: None,
        name: name.into(),
        owner,
        acl: [entry].into_iter().collect(),
        system: false,
        withheld: Privileges::NONE,
        follows: None,
        detail: Detail::Parameter(ParameterScope::Privileged),
    }));
    successor(current, catalog)
}

fn granted_on(edit: &Edit) -> Vec<&ObjectName> {
    match edit {
        Edit::Grant { objects, .. } => objects.iter().collect(),
        Edit::Follow(changeset) => (changeset.changes.iter())
            .filter_map(|change| match &change.slot {
                Slot::Grant { object, .. } => Some(&object.name),
                _ => None,
            })
            .collect(),
        _ => Vec::new(),
    }
}

fn is_custom(name: &str) -> bool {
    name.contains('.') && is_parameter_name(name)
}

pub(super) fn is_parameter_name(name: &str) -> bool {
    let is_letter = |character: char| character.is_ascii_alphabetic() || character == '_' || !character.is_ascii();
    name.split('.').all(|part| {
        part.starts_with(is_letter) && part.chars().all(|next| is_letter(next) || next.is_ascii_digit() || next == '$')
    })
}
