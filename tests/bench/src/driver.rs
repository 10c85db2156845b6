//! A Tauri program on a private desktop, and scripts run in its page through tauri-driver.

use std::net::{Ipv4Addr, TcpListener};
use std::process::Stdio;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, ensure};
use grantree_testbed::{DesktopSession, built_program};
use reqwest::Client;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::net::TcpStream;

use crate::processes;

const PATIENCE: Duration = Duration::from_secs(90);

pub struct Window {
    pub launched_at: SystemTime,
    client: Client,
    session: String,
    driver: u32,
    _desktop: DesktopSession,
}

impl Window {
    pub async fn launch(program: &str, arguments: &[&str]) -> Result<Self> {
        // reqwest wants one even for plain HTTP. It is an error only to have one already.
        #[expect(deprecated, reason = "it is the provider that the workspace already builds")]
        rustls::crypto::ring::default_provider().install_default().ok();
        let client = Client::builder().no_proxy().timeout(PATIENCE).pool_max_idle_per_host(0).build()?;
        let mut desktop = DesktopSession::without_keychain()?.with_display()?;
        let [port, native_port] = free_ports()?;
        let mut driver = desktop.command("tauri-driver");
        driver.args(["--port", &port.to_string(), "--native-port", &native_port.to_string()]);
        let driver = desktop.spawn(driver.stdout(Stdio::null()).stderr(Stdio::null()))?.id();
        for port in [port, native_port] {
            tokio::time::timeout(PATIENCE, listening(port)).await.context("tauri-driver did not start")?;
        }

        let options = json!({ "application": built_program(program)?, "args": arguments });
        let request = json!({ "capabilities": { "alwaysMatch": { "tauri:options": options } } });
        let (sessions, launched_at) = (format!("http://127.0.0.1:{port}/session"), SystemTime::now());
        let reply = post(&client, &sessions, &request).await?;
        let session = format!("{sessions}/{}", reply["sessionId"].as_str().context("the driver gave no session")?);
        post(&client, &format!("{session}/timeouts"), &json!({ "script": PATIENCE.as_secs() * 1000 })).await?;
        Ok(Self { launched_at, client, session, driver, _desktop: desktop })
    }

    /// Runs the body of an async function.
    pub async fn run<T: DeserializeOwned>(&self, body: &str) -> Result<T> {
        let request = json!({ "script": format!("return (async () => {{ {body} }})()"), "args": [] });
        Ok(serde_json::from_value(post(&self.client, &format!("{}/execute/sync", self.session), &request).await?)?)
    }

    /// Of the program and its web view's processes. tauri-driver starts WebKit's driver, which starts the program.
    pub fn megabytes(&self) -> Result<f64> {
        let native = *processes::children(self.driver)?.first().context("WebKit's driver is gone")?;
        processes::children(native)?.into_iter().map(processes::megabytes).sum()
    }
}

async fn post(client: &Client, url: &str, request: &Value) -> Result<Value> {
    let reply = client.post(url).body(request.to_string()).send().await?;
    let (status, mut reply) = (reply.status(), serde_json::from_slice::<Value>(&reply.bytes().await?)?);
    ensure!(status.is_success(), "the driver answered {reply}");
    Ok(reply["value"].take())
}

async fn listening(port: u16) {
    while TcpStream::connect((Ipv4Addr::LOCALHOST, port)).await.is_err() {
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

fn free_ports() -> Result<[u16; 2]> {
    let (first, second) = (TcpListener::bind("127.0.0.1:0")?, TcpListener::bind("127.0.0.1:0")?);
    Ok([first.local_addr()?.port(), second.local_addr()?.port()])
}
