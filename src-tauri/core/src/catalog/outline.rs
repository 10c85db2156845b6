//! What a statement names and how, without its text or its constants.
//!
//! Names are left as they were written, since what they mean depends on who runs the statement. Snapshots store the
//! outlines of function bodies, so the serialised form of these types is part of that format.

use serde::{Deserialize, Serialize};

use super::Privileges;

/// A byte offset in pasted text. Nothing in a stored body has one.
pub type At = Option<u32>;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Declares a struct whose fields are left out of a snapshot while they are false, empty or absent.
macro_rules! sparse {
    ($(#[$note:meta])* $name:ident { $($(#[$field_note:meta])* $field:ident: $kind:ty),* $(,)? }) => {
        $(#[$note])*
        #[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(default)]
        pub struct $name {
            $($(#[$field_note])* #[serde(skip_serializing_if = "is_default")] pub $field: $kind,)*
        }
    };
}

/// Without quotes, and with its schema or table first where it was qualified.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Name {
    pub parts: Vec<String>,
    #[serde(skip)]
    pub at: At,
}

impl Name {
    pub fn last(&self) -> &str {
        self.parts.last().map_or("", String::as_str)
    }

    /// The part before the last.
    pub fn qualifier(&self) -> Option<&str> {
        self.parts.iter().rev().nth(1).map(String::as_str)
    }

    /// All but the last part.
    #[must_use]
    pub fn parent(&self) -> Self {
        Self { parts: self.parts[..self.parts.len().saturating_sub(1)].to_vec(), at: self.at }
    }
}

/// One statement of a body.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step<A = Action> {
    #[serde(default, skip_serializing_if = "is_default")]
    pub when: When,
    pub action: A,
}

sparse!(
    /// By the value of `TG_OP`. Outside a trigger, SELECT stands for the call.
    #[derive(Copy)]
    When {
        never: Privileges,
        /// It turns on data, or an exception handler would catch its failure.
        perhaps: Privileges,
    }
);

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    Query(Box<Query>),
    Truncate {
        tables: Vec<Table>,
        cascade: bool,
        restart_identity: bool,
    },
    /// Modes count from 1, ACCESS SHARE, to 8, ACCESS EXCLUSIVE.
    Lock {
        tables: Vec<Table>,
        mode: u8,
    },
    Refresh {
        view: Name,
        concurrently: bool,
        with_data: bool,
    },
    /// SET, on one of the server's own parameters.
    Set(String),
    /// RAISE EXCEPTION.
    Raise,
    /// RETURN NULL, by which a BEFORE trigger leaves its row out.
    ReturnNull,
    Unreadable(Unreadable),
}

impl Action {
    pub fn query(&self) -> Option<&Query> {
        if let Self::Query(query) = self { Some(query) } else { None }
    }
}

/// Why the needs of a statement are not known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Unreadable {
    DynamicSql,
    /// It is written in a language other than SQL and PL/pgSQL.
    Language,
    /// The parser refused it, or a lock hid its text.
    Unparsed,
    ChangesSchema,
    ChangesSettings,
    /// It raises an exception depending on who is signed in.
    ChecksTheCaller,
    /// A kind of statement or expression whose checks are not modelled.
    Unsupported,
}

sparse!(Query {
    with: Vec<With>,
    recursive: bool,
    write: Option<Box<Write>>,
    from: Vec<Source>,
    /// The operands of UNION, INTERSECT and EXCEPT.
    branches: Vec<Query>,
    /// The select list, or RETURNING.
    outputs: Vec<Output>,
    /// WHERE, HAVING, LIMIT and the like.
    filter: Vec<Term>,
    /// Bare names in ORDER BY and DISTINCT ON, which mean an output if there is one.
    sorts: Vec<Name>,
    /// Bare names in GROUP BY, which mean an output only if no table has them.
    groups: Vec<Name>,
    /// FOR UPDATE and its kin, on these tables or, with none, on all.
    locks: Option<Vec<String>>,
});

sparse!(With { name: String, columns: Vec<String>, added: Vec<String>, query: Query, });

sparse!(Output {
    name: String,
    /// `*`, or with a qualifier `t.*`.
    all_of: Option<Name>,
    /// `(expression).*`, whose columns are not known.
    expands: bool,
    terms: Vec<Term>,
});

sparse!(Table { name: Name, only: bool });

sparse!(Alias { name: String, columns: Vec<String>, });

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    Table(Table, Alias),
    Subquery {
        query: Box<Query>,
        lateral: bool,
        alias: Alias,
    },
    /// Beyond those of its alias, its columns are not known.
    Function(Vec<Term>, Alias),
    Join(Box<Source>, Vec<Join>),
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Join {
    pub source: Source,
    #[serde(flatten)]
    pub how: JoinCondition,
}

sparse!(JoinCondition { natural: bool, using: Vec<String>, using_alias: String, on: Vec<Term>, alias: Alias, });

sparse!(Write {
    table: Table,
    alias: String,
    /// One, but for MERGE and ON CONFLICT DO UPDATE.
    changes: Vec<RowChange>,
    /// The rows of an INSERT. They cannot refer to its table.
    rows: Option<Query>,
    is_merge: bool,
    is_copy: bool,
    may_conflict: bool,
    /// The columns and predicate that ON CONFLICT names.
    conflict: Vec<Term>,
    conflict_constraint: Option<String>,
    /// What RETURNING may call the rows before and after.
    row_aliases: Vec<String>,
});

sparse!(RowChange {
    /// INSERT, UPDATE or DELETE. Empty for DO NOTHING.
    command: Privileges,
    /// Empty for an INSERT that names none.
    columns: Vec<Name>,
    /// One for each column that is given a value, where that shows.
    values: Vec<Value>,
    terms: Vec<Term>,
    /// In MERGE, its expressions see only the source or only the target.
    sees: Option<Side>,
});

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    Source,
    Target,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Value {
    Given,
    Default,
    /// NULL in an INSERT, or the column itself in an UPDATE: no key is checked for it.
    Idle,
    /// NULL in an UPDATE.
    Cleared,
}

/// One thing that an expression names.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Term {
    Column(Name),
    /// A column if there is one, and otherwise a variable of the function.
    Variable(Name),
    /// `t.*` inside an expression.
    Row(Name),
    Call(Box<Call>),
    Operator(String),
    Type(Name),
    /// A relation that is only looked up, as for `regclass` or `%ROWTYPE`.
    Relation(Name),
    Query {
        query: Box<Query>,
        chance: Chance,
        exists: bool,
    },
    Unreadable(Unreadable),
}

sparse!(Call {
    name: Name,
    /// For each argument its type, where a constant or a cast shows it, and otherwise nothing.
    arguments: Vec<String>,
    is_procedure: bool,
    chance: Chance,
    subject: Option<Subject>,
});

/// What a constant argument of a built-in function names.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    Sequence(Name),
    /// The sequence of a serial column of this table.
    SequenceOf(Name),
    /// A table that the function looks up by name.
    Relation(Name),
    LargeObject {
        oid: u32,
        writes: bool,
    },
    Parameter(String),
}

/// Whether part of an expression is evaluated when the rest is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Chance {
    #[default]
    Sure,
    /// Its privileges are checked, but it may not run, as in one arm of a CASE.
    MayNotRun,
    /// The planner may drop it, checks and all.
    MayBeDropped,
}
