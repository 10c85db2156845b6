//! From SOURCE to a catalog.

use std::io::{self, IsTerminal};

use grantree_app::api::SessionEvent;
use grantree_app::connections::{Connections, Source};
use grantree_app::{AppError, ErrorCode, Session};
use secrecy::SecretString;

use crate::failure::Failure;
use crate::{arguments, terminal};

pub async fn session(connections: &Connections, source: arguments::Source) -> Result<Session, Failure> {
    let source = Source::Text(source.source);
    match read(connections, &source, None).await {
        Err(error) if error.code == ErrorCode::PasswordNeeded && io::stdin().is_terminal() => {
            let typed =
                rpassword::prompt_password("Password: ").map_err(|cause| error.with_detail(cause.to_string()))?;
            Ok(read(connections, &source, Some(typed.into())).await?)
        }
        result => Ok(result?),
    }
}

async fn read(connections: &Connections, source: &Source, password: Option<SecretString>) -> Result<Session, AppError> {
    let report = |event| {
        if let SessionEvent::Progress { done, total } = event {
            terminal::progress(done, total);
        }
    };
    Session::read(connections.endpoint(source, password).await?, report).await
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
