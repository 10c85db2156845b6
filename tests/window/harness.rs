//! The real window on a private desktop.

use std::fs::File;
use std::net::TcpListener;
use std::ops::Deref;
use std::process::Output;

use anyhow::Result;
use fantoccini::ClientBuilder;
use grantree_testbed::{DEFAULT_MAJOR, DEMO_ADMIN, DEMO_DATABASE, DesktopSession, Server, built_program};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::json;
use tokio::sync::{Semaphore, SemaphorePermit};

use crate::page::{Page, until};

/// A window takes three processes and draws in software, so tests take turns.
static TURN: Semaphore = Semaphore::const_new(1);

pub async fn demo_server() -> Result<Server> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    server.load_demo().await?;
    Ok(server)
}

pub struct Window {
    page: Page,
    pub desktop: DesktopSession,
    _turn: SemaphorePermit<'static>,
}

impl Deref for Window {
    type Target = Page;

    fn deref(&self) -> &Page {
        &self.page
    }
}

impl Window {
    /// Starts the program, with a SOURCE or at the welcome screen, on a desktop with an empty keychain.
    pub async fn open(source: Option<&str>) -> Result<Self> {
        Self::open_on(DesktopSession::start, source, &[]).await
    }

    /// Starts it on the demo company as its superuser, and goes to the roles.
    pub async fn on_demo(server: &Server) -> Result<Self> {
        let window = Self::open(Some(&server.url(DEMO_ADMIN, DEMO_DATABASE))).await?;
        window.show_roles().await?;
        Ok(window)
    }

    /// Loads the page afresh, which opens the demo again and forgets where it was.
    pub async fn reload(&self) -> Result<()> {
        self.eval("localStorage.clear()").await?;
        self.client.refresh().await?;
        self.eval(include_str!("faults.js")).await?;
        self.show_roles().await
    }

    async fn show_roles(&self) -> Result<()> {
        self.visit("Roles").await?;
        self.see("[role=row]", "analyst").await.map(drop)
    }

    pub async fn open_on(
        desktop: impl FnOnce() -> Result<DesktopSession>,
        source: Option<&str>,
        env: &[(&str, &str)],
    ) -> Result<Self> {
        let turn = TURN.acquire().await?;
        let mut desktop = desktop()?.with_display()?;
        let (port, native_port) = free_ports()?;
        let log_file = desktop.home().join("window.log");
        let log = File::create(&log_file)?;
        // A request that the driver never answers has to fail the test, not hang the suite.
        let mut driver = desktop.command("timeout");
        driver.args(["10m", "tauri-driver", "--port", &port.to_string(), "--native-port", &native_port.to_string()]);
        desktop.spawn(driver.envs(env.iter().copied()).stdout(log.try_clone()?).stderr(log))?;
        for port in [port, native_port] {
            until("the driver to listen", async || Ok(tokio::net::TcpStream::connect(("127.0.0.1", port)).await?))
                .await?;
        }

        let options = json!({ "application": built_program("grantree-desktop")?, "args": source.as_slice() });
        let client = ClientBuilder::new(HttpConnector::new())
            .capabilities([("tauri:options".to_owned(), options)].into_iter().collect())
            .connect(&format!("http://127.0.0.1:{port}"))
            .await?;
        let window = Self { page: Page { client, log_file }, desktop, _turn: turn };
        window.see("#root > *", "").await?;
        window.eval(include_str!("faults.js")).await?;
        Ok(window)
    }

    /// Ends a test, which fails if the page threw or the content security policy blocked something.
    pub async fn close(self) -> Result<()> {
        self.had_no_faults().await?;
        Ok(self.client.clone().close().await?)
    }

    /// Runs `grantree` on the same desktop, and so on the same store and keychain.
    pub async fn grantree(&self, arguments: &[&str]) -> Result<Output> {
        let mut command = tokio::process::Command::from(self.desktop.command(built_program("grantree")?));
        Ok(command.args(arguments).current_dir(self.desktop.home()).output().await?)
    }
}

fn free_ports() -> Result<(u16, u16)> {
    let (first, second) = (TcpListener::bind("127.0.0.1:0")?, TcpListener::bind("127.0.0.1:0")?);
    Ok((first.local_addr()?.port(), second.local_addr()?.port()))
}
