//! Filling the form from a pasted string, whose password stays on this side.

use grantree_remote::cloud::is_app_password;
use grantree_remote::connect::{Connector, Pasted};
use secrecy::{ExposeSecret, SecretString};

use super::Home;
use crate::api::{AppError, ErrorCode, ParseConnection, ParsedConnection, PasswordInput, ServerFields, SslMode};

impl Home {
    pub async fn parse_connection(&self, request: ParseConnection) -> Result<ParsedConnection, AppError> {
        let text = request.text.expose_secret();
        if !Pasted::recognises(text) {
            return Err(AppError::new(ErrorCode::InvalidInput, "that is not a connection string")
                .with_help("Paste a URL, key=value pairs, a psql command, an ADO.NET string or a line of `.env`."));
        }
        let Pasted { mut parameters, ignored } = Pasted::read(text)?;
        let service = parameters.get("service").map(str::to_owned);
        let service_file = self.environment.expand_service(&mut parameters)?;
        let password = parameters.take_password();

        // The form's defaults are not libpq's, so libpq's are written out.
        let connector = Connector::new(parameters.clone(), &self.environment)?;
        for (key, value) in [("host", connector.host()), ("user", connector.user()), ("dbname", connector.database())] {
            parameters.set(key, value)?;
        }
        let mut server = ServerFields::of(parameters)?;
        // Materialize's console writes `sslmode=require`, under which an app password would not be sent.
        if password.as_ref().is_some_and(|password| is_app_password(password.expose_secret())) {
            server.ssl_mode = SslMode::VerifyFull;
            if server.ssl_root_cert.is_empty() {
                server.ssl_root_cert = "system".into();
            }
        }
        let token = uuid::Uuid::new_v4().to_string();
        let password_token = password.is_some().then(|| token.clone());
        self.pasted.replace(&token, password);
        Ok(ParsedConnection {
            suggested_name: service.unwrap_or_else(|| suggest_name(&server)),
            server,
            password_token,
            ignored,
            service_file: service_file.map(|file| file.display().to_string()),
        })
    }

    pub(super) fn password_of(&self, input: PasswordInput) -> Result<Option<SecretString>, AppError> {
        match input {
            PasswordInput::Unchanged => Ok(None),
            PasswordInput::Typed { password } => Ok(Some(password).filter(|it| !it.expose_secret().is_empty())),
            PasswordInput::Pasted { token } => self.pasted.get(&token).map(Some).ok_or_else(|| {
                AppError::new(ErrorCode::InvalidInput, "the pasted password is no longer held")
                    .with_help("Paste the string again, or type the password.")
            }),
        }
    }
}

pub(super) fn suggest_name(server: &ServerFields) -> String {
    let host = match server.host.as_str() {
        socket if socket.starts_with('/') => "localhost",
        address if address.parse::<std::net::IpAddr>().is_ok() => address,
        name => name.split('.').next().unwrap_or(name),
    };
    if server.database == "postgres" { host.to_owned() } else { format!("{} on {host}", server.database) }
}
