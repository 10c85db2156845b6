//! CancelRequest. A server does not notice that a client has hung up until it has something to send, so without this an
//! abandoned statement would run on and keep its locks.

use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::login::frame;
use super::settings::Settings;
use super::transport::{Transport, broken};
use super::{ConnectError, Failure, Security};

const CANCEL_REQUEST: [u8; 4] = [0x04, 0xD2, 0x16, 0x2E];
const TIMEOUT: Duration = Duration::from_secs(3);

/// It has no `Debug`, since whoever has the key can cancel the session's statements.
pub(super) struct Canceller {
    settings: Settings,
    security: Security,
    /// The server's BackendKeyData.
    key: Vec<u8>,
}

impl Canceller {
    pub fn new(settings: &Settings, session: &Transport, key: Vec<u8>) -> Self {
        // A name can stand for several servers, and only this one knows the key.
        let settings = Settings { host_address: session.peer, ..settings.clone() };
        Self { settings, security: session.security, key }
    }

    pub async fn cancel(&self) {
        match tokio::time::timeout(TIMEOUT, self.send()).await {
            Ok(Ok(())) => {}
            Ok(Err(error)) => tracing::warn!(%error, "a statement could not be cancelled"),
            Err(_) => tracing::warn!("the server did not take a cancel request in time"),
        }
    }

    async fn send(&self) -> Result<(), ConnectError> {
        let mut transport = Transport::open(&self.settings, self.security != Security::Unencrypted).await?;
        if transport.security != self.security {
            return Err(ConnectError::new(Failure::Tls, "the server no longer offers the session's encryption"));
        }
        let (stream, request) = (&mut transport.stream, frame(&[], &[&CANCEL_REQUEST[..], &self.key].concat()));
        stream.write_all(&request).await.map_err(|error| broken(&self.settings, &error))?;
        stream.flush().await.map_err(|error| broken(&self.settings, &error))?;
        // There is no answer: the server hangs up once it has passed the request on.
        stream.read_u8().await.ok();
        Ok(())
    }
}
