//! Where a connection's password comes from.

use std::process::Stdio;
use std::sync::Arc;
use std::time::{Duration, Instant};

use secrecy::SecretString;
use tokio::process::Command;
use tokio::sync::Mutex;

use super::settings::{SOCKET_DIRECTORIES, Settings};
use super::{ConnectError, Failure, pgpass, programs};

/// Long enough for a command that opens a browser to sign in.
const COMMAND_TIMEOUT: Duration = Duration::from_secs(120);

/// A command that fails is not run again for every connection that the watcher opens.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_secs(30);

/// The shell's status for a program that it cannot find.
const NOT_FOUND: i32 = 127;

#[derive(Clone)]
pub enum Password {
    Given(SecretString),
    /// None, not even from the password file: a person is to be asked if the server wants one.
    Withheld,
    /// What this shell command prints. It runs again when the server stops accepting that.
    Command(String),
    /// From the password file, if that has one. `why_no_other` goes into the error if the server wants one.
    File {
        why_no_other: Option<String>,
    },
}

/// A role has one password for the whole server, so a line for the home database serves the others too.
pub(super) fn from_file(settings: &Settings, database: &str) -> Result<Option<SecretString>, String> {
    let Some(file) = &settings.password_file else { return Ok(None) };
    let alias = SOCKET_DIRECTORIES.contains(&settings.host.as_str()).then_some("localhost");
    let port = settings.port.to_string();
    for database in [database, &settings.database] {
        for host in alias.into_iter().chain([settings.host.as_str()]) {
            if let Some(password) = pgpass::look_up(file, [host, &port, database, &settings.user])? {
                return Ok(Some(password));
            }
        }
    }
    Ok(None)
}

/// The last run of a password command. The lock is held while it runs, so that one run serves all who wait.
#[derive(Default)]
pub(super) struct CommandCache(Mutex<Option<Run>>);

enum Run {
    Printed(Arc<SecretString>),
    Failed(ConnectError, Instant),
}

impl CommandCache {
    /// The command's output, and whether it was run just now. It is run again if `refused` is still the latest.
    pub async fn output_of(
        &self,
        command: &str,
        refused: Option<&Arc<SecretString>>,
    ) -> Result<(Arc<SecretString>, bool), ConnectError> {
        let mut last = self.0.lock().await;
        match &*last {
            Some(Run::Printed(latest)) if !refused.is_some_and(|refused| Arc::ptr_eq(latest, refused)) => {
                return Ok((latest.clone(), false));
            }
            Some(Run::Failed(error, at)) if at.elapsed() < PAUSE_AFTER_FAILURE => return Err(error.clone()),
            _ => {}
        }
        let outcome = run(command).await.map(Arc::new);
        *last = Some(outcome.clone().map_or_else(|error| Run::Failed(error, Instant::now()), Run::Printed));
        Ok((outcome?, true))
    }
}

async fn run(command: &str) -> Result<SecretString, ConnectError> {
    let failed = |what: &str| {
        ConnectError::new(Failure::PasswordCommand, format!("the password command {what}"))
            .with_help("Try it in a terminal. It must print the password on one line, and nothing else.")
    };
    let mut shell = shell(command);
    programs::prepare(&mut shell).await;
    let output = tokio::time::timeout(COMMAND_TIMEOUT, shell.stdin(Stdio::null()).kill_on_drop(true).output())
        .await
        .map_err(|_| failed("did not finish within two minutes"))?
        .map_err(|error| failed("could not be started").with_detail(error))?;
    let printed = String::from_utf8(output.stdout).map_err(|_| failed("printed something that is not text"))?;
    let password = printed.trim_end_matches(['\r', '\n']);
    let problem = match output.status.code() {
        Some(0) if password.is_empty() => "printed nothing".to_owned(),
        Some(0) if password.contains(['\n', '\0']) => "printed more than one line".to_owned(),
        Some(0) => return Ok(password.into()),
        Some(code) => format!("failed with exit status {code}"),
        None => "was stopped by a signal".to_owned(),
    };
    // A traced script repeats its output among its complaints.
    let complaints = String::from_utf8_lossy(&output.stderr).trim().to_owned();
    let lines = password.lines().map(str::trim).filter(|line| !line.is_empty());
    let complaints = lines.fold(complaints, |complaints, line| complaints.replace(line, "[hidden]"));
    let error = ConnectError { detail: Some(complaints).filter(|text| !text.is_empty()), ..failed(&problem) };
    Err(match output.status.code() {
        Some(NOT_FOUND) => {
            error.with_help("Its program was not found. Give the full path: a window has not always a terminal's PATH.")
        }
        _ => error,
    })
}

#[cfg(not(windows))]
fn shell(command: &str) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.arg("-c").arg(command);
    shell
}

#[cfg(windows)]
fn shell(command: &str) -> Command {
    let mut shell = Command::new("cmd");
    shell.args(["/S", "/C"]).raw_arg(format!("\"{command}\""));
    shell
}
