//! The permission matrix, and the privileges on a table's columns.

use grantree_core::catalog::{Label, ObjectKind, ObjectName};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{GrantState, Mark, Origin, Page, Range};

#[derive(Debug, Clone, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum MatrixScope {
    /// Objects down, under a heading row for each schema. `kind` is one of `Matrix::kinds`. `None` is PUBLIC.
    Role { role: Option<String>, kind: ObjectKind, database: Option<String>, search: String, only_held: bool },
    /// Roles down: PUBLIC, those with direct grants on the server, then the rest by name.
    Object { object: ObjectName, labels: Vec<Label>, search: String, only_held: bool },
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListMatrix {
    pub scope: MatrixScope,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Matrix {
    /// The columns.
    pub privileges: Vec<String>,
    /// The families of object that a role's matrix can show: `table` covers views of every kind.
    pub kinds: Vec<ObjectKind>,
    pub page: Page<MatrixRow>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum RowKey {
    /// Stands for all the rows under it that match the filters.
    Heading {
        schema: ObjectName,
    },
    Object {
        object: ObjectName,
    },
    /// `None` is PUBLIC.
    Role {
        role: Option<String>,
    },
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct MatrixRow {
    pub key: RowKey,
    /// The last part of an object's name, a schema's name or a role's.
    pub name: String,
    /// `Materialized view`, `14 tables` or `Group`.
    pub note: String,
    /// Why its cells cannot be changed over this connection, if they cannot.
    pub locked: Option<String>,
    /// One for each privilege. `None` where that privilege means nothing on this row.
    pub cells: Vec<Option<Cell>>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Cell {
    /// What is granted to the role itself, which is what a click changes. `some` is for headings.
    pub direct: Share,
    pub grantable: bool,
    /// Where else it comes from, nearest first.
    pub inherited: Option<Origin>,
    /// On how many columns it is granted directly, where it is not on the whole.
    pub columns: usize,
    /// Held, but something else is missing.
    pub blocked: bool,
    pub pending: Option<Mark>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Share {
    None,
    Some,
    All,
}

/// Stages the edits that bring a block of cells to one state. The block runs between two rows, in either order.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct SetCells {
    pub scope: MatrixScope,
    pub from: RowKey,
    pub through: RowKey,
    pub privileges: Vec<String>,
    pub to: GrantState,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListColumnGrants {
    /// `None` is PUBLIC.
    pub role: Option<String>,
    pub table: ObjectName,
}

/// A role's direct grants on a table's columns. Change them with the edit `setColumns`.
#[derive(Debug, Clone, Serialize, TS)]
pub struct ColumnGrants {
    /// As stored, in the table's order.
    pub columns: Vec<String>,
    pub privileges: Vec<ColumnPrivilege>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct ColumnPrivilege {
    pub privilege: String,
    /// Granted directly on the table, which covers every column, those added later too.
    pub whole: bool,
    pub columns: Vec<String>,
    /// Where the role gets it on the whole table from elsewhere, so that narrowing its own grant takes nothing away.
    pub inherited: Option<Origin>,
}
