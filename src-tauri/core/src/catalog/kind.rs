use serde::{Deserialize, Serialize};
use ts_rs::TS;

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
    pub const WITH_GRANTS: [Self; 25] = [
        Self::Database,
        Self::Schema,
        Self::Table,
        Self::PartitionedTable,
        Self::View,
        Self::MaterializedView,
        Self::ForeignTable,
        Self::Column,
        Self::Sequence,
        Self::Function,
        Self::Procedure,
        Self::Aggregate,
        Self::Type,
        Self::Domain,
        Self::Language,
        Self::ForeignDataWrapper,
        Self::ForeignServer,
        Self::Tablespace,
        Self::Parameter,
        Self::Source,
        Self::Connection,
        Self::Secret,
        Self::Cluster,
        Self::NetworkPolicy,
        Self::System,
    ];

    /// As written on the command line and in its output.
    pub fn slug(self) -> &'static str {
        match self {
            Self::Database => "database",
            Self::Schema => "schema",
            Self::Table => "table",
            Self::PartitionedTable => "partitioned-table",
            Self::View => "view",
            Self::MaterializedView => "materialized-view",
            Self::ForeignTable => "foreign-table",
            Self::Column => "column",
            Self::Sequence => "sequence",
            Self::Function => "function",
            Self::Procedure => "procedure",
            Self::Aggregate => "aggregate",
            Self::Type => "type",
            Self::Domain => "domain",
            Self::Language => "language",
            Self::ForeignDataWrapper => "foreign-data-wrapper",
            Self::ForeignServer => "foreign-server",
            Self::Tablespace => "tablespace",
            Self::Parameter => "parameter",
            Self::LargeObject => "large-object",
            Self::Source => "source",
            Self::Sink => "sink",
            Self::Connection => "connection",
            Self::Secret => "secret",
            Self::Cluster => "cluster",
            Self::NetworkPolicy => "network-policy",
            Self::System => "system",
            Self::Other => "other",
        }
    }

    /// As written in a sentence.
    pub fn noun(self) -> String {
        self.slug().replace('-', " ")
    }

    /// The kind whose names and privileges this one shares.
    pub fn family(self) -> Self {
        match self {
            Self::PartitionedTable | Self::View | Self::MaterializedView | Self::ForeignTable | Self::Source => {
                Self::Table
            }
            Self::Procedure | Self::Aggregate => Self::Function,
            Self::Domain => Self::Type,
            other => other,
        }
    }

    /// Whether asking for this kind finds an object of kind `other`: `table` finds a view, but not the reverse.
    pub fn finds(self, other: Self) -> bool {
        self == other || self == other.family()
    }

    pub fn lives_in_schema(self) -> bool {
        matches!(
            self.family(),
            Self::Table
                | Self::Column
                | Self::Sequence
                | Self::Function
                | Self::Type
                | Self::Sink
                | Self::Connection
                | Self::Secret
                | Self::Other
        )
    }

    /// Whether the server keeps one list of these for all of its databases.
    pub fn is_shared(self) -> bool {
        matches!(
            self,
            Self::Database | Self::Tablespace | Self::Parameter | Self::Cluster | Self::NetworkPolicy | Self::System
        )
    }
}
