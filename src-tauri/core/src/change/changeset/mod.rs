//! The recorded changes between two states of a server, which can be made again or reversed.

mod facts;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(super) use self::facts::each_difference;
pub use self::facts::{Change, Facts, Footprint, Place, Slot, Value, alike, differences};
use crate::access::{Evaluator, LookupError};
use crate::words::{moment, plural};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Changeset {
    pub changes: Vec<Change>,
    /// For each dropped role, who gets whatever it owns beyond the objects of a catalog.
    pub heirs: BTreeMap<String, String>,
}

impl Changeset {
    /// The net effect of changes made one after another.
    pub fn through(changes: impl IntoIterator<Item = Change>) -> Self {
        let mut net: BTreeMap<Slot, Change> = BTreeMap::new();
        for change in changes {
            let to = change.to.clone();
            net.entry(change.slot.clone()).or_insert(change).to = to;
        }
        Self { changes: net.into_values().filter(|change| change.from != change.to).collect(), heirs: BTreeMap::new() }
    }

    #[must_use]
    pub fn reversed(self) -> Self {
        Self::through(self.changes.into_iter().map(|Change { slot, from, to }| Change { slot, from: to, to: from }))
    }

    /// Takes out the changes to objects that have been dropped, and returns those. One that was only renamed stays,
    /// since it still has what the change would take from it.
    pub fn leave_out_dropped(&mut self, evaluator: &Evaluator) -> BTreeSet<Arc<Place>> {
        let catalog = evaluator.catalog();
        let mut places: BTreeSet<&Arc<Place>> = self.changes.iter().filter_map(|change| change.slot.place()).collect();
        places.retain(|place| match evaluator.find(&place.name) {
            _ if place.oid == 0 => false,
            Ok(target) => catalog.object(target.object).oid != place.oid,
            Err(error) => !matches!(error, LookupError::Unread { .. }),
        });
        if places.is_empty() {
            return BTreeSet::new();
        }
        let database = |id| catalog.database_of(id).filter(|_| !catalog.object(id).kind.is_shared());
        let present: HashSet<_> = catalog
            .object_ids()
            .map(|id| (database(id).map(|it| &*catalog.object(it).name), catalog.object(id).oid))
            .collect();
        let is_there = |place: &Place| {
            let database = place.name.database.as_deref().filter(|_| !place.name.kind.is_shared());
            // A renamed database has the same objects under another name.
            match database.is_some_and(|name| evaluator.databases().iter().all(|&id| *catalog.object(id).name != *name))
            {
                true => present.iter().any(|&(_, oid)| oid == place.oid),
                false => present.contains(&(database, place.oid)),
            }
        };
        let dropped: BTreeSet<Arc<Place>> = places.into_iter().filter(|place| !is_there(place)).cloned().collect();
        self.changes.retain(|change| change.slot.place().is_none_or(|place| !dropped.contains(place)));
        dropped
    }

    /// The roles that it concerns, other than as grantors.
    pub fn roles(&self) -> BTreeSet<String> {
        let mut roles = BTreeSet::new();
        for change in &self.changes {
            match &change.slot {
                Slot::Role { role }
                | Slot::Attribute { role, .. }
                | Slot::ConnectionLimit { role }
                | Slot::PasswordExpiry { role }
                | Slot::Comment { role }
                | Slot::Setting { role, .. } => roles.extend([role.clone()]),
                Slot::Membership { role, member, .. } | Slot::Timer { role, member, .. } => {
                    roles.extend([role.clone(), member.clone()])
                }
                Slot::Grant { grantee, .. } => roles.extend(grantee.clone()),
                Slot::Default { creator, grantee, .. } => roles.extend(grantee.iter().chain([creator]).cloned()),
                Slot::Owner { .. }
                | Slot::Policy { .. }
                | Slot::RowSecurity { .. }
                | Slot::ForcedRowSecurity { .. } => {}
            }
            for value in change.from.iter().chain(&change.to) {
                match (&change.slot, value) {
                    (Slot::Owner { .. }, Value::Text(owner)) => roles.extend([owner.clone()]),
                    (_, Value::Policy(policy)) => roles.extend(policy.roles.iter().flatten().cloned()),
                    _ => {}
                }
            }
        }
        roles
    }

    /// Each rename, from the old name to the new.
    pub fn renames(&self) -> impl Iterator<Item = (&str, &str)> {
        self.changes.iter().filter_map(|change| match change {
            Change { slot: Slot::Role { .. }, from: Some(Value::Text(from)), to: Some(Value::Text(to)) } => {
                Some((from.as_str(), to.as_str()))
            }
            _ => None,
        })
    }
}

impl Slot {
    pub(super) fn place(&self) -> Option<&Arc<Place>> {
        match self {
            Self::Owner { object: place }
            | Self::Grant { object: place, .. }
            | Self::Default { within: place, .. }
            | Self::RowSecurity { table: place }
            | Self::ForcedRowSecurity { table: place }
            | Self::Policy { table: place, .. } => Some(place),
            _ => None,
        }
    }

    /// What it holds, in words that follow "is".
    pub fn worded(&self, value: Option<&Value>) -> String {
        match (self, value) {
            (Self::Attribute { attribute, .. }, None) if *attribute == crate::catalog::Attribute::Inherit => {
                "on".to_owned()
            }
            (Self::Attribute { .. } | Self::RowSecurity { .. } | Self::ForcedRowSecurity { .. }, None)
            | (_, Some(Value::Flag(false))) => "off".to_owned(),
            (Self::Grant { .. } | Self::Default { .. }, None) => "nothing".to_owned(),
            (Self::Role { .. } | Self::Membership { .. } | Self::Policy { .. }, None) => "absent".to_owned(),
            (Self::Role { .. }, Some(_)) => "present".to_owned(),
            (_, None) => "unset".to_owned(),
            (_, Some(Value::Flag(true))) => "on".to_owned(),
            (_, Some(Value::Text(text))) => format!("`{text}`"),
            (_, Some(Value::Term { until, .. })) => until.parse().map_or_else(|_| until.clone(), moment),
            (_, Some(Value::Number(number))) => number.to_string(),
            (_, Some(Value::Options { admin, inherit, set })) => {
                let unusual = [(*admin, " with ADMIN"), (!inherit, " without INHERIT"), (!set, " without SET")];
                let unusual: Vec<&str> =
                    unusual.into_iter().filter_map(|(applies, words)| applies.then_some(words)).collect();
                format!("present{}", unusual.join(","))
            }
            (_, Some(Value::Rights(rights))) if rights.grantable.is_empty() => rights.privileges.to_string(),
            (_, Some(Value::Rights(rights))) => format!("{} (may grant {})", rights.privileges, rights.grantable),
            (_, Some(Value::Policy(policy))) => {
                let roles: Vec<&str> = policy.roles.iter().map(|role| role.as_deref().unwrap_or("PUBLIC")).collect();
                let using = policy.using.iter().map(|using| format!(" USING ({using})"));
                let clauses: String =
                    using.chain(policy.with_check.iter().map(|check| format!(" WITH CHECK ({check})"))).collect();
                let restrictive = if policy.permissive { "" } else { "AS RESTRICTIVE " };
                format!("`{restrictive}FOR {} TO {}{clauses}`", policy.command, roles.join(", "))
            }
        }
    }
}

fn whom(grantee: &Option<String>) -> String {
    grantee.as_ref().map_or_else(|| "PUBLIC".to_owned(), |role| format!("`{role}`"))
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} `{}`", self.name.kind.noun(), self.name.name)
    }
}

impl fmt::Display for Slot {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&match self {
            Self::Role { role } => format!("role `{role}`"),
            Self::Attribute { role, attribute } => format!("{} of `{role}`", attribute.keyword()),
            Self::ConnectionLimit { role } => format!("the connection limit of `{role}`"),
            Self::PasswordExpiry { role } => format!("the password expiry of `{role}`"),
            Self::Comment { role } => format!("the description of `{role}`"),
            Self::Setting { role, name, .. } => format!("the setting `{name}` of `{role}`"),
            Self::Membership { role, member, grantor } => {
                let grantor =
                    grantor.as_ref().map_or_else(|| "a dropped role".to_owned(), |grantor| format!("`{grantor}`"));
                format!("the membership of `{member}` in `{role}` granted by {grantor}")
            }
            Self::Timer { role, member, .. } => format!("the end of the time of `{member}` in `{role}`"),
            Self::Owner { object } => format!("the owner of {object}"),
            Self::Grant { object, grantee, grantor } => {
                format!("what `{grantor}` grants {} on {object}", whom(grantee))
            }
            Self::Default { within, creator, kind, grantee } => {
                format!("what {} gets on new {} of `{creator}` in {within}", whom(grantee), plural(&kind.noun()))
            }
            Self::RowSecurity { table } => format!("row-level security on {table}"),
            Self::ForcedRowSecurity { table } => format!("forced row-level security on {table}"),
            Self::Policy { table, name } => format!("policy `{name}` on {table}"),
        })
    }
}

impl Change {
    /// `the owner of table t is a, not b`: what was found, against what was expected.
    pub fn as_surprise(&self, verb: &str) -> String {
        let slot = &self.slot;
        format!("{slot} {verb} {}, not {}", slot.worded(self.to.as_ref()), slot.worded(self.from.as_ref()))
    }
}

/// A line for each, except that what merely ends up under another grantor takes one line rather than two.
pub fn worded_shortfalls(shortfalls: &[Change]) -> Vec<String> {
    let mut by_holding: BTreeMap<Slot, Vec<&Change>> = BTreeMap::new();
    for change in shortfalls {
        let mut holding = change.slot.clone();
        match &mut holding {
            Slot::Grant { grantor, .. } => grantor.clear(),
            Slot::Membership { grantor, .. } => *grantor = None,
            _ => {}
        }
        by_holding.entry(holding).or_default().push(change);
    }
    let lines = by_holding.into_values().flat_map(|changes| {
        let moved = match changes[..] {
            [a, b] => regranted(a, b).or_else(|| regranted(b, a)),
            _ => None,
        };
        moved.map_or_else(|| changes.iter().map(|change| change.as_surprise("would be")).collect(), |line| vec![line])
    });
    lines.collect()
}

fn regranted(asked: &Change, instead: &Change) -> Option<String> {
    if asked.to.is_some() || instead.from.is_some() || asked.from != instead.to {
        return None;
    }
    let (what, old, new) = match (&asked.slot, &instead.slot) {
        (Slot::Grant { object, grantee, grantor: old }, Slot::Grant { grantor: new, .. }) => {
            (format!("{} would have {} on {object}", whom(grantee), asked.slot.worded(asked.from.as_ref())), old, new)
        }
        (Slot::Membership { role, member, grantor: Some(old) }, Slot::Membership { grantor: Some(new), .. }) => {
            (format!("`{member}` would be in `{role}`"), old, new)
        }
        _ => return None,
    };
    Some(format!("{what} as granted by `{new}` rather than `{old}`"))
}
