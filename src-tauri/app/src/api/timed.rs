//! Memberships with an end, and what ends them.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Mark, Range, SessionRow};

/// The first to end come first.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListTimed {
    pub search: String,
    pub range: Range,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct TimedRow {
    pub member: String,
    pub role: String,
    /// In whose name the server has the grant.
    pub grantor: Option<String>,
    /// Who was signed in when its time was last set.
    pub set_by: String,
    /// RFC 3339.
    pub until: String,
    pub reason: String,
    /// It is in the team schema, rather than on this computer.
    pub shared: bool,
    pub pending: Option<Mark>,
}

/// What is ending memberships on time.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ExpiryRoutes {
    /// Why this window does not, if it does not.
    pub window_off: Option<String>,
    /// The latest sign of `grantree expire --apply`, and of the team schema's function.
    pub command: Option<Sighting>,
    pub function: Option<Sighting>,
    pub team: Option<TeamInfo>,
    /// A sentence for each place that may hold expiry dates and could not be read.
    pub unread: Vec<String>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Sighting {
    /// RFC 3339. The team schema keeps one an hour, so the run may have been that much later.
    pub time: String,
    /// `None` is this computer.
    pub by: Option<String>,
    /// It is recent enough to count on.
    pub fresh: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct TeamInfo {
    pub database: String,
    pub owner: String,
    /// Why this connection does not use it.
    pub problem: Option<String>,
}

/// A membership whose time was up.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Lapse {
    pub member: String,
    pub role: String,
    /// Why it could not be ended.
    pub problem: Option<String>,
    /// How the member still has the role: ``through `platform_team` ``, `by another grant`.
    pub still_has: Option<String>,
    /// Those that may have switched to the role, and would keep it.
    pub sessions: Vec<SessionRow>,
}

/// What this computer recorded for a server, and no longer finds on it after an upgrade, a restore or a failover.
#[derive(Debug, Clone, Default, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LeftBehind {
    pub dates: Vec<LostDate>,
    /// How many changes were applied at this address while the server there had another system identifier.
    pub earlier_changes: u32,
}

/// A membership that had an end, and now stands without one.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct LostDate {
    pub member: String,
    pub role: String,
    /// RFC 3339.
    pub until: String,
    pub cause: LossCause,
    /// All of that, as a sentence.
    pub message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum LossCause {
    /// Its date was set under the server's earlier identifier.
    NewIdentifier,
    /// The very grant that had ended is back.
    Restored,
    /// It had ended, and has been granted again outside Grantree. That may be meant.
    GrantedAgain,
}

#[derive(Debug, Clone, Default, Deserialize, TS)]
pub struct CarryOver {
    /// False leaves the memberships permanent, and the earlier server's records to itself.
    pub keep: bool,
    /// The address that the server had before, if that was another.
    pub from: Option<String>,
}
