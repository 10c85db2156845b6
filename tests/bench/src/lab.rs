//! The servers, files and programs that the rows share. Each is made when first needed.

use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use grantree_app::Session;
use grantree_app::api::SnapshotRef;
use grantree_app::connections::{Connections, Endpoint, Source};
use grantree_core::catalog::{Grantee, Label};
use grantree_testbed::{DEFAULT_MAJOR, Server, built_program};
use tempfile::TempDir;
use tokio::sync::OnceCell;

use crate::company::{self, Company};
use crate::measure::{self, Cost};

pub const DATABASE: &str = "postgres";
pub const ADMIN: &str = "postgres";

/// PostgreSQL's own default for the buffers, and no background work to blur the figures.
const SETTINGS: &str = "shared_buffers = 128MB\nautovacuum = off\nmax_wal_size = 4GB\ncheckpoint_timeout = 1h\n\
    max_locks_per_transaction = 2000\nshared_preload_libraries = pg_stat_statements\n\
    pg_stat_statements.track = none\npg_stat_statements.max = 10000";

const CATALOGS: &str = "pg_authid, pg_auth_members, pg_shdepend, pg_depend, pg_namespace, pg_class, pg_attribute, \
    pg_type, pg_inherits, pg_default_acl";

pub struct Lab {
    pub connections: Connections,
    usual: OnceCell<Estate>,
    large: OnceCell<Estate>,
    files: AtomicUsize,
    scratch: TempDir,
}

/// A running server, and a snapshot of it.
pub struct Estate {
    pub server: Server,
    pub url: String,
    pub snapshot: String,
}

pub fn usual_company() -> Company {
    Company::at_scale(1)
}

pub fn large_company() -> Company {
    Company::at_scale(10)
}

impl Lab {
    pub fn new() -> Result<Self> {
        let scratch = TempDir::with_prefix("grantree-bench-")?;
        let connections = Connections::in_home(scratch.path().join("home"));
        Ok(Self { connections, usual: OnceCell::new(), large: OnceCell::new(), files: AtomicUsize::new(0), scratch })
    }

    pub async fn usual(&self) -> Result<&Estate> {
        self.usual.get_or_try_init(async || self.build("the usual server", &usual_company().statements()).await).await
    }

    pub async fn large(&self) -> Result<&Estate> {
        self.large.get_or_try_init(async || self.build("the large server", &large_company().statements()).await).await
    }

    pub async fn build(&self, what: &str, statements: &[String]) -> Result<Estate> {
        let started = Instant::now();
        let server = Server::builder(DEFAULT_MAJOR).conf(SETTINGS).start().await?;
        company::load(&server, DATABASE, statements).await?;
        // Only the catalogs matter, and analysing a table locks all its partitions at once.
        server.run(DATABASE, &format!("VACUUM ANALYZE {CATALOGS}")).await?;
        server.run(DATABASE, "CHECKPOINT").await?;
        let url = server.url(ADMIN, DATABASE);
        let snapshot = self.take_snapshot(&url)?;
        eprintln!("Built {what} in {} s.", started.elapsed().as_secs());
        Ok(Estate { server, url, snapshot })
    }

    /// The path of a file that does not exist yet.
    pub fn file(&self, extension: &str) -> String {
        let name = format!("{}.{extension}", self.files.fetch_add(1, Ordering::Relaxed));
        self.scratch.path().join(name).display().to_string()
    }

    pub fn take_snapshot(&self, url: &str) -> Result<String> {
        let path = self.file("grantree");
        measure::once(&self.command(&["snapshot", url, "-o", &path])?)?;
        Ok(path)
    }

    pub fn command(&self, arguments: &[&str]) -> Result<Command> {
        let mut command = Command::new(built_program("grantree")?);
        command.args(arguments).env("GRANTREE_HOME", self.scratch.path().join("home"));
        Ok(command)
    }

    pub fn grantree(&self, arguments: &[&str]) -> Result<Cost> {
        measure::program(&self.command(arguments)?)
    }

    pub fn snapshot_cost(&self, url: &str) -> Result<Cost> {
        self.grantree(&["snapshot", url, "-o", &self.file("grantree")])
    }

    /// How long psql takes to run `sql`, from its start to its exit.
    pub fn psql(&self, url: &str, sql: &str) -> Result<Duration> {
        Ok(measure::program(&self.psql_command(url, sql)?)?.time)
    }

    pub fn psql_command(&self, url: &str, sql: &str) -> Result<Command> {
        let script = self.file("sql");
        std::fs::write(&script, sql)?;
        let mut psql = Command::new("psql");
        psql.args(["-XAtq", "--set=ON_ERROR_STOP=1", "--output=/dev/null", "--file", &script, url]);
        Ok(psql)
    }

    pub fn floor(&self, url: &str) -> Result<(&'static str, Duration)> {
        Ok(("floor", self.psql(url, FLOOR)?))
    }

    /// A session on which no question has been asked.
    pub async fn open(&self, estate: &Estate) -> Result<Session> {
        Ok(self.connections.open_snapshot(SnapshotRef::File { path: estate.snapshot.clone() }).await?)
    }

    pub async fn endpoint(&self, url: &str) -> Result<Endpoint> {
        Ok(self.connections.endpoint(&Source::Text(url.to_owned()), None).await?)
    }

    /// The group that the most users inherit, and a tenant's write role that it lacks.
    pub async fn widest_change(&self, estate: &Estate) -> Result<(String, String)> {
        let evaluator = self.open(estate).await?.current();
        let catalog = evaluator.catalog();
        let groups = catalog.role_ids().filter(|&id| catalog.role(id).name.starts_with("team"));
        let group = groups.max_by_key(|&id| evaluator.users_in_effect(id)).context("there is no group")?;
        let identity = evaluator.identity(Grantee::Role(group));
        let is_new = |&id: &_| evaluator.label(id) == Label::Role && !identity.includes(id);
        let role = catalog.role_ids().filter(is_new).find(|&id| catalog.role(id).name.ends_with("_write"));
        Ok((catalog.role(group).name.clone(), catalog.role(role.context("it has every role")?).name.clone()))
    }
}

pub const FLOOR: &str = include_str!("floor.sql");
