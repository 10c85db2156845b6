//! What a login gains or loses by a system role, an attribute or `SET ROLE`, none of which is a privilege on an object.

use std::collections::BTreeMap;

use super::Sides;
use crate::access::Evaluator;
use crate::catalog::{Attribute, RoleId};
use crate::sentence;
use crate::sentence::{About, Sentence};

/// Logins, and what they can do on one side alone: `use the rights of pg_monitor`.
pub(crate) type Right = (Vec<RoleId>, Sentence);

/// A superuser's show as privileges.
const ATTRIBUTES: [Attribute; 4] =
    [Attribute::BypassRowSecurity, Attribute::CreateRole, Attribute::CreateDatabase, Attribute::Replication];

/// A login on the later side, and on the earlier one.
fn logins(sides: Sides<'_>) -> Vec<(RoleId, RoleId)> {
    let (was, is) = (sides.before.catalog(), sides.after.catalog());
    let is_plain = |&(now, then): &(RoleId, RoleId)| {
        is.is_user(now)
            && was.is_user(then)
            && !is.role(now).attributes.superuser
            && !was.role(then).attributes.superuser
    };
    is.role_ids().filter_map(|now| Some((now, (sides.earlier)(now)?))).filter(is_plain).collect()
}

/// The system roles that each of `logins` inherits on `side` alone, without those that come with another of them.
/// Each pair has the id on `side` first.
fn system_roles(side: &Evaluator, other: &Evaluator, logins: &[(RoleId, RoleId)]) -> BTreeMap<RoleId, Vec<RoleId>> {
    let (catalog, rules) = (side.catalog(), side.rules());
    let mut found = BTreeMap::<RoleId, Vec<RoleId>>::new();
    for system in catalog.role_ids().filter(|&role| catalog.role(role).system) {
        let name = &catalog.role(system).name;
        let shows_as_privileges = rules.blankets.iter().any(|blanket| blanket.role == name);
        let Some(there) = other.role_named(name).filter(|_| !shows_as_privileges) else { continue };
        if side.hierarchy().members(system).next().is_none() {
            continue;
        }
        let [here, there] =
            [(side, system), (other, there)].map(|(it, role)| it.hierarchy().below([role], |link| link.inherit));
        for &(login, _) in logins.iter().filter(|pair| here.contains(pair.0) && !there.contains(pair.1)) {
            found.entry(login).or_default().push(system);
        }
    }
    for roles in found.values_mut() {
        let all = roles.clone();
        roles.retain(|&role| !side.hierarchy().members(role).any(|(member, _)| all.contains(&member)));
    }
    found
}

/// Worded on `side`, for the logins that have the same roles.
fn grouped(side: &Evaluator, by_login: impl IntoIterator<Item = (RoleId, Vec<RoleId>)>, words: &str) -> Vec<Right> {
    let mut groups = BTreeMap::<Vec<RoleId>, Vec<RoleId>>::new();
    by_login.into_iter().for_each(|(login, roles)| groups.entry(roles).or_default().push(login));
    let about = About { catalog: side.catalog() };
    groups.into_iter().map(|(roles, logins)| (logins, sentence!(about, words, &roles[..]))).collect()
}

/// Those of logins that were there before. The search finds the other attributes, and the roles that reach the machine.
pub(super) fn gained_rights(sides: Sides<'_>) -> Vec<Right> {
    let (was, is, logins) = (sides.before.catalog(), sides.after.catalog(), logins(sides));
    let mut roles = system_roles(sides.after, sides.before, &logins);
    let is_searched = |role: RoleId| sides.after.rules().machine_roles.iter().any(|it| it.0 == is.role(role).name);
    roles.retain(|_, roles| {
        roles.retain(|&role| !is_searched(role));
        !roles.is_empty()
    });
    let mut rights = grouped(sides.after, roles, "use the rights of ");
    let creates = |pair: &&(RoleId, RoleId)| {
        is.role(pair.0).attributes.has(Attribute::CreateDatabase)
            && !was.role(pair.1).attributes.has(Attribute::CreateDatabase)
    };
    let creators: Vec<RoleId> = logins.iter().filter(creates).map(|pair| pair.0).collect();
    rights.extend((!creators.is_empty()).then(|| (creators, sentence!(About { catalog: is }, "use CREATEDB"))));
    rights
}

/// The logins go by their ids on the earlier side.
pub(crate) fn lost_rights(sides: Sides<'_>) -> Vec<Right> {
    let (before, after) = (sides.before, sides.after);
    let (was, is) = (before.catalog(), after.catalog());
    if was.roles == is.roles && was.memberships == is.memberships {
        return Vec::new();
    }
    let logins: Vec<(RoleId, RoleId)> = logins(sides).into_iter().map(|(now, then)| (then, now)).collect();
    let mut rights = grouped(before, system_roles(before, after, &logins), "use the rights of ");
    for attribute in ATTRIBUTES {
        let loses = |pair: &&(RoleId, RoleId)| {
            was.role(pair.0).attributes.has(attribute) && !is.role(pair.1).attributes.has(attribute)
        };
        let losers: Vec<RoleId> = logins.iter().filter(loses).map(|pair| pair.0).collect();
        let what = sentence!(About { catalog: was }, format!("use {}", attribute.keyword()));
        rights.extend((!losers.is_empty()).then_some((losers, what)));
    }

    // A role that is inherited shows as privileges, unless it has an attribute that only SET ROLE brings.
    let has_attribute =
        |role: RoleId| ATTRIBUTES.into_iter().chain([Attribute::Superuser]).any(|it| was.role(role).attributes.has(it));
    let mut switching = BTreeMap::<RoleId, Vec<RoleId>>::new();
    for (now, then) in is.role_ids().filter_map(|now| Some((now, (sides.earlier)(now)?))) {
        if !before.hierarchy().members(then).any(|(_, link)| link.set && (!link.inherit || has_attribute(then))) {
            continue;
        }
        let [could, can] =
            [(before, then), (after, now)].map(|(side, role)| side.hierarchy().below([role], |link| link.set));
        let inherited = before.hierarchy().below([then], |link| link.inherit);
        let loses = |pair: &&(RoleId, RoleId)| {
            could.contains(pair.0) && !can.contains(pair.1) && (has_attribute(then) || !inherited.contains(pair.0))
        };
        logins.iter().filter(loses).for_each(|pair| switching.entry(pair.0).or_default().push(then));
    }
    rights.extend(grouped(before, switching, "SET ROLE to "));
    rights
}
