//! Runs one transaction of an approved plan, and lets it be committed only if the server ends up as predicted.

use std::time::Duration;

use grantree_core::catalog::{Catalog, Server};
use grantree_core::change::{Approved, Facts, Transaction, alike, differences};
use grantree_core::quote::literal;
use grantree_core::sql::Sql;

use super::{ReadError, probe, read_back, wire};
use crate::connect::{Connector, Link};
use crate::failure::{ApplyFailure, LOCK_TIMEOUT};

const STATEMENTS_PER_ROUND_TRIP: usize = 25;

/// A transaction that has been run and verified. Dropping it rolls it back.
pub struct Uncommitted {
    connection: Link,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Committed,
    Aborted,
    InProgress,
    /// Too long ago, or lost in a crash of the server.
    Forgotten,
}

/// Also returns the transaction's id, and its footprint with policies in the server's own wording.
pub async fn run(
    connector: &Connector,
    approved: Approved<'_>,
    transaction: &Transaction,
    progress: &(dyn Fn(usize) + Send + Sync),
) -> Result<(Uncommitted, String, Facts), ApplyFailure> {
    let predicted = approved.plan().predicted.catalog();
    let mut connection = connect(connector, &predicted.server, &transaction.database).await?;
    let verified = async {
        begin_as_planned(&mut connection, predicted, transaction).await?;
        send(&mut connection, &transaction.statements, progress).await?;

        // A GRANT can succeed and do nothing, so success alone proves nothing.
        connection.asking_to("show what the change has done");
        let id =
            wire::joined(&mut connection, "SET LOCAL role TO DEFAULT; SELECT pg_current_xact_id()".to_owned()).await?;
        let found = read_back::facts(&mut connection, predicted, &transaction.footprint).await.map_err(unread)?;
        let found = found.ok_or(ApplyFailure::Overtaken)?;
        let mut surprises = differences(&transaction.after, &found);
        surprises.retain(|change| !alike(change.from.as_ref(), change.to.as_ref()));
        if surprises.is_empty() {
            return Ok((id, found));
        }
        // The snapshot hides what others have done since, which may be the cause.
        wire::execute(&mut connection, "ROLLBACK".to_owned()).await?;
        begin_as_planned(&mut connection, predicted, transaction).await?;
        Err(ApplyFailure::Diverged(surprises))
    };
    match verified.await {
        Ok((id, found)) => Ok((Uncommitted { connection }, id, found)),
        Err(failure) => {
            // Hanging up would roll back too, but the locks are better released before the caller hears of it.
            wire::execute(connection.asking_to("roll back"), "ROLLBACK".to_owned()).await.ok();
            connection.close().await;
            Err(failure)
        }
    }
}

async fn begin_as_planned(
    connection: &mut Link,
    predicted: &Catalog,
    transaction: &Transaction,
) -> Result<(), ApplyFailure> {
    let begin =
        format!("{} SET LOCAL lock_timeout = '{LOCK_TIMEOUT}';", wire::begin("ISOLATION LEVEL REPEATABLE READ"));
    wire::execute(connection.asking_to("show what the change starts from"), begin).await?;
    let found = read_back::facts(connection, predicted, &transaction.footprint).await.map_err(unread)?;
    if found.as_ref() == Some(&transaction.before) { Ok(()) } else { Err(ApplyFailure::Overtaken) }
}

impl Uncommitted {
    pub async fn commit(mut self) -> Result<(), ApplyFailure> {
        let result = wire::execute(self.connection.asking_to("commit"), "COMMIT".to_owned()).await;
        self.connection.close().await;
        result.map_err(|error| match error.code() {
            // Class 57 is the server going down, and 08 a pooler losing it. Either can follow a commit that is on disk.
            Some(code) if !code.starts_with("57") && !code.starts_with("08") => failure("COMMIT;", false, error),
            _ => ApplyFailure::Unconfirmed,
        })
    }
}

/// What became of the transaction with this id.
pub async fn fate(connector: &Connector, server: &Server, id: &str) -> Result<Fate, ReadError> {
    let mut connection = connect(connector, server, connector.database()).await?;
    let sql = format!("SELECT pg_catalog.concat(pg_catalog.pg_xact_status({}))", literal(id));
    let status = wire::joined(connection.asking_to("say how an interrupted change ended"), sql).await;
    connection.close().await;
    match status.as_deref() {
        Ok("committed") => Ok(Fate::Committed),
        Ok("aborted") => Ok(Fate::Aborted),
        Ok("in progress") => Ok(Fate::InProgress),
        Ok(_) => Ok(Fate::Forgotten),
        // The id is beyond any that the server remembers handing out.
        Err(error) if error.code() == Some("22023") => Ok(Fate::Forgotten),
        Err(_) => status.map(|_| Fate::Forgotten),
    }
}

/// Recovery from a crash resets the statistics. A promoted standby keeps its own, and has no time of promotion to give,
/// so it is doubted for an hour after the last transaction that it replayed.
pub async fn undisturbed_for(connector: &Connector, server: &Server) -> Result<Duration, ReadError> {
    let mut connection = connect(connector, server, connector.database()).await?;
    let sql = format!(
        "{} SELECT greatest(0, floor(1000 * extract(epoch FROM now()
                - greatest(stats_reset, pg_last_xact_replay_timestamp() + interval '1 hour'))))::int8
            FROM pg_stat_bgwriter; COMMIT;",
        wire::begin_reading()
    );
    let milliseconds = wire::joined(connection.asking_to("say when it last recovered from a crash"), sql).await;
    connection.close().await;
    Ok(Duration::from_millis(wire::number(&milliseconds?)?))
}

/// Fails where a DROP ROLE at the end of the plan would, for the sake of something that no catalog shows.
pub async fn check_drops(connector: &Connector, approved: Approved<'_>) -> Result<(), ApplyFailure> {
    let (plan, catalog) = (approved.plan(), approved.plan().before.catalog());
    if plan.dropped().next().is_none() {
        return Ok(());
    }
    let sql = format!(
        "{} SELECT pg_get_userbyid(refobjid), datname, bool_or(deptype = 'o' AND classid <> 'pg_default_acl'::regclass)
         FROM pg_shdepend JOIN pg_database d ON d.oid = dbid WHERE refobjid = ANY ({}) GROUP BY 1, 2; COMMIT;",
        wire::begin_reading(),
        wire::oid_array(
            plan.dropped().filter(|&role| !plan.ends_sessions_first(role)).map(|role| catalog.role(role).oid)
        ),
    );
    let (mut connection, mut tied) = (connect(connector, &catalog.server, connector.database()).await?, None);
    let result = wire::each_row(connection.asking_to("list what depends on the roles to drop"), sql, |role, row| {
        let (database, owns) = (row.text()?, row.flag()?);
        let is_known_to_own =
            || plan.before.role_named(role).is_some_and(|id| catalog.objects.iter().any(|object| object.owner == id));
        if !plan.transactions.iter().any(|one| one.database == database)
            || owns && !plan.heirs.contains_key(role) && !is_known_to_own()
        {
            tied = Some(ApplyFailure::StillTied { role: role.to_owned(), database: database.to_owned() });
        }
        Ok(())
    })
    .await;
    connection.close().await;
    result?;
    tied.map_or(Ok(()), Err)
}

pub(super) async fn connect(connector: &Connector, server: &Server, database: &str) -> Result<Link, ReadError> {
    let mut connection = connector.link(database).await?;
    if probe::probe(&mut connection).await?.identifier == server.identifier {
        Ok(connection)
    } else {
        Err(ReadError::DifferentServer)
    }
}

async fn send(
    connection: &mut Link,
    statements: &[Sql],
    progress: &(dyn Fn(usize) + Send + Sync),
) -> Result<(), ApplyFailure> {
    let mut done = 0;
    // The server logs a whole message when any statement in it fails, so a secret travels alone.
    let batches = statements.chunk_by(|a, b| !a.has_secret() && !b.has_secret());
    for batch in batches.flat_map(|batch| batch.chunks(STATEMENTS_PER_ROUND_TRIP)) {
        let sql = batch.iter().map(Sql::expose).collect::<Vec<_>>().join("\n");
        wire::execute_all(connection.asking_to(&wire::running(batch)), sql).await.map_err(|(passed, error)| {
            let statement = &batch[passed.min(batch.len() - 1)];
            failure(statement.shown(), statement.has_secret(), error)
        })?;
        done += batch.len();
        progress(done);
    }
    Ok(())
}

fn unread(error: ReadError) -> ApplyFailure {
    match error {
        ReadError::UnknownRole(_) => ApplyFailure::Overtaken,
        error if error.refusal().is_some() => failure("(reading back)", false, error),
        other => other.into(),
    }
}

fn failure(statement: &str, has_secret: bool, error: ReadError) -> ApplyFailure {
    let (statement, refusal) = (statement.to_owned(), error.refusal());
    match error.code() {
        None if error.is_silence() => error.into(),
        Some("55P03") => ApplyFailure::Locked { statement },
        Some("40P01" | "40001" | "23505") => ApplyFailure::Overtaken,
        // Every internal error has this code, and none is translated.
        Some("XX000") if refusal.is_some_and(|refusal| refusal.message().starts_with("tuple concurrently")) => {
            ApplyFailure::Overtaken
        }
        // These classes quote the value that they complain of.
        Some(code) if has_secret && (code.starts_with("22") || code == "42601") => ApplyFailure::Statement {
            statement,
            message: format!("the server refused the value (SQLSTATE {code})"),
            detail: None,
        },
        _ => {
            let detail = refusal.and_then(|refusal| refusal.detail()).filter(|_| !has_secret).map(str::to_owned);
            ApplyFailure::Statement { statement, message: error.to_string(), detail }
        }
    }
}
