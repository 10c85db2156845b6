//! Memberships as people mean them.

use crate::access::{Evaluator, Link};
use crate::catalog::{Label, RoleId};

/// False for the bare ADMIN by which an admin manages a role without being in it.
pub fn gives_access(link: Link) -> bool {
    link.inherit || link.set
}

/// What `role` is directly in.
pub fn parents(evaluator: &Evaluator, role: RoleId) -> impl Iterator<Item = RoleId> {
    evaluator.hierarchy().parents(role).filter(|&(_, link)| gives_access(link)).map(|(parent, _)| parent)
}

pub fn members(evaluator: &Evaluator, role: RoleId) -> impl Iterator<Item = RoleId> {
    evaluator.hierarchy().members(role).filter(|&(_, link)| gives_access(link)).map(|(member, _)| member)
}

pub fn parent_groups(evaluator: &Evaluator, role: RoleId) -> impl Iterator<Item = RoleId> {
    parents(evaluator, role).filter(|&parent| evaluator.label(parent) == Label::Group)
}
