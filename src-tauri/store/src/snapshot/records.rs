//! The format, field for field. These types change only as docs/snapshots.md allows, whatever becomes of the catalog's.
//!
//! Records refer to each other by name, so that one more role or table moves no other line.

use serde::{Deserialize, Serialize};

use super::text::Text;

pub const SIGNATURE: &str = "grantree-snapshot";

/// No role can have this name.
pub const PUBLIC: &str = "public";

/// Declares a record whose fields after `optional` are left out while they are false, zero, empty or absent.
macro_rules! record {
    ($(#[$note:meta])* $name:ident $(<$text:lifetime>)? {
        $($required:ident: $required_type:ty,)*
    } optional {
        $($(#[$field_note:meta])* $optional:ident: $optional_type:ty,)*
    }) => {
        #[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
        $(#[$note])*
        pub struct $name $(<$text>)? {
            $(pub $required: $required_type,)*
            $(
                $(#[$field_note])*
                #[serde(default, skip_serializing_if = "is_default")]
                pub $optional: $optional_type,
            )*
        }
    };
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// All that every format, past or to come, has in common.
#[derive(Deserialize)]
pub struct Header {
    pub format: Option<serde_json::Value>,
    pub version: Option<serde_json::Value>,
}

/// The writer streams these members in this order. Even an empty list is written, so a lost one is noticed.
#[derive(Deserialize)]
pub struct File<'a> {
    pub format: String,
    pub version: u64,
    pub taken: Taken,
    pub server: Server,
    pub roles: Vec<Role>,
    #[serde(borrow)]
    pub memberships: Vec<Membership<'a>>,
    pub acls: Vec<Acl>,
    pub column_lists: Vec<ColumnList>,
    #[serde(borrow)]
    pub objects: Vec<Object<'a>>,
    pub default_privileges: Vec<DefaultPrivileges>,
    pub unlisted: Vec<Unlisted>,
    /// These two are in format 2, and not in format 1.
    pub settings: Option<Vec<Setting>>,
    pub definitions: Option<Vec<Definition>>,
}

record!(Taken {} optional {
    at: Option<String>,
    by: Option<String>,
    program: Option<String>,
    connection: Option<String>,
    address: Option<String>,
});

record!(Server {
    engine: String,
    major: u16,
    minor: u16,
    signed_in_as: String,
    home_database: String,
} optional {
    identifier: Option<String>,
    service: Option<String>,
    top_role: Option<String>,
    service_lists: Vec<(String, String)>,
    standby: bool,
    sees_passwords: bool,
    creator_inherits: bool,
    creator_may_set: bool,
    lock_capacity: u32,
    /// Grants are kept, but not enforced.
    skips_checks: bool,
    default_cluster: Option<String>,
    keywords: Vec<String>,
});

record!(Role {
    name: String,
    attributes: Vec<String>,
} optional {
    oid: u32,
    system: bool,
    bootstrap: bool,
    superuser_unknown: bool,
    outside_account: bool,
    entra: bool,
    connection_limit: Option<u32>,
    valid_until: Option<String>,
    /// How its password is stored, where that could be seen.
    password_storage: Option<String>,
    comment: Option<String>,
    settings: Vec<Setting>,
});

record!(Setting { name: String, } optional {
    database: Option<String>,
    /// Absent if it may be a secret.
    value: Option<String>,
});

record!(#[serde(bound(deserialize = "'de: 'a"))] Membership<'a> {
    member: Text<'a>,
    role: Text<'a>,
    options: Vec<Text<'a>>,
} optional {
    grantor: Option<Text<'a>>,
    timer: Option<Box<Timer>>,
});

record!(Timer { until: String, } optional {
    reason: String,
    set_by: String,
});

record!(Acl { id: String, grants: Vec<Grant>, } optional {});

record!(Grant {
    to: String,
    privileges: Vec<String>,
    by: String,
} optional {
    grantable: Vec<String>,
});

record!(ColumnList { id: String, names: Vec<String>, } optional {});

record!(#[serde(bound(deserialize = "'de: 'a"))] Object<'a> {
    kind: Text<'a>,
    name: Text<'a>,
    owner: Text<'a>,
    acl: Text<'a>,
} optional {
    database: Option<Text<'a>>,
    schema: Option<Text<'a>>,
    arguments: Option<String>,
    oid: u32,
    system: bool,
    /// For a schema: it holds just what the schema of that name holds in this earlier database.
    same_as_in: Option<Text<'a>>,
    columns: Option<Text<'a>>,
    column_acls: Vec<ColumnAcl>,
    withheld: Vec<String>,
    follows: Option<Box<Reference>>,
    parent_table: Option<Box<Reference>>,
    view: Option<Box<View>>,
    row_security: bool,
    forces_row_security: bool,
    policies: Vec<Policy>,
    write_uses: Vec<WriteUse>,
    security_definer: bool,
    search_path: Option<String>,
    binds_late: bool,
    server_only: bool,
    refuses_connections: bool,
    unread: Option<String>,
    printed_as: Option<String>,
    untrusted: bool,
    settable_by: Option<String>,
    wrapper: Option<String>,
});

record!(ColumnAcl { column: String, acl: String, } optional {});

record!(
    /// Another object, in the same database unless it names one. `kind` is the head of its family: `table` for a view.
    Reference { kind: String, name: String, } optional {
        database: Option<String>,
        schema: Option<String>,
        arguments: Option<String>,
    }
);

record!(View {} optional {
    security_invoker: bool,
    check_option: bool,
    /// Absent if that could not be read.
    updatable: Option<Vec<String>>,
    intercepted: Vec<String>,
    uses: Uses,
    outputs: Vec<ViewOutput>,
});

record!(ViewOutput {} optional {
    base_column: Option<u16>,
    uses: Uses,
});

record!(Uses {} optional {
    reads: Vec<Read>,
    routines: Vec<Reference>,
    sequences: Vec<Reference>,
});

record!(Read { relation: Reference, } optional {
    columns: Vec<u16>,
    locks_rows: bool,
});

record!(WriteUse { uses: Uses, } optional { default_of: Option<u16>, });

record!(Policy {
    name: String,
    commands: Vec<String>,
    roles: Vec<String>,
} optional {
    restrictive: bool,
    using: Option<Expression>,
    with_check: Option<Expression>,
});

record!(Expression {} optional {
    /// Absent if it could not be read.
    text: Option<String>,
    uses: Uses,
});

record!(DefaultPrivileges {
    creator: String,
    kind: String,
    acl: String,
} optional {
    /// Absent for a rule that applies everywhere.
    database: Option<String>,
    schema: Option<String>,
});

record!(Unlisted {
    role: String,
    database: String,
    tie: String,
    noun: String,
    count: u32,
} optional {});

record!(Definition { of: Reference, } optional {
    triggers: Vec<Trigger>,
    keys: Vec<Key>,
    indexes: Vec<Index>,
    rules: Vec<String>,
    unidentified: Vec<String>,
    server: Option<String>,
    other_parents: Vec<Reference>,
    calls: Vec<Call>,
    origins: Vec<Vec<Read>>,
    query_hash: Option<i32>,
    body: Option<Steps>,
    for_triggers: bool,
    fewest_arguments: u16,
    /// Absent for a variadic routine.
    most_arguments: Option<u16>,
    settings: Vec<Setting>,
    parts: Vec<Reference>,
    checks: Vec<Reference>,
    handler: Option<String>,
    mapped: Vec<String>,
    large_objects: Vec<LargeObjects>,
    more_large_objects: bool,
    indexes_left_out: bool,
    operators: Vec<Operator>,
    extensions: Vec<String>,
    of_extensions: Vec<Reference>,
    event_triggers: Vec<EventTrigger>,
});

/// The outline of a body, as `catalog::outline` serialises it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Steps(pub Vec<grantree_core::catalog::outline::Step>);

impl std::hash::Hash for Steps {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.len().hash(state);
    }
}

record!(Trigger {
    name: String,
    routine: Reference,
    events: Vec<String>,
    timing: String,
} optional {
    each_row: bool,
    columns: Vec<u16>,
    condition: Option<Vec<Reference>>,
    transitions: Vec<String>,
    fires: Option<String>,
});

record!(Key {
    name: String,
    columns: Vec<u16>,
    references: Reference,
    referenced_columns: Vec<u16>,
    on_update: String,
    on_delete: String,
} optional {
    defaulted: Vec<u16>,
});

record!(Index { name: String, } optional { primary: bool, columns: Vec<u16>, });

record!(Call { routine: Reference, } optional { column: Option<u16>, });

record!(LargeObjects { owner: String, acl: String, oids: Vec<u32>, } optional {});

record!(Operator { name: String, routine: Reference, } optional {});

record!(EventTrigger { routine: Reference, } optional { tags: Vec<String>, });

/// The words that stand for the catalog's enums.
pub mod words {
    use grantree_core::catalog::{Engine, KeyAction, ParameterScope, Password, Tie, Timing};

    pub const INHERIT: &str = "INHERIT";
    pub const SET: &str = "SET";
    pub const ADMIN: &str = "ADMIN";

    pub fn engine(engine: Engine) -> &'static str {
        match engine {
            Engine::PostgreSql => "postgresql",
            Engine::Materialize => "materialize",
        }
    }

    pub fn password(password: Password) -> &'static str {
        match password {
            Password::None => "none",
            Password::Md5 => "md5",
            Password::Scram => "scram",
        }
    }

    pub fn scope(scope: ParameterScope) -> &'static str {
        match scope {
            ParameterScope::Anyone => "anyone",
            ParameterScope::Privileged => "privileged",
            ParameterScope::NoOne => "no-one",
        }
    }

    pub fn timing(timing: Timing) -> &'static str {
        match timing {
            Timing::Before => "before",
            Timing::InsteadOf => "instead-of",
            Timing::After => "after",
        }
    }

    pub fn firing(only_as_replica: Option<bool>) -> &'static str {
        only_as_replica.map_or("always", |only| if only { "replica" } else { "origin" })
    }

    pub fn key_action(action: KeyAction) -> &'static str {
        match action {
            KeyAction::NoAction => "no-action",
            KeyAction::Restrict => "restrict",
            KeyAction::Cascade => "cascade",
            KeyAction::SetNull => "set-null",
            KeyAction::SetDefault => "set-default",
        }
    }

    pub fn tie(tie: Tie) -> &'static str {
        match tie {
            Tie::Owned => "owned",
            Tie::OwnedAsSuperuser => "owned-as-superuser",
            Tie::Named => "named",
        }
    }
}
