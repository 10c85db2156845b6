use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::kind_spec::{KindSpec, Within};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum ObjectKind {
    Database,
    Schema,
    Table,
    PartitionedTable,
    View,
    MaterializedView,
    ForeignTable,
    Column,
    Sequence,
    Function,
    Procedure,
    Aggregate,
    Type,
    Domain,
    Language,
    ForeignDataWrapper,
    ForeignServer,
    Tablespace,
    Parameter,
    /// Appears in default privileges only.
    LargeObject,
    Source,
    Sink,
    Connection,
    Secret,
    Cluster,
    NetworkPolicy,
    /// The server as a whole, on which rights such as creating roles are granted.
    System,
    /// Something in a schema, of a kind newer than this version of Grantree.
    Other,
}

impl ObjectKind {
    /// The kinds whose grants a catalog holds.
    pub const WITH_GRANTS: [Self; 25] = {
        let (mut kinds, mut found, mut position) = ([Self::Other; 25], 0, 0);
        while position < KindSpec::BY_KIND.len() {
            if KindSpec::BY_KIND[position].has_grants() {
                kinds[found] = KindSpec::BY_KIND[position].kind;
                found += 1;
            }
            position += 1;
        }
        assert!(found == kinds.len());
        kinds
    };

    pub fn spec(self) -> &'static KindSpec {
        static BY_KIND: [KindSpec; KindSpec::ALL.len()] = KindSpec::BY_KIND;
        &BY_KIND[self as usize]
    }

    /// As written on the command line and in its output.
    pub fn slug(self) -> &'static str {
        self.spec().slug
    }

    /// As written in a sentence.
    pub fn noun(self) -> String {
        self.slug().replace('-', " ")
    }

    /// The kind whose names and privileges this one shares.
    pub fn family(self) -> Self {
        self.spec().family
    }

    /// Whether asking for this kind finds an object of kind `other`: `table` finds a view, but not the reverse.
    pub fn finds(self, other: Self) -> bool {
        self == other || self == other.family()
    }

    pub fn lives_in_schema(self) -> bool {
        self.spec().within == Within::Schema
    }

    /// Whether the server keeps one list of these for all of its databases.
    pub fn is_shared(self) -> bool {
        self.spec().within == Within::Server
    }
}
