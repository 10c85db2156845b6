//! Schemas or databases that each belong to one customer.

pub use grantree_core::people::TenantSet;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::Range;

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListTenants {
    pub set: TenantSet,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct TenantRow {
    pub name: String,
    /// Why its contents are not known. It then has no cells.
    pub unread: Option<String>,
    /// One for each level.
    pub cells: Vec<TenantCell>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct TenantCell {
    pub role: String,
    pub exists: bool,
    pub users: usize,
    /// How many privileges and default rules it lacks, and how many privileges it holds beyond the preset.
    pub missing: usize,
    pub extra: usize,
    /// The first few of both, in words.
    pub examples: Vec<String>,
    pub pending: bool,
}

/// A user who can get at the tables of more than one tenant.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Crosser {
    pub name: String,
    pub superuser: bool,
    /// The first few.
    pub tenants: Vec<String>,
    pub count: usize,
}
