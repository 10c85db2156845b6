//! A newer edit takes the place of older ones about the same thing, so that changing one's mind leaves no trace.

use std::collections::HashSet;

use crate::catalog::{MembershipOptions, ObjectKind, ObjectName};
use crate::change::Edit;

/// Removes from `entries` what `new` makes needless. An entry's id stays with whatever is left of it.
pub(super) fn supersede(entries: &mut Vec<(Option<u32>, Edit)>, new: &mut Edit) {
    for (mut id, old) in std::mem::take(entries) {
        entries.extend(left_of(old, new).into_iter().map(|left| (id.take(), left)));
    }
}

fn left_of(old: Edit, new: &mut Edit) -> Vec<Edit> {
    if let Some(left) = cells_left(&old, new) {
        return left;
    }
    if subject(&old).is_none() || subject(&old) != subject(new) {
        return vec![old];
    }
    if let (
        Edit::AssignUntil { reason: was, limit_standing: did, .. },
        Edit::AssignUntil { reason, limit_standing, .. },
    ) = (&old, &mut *new)
    {
        *limit_standing |= *did;
        if reason.is_empty() {
            reason.clone_from(was);
        }
    }
    if let (Edit::Assign { options: was, .. }, Edit::Assign { options, .. }) = (old, new) {
        let MembershipOptions { admin, inherit, set } = *options;
        *options =
            MembershipOptions { admin: admin.or(was.admin), inherit: inherit.or(was.inherit), set: set.or(was.set) };
    }
    Vec::new()
}

#[derive(PartialEq)]
enum Subject<'a> {
    OfRole(&'static str, &'a str),
    Setting(&'a str, &'a Option<String>, String),
    Membership(&'a str, &'a str),
    Time(&'a str, &'a str),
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
        Edit::SetPassword { role, .. } => Subject::OfRole("password", role),
        Edit::DropRole { role, .. } => Subject::OfRole("drop", role),
        Edit::EndSessions { role } => Subject::OfRole("sessions", role),
        Edit::SetSetting { role, database, name, .. } => Subject::Setting(role, database, name.to_lowercase()),
        Edit::Assign { member, role, .. } | Edit::Unassign { member, role, .. } => Subject::Membership(member, role),
        Edit::AssignUntil { member, role, .. } => Subject::Time(member, role),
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
