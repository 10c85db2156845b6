//! The facts about each kind of object, in one table.

use super::{ObjectKind as Kind, Privilege as P, Privileges};

/// The table has the privileges of the newest PostgreSQL. In `Rules::kinds` they are those of one server.
#[derive(Debug, Clone, Copy)]
pub struct KindSpec {
    pub kind: Kind,
    /// All that the server records and reports.
    pub privileges: Privileges,
    /// Those of them that some statement needs: no view can be truncated, whoever holds TRUNCATE.
    pub meaningful: Privileges,
    pub(crate) slug: &'static str,
    pub(crate) family: Kind,
    /// The kind that GRANT calls it by.
    pub(crate) granted_as: Kind,
    pub(crate) within: Within,
    pub(crate) ownership: Ownership,
    /// What PUBLIC holds on a new one.
    pub(crate) public: Privileges,
    /// The first PostgreSQL that keeps grants on it, and the first that keeps default privileges for it.
    pub(crate) since: u16,
    pub(crate) defaults_since: Option<u16>,
    /// Its privileges on Materialize, and whether it can have default privileges there.
    pub(crate) materialize: Privileges,
    pub(crate) materialize_defaults: bool,
    /// False where a catalog has none of these, and only default privileges for them.
    pub(crate) is_listed: bool,
}

/// The narrowest comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Within {
    Schema,
    Database,
    Server,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ownership {
    /// By ALTER ... OWNER TO.
    Alterable,
    NoStatement,
    /// It comes with the server.
    Fixed,
}

/// Before any version that is supported.
const ALWAYS: u16 = 0;
const ROWS: [P; 4] = [P::SELECT, P::INSERT, P::UPDATE, P::DELETE];
const TABLE: [P; 8] = [P::SELECT, P::INSERT, P::UPDATE, P::DELETE, P::TRUNCATE, P::REFERENCES, P::TRIGGER, P::MAINTAIN];

impl KindSpec {
    /// In the order to list them.
    #[rustfmt::skip]
    pub(crate) const ALL: [Self; 28] = {
        use Within::{Database, Schema, Server};
        [
            Self::new(Kind::System, "system", Server).ownership(Ownership::Fixed)
                .materialize(&[P::CREATEROLE, P::CREATEDB, P::CREATECLUSTER, P::CREATENETWORKPOLICY]),
            Self::new(Kind::Cluster, "cluster", Server).materialize(&[P::USAGE, P::CREATE]).materialize_defaults(),
            Self::new(Kind::Database, "database", Server)
                .postgres(&[P::CONNECT, P::CREATE, P::TEMPORARY]).public(&[P::CONNECT, P::TEMPORARY])
                .materialize(&[P::USAGE, P::CREATE]).materialize_defaults(),
            Self::new(Kind::Schema, "schema", Database).postgres(&[P::USAGE, P::CREATE]).defaults_since(ALWAYS)
                .materialize(&[P::USAGE, P::CREATE]).materialize_defaults(),
            Self::relation(Kind::Table, "table", &TABLE).defaults_since(ALWAYS)
                .materialize(&ROWS).materialize_defaults(),
            Self::relation(Kind::PartitionedTable, "partitioned-table", &TABLE),
            Self::relation(Kind::View, "view", &[P::SELECT, P::INSERT, P::UPDATE, P::DELETE, P::TRIGGER])
                .materialize(&[P::SELECT]),
            Self::relation(Kind::MaterializedView, "materialized-view", &[P::SELECT, P::MAINTAIN])
                .materialize(&[P::SELECT]),
            Self::relation(Kind::ForeignTable, "foreign-table",
                &[P::SELECT, P::INSERT, P::UPDATE, P::DELETE, P::TRUNCATE, P::TRIGGER, P::MAINTAIN]),
            Self::new(Kind::Source, "source", Schema).like(Kind::Table).materialize(&[P::SELECT]),
            Self::new(Kind::Column, "column", Schema).postgres(&[P::SELECT, P::INSERT, P::UPDATE, P::REFERENCES]),
            Self::new(Kind::Sequence, "sequence", Schema)
                .postgres(&[P::USAGE, P::SELECT, P::UPDATE]).defaults_since(ALWAYS),
            Self::routine(Kind::Function, "function").defaults_since(ALWAYS),
            Self { granted_as: Kind::Procedure, ..Self::routine(Kind::Procedure, "procedure") },
            Self::routine(Kind::Aggregate, "aggregate"),
            Self::new(Kind::Connection, "connection", Schema).materialize(&[P::USAGE]).materialize_defaults(),
            Self::new(Kind::Secret, "secret", Schema).materialize(&[P::USAGE]).materialize_defaults(),
            Self::new(Kind::Type, "type", Schema).postgres(&[P::USAGE]).public(&[P::USAGE]).defaults_since(ALWAYS)
                .materialize(&[P::USAGE]).materialize_defaults(),
            Self::new(Kind::Domain, "domain", Schema).like(Kind::Type).postgres(&[P::USAGE]).public(&[P::USAGE]),
            Self::new(Kind::Language, "language", Database).postgres(&[P::USAGE]).public(&[P::USAGE]),
            Self::new(Kind::ForeignDataWrapper, "foreign-data-wrapper", Database).postgres(&[P::USAGE]),
            Self::new(Kind::ForeignServer, "foreign-server", Database).postgres(&[P::USAGE]),
            Self::new(Kind::Tablespace, "tablespace", Server).postgres(&[P::CREATE]),
            Self { since: 15, ..Self::new(Kind::Parameter, "parameter", Server) }
                .postgres(&[P::SET, P::ALTER_SYSTEM]).ownership(Ownership::Fixed),
            Self::new(Kind::NetworkPolicy, "network-policy", Server).ownership(Ownership::NoStatement)
                .materialize(&[P::USAGE]),
            Self { is_listed: false, ..Self::new(Kind::LargeObject, "large-object", Database) }
                .postgres(&[P::SELECT, P::UPDATE]).defaults_since(18),
            Self::new(Kind::Sink, "sink", Schema),
            Self::new(Kind::Other, "other", Schema).ownership(Ownership::NoStatement),
        ]
    };

    /// In the order of the enum. It does not compile if a kind has two rows.
    pub(super) const BY_KIND: [Self; Self::ALL.len()] = {
        let (mut sorted, mut is_placed, mut position) = (Self::ALL, [false; Self::ALL.len()], 0);
        while position < Self::ALL.len() {
            let place = Self::ALL[position].kind as usize;
            assert!(!is_placed[place] && Kind::Other as usize + 1 == Self::ALL.len());
            (sorted[place], is_placed[place]) = (Self::ALL[position], true);
            position += 1;
        }
        sorted
    };

    /// Whether a catalog of some server holds grants on it.
    pub(crate) const fn has_grants(&self) -> bool {
        self.is_listed && !(self.privileges.is_empty() && self.materialize.is_empty())
    }

    const fn new(kind: Kind, slug: &'static str, within: Within) -> Self {
        Self {
            kind,
            privileges: Privileges::NONE,
            meaningful: Privileges::NONE,
            slug,
            family: kind,
            granted_as: kind,
            within,
            ownership: Ownership::Alterable,
            public: Privileges::NONE,
            since: ALWAYS,
            defaults_since: None,
            materialize: Privileges::NONE,
            materialize_defaults: false,
            is_listed: true,
        }
    }

    const fn relation(kind: Kind, slug: &'static str, meaningful: &[P]) -> Self {
        let relation = Self::new(kind, slug, Within::Schema).like(Kind::Table).postgres(&TABLE);
        Self { meaningful: Privileges::of(meaningful), ..relation }
    }

    const fn routine(kind: Kind, slug: &'static str) -> Self {
        Self::new(kind, slug, Within::Schema).like(Kind::Function).postgres(&[P::EXECUTE]).public(&[P::EXECUTE])
    }

    const fn like(self, family: Kind) -> Self {
        Self { family, granted_as: family, ..self }
    }

    const fn ownership(self, ownership: Ownership) -> Self {
        Self { ownership, ..self }
    }

    const fn postgres(self, privileges: &[P]) -> Self {
        Self { privileges: Privileges::of(privileges), meaningful: Privileges::of(privileges), ..self }
    }

    const fn public(self, privileges: &[P]) -> Self {
        Self { public: Privileges::of(privileges), ..self }
    }

    const fn defaults_since(self, major: u16) -> Self {
        Self { defaults_since: Some(major), ..self }
    }

    const fn materialize(self, privileges: &[P]) -> Self {
        Self { materialize: Privileges::of(privileges), ..self }
    }

    const fn materialize_defaults(self) -> Self {
        Self { materialize_defaults: true, ..self }
    }
}
