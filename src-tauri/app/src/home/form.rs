//! Between the form, libpq's parameters and the stored record.

use grantree_remote::connect::Parameters;
use grantree_store::ConnectionRecord;
use serde::Deserialize;
use serde::de::IntoDeserializer;
use serde::de::value::{Error, StrDeserializer};

use crate::api::{AppError, ConnectionForm, ErrorCode, PasswordMode, SavedConnection, ServerFields, SslMode};

pub(super) const LONGEST_NAME: usize = 100;

impl ServerFields {
    /// Whatever has no field of its own goes to `other`. A password goes nowhere.
    pub(super) fn of(mut parameters: Parameters) -> Result<Self, AppError> {
        let ssl_mode = match parameters.take("sslmode") {
            Some(mode) => from_word(&mode).ok_or_else(|| {
                invalid("`sslmode` must be one of disable, allow, prefer, require, verify-ca, verify-full")
            })?,
            None if parameters.get("sslrootcert") == Some("system") => SslMode::VerifyFull,
            None => SslMode::Prefer,
        };
        let mut take = |key| parameters.take(key).unwrap_or_default();
        Ok(Self {
            host: take("host"),
            port: take("port"),
            database: take("dbname"),
            user: take("user"),
            ssl_mode,
            ssl_root_cert: take("sslrootcert"),
            ssl_cert: take("sslcert"),
            ssl_key: take("sslkey"),
            connect_timeout: take("connect_timeout"),
            other: parameters.to_pairs(),
        })
    }

    pub(super) fn parameters(&self) -> Result<Parameters, AppError> {
        let mut parameters = Parameters::parse(&self.other)?;
        if parameters.take_password().is_some() {
            return Err(invalid("the other parameters hold a password, which would be saved in a file")
                .with_help("Put it in the password field."));
        }
        if parameters.get("service").is_some() {
            return Err(invalid("`service` cannot be one of the other parameters")
                .with_help("Paste `service=NAME` as the connection string, and it fills the form."));
        }
        let fields = [
            ("host", self.host.trim()),
            ("port", self.port.trim()),
            // A name may really begin or end with a space.
            ("dbname", &self.database),
            ("user", &self.user),
            ("sslmode", &to_word(self.ssl_mode)),
            ("sslrootcert", self.ssl_root_cert.trim()),
            ("sslcert", self.ssl_cert.trim()),
            ("sslkey", self.ssl_key.trim()),
            ("connect_timeout", self.connect_timeout.trim()),
        ];
        for (key, value) in fields {
            if parameters.take(key).is_some() {
                return Err(invalid(format!(
                    "`{key}` has a field of its own, so it cannot be one of the other parameters"
                )));
            }
            if !value.is_empty() {
                parameters.set(key, value)?;
            }
        }
        for (key, default) in [("host", "localhost"), ("dbname", "postgres"), ("user", "postgres")] {
            if parameters.get(key).is_none() {
                parameters.set(key, default)?;
            }
        }
        Ok(parameters)
    }
}

impl ConnectionForm {
    pub(super) fn command(&self) -> Result<Option<&str>, AppError> {
        match (self.password_mode, self.password_command.trim()) {
            (PasswordMode::Command, "") => Err(invalid("the password command is empty")),
            (PasswordMode::Command, command) => Ok(Some(command)),
            _ => Ok(None),
        }
    }

    pub(super) fn record(&self, id: String, in_keychain: bool) -> Result<ConnectionRecord, AppError> {
        Ok(ConnectionRecord {
            id,
            name: checked_name(&self.name)?.to_owned(),
            colour: self.colour.map(to_word),
            production: self.production,
            read_only: self.read_only,
            parameters: self.server.parameters()?.to_pairs(),
            password_mode: to_word(self.password_mode),
            password_command: self.command()?.unwrap_or_default().to_owned(),
            in_keychain,
            cloud: self.cloud,
        })
    }
}

impl TryFrom<ConnectionRecord> for SavedConnection {
    type Error = AppError;

    fn try_from(record: ConnectionRecord) -> Result<Self, AppError> {
        let server = Parameters::parse(&record.parameters).map_err(AppError::from).and_then(ServerFields::of);
        let server = server.map_err(|error| {
            AppError::new(ErrorCode::Store, format!("the saved connection `{}` cannot be read", record.name))
                .with_detail(error.message)
        })?;
        let password_mode = from_word(&record.password_mode).unwrap_or(PasswordMode::Ask);
        let form = ConnectionForm {
            name: record.name,
            colour: record.colour.as_deref().and_then(from_word),
            production: record.production,
            read_only: record.read_only,
            server,
            password_mode,
            password_command: record.password_command,
            cloud: record.cloud,
        };
        Ok(Self { id: record.id, form, has_password: record.in_keychain && password_mode == PasswordMode::Keychain })
    }
}

fn checked_name(name: &str) -> Result<&str, AppError> {
    match name.trim() {
        "" => Err(invalid("the connection needs a name")),
        name if Parameters::recognises(name) => Err(invalid("a connection's name cannot hold `=` or `://`")
            .with_help("The command line would take it for a connection string.")),
        name if name.contains(char::is_control) => Err(invalid("a connection's name cannot hold control characters")),
        name if name.chars().count() > LONGEST_NAME => {
            Err(invalid(format!("a connection's name can have at most {LONGEST_NAME} characters")))
        }
        name => Ok(name),
    }
}

fn invalid(message: impl Into<String>) -> AppError {
    AppError::new(ErrorCode::InvalidInput, message)
}

/// An enum is stored as the word that the window and libpq know it by.
fn to_word(value: impl serde::Serialize) -> String {
    serde_json::to_value(value).ok().and_then(|word| word.as_str().map(str::to_owned)).unwrap_or_default()
}

fn from_word<T: for<'de> Deserialize<'de>>(word: &str) -> Option<T> {
    let word: StrDeserializer<Error> = word.into_deserializer();
    T::deserialize(word).ok()
}
