//! Chromium without a display, showing the page.

use std::fs::File;
use std::net::TcpListener;
use std::ops::Deref;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use anyhow::Result;
use fantoccini::ClientBuilder;
use grantree_app::{App, Home};
use grantree_testbed::DesktopSession;
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::json;

use crate::bridge::serve;
use crate::page::{Page, until};

/// Among other things, these keep it from calling its makers.
const FLAGS: [&str; 9] = [
    "--headless",
    "--window-size=1360,1000",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

pub struct Browser {
    page: Page,
    desktop: DesktopSession,
}

impl Deref for Browser {
    type Target = Page;

    fn deref(&self) -> &Page {
        &self.page
    }
}

impl Browser {
    /// As `grantree-desktop SOURCE` does.
    pub async fn open(source: &str) -> Result<Self> {
        let browser = Self::blank().await?;
        browser.start(source).await?;
        Ok(browser)
    }

    pub async fn blank() -> Result<Self> {
        let mut desktop = DesktopSession::without_keychain()?;
        let home = desktop.home().to_owned();
        let (port, log_file) = (TcpListener::bind("127.0.0.1:0")?.local_addr()?.port(), home.join("driver.log"));
        let (mut driver, log) = (desktop.command("chromedriver"), File::create(&log_file)?);
        desktop
            .spawn(driver.arg(format!("--port={port}")).env("TMPDIR", &home).stdout(log.try_clone()?).stderr(log))?;
        until("the driver to listen", async || Ok(tokio::net::TcpStream::connect(("127.0.0.1", port)).await?)).await?;

        // Chromium refuses to start its sandbox as root.
        let is_root = home.metadata()?.uid() == 0;
        let flags: Vec<_> = FLAGS.into_iter().chain(is_root.then_some("--no-sandbox")).collect();
        let wanted = json!({ "goog:chromeOptions": { "args": flags }, "timeouts": { "script": 300_000 } });
        let client = ClientBuilder::new(HttpConnector::new())
            .capabilities(serde_json::from_value(wanted)?)
            .connect(&format!("http://127.0.0.1:{port}"))
            .await?;
        Ok(Self { page: Page { client, log_file }, desktop })
    }

    /// Starts the program afresh, with the same store.
    pub async fn start(&self, source: &str) -> Result<()> {
        self.show(App::with_home(self.grantree_home(), Some(source.to_owned()))).await?;
        self.see(".sidebar", "").await.map(drop)
    }

    pub async fn show(&self, app: App) -> Result<()> {
        Ok(self.client.goto(&serve(app).await?).await?)
    }

    /// Gives the page itself this size.
    pub async fn resize(&self, width: u64, height: u64) -> Result<()> {
        let around = self.eval("return [outerWidth - innerWidth, outerHeight - innerHeight]").await?;
        let [wider, higher]: [u64; 2] = serde_json::from_value(around)?;
        Ok(self.client.set_window_size((width + wider).try_into()?, (height + higher).try_into()?).await?)
    }

    pub fn grantree_home(&self) -> Home {
        Home::at(self.home().join("grantree"))
    }

    /// Sets what the system's file dialogs answer with.
    pub async fn will_choose(&self, path: &Path) -> Result<()> {
        self.eval(&format!("window.chosenPath = {}", json!(path))).await.map(drop)
    }

    pub fn home(&self) -> &Path {
        self.desktop.home()
    }

    /// Ends a test, which fails if the page had a fault.
    pub async fn close(self) -> Result<()> {
        self.had_no_faults().await?;
        Ok(self.client.clone().close().await?)
    }
}
