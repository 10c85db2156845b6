//! The list of users, and one user.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Label, RoleId};
use grantree_core::change::draft::View;
use grantree_core::people::{gives_access, members, outside_sign_in, parent_groups, parents};
use jiff::Timestamp;

use super::rights;
use crate::api::{Ancestor, AppError, Badge, ListUsers, Page, Person, Range, RoleRef, Search, UserDetail, UserRow};
use crate::home::locked;
use crate::queries::timed::timed_rows;
use crate::queries::{lookup, shown_by};
use crate::server::OpenServer;

const MOST_ANCESTORS: usize = 200;

impl Badge {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Superuser => "superuser",
            Self::Admin => "admin",
            Self::Viewer => "viewer",
            Self::Disabled => "disabled",
            Self::Expired => "expired",
            Self::Connected => "connected",
            Self::Timed => "timed",
            Self::OutsideSignIn => "outside sign-in",
        }
    }
}

/// What every row needs, worked out once.
struct Lister {
    view: View,
    now: Timestamp,
    presence: Arc<BTreeMap<String, usize>>,
    timed: HashSet<RoleId>,
    viewers: HashSet<RoleId>,
}

impl Lister {
    fn new(server: &OpenServer, view: &View) -> Self {
        let view = view.clone();
        let timed = view.after.catalog().running_expiries().iter().map(|timer| timer.member).collect();
        let viewers = view.after.hierarchy().below(view.after.viewer_role(), |link| link.inherit);
        let (viewers, presence) = (viewers.roles().iter().copied().collect(), Arc::clone(&locked(&server.presence)));
        Self { view, now: server.as_of(), presence, timed, viewers }
    }

    fn row(&self, id: RoleId, few: usize) -> UserRow {
        let evaluator = shown_by(&self.view, id);
        let (catalog, role) = (evaluator.catalog(), evaluator.catalog().role(id));
        let (service, superuser) = (outside_sign_in(evaluator, id), role.attributes.superuser);
        let is_past =
            |until: &String| until == "-infinity" || until.parse().is_ok_and(|until: Timestamp| until < self.now);
        let badges = [
            (Badge::Superuser, superuser),
            (Badge::Admin, !superuser && evaluator.is_admin(id)),
            (Badge::Viewer, !superuser && self.viewers.contains(&id)),
            (Badge::Disabled, !catalog.is_user(id)),
            (Badge::Expired, role.password_valid_until.as_ref().is_some_and(is_past)),
            (Badge::Connected, self.presence.contains_key(&role.name)),
            (Badge::Timed, self.timed.contains(&id)),
            (Badge::OutsideSignIn, service.is_some()),
        ];
        let mut member_of: Vec<RoleId> = parents(evaluator, id).collect();
        member_of.sort_by_key(|&parent| evaluator.label(parent));
        UserRow {
            name: role.name.clone(),
            person: Person::of(role.description()),
            member_of: member_of.iter().take(few).map(|&parent| catalog.role(parent).name.clone()).collect(),
            member_of_count: member_of.len(),
            badges: badges.into_iter().filter(|&(_, has)| has).map(|(badge, _)| badge).collect(),
            sign_in_service: service.map(str::to_owned),
            superuser_unknown: role.superuser_unknown,
            pending: self.view.mark_of(id),
        }
    }
}

impl UserRow {
    fn text(&self) -> String {
        let optional = [&self.person.display_name, &self.person.email, &self.sign_in_service];
        let texts =
            [&self.name, &self.person.note].into_iter().chain(optional.into_iter().flatten()).chain(&self.member_of);
        texts.map(String::as_str).chain(self.badges.iter().map(|badge| badge.word())).collect::<Vec<_>>().join(" ")
    }
}

pub fn list_users(server: &OpenServer, view: &View, request: ListUsers) -> Result<Page<UserRow>, AppError> {
    let (lister, search) = (Lister::new(server, view), Search::new(&request.search));
    let evaluator = &view.after;
    let mut users: Vec<RoleId> = match request.within.map(|name| lookup::role(evaluator, &name)).transpose()? {
        Some(role) if request.directly => members(evaluator, role).collect(),
        Some(role) => evaluator.hierarchy().below([role], gives_access).roles()[1..].to_vec(),
        None => evaluator.catalog().role_ids().collect(),
    };
    users.retain(|&id| shown_by(view, id).label(id) == Label::User);
    if !search.is_empty() || request.badge.is_some() {
        users.retain(|&id| {
            let row = lister.row(id, usize::MAX);
            request.badge.is_none_or(|badge| row.badges.contains(&badge)) && search.matches(|| row.text())
        });
    }
    users.sort_by_cached_key(|&id| evaluator.catalog().role(id).name.to_lowercase());
    if request.descending {
        users.reverse();
    }
    Ok(request.range.page(&users, |&id| lister.row(id, request.range.few())))
}

pub fn user_detail(server: &OpenServer, view: &View, request: RoleRef) -> Result<UserDetail, AppError> {
    let lister = Lister::new(server, view);
    let id = lookup::role(&view.after, &request.role)?;
    let evaluator = shown_by(view, id);
    let above = evaluator.hierarchy().above([id], gives_access);
    Ok(UserDetail {
        row: lister.row(id, Range::FIRST.few()),
        rights: rights::of(view, id),
        ancestry: ancestry(evaluator, id),
        timed: timed_rows(view, |timer| above.contains(timer.member)),
    })
}

fn ancestry(evaluator: &Evaluator, user: RoleId) -> Vec<Ancestor> {
    let (mut rows, mut seen, mut waiting) = (Vec::new(), HashSet::new(), vec![(user, 0)]);
    while let Some((role, depth)) = waiting.pop().filter(|_| rows.len() < MOST_ANCESTORS) {
        let repeated = !seen.insert(role);
        if role != user {
            rows.push(Ancestor { name: evaluator.catalog().role(role).name.clone(), depth: depth - 1, repeated });
        }
        let above: Vec<RoleId> = parent_groups(evaluator, role).filter(|_| !repeated).collect();
        waiting.extend(above.into_iter().rev().map(|group| (group, depth + 1)));
    }
    rows
}
