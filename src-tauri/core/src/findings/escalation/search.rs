//! A breadth-first search over all that one login can make of itself.

use std::rc::Rc;

use super::closing::Cut;
use super::definers::{self, Key, Site};
use crate::access::ReachedRoles;
use crate::catalog::{Grantee, ObjectId, RoleId};
use crate::findings::survey::Survey;
use crate::rules::Power;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Stance {
    /// It is the role, or can be with `SET ROLE`.
    Is,
    /// Its code runs as the role inside a routine, where `SET ROLE` is refused.
    RunsAs,
    /// It has the role's privileges and ADMIN options, but not its attributes.
    Has,
}

const STANCES: usize = 3;

type State = (Stance, RoleId);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Hop {
    pub from: RoleId,
    pub how: How,
    pub to: RoleId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum How {
    SetRole,
    Inherit,
    Admin,
    CreateRole,
    Definer(Hijack),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Hijack {
    pub routine: ObjectId,
    pub place: ObjectId,
    pub executor: Key,
    pub creator: Key,
    namer: Key,
}

/// A shortest road to the greatest power within a login's reach.
pub(super) struct RawPath {
    pub login: RoleId,
    pub hops: Vec<Hop>,
    pub end: RoleId,
    pub power: Power,
}

/// The state before, and the hop from it. A role's rights come with the role, by no hop.
type Arrival = Option<(State, Option<Hop>)>;

pub(super) struct Search<'a> {
    pub survey: &'a Survey<'a>,
    machine_roles: Vec<(RoleId, Power)>,
    /// The roles from which memberships of any sort lead to some power.
    near_power: ReachedRoles,
    /// Empty unless some routine's owner is near power.
    sites: Rc<[Site]>,
    /// Kept from one login to the next, and cleared by way of `order`.
    arrivals: Vec<Option<Arrival>>,
    order: Vec<State>,
}

impl<'a> Search<'a> {
    pub fn new(survey: &'a Survey<'a>) -> Self {
        let (evaluator, catalog) = (survey.evaluator, survey.catalog);
        let named = |&(name, power): &(&str, Power)| Some((evaluator.role_named(name)?, power));
        let machine_roles: Vec<(RoleId, Power)> = evaluator.rules().machine_roles.iter().filter_map(named).collect();
        let mighty = catalog.role_ids().filter(|&role| {
            let attributes = catalog.role(role).attributes;
            attributes.superuser || attributes.create_role && evaluator.rules().create_role_grants_any
        });
        let near_power = evaluator.hierarchy().below(mighty.chain(machine_roles.iter().map(|one| one.0)), |_| true);
        let is_worth_hijacking = |(id, _)| near_power.contains(catalog.object(id).owner);
        let sites = if survey.definers().any(is_worth_hijacking) { definers::sites(survey) } else { Vec::new() };
        let arrivals = vec![None; STANCES * catalog.roles.len()];
        Self { survey, machine_roles, near_power, sites: sites.into(), arrivals, order: Vec::new() }
    }

    pub fn may_have_road(&self, login: RoleId) -> bool {
        !self.sites.is_empty() || self.near_power.contains(login)
    }

    /// The road that `login` would have once `cuts` were made.
    pub fn trail(&mut self, login: RoleId, cuts: &[Cut]) -> Option<RawPath> {
        while let Some(state) = self.order.pop() {
            self.arrivals[slot(state)] = None;
        }
        self.arrive((Stance::Is, login), None);
        let mut best: Option<(Power, State)> = None;
        let mut position = 0;
        while best.is_none_or(|(power, _)| power != Power::Superuser) {
            if position == self.order.len() {
                self.hijack_routines(login, cuts);
            }
            let Some(&state) = self.order.get(position) else { break };
            position += 1;
            if let Some(power) = self.power(state, cuts).filter(|&power| best.is_none_or(|best| power < best.0)) {
                best = Some((power, state));
            }
            self.go_on_from(state, cuts);
        }
        let (power, state) = best?;
        let mut hops = Vec::new();
        self.retrace(state, &mut hops);
        Some(RawPath { login, hops, end: state.1, power })
    }

    fn is_superuser(&self, role: RoleId, cuts: &[Cut]) -> bool {
        self.survey.catalog.role(role).attributes.superuser && !cuts.contains(&Cut::Superuser(role))
    }

    fn power(&self, (stance, role): State, cuts: &[Cut]) -> Option<Power> {
        match stance {
            Stance::Has => self.machine_roles.iter().find(|one| one.0 == role).map(|one| one.1),
            Stance::Is | Stance::RunsAs => self.is_superuser(role, cuts).then_some(Power::Superuser),
        }
    }

    fn arrive(&mut self, state: State, arrival: Arrival) {
        if self.has_reached(state) {
            return;
        }
        self.arrivals[slot(state)] = Some(arrival);
        // Its rights go first, so that a road inherits where it need not switch.
        self.arrive((Stance::Has, state.1), Some((state, None)));
        self.order.push(state);
    }

    fn has_reached(&self, state: State) -> bool {
        self.arrivals[slot(state)].is_some()
    }

    fn go_on_from(&mut self, state: State, cuts: &[Cut]) {
        let ((stance, from), evaluator) = (state, self.survey.evaluator);
        let by = |how, to| Some((state, Some(Hop { from, how, to })));
        for (to, link) in evaluator.hierarchy().parents(from) {
            if cuts.contains(&Cut::Membership { member: from, role: to }) {
                continue;
            }
            if stance == Stance::Is && link.set {
                self.arrive((Stance::Is, to), by(How::SetRole, to));
            }
            if stance == Stance::Has && link.inherit {
                self.arrive((Stance::Has, to), by(How::Inherit, to));
            }
            // Only a superuser may grant a superuser role, whoever has ADMIN on it.
            let may_switch = link.set && self.has_reached((Stance::Is, from));
            if stance == Stance::Has && link.admin && !may_switch && !self.is_superuser(to, cuts) {
                self.arrive((Stance::Is, to), by(How::Admin, to));
            }
        }
        if stance != Stance::Has
            && evaluator.rules().create_role_grants_any
            && evaluator.catalog().role(from).attributes.create_role
            && !cuts.contains(&Cut::CreateRole(from))
            && let Some(&(to, _)) = self.machine_roles.first()
        {
            self.arrive((Stance::Is, to), by(How::CreateRole, to));
        }
    }

    /// Creating and calling need not be done as the same role, so any mix of those reached will do.
    fn hijack_routines(&mut self, login: RoleId, cuts: &[Cut]) {
        let survey = self.survey;
        for site in Rc::clone(&self.sites).iter() {
            let had = self.order.iter().filter(|state| state.0 == Stance::Has).map(|state| Grantee::Role(state.1));
            let places = had.chain([Grantee::Public]).filter_map(|who| site.places.get(&who)).flatten().copied();
            let places: Vec<(Key, ObjectId)> =
                places.filter(|&(key, place)| !cuts.contains(&Cut::Create(place, key.who))).collect();
            let may_enter = |gate| survey.evaluator.held(survey.identity(login.into()), site.database).contains(gate);
            if places.is_empty() || !survey.evaluator.rules().database_gate.is_none_or(may_enter) {
                continue;
            }
            for definer in &site.definers {
                let (routine, to) = (definer.routine, definer.owner);
                let is_known = self.has_reached((Stance::Is, to)) || self.has_reached((Stance::RunsAs, to));
                if is_known || cuts.contains(&Cut::Path(routine)) {
                    continue;
                }
                let is_had = |key: &&Key| key.who.role().is_none_or(|role| self.has_reached((Stance::Has, role)));
                let mut executors = definer.executors.iter().filter(is_had);
                if let Some(&executor) = executors.find(|key| !cuts.contains(&Cut::Execute(routine, key.who)))
                    && let Some(&namer) = definer.namers.iter().find(is_had)
                    && let Some(&(creator, place)) = places.iter().find(|one| definer.looks_in(survey, one.0, one.1))
                {
                    let from = executor.who.role().unwrap_or(login);
                    let how = How::Definer(Hijack { routine, place, executor, creator, namer });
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
            if let How::Definer(hijack) = hop.how {
                for role in [hijack.creator, hijack.namer].into_iter().filter_map(|key| key.who.role()) {
                    self.retrace((Stance::Has, role), hops);
                }
            }
            hops.push(hop);
        }
    }
}

fn slot((stance, role): State) -> usize {
    STANCES * role.index() + stance as usize
}
