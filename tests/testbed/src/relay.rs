//! A relay in front of a server, which can stop a connection at a chosen message.

use std::net::Ipv4Addr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use tokio::io::{self, AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

use crate::Server;

/// The message with which Grantree commits a change. Its reading transactions end within a longer one.
pub const COMMIT: &str = "Q\0\0\0\x0bCOMMIT\0";

pub struct Relay {
    port: u16,
    server_port: u16,
    state: Arc<Mutex<State>>,
    listening: JoinHandle<()>,
}

#[derive(Default)]
struct State {
    sent: Vec<String>,
    trap: Option<Trap>,
}

/// Given how many messages came before, and the message.
type Choice = Box<dyn FnMut(usize, &str) -> bool + Send>;

struct Trap {
    chooses: Choice,
    moment: Moment,
    sprung: oneshot::Sender<Stopped>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    BeforeTheServerHears,
    /// The server has answered, and the answer is held back.
    BeforeTheClientHears,
}

/// A connection that stands still. Dropping this breaks it.
pub struct Stopped(oneshot::Sender<()>);

impl Stopped {
    pub fn go_on(self) {
        self.0.send(()).ok();
    }
}

impl Relay {
    pub async fn to(server: &Server) -> Result<Self> {
        Self::to_port(server.port()).await
    }

    pub async fn to_port(server_port: u16) -> Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        let (port, state) = (listener.local_addr()?.port(), Arc::default());
        let shared = Arc::clone(&state);
        let listening = tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                tokio::spawn(carry(client, server_port, Arc::clone(&shared)));
            }
        });
        Ok(Self { port, server_port, state, listening })
    }

    /// One of the server's URLs, by way of the relay.
    pub fn instead_of(&self, url: &str) -> String {
        url.replace(&format!(":{}/", self.server_port), &format!(":{}/", self.port))
    }

    /// What clients have sent, on all connections, since this was last asked or a trap was set.
    pub fn sent(&self) -> Vec<String> {
        std::mem::take(&mut locked(&self.state).sent)
    }

    /// Stops at the first message that `chooses` accepts. The result resolves once it has.
    pub fn trap(
        &self,
        moment: Moment,
        chooses: impl FnMut(usize, &str) -> bool + Send + 'static,
    ) -> oneshot::Receiver<Stopped> {
        let (sprung, receiver) = oneshot::channel();
        *locked(&self.state) =
            State { sent: Vec::new(), trap: Some(Trap { chooses: Box::new(chooses), moment, sprung }) };
        receiver
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.listening.abort();
    }
}

fn locked(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    fn hear(&mut self, message: &[u8]) -> Option<Trap> {
        let (number, text) = (self.sent.len(), String::from_utf8_lossy(message).into_owned());
        let trap = self.trap.take_if(|trap| (trap.chooses)(number, &text));
        self.sent.push(text);
        // Nobody is waiting for a trap that was set for an earlier run.
        trap.filter(|trap| !trap.sprung.is_closed())
    }
}

async fn carry(mut client: TcpStream, port: u16, state: Arc<Mutex<State>>) -> io::Result<()> {
    let mut server = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).await?;
    client.set_nodelay(true)?;
    server.set_nodelay(true)?;
    let (mut question, mut answer) = (vec![0; 1 << 16], vec![0; 1 << 16]);
    loop {
        let length = tokio::select! {
            length = client.read(&mut question) => length?,
            length = server.read(&mut answer) => match length? {
                0 => return Ok(()),
                length => {
                    client.write_all(&answer[..length]).await?;
                    continue;
                }
            },
        };
        if length == 0 {
            return Ok(());
        }
        let trap = locked(&state).hear(&question[..length]);
        let is_passed_first = trap.as_ref().is_none_or(|trap| trap.moment == Moment::BeforeTheClientHears);
        if is_passed_first {
            server.write_all(&question[..length]).await?;
        }
        let Some(trap) = trap else { continue };
        if is_passed_first {
            server.peek(&mut [0]).await?;
        }
        let (go_on, decided) = oneshot::channel();
        trap.sprung.send(Stopped(go_on)).ok();
        if decided.await.is_err() {
            return Ok(());
        }
        if !is_passed_first {
            server.write_all(&question[..length]).await?;
        }
    }
}
