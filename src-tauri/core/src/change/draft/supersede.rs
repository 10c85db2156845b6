//! A newer edit takes the place of older ones about the same thing, so that changing one's mind leaves no trace.

use std::collections::HashSet;

use crate::catalog::{MembershipOptions, ObjectKind, ObjectName};
use crate::change::Edit;

/// Removes from `entries` what `new` makes needless. An entry's id stays with whatever is left of it.
pub(super) fn supersede(entries: &mut Vec<(Option<u32>, Edit)>, new: &mut Edit) {
    if membership(new).is_some() {
        return supersede_membership(entries, new);
    }
    for (mut id, old) in std::mem::take(entries) {
        entries.extend(left_of(old, new).into_iter().map(|left| (id.take(), left)));
    }
}

fn left_of(old: Edit, new: &Edit) -> Vec<Edit> {
    let is_superseded = || subject(&old).is_some() && subject(&old) == subject(new);
    cells_left(&old, new).unwrap_or_else(|| if is_superseded() { Vec::new() } else { vec![old.clone()] })
}

/// The edits of one membership build on each other, so they go only from the last one backwards.
fn supersede_membership(entries: &mut Vec<(Option<u32>, Edit)>, new: &mut Edit) {
    while let Some(last) = entries.iter().rposition(|(_, old)| membership(old) == membership(new)) {
        if !absorbs(new, &entries[last].1) {
            return;
        }
        entries.remove(last);
    }
}

fn membership(edit: &Edit) -> Option<(&str, &str)> {
    match edit {
        Edit::Assign { member, role, .. }
        | Edit::Unassign { member, role, .. }
        | Edit::AssignUntil { member, role, .. }
        | Edit::AssignFor { member, role, .. } => Some((member, role)),
        _ => None,
    }
}

/// Whether `new` can do for both, which it is then made to.
fn absorbs(new: &mut Edit, old: &Edit) -> bool {
    let is_plain = |options: &MembershipOptions| *options == MembershipOptions::default();
    match (old, new) {
        (_, Edit::Unassign { .. }) | (Edit::Unassign { .. }, Edit::Assign { .. }) => {}
        // Only a plain one removes an expiry, which it would no longer do with the other's options.
        (Edit::Assign { options: was, cascade: did, .. }, Edit::Assign { options, cascade, .. })
            if is_plain(was) == is_plain(options) =>
        {
            let MembershipOptions { admin, inherit, set } = *options;
            *options = MembershipOptions {
                admin: admin.or(was.admin),
                inherit: inherit.or(was.inherit),
                set: set.or(was.set),
            };
            *cascade |= *did;
        }
        (
            Edit::AssignUntil { reason: was, limit_standing: did, .. }
            | Edit::AssignFor { reason: was, limit_standing: did, .. },
            Edit::AssignUntil { reason, limit_standing, .. } | Edit::AssignFor { reason, limit_standing, .. },
        ) => {
            *limit_standing |= *did;
            if reason.is_empty() {
                reason.clone_from(was);
            }
        }
        _ => return false,
    }
    true
}

#[derive(PartialEq)]
enum Subject<'a> {
    OfRole(&'static str, &'a str),
    Setting(&'a str, &'a Option<String>, String),
    OfObject(&'static str, &'a ObjectName),
    Columns(&'a Option<String>, &'a ObjectName, String),
    Default(&'a str, &'a ObjectName, ObjectKind, &'a Option<String>, &'a [String]),
}

fn subject(edit: &Edit) -> Option<Subject<'_>> {
    Some(match edit {
        Edit::DescribeRole { role, .. } => Subject::OfRole("description", role),
        Edit::SetAttribute { role, attribute, .. } => Subject::OfRole(attribute.keyword(), role),
        Edit::SetConnectionLimit { role, .. } => Subject::OfRole("connection limit", role),
        Edit::SetPasswordExpiry { role, .. } => Subject::OfRole("expiry", role),
        Edit::SetPassword { role, .. } | Edit::RemovePassword { role } => Subject::OfRole("password", role),
        Edit::DropRole { role, .. } => Subject::OfRole("drop", role),
        Edit::EndSessions { role } => Subject::OfRole("sessions", role),
        Edit::SetSetting { role, database, name, .. } => Subject::Setting(role, database, name.to_lowercase()),
        Edit::SetOwner { object, .. } => Subject::OfObject("owner", object),
        Edit::SetRowSecurity { table, .. } => Subject::OfObject("row-level security", table),
        Edit::SetColumns { role, table, privilege, .. } => Subject::Columns(role, table, privilege.to_uppercase()),
        Edit::SetDefault { creator, within, kind, role, privileges, .. } => {
            Subject::Default(creator, within, *kind, role, privileges)
        }
        _ => return None,
    })
}

/// Grants and revokes are blocks of objects by privileges. Cutting one block from another leaves at most two.
fn cells_left(old: &Edit, new: &Edit) -> Option<Vec<Edit>> {
    let ((old_role, old_objects, old_privileges), (role, objects, privileges)) = (block(old)?, block(new)?);
    let adds_to_it = matches!(
        (old, new),
        (_, Edit::Revoke { option_only: true, .. })
            | (Edit::Revoke { option_only: true, .. }, Edit::Grant { grantable: false, .. })
    );
    let objects: HashSet<&ObjectName> = objects.iter().collect();
    let (shared, apart): (Vec<_>, Vec<_>) = old_objects.iter().cloned().partition(|object| objects.contains(object));
    let mut others = old_privileges.to_vec();
    others.retain(|other| !privileges.iter().any(|privilege| privilege.eq_ignore_ascii_case(other)));
    if old_role != role || adds_to_it || shared.is_empty() || others.len() == old_privileges.len() {
        return None;
    }
    let blocks = [(apart, old_privileges.to_vec()), (shared, others)].into_iter();
    let narrowed = |(kept_objects, kept_privileges)| {
        let mut edit = old.clone();
        if let Edit::Grant { objects, privileges, .. } | Edit::Revoke { objects, privileges, .. } = &mut edit {
            (*objects, *privileges) = (kept_objects, kept_privileges);
        }
        edit
    };
    Some(blocks.filter(|(objects, privileges)| !objects.is_empty() && !privileges.is_empty()).map(narrowed).collect())
}

fn block(edit: &Edit) -> Option<(&Option<String>, &[ObjectName], &[String])> {
    match edit {
        Edit::Grant { role, objects, privileges, .. } | Edit::Revoke { role, objects, privileges, .. } => {
            Some((role, objects, privileges))
        }
        _ => None,
    }
}
