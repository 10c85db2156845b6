//! From a saved connection, a string or an open form to something that connects.

use std::time::Instant;

use grantree_remote::cloud::Service;
use grantree_remote::connect::{Connector, Parameters, Password, Pasted, Security};
use grantree_store::keychain;
use secrecy::SecretString;

use super::Home;
use crate::api::{
    AppError, Colour, ConnectionForm, ConnectionSecurity, ErrorCode, PasswordMode, SavedConnection, TestConnection,
    TestResult,
};

#[derive(Clone)]
pub enum Source {
    /// A saved connection's id.
    Saved(String),
    /// A saved connection's name, a URL or a key=value string.
    Text(String),
}

impl std::fmt::Debug for Source {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Saved(id) => write!(formatter, "Saved({id})"),
            Self::Text(_) => formatter.write_str("Text([REDACTED])"),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Endpoint {
    pub connector: Connector,
    pub connection_id: Option<String>,
    pub name: String,
    pub colour: Option<Colour>,
    pub production: bool,
    pub read_only: bool,
}

impl Home {
    /// `password` answers an earlier `PasswordNeeded`, which comes from connecting, once the server wants one.
    pub async fn endpoint(&self, source: &Source, password: Option<SecretString>) -> Result<Endpoint, AppError> {
        let saved: SavedConnection = match source {
            Source::Text(text) if self.is_string(text).await => return self.unsaved(text, password),
            Source::Text(name) => self.named(name).await?,
            Source::Saved(id) => self.store().await?.connection(id).await?.try_into()?,
        };
        let stored = saved.has_password.then_some(saved.id.as_str());
        let password = password.or(self.for_opening.take(&saved.id));
        let connector = self.connector(&saved.form, stored, password).await?;
        let ConnectionForm { name, colour, production, read_only, .. } = saved.form;
        Ok(Endpoint { connector, connection_id: Some(saved.id), name, colour, production, read_only })
    }

    pub async fn test_connection(&self, request: TestConnection) -> Result<TestResult, AppError> {
        let stored = match &request.id {
            Some(id) => self.store().await?.connection(id).await?.in_keychain.then_some(id.as_str()),
            None => None,
        };
        let connector = self.connector(&request.form, stored, self.password_of(request.password)?).await?;
        let started = Instant::now();
        let probe = connector.probe().await?;
        let (engine, version) = match &probe.materialize_version {
            Some(version) => ("Materialize", Some(version.trim_start_matches('v'))),
            None => ("PostgreSQL", probe.version.as_deref()),
        };
        let engine = probe.service.unwrap_or(engine);
        let version = version.and_then(|version| version.split(' ').next());
        Ok(TestResult {
            server: version.map_or_else(|| engine.to_owned(), |version| format!("{engine} {version}")),
            user: connector.user().to_owned(),
            database: connector.database().to_owned(),
            superuser: probe.superuser,
            security: match probe.security {
                Security::LocalSocket => ConnectionSecurity::LocalSocket,
                Security::Unencrypted => ConnectionSecurity::Unencrypted,
                Security::Encrypted => ConnectionSecurity::Encrypted,
                Security::AuthorityChecked => ConnectionSecurity::AuthorityChecked,
                Security::NameChecked => ConnectionSecurity::NameChecked,
            },
            milliseconds: started.elapsed().as_millis().try_into().unwrap_or(u32::MAX),
        })
    }

    /// Whether `text` says how to connect, rather than naming a saved connection or a file.
    async fn is_string(&self, text: &str) -> bool {
        Parameters::recognises(text) || Pasted::recognises(text) && !self.is_saved(text).await
    }

    /// The options in `source` that mean nothing to Grantree.
    pub async fn ignored_in(&self, source: &Source) -> Vec<String> {
        match source {
            Source::Text(text) if self.is_string(text).await => {
                Pasted::read(text).map(|it| it.ignored).unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }

    fn unsaved(&self, text: &str, password: Option<SecretString>) -> Result<Endpoint, AppError> {
        let mut parameters = Pasted::read(text)?.parameters;
        self.environment.complete(&mut parameters)?;
        let mut connector = self.connector_for(parameters)?;
        if let Some(password) = password {
            connector = connector.with_password(Password::Given(password));
        }
        let name = connector.address();
        Ok(Endpoint { connector, connection_id: None, name, colour: None, production: false, read_only: false })
    }

    async fn named(&self, name: &str) -> Result<SavedConnection, AppError> {
        let records = self.store().await?.connections().await?;
        if let Some(record) = records.iter().find(|record| record.name.eq_ignore_ascii_case(name)) {
            return record.clone().try_into();
        }
        // `user:password@host` is a URL that has lost its scheme.
        let message = if name.contains('@') {
            "that is neither a saved connection nor a connection string".to_owned()
        } else {
            format!("there is no saved connection named `{name}`")
        };
        let names: Vec<&str> = records.iter().map(|record| record.name.as_str()).collect();
        let saved = if names.is_empty() { String::new() } else { format!(", or one of `{}`", names.join("`, `")) };
        Err(AppError::new(ErrorCode::NotFound, message)
            .with_help(format!("Give a snapshot file, a `postgres://` URL or a `key=value` string{saved}.")))
    }

    /// `stored` is the id under which the keychain has a password for this form.
    async fn connector(
        &self,
        form: &ConnectionForm,
        stored: Option<&str>,
        given: Option<SecretString>,
    ) -> Result<Connector, AppError> {
        let connector = self.connector_for(form.server.parameters()?)?;
        let password = match (given, form.command()?, form.password_mode) {
            (Some(password), _, _) => Password::Given(password),
            (None, Some(command), _) => Password::Command(command.to_owned()),
            (None, None, PasswordMode::Keychain) => from_keychain(stored).await,
            (None, None, PasswordMode::Ask) => Password::Withheld,
            (None, None, _) => Password::File { why_no_other: Some("the password file has none".into()) },
        };
        let connector = connector.with_password(password);
        Ok(if form.cloud { connector.with_cloud(Service::of(&self.environment)) } else { connector })
    }
}

async fn from_keychain(stored: Option<&str>) -> Password {
    let found = match stored {
        Some(id) => keychain::read(id).await,
        None => keychain::check().await.map(|()| None),
    };
    match found {
        Ok(Some(password)) => Password::Given(password),
        Ok(None) => Password::File { why_no_other: Some("none is saved".into()) },
        Err(error) => Password::File { why_no_other: Some(error.to_string()) },
    }
}
