//! One `ssh` as a stream. If it ends before the server has sent anything, what it printed becomes the error.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::process::{Child, ChildStderr, ChildStdin, ChildStdout};
use tokio_util::task::AbortOnDropHandle;

use super::Tunnel;
use crate::connect::{ConnectError, Failure};

const MOST_KEPT: usize = 16 * 1024;
const CHANGED_KEY: &str = "HOST IDENTIFICATION HAS CHANGED";

pub(in crate::connect) struct SshStream {
    input: Option<ChildStdin>,
    output: ChildStdout,
    complaints: Option<ChildStderr>,
    printed: Vec<u8>,
    has_answered: bool,
    target: String,
    /// Passes on its questions, for as long as it lives.
    _listening: Option<AbortOnDropHandle<()>>,
    /// Killed on drop.
    _child: Child,
    tunnel: Arc<Tunnel>,
}

impl SshStream {
    pub(super) fn new(
        mut child: Child,
        tunnel: Arc<Tunnel>,
        target: String,
        listening: Option<AbortOnDropHandle<()>>,
    ) -> io::Result<Self> {
        Ok(Self {
            input: child.stdin.take(),
            output: child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?,
            complaints: child.stderr.take(),
            printed: Vec::new(),
            has_answered: false,
            target,
            _listening: listening,
            _child: child,
            tunnel,
        })
    }

    /// Ready once `ssh` has no more to say. It is read throughout, since a full pipe would stop `ssh`.
    fn poll_complaints(&mut self, context: &mut Context<'_>) -> Poll<()> {
        while let Some(complaints) = &mut self.complaints {
            let mut bytes = [0; 1024];
            let mut buffer = ReadBuf::new(&mut bytes);
            match ready!(Pin::new(complaints).poll_read(context, &mut buffer)) {
                Ok(()) if !buffer.filled().is_empty() => {
                    self.printed.extend(buffer.filled().iter().take(MOST_KEPT.saturating_sub(self.printed.len())));
                }
                _ => self.complaints = None,
            }
        }
        Poll::Ready(())
    }

    fn failure(&self) -> ConnectError {
        let (printed, host) = (String::from_utf8_lossy(&self.printed).replace('\r', ""), self.tunnel.host());
        let says = |words: &[&str]| words.iter().any(|word| printed.contains(word));
        let (kind, message, help) = if says(&[CHANGED_KEY]) {
            let help = "Someone may be intercepting the connection. If its administrator confirms the new key, remove \
                        the old one with `ssh-keygen -R`.";
            (Failure::SshRefused, format!("the SSH host `{host}` has another key than it had before"), help)
        } else if says(&["Host key verification failed"]) {
            let help = "Sign in once with `ssh` in a terminal, and check the fingerprint that it shows.";
            (Failure::SshRefused, format!("the key of the SSH host `{host}` is not known, and was not accepted"), help)
        } else if says(&["Permission denied", "Too many authentication failures"]) {
            let help = "Check the user and the key. Without a terminal, a key with a passphrase must be in an agent.";
            (Failure::SshRefused, format!("the SSH host `{host}` did not let you in"), help)
        } else if says(&["open failed", "stdio forwarding failed", "forwarding request failed"]) {
            let help = "Give the host and port as the SSH host knows them, and check that it allows forwarding.";
            (Failure::Unreachable, format!("the SSH host `{host}` could not reach `{}`", self.target), help)
        } else if printed.trim().is_empty() {
            let help = "Check that the server behind it is running, on this port.";
            (Failure::Unreachable, format!("`{}` closed the connection from the SSH host `{host}`", self.target), help)
        } else {
            let help = "Check its name and port, and try `ssh` in a terminal.";
            (Failure::Unreachable, format!("the SSH host `{host}` cannot be reached"), help)
        };
        let detail = Some(printed.trim().to_owned()).filter(|text| !text.is_empty());
        let error = ConnectError { detail, ..ConnectError::new(kind, message).with_help(help) };
        if says(&[CHANGED_KEY]) {
            self.tunnel.refusal.get_or_init(|| error.clone());
        }
        error
    }
}

impl AsyncRead for SshStream {
    fn poll_read(self: Pin<&mut Self>, context: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let (this, before) = (self.get_mut(), buffer.filled().len());
        let complaints = this.poll_complaints(context);
        let read = ready!(Pin::new(&mut this.output).poll_read(context, buffer));
        if this.has_answered {
            return Poll::Ready(read);
        }
        if buffer.filled().len() == before {
            ready!(complaints);
        } else if !String::from_utf8_lossy(&this.printed).contains(CHANGED_KEY) {
            // With `StrictHostKeyChecking no`, `ssh` only warns of a changed key.
            this.has_answered = true;
            return Poll::Ready(read);
        }
        Poll::Ready(Err(io::Error::other(this.failure())))
    }
}

impl AsyncWrite for SshStream {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let this = self.get_mut();
        let Some(input) = &mut this.input else { return Poll::Ready(Err(io::ErrorKind::BrokenPipe.into())) };
        Poll::Ready(match ready!(Pin::new(input).poll_write(context, bytes)) {
            // The read that follows will say why.
            Err(_) if !this.has_answered => Ok(bytes.len()),
            written => written,
        })
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.get_mut().input.as_mut().map_or(Poll::Ready(Ok(())), |input| Pin::new(input).poll_flush(context))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.get_mut().input = None;
        Poll::Ready(Ok(()))
    }
}
