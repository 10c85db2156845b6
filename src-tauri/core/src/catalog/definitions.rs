//! What bears on a statement beyond grants, views and policies: triggers, keys, function bodies and settings.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use super::outline::Step;
use super::{Acl, Grantee, ObjectId, Privilege, Privileges, RoleId, Setting, Target};

/// Only objects that have something to add are in the maps.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Definitions {
    pub tables: BTreeMap<ObjectId, TableDefinition>,
    /// Every routine but the built-in ones.
    pub routines: BTreeMap<ObjectId, RoutineDefinition>,
    /// Those that were declared. A partition has its ancestors' too.
    pub keys: Vec<ForeignKey>,
    /// The functions that each domain's checks call.
    pub domains: BTreeMap<ObjectId, Vec<ObjectId>>,
    pub servers: BTreeMap<ObjectId, ServerDefinition>,
    pub databases: BTreeMap<ObjectId, DatabaseDefinition>,
    /// Those of [`Self::SETTINGS`] that apply to every role. A later one overrides an earlier.
    pub settings: Vec<Setting>,
}

impl Definitions {
    /// The settings that decide whether a statement passes.
    pub const SETTINGS: [&str; 6] = [
        "role",
        "search_path",
        "default_transaction_read_only",
        "row_security",
        "session_replication_role",
        "lo_compat_privileges",
    ];
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TableDefinition {
    /// In the order that they fire. Disabled ones are left out.
    pub triggers: Vec<Trigger>,
    /// The writes that a rule adds to or replaces.
    pub rules: Privileges,
    /// Of UPDATE and DELETE, those that are published without the replica identity that this takes.
    pub unidentified: Privileges,
    pub server: Option<ObjectId>,
    /// Beyond [`super::Relation::parent_table`].
    pub other_parents: Vec<ObjectId>,
    /// The functions that a column's domain calls or, with no column, that an index does.
    pub calls: Vec<(Option<u16>, ObjectId)>,
    /// For each column of a view, the columns that its value is made from.
    pub origins: Vec<Vec<Target>>,
    /// A hash of a view's query, which means the same within one major version.
    pub query_hash: Option<i32>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Trigger {
    pub name: String,
    pub routine: ObjectId,
    /// Among INSERT, UPDATE, DELETE and TRUNCATE.
    pub events: Privileges,
    pub timing: Timing,
    pub each_row: bool,
    /// UPDATE OF.
    pub columns: Vec<u16>,
    /// It has a WHEN clause, which calls these functions.
    pub condition: Option<Vec<ObjectId>>,
    /// The names of its transition tables.
    pub transitions: Vec<String>,
    /// The one value of `session_replication_role` under which it fires: whether that is `replica`.
    pub only_as_replica: Option<bool>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timing {
    Before,
    InsteadOf,
    After,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ForeignKey {
    pub name: String,
    pub table: ObjectId,
    pub columns: Vec<u16>,
    pub referenced: ObjectId,
    pub referenced_columns: Vec<u16>,
    /// Those of `columns` that have a default, and so are not NULL when an INSERT leaves them out.
    pub defaulted: Vec<u16>,
    pub on_update: KeyAction,
    pub on_delete: KeyAction,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum KeyAction {
    NoAction,
    Restrict,
    Cascade,
    SetNull,
    SetDefault,
}

impl KeyAction {
    /// From the letter that the catalog and the parser both use.
    pub fn from_letter(letter: &str) -> Self {
        match letter {
            "r" => Self::Restrict,
            "c" => Self::Cascade,
            "n" => Self::SetNull,
            "d" => Self::SetDefault,
            _ => Self::NoAction,
        }
    }
}

impl Trigger {
    /// From the bits of `tgtype`, which the parser uses too.
    pub fn kind(bits: i32) -> (Privileges, Timing, bool) {
        let events =
            [(4, Privilege::INSERT), (8, Privilege::DELETE), (16, Privilege::UPDATE), (32, Privilege::TRUNCATE)];
        let timing = match () {
            () if bits & 64 != 0 => Timing::InsteadOf,
            () if bits & 2 != 0 => Timing::Before,
            () => Timing::After,
        };
        (events.into_iter().filter(|(bit, _)| bits & bit != 0).map(|(_, event)| event).collect(), timing, bits & 1 != 0)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct RoutineDefinition {
    pub body: Body,
    /// Only a trigger can call it.
    pub is_trigger: bool,
    /// The fewest and the most arguments of a call. A variadic one has no most.
    pub arity: (u16, Option<u16>),
    /// Those of [`Definitions::SETTINGS`] that it sets for itself, but for `search_path`.
    pub settings: Vec<Setting>,
    /// The functions that an aggregate is made of.
    pub parts: Vec<ObjectId>,
}

type Reading = Box<dyn FnOnce() -> Vec<Step> + Send>;

/// The outline of a function. Most are never asked about, so its text is parsed when first needed, and then dropped.
#[derive(Clone)]
pub struct Body(Arc<LazyLock<Vec<Step>, Reading>>);

impl Body {
    pub fn lazily(read: impl FnOnce() -> Vec<Step> + Send + 'static) -> Self {
        Self(Arc::new(LazyLock::new(Box::new(read))))
    }

    pub fn steps(&self) -> &[Step] {
        &self.0
    }
}

impl From<Vec<Step>> for Body {
    fn from(steps: Vec<Step>) -> Self {
        Self::lazily(|| steps)
    }
}

impl Default for Body {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl PartialEq for Body {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.steps() == other.steps()
    }
}

impl Eq for Body {}

impl std::fmt::Debug for Body {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.steps().fmt(formatter)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ServerDefinition {
    /// The function that its wrapper runs, as the wrapper's library names it. Without one its tables cannot be used.
    pub handler: Option<String>,
    /// Who has a user mapping.
    pub mapped: Vec<Grantee>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct DatabaseDefinition {
    /// Those that are alike are listed together.
    pub large_objects: Vec<LargeObjects>,
    /// There are too many to list them all.
    pub has_more_large_objects: bool,
    /// `None` where there are too many to list.
    pub indexes: Option<Vec<Index>>,
    /// The operators whose function is not built in, or has had its grants changed.
    pub operators: Vec<(String, ObjectId)>,
    pub extensions: Vec<String>,
    /// The tables and sequences of extensions, which pg_dump leaves out.
    pub of_extensions: Vec<ObjectId>,
    /// The function of each, and the commands that it is limited to.
    pub event_triggers: Vec<(ObjectId, Vec<String>)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LargeObjects {
    pub owner: RoleId,
    pub acl: Acl,
    /// In order.
    pub oids: Vec<u32>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Index {
    pub name: String,
    pub table: ObjectId,
    pub primary: bool,
    /// Only for a unique one.
    pub columns: Vec<u16>,
}
