//! Opens connections to one server, as often as asked.

use std::fmt;
use std::pin::pin;
use std::sync::{Arc, PoisonError, RwLock};

use grantree_core::catalog;
use secrecy::{ExposeSecret, SecretString};
use sqlx::PgConnection;

use super::cancel::Canceller;
use super::login::{Greeting, log_in};
use super::password::CommandCache;
use super::relay::Relayed;
use super::settings::{ChannelBinding, Roots, Settings, SslMode};
use super::transport::Transport;
use super::{
    Asker, ConnectError, Environment, Failure, Link, Parameters, Password, Patience, Security, password, relay,
};
use crate::cloud::{Service, is_app_password};

#[derive(Clone)]
pub struct Connector {
    settings: Arc<Settings>,
    /// Shared by all clones, so that each follows a change of password.
    password: Arc<RwLock<Password>>,
    printed: Arc<CommandCache>,
    cloud: Option<Service>,
    patience: Patience,
}

/// What a trial connection found.
#[derive(Debug, Clone)]
pub struct Probe {
    /// As the server reports it: `17.2 (Debian 17.2-1)`.
    pub version: Option<String>,
    /// Only from Materialize, whose `version` is that of the PostgreSQL it poses as: `v26.1.0 (0a1b2c3)`.
    pub materialize_version: Option<String>,
    /// The managed service that runs it.
    pub service: Option<&'static str>,
    pub superuser: bool,
    pub security: Security,
}

impl Connector {
    /// From a URL or a key=value string, completed from the service file and the environment as psql would.
    pub fn parse(text: &str) -> Result<Self, ConnectError> {
        Self::parse_in(text, &Environment::of_process())
    }

    pub fn parse_in(text: &str, environment: &Environment) -> Result<Self, ConnectError> {
        let mut parameters = Parameters::parse(text)?;
        environment.complete(&mut parameters)?;
        Self::new(parameters, environment)
    }

    /// From exactly these parameters. `environment` says only where the password and certificate files are.
    pub fn new(mut parameters: Parameters, environment: &Environment) -> Result<Self, ConnectError> {
        let password = parameters.take_password().map_or(Password::File { why_no_other: None }, Password::Given);
        let settings = Arc::new(Settings::new(&parameters, environment)?);
        let (printed, patience) = Default::default();
        Ok(Self { settings, password: Arc::new(password.into()), printed, cloud: None, patience })
    }

    #[must_use]
    pub fn with_password(self, password: Password) -> Self {
        Self { password: Arc::new(password.into()), printed: Arc::default(), ..self }
    }

    /// For when the server's password for this user has just been changed. A command's tokens are not affected by that.
    pub fn renew_password(&self, password: SecretString) {
        let mut source = self.password.write().unwrap_or_else(PoisonError::into_inner);
        if !matches!(*source, Password::Command(_)) {
            *source = Password::Given(password);
        }
    }

    fn password_source(&self) -> Password {
        self.password.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Lets the password also be used to read from Materialize Cloud's API.
    #[must_use]
    pub fn with_cloud(self, service: Service) -> Self {
        Self { cloud: Some(service), ..self }
    }

    pub fn cloud(&self) -> Option<&Service> {
        self.cloud.as_ref()
    }

    #[must_use]
    pub fn with_patience(self, patience: Patience) -> Self {
        Self { patience, ..self }
    }

    /// Has `asker` put whatever `ssh` asks, in place of the terminal.
    #[must_use]
    pub fn with_asker(self, asker: Option<Asker>) -> Self {
        self.settings.tunnel.iter().zip(asker).for_each(|(tunnel, asker)| tunnel.ask_through(asker));
        self
    }

    pub fn is_behind_ssh(&self) -> bool {
        self.settings.tunnel.is_some()
    }

    /// Whether no one but the server can read what is sent after signing in.
    pub fn knows_its_server(&self) -> bool {
        let Settings { tls, channel_binding, .. } = &*self.settings;
        tls.mode == SslMode::VerifyFull
            || *channel_binding == ChannelBinding::Require
            || self.settings.socket().is_some()
    }

    /// For a server that is known to be Materialize. No catalog tells its Cloud from a self-managed one.
    pub(crate) async fn leads_to_materialize_cloud(&self) -> bool {
        self.cloud.is_some()
            || self.host().to_ascii_lowercase().ends_with(".materialize.cloud")
            || self.password().await.ok().flatten().is_some_and(|password| is_app_password(password.expose_secret()))
    }

    pub fn patience(&self) -> &Patience {
        &self.patience
    }

    /// The password that a connection to the home database would now try.
    pub async fn password(&self) -> Result<Option<SecretString>, ConnectError> {
        Ok(match &self.password_source() {
            Password::Given(password) => Some(password.clone()),
            Password::Withheld => None,
            Password::Command(command) => Some(SecretString::clone(&*self.printed_by(command, None).await?.0)),
            Password::File { .. } => password::from_file(&self.settings, self.database()).ok().flatten(),
        })
    }

    /// The database that the connection names.
    pub fn database(&self) -> &str {
        &self.settings.database
    }

    pub fn host(&self) -> &str {
        &self.settings.host
    }

    /// `host`, and `hostaddr` if that is given.
    pub fn hosts(&self) -> impl Iterator<Item = String> {
        [self.settings.host.clone()].into_iter().chain(self.settings.host_address.map(|address| address.to_string()))
    }

    pub fn user(&self) -> &str {
        &self.settings.user
    }

    /// `host:port`
    pub fn address(&self) -> String {
        self.settings.server()
    }

    /// A bare connection, whose queries have no time limit.
    pub async fn connect(&self, database: &str) -> Result<PgConnection, ConnectError> {
        let (transport, greeting) = self.sign_in(database).await?;
        Ok(hand_over(transport, &greeting).await?.connection)
    }

    pub(crate) async fn link(&self, database: &str) -> Result<Link, ConnectError> {
        let (transport, mut greeting) = self.sign_in(database).await?;
        let canceller = greeting.key.take().map(|key| Canceller::new(&self.settings, &transport, key));
        let mut link =
            Link::new(hand_over(transport, &greeting).await?, canceller, self.patience.clone(), self.address());
        // Asked for UTF-8, such a database refuses to send any name that is not.
        if greeting.status("server_encoding") == Some("SQL_ASCII") {
            link.run("SET client_encoding = SQL_ASCII".to_owned(), |_| Ok(())).await.map_err(|error| {
                ConnectError::new(Failure::Refused, "the server would not send names as it stores them")
                    .with_detail(error)
            })?;
        }
        Ok(link)
    }

    /// Connects to the home database, and leaves again.
    pub async fn probe(&self) -> Result<Probe, ConnectError> {
        let (transport, greeting) = self.sign_in(self.database()).await?;
        let security = transport.security;
        let mut link = Link::new(hand_over(transport, &greeting).await?, None, self.patience.clone(), self.address());
        let service = match greeting.status("mz_version") {
            Some(_) => self.leads_to_materialize_cloud().await.then(catalog::Service::materialize_cloud),
            None => crate::postgres::service(&mut link).await.ok().flatten(),
        };
        link.close().await;
        let version = greeting.status("server_version").map(str::to_owned);
        let materialize_version = greeting.status("mz_version").map(str::to_owned);
        let (service, superuser) = (service.map(|it| it.spec.name), greeting.status("is_superuser") == Some("on"));
        Ok(Probe { version, materialize_version, service, superuser, security })
    }

    async fn sign_in(&self, database: &str) -> Result<(Transport, Greeting), ConnectError> {
        // The server would take an empty name for the user's.
        if database.is_empty() || database.contains('\0') {
            return Err(ConnectError::settings("a database's name cannot be empty or hold a NUL character"));
        }
        match &self.password_source() {
            Password::Given(password) => self.sign_in_with(database, Some(password)).await,
            Password::Withheld => self.sign_in_with(database, None).await,
            Password::Command(command) => {
                let (password, is_fresh) = self.printed_by(command, None).await?;
                match self.sign_in_with(database, Some(&password)).await {
                    Err(error) if !is_fresh && error.kind == Failure::WrongPassword => {
                        let (password, _) = self.printed_by(command, Some(&password)).await?;
                        self.sign_in_with(database, Some(&password)).await
                    }
                    outcome => outcome,
                }
            }
            Password::File { why_no_other } => {
                let found = password::from_file(&self.settings, database);
                let outcome = self.sign_in_with(database, found.as_ref().ok().and_then(Option::as_ref)).await;
                outcome.map_err(|error| match (error.kind, &self.settings.password_file) {
                    (Failure::PasswordNeeded, _) => ConnectError {
                        message: why_no_other
                            .iter()
                            .fold(error.message, |message, why| format!("{message}, and {why}")),
                        help: found.err(),
                        ..error
                    },
                    (Failure::WrongPassword, Some(file)) => {
                        let is_padded = |text: &str| text != text.trim_matches([' ', '\t', '"', '\'']);
                        let padding = match found.ok().flatten().is_some_and(|it| is_padded(it.expose_secret())) {
                            true => " It starts or ends with a space or a quote, which counts as part of it.",
                            false => "",
                        };
                        error.with_help(format!("The password came from `{}`.{padding}", file.display()))
                    }
                    _ => error,
                })
            }
        }
    }

    async fn printed_by(
        &self,
        command: &str,
        refused: Option<&Arc<SecretString>>,
    ) -> Result<(Arc<SecretString>, bool), ConnectError> {
        self.patience.announce("the password command", self.printed.output_of(command, refused)).await
    }

    async fn sign_in_with(
        &self,
        database: &str,
        password: Option<&SecretString>,
    ) -> Result<(Transport, Greeting), ConnectError> {
        let awaited = format!(
            "the server at `{}` to accept the sign-in; if it is paused, it may take half a minute to resume",
            self.address()
        );
        let mut attempts = pin!(self.patience.announce(&awaited, Box::pin(self.negotiate(database, password))));
        let Some(limit) = self.settings.timeout else { return attempts.await };
        loop {
            match tokio::time::timeout(limit, &mut attempts).await {
                Ok(outcome) => return outcome,
                // The time that a person takes to answer `ssh` is not the server's.
                Err(_) if self.settings.tunnel.as_ref().is_some_and(|tunnel| tunnel.has_asked_within(limit)) => {}
                Err(_) => break,
            }
        }
        let message = format!("`{}` did not answer within {} s", self.address(), limit.as_secs());
        Err(ConnectError::new(Failure::Timeout, message)
            .with_help("A firewall may be in the way, or the server may need a VPN or a longer connect timeout."))
    }

    /// `allow` and `prefer` get a second try, the other way. A wrong password gets none: it would only be sent again,
    /// perhaps unencrypted.
    async fn negotiate(
        &self,
        database: &str,
        password: Option<&SecretString>,
    ) -> Result<(Transport, Greeting), ConnectError> {
        use Failure::{ClientCertificate, HostRules, ServerCertificate, Tls};
        let settings = &*self.settings;
        let attempt = |try_tls: bool| async move {
            let mut transport = Transport::open(settings, try_tls).await?;
            let greeting = log_in(&mut transport, settings, database, password).await?;
            Ok::<_, ConnectError>((transport, greeting))
        };
        let tls_first = settings.tls.mode >= SslMode::Prefer;
        let first = match attempt(tls_first).await {
            Ok(signed_in) => return Ok(signed_in),
            Err(error) => error,
        };
        let worth_another = match settings.tls.mode {
            SslMode::Allow => matches!(first.kind, HostRules | Failure::Refused),
            // libpq would also go on unencrypted after a certificate failed against a CA named for this very server.
            SslMode::Prefer if first.kind == ServerCertificate => settings.tls.roots == Roots::Default,
            SslMode::Prefer => matches!(first.kind, HostRules | Tls | ClientCertificate),
            _ => false,
        };
        if !worth_another || settings.socket().is_some() {
            return Err(first);
        }
        attempt(!tls_first).await.map_err(|second| if second.kind == HostRules { first } else { second })
    }
}

async fn hand_over(transport: Transport, greeting: &Greeting) -> Result<Relayed, ConnectError> {
    relay::hand_over(transport.stream, &greeting.messages).await.map_err(|error| {
        ConnectError::new(Failure::Unreachable, "the connection could not be set up on this computer")
            .with_detail(error)
    })
}

impl fmt::Debug for Connector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Connector({}@{}/{})", self.user(), self.address(), self.database())
    }
}
