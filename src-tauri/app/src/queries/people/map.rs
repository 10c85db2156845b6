//! Groups, roles and users in three columns, with the paths of a selection lit.

use std::cmp::Reverse;

use grantree_core::access::{Evaluator, ReachedRoles};
use grantree_core::catalog::{Label, RoleId};
use grantree_core::people::{gives_access, members, parents};

use crate::api::{AppError, MapColumn, MapLink, MapNode, MapRequest, PeopleMap};

const LABELS: [Label; 3] = [Label::Group, Label::Role, Label::User];
const MOST_ROWS: usize = 100;

struct Selection {
    role: Option<RoleId>,
    above: ReachedRoles,
    below: ReachedRoles,
}

impl Selection {
    fn lights(&self, role: RoleId) -> bool {
        self.above.contains(role) || self.below.contains(role)
    }
}

pub fn people_map(evaluator: &Evaluator, request: MapRequest) -> Result<PeopleMap, AppError> {
    let role = request.selected.and_then(|name| evaluator.role_named(&name));
    let hierarchy = evaluator.hierarchy();
    let selection =
        Selection { role, above: hierarchy.above(role, gives_access), below: hierarchy.below(role, gives_access) };
    let [groups, roles, users] =
        [0, 1, 2].map(|at| column(evaluator, &selection, LABELS[at], request.rows[at].min(MOST_ROWS)));
    let to_users = links(evaluator, &selection, &users.0, &roles.0);
    let to_users = to_users.into_iter().map(|link| MapLink { from: link.to, to: link.from, ..link }).collect();
    Ok(PeopleMap {
        links: [links(evaluator, &selection, &groups.0, &roles.0), to_users],
        memberships: links(evaluator, &selection, &users.0, &groups.0),
        columns: [groups.1, roles.1, users.1],
    })
}

/// Where not all fit, the lit ones are shown, and then those that matter to the most people.
fn column(evaluator: &Evaluator, selection: &Selection, label: Label, rows: usize) -> (Vec<RoleId>, MapColumn) {
    let catalog = evaluator.catalog();
    let is_given = |id| members(evaluator, id).any(|member| !catalog.role(member).system);
    let belongs = |id| match evaluator.label(id) {
        Label::System => label == Label::Role && is_given(id),
        own => own == label,
    };
    let mut all: Vec<RoleId> = catalog.role_ids().filter(|&id| belongs(id) && !catalog.role(id).dropped).collect();
    let weight = |id| if label == Label::User { parents(evaluator, id).count() } else { evaluator.users_in_effect(id) };
    all.sort_by_cached_key(|&id| (Some(id) != selection.role, !selection.lights(id), Reverse(weight(id))));
    // A fold that hid a single row would take up that row itself.
    let folded = all.split_off(if all.len() <= rows + 1 { all.len() } else { rows });
    all.sort_by_cached_key(|&id| catalog.role(id).name.to_lowercase());
    let node = |&id: &RoleId| MapNode {
        name: catalog.role(id).name.clone(),
        users: evaluator.users_in_effect(id),
        lit: selection.lights(id),
    };
    let folded_lit = folded.iter().filter(|&&id| selection.lights(id)).count();
    let nodes = all.iter().map(node).collect();
    (all, MapColumn { nodes, folded: folded.len(), folded_lit })
}

/// Every direct membership, and for the selection those that it takes part in through others.
fn links(evaluator: &Evaluator, selection: &Selection, members: &[RoleId], roles: &[RoleId]) -> Vec<MapLink> {
    let mut links = Vec::new();
    for (from, &member) in members.iter().enumerate() {
        let above = evaluator.hierarchy().above([member], gives_access);
        for (to, &role) in roles.iter().enumerate().filter(|&(_, &role)| above.contains(role)) {
            let direct = above.previous(role) == Some(member);
            let passes_selection = selection.below.contains(member) && selection.above.contains(role);
            let is_on_a_path = passes_selection || selection.above.contains(member) || selection.below.contains(role);
            let is_through_group = passes_selection
                && selection.above.previous(role).is_some_and(|via| evaluator.label(via) == Label::Group);
            if direct || [member, role].map(Some).contains(&selection.role) || is_through_group {
                links.push(MapLink { from, to, direct, lit: is_on_a_path });
            }
        }
    }
    links
}
