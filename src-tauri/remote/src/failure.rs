use grantree_core::change::{Change, Facts};

use crate::ReadError;

/// Long enough for ordinary traffic to pass, and short enough not to dam it up behind a waiting ALTER.
pub(crate) const LOCK_TIMEOUT: &str = "5s";

/// Unless it is `Unconfirmed` or `Strayed`, the step changed nothing.
#[derive(Debug, thiserror::Error)]
pub enum ApplyFailure {
    #[error(transparent)]
    Read(#[from] ReadError),
    /// Planning afresh may well give the same statements, and they may then pass.
    #[error("someone else changed the same thing at the same time")]
    Overtaken,
    #[error("another transaction held a lock for more than {LOCK_TIMEOUT}")]
    Locked { statement: String },
    #[error("{message}")]
    Statement { statement: String, message: String, detail: Option<String> },
    /// Each change runs from what was predicted to what was found.
    #[error("the server did not end up as predicted")]
    Diverged(Vec<Change>),
    /// The same, where it cannot be rolled back. `found` is the step's footprint as it now is.
    #[error("a statement took effect, but not as predicted")]
    Strayed { surprises: Vec<Change>, found: Facts },
    #[error("`{role}` still has dependent objects in `{database}`, such as a temporary table of one of its sessions")]
    StillTied { role: String, database: String },
    #[error(
        "the server fell silent or the connection was lost at the moment of committing, so the change may or may not have been made"
    )]
    Unconfirmed,
}
