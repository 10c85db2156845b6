//! The expressions behind the policy templates. None rests on a setting, which any session could set for itself.

use jiff::civil::Time;

use crate::catalog::Server;
use crate::quote::{double_quoted, literal, statement_identifier};

#[derive(Debug, Clone, Copy)]
pub enum RowRule<'a> {
    /// The column and one of the suffixes make the name of a role that the user inherits.
    Tenant { column: &'a str, suffixes: &'a [&'a str] },
    /// The column holds the user's name.
    Own { column: &'a str },
    /// The column holds the name of a role that the user inherits.
    Department { column: &'a str },
    /// Monday to Friday. A span that passes midnight belongs to the day on which it starts.
    Hours { zone: &'a str, from: Time, to: Time },
}

impl RowRule<'_> {
    pub fn expression(self, server: &Server) -> String {
        const INHERITED: &str = "FROM pg_catalog.pg_roles r WHERE pg_has_role(r.oid, 'USAGE')";
        // A role's name brings the C collation, which would clash with a column's own or pass over its index.
        let text_of = |column| format!("{}::text COLLATE \"default\"", statement_identifier(column, &server.keywords));
        match self {
            Self::Own { column } => format!("{} = CURRENT_USER::text", text_of(column)),
            Self::Department { column } => format!("{} IN (SELECT r.rolname::text {INHERITED})", text_of(column)),
            Self::Tenant { column, suffixes } => {
                let pattern = literal(&format!("^(.*)_(?:{})$", suffixes.join("|")));
                format!("{} IN (SELECT substring(r.rolname::text, {pattern}) {INHERITED})", text_of(column))
            }
            Self::Hours { zone, from, to } => {
                // `now()` would let a transaction that began in time go on for ever.
                let shifted = format!("(timezone({}, clock_timestamp()) - interval '{from}')", literal(zone));
                let length = to.wrapping_sub(from.duration_since(Time::midnight()));
                format!("EXTRACT(isodow FROM {shifted}) <= 5 AND {shifted}::time < '{length}'")
            }
        }
    }
}

/// `"schema"."name"`, for a query of Grantree's own.
pub fn qualified(schema: &str, name: &str) -> String {
    format!("{}.{}", double_quoted(schema), double_quoted(name))
}
