//! From SOURCE to a catalog.

use std::io::{self, IsTerminal};
use std::sync::Arc;

use grantree_app::api::SessionEvent;
use grantree_app::connections::{Connections, Source};
use grantree_app::{AppError, ErrorCode, Session};
use secrecy::SecretString;

use crate::failure::Failure;
use crate::{arguments, terminal};

/// Reads the server once.
pub async fn session(connections: &Connections, source: arguments::Source) -> Result<Session, Failure> {
    open(connections, source, false).await
}

/// Stays connected, so that a change can be checked against the server as it then is.
pub async fn followed(connections: &Connections, source: arguments::Source) -> Result<Arc<Session>, Failure> {
    open(connections, source, true).await.map(Arc::new)
}

async fn open(connections: &Connections, source: arguments::Source, follow: bool) -> Result<Session, Failure> {
    let source = Source::Text(source.source);
    if let Some(snapshot) = connections.snapshot_named(&source).await {
        return Ok(connections.open_snapshot(snapshot).await?);
    }
    match read(connections, &source, None, follow).await {
        Err(error) if error.code == ErrorCode::PasswordNeeded && io::stdin().is_terminal() => {
            let typed =
                rpassword::prompt_password("Password: ").map_err(|cause| error.with_detail(cause.to_string()))?;
            Ok(read(connections, &source, Some(typed.into()), follow).await?)
        }
        result => Ok(result?),
    }
}

async fn read(
    connections: &Connections,
    source: &Source,
    password: Option<SecretString>,
    follow: bool,
) -> Result<Session, AppError> {
    let report = |event| match event {
        SessionEvent::Progress { done, total } => terminal::progress("Reading databases", done, total),
        SessionEvent::Applying { done, total, .. } => terminal::progress("Running statements", done, total),
        _ => {}
    };
    let endpoint = connections.endpoint(source, password).await?;
    let session = if follow { Session::follow(endpoint, report).await } else { Session::read(endpoint, report).await }?;
    if let Err(error) = session.load_timers(connections).await {
        terminal::warn(&format!("timed memberships may show as permanent ones: {error}"));
    }
    session.current().catalog().server.caution().inspect(|caution| terminal::warn(caution));
    if let Some(problem) = session.read_cloud().await {
        terminal::warn(&format!("some superusers may be unknown: {problem}"));
    }
    Ok(session)
}

/// An answer that spans databases says which it leaves out.
pub fn warn_of_unread(session: &Session) -> Result<(), Failure> {
    for database in session.session_info()?.databases.iter().filter(|database| !database.system) {
        if let Some(reason) = &database.unread {
            terminal::warn(&format!("database `{}` was not read: {reason}", database.name));
        }
    }
    Ok(())
}
