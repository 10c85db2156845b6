//! Chooses the roles to draw.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use crate::access::{Evaluator, Link};
use crate::catalog::{Label, RoleId};

#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub extent: Extent,
    /// Also the system roles that nobody has been given.
    pub system: bool,
    /// Roles whose members are hidden, at any depth.
    pub collapsed: Vec<RoleId>,
    /// Roles whose users are drawn rather than counted.
    pub opened: Vec<RoleId>,
    /// A role to draw whatever would hide it.
    pub reveal: Option<RoleId>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Extent {
    /// All groups and roles.
    #[default]
    Everything,
    /// A role, the roles that it is directly in, and its direct members.
    Neighbours(RoleId),
    /// A role, its own users, and the groups and roles above and below it at any depth.
    Lineage(RoleId),
}

#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// Groups and roles, nearest first. As many users again may be drawn.
    pub roles: usize,
    pub users_per_role: usize,
}

impl Limits {
    pub const WINDOW: Self = Self { roles: 2_500, users_per_role: 100 };
    pub const FILE: Self = Self { roles: 20_000, users_per_role: 20_000 };
}

pub(super) struct Chosen {
    pub roles: FixedBitSet,
    /// Each collapsed role, with how many roles it hides.
    pub collapsed: BTreeMap<RoleId, usize>,
    pub above_centre: FixedBitSet,
    pub reopened: Vec<RoleId>,
    pub omitted: usize,
}

impl Extent {
    pub(super) fn centre(self) -> Option<RoleId> {
        match self {
            Self::Everything => None,
            Self::Neighbours(role) | Self::Lineage(role) => Some(role),
        }
    }
}

/// The ADMIN that a role's creator gets gives no access.
pub(super) fn gives_access(link: Link) -> bool {
    link.inherit || link.set
}

pub(super) fn choose(evaluator: &Evaluator, selection: &Selection, limits: Limits) -> Chosen {
    let hierarchy = evaluator.hierarchy();
    let centre = selection.extent.centre();
    let pinned: Vec<RoleId> = centre.into_iter().chain(selection.reveal).collect();
    let mut candidates = candidates(evaluator, selection);

    let above_pinned = hierarchy.above(pinned.iter().copied(), |_| true);
    let hides_pinned = |role: &RoleId| hierarchy.members(*role).any(|(member, _)| above_pinned.contains(member));
    let (reopened, collapsed): (Vec<RoleId>, Vec<RoleId>) = selection.collapsed.iter().copied().partition(hides_pinned);
    let wanted = set_of(evaluator, candidates.iter().copied());
    let mut hidden = set_of(evaluator, []);
    let mut hide_below = |role: RoleId| {
        let branch = hierarchy.below([role], |_| true);
        let below = || branch.roles().iter().skip(1).map(|role| role.index());
        hidden.extend(below());
        below().filter(|&role| wanted.contains(role)).count()
    };
    let collapsed: BTreeMap<RoleId, usize> = collapsed
        .into_iter()
        .filter(|role| wanted.contains(role.index()))
        .map(|role| (role, hide_below(role)))
        .collect();
    candidates.retain(|role| !hidden.contains(role.index()));

    let mut roles = set_of(evaluator, candidates.iter().copied().take(limits.roles).chain(pinned));
    // A role that is searched for should not stand alone just because the graph is full.
    for (parent, _) in selection.reveal.into_iter().flat_map(|role| hierarchy.parents(role)).take(limits.roles) {
        if wanted.contains(parent.index()) {
            roles.insert(parent.index());
        }
    }
    let omitted = candidates.iter().filter(|role| !roles.contains(role.index())).count();

    let mut users = Vec::new();
    for &role in centre.iter().chain(&selection.opened) {
        if roles.contains(role.index()) && !collapsed.contains_key(&role) {
            let members = hierarchy.members(role).map(|(member, _)| member);
            let mut own: Vec<RoleId> = members.filter(|&member| evaluator.label(member) == Label::User).collect();
            own.sort_by_key(|&user| &evaluator.catalog().role(user).name);
            users.extend(own.into_iter().take(limits.users_per_role));
        }
    }
    roles.extend(users.into_iter().take(limits.roles).map(RoleId::index));
    let above_centre = set_of(evaluator, hierarchy.above(centre, |_| true).roles().iter().copied().skip(1));
    Chosen { roles, collapsed, above_centre, reopened, omitted }
}

/// What would be drawn with nothing collapsed or opened, the most important first.
fn candidates(evaluator: &Evaluator, selection: &Selection) -> Vec<RoleId> {
    let hierarchy = evaluator.hierarchy();
    let all = || evaluator.catalog().role_ids().filter(|&role| !evaluator.catalog().role(role).dropped);
    let is_user = |role: RoleId| evaluator.label(role) == Label::User;
    let is_system = |role: RoleId| evaluator.label(role) == Label::System;
    let assigned = |role: RoleId| hierarchy.members(role).any(|(member, _)| !is_system(member));
    let seeds = all().filter(|&role| !is_user(role) && (selection.system || !is_system(role) || assigned(role)));
    // Going up adds the users that a role is a member of: folding them would break a chain.
    let frame = hierarchy.above(seeds.chain(selection.reveal), gives_access);

    match selection.extent {
        Extent::Everything => {
            let tops = all().filter(|&role| hierarchy.parents(role).next().is_none());
            hierarchy.below(tops, |_| true).roles().iter().copied().filter(|&role| frame.contains(role)).collect()
        }
        Extent::Neighbours(centre) => {
            let members = hierarchy.members(centre).filter(|&(member, _)| !is_user(member));
            [centre].into_iter().chain(hierarchy.parents(centre).chain(members).map(|(role, _)| role)).collect()
        }
        Extent::Lineage(centre) => {
            let (above, below) = (hierarchy.above([centre], |_| true), hierarchy.below([centre], |_| true));
            let below = below.roles().iter().skip(1).filter(|&&role| !is_user(role) || frame.contains(role));
            above.roles().iter().chain(below).copied().collect()
        }
    }
}

fn set_of(evaluator: &Evaluator, roles: impl IntoIterator<Item = RoleId>) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(evaluator.catalog().roles.len());
    set.extend(roles.into_iter().map(RoleId::index));
    set
}
