//! Reads Materialize's catalog, and again whenever a subscription to it reports a change.

use std::time::{Duration, Instant};

use grantree_core::catalog::Catalog;

use super::rows::{self, CATALOG, Identified};
use crate::connect::{Connector, Link};
use crate::{ReadError, wire};

/// Without a subscription every look is a whole read, so they are spaced out.
const POLLING_INTERVAL: Duration = Duration::from_millis(2500);
/// A subscription does not report a change to the server's own settings, and one that failed is worth trying again.
const LONGEST_REST: Duration = Duration::from_secs(30);

pub(crate) struct Reader {
    connector: Connector,
    identifier: Option<String>,
    connection: Option<Link>,
    /// A connection of its own, in a transaction that can do nothing else.
    subscription: Option<Link>,
    /// When to read, and when to subscribe, unless something calls for it sooner.
    next_read: Instant,
    next_subscription: Instant,
}

impl Reader {
    pub async fn start(connector: Connector, connection: Link, watching: bool) -> Result<(Self, Catalog), ReadError> {
        let now = Instant::now();
        let mut reader = Self {
            connector,
            identifier: None,
            connection: Some(connection),
            subscription: None,
            next_read: now,
            next_subscription: now,
        };
        if watching {
            reader.subscribe().await;
        }
        let catalog = reader.read().await?;
        Ok((reader, catalog))
    }

    pub async fn poll(&mut self) -> Result<Option<Catalog>, ReadError> {
        if self.has_news().await? {
            self.look_closely();
        }
        if self.subscription.is_none() && self.next_subscription <= Instant::now() {
            self.subscribe().await;
        }
        if self.next_read > Instant::now() {
            return Ok(None);
        }
        self.read().await.map(Some)
    }

    pub fn look_closely(&mut self) {
        self.next_read = Instant::now();
    }

    pub async fn disconnect(&mut self) {
        for connection in self.connection.take().into_iter().chain(self.subscription.take()) {
            connection.close().await;
        }
        self.look_closely();
    }

    /// A subscription that has failed may have missed something, so that is news too.
    async fn has_news(&mut self) -> Result<bool, ReadError> {
        let Some(mut subscription) = self.subscription.take() else { return Ok(false) };
        subscription.asking_to("say whether anything has changed");
        match wire::joined(&mut subscription, "FETCH ALL changes WITH (timeout = '0s')".to_owned()).await {
            Ok(timestamps) => {
                self.subscription = Some(subscription);
                Ok(!timestamps.is_empty())
            }
            Err(error) if error.is_silence() => {
                self.look_closely();
                Err(error)
            }
            Err(error) => {
                tracing::debug!(%error, "the subscription to the catalog ended");
                Ok(true)
            }
        }
    }

    /// It comes before the read that it guards, so that nothing can fall between the two.
    async fn subscribe(&mut self) {
        let subscribing = async {
            let mut connection = self.connector.link(self.connector.database()).await?;
            let declare = format!("DECLARE changes CURSOR FOR SUBSCRIBE ({CATALOG}) WITH (SNAPSHOT = false)");
            // The server starts a subscription at its first FETCH.
            connection.asking_to("start a subscription to its catalog");
            for sql in ["BEGIN".to_owned(), declare, "FETCH ALL changes WITH (timeout = '0s')".to_owned()] {
                wire::execute(&mut connection, sql).await?;
            }
            Ok::<_, ReadError>(connection)
        };
        match subscribing.await {
            Ok(connection) => {
                self.subscription = Some(connection);
                self.next_subscription = Instant::now() + POLLING_INTERVAL;
                self.look_closely();
            }
            Err(error) => {
                tracing::debug!(%error, "the catalog will be polled, for want of a subscription");
                self.next_subscription = Instant::now() + LONGEST_REST;
            }
        }
    }

    /// The connection is put back only on success, so one left in mid-query is never reused.
    async fn read(&mut self) -> Result<Catalog, ReadError> {
        // One that has lain idle may have been closed, as when its sign-in expires.
        let mut known = None;
        if let Some(mut connection) = self.connection.take() {
            match rows::identify(&mut connection, &self.connector).await {
                Err(error) if error.is_silence() => return Err(error),
                identified => known = identified.ok().map(|identified| (connection, identified)),
            }
        }
        let (mut connection, identified) = match known {
            Some(known) => known,
            None => connect(&self.connector).await?,
        };
        if self.identifier.is_some() && self.identifier != identified.server.identifier {
            return Err(ReadError::DifferentServer);
        }
        let catalog = rows::read(&mut connection, &identified).await?;
        (self.connection, self.identifier) = (Some(connection), identified.server.identifier);
        self.next_read = Instant::now() + if self.subscription.is_some() { LONGEST_REST } else { POLLING_INTERVAL };
        Ok(catalog)
    }
}

pub(super) async fn connect(connector: &Connector) -> Result<(Link, Identified), ReadError> {
    let mut connection = connector.link(connector.database()).await?;
    let identified = rows::identify(&mut connection, connector).await?;
    Ok((connection, identified))
}
