use sqlx::postgres::PgDatabaseError;

use crate::connect::{ConnectError, Failure, Stall};

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error(transparent)]
    Connect(#[from] ConnectError),
    #[error("{}", describe(.0))]
    Query(#[from] sqlx::Error),
    #[error(transparent)]
    Stalled(#[from] Stall),
    /// It was not asked, since it had stopped answering already.
    #[error("the server did not answer in time")]
    Silent,
    #[error("this server is {0}, and Grantree reads PostgreSQL 14 and later, and Materialize v26 and later")]
    Unsupported(String),
    #[error("the server's catalog holds something that Grantree cannot read: {0}")]
    Malformed(String),
    /// A role was made, renamed or dropped between two looks. Reading again usually cures it.
    #[error("the catalog names a role, `{0}`, that is not in its list of roles")]
    UnknownRole(String),
    #[error("a different server now answers at this address")]
    DifferentServer,
}

impl ReadError {
    /// The error that the server itself raised, if it is one.
    pub(crate) fn refusal(&self) -> Option<&PgDatabaseError> {
        let Self::Query(error) = self else { return None };
        error.as_database_error()?.try_downcast_ref()
    }

    pub fn code(&self) -> Option<&str> {
        self.refusal().map(PgDatabaseError::code)
    }

    /// Whether the server was waited for in vain, so that asking again would only take as long.
    pub fn is_silence(&self) -> bool {
        matches!(self, Self::Stalled(_) | Self::Silent | Self::Connect(ConnectError { kind: Failure::Timeout, .. }))
    }
}

/// The server's own words where there are any, without the driver's preamble.
fn describe(error: &sqlx::Error) -> String {
    match error {
        sqlx::Error::Database(error) => format!("the server said: {}", error.message()),
        sqlx::Error::Io(_) => "the connection to the server was lost".to_owned(),
        other => other.to_string(),
    }
}
