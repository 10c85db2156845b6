//! The start of a session, up to the server's first "ready". It is done here rather than in sqlx to honour
//! `channel_binding` and `require_auth`, and so that sqlx never holds a password or consults the environment.

use grantree_core::raw_names;
use postgres_protocol::authentication::md5_hash;
use postgres_protocol::authentication::sasl::{self, SCRAM_SHA_256, SCRAM_SHA_256_PLUS, ScramSha256};
use secrecy::{ExposeSecret, SecretString};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::settings::{ChannelBinding, Settings};
use super::transport::{Transport, broken, not_postgres};
use super::{ConnectError, Failure, Security, refusal};
use crate::cloud::is_app_password;

const PROTOCOL_3_0: [u8; 4] = [0, 3, 0, 0];
/// Far more than a server sends while starting, and far less than another protocol's text read as a length.
const LONGEST_GREETING: usize = 1 << 20;

/// What `postgres-protocol` refuses.
const MOST_ITERATIONS_EXCEEDED: u64 = 100_001;

const AUTH_OK: u32 = 0;
const AUTH_CLEARTEXT: u32 = 3;
const AUTH_MD5: u32 = 5;
const AUTH_SASL: u32 = 10;
const AUTH_SASL_CONTINUE: u32 = 11;
const AUTH_SASL_FINAL: u32 = 12;

const APP_PASSWORD_HELP: &str = "The user must be the e-mail address or the service account that the app password \
    belongs to. Check in Materialize’s console that it has not been deleted.";

/// What the server said once it had let us in.
#[derive(Default)]
pub(super) struct Greeting {
    /// Its messages, to be replayed to sqlx.
    pub messages: Vec<u8>,
    /// What a cancel request has to quote.
    pub key: Option<Vec<u8>>,
    statuses: Vec<(String, String)>,
}

impl Greeting {
    pub fn status(&self, name: &str) -> Option<&str> {
        self.statuses.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }
}

pub(super) async fn log_in(
    transport: &mut Transport,
    settings: &Settings,
    database: &str,
    password: Option<&SecretString>,
) -> Result<Greeting, ConnectError> {
    let mut login = Login { transport, settings, database, password, password_pending: false };
    login.introduce().await?;
    login.authenticate().await?;
    let greeting = login.read_greeting().await?;
    check_session(settings, &greeting)?;
    Ok(greeting)
}

struct Login<'a> {
    transport: &'a mut Transport,
    settings: &'a Settings,
    database: &'a str,
    password: Option<&'a SecretString>,
    /// A password has gone out, and the server has yet to accept it.
    password_pending: bool,
}

impl<'a> Login<'a> {
    async fn introduce(&mut self) -> Result<(), ConnectError> {
        let settings = self.settings;
        // sqlx's decoders count on the last three.
        let mut pairs = vec![
            ["user", &settings.user],
            ["database", self.database],
            ["application_name", "grantree"],
            ["client_encoding", "UTF8"],
            ["DateStyle", "ISO, MDY"],
            ["TimeZone", "UTC"],
        ];
        pairs.extend(settings.options.as_deref().map(|options| ["options", options]));
        let texts = pairs
            .as_flattened()
            .iter()
            .map(|text| raw_names::unescaped(text).unwrap_or_else(|| text.as_bytes().to_vec()));
        self.send(&[], &[&PROTOCOL_3_0[..], &texts.collect::<Vec<_>>().join(&0), b"\0\0"].concat()).await
    }

    async fn authenticate(&mut self) -> Result<(), ConnectError> {
        let (request, data) = self.read_request().await?;
        match request {
            AUTH_OK => return self.permit("none", false),
            AUTH_CLEARTEXT => {
                self.permit("password", false)?;
                if self.has_app_password() && self.transport.security != Security::NameChecked {
                    return Err(unverified_server());
                }
                let password = self.password()?;
                self.send(b"p", &[password, b"\0"].concat()).await?;
            }
            AUTH_MD5 => {
                self.permit("md5", false)?;
                let salt = data.try_into().map_err(|_| not_postgres(self.settings))?;
                let hash = md5_hash(self.settings.user.as_bytes(), self.password()?, salt);
                self.send(b"p", &[hash.as_bytes(), b"\0"].concat()).await?;
            }
            AUTH_SASL => self.scram(&data).await?,
            _ => return Err(unsupported_method()),
        }
        self.expect_request(AUTH_OK).await?;
        self.password_pending = false;
        Ok(())
    }

    async fn scram(&mut self, mechanisms: &[u8]) -> Result<(), ConnectError> {
        let offered = |name: &str| mechanisms.split(|byte| *byte == 0).any(|offer| offer == name.as_bytes());
        let may_bind = self.settings.channel_binding != ChannelBinding::Disable;
        let (mechanism, binding) = match self.transport.certificate_hash.clone().filter(|_| may_bind) {
            Some(hash) if offered(SCRAM_SHA_256_PLUS) => {
                (SCRAM_SHA_256_PLUS, sasl::ChannelBinding::tls_server_end_point(hash))
            }
            _ if !offered(SCRAM_SHA_256) => return Err(unsupported_method()),
            // Saying that we could have bound lets the server notice if its offer was removed on the way.
            Some(_) => (SCRAM_SHA_256, sasl::ChannelBinding::unrequested()),
            None => (SCRAM_SHA_256, sasl::ChannelBinding::unsupported()),
        };
        self.permit("scram-sha-256", mechanism == SCRAM_SHA_256_PLUS)?;
        let mut scram = ScramSha256::new(self.password()?, binding);
        let first = scram.message();
        self.send(b"p", &[mechanism.as_bytes(), b"\0", &length(first.len()), first].concat()).await?;

        let challenge = self.expect_request(AUTH_SASL_CONTINUE).await?;
        check_iterations(&challenge)?;
        // Thousands of hashes: too long to hold up the runtime.
        let hashing = tokio::task::spawn_blocking(move || scram.update(&challenge).map(|()| scram));
        let mut scram = hashing.await.map_err(unproven)?.map_err(unproven)?;
        self.send(b"p", scram.message()).await?;
        scram.finish(&self.expect_request(AUTH_SASL_FINAL).await?).map_err(unproven)
    }

    /// Runs before anything that depends on the password is sent.
    fn permit(&self, method: &str, bound: bool) -> Result<(), ConnectError> {
        let message = if !self.settings.auth_methods.contains(&method) {
            format!("the server's sign-in method is `{method}`, which `require_auth` rules out")
        } else if self.settings.channel_binding == ChannelBinding::Require && !bound {
            "`channel_binding=require` needs SCRAM over TLS, which this connection does not offer".to_owned()
        } else {
            return Ok(());
        };
        Err(ConnectError::new(Failure::Refused, message)
            .with_help("No password was sent. Check that this is the right server."))
    }

    fn has_app_password(&self) -> bool {
        self.password.is_some_and(|password| is_app_password(password.expose_secret()))
    }

    fn password(&mut self) -> Result<&'a [u8], ConnectError> {
        let password = self.password.ok_or_else(|| {
            ConnectError::new(
                Failure::PasswordNeeded,
                format!("the server wants a password for `{}`", self.settings.user),
            )
        })?;
        if password.expose_secret().contains('\0') {
            return Err(ConnectError::settings("the password holds a NUL character"));
        }
        self.password_pending = true;
        Ok(password.expose_secret().as_bytes())
    }

    async fn read_greeting(&mut self) -> Result<Greeting, ConnectError> {
        let mut greeting = Greeting::default();
        while greeting.messages.len() < LONGEST_GREETING {
            let (tag, body) = self.read().await?;
            greeting.messages.extend(frame(&[tag], &body));
            match tag {
                b'Z' => return Ok(greeting),
                b'K' => greeting.key = Some(body),
                b'S' => {
                    let text = String::from_utf8_lossy(&body);
                    let status = text.trim_end_matches('\0').split_once('\0');
                    greeting.statuses.extend(status.map(|(name, value)| (name.to_owned(), value.to_owned())));
                }
                _ => break,
            }
        }
        Err(not_postgres(self.settings))
    }

    async fn expect_request(&mut self, expected: u32) -> Result<Vec<u8>, ConnectError> {
        let (request, data) = self.read_request().await?;
        if request == expected {
            Ok(data)
        } else {
            Err(unproven(format!("request {request} came instead of {expected}")))
        }
    }

    async fn read_request(&mut self) -> Result<(u32, Vec<u8>), ConnectError> {
        let (tag, body) = self.read().await?;
        let (request, data) =
            body.split_first_chunk().filter(|_| tag == b'R').ok_or_else(|| not_postgres(self.settings))?;
        Ok((u32::from_be_bytes(*request), data.to_vec()))
    }

    /// The next message that is not a notice. An error from the server ends the log-in.
    async fn read(&mut self) -> Result<(u8, Vec<u8>), ConnectError> {
        let (stream, settings) = (&mut self.transport.stream, self.settings);
        loop {
            let tag = stream.read_u8().await.map_err(|error| broken(settings, &error))?;
            let size = stream.read_u32().await.map_err(|error| broken(settings, &error))? as usize;
            if !(4..LONGEST_GREETING).contains(&size) {
                return Err(not_postgres(settings));
            }
            let mut body = vec![0; size - 4];
            stream.read_exact(&mut body).await.map_err(|error| broken(settings, &error))?;
            match tag {
                b'E' => {
                    let error = refusal::explain(&body, settings, self.database, self.password_pending);
                    let is_cloud = error.kind == Failure::WrongPassword && self.has_app_password();
                    return Err(self.hide_password(if is_cloud { error.with_help(APP_PASSWORD_HELP) } else { error }));
                }
                b'N' => {}
                _ => return Ok((tag, body)),
            }
        }
    }

    /// A proxy that checks tokens may quote the one it turned down. A short password is left alone: it turns up in
    /// ordinary words, where the gap would give it away.
    fn hide_password(&self, error: ConnectError) -> ConnectError {
        let password = self.password.map(ExposeSecret::expose_secret);
        let Some(password) = password.filter(|password| password.len() > 12) else { return error };
        let hide = |text: String| text.replace(password, "[hidden]");
        ConnectError { message: hide(error.message), detail: error.detail.map(hide), ..error }
    }

    async fn send(&mut self, tag: &[u8], body: &[u8]) -> Result<(), ConnectError> {
        let stream = &mut self.transport.stream;
        let sent = async {
            stream.write_all(&frame(tag, body)).await?;
            stream.flush().await
        };
        match sent.await {
            Ok(()) => Ok(()),
            // A server that hangs up has usually said why first.
            Err(error) => Err(self.read().await.err().unwrap_or_else(|| broken(self.settings, &error))),
        }
    }
}

fn check_session(settings: &Settings, greeting: &Greeting) -> Result<(), ConnectError> {
    let Some(wanted) = settings.session else { return Ok(()) };
    let is_on = |name| greeting.status(name).map(|value| value == "on");
    let fits = match (is_on("in_hot_standby"), is_on("default_transaction_read_only")) {
        (Some(standby), _) if matches!(wanted, "primary" | "standby") => standby == (wanted == "standby"),
        (Some(standby), Some(read_only)) => (standby || read_only) == (wanted == "read-only"),
        _ => false,
    };
    if fits {
        return Ok(());
    }
    let message = format!("the server does not report being `{wanted}`, which `target_session_attrs` asks for");
    Err(ConnectError::new(Failure::Refused, message))
}

/// psql has no such limit, so the server would otherwise seem to be the wrong one.
fn check_iterations(challenge: &[u8]) -> Result<(), ConnectError> {
    let asked = String::from_utf8_lossy(challenge).split(',').find_map(|part| part.strip_prefix("i=")?.parse().ok());
    let Some(asked @ MOST_ITERATIONS_EXCEEDED..) = asked else { return Ok(()) };
    let message = format!("the password is stored with {asked} SCRAM iterations, and Grantree takes at most 100,000");
    Err(ConnectError::new(Failure::Refused, message)
        .with_help("Set the password again, with a lower `scram_iterations`."))
}

fn length(size: usize) -> [u8; 4] {
    u32::try_from(size).unwrap_or(u32::MAX).to_be_bytes()
}

pub(super) fn frame(tag: &[u8], body: &[u8]) -> Vec<u8> {
    [tag, &length(body.len() + 4), body].concat()
}

/// An app password opens the whole organisation, and whoever answers would get it as it is.
fn unverified_server() -> ConnectError {
    ConnectError::new(Failure::Refused, "an app password is sent only to a server whose certificate has been verified")
        .with_help("It was not sent. Use sslmode `verify-full`, with `sslrootcert=system` for Materialize Cloud.")
}

fn unsupported_method() -> ConnectError {
    ConnectError::new(Failure::Refused, "the server asks for GSSAPI, SSPI or OAuth, which Grantree does not support")
        .with_help("Use a role that signs in with a password, a token or a client certificate.")
}

fn unproven(cause: impl ToString) -> ConnectError {
    ConnectError::new(Failure::Refused, "the server did not complete the password exchange properly")
        .with_help("Check that this is the right server.")
        .with_detail(cause)
}
