//! Starts a throwaway server holding the demo company and shows it. `cargo xtask` builds and runs this.

use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use grantree_testbed::{DEMO_ADMIN, DEMO_DATABASE, PASSWORD, Server, available_major, built_program};
use tempfile::TempDir;
use tokio::process::Command;

/// What each step shows, its command, the arguments after the source, and the exit status that it should give.
const TOUR: [(&str, &str, &[&str], i32); 5] = [
    ("Every user, group and role", "roles", &[], 0),
    ("What one role holds, and from where", "access", &["--role", "analyst", "--database", DEMO_DATABASE], 0),
    ("Why a user can read a table", "can", &["priya.nair", "SELECT", "table", "sales.orders"], 0),
    ("A privilege that is held but cannot be used", "can", &["analyst", "SELECT", "table", "billing.invoices"], 1),
    ("What a new role would get; only --apply creates it", "create-role", &["intern", "--in", "support_read"], 0),
];

#[derive(Clone, Copy)]
enum Showing {
    Window,
    ReachedRoles,
    Server,
}

#[tokio::main]
async fn main() -> ExitCode {
    // Dropping the unfinished future stops the server and whatever is showing it.
    let outcome = tokio::select! {
        biased;
        outcome = asked_to_stop() => outcome,
        outcome = show_demo() => outcome,
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

async fn show_demo() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let showing = match arguments.next().as_deref() {
        Some("window") => Showing::Window,
        Some("tour") => Showing::ReachedRoles,
        Some("server") => Showing::Server,
        _ => bail!("usage: grantree-demo window|tour|server [MAJOR]"),
    };
    let major = match arguments.next() {
        Some(major) => major.parse().with_context(|| format!("`{major}` is not a major version, such as 17"))?,
        None => available_major(),
    };

    eprintln!("Starting PostgreSQL {major} with the demo company");
    let server = Server::start(major).await?;
    server.load_demo().await?;
    let source = server.url_without_password(DEMO_ADMIN, DEMO_DATABASE);
    match showing {
        Showing::Window => open_window(&source).await,
        Showing::ReachedRoles => tour(&source).await,
        Showing::Server => {
            println!("{}", server.url(DEMO_ADMIN, DEMO_DATABASE));
            eprintln!("Every login has that password. Ctrl+C stops the server and deletes its data.");
            std::future::pending().await
        }
    }
}

async fn open_window(source: &str) -> Result<()> {
    eprintln!("Opening {source}. Closing the window stops the server and deletes its data.");
    let status = client("grantree-desktop")?.arg(source).status().await.context("could not open the window")?;
    ensure!(status.success(), "the window ended with {status}");
    Ok(())
}

async fn tour(source: &str) -> Result<()> {
    let home = TempDir::with_prefix("grantree-tour-")?;
    for (title, command, arguments, expected) in TOUR {
        println!("\n# {title}\n$ {}", format!("grantree {command} {source} {}", arguments.join(" ")).trim_end());
        let mut grantree = client("grantree")?;
        let status =
            grantree.env("GRANTREE_HOME", home.path()).args([command, source]).args(arguments).status().await?;
        ensure!(status.code() == Some(expected), "`grantree {command}` ended with {status}");
    }
    println!("\nTo ask your own questions, `cargo xtask demo-server` keeps this server running.");
    Ok(())
}

/// One of Grantree's programs, with the demo's password and none of the user's own `PG*` settings.
fn client(name: &str) -> Result<Command> {
    let mut command = Command::new(built_program(name)?);
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"PG")) {
        command.env_remove(name);
    }
    command.env("PGPASSWORD", PASSWORD).kill_on_drop(true);
    Ok(command)
}

#[cfg(unix)]
async fn asked_to_stop() -> Result<()> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    tokio::select! {
        _ = interrupt.recv() => Ok(()),
        _ = terminate.recv() => Ok(()),
    }
}

#[cfg(not(unix))]
async fn asked_to_stop() -> Result<()> {
    Ok(tokio::signal::ctrl_c().await?)
}
