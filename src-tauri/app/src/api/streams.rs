//! Listings too long for pages, which are handed over a row at a time.

use grantree_core::catalog::{ObjectKind, ObjectName, Privilege};

#[derive(Debug, Clone, Default)]
pub struct AccessFilter {
    /// `Some(None)` is PUBLIC.
    pub role: Option<Option<String>>,
    pub database: Option<String>,
    /// Looked for in every database that is in question.
    pub on: Option<(ObjectKind, String)>,
    /// System roles and schemas too. One that is asked for by name is listed regardless.
    pub system: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct AccessRow<'a> {
    /// `public` for PUBLIC, which no role can be named.
    pub role: &'a str,
    pub object: &'a ObjectName,
    pub privilege: Privilege,
    /// Each source, with `; ` between them: `direct`, `owner`, `superuser`, `public` or the role that it comes from.
    pub via: &'a str,
    pub grantable: bool,
}

/// One privilege that one role gains or loses.
#[derive(Debug, Clone, Copy)]
pub struct ImpactRow<'a> {
    pub gained: bool,
    pub role: &'a str,
    pub object: &'a ObjectName,
    pub privilege: Privilege,
}

/// One privilege that one role has on one side alone.
#[derive(Debug, Clone, Copy)]
pub struct DiffRow<'a> {
    pub gained: bool,
    pub role: &'a str,
    pub object: &'a ObjectName,
    pub privilege: Privilege,
    /// The change that it follows from, with names in backticks.
    pub cause: &'a str,
    /// On the other side it is held on the column's whole table.
    pub restated: bool,
}
