use std::collections::BTreeSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    PostgreSql,
}

impl Engine {
    pub fn name(self) -> &'static str {
        match self {
            Self::PostgreSql => "PostgreSQL",
        }
    }
}

/// The server that a catalog describes, and the connection that read it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Server {
    pub engine: Engine,
    pub major: u16,
    pub minor: u16,
    /// The `system_identifier`, where the server lets it be read.
    pub identifier: Option<String>,
    pub signed_in_as: String,
    /// The database that the connection opened.
    pub home_database: String,
    /// A standby refuses every write.
    pub standby: bool,
    /// The words that this version quotes when it prints a name.
    pub keywords: BTreeSet<String>,
    /// What the signed-in role gets on a role that it creates, beyond ADMIN (`createrole_self_grant`).
    pub creator_inherits: bool,
    pub creator_may_set: bool,
    /// Whether the connection may see how passwords are stored.
    pub sees_passwords: bool,
    /// How many objects the server is set up to keep locked at once.
    pub lock_capacity: usize,
}
