//! A real PostgreSQL server that lives as long as its value.

use std::fs;
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, Executor, PgConnection};
use tempfile::TempDir;
use tokio::task::spawn_blocking;

use crate::PASSWORD;
use crate::account::Account;
use crate::install::Installation;
use crate::programs::output_of;
use crate::script::{self, Step};
use crate::tether::Tether;

const HOST: &str = "127.0.0.1";
const PORT_ATTEMPTS: u32 = 5;

const SETTINGS: &str = "
listen_addresses = '127.0.0.1'
fsync = off
synchronous_commit = off
full_page_writes = off
max_wal_size = 256MB
shared_buffers = 32MB
# Containers often have a small /dev/shm.
max_parallel_workers_per_gather = 0
";

pub struct ServerBuilder {
    major: u32,
    settings: String,
    hba: String,
    files: Vec<(String, Vec<u8>)>,
}

impl ServerBuilder {
    /// Adds lines to `postgresql.conf`.
    pub fn conf(mut self, lines: &str) -> Self {
        self.settings.push_str(lines);
        self.settings.push('\n');
        self
    }

    /// Replaces `pg_hba.conf`, except that `postgres` is always trusted over the Unix socket.
    pub fn hba(mut self, text: &str) -> Self {
        text.clone_into(&mut self.hba);
        self
    }

    /// Puts a file in the data directory, readable by the server alone.
    pub fn file(mut self, name: &str, contents: impl Into<Vec<u8>>) -> Self {
        self.files.push((name.to_owned(), contents.into()));
        self
    }

    pub async fn start(self) -> Result<Server> {
        spawn_blocking(move || self.start_blocking()).await?
    }

    fn start_blocking(self) -> Result<Server> {
        let cluster = self.make_cluster()?;
        let mut attempts = 0;
        loop {
            attempts += 1;
            let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
            match cluster.start(port) {
                Ok(()) => return Ok(Server { major: self.major, port, cluster: Arc::new(cluster) }),
                // Another process can take the port between our finding it and the server's binding it.
                Err(_) if attempts < PORT_ATTEMPTS && cluster.log().contains("could not bind") => {}
                Err(error) => return Err(error),
            }
        }
    }

    fn make_cluster(&self) -> Result<Cluster> {
        let account = Account::find()?;
        let installation = Installation::ensure(self.major, account)?;
        let directory = account.temp_dir()?;
        let (pg_ctl, data) = (installation.program("pg_ctl"), directory.path().join("data"));
        let tether = Tether::new(
            account.command("sh"),
            r#""$1" stop --mode=immediate --pgdata="$2/data"; rm -rf -- "$2""#,
            &[pg_ctl.as_os_str(), directory.path().as_os_str()],
        )?;
        account.copy_tree(&installation.template, &data)?;

        let mut settings = fs::read_to_string(data.join("postgresql.conf"))? + SETTINGS;
        if cfg!(unix) {
            let sockets = directory.path().display().to_string().replace('\'', "''");
            settings.push_str(&format!("unix_socket_directories = '\"{sockets}\"'\n"));
        }
        account.write(&data.join("postgresql.conf"), (settings + &self.settings).as_bytes())?;
        account.write(&data.join("pg_hba.conf"), format!("local all postgres trust\n{}\n", self.hba).as_bytes())?;
        for (name, contents) in &self.files {
            account.write(&data.join(name), contents)?;
        }
        Ok(Cluster { account, pg_ctl, directory, _tether: tether })
    }
}

pub struct Server {
    major: u32,
    port: u16,
    cluster: Arc<Cluster>,
}

impl Server {
    /// Starts an empty server that asks for passwords over TCP and trusts its Unix socket.
    pub async fn start(major: u32) -> Result<Self> {
        Self::builder(major).start().await
    }

    pub fn builder(major: u32) -> ServerBuilder {
        let hba = format!("local all all trust\nhost all all {HOST}/32 scram-sha-256");
        ServerBuilder { major, settings: String::new(), hba, files: Vec::new() }
    }

    pub fn major(&self) -> u32 {
        self.major
    }

    pub fn port(&self) -> u16 {
        self.port
    }

    pub fn socket_dir(&self) -> &Path {
        self.cluster.directory.path()
    }

    /// One of this version's own programs, such as `pg_dump`.
    pub fn program(&self, name: &str) -> PathBuf {
        self.cluster.pg_ctl.with_file_name(format!("{name}{}", std::env::consts::EXE_SUFFIX))
    }

    /// What the server has logged since it last started.
    pub fn log(&self) -> String {
        self.cluster.log()
    }

    pub fn url(&self, user: &str, database: &str) -> String {
        format!("postgres://{}:{PASSWORD}@{HOST}:{}/{}", url_part(user), self.port, url_part(database))
    }

    pub fn url_without_password(&self, user: &str, database: &str) -> String {
        format!("postgres://{}@{HOST}:{}/{}", url_part(user), self.port, url_part(database))
    }

    /// Connects as the superuser `postgres`.
    pub async fn connect(&self, database: &str) -> Result<PgConnection> {
        self.connect_as("postgres", database).await
    }

    /// Connects over the Unix socket where there is one, which spares the password hashing.
    pub async fn connect_as(&self, user: &str, database: &str) -> Result<PgConnection> {
        let options = PgConnectOptions::new_without_pgpass().host(HOST).port(self.port).ssl_mode(PgSslMode::Disable);
        let options = if cfg!(unix) { options.socket(self.socket_dir()) } else { options };
        let options = options.username(user).password(PASSWORD).database(database).disable_statement_logging();
        options.connect().await.with_context(|| format!("could not connect to `{database}` as `{user}`"))
    }

    /// Runs SQL as `postgres`. Several statements share one transaction.
    pub async fn run(&self, database: &str, sql: &str) -> Result<()> {
        let mut connection = self.connect(database).await?;
        self.execute(&mut connection, sql).await?;
        Ok(connection.close().await?)
    }

    /// Runs a script one statement at a time as `postgres`, in the database `postgres` until a `\connect NAME` line.
    pub async fn run_script(&self, script: &str) -> Result<()> {
        let mut connection = self.connect("postgres").await?;
        for step in script::steps(script) {
            match step {
                Step::Connect(database) => {
                    connection.close().await?;
                    connection = self.connect(&database).await?;
                }
                Step::Statement(sql) => self.execute(&mut connection, sql).await?,
            }
        }
        Ok(connection.close().await?)
    }

    /// Ends every session and stops the server, keeping its files and its port for `restart`.
    pub async fn stop(&self) -> Result<()> {
        let cluster = Arc::clone(&self.cluster);
        spawn_blocking(move || cluster.stop("fast")).await?
    }

    /// Stops the server if it is running, and starts it again.
    pub async fn restart(&self) -> Result<()> {
        self.stop().await?;
        let (cluster, port) = (Arc::clone(&self.cluster), self.port);
        spawn_blocking(move || cluster.start(port)).await?
    }

    /// Ends every process at once, as a power cut does, and starts the server again.
    pub async fn crash(&self) -> Result<()> {
        let cluster = Arc::clone(&self.cluster);
        spawn_blocking(move || cluster.stop("immediate")).await??;
        self.restart().await
    }

    /// Restarts it as a hot standby, whose primary never sends anything.
    pub async fn become_standby(&self) -> Result<()> {
        self.cluster.account.write(&self.cluster.directory.path().join("data/standby.signal"), b"")?;
        self.restart().await
    }

    /// Takes a physical copy under `name`, for [`Self::restore`].
    pub async fn back_up(&self, name: &str) -> Result<()> {
        self.stop().await?;
        let directory = self.cluster.directory.path();
        self.cluster.account.copy_tree(&directory.join("data"), &directory.join(name))?;
        self.restart().await
    }

    /// Puts that copy in its place, as a restore does, or a failover to a standby that was behind.
    pub async fn restore(&self, name: &str) -> Result<()> {
        self.stop().await?;
        let directory = self.cluster.directory.path();
        fs::remove_dir_all(directory.join("data"))?;
        self.cluster.account.copy_tree(&directory.join(name), &directory.join("data"))?;
        self.restart().await
    }

    /// Runs pg_upgrade, and starts the new server on the same port.
    pub async fn upgrade(self, major: u32) -> Result<Self> {
        self.stop().await?;
        spawn_blocking(move || {
            let (old, new) = (&self.cluster, Self::builder(major).make_cluster()?);
            let mut upgrade = new.account.command(new.pg_ctl.with_file_name("pg_upgrade"));
            for (side, cluster) in [("old", &**old), ("new", &new)] {
                upgrade.arg(format!("--{side}-bindir")).args(cluster.pg_ctl.parent());
                upgrade.arg(format!("--{side}-datadir")).arg(cluster.directory.path().join("data"));
            }
            output_of(upgrade.args(["--username=postgres", "--no-sync"]).current_dir(new.directory.path()))?;
            new.start(self.port)?;
            Ok(Self { major, port: self.port, cluster: Arc::new(new) })
        })
        .await?
    }

    async fn execute(&self, connection: &mut PgConnection, sql: &str) -> Result<()> {
        let outcome = connection.execute(AssertSqlSafe(sql)).await;
        outcome.map(drop).with_context(|| format!("PostgreSQL {} refused: {sql}", self.major))
    }
}

/// A data directory, and the server that may be running in it.
struct Cluster {
    account: Account,
    pg_ctl: PathBuf,
    directory: TempDir,
    _tether: Tether,
}

impl Cluster {
    fn start(&self, port: u16) -> Result<()> {
        let log = self.directory.path().join("log");
        self.account.write(&log, b"")?;
        let mut start = self.pg_ctl("start");
        start.arg("--log").arg(log).arg("-o").arg(format!("-p {port}"));
        // On Windows the server would inherit a pipe and hold it open.
        let status = start.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status();
        let status = status.with_context(|| format!("could not run {}", self.pg_ctl.display()))?;
        ensure!(status.success(), "PostgreSQL did not start:\n{}", self.log());
        Ok(())
    }

    fn stop(&self, mode: &str) -> Result<()> {
        if self.directory.path().join("data/postmaster.pid").exists() {
            output_of(self.pg_ctl("stop").args(["--mode", mode]))?;
        }
        Ok(())
    }

    fn pg_ctl(&self, action: &str) -> Command {
        let mut command = self.account.command(&self.pg_ctl);
        command.arg(action).arg("--pgdata").arg(self.directory.path().join("data"));
        command
    }

    fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.directory.path().join("log")).unwrap_or_default()).into_owned()
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        if let Err(error) = self.stop("immediate") {
            eprintln!("could not stop PostgreSQL: {error:#}");
        }
    }
}

pub(crate) fn url_part(text: &str) -> String {
    let encode = |byte: u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'-' | b'.' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    text.bytes().map(encode).collect()
}
