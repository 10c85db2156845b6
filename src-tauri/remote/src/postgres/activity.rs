//! Sessions from `pg_stat_activity`, and past queries from `pg_stat_statements`.

use grantree_core::catalog::{Catalog, ObjectKind};
use grantree_core::quote::literal;
use grantree_core::sql::qualified;

use super::{ReadError, apply, wire};
use crate::activity::{LiveSession, MOST_PAST_QUERIES, PastQuery, without_secrets};
use crate::connect::{Connector, Link};

pub(super) const EXTENSION: &str = "pg_stat_statements";
pub(super) const HIDDEN: &str = "<insufficient privilege>";

fn shown(query: Option<&str>) -> Option<String> {
    query.filter(|query| *query != HIDDEN).map(without_secrets)
}

/// A dropped role's sessions go on, and are listed under its OID.
pub(crate) async fn sessions(connection: &mut Link) -> Result<Vec<LiveSession>, ReadError> {
    let utc = |column| format!("(to_json({column} AT TIME ZONE 'UTC') #>> '{{}}') || 'Z'");
    let sql = format!(
        "{} SELECT pid, pg_get_userbyid(usesysid), datname, nullif(application_name, ''),
                   CASE client_port WHEN -1 THEN 'local' ELSE host(client_addr) END, {}, state, {}, query,
                   pid = pg_backend_pid()
            FROM pg_stat_activity
            WHERE usesysid IS NOT NULL AND leader_pid IS NULL
              AND coalesce(backend_type IN ('client backend', 'walsender'), datname IS NOT NULL); COMMIT;",
        wire::begin_reading(),
        utc("backend_start"),
        utc("state_change"),
    );
    let mut sessions = Vec::new();
    wire::each_row(connection.asking_to("list its sessions"), sql, |pid, row| {
        let user = row.text()?.to_owned();
        let mut next = || row.optional().map(|text| text.map(str::to_owned));
        sessions.push(LiveSession {
            pid: wire::number(pid)?,
            user,
            database: next()?,
            application: next()?,
            client: next()?,
            started: next()?,
            state: next()?,
            since: next()?,
            query: shown(row.optional()?),
            is_this: row.flag()?,
        });
        Ok(())
    })
    .await?;
    Ok(sessions)
}

/// The extension shows every database's queries from whichever it was created in.
pub(super) fn databases_with_statistics(catalog: &Catalog) -> Vec<&str> {
    let is_its_function =
        |&id: &_| catalog.object(id).kind == ObjectKind::Function && &*catalog.object(id).name == EXTENSION;
    let databases = catalog.object_ids().filter(is_its_function).filter_map(|id| catalog.database_of(id));
    databases.map(|database| &*catalog.object(database).name).collect()
}

pub(crate) async fn past_queries(
    connector: &Connector,
    catalog: &Catalog,
    user: Option<&str>,
) -> Result<Result<Vec<PastQuery>, String>, ReadError> {
    for database in databases_with_statistics(catalog) {
        let mut connection = apply::connect(connector, &catalog.server, database).await?;
        let read = from_extension(connection.asking_to("list past queries"), user).await;
        connection.close().await;
        match read {
            Ok(None) => {}
            Ok(Some(queries)) => return Ok(Ok(queries)),
            Err(error) if error.refusal().is_some() => return Ok(Err(error.to_string())),
            Err(error) => return Err(error),
        }
    }
    Ok(Err(format!("the extension {EXTENSION} is not installed in any database that was read")))
}

/// Anyone can make a function of that name, so it has to be the extension's own.
async fn from_extension(connection: &mut Link, user: Option<&str>) -> Result<Option<Vec<PastQuery>>, ReadError> {
    let sql = format!(
        "{} SELECT nspname FROM pg_extension JOIN pg_namespace n ON n.oid = extnamespace WHERE extname = '{EXTENSION}';",
        wire::begin_reading()
    );
    let schema = wire::joined(connection, sql).await?;
    if schema.is_empty() {
        return Ok(None);
    }
    let sql = format!(
        "SELECT pg_get_userbyid(userid), datname, left(query, 4000), calls, total_exec_time
         FROM {}(true) LEFT JOIN pg_database d ON d.oid = dbid
         WHERE {} ORDER BY total_exec_time DESC LIMIT {MOST_PAST_QUERIES}; COMMIT;",
        qualified(&schema, EXTENSION),
        user.map_or_else(|| "true".to_owned(), |user| format!("pg_get_userbyid(userid) = {}", literal(user))),
    );
    let mut queries = Vec::new();
    wire::each_row(connection, sql, |user, row| {
        queries.push(PastQuery {
            user: user.to_owned(),
            database: row.optional()?.map(str::to_owned),
            query: shown(row.optional()?),
            calls: row.number()?,
            milliseconds: Some(row.number()?),
            ..PastQuery::default()
        });
        Ok(())
    })
    .await?;
    Ok(Some(queries))
}
