//! Which server this is, and its whole catalog as rows.

use std::collections::BTreeMap;

use grantree_core::catalog::{Catalog, Engine, Server};

use super::assemble::assemble;
use crate::connect::{Connector, Link};
use crate::{ReadError, wire};

/// One query, since only that has one timestamp across all of the catalog's schemas.
pub(super) const CATALOG: &str = include_str!("catalog.sql");

/// The first release that is known to have every column of that query. An older one is tried all the same.
const OLDEST: u16 = 26;

/// The words that Materialize quotes when it prints a name.
const KEYWORDS: &str = "all and any array as case cross current_role current_user distinct except false fetch from full group \
    having in inner intersect into join lateral left limit natural not null offset on options or order outer returning right \
    select session_user some table true union user using when where with";

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Identified {
    pub server: Server,
    pub is_superuser: bool,
    pub is_cloud: bool,
}

/// One row of `catalog.sql`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    pub id: String,
    pub fields: [Option<String>; 4],
    /// Each is `grantee=letters/grantor`, by id.
    pub privileges: Vec<String>,
}

/// By tag.
pub(super) type Rows = BTreeMap<String, Vec<Row>>;

impl Row {
    pub fn text(&self, position: usize) -> &str {
        self.fields[position].as_deref().unwrap_or_default()
    }
}

pub(super) async fn identify(connection: &mut Link, connector: &Connector) -> Result<Identified, ReadError> {
    connection.asking_to("give its version");
    // A role or the server can default to a level under which a read may miss the change just made.
    wire::execute(connection, "SET transaction_isolation = 'strict serializable'".to_owned()).await?;
    let is_cloud = connector.leads_to_materialize_cloud().await;
    let checks_privileges = wire::joined(connection, "SHOW enable_rbac_checks".to_owned()).await?;
    let cluster = wire::joined(connection, "SHOW cluster".to_owned()).await?;
    let sql = "SELECT mz_version(), mz_environment_id(), current_user, current_database(), mz_is_superuser()";
    let mut identified = None;
    wire::each_row(connection, sql.to_owned(), |version, row| {
        let mut numbers =
            version.split(|character: char| !character.is_ascii_digit()).filter_map(|digits| digits.parse().ok());
        let server = Server {
            engine: Engine::Materialize,
            major: numbers.next().unwrap_or_default(),
            minor: numbers.next().unwrap_or_default(),
            identifier: Some(row.text()?.to_owned()),
            // The server may have changed the case of an e-mail address.
            signed_in_as: row.text()?.to_owned(),
            home_database: row.optional()?.unwrap_or_default().to_owned(),
            standby: false,
            keywords: KEYWORDS.split_whitespace().map(str::to_owned).collect(),
            creator_inherits: false,
            creator_may_set: false,
            sees_passwords: false,
            lock_capacity: 0,
            checks_privileges: matches!(checks_privileges.as_str(), "on" | "true" | "t"),
            default_cluster: Some(cluster.clone()),
        };
        identified = Some(Identified { server, is_superuser: row.flag()?, is_cloud });
        Ok(())
    })
    .await?;
    identified.ok_or_else(|| ReadError::Malformed("no version".to_owned()))
}

pub(super) async fn read(connection: &mut Link, identified: &Identified) -> Result<Catalog, ReadError> {
    let mut rows = Rows::new();
    wire::each_row(connection.asking_to("list its catalog"), CATALOG.to_owned(), |tag, row| {
        let id = row.text()?.to_owned();
        let fields =
            [row.optional()?, row.optional()?, row.optional()?, row.optional()?].map(|field| field.map(str::to_owned));
        let privileges = row.optional()?.map(wire::array).transpose()?.unwrap_or_default();
        rows.entry(tag.to_owned()).or_default().push(Row { id, fields, privileges });
        Ok(())
    })
    .await
    .map_err(|error| {
        let Server { major, minor, .. } = identified.server;
        let is_too_old = major < OLDEST && error.refusal().is_some();
        if is_too_old { ReadError::Unsupported(format!("Materialize v{major}.{minor}")) } else { error }
    })?;
    // By name first, so that the same catalog always comes out the same.
    rows.values_mut().for_each(|rows| rows.sort_by(|a, b| (&a.fields, a).cmp(&(&b.fields, b))));
    assemble(identified, &rows)
}
