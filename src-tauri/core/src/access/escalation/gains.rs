//! What roles can reach in one catalog and could not in an earlier one, which no list of privileges shows.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Serialize;
use ts_rs::TS;

use super::EscalationPath;
use super::graph::{Stance, State};
use super::rights::gained_rights;
use super::search::{End, Found, How, Search};
use crate::access::{Evaluator, Identity};
use crate::catalog::{Attribute, Catalog, ObjectName, Privilege, RoleId};
use crate::rules::Power;
use crate::sentence;
use crate::sentence::{About, Sentence};

/// Up to this many roles that gain the same are each given their own path.
const MOST_APART: usize = 4;

/// They let a login past privileges, and pass to no member.
const ATTRIBUTES: [Attribute; 3] = [Attribute::BypassRowSecurity, Attribute::CreateRole, Attribute::Replication];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, TS)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum PowerKind {
    /// A path to a superuser, to the server's files and programs, or to a grant that amounts to those.
    Escalation,
    /// BYPASSRLS, CREATEROLE or REPLICATION, its own or after some steps.
    Attribute,
    /// A role whose privileges it does not hold, but can come to use.
    Role,
    /// Rows that row-level security kept from it.
    Rows,
    /// Data that it holds no privilege on, through a view, a function or a parent table.
    Data,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct NewPower {
    pub kind: PowerKind,
    /// All who gain it, logins first.
    pub roles: Vec<String>,
    /// `ann can now become a superuser through dba`
    pub message: Sentence,
    /// For an escalation, that of the first of `roles`.
    pub path: Option<EscalationPath>,
}

/// Two catalogs, and which role of the first each role of the second is.
#[derive(Clone, Copy)]
pub(crate) struct Sides<'a> {
    pub before: &'a Evaluator,
    pub after: &'a Evaluator,
    pub earlier: &'a dyn Fn(RoleId) -> Option<RoleId>,
    /// The second is a prediction.
    pub is_future: bool,
}

/// An end as both catalogs know it. Roles go by the ids of the earlier one.
#[derive(PartialEq)]
enum EndKey {
    Role(Option<RoleId>),
    Grant(ObjectName, Privilege),
}

struct Gain {
    kind: PowerKind,
    /// Follows the roles that gain it.
    what: Sentence,
    path: Option<EscalationPath>,
}

/// The gravest first.
pub(crate) fn new_powers(sides: Sides<'_>) -> Vec<NewPower> {
    let (was, is) = (sides.before.catalog(), sides.after.catalog());
    let (mut old, mut new) = (Search::new(sides.before), Search::new(sides.after));
    if was.roles == is.roles && was.memberships == is.memberships && old.openings == new.openings {
        return Vec::new();
    }
    let may_reach_more = new.leading_to(unusual_states(sides.after));
    let mut subjects: Vec<RoleId> = is.role_ids().filter(|&role| !is.role(role).dropped).collect();
    subjects.sort_by_key(|&role| !is.is_user(role));

    let (mut groups, mut positions) = (Vec::<Vec<(RoleId, Gain)>>::new(), HashMap::new());
    let mut identities = HashMap::new();
    for role in subjects {
        // A role that could not log in gave nobody anything by itself.
        let earlier = (sides.earlier)(role).filter(|&earlier| was.is_user(earlier) || !is.is_user(role));
        if earlier.is_some_and(|earlier| was.role(earlier).attributes.superuser) {
            continue;
        }
        let mut gains = escalations(sides, &mut old, &mut new, earlier, role);
        let is_worth_asking = may_reach_more.contains(role.index()) || !new.openings.sites.is_empty();
        if gains.is_empty() && is_worth_asking && is.is_user(role) {
            gains = lesser_gains(sides, [&mut old, &mut new], earlier, role, &mut identities);
        }
        for mut gain in gains {
            let position = *positions.entry(gain.what.clone()).or_insert(groups.len());
            groups.resize_with(groups.len().max(position + 1), Vec::new);
            gain.path.take_if(|_| groups[position].len() >= MOST_APART);
            groups[position].push((role, gain));
        }
    }
    let mut powers: Vec<NewPower> = groups.into_iter().flat_map(|group| worded(is, group)).collect();
    let graver = powers.iter().filter(|power| power.kind == PowerKind::Escalation);
    let has_graver: HashSet<String> = graver.flat_map(|power| power.roles.clone()).collect();
    powers.extend(
        new_options(sides).into_iter().filter(|power| !power.roles.iter().all(|role| has_graver.contains(role))),
    );
    powers.sort_by_key(|power| (power.kind, power.path.as_ref().map(|path| path.power)));
    powers
}

/// LOGIN, ADMIN on a role that the member can use, CREATEDB, and the rights of a system role.
fn new_options(sides: Sides<'_>) -> Vec<NewPower> {
    let (was, is) = (sides.before.catalog(), sides.after.catalog());
    let about = About { catalog: is };
    let power = |kind, roles: &[RoleId], what: Sentence| NewPower {
        kind,
        roles: roles.iter().map(|&role| is.role(role).name.clone()).collect(),
        message: sentence!(about, roles, can(sides), what),
        path: None,
    };
    let is_opened = |&role: &RoleId| is.is_user(role) && (sides.earlier)(role).is_some_and(|it| !was.is_user(it));
    let opened: Vec<RoleId> = is.role_ids().filter(is_opened).collect();
    let mut powers =
        Vec::from_iter((!opened.is_empty()).then(|| power(PowerKind::Attribute, &opened, sentence!(about, "log in"))));

    let had: HashSet<(RoleId, RoleId)> =
        was.memberships.iter().filter(|row| row.admin).map(|row| (row.member, row.role)).collect();
    let mut administrators: BTreeMap<RoleId, Vec<RoleId>> = BTreeMap::new();
    for row in is.memberships.iter().filter(|row| row.admin && row.gives_access()) {
        let earlier = (sides.earlier)(row.member).zip((sides.earlier)(row.role));
        if earlier.is_some_and(|pair| !had.contains(&pair) && !was.role(pair.0).attributes.superuser) {
            administrators.entry(row.role).or_default().push(row.member);
        }
    }
    for (role, mut members) in administrators {
        members.dedup();
        powers.push(power(PowerKind::Role, &members, sentence!(about, "put others in ", role)));
    }
    powers.extend(gained_rights(sides).into_iter().map(|(logins, what)| power(PowerKind::Role, &logins, what)));
    powers
}

fn worded(catalog: &Catalog, group: Vec<(RoleId, Gain)>) -> Vec<NewPower> {
    let power = |roles: &[RoleId], Gain { kind, what, path }| NewPower {
        kind,
        roles: roles.iter().map(|&role| catalog.role(role).name.clone()).collect(),
        message: sentence!(About { catalog }, roles, what),
        path,
    };
    if group.len() <= MOST_APART && group[0].1.path.is_some() {
        return group.into_iter().map(|(role, gain)| power(&[role], gain)).collect();
    }
    let roles: Vec<RoleId> = group.iter().map(|&(role, _)| role).collect();
    group.into_iter().take(1).map(|(_, gain)| power(&roles, gain)).collect()
}

pub(crate) fn can(sides: Sides<'_>) -> &'static str {
    if sides.is_future { " will be able to " } else { " can now " }
}

fn escalations(
    sides: Sides<'_>,
    old: &mut Search<'_>,
    new: &mut Search<'_>,
    earlier: Option<RoleId>,
    role: RoleId,
) -> Vec<Gain> {
    let mut found = new.ends(role, &[]);
    if found.is_empty() {
        return Vec::new();
    }
    let key = |evaluator: &Evaluator, found: &Found, earlier: &dyn Fn(RoleId) -> Option<RoleId>| match found.end {
        End::Role(role, _) | End::TopRole(role) => EndKey::Role(earlier(role)),
        End::Grant(grant) => EndKey::Grant(evaluator.catalog().name_of(grant.holder.on), grant.privilege),
    };
    let had = earlier.map(|earlier| old.ends(earlier, &[])).unwrap_or_default();
    let mut covered: Vec<(Found, EndKey)> = had.iter().map(|had| (*had, key(sides.before, had, &Some))).collect();
    let (about, mut gains) = (About { catalog: sides.after.catalog() }, Vec::new());
    found.sort_by_key(|found| (found.rank(), found.by_definer));
    for found in found {
        let is_itself = found.end == End::Role(role, Power::Superuser);
        let own_key = key(sides.after, &found, sides.earlier);
        if !is_itself && covered.iter().any(|(other, key)| covers(other, &found, *key == own_key)) {
            continue;
        }
        let path = new.path(role, found);
        let what = match (is_itself, sides.is_future) {
            (true, true) => sentence!(about, " will be a superuser, and pass every check"),
            (true, false) => sentence!(about, " can now pass every check, as a superuser"),
            (false, _) => sentence!(about, can(sides), path.summary(sides.after)),
        };
        gains.push(Gain { kind: PowerKind::Escalation, what, path: Some(path.worded(sides.after)) });
        covered.push((found, own_key));
    }
    gains
}

/// Whether `found` is no news to whoever has `other`. A path that a function's body may not allow excuses no other.
fn covers(other: &Found, found: &Found, is_same_end: bool) -> bool {
    let includes_it = match other.end {
        End::Role(_, Power::Superuser) => true,
        End::Role(_, Power::RunPrograms) => !matches!(found.end, End::Role(_, Power::Superuser) | End::TopRole(_)),
        _ => is_same_end,
    };
    includes_it && (!other.by_definer || found.by_definer)
}

/// Where a login may come to more than it inherits.
pub(super) fn unusual_states(evaluator: &Evaluator) -> impl Iterator<Item = State> {
    let catalog = evaluator.catalog();
    let with_attribute = catalog.role_ids().filter(|&role| has_attribute(catalog, role)).map(|role| (Stance::Is, role));
    let rows = catalog.memberships.iter().filter(|row| row.admin || row.set && !row.inherit);
    with_attribute.chain(rows.map(|row| (Stance::Has, row.member)))
}

fn has_attribute(catalog: &Catalog, role: RoleId) -> bool {
    ATTRIBUTES.into_iter().any(|attribute| catalog.role(role).attributes.has(attribute))
}

fn lesser_gains(
    sides: Sides<'_>,
    [old, new]: [&mut Search<'_>; 2],
    earlier: Option<RoleId>,
    login: RoleId,
    identities: &mut HashMap<RoleId, Identity>,
) -> Vec<Gain> {
    let (was, is) = (sides.before.catalog(), sides.after.catalog());
    let (about, own) = (About { catalog: is }, sides.after.identity(login.into()));
    let mut states = new.states(login).to_vec();
    states.retain(|&(stance, role)| if stance == Stance::Has { !own.includes(role) } else { has_attribute(is, role) });
    if states.is_empty() {
        return Vec::new();
    }
    let old_states = earlier.map(|earlier| old.states(earlier).to_vec()).unwrap_or_default();
    let acted_as =
        || old_states.iter().filter(|state| state.0 != Stance::Has).map(|state| was.role(state.1).attributes);
    if acted_as().any(|attributes| attributes.superuser) {
        return Vec::new();
    }
    let means = |state: State| {
        let hops = new.hops_to(state);
        let has = |how| hops.iter().any(|hop| hop.how == how);
        match hops.iter().find_map(|hop| if let How::Definer(call) = hop.how { Some(call) } else { None }) {
            Some(call) => sentence!(about, " through ", call.executor.on),
            None if has(How::CreateRole) => sentence!(about, " through CREATEROLE"),
            None if has(How::Admin) => sentence!(about, " through an ADMIN option"),
            None => sentence!(about, " with SET ROLE"),
        }
    };

    let mut gains = Vec::new();
    for attribute in ATTRIBUTES.into_iter().filter(|&one| !acted_as().any(|attributes| attributes.has(one))) {
        let has_it = |state: &&State| state.0 != Stance::Has && is.role(state.1).attributes.has(attribute);
        gains.extend(states.iter().find(has_it).map(|&state @ (_, role)| {
            let source = (role != login).then(|| sentence!(about, " as ", role, ",", means(state)));
            let what = sentence!(about, can(sides), format!("use {}", attribute.keyword()), source.unwrap_or_default());
            Gain { kind: PowerKind::Attribute, what, path: None }
        }));
    }

    // What a new role holds shows as gained by that role.
    let is_news =
        |role| (sides.earlier)(role).is_some_and(|role| earlier.is_none() || !old.has_reached((Stance::Has, role)));
    let mut gives_more = |role: RoleId| {
        let identity = identities.entry(role).or_insert_with(|| sides.after.identity(role.into()));
        let holds_more =
            |id| sides.after.held_within(identity, id).any(|(on, held)| !sides.after.held(&own, on).covers(held));
        sides.after.granted_to(&[role]).any(|batch| holds_more(batch[0])) || is.role(role).system
    };
    let mut by_means: Vec<(Sentence, Vec<RoleId>)> = Vec::new();
    for &state @ (_, role) in
        states.iter().filter(|state| state.0 == Stance::Has && is_news(state.1) && gives_more(state.1))
    {
        let means = means(state);
        match by_means.iter_mut().find(|(known, _)| *known == means) {
            Some((_, roles)) => roles.push(role),
            None => by_means.push((means, vec![role])),
        }
    }
    gains.extend(by_means.into_iter().map(|(means, roles)| {
        let what = sentence!(about, can(sides), "use the privileges of ", &roles[..], means);
        Gain { kind: PowerKind::Role, what, path: None }
    }));
    gains
}
