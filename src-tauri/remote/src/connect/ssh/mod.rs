//! Reaching a server through `ssh -W`, which carries a connection on its standard input and output. No local port is
//! opened, and the user's own configuration, agent and jump hosts apply.

mod askpass;
mod destination;
mod stream;

use std::fmt;
use std::io::{self, ErrorKind, IsTerminal};
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tempfile::TempDir;
use tokio::process::Command;

use self::askpass::Prompts;
pub use self::askpass::{Asker, SshQuestion, answer_ssh_if_asked};
use self::destination::Destination;
pub(super) use self::stream::SshStream;
use super::{ConnectError, Environment, Failure, programs};

/// Names another program than the `ssh` on the PATH.
pub(super) const PROGRAM: &str = "GRANTREE_SSH";

/// `ssh` gives up on a bastion after three of these without an answer.
const ALIVE_SECONDS: u32 = 15;
/// How long the shared `ssh` outlives its last connection, which is all that is left of it if Grantree is killed.
const SHARED_SECONDS: u32 = 2;

pub(super) struct Tunnel {
    program: PathBuf,
    destination: Destination,
    key: Option<PathBuf>,
    /// Holds the socket through which all connections share one sign-in to the bastion.
    sharing: OnceLock<Option<TempDir>>,
    prompts: OnceLock<Arc<Prompts>>,
    /// Set once the bastion has shown a changed key, since a shared `ssh` says so only once.
    refusal: OnceLock<ConnectError>,
}

impl Tunnel {
    /// `destination` is `[USER@]HOST[:PORT]`.
    pub fn new(destination: &str, key: Option<&str>, environment: &Environment) -> Result<Self, ConnectError> {
        Ok(Self {
            program: environment.variable(PROGRAM).unwrap_or("ssh").into(),
            destination: destination.parse()?,
            key: key.map(|file| environment.path(file)),
            sharing: OnceLock::new(),
            prompts: OnceLock::new(),
            refusal: OnceLock::new(),
        })
    }

    pub fn host(&self) -> &str {
        &self.destination.host
    }

    pub fn ask_through(&self, asker: Asker) {
        self.prompts.get_or_init(|| Arc::new(Prompts::new(asker, self.destination.host.clone())));
    }

    /// Whether a person is being asked something, or has answered within `time`.
    pub fn has_asked_within(&self, time: Duration) -> bool {
        self.prompts.get().is_some_and(|prompts| prompts.has_asked_within(time))
    }

    /// `host` is as the bastion knows it. Whether this has worked shows at the first read.
    pub async fn open(self: &Arc<Self>, host: &str, port: u16) -> Result<SshStream, ConnectError> {
        if let Some(refusal) = self.refusal.get() {
            return Err(refusal.clone());
        }
        let mut ssh = Command::new(&self.program);
        programs::prepare(&mut ssh).await;
        let mut options = vec![format!("ServerAliveInterval={ALIVE_SECONDS}"), "LogLevel=INFO".to_owned()];
        let listening = match self.prompts.get() {
            Some(prompts) => Some(prompts.listen_to(&mut ssh).await.map_err(|error| self.not_started(&error))?),
            None => {
                options.extend((!io::stdin().is_terminal()).then(|| "BatchMode=yes".to_owned()));
                None
            }
        };
        if let Some(socket) = self.socket() {
            options.extend(["ControlMaster=auto".to_owned(), format!("ControlPersist={SHARED_SECONDS}"), socket]);
        }
        ssh.args(options.iter().flat_map(|option| ["-o", option]));
        if let Some(key) = &self.key {
            ssh.args(["-o", "IdentitiesOnly=yes", "-i"]).arg(key);
        }
        let target = if host.contains(':') { format!("[{host}]:{port}") } else { format!("{host}:{port}") };
        ssh.arg("-W").arg(&target).args(self.destination.arguments());
        ssh.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true);
        let stream = ssh.spawn().and_then(|child| SshStream::new(child, Arc::clone(self), target, listening));
        stream.map_err(|error| self.not_started(&error))
    }

    /// As an option. Windows' `ssh` cannot share, and a socket's path has to be short and plain.
    fn socket(&self) -> Option<String> {
        const LONGEST_DIRECTORY: usize = 80;
        let directory = self.sharing.get_or_init(|| cfg!(unix).then(|| TempDir::with_prefix("grantree-").ok())?);
        let is_fit = |path: &&str| {
            path.len() <= LONGEST_DIRECTORY && path.chars().all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c))
        };
        Some(format!("ControlPath={}/ssh", directory.as_ref()?.path().to_str().filter(is_fit)?))
    }

    fn not_started(&self, error: &io::Error) -> ConnectError {
        let cause = if error.kind() == ErrorKind::NotFound { "is not installed" } else { "could not be started" };
        ConnectError::new(Failure::Unreachable, format!("`{}` {cause}", self.program.display()))
            .with_help(format!("Install OpenSSH's client, or give its path in {PROGRAM}."))
            .with_detail(error)
    }
}

impl Drop for Tunnel {
    fn drop(&mut self) {
        let is_shared = |directory: &TempDir| directory.path().join("ssh").exists();
        if self.sharing.get().and_then(Option::as_ref).is_some_and(is_shared)
            && let Some(socket) = self.socket()
        {
            let mut exit = std::process::Command::new(&self.program);
            exit.args(["-o", &socket, "-O", "exit"]).args(self.destination.arguments());
            // It would end by itself in a moment.
            exit.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status().ok();
        }
    }
}

impl fmt::Debug for Tunnel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Tunnel({})", self.destination.host)
    }
}
