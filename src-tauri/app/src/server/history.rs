//! A saved connection's history: a snapshot whenever access on its server is found to have changed.

use std::cmp::Reverse;
use std::sync::{Arc, Weak};
use std::time::Duration;

use grantree_core::access::Evaluator;
use grantree_core::compare::{Change, Comparison};
use grantree_core::words::count_of;
use grantree_store::NewHistory;

use super::OpenServer;
use crate::api::{AppError, ErrorCode, History, HistoryEntry, SetRetention, SnapshotRef};
use crate::home::{Home, blocking};

/// A migration in progress gives one entry for each of these, not one for each statement.
const INTERVAL: Duration = Duration::from_secs(10);

/// The latest entry, kept in memory so that it need not be read again, and the catalog last compared with it.
#[derive(Default)]
pub(crate) struct Recorded {
    entry: Option<(i64, Arc<Evaluator>)>,
    checked: Weak<Evaluator>,
}

pub(crate) async fn keep_history(server: Arc<OpenServer>, home: Arc<Home>) {
    loop {
        // An entry should hold Materialize Cloud's admins, if they are on their way.
        if !server.awaits_cloud()
            && let Err(error) = server.record_history(&home).await
        {
            tracing::warn!(%error, "the history could not be brought up to date");
        }
        tokio::time::sleep(INTERVAL).await;
    }
}

impl OpenServer {
    fn saved_as(&self) -> Option<&str> {
        self.endpoint().ok()?.connection_id.as_deref()
    }

    /// Does nothing unless this is a saved connection that keeps a history.
    pub async fn record_history(self: &Arc<Self>, home: &Home) -> Result<(), AppError> {
        let Some(connection) = self.saved_as() else { return Ok(()) };
        let mut recorded = self.recorded.lock().await;
        let current = self.current();
        if recorded.checked.ptr_eq(&Arc::downgrade(&current)) {
            return Ok(());
        }
        let (store, now) = (home.store().await?, self.now());
        if store.retention_days(connection).await? > 0 {
            let server_id = current.catalog().server.identifier.as_deref();
            let entries = store.history(connection).await?;
            let after = entries.iter().find(|entry| entry.server_id.as_deref() == server_id).map(|entry| entry.id);
            if recorded.entry.as_ref().map(|(id, _)| *id) != after {
                recorded.entry = load(home, after).await;
            }
            let (server, new) = (Arc::clone(self), Arc::clone(&current));
            let old = recorded.entry.as_ref().map(|(_, old)| Arc::clone(old));
            if let Some((summary, snapshot)) = blocking(move || server.entry_for(old, new)).await? {
                let entry = NewHistory { server_id, taken_at: now, summary: &summary, snapshot: &snapshot, after };
                let Some(id) = store.add_history(connection, &entry).await? else { return Ok(()) };
                recorded.entry = Some((id, Arc::clone(&current)));
            }
        }
        store.prune_history(connection, now).await?;
        recorded.checked = Arc::downgrade(&current);
        Ok(())
    }

    /// The summary and the file, unless nothing has changed.
    fn entry_for(
        &self,
        old: Option<Arc<Evaluator>>,
        new: Arc<Evaluator>,
    ) -> Result<Option<(String, Vec<u8>)>, AppError> {
        let summary = old.map_or_else(|| Some("first snapshot".to_owned()), |old| summary(old, &new));
        let Some(summary) = summary else { return Ok(None) };
        let mut file = Vec::new();
        self.write_catalog(new.catalog(), false, true, &mut file).map_err(|cause| {
            AppError::new(ErrorCode::Internal, "a snapshot could not be made").with_detail(cause.to_string())
        })?;
        Ok(Some((summary, file)))
    }

    /// Brings it up to date first.
    pub async fn history(self: &Arc<Self>, home: &Home) -> Result<History, AppError> {
        let Some(connection) = self.saved_as() else {
            return Ok(History { entries: Vec::new(), retention_days: None, problem: None });
        };
        let problem = self.record_history(home).await.err();
        let (store, current) = (home.store().await?, self.current());
        let entries = store.history(connection).await?.into_iter().map(|record| HistoryEntry {
            id: record.id,
            other_server: record.server_id != current.catalog().server.identifier,
            taken_at: record.taken_at,
            summary: record.summary,
            bytes: record.bytes.try_into().unwrap_or_default(),
        });
        Ok(History {
            entries: entries.collect(),
            retention_days: Some(store.retention_days(connection).await?),
            problem,
        })
    }

    pub async fn set_retention(&self, home: &Home, request: SetRetention) -> Result<(), AppError> {
        let unsaved = || AppError::new(ErrorCode::Refused, "only a saved connection keeps a history");
        let (connection, store) = (self.saved_as().ok_or_else(unsaved)?, home.store().await?);
        let mut recorded = self.recorded.lock().await;
        store.set_retention_days(connection, request.days).await?;
        recorded.checked = Weak::new();
        Ok(store.prune_history(connection, self.now()).await?)
    }
}

/// One that cannot be read must not keep the history from going on.
async fn load(home: &Home, id: Option<i64>) -> Option<(i64, Arc<Evaluator>)> {
    let id = id?;
    let loaded = home.load_snapshot(SnapshotRef::History { id }).await;
    let (_, evaluator) =
        loaded.inspect_err(|error| tracing::warn!(%error, "an entry of history is unreadable")).ok()?;
    Some((id, Arc::new(evaluator)))
}

fn summary(old: Arc<Evaluator>, new: &Arc<Evaluator>) -> Option<String> {
    // Otherwise a change there could never come to light.
    let is_newly_read = |name: &&Arc<str>| new.readable_database(name).is_ok() && old.readable_database(name).is_err();
    let newly_read = new.databases().iter().map(|&id| &new.catalog().object(id).name).find(is_newly_read);
    let newly_read = newly_read.map(|name| format!("database `{name}` could be read"));
    let Comparison { changes, powers, .. } = Comparison::new(old, Arc::clone(new), false);
    let size = |change: &Change| change.affected.iter().map(|one| one.gained + one.lost).sum::<usize>();
    let largest = changes.iter().min_by_key(|change| (Reverse(size(change)), change.topic));
    match (largest, changes.len().saturating_sub(1)) {
        (None, _) => powers.first().map(|power| power.message.to_string()).or(newly_read),
        (Some(only), 0) => Some(only.text.clone()),
        (Some(first), rest) => Some(format!("{}, and {}", first.text, count_of(rest, "more change"))),
    }
}
