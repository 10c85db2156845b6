//! The statements that make, fill and remove the team schema.

use crate::catalog::{Catalog, Expiry, RoleId};
use crate::quote::{identifier, literal};

pub(crate) fn install() -> Vec<&'static str> {
    statements(include_str!("../../../../migrations/team/0001_install.sql"))
}

pub(crate) fn remove() -> Vec<&'static str> {
    statements(include_str!("../../../../migrations/team/remove.sql"))
}

/// In those files a blank line stands between statements, and nowhere else.
fn statements(script: &'static str) -> Vec<&'static str> {
    script.split("\n\n").map(str::trim).collect()
}

/// A row that replaces another takes its grant from that one.
pub(super) fn expiry(catalog: &Catalog, replaces: Option<i64>, expiry: Option<&Expiry>) -> String {
    let role = |role: RoleId| literal(&identifier(&catalog.role(role).name, &catalog.server.keywords));
    let mut fields: Vec<(&str, String)> = replaces.map(|id| ("replaces", id.to_string())).into_iter().collect();
    if let Some(expiry) = expiry {
        if replaces.is_none() {
            fields.extend([("role", role(expiry.role)), ("member", role(expiry.member))]);
            fields.extend(expiry.grantor.map(|grantor| ("grantor", role(grantor))));
        }
        fields.extend([("until", literal(&expiry.until.to_string())), ("reason", literal(&expiry.reason))]);
    }
    let (columns, values): (Vec<&str>, Vec<String>) = fields.into_iter().unzip();
    format!("INSERT INTO grantree.expiry ({}) VALUES ({})", columns.join(", "), values.join(", "))
}
