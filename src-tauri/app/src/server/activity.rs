//! Who is connected and what they run, asked of the server each time.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use grantree_remote::LiveSession;

use super::OpenServer;
use crate::api::{AppError, SessionRow};
use crate::home::locked;

/// A review, or word of an expiry, lists this many.
const MOST_LISTED: usize = 50;

impl OpenServer {
    /// By user, the oldest first.
    pub async fn sessions(&self) -> Result<Vec<SessionRow>, AppError> {
        let connector = &self.endpoint()?.connector;
        let mut sessions = match &self.reader {
            Some(reader) => reader.lock().await.sessions(connector).await?,
            None => grantree_remote::sessions(connector, self.current().catalog().server.engine).await?,
        };
        sessions.sort_by_cached_key(|one| (one.user.to_lowercase(), one.started.clone(), one.pid));
        let mut presence = BTreeMap::new();
        sessions.iter().for_each(|one| *presence.entry(one.user.clone()).or_default() += 1);
        *locked(&self.presence) = Arc::new(presence);
        let row = |LiveSession { pid, user, database, application, client, started, state, since, query, is_this }| {
            SessionRow { pid, user, database, application, client, started, state, since, query, is_this }
        };
        Ok(sessions.into_iter().map(row).collect())
    }

    /// The first few, as far as they can be found out: a warning about sessions stands with or without them.
    pub(crate) async fn sessions_of(&self, users: &BTreeSet<String>) -> Vec<SessionRow> {
        if users.is_empty() || self.snapshot().is_some() {
            return Vec::new();
        }
        let all = self.sessions().await.inspect_err(|error| tracing::debug!(%error, "sessions could not be listed"));
        all.unwrap_or_default()
            .into_iter()
            .filter(|one| users.contains(&one.user) && !one.is_this)
            .take(MOST_LISTED)
            .collect()
    }
}
