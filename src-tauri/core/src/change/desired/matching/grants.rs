//! The managed roles' grants and default privileges.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::Matching;
use crate::access_file::{Entry, Spot, Verb, implied, is_in_scope};
use crate::catalog::{Grantee, ObjectId, Target};
use crate::change::desired::Topic;
use crate::change::grants::{Grants, Key};
use crate::change::{AskedPrivileges, Rights};
use crate::defaults::{RuleKey, rule_keys};

type Said = Vec<(Grantee, Entry)>;

impl Matching<'_, '_> {
    pub(super) fn match_grants(&mut self) {
        let (mut on_objects, mut on_future) = (HashMap::<ObjectId, Said>::default(), BTreeMap::<RuleKey, Said>::new());
        for (who, role) in self.managed.clone() {
            for (database, lines) in &role.grants {
                let Some(database) = self.database(database.as_ref()) else { continue };
                for entry in self.resolving(|resolver| {
                    Vec::from_iter(lines.iter().flat_map(|line| resolver.entries(who, database, line)))
                }) {
                    match entry.spot {
                        Spot::On(target) => on_objects.entry(target.object).or_default().push((who, entry)),
                        Spot::Future(key) => on_future.entry(key).or_default().push((who, entry)),
                    }
                }
            }
        }
        for id in self.state.simulation.catalog.object_ids() {
            let (said, catalog) = (on_objects.remove(&id).unwrap_or_default(), &self.state.simulation.catalog);
            let object = catalog.object(id);
            // Most built-in objects have nothing to do with the file.
            let may_matter = !object.system
                || object.entries().any(|entry| is_in_scope(catalog, id, entry.grantee))
                || catalog.schema_of(id).is_none();
            if (may_matter || !said.is_empty()) && self.covers(id) {
                self.match_object(id, &said);
            }
        }
        for key in Vec::from_iter(rule_keys(&self.state.simulation.catalog)) {
            on_future.entry(key).or_default();
        }
        for (key, said) in on_future {
            let now = self.state.simulation.default_grants(key);
            let wanted = self.wanted(&now, Spot::Future(key), &said, &|_| true);
            if self.covers(key.within) && self.count(&now, &wanted) {
                self.state.simulation.set_default_grants(key, &wanted);
                self.state.touch(Topic::Defaults(key));
            }
        }
    }

    /// `now`, with what is `said` in the place of all that the managed roles have.
    fn wanted(&self, now: &Grants, spot: Spot, said: &Said, is_in_scope: &dyn Fn(Grantee) -> bool) -> Grants {
        let (simulation, owner) = (&self.state.simulation, now.owner);
        let is_managed = |who: Grantee| self.managed.contains_key(&who) && is_in_scope(who);
        let mut wanted = now.mapped(|key| (!is_managed(key.grantee)).then_some(key));
        for (grantee, privileges) in
            implied(&simulation.catalog, simulation.rules(), spot).into_iter().filter(|it| is_managed(it.0))
        {
            wanted.add(Key { column: None, grantor: owner, grantee }, Rights::new(privileges, false));
        }
        let key = |grantee, entry: &Entry| {
            let column = if let Spot::On(target) = entry.spot { target.column } else { None };
            Key { column, grantor: entry.grantor.unwrap_or(owner), grantee }
        };
        for (who, entry) in said.iter().filter(|(_, entry)| entry.verb != Verb::Cannot) {
            wanted.add(key(*who, entry), Rights::new(entry.privileges, entry.verb == Verb::CanGrant));
        }
        for (who, entry) in said.iter().filter(|(_, entry)| entry.verb == Verb::Cannot) {
            let rights = wanted.get(key(*who, entry));
            wanted.set(key(*who, entry), rights.only(rights.privileges - entry.privileges));
        }
        wanted
    }

    /// Whether anything differs.
    fn count(&mut self, now: &Grants, wanted: &Grants) -> bool {
        let differs = now != wanted;
        for (key, rights) in
            now.iter().filter(|(key, _)| key.grantee != now.owner.into() && self.managed.contains_key(&key.grantee))
        {
            self.held += 1;
            self.removed +=
                usize::from(differs && !wanted.direct(key.grantee, key.column).privileges.covers(rights.privileges));
        }
        differs
    }

    fn match_object(&mut self, id: ObjectId, said: &Said) {
        let now = self.state.simulation.grants(id);
        let mut wanted =
            self.wanted(&now, Spot::On(id.into()), said, &|who| is_in_scope(&self.state.simulation.catalog, id, who));
        if now != wanted {
            self.keep_other_grantors(id, &now, &mut wanted);
        }
        if !self.count(&now, &wanted) {
            return;
        }
        let differing = now.iter().chain(wanted.iter()).filter(|&(key, _)| now.get(key) != wanted.get(key));
        for (grantee, column) in differing.map(|(key, _)| (key.grantee, key.column)).collect::<BTreeSet<_>>() {
            self.state.store(id, grantee, &wanted);
            let (had, has) = (now.direct(grantee, column).privileges, wanted.direct(grantee, column).privileges);
            let asked = |privileges| AskedPrivileges {
                edit: self.state.edit,
                grantee,
                target: Target { object: id, column },
                privileges,
            };
            let [given, taken] =
                [has - had, had - has].map(|privileges| (!privileges.is_empty()).then(|| asked(privileges)));
            self.state.asked.grants.extend(given);
            self.state.asked.revokes.extend(taken);
        }
    }

    /// A role that cannot act as the owner grants in its own name, so for it a line with no grantor is met by any.
    fn keep_other_grantors(&self, id: ObjectId, now: &Grants, wanted: &mut Grants) {
        let simulation = &self.state.simulation;
        if simulation.is_superuser(simulation.actor)
            || simulation.effective(simulation.actor, simulation.database_for(id)).has_rights_of(now.owner)
        {
            return;
        }
        for (key, rights) in now.iter().filter(|(key, _)| key.grantor != now.owner) {
            let of_owner = Key { grantor: now.owner, ..key };
            let (asked, unclaimed) = (wanted.get(of_owner), rights.privileges - wanted.get(key).privileges);
            let moved = (asked.privileges - now.get(of_owner).privileges) & unclaimed;
            wanted.add(key, asked.only(moved));
            wanted.set(of_owner, asked.only(asked.privileges - moved));
        }
    }
}
