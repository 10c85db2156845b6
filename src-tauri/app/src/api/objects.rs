use grantree_core::catalog::{Label, ObjectKind, ObjectName};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Access, Page, Range, RowSecurityInfo};

/// The tree of objects, flattened to the rows that are open.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListTree {
    /// With a search, the tree shows what matches and opens the way to it.
    pub search: String,
    pub expanded: Vec<ObjectName>,
    pub system: bool,
    /// An object whose position is wanted, to scroll to it.
    pub locate: Option<ObjectName>,
    pub range: Range,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Tree {
    pub page: Page<TreeRow>,
    pub located: Option<usize>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct TreeRow {
    pub object: ObjectName,
    /// The last part of its name.
    pub label: String,
    pub depth: usize,
    /// Databases, schemas and, for their columns, relations have children.
    pub children: usize,
    pub expanded: bool,
    pub system: bool,
    /// Why the contents of this database are not known.
    pub unread: Option<String>,
}

/// Objects to grant on.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListObjects {
    pub kind: ObjectKind,
    pub database: Option<String>,
    /// The SQL name of a schema.
    pub schema: Option<String>,
    pub search: String,
    pub range: Range,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ObjectRef {
    pub object: ObjectName,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ObjectDetail {
    pub object: ObjectName,
    /// What holds it, outermost first.
    pub ancestors: Vec<ObjectName>,
    pub owner: String,
    /// Who owns it on the server, where pending edits change that.
    pub owner_was: Option<String>,
    /// How many columns it has.
    pub columns: usize,
    pub system: bool,
    pub unread: Option<String>,
    /// The privileges that can be asked about here.
    pub privileges: Vec<String>,
    /// Short facts that bear on access: `Runs with its owner's rights`.
    pub traits: Vec<String>,
    /// What a view reads and calls.
    pub reads: Vec<ObjectName>,
    pub parent_table: Option<ObjectName>,
    /// `None` for kinds that cannot have row-level security.
    pub row_security: Option<RowSecurityInfo>,
}

#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ListHolders {
    pub object: ObjectName,
    pub search: String,
    pub privilege: Option<String>,
    pub labels: Vec<Label>,
    pub range: Range,
}

/// Who has access to an object. What everyone has is one row, for PUBLIC, and comes first.
#[derive(Debug, Clone, Serialize, TS)]
pub struct HolderRow {
    /// `None` is PUBLIC.
    pub role: Option<String>,
    pub label: Option<Label>,
    pub access: Access,
}
