//! Updates, from a server on the loopback address, and the logs.

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Result, ensure};
use grantree_testbed::DesktopSession;
use serde_json::json;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

use crate::harness::Window;
use crate::steps::{BUTTON, act};

const NEWER: &str = "9.0.0";
const GENUINE: &str = "\x7fELF, which is how an AppImage starts, and then the rest of the newer program";

#[derive(Default)]
struct Site {
    files: HashMap<&'static str, String>,
    requests: Vec<String>,
}

fn locked(site: &Mutex<Site>) -> MutexGuard<'_, Site> {
    site.lock().unwrap_or_else(PoisonError::into_inner)
}

async fn respond(stream: TcpStream, site: Arc<Mutex<Site>>) -> Result<()> {
    let (mut stream, mut request) = (BufReader::new(stream), String::new());
    while stream.read_line(&mut request).await? > 2 {}
    let body = locked(&site).files.get(request.split(' ').nth(1).unwrap_or_default()).cloned();
    locked(&site).requests.push(request);
    let (status, body) = body.map_or(("404 Not Found", String::new()), |body| ("200 OK", body));
    let response = format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{body}", body.len());
    Ok(stream.write_all(response.as_bytes()).await?)
}

/// Tauri's own signer, as a release uses it.
fn signer(directory: &Path, arguments: &[&str]) -> Result<()> {
    let mut node = Command::new("node");
    node.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../ui/node_modules/@tauri-apps/cli/tauri.js")).arg("signer");
    let output = node.args(arguments).args(["--password", ""]).current_dir(directory).output()?;
    ensure!(output.status.success(), "{output:?}");
    Ok(())
}

#[tokio::test]
async fn nobody_is_asked_for_an_update_until_the_user_says_so_and_only_a_signed_one_is_installed() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let (installed, read) =
        (scratch.path().join("Grantree.AppImage"), |name: &str| fs::read_to_string(scratch.path().join(name)));
    fs::write(&installed, "the installed program")?;
    fs::write(scratch.path().join("newer"), GENUINE)?;
    for key in ["ours", "theirs"] {
        signer(scratch.path(), &["generate", "--ci", "--write-keys", key])?;
    }
    let signed = |key: &str, version: &str| -> Result<String> {
        signer(scratch.path(), &["sign", "newer", "--private-key-path", key, "--app-version", version])?;
        Ok(read("newer.sig")?)
    };

    let (listener, site) = (TcpListener::bind("127.0.0.1:0").await?, Arc::<Mutex<Site>>::default());
    let (address, served) = (format!("http://{}", listener.local_addr()?), Arc::clone(&site));
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(respond(stream, Arc::clone(&served)));
        }
    });
    let publish = |version: &str, signature: &str, program: &str| {
        let platform = json!({ "url": format!("{address}/newer"), "signature": signature });
        let latest =
            json!({ "version": version, "platforms": { format!("linux-{}", std::env::consts::ARCH): platform } });
        locked(&site).files = HashMap::from([("/latest.json", latest.to_string()), ("/newer", program.to_owned())]);
    };

    // As an AppImage, it replaces the file that this variable names, and needs no root to.
    let (url, key, image) = (format!("{address}/latest.json"), read("ours.pub")?, installed.display().to_string());
    let env = [
        ("GRANTREE_UPDATE_URL", &*url),
        ("GRANTREE_UPDATE_KEY", &key),
        ("APPIMAGE", &image),
        ("no_proxy", "*"),
        ("NO_PROXY", "*"),
    ];
    let window = Window::open_on(DesktopSession::start, Some("demo"), &env).await?;
    window.see(".figure", "Users").await?;
    act(&window, "Check for updates").await?;
    window.see(".dialog", "Check each time Grantree starts").await?;
    assert_eq!(locked(&site).requests, [""; 0]);
    window.click(BUTTON, "Check now").await?;
    window.see(".dialog [role=alert]", "gave no usable answer").await?;
    publish("0.0.1", "", "");
    window.click(BUTTON, "Check now").await?;
    window.see(".dialog", "This is the latest version").await?;

    for (signature, program, refusal) in [
        (signed("ours", NEWER)?, "a tampered program", "not signed with Grantree"),
        (signed("theirs", NEWER)?, GENUINE, "not signed with Grantree"),
        (String::new(), GENUINE, "not signed with Grantree"),
        (signed("ours", "0.0.1")?, GENUINE, "not signed as the version"),
    ] {
        publish(NEWER, &signature, program);
        window.click(BUTTON, "Check now").await?;
        window.click(BUTTON, "Download and install").await?;
        window.see(".dialog [role=alert]", refusal).await?;
        assert_eq!(read("Grantree.AppImage")?, "the installed program");
    }

    publish(NEWER, &signed("ours", NEWER)?, GENUINE);
    window.click(".dialog label", "Check each time").await?;
    let is_on = "window.__TAURI_INTERNALS__.invoke('update_settings').then((it) => arguments[0](it.automatic))";
    let kept = async || {
        ensure!(window.client.execute_async(is_on, Vec::new()).await? == json!(true), "it is off");
        Ok(())
    };
    window.until("the choice to be kept", kept).await?;
    window.client.refresh().await?;
    window.click(".saving button", "Update…").await?;
    window.picture("updates").await?;
    window.click(BUTTON, "Download and install").await?;
    window.see(".dialog", "runs from the next start").await?;
    assert_eq!(read("Grantree.AppImage")?, GENUINE);
    let requests = locked(&site).requests.concat().to_lowercase();
    let headers: Vec<&str> = requests.lines().filter_map(|line| Some(line.split_once(": ")?.0)).collect();
    assert!(headers.iter().all(|name| ["accept", "host", "user-agent"].contains(name)), "{requests}");
    Ok(window.client.clone().close().await?)
}

#[tokio::test]
async fn help_shows_the_logs_and_old_ones_are_let_go() -> Result<()> {
    let programs = tempfile::tempdir()?;
    let (opener, opened) = (programs.path().join("xdg-open"), programs.path().join("xdg-open.asked"));
    fs::write(&opener, "#!/bin/sh\nprintf %s \"$1\" > \"$0.new\" && mv \"$0.new\" \"$0.asked\"\n")?;
    fs::set_permissions(&opener, fs::Permissions::from_mode(0o755))?;
    let desktop = || {
        let desktop = DesktopSession::start()?;
        let logs = desktop.home().join("grantree/logs");
        fs::create_dir(&logs)?;
        (10..30).try_for_each(|day| fs::write(logs.join(format!("grantree.2020-01-{day}.log")), ""))?;
        Ok(desktop)
    };
    let path = format!("{}:{}", programs.path().display(), std::env::var("PATH")?);
    let window = Window::open_on(desktop, Some("demo"), &[("PATH", &path)]).await?;
    window.see(".figure", "Users").await?;
    act(&window, "Show the logs").await?;
    let shown = window.until("the file manager", async || Ok(fs::read_to_string(&opened)?)).await?;
    assert_eq!(Path::new(&shown), window.desktop.home().join("grantree/logs"));
    let logs = fs::read_dir(shown)?.map(|file| fs::read_to_string(file?.path())).collect::<Result<Vec<_>, _>>()?;
    assert!(logs.len() == 14 && logs.concat().contains("started version="), "{logs:?}");

    act(&window, "Check for updates").await?;
    window.see(".dialog", "it never asks for one").await?;
    window.close().await
}
