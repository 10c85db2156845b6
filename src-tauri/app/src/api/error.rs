//! The one error type that reaches people, in the window and on the command line.

use serde::Serialize;
use ts_rs::TS;

/// What a caller may branch on. Nothing matches on the text of a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum ErrorCode {
    /// Ask for a password and try again with it.
    PasswordNeeded,
    WrongPassword,
    Unreachable,
    BadCertificate,
    MissingDatabase,
    /// The server turned the log-in down for some other reason.
    LoginRefused,
    Keychain,
    Store,
    InvalidInput,
    NotFound,
    /// A guard stopped a change before anything was sent.
    Refused,
    /// The server has changed since the review, and nothing was changed by this attempt. Review again.
    ReviewOutdated,
    Cancelled,
    Server,
    Internal,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS, thiserror::Error)]
#[error("{message}")]
pub struct AppError {
    pub code: ErrorCode,
    /// What happened: one line in lower case, with the user's own words in backticks.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The server's or the system's own text.
    pub detail: Option<String>,
}

impl AppError {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), help: None, detail: None }
    }

    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    #[must_use]
    pub fn with_detail(self, detail: impl Into<String>) -> Self {
        Self { detail: Some(detail.into()), ..self }
    }
}
