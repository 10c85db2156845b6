//! Roles and memberships.

use std::collections::{BTreeMap, BTreeSet};

use super::{Recorder, moved, shift};
use crate::access::Link;
use crate::catalog::{Attribute, Password, Role};
use crate::compare::pairing::{NEW, SIDES};
use crate::compare::{RoleKey, Topic};

/// A membership's options and grantors.
type Held = (Link, BTreeSet<Option<RoleKey>>);

impl Recorder<'_> {
    pub(super) fn roles(&mut self) {
        let pairing = self.pairing;
        for key in pairing.all_roles() {
            let both = SIDES.map(|side| Some(pairing.catalog(side).role(pairing.role(key)[side]?)));
            let (evaluator, id) = pairing.latest_role(key);
            let name = pairing.called(Some(key));
            let (text, details) = match both {
                [Some(was), Some(is)] => match altered(&name, was, is) {
                    Some(line) => line,
                    None => continue,
                },
                _ if !pairing.is_listed(key) => continue,
                [_, is] => {
                    let (role, noun) = (evaluator.catalog().role(id), evaluator.label(id).as_str());
                    let verb = if is.is_some() { "created" } else { "dropped" };
                    let usual = [Attribute::Login, Attribute::Inherit];
                    let powers = keywords(|one| role.attributes.has(one) && !usual.contains(&one));
                    let powers = powers.map(|powers| format!(", with {powers}")).unwrap_or_default();
                    let noun = if role.system { "system role" } else { noun };
                    (format!("{verb} {noun} {name}{powers}"), Vec::new())
                }
            };
            let change = self.say(Topic::Role, shift(&both), text, details);
            self.causes.roles.insert(key, change);
        }
    }

    pub(super) fn memberships(&mut self) {
        let pairing = self.pairing;
        let mut all: BTreeMap<(RoleKey, RoleKey), [Option<Held>; 2]> = BTreeMap::new();
        for side in SIDES {
            let key = |role| pairing.role_key(side, role);
            for row in &pairing.catalog(side).memberships {
                let (link, grantors) =
                    all.entry((key(row.member), key(row.role))).or_default()[side].get_or_insert_default();
                *link = Link {
                    inherit: link.inherit | row.inherit,
                    set: link.set | row.set,
                    admin: link.admin | row.admin,
                };
                // PostgreSQL 16 changed who is recorded as the grantor.
                grantors.extend((!pairing.versions_differ()).then_some(row.grantor.map(key)));
            }
        }
        for ((member, role), both) in all.into_iter().filter(|(_, [was, is])| was != is) {
            let dropped = [member, role].into_iter().find(|&role| pairing.role(role)[NEW].is_none());
            let is_built_in = !pairing.is_listed(member) && !pairing.is_listed(role) && pairing.versions_differ();
            let change = match dropped.and_then(|role| self.causes.roles.get(&role)) {
                Some(&change) => change,
                None if is_built_in => continue,
                None => {
                    let (text, details) = self.membership(member, role, &both);
                    self.say(Topic::Membership, shift(&both), text, details)
                }
            };
            let [inherited, inherits] = both.map(|held| held.is_some_and(|(link, _)| link.inherit));
            self.causes.links.extend((inherited != inherits).then_some(((member, role), change)));
        }
    }

    fn membership(&self, member: RoleKey, role: RoleKey, both: &[Option<Held>; 2]) -> (String, Vec<String>) {
        let (member, role) = (self.pairing.called(Some(member)), self.pairing.called(Some(role)));
        let grantors = |(_, grantors): &Held| {
            let names = grantors.iter().map(|one| one.map_or("a dropped role", |role| self.pairing.role_name(role)));
            Some(names.collect::<Vec<_>>().join(", ")).filter(|names| !names.is_empty())
        };
        let options = |from: Link, to: Link| {
            let all =
                [("INHERIT", from.inherit, to.inherit), ("SET", from.set, to.set), ("ADMIN", from.admin, to.admin)];
            let changed = all.into_iter().filter(|(_, was, is)| was != is);
            let changed = changed.map(|(option, _, is)| format!("{} {option}", if is { "with" } else { "without" }));
            changed.collect::<Vec<_>>().join(", ")
        };
        match both {
            [Some(was), Some(is)] => {
                let how = if was.0 == is.0 { "from another grantor".to_owned() } else { options(was.0, is.0) };
                let details = moved("granted by", grantors(was), grantors(is));
                (format!("{member} is now in {role} {how}"), details.into_iter().collect())
            }
            [None, Some(is)] => {
                let set = self.pairing.evaluators[NEW].rules().offers.set_role;
                let unusual = options(Link { inherit: true, set, admin: false }, is.0);
                let comma = if unusual.is_empty() { "" } else { ", " };
                let details = grantors(is).map(|names| format!("granted by {names}"));
                (format!("{member} joined {role}{comma}{unusual}"), details.into_iter().collect())
            }
            [_, None] => (format!("{member} left {role}"), Vec::new()),
        }
    }
}

fn keywords(chosen: impl Fn(Attribute) -> bool) -> Option<String> {
    let keywords: Vec<&str> = Attribute::ALL.into_iter().filter(|&one| chosen(one)).map(Attribute::keyword).collect();
    (!keywords.is_empty()).then(|| keywords.join(", "))
}

fn altered(name: &str, was: &Role, is: &Role) -> Option<(String, Vec<String>)> {
    let only_in = |one: &Role, other: &Role| keywords(|it| one.attributes.has(it) && !other.attributes.has(it));
    let storage = |password| match password {
        Password::None => "none",
        Password::Md5 => "MD5",
        Password::Scram => "SCRAM",
    };
    let passwords = was.password.zip(is.password).map(|(was, is)| (storage(was), storage(is)));
    let others = [
        moved("connection limit", was.connection_limit, is.connection_limit),
        moved("password valid until", was.password_valid_until.as_ref(), is.password_valid_until.as_ref()),
        passwords.and_then(|(was, is)| moved("password", Some(was), Some(is))),
        moved("comment", was.comment.as_ref(), is.comment.as_ref()),
    ];
    let details: Vec<String> = others.into_iter().flatten().chain(settings(was, is)).collect();
    let text = match (only_in(is, was), only_in(was, is)) {
        (Some(gained), Some(lost)) => format!("{name} now has {gained}, and no longer has {lost}"),
        (Some(gained), None) => format!("{name} now has {gained}"),
        (None, Some(lost)) => format!("{name} no longer has {lost}"),
        (None, None) if details.is_empty() => return None,
        (None, None) => format!("altered {name}"),
    };
    Some((text, details))
}

/// A value that a snapshot would leave out is neither shown nor compared.
fn settings(was: &Role, is: &Role) -> Vec<String> {
    let mut all: BTreeMap<_, [Option<&str>; 2]> = BTreeMap::new();
    for (side, role) in [was, is].into_iter().enumerate() {
        for setting in &role.settings {
            let value = if setting.is_fit_to_share() { &setting.value } else { "(hidden)" };
            all.entry((&setting.name, &setting.database)).or_default()[side] = Some(value);
        }
    }
    let lines = all.into_iter().filter_map(|((name, database), [was, is])| {
        let place = database.as_ref().map(|database| format!(" in {database}")).unwrap_or_default();
        moved(&format!("{name}{place}"), was, is)
    });
    lines.collect()
}
