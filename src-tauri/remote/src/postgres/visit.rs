//! Looks at several databases at once, on a bounded number of connections.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use futures_util::future::OptionFuture;
use futures_util::{FutureExt, StreamExt, stream};
use tokio_util::task::AbortOnDropHandle;

use super::built_ins::SharedBuiltIns;
use super::contents::{self, Contents};
use super::stored::Oid;
use super::{ReadError, wire};
use crate::connect::{ConnectError, Connector, Link};

pub(super) const DATABASES_AT_ONCE: usize = 4;
/// How often to read again when roles change in the middle of a read.
pub(super) const ATTEMPTS: usize = 3;

/// `done` of `total` databases have been read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

pub(crate) type Report<'a> = &'a (dyn Fn(Progress) + Send + Sync);

/// A connection that is being made before its visit starts.
pub(super) type EarlyLink = AbortOnDropHandle<Result<Link, ConnectError>>;

pub(super) fn connect_early(connector: &Connector, database: &str) -> EarlyLink {
    let (connector, database) = (connector.clone(), database.to_owned());
    AbortOnDropHandle::new(tokio::spawn(async move { connector.link(&database).await }))
}

/// One look at one database.
pub(super) struct Visit {
    pub oid: Oid,
    pub name: String,
    /// What it held when last read, which need not be read again while it is the same.
    pub known: Option<Arc<Contents>>,
    pub major: u16,
    pub watching: bool,
    pub early: Option<EarlyLink>,
}

impl Visit {
    async fn on(&self, connection: &mut Link, shared: &SharedBuiltIns) -> Result<Option<Contents>, ReadError> {
        connection.asking_to(&format!("list what database `{}` holds", self.name));
        let mut attempt = 1;
        loop {
            let error = match contents::read(connection, self.major, self.watching, self.known.as_deref(), shared).await
            {
                Ok(contents) => return Ok(contents),
                Err(error) if !connection.is_open() => return Err(error),
                Err(error) => error,
            };
            wire::execute(connection, "ROLLBACK".to_owned()).await?;
            if attempt == ATTEMPTS || !matches!(error, ReadError::UnknownRole(_)) {
                return Err(error);
            }
            attempt += 1;
        }
    }

    async fn through(&mut self, connector: &Connector, shared: &SharedBuiltIns) -> Result<Option<Contents>, ReadError> {
        let mut connection = match OptionFuture::from(self.early.take()).await {
            Some(Ok(connection)) => connection?,
            _ => connector.link(&self.name).await?,
        };
        let result = self.on(&mut connection, shared).await;
        connection.close().await;
        result
    }
}

/// What each visit found, leaving out the databases that had not changed.
pub(super) async fn visit_all(
    connector: &Connector,
    home: &mut Link,
    home_name: &str,
    visits: Vec<Visit>,
    report: Report<'_>,
) -> Result<Vec<(Oid, Result<Contents, ReadError>)>, ReadError> {
    let (total, shared) = (visits.len(), SharedBuiltIns::default());
    let done = AtomicUsize::new(0);
    let tick = || report(Progress { done: done.fetch_add(1, Ordering::Relaxed) + 1, total });
    report(Progress { done: 0, total });

    let (at_home, away): (Vec<Visit>, Vec<Visit>) = visits.into_iter().partition(|visit| visit.name == home_name);
    let at_home = async {
        let Some(visit) = at_home.into_iter().next() else { return Ok(None) };
        let result = visit.on(home, &shared).await;
        tick();
        match result {
            Err(error @ (ReadError::Query(sqlx::Error::Io(_)) | ReadError::Stalled(_))) => Err(error),
            result => Ok(Some((visit, result))),
        }
    };
    // A server that has stopped answering is not waited for again for each of its databases.
    let silences = AtomicUsize::new(0);
    let away = stream::iter(away).map(|mut visit| async {
        let is_silent = silences.load(Ordering::Relaxed) >= DATABASES_AT_ONCE;
        let result = if is_silent { Err(ReadError::Silent) } else { visit.through(connector, &shared).await };
        silences.fetch_add(usize::from(result.as_ref().is_err_and(ReadError::is_silence)), Ordering::Relaxed);
        tick();
        (visit, result)
    });
    let away = away.buffer_unordered(DATABASES_AT_ONCE).collect::<Vec<_>>().map(Ok);
    let (at_home, mut results) = tokio::try_join!(at_home, away)?;

    // A role with a low connection limit can still read them one at a time.
    for (visit, result) in &mut results {
        if matches!(result, Err(ReadError::Connect(_))) && total > 2 {
            *result = visit.through(connector, &shared).await;
            if result.as_ref().is_err_and(ReadError::is_silence) {
                break;
            }
        }
    }
    results.extend(at_home);
    Ok(results.into_iter().filter_map(|(visit, result)| Some((visit.oid, result.transpose()?))).collect())
}
