//! Connecting as libpq does. Grantree opens the socket, checks the certificate and signs in by itself, and gives
//! sqlx the finished session.

mod connector;
mod environment;
mod error;
mod login;
mod parameters;
mod parse;
mod password;
mod pgpass;
mod refusal;
mod relay;
mod settings;
mod tls;
mod transport;
mod verify;

pub use connector::{Connector, Probe};
pub use environment::Environment;
pub use error::{ConnectError, Failure};
pub use parameters::Parameters;
pub use password::Password;
pub use tls::Security;
pub(crate) use tls::crypto_provider;
