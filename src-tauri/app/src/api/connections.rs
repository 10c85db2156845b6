//! What crosses to and from the window. A password only ever comes in: no reply has a place for one.

use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::AppError;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Colour {
    Red,
    Orange,
    Yellow,
    Green,
    Teal,
    Blue,
    Purple,
    Pink,
    Grey,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum SslMode {
    Disable,
    Allow,
    #[default]
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum PasswordMode {
    Keychain,
    Ask,
    Command,
    /// From `.pgpass`, or none at all.
    #[default]
    File,
}

/// Where a server is and how to reach it, as typed. An empty field takes its default.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ServerFields {
    pub host: String,
    pub port: String,
    pub database: String,
    pub user: String,
    pub ssl_mode: SslMode,
    /// A file, or `system`.
    pub ssl_root_cert: String,
    pub ssl_cert: String,
    pub ssl_key: String,
    /// In seconds.
    pub connect_timeout: String,
    /// Any further libpq parameters, and Grantree's `ssh` and `ssh_key`, as key=value pairs.
    pub other: String,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ConnectionForm {
    pub name: String,
    pub colour: Option<Colour>,
    pub production: bool,
    pub read_only: bool,
    pub server: ServerFields,
    pub password_mode: PasswordMode,
    pub password_command: String,
    /// Read the organisation's people from Materialize Cloud's API, with the connection's app password.
    pub cloud: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct SavedConnection {
    pub id: String,
    pub form: ConnectionForm,
    /// The keychain holds its password.
    pub has_password: bool,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ConnectionList {
    pub connections: Vec<SavedConnection>,
    /// Why passwords cannot be kept, if they cannot.
    pub keychain_problem: Option<AppError>,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ConnectionRef {
    pub id: String,
}

#[derive(Debug, Clone, Default, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum PasswordInput {
    /// Whatever the connection already has.
    #[default]
    Unchanged,
    Typed {
        #[ts(type = "string")]
        password: SecretString,
    },
    /// The one in a pasted string, by its `ParsedConnection::password_token`.
    Pasted { token: String },
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct SaveConnection {
    /// `None` adds a connection.
    pub id: Option<String>,
    pub form: ConnectionForm,
    pub password: PasswordInput,
    /// It is about to be opened, so a password that is not to be kept should serve that once.
    pub opening: bool,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct TestConnection {
    /// The connection being edited, whose password serves if none is given.
    pub id: Option<String>,
    pub form: ConnectionForm,
    pub password: PasswordInput,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum ConnectionSecurity {
    LocalSocket,
    Unencrypted,
    /// The server's certificate was not checked.
    Encrypted,
    AuthorityChecked,
    NameChecked,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct TestResult {
    /// `PostgreSQL 17.2`
    pub server: String,
    pub user: String,
    pub database: String,
    pub superuser: bool,
    pub security: ConnectionSecurity,
    pub milliseconds: u32,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ParseConnection {
    #[ts(type = "string")]
    pub text: SecretString,
}

#[derive(Debug, Clone, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ParsedConnection {
    pub server: ServerFields,
    pub suggested_name: String,
    /// Stands for the password, if the text had one.
    pub password_token: Option<String>,
    /// The `pg_service.conf` that some of the fields came from.
    pub service_file: Option<String>,
    /// The options that mean nothing to Grantree. None of them bears on security.
    pub ignored: Vec<String>,
}

/// A password command that signs in with a cloud's token.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct TokenCommand {
    /// `aws`, `gcloud`, `alloydb` or `azure`
    pub id: &'static str,
    pub title: &'static str,
    pub command: String,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ImportConnections {
    /// Of a `servers.json` that pgAdmin has exported.
    pub path: String,
}

#[derive(Debug, Clone, Default, Serialize, TS)]
pub struct ImportedConnections {
    pub added: Vec<String>,
    /// Those whose name was saved already. They are left as they are.
    pub known: Vec<String>,
    /// A sentence for each server that could not be taken over.
    pub refused: Vec<String>,
    /// A sentence for each thing that was left out of one that was.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct SshQuestion {
    pub id: u32,
    pub host: String,
    /// In the words of `ssh`.
    pub text: String,
    /// The answer `yes` trusts a new host key. Any other question asks for a secret.
    pub is_about_host_key: bool,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct AwaitSshQuestion {
    pub shown: Option<u32>,
}

#[derive(Debug, Deserialize, TS)]
pub struct AnswerSsh {
    pub id: u32,
    /// `None` declines.
    #[ts(type = "string | null")]
    pub answer: Option<SecretString>,
}
