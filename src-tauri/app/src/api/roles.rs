use grantree_core::catalog::{Attributes, Label, ObjectKind, ObjectName, Password};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Mark, Page, Range};

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListRoles {
    /// Every word must appear in the name, label, description or scope.
    pub search: String,
    /// The labels to show.
    pub labels: Vec<Label>,
    pub sort: RoleSort,
    pub descending: bool,
    pub range: Range,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum RoleSort {
    Name,
    Label,
    Description,
    Scope,
    Privileges,
    Members,
    Users,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct RoleRow {
    pub name: String,
    pub label: Label,
    pub description: String,
    /// The databases and schemas that its privileges touch: `billing`, `4 schemas`, `whole server`. Empty for none.
    pub scope: String,
    /// How many privileges it holds, directly or inherited, apart from PUBLIC's.
    pub privileges: usize,
    pub members: usize,
    pub member_of: usize,
    /// The users who inherit it, by any chain.
    pub users: usize,
    pub superuser: bool,
    /// It signs in through external authentication, which may make it a superuser.
    pub superuser_unknown: bool,
    pub pending: Option<Mark>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct RoleRef {
    pub role: String,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct RoleDetail {
    pub summary: RoleRow,
    pub attributes: Attributes,
    pub connection_limit: Option<u32>,
    /// RFC 3339, `infinity` or `-infinity`.
    pub password_valid_until: Option<String>,
    /// `None` where this connection may not look.
    pub password: Option<Password>,
    pub settings: Vec<SettingRow>,
    /// The role as the server has it now, where pending edits change any of this.
    pub was: Option<RoleWas>,
    /// How many roles are above it and below it, directly or not.
    pub ancestors: usize,
    pub descendants: usize,
    /// How many rows `list_defaults` has for it.
    pub defaults: usize,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct RoleWas {
    pub name: String,
    pub description: String,
    pub attributes: Attributes,
    pub connection_limit: Option<u32>,
    pub password_valid_until: Option<String>,
    /// A pending edit sets or removes its password.
    pub other_password: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct SettingRow {
    /// `None` where it applies in every database.
    pub database: Option<String>,
    pub name: String,
    /// `None` if it may be a secret.
    pub value: Option<String>,
    pub pending: Option<Mark>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListRelatives {
    pub role: String,
    pub direction: Direction,
    pub search: String,
    pub range: Range,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Direction {
    /// The roles that it is a member of.
    Up,
    /// Its members.
    Down,
}

/// Direct ones come first.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Relative {
    pub name: String,
    pub label: Label,
    pub description: String,
    /// The role next to this one on the best chain, looking back at the role asked about. `None` if direct.
    pub source: Option<String>,
    /// Privileges pass along the chain by themselves.
    pub inherits: bool,
    /// `SET ROLE` works along the chain.
    pub can_set: bool,
    /// The direct memberships between the two, one per grantor.
    pub grants: Vec<MembershipGrant>,
    /// Set where it stands only inside some databases, by owning them: their names.
    pub only_in: Option<String>,
    /// When the direct membership ends, in RFC 3339.
    pub until: Option<String>,
    pub pending: Option<Mark>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct MembershipGrant {
    pub grantor: Option<String>,
    pub admin: bool,
    pub inherit: bool,
    pub set: bool,
}

#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ListPrivileges {
    pub role: String,
    /// Every word must appear in the row's visible text.
    pub search: String,
    pub kind: Option<ObjectKind>,
    pub database: Option<String>,
    /// Also what it holds only because everyone does.
    pub include_public: bool,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct PrivilegeList {
    pub page: Page<PrivilegeRow>,
    /// On how many of the objects that match the filters PUBLIC adds something.
    pub public_rows: usize,
    /// The kinds among its rows, whatever the filters.
    pub kinds: Vec<ObjectKind>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct PrivilegeRow {
    pub object: ObjectName,
    pub access: Access,
}

/// What one role has on one object.
#[derive(Debug, Clone, Default, Serialize, TS)]
pub struct Access {
    pub privileges: Vec<Held>,
    /// Where they come from, nearest first, at most ten. Never empty.
    pub sources: Vec<Origin>,
    /// A few words to show beside them: `no schema USAGE`, `rows limited by 1 policy`.
    pub remark: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Held {
    pub privilege: String,
    pub standing: HeldVia,
    /// Held, but something else is missing.
    pub blocked: bool,
    pub grantable: bool,
    /// Set where it is held on columns rather than on the whole.
    pub columns: Option<ColumnShare>,
    pub pending: Option<Mark>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum HeldVia {
    /// Granted to the role itself, or its own as owner or superuser.
    Direct,
    Inherited,
    Public,
    /// Not held until `SET ROLE`.
    Reachable,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct ColumnShare {
    pub held: Vec<String>,
    pub total: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Origin {
    Direct,
    Owner,
    Superuser,
    /// Inherited from `role`, which was granted it, owns the object, or is predefined.
    Role {
        role: String,
    },
    Public,
    /// Only after `SET ROLE role`.
    SetRole {
        role: String,
    },
}

/// All that depends on a role, in every database.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Dependents {
    /// `assigned to 12 users`, `owns 3 tables in orders`
    pub lines: Vec<String>,
    /// It has members, so `dropRole` needs `force`.
    pub members: bool,
    /// It owns something, so `dropRole` needs a new owner.
    pub owns: bool,
}
