//! Files for a review of access.

use serde::Deserialize;
use ts_rs::TS;

use super::{
    CompareRoles, GraphRequest, ListAffected, ListAudit, ListChanges, ListDecisions, ListDefaults, ListDifferences,
    ListFindings, ListGroups, ListHolders, ListImpact, ListMatrix, ListPeople, ListPrivileges, ListRelatives,
    ListRoleImpact, ListRoles, ListSecuredTables, ListSeen, ListServerEvents, ListTenants, ListTimed, ListTree,
    ListUsage, ListUsers, ListWho, PreviewPrivileges, SnapshotRef,
};

/// Writes every row of a list as CSV, whatever its range, and answers with how many there were.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ExportTable {
    pub table: Table,
    pub path: String,
}

/// A list, by the command that gives it.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "command", content = "request", rename_all = "snake_case")]
pub enum Table {
    ListRoles(ListRoles),
    ListUsers(ListUsers),
    ListGroups(ListGroups),
    CompareRoles(CompareRoles),
    ListTimed(ListTimed),
    ListTenants(ListTenants),
    ListCrossers(ListTenants),
    ListRelatives(ListRelatives),
    ListPeople(ListPeople),
    ListPrivileges(ListPrivileges),
    PreviewPrivileges(PreviewPrivileges),
    ListHolders(ListHolders),
    ListWho(ListWho),
    ListDefaults(ListDefaults),
    ListTree(ListTree),
    ListMatrix(ListMatrix),
    ListSecuredTables(ListSecuredTables),
    ListImpact(ListImpact),
    ListRoleImpact(ListRoleImpact),
    ListAudit(ListAudit),
    ListServerEvents(ListServerEvents),
    ListFindings(ListFindings),
    ListChanges(ListChanges),
    ListAffected(ListAffected),
    ListDifferences(ListDifferences),
    ListLogins(ListSeen),
    ListRefusals(ListSeen),
    ListUsage(ListUsage),
    ListDecisions(ListDecisions),
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ExportGraph {
    pub graph: GraphRequest,
    pub path: String,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ExportReport {
    /// The snapshot to list the changes since.
    pub since: Option<SnapshotRef>,
    pub path: String,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ExportReportOn {
    pub report: ExportReport,
    /// Only these users, and the users in these groups and roles. With none, all.
    pub roles: Vec<String>,
}
