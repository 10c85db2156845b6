//! Sessions, and the sampled log of the last day's statements.

use grantree_core::evidence::{Covers, Period, Sighting, Source, Stretch, What};
use grantree_core::parse::without_constants;
use grantree_core::quote::literal;

use crate::activity::{LiveSession, MOST_PAST_QUERIES, PastQuery, without_secrets};
use crate::connect::Connector;
use crate::evidence::LiveEvidence;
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

pub(crate) async fn evidence(connector: &Connector) -> Result<LiveEvidence, ReadError> {
    const LOGGED: &str =
        "SELECT authenticated_user, database_name, sql, min(began_at)::text, max(began_at)::text, count(*)
        FROM mz_internal.mz_recent_activity_log WHERE finished_status = 'success' GROUP BY 1, 2, 3";
    let time = |printed: &str| rfc_3339(printed).parse::<jiff::Timestamp>().ok().map(jiff::Timestamp::as_millisecond);
    let (mut connection, mut live) = (connector.link(connector.database()).await?, LiveEvidence::default());
    let mut logged = std::collections::HashMap::<Sighting, Stretch>::new();
    let read = async {
        let now = wire::joined(connection.asking_to("say what has been run"), "SELECT now()::text".to_owned()).await?;
        live.now = time(&now).ok_or_else(|| ReadError::Malformed(format!("`{now}` where a time belongs")))?;
        wire::each_row(&mut connection, SESSIONS.to_owned(), |id, row| {
            let (role, _, started) = (row.text()?, row.optional()?, row.optional()?);
            live.add_session(id, role, "", started.and_then(time));
            Ok(())
        })
        .await?;
        let (from, to, gaps) = (live.now, live.now, Vec::new());
        live.periods.push(Period { source: Source::Sessions, from, to, covers: Covers::Nothing, gaps });
        wire::each_row(&mut connection, LOGGED.to_owned(), |role, row| {
            let (role, database) = (role.to_owned(), row.optional()?.unwrap_or_default().to_owned());
            let what = row.optional()?.and_then(without_constants).map_or(What::Unreadable, What::Statement);
            let [first, last] = [row.optional()?, row.optional()?].map(|printed| printed.and_then(time).unwrap_or(to));
            let (sighting, new) = (
                Sighting { role, database, what, source: Source::ActivityLog },
                Stretch { first, last, count: row.number()? },
            );
            logged.entry(sighting).and_modify(|known| *known = known.and(new)).or_insert(new);
            Ok(())
        })
        .await
    }
    .await;
    connection.close().await;
    match read {
        Err(error) if error.refusal().is_some() => {
            live.lacking.push(format!("the activity log could not be read: {error}"))
        }
        read => {
            read?;
            let from = logged.values().map(|stretch| stretch.first).min().unwrap_or(live.now);
            let gaps = vec!["the activity log is a sample, so what is not in it may still have run".to_owned()];
            live.periods.push(Period {
                source: Source::ActivityLog,
                from,
                to: live.now,
                covers: Covers::SomeStatements,
                gaps,
            });
            live.logged.extend(logged);
        }
    }
    Ok(live)
}
