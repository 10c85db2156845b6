//! Connecting as libpq does. Grantree opens the socket, checks the certificate and signs in by itself, and gives
//! sqlx the finished session.

mod cancel;
mod connector;
mod environment;
mod error;
mod link;
mod login;
mod parameters;
mod parse;
mod password;
mod pasted;
mod patience;
mod pgpass;
mod programs;
mod refusal;
mod relay;
mod settings;
mod ssh;
mod tls;
mod transport;
mod verify;

pub use connector::{Connector, Probe};
pub use environment::Environment;
pub use error::{ConnectError, Failure};
pub(crate) use link::Link;
pub use parameters::Parameters;
pub use password::Password;
pub use pasted::Pasted;
pub use patience::{Patience, Stall};
pub use ssh::{Asker, SshQuestion, answer_ssh_if_asked};
pub use tls::Security;
pub(crate) use tls::crypto_provider;
