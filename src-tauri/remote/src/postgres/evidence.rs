//! `pg_stat_statements`, the open sessions and `pg_hba_file_rules`. Each is optional, and none stops the others.

use std::collections::{BTreeMap, HashMap};

use grantree_core::catalog::Catalog;
use grantree_core::evidence::{Counter, Covers, HostRule, Period, Source};
use grantree_core::sql::qualified;
use grantree_core::words::some_of;

use super::activity::{EXTENSION, HIDDEN, databases_with_statistics};
use super::{ReadError, apply, wire};
use crate::connect::{Connector, Link};
use crate::evidence::LiveEvidence;

/// A row for each setting, and for the time, the extension and the right to read the rules.
const FACTS: &str = "SELECT name, setting FROM pg_settings WHERE name IN ('log_line_prefix', 'log_timezone',
        'track_activity_query_size', 'pg_stat_statements.track', 'pg_stat_statements.track_utility')
    UNION ALL SELECT 'now', (extract(epoch FROM clock_timestamp()) * 1000)::int8::text
    UNION ALL SELECT 'started', (extract(epoch FROM pg_postmaster_start_time()) * 1000)::int8::text
    UNION ALL SELECT 'schema', nspname FROM pg_extension JOIN pg_namespace n ON n.oid = extnamespace
        WHERE extname = 'pg_stat_statements'
    UNION ALL SELECT 'version', extversion FROM pg_extension WHERE extname = 'pg_stat_statements'
    UNION ALL SELECT 'rules', '' WHERE has_table_privilege('pg_hba_file_rules', 'SELECT')
        AND has_function_privilege('pg_hba_file_rules()', 'EXECUTE');";

type Facts = HashMap<String, String>;

fn milliseconds(column: &str) -> String {
    format!("(extract(epoch FROM {column}) * 1000)::int8")
}

pub(crate) async fn read(connector: &Connector, catalog: &Catalog) -> Result<LiveEvidence, ReadError> {
    let (home, mut databases) = (catalog.server.home_database.as_str(), databases_with_statistics(catalog));
    databases.sort_by_key(|&database| database != home);
    let (mut live, mut has_statistics) = (LiveEvidence::default(), false);
    // Anyone can make a function of the extension's name, so the first database may not be the one.
    for (position, database) in databases.iter().copied().chain(databases.is_empty().then_some(home)).enumerate() {
        let mut connection = apply::connect(connector, &catalog.server, database).await?;
        let read = from(connection.asking_to("say what has been run"), &mut live, position == 0).await;
        connection.close().await;
        has_statistics = read?;
        if has_statistics {
            break;
        }
    }
    if !has_statistics {
        live.lacking.push(format!("the extension {EXTENSION} is not installed in any database that was read"));
    }
    Ok(live)
}

/// False if the extension is not in this database.
async fn from(connection: &mut Link, live: &mut LiveEvidence, is_first: bool) -> Result<bool, ReadError> {
    let mut facts = Facts::new();
    wire::each_row(connection, format!("{} {FACTS} COMMIT;", wire::begin_reading()), |name, row| {
        facts.insert(name.to_owned(), row.text()?.to_owned());
        Ok(())
    })
    .await?;
    if is_first {
        live.now = wire::number(facts.get("now").map_or("", String::as_str))?;
        (live.log_line_prefix, live.log_timezone) = (facts.remove("log_line_prefix"), facts.remove("log_timezone"));
        let read = sessions(connection, &facts, live).await;
        live.lacking
            .extend(refusal(connection, read).await?.map(|why| format!("the sessions could not be read: {why}")));
        if facts.contains_key("rules") {
            let read = host_rules(connection, live).await;
            refusal(connection, read).await?;
        }
    }
    let Some(schema) = facts.get("schema") else { return Ok(false) };
    let read = statistics(connection, schema, &facts, live).await;
    live.lacking.extend(refusal(connection, read).await?.map(|why| format!("{EXTENSION} could not be read: {why}")));
    Ok(true)
}

/// The server's reason, if it refused.
async fn refusal(connection: &mut Link, read: Result<(), ReadError>) -> Result<Option<String>, ReadError> {
    match read {
        Err(error) if error.refusal().is_some() => {
            wire::execute(connection, "ROLLBACK".to_owned()).await.map(|()| Some(error.to_string()))
        }
        other => other.map(|()| None),
    }
}

async fn sessions(connection: &mut Link, facts: &Facts, live: &mut LiveEvidence) -> Result<(), ReadError> {
    let room = facts.get("track_activity_query_size").and_then(|size| size.parse().ok()).unwrap_or(1024_usize);
    let sql = format!(
        "{} SELECT pid, usename, coalesce(datname, ''), {}, {},
            CASE WHEN application_name <> 'grantree' AND backend_type = 'client backend' THEN query END
        FROM pg_stat_activity WHERE usename IS NOT NULL AND leader_pid IS NULL
            AND coalesce(backend_type IN ('client backend', 'walsender'), datname IS NOT NULL); COMMIT;",
        wire::begin_reading(),
        milliseconds("backend_start"),
        milliseconds("query_start"),
    );
    wire::each_row(connection, sql, |pid, row| {
        let (role, database) = (row.text()?, row.text()?);
        let [started, ran] = [row.optional()?, row.optional()?].map(|time| time?.parse::<i64>().ok());
        live.add_session(pid, role, database, started);
        // One that fills the room may have been cut at any word.
        let statement = row.optional()?.filter(|&text| !text.is_empty() && text != HIDDEN && text.len() + 4 < room);
        live.counters.extend(statement.zip(ran).map(|(text, since)| Counter {
            id: format!("session {pid} ran {since}"),
            role: role.to_owned(),
            database: database.to_owned(),
            statement: Some(text.to_owned()),
            is_inner: false,
            source: Source::Sessions,
            calls: 1,
            since,
        }));
        Ok(())
    })
    .await?;
    live.periods.push(Period {
        source: Source::Sessions,
        from: live.now,
        to: live.now,
        covers: Covers::Nothing,
        gaps: Vec::new(),
    });
    Ok(())
}

/// The column `options` is never asked for, since it can hold passwords.
async fn host_rules(connection: &mut Link, live: &mut LiveEvidence) -> Result<(), ReadError> {
    let sql = format!(
        "{} SELECT line_number, type, database, user_name, coalesce(address, ''), coalesce(netmask, ''), auth_method
        FROM pg_hba_file_rules WHERE error IS NULL; COMMIT;",
        wire::begin_reading()
    );
    let mut rules = Vec::new();
    wire::each_row(connection, sql, |line, row| {
        rules.push(HostRule {
            line: wire::number(line)?,
            kind: row.text()?.to_owned(),
            databases: wire::array(row.text()?)?,
            users: wire::array(row.text()?)?,
            address: row.text()?.to_owned(),
            netmask: row.text()?.to_owned(),
            method: row.text()?.to_owned(),
        });
        Ok(())
    })
    .await?;
    live.host_rules = Some(rules);
    Ok(())
}

async fn statistics(
    connection: &mut Link,
    schema: &str,
    facts: &Facts,
    live: &mut LiveEvidence,
) -> Result<(), ReadError> {
    let fact = |name: &str| facts.get(name).map_or("", String::as_str);
    // The extension keeps its version through pg_upgrade, so the server's says nothing of its columns.
    let minor: u32 = fact("version").split('.').nth(1).and_then(|minor| minor.parse().ok()).unwrap_or_default();
    let info = format!(
        "SELECT 'info', {}, dealloc FROM {}();",
        milliseconds("stats_reset"),
        qualified(schema, "pg_stat_statements_info")
    );
    let sql = format!(
        "{} {} SELECT concat_ws(' ', userid, dbid, queryid, {}), rolname, datname, calls, {}, query
        FROM {}(true) JOIN pg_roles r ON r.oid = userid JOIN pg_database d ON d.oid = dbid WHERE calls > 0; COMMIT;",
        wire::begin_reading(),
        if minor >= 9 { &info } else { "" },
        if minor >= 9 { "toplevel" } else { "true" },
        if minor >= 11 { milliseconds("stats_since") } else { "NULL".to_owned() },
        qualified(schema, EXTENSION),
    );
    let (mut reset, mut evictions, mut counters) = (None, 0_u64, Vec::new());
    let (started, mut hidden) = (wire::number::<i64>(fact("started"))?, BTreeMap::<(String, String), u64>::new());
    wire::each_row(connection, sql, |entry, row| {
        if entry == "info" {
            (reset, evictions) = (Some(row.number::<i64>()?), row.number()?);
            return Ok(());
        }
        let (role, database, calls) = (row.text()?.to_owned(), row.text()?.to_owned(), row.number()?);
        let since: Option<i64> = row.optional()?.map(wire::number).transpose()?;
        match row.optional()? {
            Some(HIDDEN) => *hidden.entry((role, database)).or_default() += calls,
            text => counters.push(Counter {
                id: format!("{} {entry} {}", reset.unwrap_or_default(), since.unwrap_or_default()),
                role,
                database,
                statement: Some(text.unwrap_or_default().to_owned()),
                is_inner: entry.ends_with(" f"),
                source: Source::Statistics,
                calls,
                since: since.or(reset).unwrap_or(started),
            }),
        }
        Ok(())
    })
    .await?;
    let (from, source) = (reset.unwrap_or(started), Source::Statistics);
    for ((role, database), calls) in hidden {
        live.hidden.push(role.clone());
        let id = format!("{from} hidden {role} {database}");
        counters.push(Counter { id, role, database, statement: None, is_inner: false, source, calls, since: from });
    }
    live.hidden.dedup();
    if !live.hidden.is_empty() {
        live.lacking.push(format!("reading the statements of {} takes pg_read_all_stats", some_of(&live.hidden)));
    }
    let is_off = fact("pg_stat_statements.track") == "none";
    let gaps = [
        (is_off, "pg_stat_statements.track is `none`, so it is not counting"),
        (
            fact("pg_stat_statements.track_utility") == "off",
            "pg_stat_statements.track_utility is off, so it has no DDL, COPY or SET ROLE",
        ),
        (evictions > 0, "pg_stat_statements has been full, and has evicted its rarest statements"),
        (reset.is_none(), "this version of pg_stat_statements does not say when it was reset or full"),
    ];
    let gaps = gaps.into_iter().filter(|gap| gap.0).map(|gap| gap.1.to_owned()).collect();
    live.periods.push(Period {
        source,
        from,
        to: live.now,
        covers: if is_off { Covers::Nothing } else { Covers::Statements },
        gaps,
    });
    live.counters.append(&mut counters);
    Ok(())
}
