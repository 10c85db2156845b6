//! libpq's connection parameters as written, before any of them is interpreted.

use std::collections::BTreeMap;

use secrecy::{ExposeSecret, SecretString};

use super::ConnectError;

/// Every parameter that libpq knows, with the environment variable that supplies it, if one does.
pub(super) const KEYS: &[(&str, Option<&str>)] = &[
    ("application_name", None),
    ("channel_binding", Some("PGCHANNELBINDING")),
    ("client_encoding", None),
    ("connect_timeout", Some("PGCONNECT_TIMEOUT")),
    ("dbname", Some("PGDATABASE")),
    ("fallback_application_name", None),
    ("gssdelegation", None),
    ("gssencmode", Some("PGGSSENCMODE")),
    ("gsslib", None),
    ("host", Some("PGHOST")),
    ("hostaddr", Some("PGHOSTADDR")),
    ("keepalives", None),
    ("keepalives_count", None),
    ("keepalives_idle", None),
    ("keepalives_interval", None),
    ("krbsrvname", None),
    ("load_balance_hosts", None),
    ("max_protocol_version", None),
    ("min_protocol_version", Some("PGMINPROTOCOLVERSION")),
    ("oauth_client_id", None),
    ("oauth_client_secret", None),
    ("oauth_issuer", None),
    ("oauth_scope", None),
    ("options", Some("PGOPTIONS")),
    ("passfile", Some("PGPASSFILE")),
    ("password", Some("PGPASSWORD")),
    ("port", Some("PGPORT")),
    ("replication", None),
    ("require_auth", Some("PGREQUIREAUTH")),
    ("requirepeer", Some("PGREQUIREPEER")),
    ("scram_client_key", None),
    ("scram_server_key", None),
    ("service", Some("PGSERVICE")),
    // These two are Grantree's own.
    ("ssh", None),
    ("ssh_key", None),
    ("ssl_max_protocol_version", Some("PGSSLMAXPROTOCOLVERSION")),
    ("ssl_min_protocol_version", Some("PGSSLMINPROTOCOLVERSION")),
    ("sslcert", Some("PGSSLCERT")),
    ("sslcertmode", Some("PGSSLCERTMODE")),
    ("sslcompression", None),
    ("sslcrl", Some("PGSSLCRL")),
    ("sslcrldir", Some("PGSSLCRLDIR")),
    ("sslkey", Some("PGSSLKEY")),
    ("sslkeylogfile", None),
    ("sslmode", Some("PGSSLMODE")),
    ("sslnegotiation", Some("PGSSLNEGOTIATION")),
    ("sslpassword", None),
    ("sslrootcert", Some("PGSSLROOTCERT")),
    ("sslsni", Some("PGSSLSNI")),
    ("target_session_attrs", Some("PGTARGETSESSIONATTRS")),
    ("tcp_user_timeout", None),
    ("user", Some("PGUSER")),
];

/// Refused on sight, so that no secret but the password is ever held, shown or saved.
const OTHER_SECRETS: &[&str] = &["oauth_client_secret", "scram_client_key", "scram_server_key", "sslpassword"];

#[derive(Debug, Clone, Default)]
pub struct Parameters {
    values: BTreeMap<&'static str, String>,
    password: Option<SecretString>,
}

impl Parameters {
    /// Sets one parameter, replacing an earlier value as libpq does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), ConnectError> {
        if key == "requiressl" {
            return self.set("sslmode", if value.starts_with('1') { "require" } else { "prefer" });
        }
        let Some(&(key, _)) = KEYS.iter().find(|(known, _)| *known == key) else {
            return Err(self.unknown(key));
        };
        let value = if key == "ssh" { value.trim().trim_start_matches("ssh://") } else { value };
        if value.contains('\0') {
            return Err(ConnectError::settings(format!("`{key}` holds a NUL character")));
        }
        if OTHER_SECRETS.contains(&key) {
            let error = ConnectError::settings(format!("`{key}` is not supported"));
            return Err(error.with_help("Sign in with a password, a password command or an unencrypted client key."));
        }
        if key == "password" {
            self.password = Some(value.into());
        } else if value.to_lowercase().contains("password=") || value.contains("://") && key != "oauth_issuer" {
            // Other values are shown and saved, and this one seems to have swallowed a password.
            let error = ConnectError::settings(format!("`{key}` holds what looks like more connection settings"));
            return Err(error.with_help("Separate key=value pairs with spaces, and a URL's parameters with `&`."));
        } else {
            self.values.insert(key, value.to_owned());
        }
        Ok(())
    }

    /// After a password, an unknown word may well be the rest of that password.
    fn unknown(&self, key: &str) -> ConnectError {
        let is_word = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
        let error = if is_word && self.password.is_none() {
            ConnectError::settings(format!("`{key}` is not a PostgreSQL connection parameter"))
        } else {
            ConnectError::settings("the connection string has a parameter that PostgreSQL does not know")
        };
        error.with_help("Use libpq's names, such as host, port, dbname, user and sslmode.")
    }

    /// An empty value counts as none.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.values.get(key).map(String::as_str).filter(|value| !value.is_empty())
    }

    pub fn take(&mut self, key: &str) -> Option<String> {
        self.values.remove(key).filter(|value| !value.is_empty())
    }

    pub fn take_password(&mut self) -> Option<SecretString> {
        self.password.take().filter(|password| !password.expose_secret().is_empty())
    }

    pub(super) fn has(&self, key: &str) -> bool {
        if key == "password" { self.password.is_some() } else { self.values.contains_key(key) }
    }

    /// Takes from `defaults` whatever is not set here.
    pub(super) fn fill_from(&mut self, defaults: Self) {
        for (key, value) in defaults.values {
            self.values.entry(key).or_insert(value);
        }
        self.password = self.password.take().or(defaults.password);
    }

    /// A key=value string of everything but the password.
    pub fn to_pairs(&self) -> String {
        let pair = |(key, value): (&&str, &String)| {
            if value.is_empty() || value.contains(|c: char| c.is_whitespace() || c == '\'' || c == '\\') {
                format!("{key}='{}'", value.replace('\\', r"\\").replace('\'', r"\'"))
            } else {
                format!("{key}={value}")
            }
        };
        self.values.iter().map(pair).collect::<Vec<_>>().join(" ")
    }
}
