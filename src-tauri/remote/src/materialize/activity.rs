//! Sessions, and the sampled log of the last day's statements.

use grantree_core::quote::literal;

use crate::activity::{LiveSession, MOST_PAST_QUERIES, PastQuery, without_secrets};
use crate::connect::Connector;
use crate::{ReadError, wire};

const SESSIONS: &str = "SELECT s.connection_id::text, r.name, s.client_ip::text, s.connected_at::text
FROM mz_internal.mz_sessions s JOIN mz_catalog.mz_roles r ON r.id = s.role_id";

/// From the way that the server prints a time in UTC.
pub(super) fn rfc_3339(printed: &str) -> String {
    printed.replacen(' ', "T", 1).replace("+00", "Z")
}

pub(crate) async fn sessions(connector: &Connector) -> Result<Vec<LiveSession>, ReadError> {
    let (mut connection, mut sessions) = (connector.link(connector.database()).await?, Vec::new());
    let result = wire::each_row(connection.asking_to("list its sessions"), SESSIONS.to_owned(), |id, row| {
        sessions.push(LiveSession {
            pid: wire::number(id)?,
            user: row.text()?.to_owned(),
            client: row.optional()?.map(str::to_owned),
            started: row.optional()?.map(rfc_3339),
            ..LiveSession::default()
        });
        Ok(())
    })
    .await;
    connection.close().await;
    result.map(|()| sessions)
}

pub(crate) async fn past_queries(
    connector: &Connector,
    user: Option<&str>,
) -> Result<Result<Vec<PastQuery>, String>, ReadError> {
    let sql = format!(
        "SELECT authenticated_user, database_name, left(sql, 4000), began_at::text, finished_at::text, finished_status
FROM mz_internal.mz_recent_activity_log WHERE {} ORDER BY 4 DESC LIMIT {MOST_PAST_QUERIES}",
        user.map_or_else(|| "true".to_owned(), |user| format!("authenticated_user = {}", literal(user))),
    );
    let (mut connection, mut queries) = (connector.link(connector.database()).await?, Vec::new());
    let result = wire::each_row(connection.asking_to("list past queries"), sql, |user, row| {
        let (database, query) = (row.optional()?.map(str::to_owned), row.optional()?.map(without_secrets));
        let (time, finished) = (row.optional()?.map(rfc_3339), row.optional()?.map(rfc_3339));
        let [from, to] = [&time, &finished].map(|text| text.as_ref()?.parse::<jiff::Timestamp>().ok());
        let milliseconds = from.zip(to).map(|(from, to)| to.duration_since(from).as_millis_f64());
        let status = row.optional()?.map(str::to_owned);
        queries.push(PastQuery { user: user.to_owned(), database, query, calls: 1, milliseconds, time, status });
        Ok(())
    })
    .await;
    connection.close().await;
    match result {
        Err(error) if error.refusal().is_some() => Ok(Err(error.to_string())),
        result => result.map(|()| Ok(queries)),
    }
}
