//! Puts what `ssh` asks to a person who has no terminal. `ssh` runs Grantree's own program with the question, and that
//! passes it on through a loopback port which is guarded by a random token.

use std::collections::{HashMap, HashSet};
use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use futures_util::future::BoxFuture;
use secrecy::{ExposeSecret, SecretString};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::process::Command;
use tokio_util::task::AbortOnDropHandle;

/// `PORT:TOKEN`
const VARIABLE: &str = "GRANTREE_ASKPASS";
const LONGEST_QUESTION: u64 = 16 * 1024;
const TO_SEND: Duration = Duration::from_secs(5);
/// Comes before an answer, which may be empty.
const ANSWERED: &str = "+";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SshQuestion {
    pub host: String,
    /// In the words of `ssh`.
    pub text: String,
    /// It wants `yes` to trust a new host key, rather than a secret.
    pub is_about_host_key: bool,
}

#[derive(Clone)]
pub struct Asker {
    /// One that begins with [`answer_ssh_if_asked`].
    pub program: PathBuf,
    /// Gives `None` if the person declines.
    pub ask: Arc<dyn Fn(SshQuestion) -> BoxFuture<'static, Option<SecretString>> + Send + Sync>,
}

pub(super) struct Prompts {
    asker: Asker,
    host: String,
    /// By question, so that a dropped tunnel comes back unasked.
    passphrases: Mutex<HashMap<String, SecretString>>,
    /// Held by each question that is open, and when the last was answered.
    open: Mutex<(Weak<()>, Option<Instant>)>,
}

impl Prompts {
    pub fn new(asker: Asker, host: String) -> Self {
        Self { asker, host, passphrases: Mutex::default(), open: Mutex::default() }
    }

    pub fn has_asked_within(&self, time: Duration) -> bool {
        let (open, answered) = &*self.open.lock().unwrap_or_else(PoisonError::into_inner);
        open.strong_count() > 0 || answered.is_some_and(|at| at.elapsed() < time)
    }

    /// Answers for one run of `ssh`, until the handle is dropped.
    pub async fn listen_to(self: &Arc<Self>, ssh: &mut Command) -> io::Result<AbortOnDropHandle<()>> {
        let (listener, token) = (TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?, uuid::Uuid::new_v4().to_string());
        ssh.env("SSH_ASKPASS", &self.asker.program).env("SSH_ASKPASS_REQUIRE", "force");
        ssh.env(VARIABLE, format!("{}:{token}", listener.local_addr()?.port()));
        let prompts = Arc::clone(self);
        Ok(AbortOnDropHandle::new(tokio::spawn(async move {
            let (mut asked, mut is_declined) = (HashSet::new(), false);
            while let Ok((mut stream, _)) = listener.accept().await {
                // `ssh` tries three times, and one refusal should do for all.
                let Some(text) = question(&mut stream, &token).await.filter(|_| !is_declined) else { continue };
                let is_repeated = !asked.insert(text.clone());
                match prompts.answer(text, is_repeated).await {
                    Some(answer) => {
                        drop(stream.write_all([ANSWERED, answer.expose_secret()].concat().as_bytes()).await)
                    }
                    None => is_declined = true,
                }
            }
        })))
    }

    async fn answer(&self, text: String, is_repeated: bool) -> Option<SecretString> {
        let passphrases = || self.passphrases.lock().unwrap_or_else(PoisonError::into_inner);
        let known = passphrases().remove(&text).filter(|_| !is_repeated);
        let answer = match known {
            Some(known) => known,
            None => {
                let (open, state) = (Arc::new(()), || self.open.lock().unwrap_or_else(PoisonError::into_inner));
                state().0 = Arc::downgrade(&open);
                let (host, is_about_host_key) = (self.host.clone(), text.contains("(yes/no"));
                let answer = (self.asker.ask)(SshQuestion { host, text: text.clone(), is_about_host_key }).await;
                state().1 = Some(Instant::now());
                answer?
            }
        };
        // A one-time code would be no good again, and a password that has changed could lock the account.
        if text.starts_with("Enter passphrase") {
            passphrases().insert(text, answer.clone());
        }
        Some(answer)
    }
}

async fn question(stream: &mut TcpStream, token: &str) -> Option<String> {
    let mut sent = Vec::new();
    tokio::time::timeout(TO_SEND, AsyncReadExt::take(stream, LONGEST_QUESTION).read_to_end(&mut sent))
        .await
        .ok()?
        .ok()?;
    Some(String::from_utf8_lossy(&sent).strip_prefix(token)?.trim().to_owned())
}

/// If `ssh` has started this program to ask something, does that and gives the status to exit with.
pub fn answer_ssh_if_asked() -> Option<ExitCode> {
    let variable = std::env::var(VARIABLE).ok()?;
    let ask = || -> Option<()> {
        let (port, token) = variable.split_once(':')?;
        let mut stream = std::net::TcpStream::connect((Ipv4Addr::LOCALHOST, port.parse().ok()?)).ok()?;
        write!(stream, "{token}{}", std::env::args_os().nth(1)?.to_string_lossy()).ok()?;
        let mut answer = String::new();
        stream.shutdown(Shutdown::Write).and_then(|()| stream.read_to_string(&mut answer)).ok()?;
        writeln!(io::stdout(), "{}", answer.strip_prefix(ANSWERED)?).ok()
    };
    // A notice, such as to touch a security key, wants no answer.
    let is_notice = std::env::var_os("SSH_ASKPASS_PROMPT").is_some_and(|kind| kind == "none");
    Some(if is_notice || ask().is_some() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
