//! Memberships with an end, and the schema in which a team shares their dates.

use jiff::{SignedDuration, Timestamp};

use super::{DesiredState, Topic, storable};
use crate::catalog::{Expiry, GrantKey, Membership, MembershipOptions, ObjectKind, RoleId, Team};
use crate::change::{Change, Problem, Value};

impl DesiredState<'_> {
    pub(super) fn assign_until(
        &mut self,
        member: RoleId,
        role: RoleId,
        until: &str,
        reason: &str,
        limit_permanent: bool,
    ) -> Result<(), Problem> {
        let (until, reason) = (end(until)?, storable(reason)?.trim());
        let mut rows = self.rows_between(member, role);
        // A new grant would share a row with the bare ADMIN of a role's creator, and take that along at the end.
        let (has_access, grantor) = (rows.iter().any(Membership::gives_access), Some(self.membership_grantor(role)));
        rows.retain(|row| row.gives_access() || !has_access && row.grantor == grantor);
        if !limit_permanent && rows.iter().any(|row| self.simulation.catalog.expiry(row.key()).is_none()) {
            return Err(Problem::Standing { member: self.simulation.name(member), role: self.simulation.name(role) });
        }
        if !has_access {
            self.assign(member, role, MembershipOptions::default(), false)?;
        }
        for row in self.rows_between(member, role) {
            // An ADMIN that was added to a timed membership moves with it.
            let earlier = self.simulation.catalog.expiry(row.key()).map(|expiry| expiry.reason.clone());
            if row.gives_access() || earlier.is_some() {
                self.put_expiry(row.key(), until, earlier.as_deref().filter(|_| reason.is_empty()).unwrap_or(reason));
            }
        }
        Ok(())
    }

    pub(super) fn put_expiry(&mut self, key: GrantKey, until: Timestamp, reason: &str) {
        let (role, member, grantor) = key;
        if self.simulation.catalog.expiry(key).is_none_or(|old| (old.until, old.reason.as_str()) != (until, reason)) {
            let (reason, set_by) = (reason.to_owned(), self.simulation.name(self.simulation.actor));
            self.simulation.put_expiry(Expiry { role, member, grantor, until, reason, set_by, record: None });
        }
        self.touch(Topic::Member { role, member });
    }

    /// The last of the dates on `member`'s grants of `role`, unless one of those has none.
    pub(super) fn end_of(&self, member: RoleId, role: RoleId) -> Option<Expiry> {
        self.simulation.catalog.end_of(self.simulation.rows_of(member), role).cloned()
    }

    pub(super) fn end_timed(&mut self, key: GrantKey, due: Option<&str>) -> Result<(), Problem> {
        let (role, member, _) = key;
        let pair = format!("`{}` in `{}`", self.simulation.name(member), self.simulation.name(role));
        let expiry = self.simulation.catalog.expiry(key);
        let until = expiry.ok_or_else(|| Problem::Conflict(format!("there is no expiry on {pair}")))?.until;
        if due.map(time).transpose()?.is_some_and(|due| due != until) {
            return Err(Problem::Conflict(format!("the time of {pair} now ends at another moment")));
        }
        if self.simulation.has_row(key) {
            self.take_rows(member, role, |row| row.key() == key, true, false)?;
            self.asked.unassigned.push((self.edit, member, role));
        }
        self.simulation.remove_expiries(|expiry| expiry.key() == key);
        self.touch(Topic::Member { role, member });
        Ok(())
    }

    /// One change of a changeset.
    pub(super) fn follow_expiry(&mut self, key: GrantKey, change: &Change) -> Result<(), Problem> {
        let base = self.simulation.base.catalog();
        let found = base.expiry(key).filter(|_| base.membership(key).is_some()).map(Value::from);
        if found != change.from {
            return Err(Problem::Conflict(Change { to: found, ..change.clone() }.as_surprise("is")));
        }
        self.simulation.remove_expiries(|expiry| expiry.key() == key);
        if let Some(Value::Term { until, reason }) = &change.to {
            self.put_expiry(key, end(until)?, reason);
        }
        Ok(())
    }

    pub(super) fn install_team_schema(&mut self, name: &str) -> Result<(), Problem> {
        let (base, catalog) = (self.simulation.base, &self.simulation.catalog);
        let database = base.readable_database(name)?;
        if let Some(there) = catalog.team_database().or(base.catalog().team_database()) {
            let there = &catalog.object(there).name;
            return Err(Problem::Impossible(format!("the team schema is installed already, in `{there}`")));
        }
        let mut schemas = base.children(Some(database)).iter().map(|&id| catalog.object(id));
        if schemas.any(|object| object.kind == ObjectKind::Schema && &*object.name == Team::SCHEMA) {
            return Err(Problem::DuplicateName("schema", Team::SCHEMA.to_owned()));
        }
        self.simulation.set_team(Some(Team { database, owner: self.simulation.actor, problem: None }));
        self.touch(Topic::Team);
        Ok(())
    }

    pub(super) fn remove_team_schema(&mut self) -> Result<(), Problem> {
        if self.simulation.catalog.team.is_none() {
            return Err(Problem::Impossible("there is no team schema on this server".to_owned()));
        }
        self.simulation.set_team(None);
        self.touch(Topic::Team);
        Ok(())
    }
}

pub(super) fn time(text: &str) -> Result<Timestamp, Problem> {
    let malformed =
        |_| Problem::Impossible(format!("`{text}` is not a time with a zone, such as 2031-05-06T07:08:09Z"));
    text.trim().parse().map_err(malformed)
}

/// A date is kept in whole seconds, so this rounds up, and the time given is never cut short.
pub(super) fn after(from: &str, seconds: u32) -> Result<String, Problem> {
    let until = time(from)?.checked_add(SignedDuration::new(seconds.into(), 999_999_999));
    until.map(|until| until.to_string()).map_err(|_| Problem::Impossible("that is too far ahead".to_owned()))
}

/// In whole seconds, and within what the team schema takes.
fn end(text: &str) -> Result<Timestamp, Problem> {
    const YEAR_9999: i64 = 253_370_764_800;
    let second = Some(time(text)?.as_second()).filter(|second| (0..=YEAR_9999).contains(second));
    let end = second.and_then(|second| Timestamp::from_second(second).ok());
    end.ok_or_else(|| Problem::Impossible(format!("`{text}` is not between the years 1970 and 9999")))
}
