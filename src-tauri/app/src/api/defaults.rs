//! Default privileges.

use grantree_core::catalog::{ObjectKind, ObjectName};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Mark, Range};

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ListDefaults {
    /// The rules in which this role is the creator or the grantee.
    pub role: Option<String>,
    /// The rules that apply in this database or schema.
    pub within: Option<ObjectName>,
    pub range: Range,
}

/// "A new `kind` that `creator` makes in `within` gives `grantee` these privileges."
#[derive(Debug, Clone, Serialize, TS)]
pub struct DefaultRow {
    pub creator: String,
    pub within: ObjectName,
    pub kind: ObjectKind,
    /// `Tables`
    pub objects: String,
    /// `None` is PUBLIC.
    pub grantee: Option<String>,
    pub privileges: Vec<String>,
    /// The rule takes these away from the built-in default rather than giving them.
    pub withheld: bool,
    pub pending: Option<Mark>,
}

/// "What will a new object of this kind get here, when made by whom?"
#[derive(Debug, Clone, Deserialize, TS)]
pub struct FutureQuestion {
    /// A database or a schema.
    pub within: ObjectName,
    pub kind: ObjectKind,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct Future {
    /// The kinds that can have default privileges here.
    pub kinds: Vec<ObjectKind>,
    /// The privileges of the kind asked about.
    pub privileges: Vec<String>,
    /// Each role that has a rule here, owns something here, or was granted CREATE.
    pub creators: Vec<FutureCreator>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct FutureCreator {
    pub creator: String,
    /// How many objects of the kind it owns here today.
    pub owns: usize,
    /// Everyone but the creator. With none, no one else will be able to use what it makes.
    pub grants: Vec<FutureGrant>,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct FutureGrant {
    /// `None` is PUBLIC.
    pub grantee: Option<String>,
    pub privilege: String,
    pub grantable: bool,
    /// The database or schema whose rule gives it, which is where `setDefault` takes it away.
    pub within: ObjectName,
    pub pending: Option<Mark>,
}
