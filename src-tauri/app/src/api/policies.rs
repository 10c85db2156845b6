//! Row-level security across the server.

use grantree_core::catalog::ObjectName;
use grantree_core::sentence::Sentence;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Mark, Page, Range};

#[derive(Debug, Clone, Default, Serialize, TS)]
pub struct RowSecurityInfo {
    /// While this is off the policies are idle.
    pub enabled: bool,
    pub forced: bool,
    /// Pending edits change `enabled` or `forced`.
    pub pending: bool,
    pub policies: Vec<PolicyInfo>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct PolicyInfo {
    pub name: String,
    /// `ALL`, `SELECT`, `INSERT`, `UPDATE` or `DELETE`.
    pub command: String,
    pub permissive: bool,
    /// `None` is PUBLIC.
    pub roles: Vec<Option<String>>,
    pub using: Option<String>,
    pub with_check: Option<String>,
    /// A lock on the table kept the server from printing the expressions, so it cannot be edited just now.
    pub unreadable: bool,
    pub pending: Option<Mark>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListSecuredTables {
    /// Matches the table, and its policies' names, roles and expressions.
    pub search: String,
    pub show: PolicyFilter,
    pub range: Range,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum PolicyFilter {
    /// Tables with policies or row-level security come first.
    All,
    WithPolicies,
    WithoutPolicies,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct SecuredTables {
    pub page: Page<SecuredTable>,
    /// How many tables match the search, whatever is shown.
    pub with_policies: usize,
    pub without_policies: usize,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct SecuredTable {
    pub table: ObjectName,
    pub security: RowSecurityInfo,
    /// `policies are idle`, `no policy, so no rows`
    pub remark: Option<String>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct PolicyQuestion {
    pub role: String,
    pub table: ObjectName,
}

/// What row-level security does to one role on one table.
#[derive(Debug, Clone, Serialize, TS)]
pub struct PolicyEffect {
    /// Why no policy binds the role, if none does: `it is a superuser`, `row-level security is off`.
    pub bypass: Option<String>,
    /// SELECT, INSERT, UPDATE and DELETE, as they would be were the role bound.
    pub commands: Vec<CommandEffect>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct CommandEffect {
    pub command: String,
    /// Whether the role holds the privilege at all, on the table or on a column.
    pub held: bool,
    /// Why the server would refuse the command, whatever the rows.
    pub refusal: Option<Sentence>,
    /// A row must pass one of the permissive policies and all of the restrictive ones.
    pub permissive: Vec<String>,
    pub restrictive: Vec<String>,
    /// The one expression that existing rows must meet. `false` where no policy lets any through, and `None` for INSERT.
    pub using: Option<String>,
    /// The same for rows being written. `None` for SELECT and DELETE.
    pub with_check: Option<String>,
    /// What rows must also meet, both before and after a write, once it reads a column, as in WHERE or RETURNING.
    /// `None` where that adds nothing.
    pub if_it_reads: Option<String>,
}
