//! Users, groups and the three rights.

pub use grantree_core::people::{Admission, Person};
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{HeldVia, Label, Mark, ObjectName, Range, TimedRow};

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListUsers {
    /// Every word must appear in the row's visible text.
    pub search: String,
    /// Only those in this role or group: in effect, or with `directly` as its own members.
    pub within: Option<String>,
    pub directly: bool,
    pub badge: Option<Badge>,
    pub descending: bool,
    pub range: Range,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Badge {
    Superuser,
    Admin,
    Viewer,
    Disabled,
    /// Its password is past its time.
    Expired,
    Connected,
    Timed,
    OutsideSignIn,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct UserRow {
    pub name: String,
    pub person: Person,
    /// The first few that it is directly in, groups before roles.
    pub member_of: Vec<String>,
    pub member_of_count: usize,
    pub badges: Vec<Badge>,
    /// `AWS IAM`
    pub sign_in_service: Option<String>,
    pub superuser_unknown: bool,
    pub pending: Option<Mark>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct UserDetail {
    pub row: UserRow,
    pub rights: Rights,
    /// The groups above it, each followed by its own.
    pub ancestry: Vec<Ancestor>,
    pub timed: Vec<TimedRow>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Ancestor {
    pub name: String,
    pub depth: usize,
    /// It has been listed already, and what is above it is not listed again.
    pub repeated: bool,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Rights {
    pub admin: Right,
    pub viewer: Right,
    pub connector: Right,
    /// The roles on which it has ADMIN of its own. `None` where an admin needs none.
    pub administers: Option<Vec<String>>,
    pub hands_out_viewer: bool,
    /// `None` where sessions cannot be ended.
    pub ends_sessions: Option<bool>,
    /// What it could give itself as an admin, in sentences.
    pub reach: Vec<String>,
    /// Empty where databases have no gate.
    pub databases: Vec<DatabaseAccess>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Right {
    pub on: bool,
    /// Why its own switch cannot turn it off: `as a superuser`, ``through `oncall` ``.
    pub fixed: Option<String>,
    pub pending: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct DatabaseAccess {
    pub name: String,
    pub direct: bool,
    /// How else it gets in, PUBLIC apart.
    pub through: Option<String>,
    /// Every login may connect, chosen or not.
    pub public: bool,
}

/// The groups as a tree, a row for each. One with several parents stands under the first.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListGroups {
    /// Keeps the groups that match, and those above them.
    pub search: String,
    pub collapsed: Vec<String>,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct GroupRow {
    pub name: String,
    pub description: String,
    pub depth: usize,
    pub has_children: bool,
    /// The groups that it is directly in.
    pub parents: Vec<String>,
    pub direct_users: usize,
    /// Those of the groups below it too.
    pub users: usize,
    pub pending: Option<Mark>,
}

#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct CompareRoles {
    pub left: String,
    pub right: String,
    pub only_differences: bool,
    pub search: String,
    pub range: Range,
}

/// Attributes come first, then memberships, then privileges. An empty side lacks it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ComparisonRow {
    pub about: Aspect,
    pub left: Vec<String>,
    pub right: Vec<String>,
    pub differs: bool,
    /// In a row about a role, what `left` and `right` put in words.
    pub left_membership: Option<ComparedMembership>,
    pub right_membership: Option<ComparedMembership>,
}

/// What all the chains of memberships from one role to another come to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct ComparedMembership {
    /// `reachable` where nothing is inherited: it takes SET ROLE, or with ADMIN alone a grant to itself.
    pub via: HeldVia,
    /// The last role before it on the chain, unless the membership is direct.
    pub through: Option<String>,
    pub admin: bool,
    pub inherit: bool,
    pub set: bool,
    /// When the last chain ends, in RFC 3339.
    pub until: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Aspect {
    Attributes,
    Role { name: String, label: Label },
    Object { object: ObjectName },
}

/// Changes the signed-in role's own password at once.
#[derive(Debug, Deserialize, TS)]
pub struct ChangePassword {
    #[ts(type = "string")]
    pub password: SecretString,
    pub confirmation: Option<String>,
}
