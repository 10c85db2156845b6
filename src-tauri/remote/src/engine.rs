//! Reading, watching and applying, on whichever engine answers.

use std::time::Duration;

use grantree_core::catalog::{Catalog, Engine, Server};
use grantree_core::change::{Approved, Facts, Transaction};

use crate::connect::Connector;
use crate::postgres::{self, Fate, Report, Uncommitted};
use crate::{ApplyFailure, LiveSession, ReadError, materialize, wire};

/// Reads a server once.
pub async fn read(connector: &Connector, report: Report<'_>) -> Result<Catalog, ReadError> {
    let (mut reader, catalog) = Reader::start(connector.clone(), false, report).await?;
    reader.disconnect().await;
    // Freeing a large server's rows takes a while, and nothing waits for it.
    tokio::task::spawn_blocking(|| drop(reader));
    Ok(catalog)
}

/// On a connection of its own, for a server that is not being followed.
pub async fn sessions(connector: &Connector, engine: Engine) -> Result<Vec<LiveSession>, ReadError> {
    if engine == Engine::Materialize {
        return materialize::activity::sessions(connector).await;
    }
    let mut connection = connector.link(connector.database()).await?;
    let sessions = postgres::activity::sessions(&mut connection).await;
    connection.close().await;
    sessions
}

pub struct Reader(EngineReader);

enum EngineReader {
    PostgreSql(Box<postgres::Reader>),
    Materialize(Box<materialize::Reader>),
}

impl Reader {
    pub async fn open(connector: Connector, report: Report<'_>) -> Result<(Self, Catalog), ReadError> {
        Self::start(connector, true, report).await
    }

    async fn start(connector: Connector, watching: bool, report: Report<'_>) -> Result<(Self, Catalog), ReadError> {
        let mut connection = connector.link(connector.database()).await?;
        let banner = wire::banner(&mut connection).await?;
        if materialize::is_banner(&banner) {
            let (reader, catalog) = materialize::Reader::start(connector, connection, watching).await?;
            return Ok((Self(EngineReader::Materialize(reader.into())), catalog));
        }
        let (reader, catalog) = postgres::Reader::start(connector, connection, &banner, watching, report).await?;
        Ok((Self(EngineReader::PostgreSql(reader.into())), catalog))
    }

    /// The catalog, if it had to be read again.
    pub async fn poll(&mut self) -> Result<Option<Catalog>, ReadError> {
        match &mut self.0 {
            EngineReader::PostgreSql(reader) => reader.poll().await,
            EngineReader::Materialize(reader) => reader.poll().await,
        }
    }

    pub async fn sessions(&mut self, connector: &Connector) -> Result<Vec<LiveSession>, ReadError> {
        match &mut self.0 {
            EngineReader::PostgreSql(reader) => reader.sessions().await,
            // Its own connection is taken up by a subscription.
            EngineReader::Materialize(_) => materialize::activity::sessions(connector).await,
        }
    }

    /// Makes the next poll take no short cut.
    pub fn look_closely(&mut self) {
        match &mut self.0 {
            EngineReader::PostgreSql(reader) => reader.look_closely(),
            EngineReader::Materialize(reader) => reader.look_closely(),
        }
    }

    /// Leaves the server until the next poll.
    pub async fn disconnect(&mut self) {
        match &mut self.0 {
            EngineReader::PostgreSql(reader) => reader.disconnect().await,
            EngineReader::Materialize(reader) => reader.disconnect().await,
        }
    }

    pub async fn close(mut self) {
        self.disconnect().await;
    }
}

/// Takes an approved plan through its steps: for each, [`Self::prepare`] and then [`Prepared::commit`].
pub struct Applier<'a> {
    connector: &'a Connector,
    approved: Approved<'a>,
    materialize: Option<materialize::Applier>,
}

/// A step that has changed nothing yet, and changes nothing if it is dropped.
pub struct Prepared<'a> {
    /// By which [`fate`] can later ask about it.
    pub id: String,
    /// Its footprint once it is committed.
    pub facts: Facts,
    rest: Rest<'a>,
}

enum Rest<'a> {
    Commit(Box<Uncommitted>),
    Send(&'a mut materialize::Applier, Approved<'a>, &'a Transaction),
}

impl<'a> Applier<'a> {
    /// Fails if it can be seen already that the plan would not finish.
    pub async fn open(connector: &'a Connector, approved: Approved<'a>) -> Result<Self, ApplyFailure> {
        let materialize = match approved.plan().before.catalog().server.engine {
            Engine::PostgreSql => postgres::check_drops(connector, approved).await.map(|()| None)?,
            Engine::Materialize => Some(materialize::Applier::open(connector, approved.plan()).await?),
        };
        Ok(Self { connector, approved, materialize })
    }

    /// `progress` is told how many of the step's statements have run.
    pub async fn prepare<'s>(
        &'s mut self,
        step: &'s Transaction,
        progress: &(dyn Fn(usize) + Send + Sync),
    ) -> Result<Prepared<'s>, ApplyFailure> {
        let Some(applier) = &mut self.materialize else {
            let (uncommitted, id, facts) = postgres::run(self.connector, self.approved, step, progress).await?;
            return Ok(Prepared { id, facts, rest: Rest::Commit(uncommitted.into()) });
        };
        applier.check(self.approved.plan(), step)?;
        Ok(Prepared { id: String::new(), facts: step.after.clone(), rest: Rest::Send(applier, self.approved, step) })
    }
}

impl Prepared<'_> {
    pub async fn commit(self) -> Result<(), ApplyFailure> {
        match self.rest {
            Rest::Commit(uncommitted) => uncommitted.commit().await,
            Rest::Send(applier, approved, step) => applier.send(approved.plan(), step).await,
        }
    }
}

/// What became of a step whose end was not seen, as far as the server remembers.
pub async fn fate(connector: &Connector, server: &Server, id: &str) -> Result<Fate, ReadError> {
    match server.engine {
        Engine::PostgreSql => postgres::fate(connector, server, id).await,
        Engine::Materialize => Ok(Fate::Forgotten),
    }
}

/// For how long the server has run without losing a transaction, as far as it can tell. The id of a transaction from
/// before then may have been handed out again, so that [`fate`] answers for another.
pub async fn undisturbed_for(connector: &Connector, server: &Server) -> Result<Duration, ReadError> {
    match server.engine {
        Engine::PostgreSql => postgres::undisturbed_for(connector, server).await,
        Engine::Materialize => Ok(Duration::ZERO),
    }
}
