//! Why a connection could not be made, in words for people. No text here ever holds a password.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    /// A setting is malformed, or asks for something that Grantree cannot give.
    Settings,
    PasswordNeeded,
    PasswordCommand,
    WrongPassword,
    Unreachable,
    Timeout,
    /// Encryption was asked for and could not be set up.
    Tls,
    /// Grantree does not accept the server's certificate.
    ServerCertificate,
    /// The server does not accept ours, or wants one.
    ClientCertificate,
    MissingDatabase,
    NoConnectPrivilege,
    /// `pg_hba.conf` does not let this connection in.
    HostRules,
    /// Any other refusal, by the server or of the server.
    Refused,
    /// The SSH host does not accept us, or we do not accept it.
    SshRefused,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ConnectError {
    pub kind: Failure,
    pub message: String,
    pub help: Option<String>,
    /// The server's or the system's own text.
    pub detail: Option<String>,
}

impl ConnectError {
    pub(super) fn new(kind: Failure, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None, detail: None }
    }

    pub(super) fn settings(message: impl Into<String>) -> Self {
        Self::new(Failure::Settings, message)
    }

    pub(super) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(super) fn with_detail(self, detail: impl ToString) -> Self {
        Self { detail: Some(detail.to_string()), ..self }
    }
}
