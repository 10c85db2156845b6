//! The roles above and below a role.

use std::collections::{BTreeMap, HashMap};

use grantree_core::access::{Evaluator, Link, ReachedRoles};
use grantree_core::catalog::{Membership, RoleId};
use grantree_core::change::draft::View;

use super::lookup;
use super::marks::merged;
use crate::api::{AppError, Direction, ListRelatives, MembershipGrant, Page, Relative, Search};

#[derive(PartialEq)]
struct Kin {
    role: RoleId,
    source: Option<RoleId>,
    inherits: bool,
    can_set: bool,
    /// The databases within which it stands, if not everywhere.
    only_in: Vec<String>,
}

pub fn list_relatives(view: &View, request: ListRelatives) -> Result<Page<Relative>, AppError> {
    let (evaluator, catalog) = (&view.after, view.after.catalog());
    let role = lookup::role(evaluator, &request.role)?;
    let name = |role: RoleId| catalog.role(role).name.clone();
    let search = Search::new(&request.search);
    let listed = |evaluator: &Evaluator| {
        let mut kin = with_grants(kin(evaluator, role, request.direction), evaluator, role, request.direction);
        kin.sort_by_cached_key(|(kin, _)| name(kin.role).to_lowercase());
        kin
    };
    let is = listed(evaluator);
    let mut rows = match view.earlier() {
        Some(earlier) => {
            merged(if view.existed(role) { listed(earlier) } else { Vec::new() }, is, |a, b| a.0.role == b.0.role)
        }
        None => is.into_iter().map(|row| (row, None)).collect(),
    };
    rows.retain(|((kin, _), _)| {
        search.matches(|| {
            let (label, source) = (evaluator.label(kin.role).as_str(), kin.source.map_or("direct".to_owned(), name));
            format!("{} {label} {} {source}", name(kin.role), catalog.role(kin.role).description())
        })
    });
    rows.sort_by_cached_key(|((kin, _), _)| (kin.source.is_some(), name(kin.role).to_lowercase()));
    Ok(request.range.page(&rows, |((kin, grants), pending)| Relative {
        name: name(kin.role),
        label: evaluator.label(kin.role),
        description: catalog.role(kin.role).description().to_owned(),
        source: kin.source.map(name),
        inherits: kin.inherits,
        can_set: kin.can_set,
        grants: (grants.iter())
            .map(|&Membership { grantor, admin, inherit, set, .. }| MembershipGrant {
                grantor: grantor.map(name),
                admin,
                inherit,
                set,
            })
            .collect(),
        only_in: (!kin.only_in.is_empty()).then(|| kin.only_in.join(", ")),
        until: grants.first().and_then(|row| catalog.end_of(grants, row.role)).map(|timer| timer.until.to_string()),
        pending: *pending,
    }))
}

/// Each with the direct memberships between it and `role`.
fn with_grants(
    kin: Vec<Kin>,
    evaluator: &Evaluator,
    role: RoleId,
    direction: Direction,
) -> Vec<(Kin, Vec<Membership>)> {
    let mut grants: HashMap<RoleId, Vec<Membership>> = HashMap::new();
    for row in &evaluator.catalog().memberships {
        let (near, far) = if direction == Direction::Up { (row.member, row.role) } else { (row.role, row.member) };
        if near == role {
            grants.entry(far).or_default().push(*row);
        }
    }
    grants.values_mut().for_each(|rows| rows.sort_by_key(Membership::key));
    kin.into_iter()
        .map(|kin| (grants.remove(&kin.role).unwrap_or_default(), kin))
        .map(|(grants, kin)| (kin, grants))
        .collect()
}

pub(super) fn count(evaluator: &Evaluator, role: RoleId, direction: Direction) -> usize {
    kin(evaluator, role, direction).len()
}

/// The three ways out from one role.
struct Tours {
    inherit: ReachedRoles,
    set: ReachedRoles,
    any: ReachedRoles,
}

impl Tours {
    fn new(evaluator: &Evaluator, role: RoleId, direction: Direction) -> Self {
        let reached = |follow: fn(Link) -> bool| match direction {
            Direction::Up => evaluator.hierarchy().above([role], follow),
            Direction::Down => evaluator.hierarchy().below([role], follow),
        };
        Self { inherit: reached(|link| link.inherit), set: reached(|link| link.set), any: reached(|_| true) }
    }

    fn kin(&self, role: RoleId) -> Kin {
        let (inherits, can_set) = (self.inherit.contains(role), self.set.contains(role));
        let best = [&self.inherit, &self.set].into_iter().find(|reached| reached.contains(role)).unwrap_or(&self.any);
        Kin { role, source: best.previous(role), inherits, can_set, only_in: Vec::new() }
    }
}

fn kin(evaluator: &Evaluator, role: RoleId, direction: Direction) -> Vec<Kin> {
    let tours = Tours::new(evaluator, role, direction);
    let explicit = tours.any.roles().iter().skip(1).map(|&other| {
        let kin = tours.kin(other);
        Kin { source: kin.source.filter(|&source| source != role), ..kin }
    });
    explicit.chain(through_owned_databases(evaluator, role, direction, &tours)).collect()
}

/// A database's owner is a member of the database-owner role there, with no row to say so.
fn through_owned_databases(evaluator: &Evaluator, role: RoleId, direction: Direction, tours: &Tours) -> Vec<Kin> {
    let Some(owner_role) = evaluator.database_owner_role() else { return Vec::new() };
    let mut found: BTreeMap<RoleId, Kin> = BTreeMap::new();
    for database in evaluator.databases().iter().map(|&id| evaluator.catalog().object(id)).filter(|one| !one.system) {
        let owner = database.owner;
        let kin = match direction {
            Direction::Up if tours.any.contains(owner) => {
                vec![Kin { role: owner_role, source: Some(owner).filter(|&owner| owner != role), ..tours.kin(owner) }]
            }
            Direction::Down if role == owner_role => {
                let below = Tours::new(evaluator, owner, direction);
                below.any.roles().iter().map(|&member| below.kin(member)).collect()
            }
            _ => Vec::new(),
        };
        for mut kin in kin.into_iter().filter(|kin| kin.inherits || kin.can_set) {
            kin.inherits &= evaluator.inherits_database_owner_role(owner);
            found.entry(kin.role).or_insert(kin).only_in.push(database.name.to_string());
        }
    }
    found.into_values().collect()
}
