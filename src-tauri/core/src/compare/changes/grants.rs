//! Grants on objects, and the defaults for objects to come.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Recorder, Sentence};
use crate::catalog::{Object, ObjectKind, Privileges};
use crate::compare::batches::{Grants, grants};
use crate::compare::pairing::{NEW, OLD, SIDES, Who};
use crate::compare::{ObjectKey, RoleKey, Shift, Topic};
use crate::defaults::{RuleKey, rule_keys};
use crate::words::plural;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Deed {
    Grant,
    GrantWithOption,
    Revoke,
    GiveOption,
    TakeOption,
    Regrant,
}

/// Privileges, and those of them that may be granted to others.
type Rights = (Privileges, Privileges);

fn sum(rights: impl IntoIterator<Item = Rights>) -> Rights {
    rights.into_iter().fold(Rights::default(), |all, one| (all.0 | one.0, all.1 | one.1))
}

fn deeds((had, could_pass): Rights, (has, can_pass): Rights) -> impl Iterator<Item = (Deed, Privileges)> {
    let (granted, options) = (has - had, can_pass - could_pass);
    let is_whole = options.covers(granted);
    let all = [
        (if is_whole { Deed::GrantWithOption } else { Deed::Grant }, granted),
        (Deed::Revoke, had - has),
        (Deed::GiveOption, if is_whole { options - granted } else { options }),
        (Deed::TakeOption, (could_pass - can_pass) & has),
    ];
    all.into_iter().filter(|(_, privileges)| !privileges.is_empty())
}

impl Deed {
    fn sentence(self, topic: Topic, what: &str, who: &str) -> Sentence {
        let (shift, before, after) = match self {
            Self::Grant => (Shift::Added, "granted", format!(" to {who}")),
            Self::GrantWithOption => (Shift::Added, "granted", format!(" to {who}, with grant option")),
            Self::Revoke => (Shift::Removed, "revoked", format!(" from {who}")),
            Self::GiveOption => (Shift::Added, "gave the grant option for", format!(" to {who}")),
            Self::TakeOption => (Shift::Removed, "took the grant option for", format!(" from {who}")),
            Self::Regrant => (Shift::Altered, "changed who granted", format!(" to {who}")),
        };
        Sentence::new(topic, shift, format!("{before} {what} on "), after)
    }
}

impl Recorder<'_> {
    /// What passes to a new owner, or goes with a dropped role, is part of that change.
    pub(super) fn grants(&mut self, batch: usize, objects: [&Object; 2], [from, to]: [RoleKey; 2]) {
        let pairing = self.pairing;
        let was = grants(pairing, OLD, objects[OLD], |role| if role == from { to } else { role });
        let is = grants(pairing, NEW, objects[NEW], |role| role);
        let mut lines: BTreeMap<_, Vec<Option<Arc<str>>>> = BTreeMap::new();
        for key in was.keys().chain(is.keys()).collect::<BTreeSet<_>>() {
            let (who, column) = key;
            if was.get(key) == is.get(key) || self.is_dropped(*who) {
                continue;
            }
            let rights = |grants: &Grants| sum(grants.get(key).into_iter().flat_map(|by| by.values().copied()));
            let (had, has) = (rights(&was), rights(&is));
            for (deed, privileges) in deeds(had, has).chain((had == has).then_some((Deed::Regrant, has.0))) {
                lines.entry((*who, deed, privileges, column.is_some())).or_default().push(column.clone());
            }
        }
        for ((who, deed, privileges, on_columns), columns) in lines {
            let names: Vec<String> = columns.iter().flatten().map(|name| format!("`{name}`")).collect();
            let what = if on_columns { format!("{privileges} ({})", names.join(", ")) } else { privileges.to_string() };
            let sentence = deed.sentence(Topic::Grant, &what, &pairing.called(who));
            let change = self.say_of(&self.batches.list[batch].objects, sentence);
            let side = match deed {
                Deed::Grant | Deed::GrantWithOption => NEW,
                Deed::Revoke => OLD,
                _ => continue,
            };
            self.causes
                .grants
                .extend(columns.into_iter().map(|column| ((batch, who, column, side), (privileges, change))));
        }
    }

    fn is_dropped(&self, who: Who) -> bool {
        who.is_some_and(|role| self.pairing.role(role)[NEW].is_none())
    }

    pub(super) fn defaults(&mut self) {
        let pairing = self.pairing;
        let keys = SIDES.into_iter().flat_map(|side| {
            rule_keys(pairing.catalog(side))
                .map(move |key| (pairing.object_key(side, key.within), pairing.role_key(side, key.creator), key.kind))
        });
        for (within, creator, kind) in keys.collect::<BTreeSet<_>>() {
            let is_gone = pairing.object(within)[NEW].is_none() || self.is_dropped(Some(creator));
            if is_gone || pairing.database(within).is_some_and(|database| pairing.is_unread(database)) {
                continue;
            }
            let [was, is] = SIDES.map(|side| self.default_rights(side, within, creator, kind));
            for &who in was.keys().chain(is.keys()).collect::<BTreeSet<_>>() {
                let rights = |all: &BTreeMap<Who, Rights>| all.get(&who).copied().unwrap_or_default();
                for (deed, privileges) in deeds(rights(&was), rights(&is)) {
                    let mut sentence = deed.sentence(Topic::Default, &privileges.to_string(), &pairing.called(who));
                    let made = format!("future {} of {} in ", plural(&kind.noun()), pairing.called(Some(creator)));
                    sentence.before += &made;
                    self.say_of(&[within], sentence);
                }
            }
        }
    }

    /// Where the place or the creator is new, the rule is compared with there being none.
    fn default_rights(
        &self,
        side: usize,
        within: ObjectKey,
        creator: RoleKey,
        kind: ObjectKind,
    ) -> BTreeMap<Who, Rights> {
        let pairing = self.pairing;
        let key = |side: usize| {
            Some(RuleKey { within: pairing.object(within)[side]?, creator: pairing.role(creator)[side]?, kind })
        };
        let rules = |side: usize| pairing.evaluators[side].rules();
        let (side, acl) = match (key(side), key(NEW)) {
            (Some(key), _) => (side, key.acl(pairing.catalog(side), rules(side))),
            (None, Some(key)) => (NEW, key.built_in(pairing.catalog(NEW), rules(NEW))),
            (None, None) => return BTreeMap::new(),
        };
        let mut all: BTreeMap<Who, Rights> = BTreeMap::new();
        for entry in acl.iter() {
            let rights = all.entry(pairing.who(side, entry.grantee)).or_default();
            *rights = sum([*rights, (entry.privileges, entry.grantable)]);
        }
        all
    }
}
