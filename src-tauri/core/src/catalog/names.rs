//! Names as the server prints them with an empty `search_path`.

use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Catalog, Detail, ObjectKind, Target};
use crate::quote;

/// Bytes enough for most names, which spares growing them.
const USUAL_NAME: usize = 40;

/// How the window, the command line and edits refer to an object or column, whichever catalog is current.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, TS)]
pub struct ObjectName {
    /// As stored, without quotes. A database is in itself; tablespaces and parameters are in none.
    pub database: Option<String>,
    pub kind: ObjectKind,
    /// The SQL name: `app."Mixed Case"`, `app.f(text,integer[])`, `app.orders.amount`.
    pub name: String,
}

impl Catalog {
    pub fn name_of(&self, target: impl Into<Target>) -> ObjectName {
        let target = target.into();
        ObjectName {
            database: self.database_of(target.object).map(|database| self.object(database).name.to_string()),
            kind: self.kind_of(target),
            name: self.sql_name(target),
        }
    }

    pub fn sql_name(&self, target: impl Into<Target>) -> String {
        let target = target.into();
        let object = self.object(target.object);
        let mut name = String::with_capacity(USUAL_NAME);
        if object.kind.lives_in_schema()
            && let Some(schema) = object.parent.map(|schema| self.object(schema))
            // The server searches this schema whatever the path, so it never prints it.
            && &*schema.name != "pg_catalog"
        {
            name += &self.printed(&schema.name);
            name.push('.');
        }
        name += &self.short_name(target.object.into());
        if let Some(column) = self.column(target) {
            name.push('.');
            name += &self.printed(&column.name);
        }
        name
    }

    /// The last part of the SQL name.
    pub fn short_name(&self, target: Target) -> String {
        if let Some(column) = self.column(target) {
            return self.printed(&column.name).into_owned();
        }
        let object = self.object(target.object);
        match &object.detail {
            Detail::Spelled(name) => name.to_string(),
            Detail::Parameter(_) => object.name.to_string(),
            Detail::Routine(routine) => format!("{}({})", self.printed(&object.name), routine.arguments),
            _ => self.printed(&object.name).into_owned(),
        }
    }

    /// `table app.orders`
    pub fn describe(&self, target: impl Into<Target>) -> String {
        let target = target.into();
        format!("{} {}", self.kind_of(target).noun(), self.sql_name(target))
    }

    pub(crate) fn printed<'a>(&self, identifier: &'a str) -> std::borrow::Cow<'a, str> {
        quote::identifier(identifier, &self.server.keywords)
    }
}
