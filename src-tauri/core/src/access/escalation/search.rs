//! A breadth-first search over all that one login can make of itself.

use std::cell::OnceCell;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use super::definers::{self, Holder, Site};
use super::grants::{DangerousGrant, dangerous_grants};
use super::graph::{Edge, Graph, STANCES, Stance, State};
use crate::access::Evaluator;
use crate::catalog::{Detail, Grantee, ObjectId, Privilege, RoleId, Target};
use crate::rules::Power;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hop {
    pub from: RoleId,
    pub how: How,
    pub to: RoleId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum How {
    SetRole,
    Inherit,
    Admin,
    CreateRole,
    Definer(DefinerCall),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct DefinerCall {
    pub executor: Holder,
    pub creator: Holder,
    namer: Holder,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    /// A superuser, or a predefined role for the server's files and programs.
    Role(RoleId, Power),
    /// The most that a managed service lets a customer become. It has no way to files or programs.
    TopRole(RoleId),
    Grant(DangerousGrant),
}

pub(crate) struct RawPath {
    pub login: RoleId,
    pub hops: Vec<Hop>,
    pub end: End,
}

/// Something to search without. Of two that close as many paths, the one that comes first here is the gentler.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Removal {
    /// The caller's say over a function's `search_path`.
    SearchPath(ObjectId),
    Grant(Target, Privilege, Grantee),
    Membership {
        member: RoleId,
        role: RoleId,
    },
    CreateRole(RoleId),
    Superuser(RoleId),
}

/// An end that the latest search came to.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub end: End,
    pub state: State,
    /// Only by way of a function, whose body may not allow it.
    pub by_definer: bool,
}

/// The state before, and the hop from it. A role's rights come with the role, by no hop.
type Arrival = Option<(State, Option<Hop>)>;

/// All that a search goes by, beyond the roles and their memberships.
#[derive(PartialEq)]
pub(super) struct Openings {
    pub grants: HashMap<Grantee, Vec<DangerousGrant>>,
    pub sites: Vec<Site>,
    /// Who may connect to each database that has one of those, and takes connections.
    gates: HashMap<ObjectId, Vec<Holder>>,
    /// The roles whose attribute lets them grant any role but a superuser, or where it is inherited, whose privilege.
    granting_any: Vec<State>,
    /// The predefined roles for files and programs, and a managed service's top role.
    end_roles: Vec<(RoleId, End)>,
    /// The roles in which a managed service lets no customer put anyone.
    reserved: Vec<RoleId>,
}

pub(crate) struct Search<'a> {
    pub evaluator: &'a Evaluator,
    pub(super) openings: Rc<Openings>,
    graph: Rc<OnceCell<Graph>>,
    /// The roles from which some steps lead to an end.
    near: OnceCell<FixedBitSet>,
    /// Kept from one login to the next, and cleared by way of `order`.
    arrivals: Vec<Option<Arrival>>,
    order: Vec<State>,
    /// How many of `order` were reached before any function was called.
    without_definers: usize,
}

impl End {
    pub fn power(self) -> Power {
        match self {
            Self::Role(_, power) => power,
            Self::TopRole(_) => Power::Superuser,
            Self::Grant(grant) => grant.danger.power,
        }
    }

    pub fn role(self) -> Option<RoleId> {
        match self {
            Self::Role(role, _) | Self::TopRole(role) => Some(role),
            Self::Grant(_) => None,
        }
    }
}

impl RawPath {
    /// Whether it starts from what PUBLIC holds, and so owes nothing to its login.
    pub fn is_open_to_all(&self) -> bool {
        let holders = match (self.hops.first().map(|hop| hop.how), self.end) {
            (Some(How::Definer(call)), _) => vec![call.executor, call.creator, call.namer],
            (None, End::Grant(grant)) => vec![grant.holder],
            _ => return false,
        };
        holders.iter().all(|holder| holder.who == Grantee::Public)
    }
}

impl Found {
    /// The greatest and surest comes first.
    pub fn rank(&self) -> (Power, bool, bool) {
        (self.end.power(), matches!(self.end, End::Grant(_)), matches!(self.end, End::TopRole(_)))
    }
}

impl Openings {
    fn new(evaluator: &Evaluator) -> Self {
        let (catalog, rules, sites) = (evaluator.catalog(), evaluator.rules(), definers::sites(evaluator));
        let mut grants: HashMap<Grantee, Vec<DangerousGrant>> = HashMap::default();
        dangerous_grants(evaluator).into_iter().for_each(|one| grants.entry(one.holder.who).or_default().push(one));
        let granted_in = grants.values().flatten().filter_map(|grant| catalog.database_of(grant.holder.on.object));
        let mut gates = HashMap::default();
        for database in granted_in.chain(sites.iter().map(|site| site.database)) {
            if matches!(&catalog.object(database).detail, Detail::Database(detail) if detail.accepts_connections) {
                let holders = || definers::holders(evaluator, database.into(), Privilege::CONNECT).collect();
                gates.entry(database).or_insert_with(holders);
            }
        }
        let by_attribute = catalog
            .role_ids()
            .filter(|&role| rules.create_role_grants_any && catalog.role(role).attributes.create_role);
        let by_privilege = evaluator.system().into_iter().flat_map(|system| evaluator.sources_on(system.into()));
        let by_privilege = by_privilege.filter(|source| source.privileges.contains(Privilege::CREATEROLE));
        let by_privilege = by_privilege.flat_map(|source| {
            catalog.role_ids().filter(move |&role| source.holder.role().is_none_or(|holder| holder == role))
        });
        let granting_any =
            by_attribute.map(|role| (Stance::Is, role)).chain(by_privilege.map(|role| (Stance::Has, role)));
        let named =
            |&(name, power): &(&str, Power)| evaluator.role_named(name).map(|role| (role, End::Role(role, power)));
        let top_role = catalog.top_role().map(|role| (role, End::TopRole(role)));
        let end_roles = top_role.into_iter().chain(rules.machine_roles.iter().filter_map(named)).collect();
        let is_reserved =
            |&role: &RoleId| catalog.service().is_some_and(|it| it.reserves_members_of(&catalog.role(role).name));
        let reserved = catalog.role_ids().filter(is_reserved).collect();
        Self { grants, sites, gates, granting_any: granting_any.collect(), end_roles, reserved }
    }
}

impl<'a> Search<'a> {
    pub fn new(evaluator: &'a Evaluator) -> Self {
        let (openings, graph, near) = (Rc::new(Openings::new(evaluator)), Rc::default(), OnceCell::new());
        Self { evaluator, openings, graph, near, arrivals: Vec::new(), order: Vec::new(), without_definers: 0 }
    }

    /// A shortest path to the greatest end that `login` would have without `removed`.
    pub fn greatest(&mut self, login: RoleId, removed: &[Removal]) -> Option<RawPath> {
        let found = self.ends(login, removed).into_iter().min_by_key(Found::rank)?;
        Some(self.path(login, found))
    }

    /// Nearest first. The search stops at a superuser, which has all the rest.
    pub(super) fn ends(&mut self, login: RoleId, removed: &[Removal]) -> Vec<Found> {
        if !self.may_have_path(login) {
            return Vec::new();
        }
        self.explore(login, removed, true);
        let mut found = Vec::new();
        for (position, &state @ (stance, role)) in self.order.iter().enumerate() {
            let mut add = |end| found.push(Found { end, state, by_definer: position >= self.without_definers });
            if stance != Stance::Has {
                self.is_superuser(role, removed).then(|| add(End::Role(role, Power::Superuser)));
                continue;
            }
            self.openings.end_roles.iter().filter(|one| one.0 == role).for_each(|one| add(one.1));
            let holders = [Grantee::Role(role)].into_iter().chain((role == login).then_some(Grantee::Public));
            for &grant in holders.filter_map(|who| self.openings.grants.get(&who)).flatten() {
                let database = self.evaluator.catalog().database_of(grant.holder.on.object);
                if !is_revoked(removed, grant.holder, grant.privilege)
                    && database.is_none_or(|database| self.may_connect(login, database))
                {
                    add(End::Grant(grant));
                }
            }
        }
        found
    }

    pub(super) fn path(&self, login: RoleId, found: Found) -> RawPath {
        RawPath { login, hops: self.hops_to(found.state), end: found.end }
    }

    /// Every state that `login` can come to, nearest first.
    pub(super) fn states(&mut self, login: RoleId) -> &[State] {
        self.explore(login, &[], false);
        &self.order
    }

    pub(super) fn roles_reached(&mut self, login: RoleId) -> Vec<RoleId> {
        self.states(login).iter().filter(|state| state.0 == Stance::Has).map(|state| state.1).collect()
    }

    /// Of the latest search.
    pub(super) fn has_reached(&self, state: State) -> bool {
        self.arrivals[slot(state)].is_some()
    }

    pub(super) fn hops_to(&self, state: State) -> Vec<Hop> {
        let mut hops = Vec::new();
        self.retrace(state, &mut hops);
        hops
    }

    /// The roles from which some steps lead to one of `ends`, or to a role that may grant any other.
    pub(super) fn leading_to(&self, ends: impl IntoIterator<Item = State>) -> FixedBitSet {
        let graph = self.graph.get_or_init(|| Graph::new(self.evaluator));
        graph.leading_to(ends.into_iter().chain(self.openings.granting_any.iter().copied()))
    }

    /// A quick no for most logins.
    fn may_have_path(&self, login: RoleId) -> bool {
        let (catalog, openings) = (self.evaluator.catalog(), &self.openings);
        let near = self.near.get_or_init(|| {
            let superusers = catalog.role_ids().filter(|&role| catalog.role(role).attributes.superuser);
            let holders =
                openings.end_roles.iter().map(|one| one.0).chain(openings.grants.keys().filter_map(|who| who.role()));
            let mut near = self
                .leading_to(superusers.map(|role| (Stance::Is, role)).chain(holders.map(|role| (Stance::Has, role))));
            let mut definers = openings.sites.iter().flat_map(|site| &site.definers);
            if openings.grants.contains_key(&Grantee::Public) || definers.any(|one| near.contains(one.owner.index())) {
                near.insert_range(..);
            }
            near
        });
        near.contains(login.index()) && !catalog.role(login).dropped
    }

    fn explore(&mut self, login: RoleId, removed: &[Removal], stops_at_superuser: bool) {
        self.arrivals.resize(STANCES * self.evaluator.catalog().roles.len(), None);
        while let Some(state) = self.order.pop() {
            self.arrivals[slot(state)] = None;
        }
        self.arrive((Stance::Is, login), None);
        self.without_definers = usize::MAX;
        let (graph, mut has_granted_any) = (Rc::clone(&self.graph), false);
        let graph = graph.get_or_init(|| Graph::new(self.evaluator));
        for position in 0.. {
            if position == self.order.len() {
                self.without_definers = self.without_definers.min(position);
                self.call_definers(login, removed);
            }
            let Some(&state @ (stance, role)) = self.order.get(position) else { break };
            if stops_at_superuser && stance != Stance::Has && self.is_superuser(role, removed) {
                break;
            }
            self.follow_memberships(graph, state, removed);
            let attributes = (if stance == Stance::Has { stance } else { Stance::Is }, role);
            if !has_granted_any
                && self.openings.granting_any.contains(&attributes)
                && !removed.contains(&Removal::CreateRole(role))
            {
                has_granted_any = true;
                self.grant_any(state, removed, stops_at_superuser);
            }
        }
    }

    fn is_superuser(&self, role: RoleId, removed: &[Removal]) -> bool {
        self.evaluator.catalog().role(role).attributes.superuser && !removed.contains(&Removal::Superuser(role))
    }

    fn arrive(&mut self, state: State, arrival: Arrival) {
        if self.has_reached(state) {
            return;
        }
        self.arrivals[slot(state)] = Some(arrival);
        // Its rights go first, so that a path inherits where it need not switch.
        self.arrive((Stance::Has, state.1), Some((state, None)));
        self.order.push(state);
    }

    fn follow_memberships(&mut self, graph: &Graph, state @ (_, from): State, removed: &[Removal]) {
        for (edge, to) in graph.edges(state) {
            let (stance, how) = match edge {
                _ if removed.contains(&Removal::Membership { member: from, role: to }) => continue,
                Edge::Own => continue,
                Edge::SetRole => (Stance::Is, How::SetRole),
                Edge::Inherit => (Stance::Has, How::Inherit),
                Edge::Admin(true) if self.has_reached((Stance::Is, from)) => continue,
                // Only a superuser may grant a superuser role, whoever has ADMIN on it.
                Edge::Admin(_) if self.is_superuser(to, removed) || self.openings.reserved.contains(&to) => continue,
                Edge::Admin(_) => (Stance::Is, How::Admin),
            };
            self.arrive((stance, to), Some((state, Some(Hop { from, how, to }))));
        }
    }

    fn grant_any(&mut self, state @ (_, from): State, removed: &[Removal], only_near: bool) {
        let (evaluator, catalog) = (self.evaluator, self.evaluator.catalog());
        let may_switch = evaluator.rules().offers.set_role;
        for to in catalog.role_ids() {
            let is_closed = may_switch && self.is_superuser(to, removed)
                || catalog.role(to).dropped
                || !catalog.takes_members(to)
                || self.openings.reserved.contains(&to)
                || Some(to) == evaluator.database_owner_role();
            if !is_closed && (!only_near || self.may_have_path(to)) {
                let stance = if may_switch { Stance::Is } else { Stance::Has };
                self.arrive((stance, to), Some((state, Some(Hop { from, how: How::CreateRole, to }))));
            }
        }
    }

    fn is_had(&self, holder: &Holder) -> bool {
        holder.who.role().is_none_or(|role| self.has_reached((Stance::Has, role)))
    }

    /// CONNECT is checked before any `SET ROLE`, so the login has to inherit it, or be able to arrange that. A role
    /// that cannot log in stands for a member that can.
    fn may_connect(&self, login: RoleId, database: ObjectId) -> bool {
        let Some(gate) = self.openings.gates.get(&database) else { return false };
        let is_inherited = |role| {
            let hops = self.hops_to((Stance::Has, role));
            hops.iter().any(|hop| matches!(hop.how, How::Admin | How::CreateRole))
                || self.evaluator.identity(login.into()).includes(role)
        };
        let mut had = gate.iter().filter(|holder| self.is_had(holder));
        !self.evaluator.catalog().is_user(login)
            || had.any(|holder| holder.grantable || holder.who.role().is_none_or(is_inherited))
    }

    /// Creating and calling need not be done as the same role, so any mix of those reached will do.
    fn call_definers(&mut self, login: RoleId, removed: &[Removal]) {
        for site in &Rc::clone(&self.openings).sites {
            let had = self.order.iter().filter(|state| state.0 == Stance::Has).map(|state| Grantee::Role(state.1));
            let creators = had.chain([Grantee::Public]).filter_map(|who| site.creators.get(&who)).flatten().copied();
            let creators: Vec<Holder> = creators.filter(|&one| !is_revoked(removed, one, Privilege::CREATE)).collect();
            if creators.is_empty() || !self.may_connect(login, site.database) {
                continue;
            }
            for definer in &site.definers {
                let to = definer.owner;
                let is_known = self.has_reached((Stance::Is, to)) || self.has_reached((Stance::RunsAs, to));
                if is_known || removed.contains(&Removal::SearchPath(definer.routine)) {
                    continue;
                }
                let mut executors = definer.executors.iter().filter(|one| self.is_had(one));
                if let Some(&executor) = executors.find(|&&one| !is_revoked(removed, one, Privilege::EXECUTE))
                    && let Some(&namer) = definer.namers.iter().find(|one| self.is_had(one))
                    && let Some(&creator) = creators.iter().find(|&&one| definer.looks_at(self.evaluator, one))
                {
                    let from = executor.who.role().unwrap_or(login);
                    let how = How::Definer(DefinerCall { executor, creator, namer });
                    self.arrive((Stance::RunsAs, to), Some(((Stance::Has, from), Some(Hop { from, how, to }))));
                }
            }
        }
    }

    /// Adds the hops that lead to `state`, each after those that it rests on.
    fn retrace(&self, mut state: State, hops: &mut Vec<Hop>) {
        let mut backwards = Vec::new();
        while let Some(Some((before, hop))) = self.arrivals[slot(state)] {
            if hop.is_some_and(|hop| hops.contains(&hop)) {
                break;
            }
            backwards.extend(hop);
            state = before;
        }
        for hop in backwards.into_iter().rev() {
            if let How::Definer(call) = hop.how {
                for role in [call.creator, call.namer].into_iter().filter_map(|holder| holder.who.role()) {
                    self.retrace((Stance::Has, role), hops);
                }
            }
            hops.push(hop);
        }
    }
}

fn is_revoked(removed: &[Removal], holder: Holder, privilege: Privilege) -> bool {
    holder.revocable && removed.contains(&Removal::Grant(holder.on, privilege, holder.who))
}

fn slot((stance, role): State) -> usize {
    STANCES * role.index() + stance as usize
}
