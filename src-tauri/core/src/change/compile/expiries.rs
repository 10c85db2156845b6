//! Keeping expiry dates in step with their grants, in the team schema or on this computer.

use std::collections::{BTreeMap, BTreeSet};

use super::acting::ActingRole;
use super::{Compiler, Step};
use crate::catalog::{Expiry, GrantKey, ObjectId, Privilege};
use crate::change::desired::Topic;
use crate::change::{Change, Problem, Slot, Value};
use crate::sql::{self, Statement};

/// One grant's date, as it is and as it is to be.
pub(super) struct Move {
    key: GrantKey,
    from: Option<Expiry>,
    to: Option<Expiry>,
}

impl Compiler<'_> {
    /// The database in which the plan has something to write to the team schema, or has to make or remove it.
    pub(super) fn team_work(&self) -> Option<ObjectId> {
        let (now, goal) = (&self.simulation.base.catalog().team, &self.goal.catalog.team);
        if now != goal {
            return goal.as_ref().or(now.as_ref()).map(|team| team.database);
        }
        self.goal.catalog.team_database().filter(|_| !self.moves().is_empty())
    }

    pub(super) fn change_team_schema(&mut self) {
        let (simulation, wanted) = (&self.simulation, self.goal.catalog.team.clone());
        let effective = self.effective(simulation.actor);
        let (permitted, statements) = match (&simulation.catalog.team, &wanted) {
            (now, Some(team)) if *now != wanted => {
                let may = simulation.creates_roles(simulation.actor)
                    && simulation.holds(&effective, Privilege::CREATE, team.database);
                let takes = format!("CREATEROLE, and CREATE on {}", simulation.described(team.database));
                (self.require(may, "install the team schema".to_owned(), &takes), sql::team::install())
            }
            (Some(team), None) => {
                let takes = format!("the rights of its owner, `{}`", simulation.name(team.owner));
                let may = effective.has_rights_of(team.owner);
                (self.require(may, "remove the team schema".to_owned(), &takes), sql::team::remove())
            }
            _ => return,
        };
        for statement in statements {
            self.write(Topic::Team, permitted.clone(), Statement::Team(statement));
        }
        self.simulation.set_team(wanted);
    }

    /// A date follows its grant to another grantor, goes when the grant does, and never falls on a later one.
    pub(super) fn wanted_expiries(&self) -> BTreeMap<GrantKey, Expiry> {
        let (base, requested) = (self.simulation.base.catalog(), &self.desired.simulation.catalog.timers);
        let mut wanted = BTreeMap::new();
        for expiry in requested {
            let key = expiry.key();
            let is_touched = self.requested.members_of.contains(&expiry.role);
            let is_left_over = || base.expiry(key) == Some(expiry) && base.membership(key).is_none();
            let new_grant = || {
                let mut rows = self.goal.rows_of(expiry.member).iter();
                rows.find(|row| row.role == expiry.role && base.membership(row.key()).is_none()).map(|row| row.key())
            };
            let kept_as = match self.goal.has_row(key) {
                _ if !is_touched => Some(key),
                is_granted if is_left_over() => (!is_granted).then_some(key),
                true => Some(key),
                false => new_grant(),
            };
            wanted.extend(kept_as.map(|key| (key, Expiry { grantor: key.2, ..expiry.clone() })));
        }
        wanted
    }

    pub(super) fn moves(&self) -> Vec<Move> {
        let (base, mut wanted) = (self.simulation.base.catalog(), self.wanted_expiries());
        let mut had: BTreeMap<GrantKey, &Expiry> = base.timers.iter().map(|expiry| (expiry.key(), expiry)).collect();
        // Up to 15 a grant outlives its grantor. What is stored of its date then stays as it is.
        had.retain(|&(role, member, grantor), expiry| {
            let is_orphaned = grantor.is_some_and(|by| self.goal.catalog.role(by).dropped);
            let orphan = (role, member, None);
            let is_same = wanted.get(&orphan).is_some_and(|kept| Value::from(kept) == Value::from(*expiry));
            !(is_orphaned && is_same && wanted.remove(&orphan).is_some())
        });
        let team_changes = base.team_database() != self.goal.catalog.team_database();
        let keys: BTreeSet<GrantKey> = had.keys().chain(wanted.keys()).copied().collect();
        let moves = keys.into_iter().map(|key| Move { key, from: had.remove(&key).cloned(), to: wanted.remove(&key) });
        let is_needed = |one: &Move| {
            let changes_place = || {
                let is_shared = one.from.as_ref().is_some_and(|expiry| expiry.record.is_some());
                let is_wanted_by_team =
                    || self.goal.catalog.team_database().is_some() && self.may_time(one.key).is_ok();
                self.goal.has_row(one.key) && (is_shared || is_wanted_by_team())
            };
            one.from.as_ref().map(Value::from) != one.to.as_ref().map(Value::from)
                || one.to.is_some() && base.membership(one.key).is_none() && self.goal.has_row(one.key)
                || team_changes && changes_place()
        };
        moves.filter(is_needed).collect()
    }

    /// Whoever may revoke a grant may say when that happens.
    fn may_time(&self, key: GrantKey) -> Result<ActingRole, Problem> {
        let Some(&row) = self.simulation.rows_of(key.1).iter().find(|row| row.key() == key) else {
            return Ok(ActingRole::default());
        };
        let action = format!("change when `{}` leaves `{}`", self.goal.name(row.member), self.goal.name(row.role));
        self.acting_as_grantor(row, false, action, self.edit_for(row))
    }

    /// Sees to the dates of the grants that are now as they are to be, so that each commits with its grant.
    pub(super) fn change_expiries(&mut self) {
        let team = self.goal.catalog.team_database();
        if team.is_some() && team != self.open.database {
            return;
        }
        for one in self.moves() {
            if self.simulation.has_row(one.key) == self.goal.has_row(one.key) && self.timed.insert(one.key) {
                self.change_expiry(one, team.is_some());
            }
        }
    }

    fn change_expiry(&mut self, Move { key, from, to }: Move, has_team: bool) {
        let (role, member, grantor) = key;
        let edit = self.desired.blame(&[Topic::Member { role, member }, Topic::Team]);
        let was_granted = self.simulation.base.catalog().membership(key).is_some();
        let [was, is] = [from.as_ref().filter(|_| was_granted), to.as_ref()].map(|expiry| expiry.map(Value::from));
        let permitted = self.may_time(key);
        let acting = permitted.clone().unwrap_or_default();
        if was != is {
            self.noted(edit, permitted);
            let name = |role| self.goal.name(role);
            let slot = Slot::Timer { role: name(role), member: name(member), grantor: grantor.map(name) };
            self.open.timing.push(Change { slot, from: was, to: is });
        }
        // The date means nothing unless the grant is as was thought.
        self.open.footprint.members_of.insert(role);

        let replaces = from.as_ref().and_then(|expiry| expiry.record);
        let is_shared = has_team && (replaces.is_some() || to.is_some() && grantor.is_some());
        if is_shared {
            let statement = Statement::Expiry { replaces, expiry: to };
            self.run(vec![Step { edit, acting, needs: Vec::new(), statement }]);
            self.open.local_timers.extend((from.is_some() && replaces.is_none()).then_some((key, None)));
        } else {
            self.open.local_timers.push((key, to));
        }
    }
}
