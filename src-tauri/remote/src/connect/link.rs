//! A connection on which no query is silent or endless, and none runs on after it has been abandoned.

use std::sync::Arc;

use futures_util::TryStreamExt;
use sqlx::postgres::PgRow;
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tokio::sync::watch;

use super::Patience;
use super::cancel::Canceller;
use super::relay::Relayed;
use crate::ReadError;

pub(crate) struct Link {
    /// `None` once a query has been abandoned, since its answer may still arrive.
    open: Option<Open>,
    patience: Patience,
    address: String,
    awaited: String,
}

struct Open {
    relayed: Relayed,
    canceller: Option<Canceller>,
}

impl Link {
    pub(super) fn new(relayed: Relayed, canceller: Option<Canceller>, patience: Patience, address: String) -> Self {
        let mut link = Self { open: Some(Open { relayed, canceller }), patience, address, awaited: String::new() };
        link.asking_to("answer");
        link
    }

    /// What the next queries ask of the server, for whoever waits: `list its roles`.
    pub fn asking_to(&mut self, task: &str) -> &mut Self {
        self.awaited = format!("the server at `{}` to {task}", self.address);
        self
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// `take` gets each row, and `None` at the end of each statement.
    pub async fn run(
        &mut self,
        sql: String,
        mut take: impl FnMut(Option<PgRow>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let mut query = Query(self.open.take().map(|open| (open, self.patience.running())));
        let Some((Open { relayed, .. }, _)) = &mut query.0 else { return Err(ReadError::Silent) };
        let traffic = Arc::clone(&relayed.traffic);
        let results = async {
            let mut results = sqlx::raw_sql(AssertSqlSafe(sql)).fetch_many(&mut relayed.connection);
            while let Some(result) = results.try_next().await? {
                take(result.right())?;
            }
            Ok(())
        };
        let outcome = self.patience.wait_while(&self.awaited, &traffic, results).await?;
        self.open = query.0.take().map(|(open, _)| open);
        outcome
    }

    pub async fn close(self) {
        if let Some(open) = self.open
            && let Err(error) = PgConnection::close(open.relayed.connection).await
        {
            tracing::debug!(%error, "a connection did not close cleanly");
        }
    }
}

/// Holds the connection while a query runs, and cancels the query if dropped before that has ended.
struct Query(Option<(Open, watch::Receiver<()>)>);

impl Drop for Query {
    fn drop(&mut self) {
        let (Some((open, running)), Ok(runtime)) = (self.0.take(), tokio::runtime::Handle::try_current()) else {
            return;
        };
        runtime.spawn(async move {
            // A pooler knows the key only while the connection is open.
            if let Some(canceller) = &open.canceller {
                canceller.cancel().await;
            }
            open.relayed.copying.abort();
            drop((open, running));
        });
    }
}
