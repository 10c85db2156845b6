//! What a server itself can tell of what has run on it.

use grantree_core::catalog::{Catalog, Engine};
use grantree_core::evidence::{Counter, Evidence, HostRule, Period, Sighting, Source, Stretch};

use crate::connect::Connector;
use crate::{ReadError, materialize, postgres};

/// One reading. It has no `Debug`, since its statements may hold secrets.
#[derive(Default)]
pub struct LiveEvidence {
    pub(crate) counters: Vec<Counter>,
    pub(crate) logged: Vec<(Sighting, Stretch)>,
    pub(crate) periods: Vec<Period>,
    pub(crate) hidden: Vec<String>,
    pub(crate) host_rules: Option<Vec<HostRule>>,
    /// Why there is no more.
    pub(crate) lacking: Vec<String>,
    /// By the server's clock, in milliseconds.
    pub(crate) now: i64,
    /// For reading its logs.
    pub log_line_prefix: Option<String>,
    pub log_timezone: Option<String>,
}

pub async fn read_evidence(connector: &Connector, catalog: &Catalog) -> Result<LiveEvidence, ReadError> {
    match catalog.server.engine {
        Engine::PostgreSql => postgres::evidence::read(connector, catalog).await,
        Engine::Materialize => materialize::activity::evidence(connector).await,
    }
}

impl LiveEvidence {
    pub fn lacking(why: String) -> Self {
        Self { lacking: vec![why], ..Self::default() }
    }

    pub fn add_to(&self, evidence: &mut Evidence) {
        if !self.counters.is_empty() {
            evidence.count(&self.counters, self.now);
        }
        evidence.merge(self.logged.iter().cloned());
        self.periods.iter().for_each(|period| evidence.cover(period.clone()));
        evidence.hidden = self.hidden.iter().cloned().collect();
        evidence.lacking.clone_from(&self.lacking);
        evidence.host_rules.clone_from(&self.host_rules);
    }

    /// `started` tells it from a later session with the same id.
    pub(crate) fn add_session(&mut self, id: &str, role: &str, database: &str, started: Option<i64>) {
        self.counters.push(Counter {
            id: format!("session {id} {} {role}", started.unwrap_or_default()),
            role: role.to_owned(),
            database: database.to_owned(),
            statement: None,
            is_inner: false,
            source: Source::Sessions,
            calls: 1,
            since: started.unwrap_or(self.now),
        });
    }
}
