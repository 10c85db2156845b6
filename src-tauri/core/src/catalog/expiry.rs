//! Memberships that are meant to end. No engine knows of these, so the dates are kept beside the server's catalog.

use jiff::Timestamp;

use super::{Catalog, Membership, ObjectId, RoleId};

/// Role, member and grantor.
pub type GrantKey = (RoleId, RoleId, Option<RoleId>);

/// When one grant of a role is to be revoked. The grant itself may be gone already.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Expiry {
    pub role: RoleId,
    pub member: RoleId,
    pub grantor: Option<RoleId>,
    /// In whole seconds.
    pub until: Timestamp,
    pub reason: String,
    /// Who was signed in when the date was last set.
    pub set_by: String,
    /// Its row in the team schema. `None` where this computer keeps it.
    pub record: Option<i64>,
}

/// The schema in which several administrators share an audit trail and expiry dates.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Team {
    pub database: ObjectId,
    pub owner: RoleId,
    /// Why this connection does not use it.
    pub problem: Option<String>,
}

impl Team {
    pub const SCHEMA: &str = "grantree";
    /// The last of `migrations/team`.
    pub const VERSION: u32 = 1;
}

impl Expiry {
    pub fn key(&self) -> GrantKey {
        (self.role, self.member, self.grantor)
    }
}

impl Catalog {
    pub fn expiry(&self, key: GrantKey) -> Option<&Expiry> {
        self.timers.iter().find(|timer| timer.key() == key)
    }

    pub fn membership(&self, key: GrantKey) -> Option<&Membership> {
        self.memberships.iter().find(|row| row.key() == key)
    }

    /// Those whose grant still stands.
    pub fn running_expiries(&self) -> Vec<&Expiry> {
        let timed: std::collections::HashMap<GrantKey, &Expiry> =
            self.timers.iter().map(|timer| (timer.key(), timer)).collect();
        let rows = if timed.is_empty() { &[] } else { self.memberships.as_slice() };
        rows.iter().filter_map(|row| timed.get(&row.key()).copied()).collect()
    }

    /// The last date on a member's grants of `role`, unless one of those has none. `rows` are that member's.
    pub fn end_of(&self, rows: &[Membership], role: RoleId) -> Option<&Expiry> {
        let grants = rows.iter().filter(|row| row.role == role && row.gives_access());
        let timers: Option<Vec<&Expiry>> = grants.map(|row| self.expiry(row.key())).collect();
        timers?.into_iter().max_by_key(|timer| timer.until)
    }

    /// The database of the team schema, where there is one that this connection uses.
    pub fn team_database(&self) -> Option<ObjectId> {
        self.team.as_ref().filter(|team| team.problem.is_none()).map(|team| team.database)
    }
}
