//! Reads a whole server, then keeps up with it by reading again only what has changed.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use grantree_core::catalog::{Catalog, Server};
use grantree_core::people::recognise_team_schema;
use tokio_util::task::AbortOnDropHandle;

use super::cluster::{self, Cluster, StoredDatabase};
use super::contents::{Contents, is_denied};
use super::stored::Oid;
use super::team::{self, StoredTimer};
use super::visit::{ATTEMPTS, DATABASES_AT_ONCE, EarlyLink, Report, Visit, connect_early, visit_all};
use super::{ReadError, activity, assemble, probe, unlisted, wire};
use crate::LiveSession;
use crate::connect::{Connector, Link};

const HEARTBEAT: &str = "SELECT pg_catalog.concat(
    pg_catalog.has_table_privilege('pg_catalog.pg_authid', 'SELECT'), pg_catalog.pg_is_in_recovery(),
    pg_catalog.pg_current_snapshot())";
/// Those that [`barrier`] lets through, in the order of their visits.
const OTHER_DATABASES: &str = "SELECT datname FROM pg_catalog.pg_database
    WHERE datallowconn AND datconnlimit OPERATOR(pg_catalog.<>) -2 AND pg_catalog.has_database_privilege(oid, 'CONNECT')
    AND datname OPERATOR(pg_catalog.<>) pg_catalog.current_database() ORDER BY 1";
/// Each refused connection is a line in the server's log, so retries grow rare.
const LONGEST_RETRY_DELAY: Duration = Duration::from_secs(300);

/// Holds one connection, to the home database. Those to other databases are closed at once, since an open one would
/// stop anyone from dropping, renaming or copying that database.
pub struct Reader {
    connector: Connector,
    watching: bool,
    home: Option<Link>,
    server: Server,
    cluster: Cluster,
    databases: HashMap<Oid, Reading>,
    /// The database of a team schema that is safe to use.
    team_database: Option<String>,
    /// Its expiry dates or why they are not known, as of the snapshot beside them.
    timers: (Result<Vec<StoredTimer>, String>, Option<String>),
    /// While the server's snapshot is this, no transaction that wrote anything has ended.
    snapshot: Option<String>,
    /// Something has been read that no catalog handed out yet holds.
    unpublished: bool,
    /// The server has refused `pg_authid` although its grants allow it, as RDS does.
    hides_passwords: bool,
}

struct Reading {
    contents: Result<Arc<Contents>, String>,
    /// Set while it is unread or incomplete: how many times in a row, and when to try again.
    retry: Option<(u32, Instant)>,
}

impl Reader {
    pub async fn start(
        connector: Connector,
        mut home: Link,
        banner: &str,
        watching: bool,
        report: Report<'_>,
    ) -> Result<(Self, Catalog), ReadError> {
        let server = probe::probe_after(&mut home, banner).await?;
        let mut reader = Self {
            connector,
            watching,
            home: Some(home),
            server,
            cluster: Cluster::default(),
            databases: HashMap::new(),
            team_database: None,
            timers: (Ok(Vec::new()), None),
            snapshot: None,
            unpublished: true,
            hides_passwords: false,
        };
        reader.catch_up(report).await?;
        let mut catalog = reader.assemble().await?;
        reader.refresh_timers().await?;
        reader.publish(&mut catalog);
        Ok((reader, catalog))
    }

    /// The new catalog, if anything had to be read again. On an idle server this costs one trivial query.
    pub async fn poll(&mut self) -> Result<Option<Catalog>, ReadError> {
        self.catch_up(&|_| {}).await?;
        let mut catalog = if self.unpublished { Some(self.assemble().await?) } else { None };
        self.refresh_timers().await?;
        if catalog.is_none() && self.unpublished {
            catalog = Some(self.assemble().await?);
        }
        catalog.iter_mut().for_each(|catalog| self.publish(catalog));
        Ok(catalog)
    }

    pub async fn sessions(&mut self) -> Result<Vec<LiveSession>, ReadError> {
        let mut home = self.take_home().await?;
        let sessions = activity::sessions(&mut home).await?;
        self.home = Some(home);
        Ok(sessions)
    }

    /// Makes the next poll look at what is too costly to watch: the ties that keep a role from being dropped.
    pub fn look_closely(&mut self) {
        self.unpublished = true;
    }

    pub async fn disconnect(&mut self) {
        if let Some(home) = self.home.take() {
            home.close().await;
        }
    }

    /// The connection is put back only on success, so one left in mid-query by an error or a cancel is never reused.
    async fn catch_up(&mut self, report: Report<'_>) -> Result<(), ReadError> {
        let mut home = self.take_home().await?;
        let (mut snapshot, mut early, mut sql) = (None, HashMap::new(), HEARTBEAT.to_owned());
        // At first every database is read, so signing in to some can start while the roles are read.
        if self.cluster.databases.is_empty() {
            sql += &format!("; {OTHER_DATABASES} LIMIT {DATABASES_AT_ONCE}");
        }
        wire::each_row(home.asking_to("say whether anything has changed"), sql, |first, _| {
            match snapshot {
                None => snapshot = Some(first.to_owned()),
                Some(_) => early.extend([(first.to_owned(), connect_early(&self.connector, first))]),
            }
            Ok(())
        })
        .await?;
        let snapshot = snapshot.unwrap_or_default();
        let moved = self.snapshot.as_ref() != Some(&snapshot);
        self.server.sees_passwords = snapshot.starts_with('t') && !self.hides_passwords;
        // A standby keeps its sessions when it is promoted.
        let standby = snapshot.get(1..2) == Some("t");
        self.unpublished |= std::mem::replace(&mut self.server.standby, standby) != standby;
        if moved {
            match self.refresh_cluster(&mut home).await {
                Err(error) if self.server.sees_passwords && is_denied(&error) => {
                    (self.hides_passwords, self.server.sees_passwords) = (true, false);
                    wire::execute(&mut home, "ROLLBACK".to_owned()).await?;
                    self.refresh_cluster(&mut home).await?;
                }
                other => other?,
            }
        }
        self.refresh_databases(&mut home, moved, early, report).await?;
        self.snapshot = Some(snapshot);
        self.home = Some(home);
        Ok(())
    }

    async fn refresh_timers(&mut self) -> Result<(), ReadError> {
        let timers = match self.team_database.clone() {
            None => Ok(Vec::new()),
            Some(_) if self.timers.0.is_ok() && self.timers.1 == self.snapshot && !self.unpublished => return Ok(()),
            Some(database) if database == self.server.home_database => {
                let mut home = self.take_home().await?;
                let timers = team::timers(&mut home).await?;
                self.home = Some(home);
                timers
            }
            Some(database) => match self.connector.link(&database).await {
                Ok(mut connection) => {
                    let timers = team::timers(&mut connection).await;
                    connection.close().await;
                    timers?
                }
                Err(error) => Err(format!("it could not be read: {error}")),
            },
        };
        self.unpublished |= timers != self.timers.0;
        self.timers = (timers, self.snapshot.clone());
        Ok(())
    }

    async fn take_home(&mut self) -> Result<Link, ReadError> {
        if let Some(home) = self.home.take() {
            return Ok(home);
        }
        let mut home = self.connector.link(self.connector.database()).await?;
        let server = Server { sees_passwords: self.server.sees_passwords, ..probe::probe(&mut home).await? };
        if server.identifier != self.server.identifier {
            return Err(ReadError::DifferentServer);
        }
        self.unpublished |= server != self.server;
        self.server = server;
        self.snapshot = None;
        self.retry_now();
        Ok(home)
    }

    fn retry_now(&mut self) {
        for (_, due) in self.databases.values_mut().filter_map(|reading| reading.retry.as_mut()) {
            *due = Instant::now();
        }
    }

    async fn refresh_cluster(&mut self, home: &mut Link) -> Result<(), ReadError> {
        home.asking_to("list its roles and databases");
        let known = &self.cluster.fingerprint;
        if !known.is_empty() && wire::fingerprint(home, &cluster::fingerprint_sql(&self.server)).await? == *known {
            return Ok(());
        }
        let mut attempt = 1;
        self.cluster = loop {
            match cluster::read(home, &self.server, self.watching).await {
                Err(ReadError::UnknownRole(_)) if attempt < ATTEMPTS => attempt += 1,
                result => break result?,
            }
        };
        let (cluster, server) = (&self.cluster, &self.server);
        self.databases.retain(|&oid, _| {
            cluster.databases.iter().any(|database| database.object.oid == oid && barrier(server, database).is_none())
        });
        self.unpublished = true;
        Ok(())
    }

    async fn refresh_databases(
        &mut self,
        home: &mut Link,
        moved: bool,
        mut early: HashMap<String, EarlyLink>,
        report: Report<'_>,
    ) -> Result<(), ReadError> {
        let now = Instant::now();
        let mut visits = Vec::new();
        for database in self.cluster.databases.iter().filter(|database| barrier(&self.server, database).is_none()) {
            let known = match self.databases.get(&database.object.oid) {
                Some(Reading { retry: Some((_, due)), .. }) if *due <= now => None,
                Some(Reading { contents: Ok(contents), .. }) if moved => Some(Arc::clone(contents)),
                Some(_) => continue,
                None => None,
            };
            let name = database.object.name.to_string();
            visits.push(Visit {
                oid: database.object.oid,
                early: early.remove(&name),
                name,
                known,
                major: self.server.major,
                watching: self.watching,
            });
        }
        drop(early);
        let results = visit_all(&self.connector, home, &self.server.home_database, visits, report).await?;
        if results.is_empty() {
            return Ok(());
        }
        // The databases were read after the roles, and may know of newer ones.
        let has_orphan = |contents: &Contents| assemble::orphan(&self.cluster, contents).is_some();
        if results.iter().any(|(_, result)| result.as_ref().is_ok_and(has_orphan)) {
            self.refresh_cluster(home).await?;
        }
        for (oid, result) in results {
            self.record(oid, result.map_err(|error| error.to_string()));
        }
        Ok(())
    }

    fn record(&mut self, database: Oid, contents: Result<Contents, String>) {
        let failures =
            self.databases.get(&database).and_then(|reading| reading.retry).map_or(0, |(count, _)| count + 1);
        let delay = Duration::from_secs(1 << failures.min(16)).min(LONGEST_RETRY_DELAY);
        let complete = contents.as_ref().is_ok_and(|contents| !contents.incomplete);
        let retry = (!complete).then(|| (failures, Instant::now() + delay));
        self.databases.insert(database, Reading { contents: contents.map(Arc::new), retry });
        self.unpublished = true;
    }

    /// Adds what was read from the team schema, which could not be found before the catalog was assembled.
    fn publish(&mut self, catalog: &mut Catalog) {
        self.unpublished = false;
        match &self.timers.0 {
            Ok(timers) if timers.is_empty() => {}
            Ok(timers) => catalog.timers = team::placed(timers, catalog),
            Err(problem) => catalog.team.iter_mut().for_each(|team| team.problem = Some(problem.clone())),
        }
    }

    async fn assemble(&mut self) -> Result<Catalog, ReadError> {
        let orphans: Vec<(Oid, String)> = (self.databases.iter())
            .filter_map(|(&oid, reading)| {
                let orphan = assemble::orphan(&self.cluster, reading.contents.as_deref().ok()?)?;
                Some((oid, format!("the owner of `{}` is a role that no longer exists", orphan.name)))
            })
            .collect();
        for (database, reason) in orphans {
            self.record(database, Err(reason));
        }
        // The server looks for what else ties a role to a database while the catalog is put together.
        let mut home = self.take_home().await?;
        let read = self.databases.iter().filter(|(_, reading)| reading.contents.is_ok()).map(|(&oid, _)| oid);
        let read = wire::oid_array(read);
        let ties = AbortOnDropHandle::new(tokio::spawn(async move {
            unlisted::read(&mut home, read).await.map(|ties| (home, ties))
        }));
        let mut catalog = assemble::assemble(&self.server, &self.cluster, |database| {
            match self.databases.get(&database.object.oid) {
                Some(reading) => reading.contents.as_deref().map_err(String::clone),
                None => {
                    Err(barrier(&self.server, database).unwrap_or_else(|| "it is too new to have been read".to_owned()))
                }
            }
        });
        let (home, ties) = ties.await.map_err(|error| ReadError::Malformed(error.to_string()))??;
        self.home = Some(home);
        catalog.unlisted = unlisted::placed(&ties, &catalog);
        recognise_team_schema(&mut catalog);
        self.team_database = catalog.team_database().map(|database| catalog.object(database).name.to_string());
        Ok(catalog)
    }
}

/// Why connecting to `database` is not worth trying.
fn barrier(server: &Server, database: &StoredDatabase) -> Option<String> {
    match database {
        _ if *database.object.name == server.home_database => None,
        StoredDatabase { accepts_connections: false, .. } => Some("it accepts no connections".to_owned()),
        StoredDatabase { may_connect: false, .. } => Some(format!("`{}` has no CONNECT on it", server.signed_in_as)),
        _ => None,
    }
}
