use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{AppError, PasswordInput, Range, ServerFields};

#[derive(Debug, Clone, Deserialize, TS)]
pub struct FindRegions {
    pub password: PasswordInput,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct FoundRegions {
    /// Whose app password it is.
    pub user: String,
    /// Stands for the app password, as for a pasted one.
    pub password_token: String,
    /// Those that can be connected to come first.
    pub regions: Vec<RegionRow>,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct RegionRow {
    /// `aws/us-east-1`
    pub id: String,
    /// The form's fields, if the region can be connected to.
    pub server: Option<ServerFields>,
    /// Why it cannot.
    pub why_not: Option<String>,
}

/// Of a connection that reads from Materialize Cloud.
#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct CloudStatus {
    /// When it last answered, in RFC 3339. What it said then stays in use.
    pub read_at: Option<String>,
    pub accounts: usize,
    /// Why the latest reading failed, or why some of it is missing.
    pub problem: Option<AppError>,
    /// The latest reading gave nothing at all.
    pub failed: bool,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListPeople {
    pub search: String,
    pub range: Range,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum AccountStatus {
    Member,
    Invited,
    Service,
    /// A role named after an e-mail address that no one in the organisation has.
    Outside,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct PersonRow {
    /// The name of the role that the account signs in as.
    pub role: String,
    /// In this region, pending edits included. The server makes the role at the first log-in.
    pub has_role: bool,
    pub name: Option<String>,
    pub standing: AccountStatus,
    /// Is an Organization Admin. `None` where that could not be read.
    pub admin: Option<bool>,
    /// `Google`, `SAML`, `Password`
    pub provider: Option<String>,
    pub groups: Vec<GroupBadge>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct GroupBadge {
    pub name: String,
    /// Kept in step with an identity provider.
    pub synced: bool,
    /// Makes its members Organization Admins.
    pub admin: bool,
}
