use crate::connect::ConnectError;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error(transparent)]
    Connect(#[from] ConnectError),
    #[error("{}", describe(.0))]
    Query(#[from] sqlx::Error),
    #[error("the server did not answer in time")]
    Silent,
    #[error("this server is {0}, and Grantree reads PostgreSQL 14 and later, and Materialize")]
    Unsupported(String),
    #[error("the server's catalog holds something that Grantree cannot read: {0}")]
    Malformed(String),
    /// A role was made, renamed or dropped between two looks. Reading again usually cures it.
    #[error("the catalog names a role, `{0}`, that is not in its list of roles")]
    UnknownRole(String),
    #[error("a different server now answers at this address")]
    DifferentServer,
}

/// The server's own words where there are any, without the driver's preamble.
pub(super) fn describe(error: &sqlx::Error) -> String {
    match error {
        sqlx::Error::Database(error) => format!("the server said: {}", error.message()),
        sqlx::Error::Io(_) => "the connection to the server was lost".to_owned(),
        other => other.to_string(),
    }
}
