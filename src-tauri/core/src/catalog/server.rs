use std::collections::BTreeSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    PostgreSql,
    Materialize,
}

impl Engine {
    pub fn name(self) -> &'static str {
        match self {
            Self::PostgreSql => "PostgreSQL",
            Self::Materialize => "Materialize",
        }
    }
}

/// The server that a catalog describes, and the connection that read it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Server {
    pub engine: Engine,
    pub major: u16,
    pub minor: u16,
    /// The `system_identifier` where the server lets it be read, or Materialize's environment id.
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
    /// False where grants are kept but not enforced, as on Materialize with `enable_rbac_checks` off.
    pub checks_privileges: bool,
    /// The cluster that sessions start on unless their role says otherwise, where there is one and it is known.
    pub default_cluster: Option<String>,
}

impl Server {
    const NEWEST_POSTGRESQL: u16 = 18;

    /// Why no answer about it should be taken at face value, if that is so.
    pub fn caution(&self) -> Option<String> {
        if !self.checks_privileges {
            return Some(
                "no privilege is enforced: enable_rbac_checks is off, so everyone can do everything".to_owned(),
            );
        }
        let is_newer = self.engine == Engine::PostgreSql && self.major > Self::NEWEST_POSTGRESQL;
        is_newer.then(|| {
            format!("PostgreSQL {} is newer than this Grantree, whose answers may miss what is new in it", self.major)
        })
    }
}
