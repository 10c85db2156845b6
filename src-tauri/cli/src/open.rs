//! From SOURCE to a catalog.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use grantree_app::api::SessionEvent;
use grantree_app::home::Source;
use grantree_app::home::logs::Logs;
use grantree_app::{AppError, ErrorCode, Home, OpenServer, queries};
use grantree_core::words::up_to;
use secrecy::SecretString;

use crate::failure::Failure;
use crate::{arguments, interrupt, terminal};

static SSH: OnceLock<Option<String>> = OnceLock::new();

pub fn set_ssh(destination: Option<String>) {
    SSH.get_or_init(|| destination);
}

/// This computer, with the options that every command takes.
pub fn home() -> Home {
    Home::new().with_ssh(SSH.get().cloned().flatten())
}

pub fn warn_of_ignored(options: &[String]) {
    if !options.is_empty() {
        terminal::warn(&format!("ignored, as of no use to Grantree: {}", up_to(options.len(), options)));
    }
}

/// Reads the server once.
pub async fn server(home: &Home, source: arguments::Source) -> Result<Arc<OpenServer>, Failure> {
    let server = open(home, source, false).await?;
    // The command needs the catalog to its end, where freeing it piece by piece would only delay the exit.
    std::mem::forget(server.current());
    Ok(Arc::new(server))
}

/// Snapshots are read side by side. Servers are read in turn, since each may ask for a password.
pub async fn both(home: &Home, sources: [String; 2]) -> Result<[Arc<OpenServer>; 2], Failure> {
    let mut are_snapshots = true;
    for source in &sources {
        are_snapshots &= home.snapshot_named(&Source::Text(source.clone())).await.is_some();
    }
    let [one, other] = sources.map(|source| Box::pin(server(home, arguments::Source { source })));
    if !are_snapshots {
        return Ok([one.await?, other.await?]);
    }
    let (one, other) = tokio::join!(one, other);
    Ok([one?, other?])
}

/// Stays connected, so that a change can be checked against the server as it then is.
pub async fn followed(home: &Home, source: arguments::Source) -> Result<Arc<OpenServer>, Failure> {
    open(home, source, true).await.map(Arc::new)
}

async fn open(home: &Home, source: arguments::Source, follow: bool) -> Result<OpenServer, Failure> {
    let source = Source::Text(source.source);
    if let Some(snapshot) = home.snapshot_named(&source).await {
        let _working = terminal::working("Reading the snapshot");
        return Ok(OpenServer::open_snapshot(home, snapshot).await?);
    }
    warn_of_ignored(&home.ignored_in(&source).await);
    match read(home, &source, None, follow).await {
        Err(error) if error.code == ErrorCode::PasswordNeeded && io::stdin().is_terminal() => {
            let typed =
                rpassword::prompt_password("Password: ").map_err(|cause| error.with_detail(cause.to_string()))?;
            Ok(read(home, &source, Some(typed.into()), follow).await?)
        }
        result => Ok(result?),
    }
}

async fn read(
    home: &Home,
    source: &Source,
    password: Option<SecretString>,
    follow: bool,
) -> Result<OpenServer, AppError> {
    let told = Mutex::new(BTreeSet::new());
    let report = move |event| match event {
        SessionEvent::Waiting { message } => {
            let mut told = told.lock().unwrap_or_else(PoisonError::into_inner);
            match message {
                Some(message) if told.insert(message.clone()) => terminal::complain(&terminal::plain(&message)),
                Some(_) => {}
                None => told.clear(),
            }
        }
        SessionEvent::Progress { done, total } => terminal::progress("Reading databases", done, total),
        SessionEvent::Applying { done, total, .. } => terminal::progress("Running statements", done, total),
        _ => {}
    };
    let mut endpoint = home.endpoint(source, password).await?;
    endpoint.connector = endpoint.connector.with_patience(interrupt::PATIENCE.clone());
    let server = if follow {
        OpenServer::follow(endpoint, home.clock(), report).await
    } else {
        OpenServer::read(endpoint, home.clock(), report).await
    }?;
    if let Err(error) = server.load_timers(home).await {
        terminal::warn(&format!("timed memberships may show as permanent ones: {error}"));
    }
    server.current().catalog().server.caution().inspect(|caution| terminal::warn(caution));
    if let Some(problem) = server.read_cloud().await {
        terminal::warn(&format!("some superusers may be unknown: {problem}"));
    }
    Ok(server)
}

/// With none, the evidence is gathered when something needs it.
pub async fn add_logs(home: &Home, server: &OpenServer, logs: Logs) -> Result<(), Failure> {
    const MB: u64 = 1 << 20;
    let shown = AtomicU64::new(0);
    let progress = move |done: u64, total: u64| {
        if shown.swap(done / (8 * MB), Ordering::Relaxed) != done / (8 * MB) {
            terminal::progress("Reading logs, in MB", (done / MB) as usize, total.div_ceil(MB) as usize);
        }
        true
    };
    if !logs.paths.is_empty() {
        let gathered = server.gather_evidence(home, logs, progress).await;
        terminal::progress("", 0, 0);
        gathered?;
    }
    Ok(())
}

/// As [`server`], with the logs that were given.
pub async fn with_logs(
    home: &Home,
    source: arguments::Source,
    logs: arguments::LogFiles,
) -> Result<Arc<OpenServer>, Failure> {
    let (logs, server) = (logs.checked()?, server(home, source).await?);
    add_logs(home, &server, logs).await.map(|()| server)
}

/// An answer that spans databases says which it leaves out.
pub fn warn_of_unread(server: &OpenServer) -> Result<(), Failure> {
    for database in
        queries::session_info(server, &server.current())?.databases.iter().filter(|database| !database.system)
    {
        if let Some(reason) = &database.unread {
            terminal::warn(&format!("database `{}` was not read: {reason}", database.name));
        }
    }
    Ok(())
}
