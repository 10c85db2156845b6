//! A stand-in for Materialize, on loopback. Materialize's own parser judges each statement's syntax and a real
//! PostgreSQL evaluates queries on the catalog; the rest follows Materialize's documented behaviour.
//!
//! It must share no code with Grantree, or it would agree with Grantree's mistakes.

mod act;
mod activity;
mod client;
mod connection;
mod fault;
mod grants;
mod kinds;
mod mirror;
mod objects;
mod parser;
mod region;
mod roles;
mod session;
mod subscription;
mod tokens;
mod using;
mod wire;

use std::net::Ipv4Addr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result, anyhow};
use tokio::net::TcpListener;
use tokio::sync::oneshot;

use self::act::Actor;
use self::activity::Activity;
pub use self::client::Client;
use self::fault::Outcome;
use self::mirror::Mirror;
use self::region::{MZ_JWT_SYNC, MZ_SYSTEM, Region, SYSTEM};
use self::wire::Table;
use crate::PASSWORD;
use crate::server::url_part;

/// The superuser that a fresh region has.
pub const ROOT: &str = "mz_system";

/// The demo company's Organization Admin, who is a superuser.
pub const DEMO_ADMIN: &str = "ines.moreau@example.com";

/// A statement that reached the stand-in.
#[derive(Debug, Clone)]
pub struct Received {
    pub application: String,
    /// What Materialize's parser calls it, such as `grant_role`. `None` if the parser refused it.
    pub kind: Option<String>,
    pub sql: String,
}

struct State {
    /// Replaced by each change, so that an unchanged region is known by its address.
    region: Arc<Region>,
    log: Vec<Received>,
    activity: Activity,
    organization_admins: Vec<String>,
    failing: Vec<String>,
    hanging_up: Option<String>,
    refuses_subscribe: bool,
    cuts: u32,
    checks_logins: bool,
    is_full: bool,
    /// As it was before the latest change, which is what a read under a weaker isolation level is shown.
    previous: Arc<Region>,
}

struct Shared {
    state: Mutex<State>,
    mirror: tokio::sync::Mutex<Mirror>,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn region(&self) -> Arc<Region> {
        Arc::clone(&self.state().region)
    }

    async fn query(&self, actor: &Actor, sql: &str) -> Outcome<Table> {
        let mut mirror = self.mirror.lock().await;
        let tables = self.state().activity.tables_for(sql);
        for table in tables {
            mirror.refill(table).await?;
        }
        let region = if actor.reads_strictly { self.region() } else { Arc::clone(&self.state().previous) };
        mirror.query(region, actor, sql).await
    }
}

pub struct StandIn {
    port: u16,
    shared: Arc<Shared>,
    serving: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

impl StandIn {
    /// A fresh self-managed region, with checks on. It serves from its own thread, so a test may block.
    pub async fn start() -> Result<Self> {
        let ((report, started), (stop, stopped)) = (oneshot::channel(), oneshot::channel());
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let thread = thread::spawn(move || runtime.block_on(serve(report, stopped)));
        let (port, shared) = started.await??;
        Ok(Self { port, shared, serving: Some((stop, thread)) })
    }

    pub fn port(&self) -> u16 {
        self.port
    }

    /// Any user may sign in, and gets a role on first doing so.
    pub fn url(&self, user: &str) -> String {
        format!("postgres://{}:{PASSWORD}@127.0.0.1:{}/materialize", url_part(user), self.port)
    }

    /// Runs statements one at a time. A `\connect NAME` line goes on as another user.
    pub async fn run(&self, user: &str, script: &str) -> Result<()> {
        Client::run_script(user, script, |user| self.url(user)).await
    }

    /// Fills a fresh region with the demo company's streaming side, as in Cloud.
    pub async fn load_demo(&self) -> Result<()> {
        self.act_as_cloud(&[DEMO_ADMIN]);
        self.run(DEMO_ADMIN, include_str!("../../../demo/materialize.sql")).await?;
        ["priya.nair@example.com", "hana.kim@example.com"]
            .iter()
            .try_for_each(|user| self.sync_group("data_team", user))
    }

    /// Asks as [`ROOT`]; see [`Client::rows`].
    pub async fn rows(&self, sql: &str) -> Result<Vec<String>> {
        Ok(Client::connect(&self.url(ROOT)).await?.rows(sql).await?)
    }

    pub fn log(&self) -> Vec<Received> {
        self.shared.state().log.clone()
    }

    /// Fails every statement that contains `text`, until [`Self::stop_failing`].
    pub fn fail_statements(&self, text: &str) {
        self.shared.state().failing.push(text.to_owned());
    }

    pub fn stop_failing(&self) {
        self.shared.state().failing.clear();
    }

    /// Runs the next statement that contains `text`, then drops its connection without answering.
    pub fn hang_up_after(&self, text: &str) {
        self.shared.state().hanging_up = Some(text.to_owned());
    }

    pub fn refuse_subscribe(&self, refuse: bool) {
        self.shared.state().refuses_subscribe = refuse;
    }

    /// Ends every running SUBSCRIBE as one that fell behind.
    pub fn cut_subscriptions(&self) {
        self.shared.state().cuts += 1;
    }

    pub fn set_rbac_checks(&self, on: bool) {
        self.edit(|region| region.rbac_checks = on);
    }

    /// Lets in only roles with LOGIN, as a server that checks passwords does. Until then it has no authenticator.
    pub fn check_logins(&self) {
        self.shared.state().checks_logins = true;
    }

    pub fn reach_connection_limit(&self) {
        self.shared.state().is_full = true;
    }

    /// Becomes v0.140, whose `mz_roles` lacks two columns.
    pub async fn become_old(&self) -> Result<()> {
        self.shared.mirror.lock().await.become_old().await
    }

    /// Refuses SUPERUSER and PASSWORD, ignores LOGIN, and makes these users superusers with no trace in the catalog.
    pub fn act_as_cloud(&self, organization_admins: &[&str]) {
        self.edit(|region| region.password_authentication = false);
        self.shared.state().organization_admins = organization_admins.iter().map(|&name| name.to_owned()).collect();
    }

    /// Adds a membership as an identity provider's group does.
    pub fn sync_group(&self, role: &str, member: &str) -> Result<()> {
        let pair = (self.role_id(role)?, self.role_id(member)?);
        self.edit(|region| region.members.insert(pair, MZ_JWT_SYNC));
        Ok(())
    }

    /// Adds what a later release might: `materialize.public.novelty`, of the type `hologram`, and the letter `Q` for
    /// `grantee`, on that and on the system.
    pub fn add_novelties(&self, grantee: &str) -> Result<()> {
        let grantee = self.role_id(grantee)?;
        self.edit(|region| {
            let schema = *region.keys(|object| object.name == "public").first().context("no schema `public`")?;
            let novelty = region.add('u', "hologram", "novelty", Some(schema), MZ_SYSTEM);
            region.objects[novelty].acl.change(grantee.clone(), "rQ", true);
            region.objects[SYSTEM].acl.change(grantee, "Q", true);
            Ok(())
        })
    }

    fn role_id(&self, name: &str) -> Result<String> {
        self.shared.region().role_id(name).map_err(|fault| anyhow!(fault.message))
    }

    fn edit<T>(&self, change: impl FnOnce(&mut Region) -> T) -> T {
        change(Arc::make_mut(&mut self.shared.state().region))
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.serving.take() {
            drop(stop);
            // A panic there has already been printed.
            let _ = thread.join();
        }
    }
}

async fn open() -> Result<(u16, TcpListener, Arc<Shared>)> {
    // A missing parser is better reported here than as some statement's error.
    parser::parse("SELECT 1").map_err(|fault| anyhow!(fault.message))?;
    let state = Mutex::new(State {
        region: Arc::new(Region::fresh()),
        log: Vec::new(),
        activity: Activity::default(),
        organization_admins: Vec::new(),
        failing: Vec::new(),
        hanging_up: None,
        refuses_subscribe: false,
        cuts: 0,
        checks_logins: false,
        is_full: false,
        previous: Arc::new(Region::fresh()),
    });
    let shared = Arc::new(Shared { state, mirror: Mirror::start().await?.into() });
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
    Ok((listener.local_addr()?.port(), listener, shared))
}

async fn serve(report: oneshot::Sender<Result<(u16, Arc<Shared>)>>, stopped: oneshot::Receiver<()>) {
    let (port, listener, shared) = match open().await {
        Ok(opened) => opened,
        Err(error) => return drop(report.send(Err(error))),
    };
    drop(report.send(Ok((port, Arc::clone(&shared)))));
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(connection::serve(stream, Arc::clone(&shared)));
        }
    });
    let _ = stopped.await;
}
