//! Runs an approved plan: one transaction per database, each committed only if the server ends up as predicted.

use grantree_core::catalog::Catalog;
use grantree_core::plan::{Approved, Fact, Transaction};
use sqlx::PgConnection;

use super::error::describe;
use super::{ReadError, probe, read_back, wire};
use crate::connect::Connector;

#[derive(Debug, thiserror::Error)]
#[error("{failure}")]
pub struct ApplyError {
    /// How many of the plan's transactions were committed before this one failed.
    pub committed: usize,
    pub failure: Box<ApplyFailure>,
}

/// Unless it is `Unconfirmed`, the transaction changed nothing.
#[derive(Debug, thiserror::Error)]
pub enum ApplyFailure {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{}", describe(error))]
    Statement { statement: String, error: sqlx::Error },
    #[error("the server did not end up as predicted")]
    Diverged { missing: Vec<Fact>, unexpected: Vec<Fact> },
    #[error("the connection was lost during COMMIT, so the change may or may not have been made")]
    Unconfirmed,
}

pub async fn apply(connector: &Connector, approved: Approved<'_>) -> Result<(), ApplyError> {
    let plan = approved.plan();
    for (committed, transaction) in plan.transactions.iter().enumerate() {
        let result = connect_and_run(connector, plan.predicted.catalog(), transaction).await;
        result.map_err(|failure| ApplyError { committed, failure: Box::new(failure) })?;
    }
    Ok(())
}

async fn connect_and_run(
    connector: &Connector,
    predicted: &Catalog,
    transaction: &Transaction,
) -> Result<(), ApplyFailure> {
    let mut connection = connector.connect(&transaction.database).await.map_err(ReadError::from)?;
    let result = run(&mut connection, predicted, transaction).await;
    if result.is_err() {
        // Hanging up would roll back too, but the locks are better released before the caller hears of the failure.
        wire::execute(&mut connection, "ROLLBACK".to_owned()).await.ok();
    }
    wire::hang_up(connection).await;
    result
}

async fn run(
    connection: &mut PgConnection,
    predicted: &Catalog,
    transaction: &Transaction,
) -> Result<(), ApplyFailure> {
    if probe::probe(connection).await?.identifier != predicted.server.identifier {
        return Err(ReadError::DifferentServer.into());
    }
    let begin = format!("BEGIN ISOLATION LEVEL READ COMMITTED; {} SET LOCAL lock_timeout = '5s';", wire::SETTINGS);
    wire::execute(connection, begin).await.map_err(ReadError::from)?;
    for statement in &transaction.statements {
        let result = wire::execute(connection, statement.clone()).await;
        result.map_err(|error| ApplyFailure::Statement { statement: statement.clone(), error })?;
    }

    // A GRANT can succeed and do nothing, so success alone proves nothing.
    let expected = transaction.footprint.facts(predicted);
    let found = read_back::facts(connection, predicted, &transaction.footprint).await.map_err(ReadError::from)?;
    if found != expected {
        let missing = expected.difference(&found).cloned().collect();
        return Err(ApplyFailure::Diverged { missing, unexpected: found.difference(&expected).cloned().collect() });
    }
    wire::execute(connection, "COMMIT".to_owned()).await.map_err(|error| match &error {
        // Class 57 is the server going down, which it may do after the commit is on disk.
        sqlx::Error::Database(refusal) if !refusal.code().is_some_and(|code| code.starts_with("57")) => {
            ApplyFailure::Statement { statement: "COMMIT;".to_owned(), error }
        }
        _ => ApplyFailure::Unconfirmed,
    })
}
