//! Sessions and past queries as rows.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use grantree_remote::{self as remote, MOST_PAST_QUERIES, PastQuery};

use crate::api::{Admission, AppError, ListActivity, Page, PastQueries, PastQueryRow, Presence, Search, SessionRow};
use crate::home::locked;
use crate::server::OpenServer;

pub async fn presence(server: &OpenServer) -> Result<Presence, AppError> {
    let (sessions, mut hasher) = (server.sessions().await?.len(), DefaultHasher::new());
    let presence = Arc::clone(&locked(&server.presence));
    presence.hash(&mut hasher);
    Ok(Presence { users: presence.len(), sessions, digest: format!("{:016x}", hasher.finish()) })
}

pub async fn list_sessions(server: &OpenServer, request: ListActivity) -> Result<Page<SessionRow>, AppError> {
    let (user, search) = (watched_user(server, request.user), Search::new(&request.search));
    let mut rows = server.sessions().await?;
    rows.retain(|row| {
        let text = || {
            format!(
                "{} {} {}",
                row.user,
                row.pid,
                words(&[&row.database, &row.application, &row.client, &row.state, &row.query])
            )
        };
        user.as_ref().is_none_or(|user| *user == row.user) && search.matches(text)
    });
    Ok(request.range.page(&rows, SessionRow::clone))
}

pub async fn list_past_queries(server: &OpenServer, request: ListActivity) -> Result<PastQueries, AppError> {
    let (user, search) = (watched_user(server, request.user), Search::new(&request.search));
    let (connector, evaluator) = (&server.endpoint()?.connector, server.current());
    let read = remote::past_queries(connector, evaluator.catalog(), user.as_deref()).await?;
    let (unavailable, mut rows) = (read.clone().err(), read.unwrap_or_default());
    let capped = rows.len() >= MOST_PAST_QUERIES;
    rows.retain(|row| search.matches(|| format!("{} {}", row.user, words(&[&row.database, &row.query, &row.status]))));
    let page = request.range.page(&rows, |row| {
        let PastQuery { user, database, query, calls, milliseconds, time, status } = row.clone();
        PastQueryRow { user, database, query, calls, milliseconds, time, status }
    });
    Ok(PastQueries { page, unavailable, capped })
}

/// Whose activity a request gets.
fn watched_user(server: &OpenServer, asked: Option<String>) -> Option<String> {
    if server.admission() == Admission::OwnAccess { Some(server.signed_in_as()) } else { asked }
}

fn words(texts: &[&Option<String>]) -> String {
    texts.iter().copied().flatten().map(String::as_str).collect::<Vec<_>>().join(" ")
}
