//! A pasted statement. Unlike the actions of a body, it may change the session or the schema.

use crate::catalog::outline::{Action, Name, Query, Step, Term};
use crate::catalog::{Attribute, KeyAction, ObjectKind, Privileges, RoutineDefinition, Timing};

#[derive(Debug, Clone)]
pub(crate) enum Command {
    /// It takes no privilege.
    Nothing,
    Run(Action),
    /// `rows` is the SELECT or INSERT that it amounts to. `file_role` is what a file or program on the server takes.
    Copy {
        rows: Box<Query>,
        table: Option<Name>,
        file_role: Option<&'static str>,
    },
    /// Without ANALYZE: the privileges are checked, and nothing runs.
    Explain(Box<Query>),
    /// DO.
    Block(Vec<Step<Command>>),
    Prepare(String, Box<Query>),
    Execute(String),
    /// With no value, RESET.
    Set {
        name: String,
        value: Option<String>,
        local: bool,
    },
    ResetAll,
    Show(String),
    Begin {
        read_only: Option<bool>,
    },
    End {
        commits: bool,
    },
    Savepoint(String),
    RollbackTo(String),
    Create(Box<Creation>),
    /// Also COMMENT, and whatever else takes the owner's rights alone.
    Alter {
        object: Reference,
        if_exists: bool,
        parts: Vec<Part>,
    },
    Drop {
        objects: Vec<Reference>,
        if_exists: bool,
    },
    /// VACUUM and ANALYZE skip what they may not touch, where REINDEX and CLUSTER fail.
    Maintain {
        objects: Vec<Reference>,
        skips: bool,
    },
    CreateExtension {
        name: String,
        if_not_exists: bool,
    },
    Grant(Box<Grant>),
    DefaultPrivileges {
        creators: Vec<RoleName>,
        schemas: Vec<String>,
        grant: Box<Grant>,
    },
    CreateRole {
        name: String,
        attributes: Vec<(Attribute, bool)>,
        in_roles: Vec<RoleName>,
    },
    GrantRole {
        roles: Vec<String>,
        members: Vec<RoleName>,
        revoke: bool,
    },
    /// One whose checks are not modelled, and which a superuser always passes.
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Object(ObjectKind),
    Index,
}

#[derive(Debug, Clone)]
pub(crate) struct Reference {
    pub kind: Kind,
    pub name: Name,
    /// A routine's argument types, as the server would print them without their schemas.
    pub arguments: Option<Vec<String>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum RoleName {
    Named(String),
    Current,
    Session,
    Public,
}

#[derive(Debug, Clone)]
pub(crate) struct Creation {
    pub kind: ObjectKind,
    pub name: Name,
    pub temporary: bool,
    pub if_not_exists: bool,
    pub or_replace: bool,
    /// A handler would catch the error if it is there already.
    pub may_exist: bool,
    pub parts: Vec<Part>,
}

/// One clause of a CREATE or an ALTER.
#[derive(Debug, Clone)]
pub(crate) enum Part {
    Column {
        name: String,
        is_serial: bool,
        is_identity: bool,
    },
    /// A type that it takes USAGE to use.
    Type(Name),
    /// A default, or with no column a check or a generated column.
    Expression {
        default_of: Option<String>,
        terms: Vec<Term>,
    },
    /// CREATE INDEX, or a constraint that makes one.
    Index {
        name: String,
        primary: bool,
        columns: Vec<String>,
        terms: Vec<Term>,
    },
    Key {
        columns: Vec<String>,
        table: Name,
        referenced: Vec<String>,
        on_update: KeyAction,
        on_delete: KeyAction,
        validates: bool,
    },
    /// With whether it includes more than the columns.
    Like(Name, bool),
    /// An expression whose names are looked up, and that is kept nowhere.
    Names(Vec<Term>),
    /// INHERITS or PARTITION OF.
    Parent(Name),
    /// Another table that it takes the owner's rights on: ATTACH PARTITION, OWNED BY.
    AlsoOwns(Name),
    Tablespace(String),
    /// Of a view, or of CREATE TABLE AS.
    Query {
        query: Box<Query>,
        columns: Vec<String>,
        runs: bool,
    },
    SecurityInvoker(bool),
    Routine {
        language: String,
        arguments: Vec<String>,
        definition: RoutineDefinition,
        is_bound: bool,
    },
    SecurityDefiner(bool),
    SearchPath(Option<String>),
    DropColumn(String),
    DropConstraint(String),
    RenameColumn(String, String),
    Rename(String),
    SetSchema(String),
    Owner(RoleName),
    RowSecurity {
        enabled: Option<bool>,
        forced: Option<bool>,
    },
    Policy(Box<NewPolicy>),
    DropPolicy {
        name: String,
        if_exists: bool,
    },
    Trigger(Box<NewTrigger>),
    DropTrigger {
        name: String,
    },
    /// DISABLE TRIGGER ALL and its reverse, which reach the triggers of foreign keys.
    AllTriggers,
    /// It changes what later statements need, in a way that is not followed.
    Unfollowed,
    /// Its own checks are not modelled.
    Unsupported,
}

#[derive(Debug, Clone)]
pub(crate) struct NewPolicy {
    pub name: String,
    pub commands: Privileges,
    pub permissive: bool,
    pub roles: Vec<RoleName>,
    /// USING and WITH CHECK, each with `true` or `false` if it is just that.
    pub clauses: [Option<(Vec<Term>, Option<bool>)>; 2],
}

#[derive(Debug, Clone)]
pub(crate) struct NewTrigger {
    pub name: String,
    pub routine: Name,
    pub events: Privileges,
    pub timing: Timing,
    pub each_row: bool,
    pub columns: Vec<String>,
    pub condition: Option<Vec<Term>>,
    pub transitions: Vec<String>,
}

/// GRANT or REVOKE, on objects.
#[derive(Debug, Clone)]
pub(crate) struct Grant {
    pub revoke: bool,
    pub option: bool,
    /// The kinds that its word covers, the one that it names first.
    pub kinds: Vec<ObjectKind>,
    pub objects: Vec<Reference>,
    /// ALL … IN SCHEMA. `objects` are then the schemas.
    pub in_schemas: bool,
    /// Each with its columns, if it has any. `None` is ALL.
    pub privileges: Vec<(Option<String>, Vec<String>)>,
    pub grantees: Vec<RoleName>,
}
