//! What the desktop program does for the page, over HTTP on the loopback address: it serves `ui/dist`, and passes each
//! command to the `App`. `tauri.js` is the page's end of it.

use std::convert::identity;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use grantree_app::api::*;
use grantree_app::{About, App, ErrorCode};
use serde_json::{Value, from_value, json};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};

const DIST: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../ui/dist");
const STAND_IN: &str = concat!(include_str!("../window/faults.js"), include_str!("tauri.js"));

macro_rules! dispatch {
    (
        shell { $($native:ident($($native_request:ty)?) -> $native_response:ty;)* }
        connections { $($stored:ident($($stored_request:ty)?) -> $stored_response:ty;)* }
        app { $($own:ident($($own_request:ty)?) -> $own_response:ty;)* }
        personal { $($about:ident($($about_request:ty)?) -> $about_response:ty;)* }
        session { $($asked:ident($($asked_request:ty)?) -> $asked_response:ty;)* }
    ) => {
        /// `{"Ok": …}` or `{"Err": …}`.
        async fn call(app: &Arc<App>, name: &str, request: Value) -> Result<Value> {
            Ok(match name {
                $(stringify!($native) => json!({ "Err": AppError::new(ErrorCode::Refused, "only the desktop program does that") }),)*
                $(stringify!($stored) => {
                    json!(Box::pin(app.home().$stored($(from_value::<$stored_request>(request)?)?)).await)
                })*
                $(stringify!($own) => json!(Box::pin(app.$own($(from_value::<$own_request>(request)?)?)).await),)*
                $(stringify!($about) => {
                    $(let request: $about_request = from_value(request)?;)?
                    let whom = None$(.or(Some(<$about_request as About>::whom(&request))))?;
                    json!(app.ask_about(whom, move |session| session.$about($(identity::<$about_request>(request))?)).await)
                })*
                $(stringify!($asked) => {
                    $(let request: $asked_request = from_value(request)?;)?
                    json!(app.ask(move |session| session.$asked($(identity::<$asked_request>(request))?)).await)
                })*
                _ => bail!("there is no command {name}"),
            })
        }
    };
}

grantree_app::commands!(dispatch);

/// Returns the page's address. It is served until the test ends.
pub async fn serve(app: App) -> Result<String> {
    ensure!(Path::new(DIST).join("index.html").is_file(), "the page is not built: run `cargo xtask interface`");
    let (listener, app) = (TcpListener::bind("127.0.0.1:0").await?, Arc::new(app));
    let address = format!("http://{}/", listener.local_addr()?);
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(respond(BufReader::new(stream), Arc::clone(&app)));
        }
    });
    Ok(address)
}

async fn respond(mut stream: BufReader<TcpStream>, app: Arc<App>) -> Result<()> {
    let mut head = String::new();
    while stream.read_line(&mut head).await? > 2 {}
    let path = head.split(' ').nth(1).context("there is no path")?;
    let Some(name) = path.strip_prefix("/commands/").map(str::to_owned) else {
        return Ok(stream.write_all(&file(path)?).await?);
    };
    let length = head.lines().find_map(|line| line.strip_prefix("Content-Length: ")).context("there is no length")?;
    let mut body = vec![0; length.parse()?];
    stream.read_exact(&mut body).await?;

    // The answer is a line of JSON. A session's events come as further lines, for as long as it is open.
    let (lines, mut written) = unbounded_channel();
    tokio::spawn(async move {
        let answer = answer(&app, &name, &body, lines.clone()).await;
        lines.send(answer.unwrap_or_else(|error| json!({ "fault": format!("{name}: {error:#}") })))
    });
    stream.write_all(heading("200 OK", "application/x-ndjson")?.as_bytes()).await?;
    while let Some(line) = written.recv().await {
        stream.write_all(format!("{line}\n").as_bytes()).await?;
    }
    Ok(())
}

async fn answer(app: &Arc<App>, name: &str, body: &[u8], lines: UnboundedSender<Value>) -> Result<Value> {
    let request = serde_json::from_slice(body)?;
    if name != "open_session" {
        return call(app, name, request).await;
    }
    let tell = move |event: SessionEvent| drop(lines.send(json!({ "event": event })));
    Ok(json!(app.open_session(from_value(request)?, tell).await))
}

fn file(path: &str) -> Result<Vec<u8>> {
    let read = |name: &str| std::fs::read(format!("{DIST}{name}")).ok().filter(|_| !name.contains(".."));
    let (kind, body) = match (path, path.rsplit('.').next()) {
        ("/", _) => {
            let page = String::from_utf8(read("/index.html").unwrap_or_default())?;
            ("text/html", Some(page.replace("<head>", r#"<head><script src="/tauri.js"></script>"#).into()))
        }
        ("/tauri.js", _) => ("text/javascript", Some(STAND_IN.into())),
        (_, Some("js")) => ("text/javascript", read(path)),
        (_, Some("css")) => ("text/css", read(path)),
        (_, Some("svg")) => ("image/svg+xml", read(path)),
        _ => ("application/octet-stream", read(path)),
    };
    let status = if body.is_some() { "200 OK" } else { "404 Not Found" };
    Ok([heading(status, kind)?.into(), body.unwrap_or_default()].concat())
}

/// With the window's own content security policy, but for the way that commands travel.
fn heading(status: &str, kind: &str) -> Result<String> {
    let mut settings: Value = serde_json::from_str(include_str!("../../tauri.conf.json"))?;
    let policy = settings["app"]["security"]["csp"].as_object_mut().context("the window has no policy")?;
    policy["connect-src"] = json!("'self'");
    let policy: Vec<_> =
        policy.iter().map(|(rule, to)| format!("{rule} {}", to.as_str().unwrap_or_default())).collect();
    let policy = policy.join("; ");
    Ok(format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Security-Policy: {policy}\r\nConnection: close\r\n\r\n"
    ))
}
