//! Why Materialize Cloud gave no answer, in words for people. No text here ever holds a password or a token.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trouble {
    /// The app password or an address cannot be used, and nothing was sent.
    Settings,
    WrongPassword,
    /// The account may not read this.
    Forbidden,
    /// No connection, no answer in time, or still busy after the last try.
    Unavailable,
    /// An answer that Grantree cannot use.
    Unexpected,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct CloudError {
    pub kind: Trouble,
    pub message: String,
    pub help: Option<String>,
    /// The service's or the system's own text.
    pub detail: Option<String>,
}

impl CloudError {
    pub(super) fn new(kind: Trouble, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), help: None, detail: None }
    }

    pub(super) fn unexpected(what: &str) -> Self {
        Self::new(Trouble::Unexpected, format!("Materialize Cloud’s answer about {what} cannot be understood"))
            .with_help("Its API may have changed. Look for a newer Grantree.")
    }

    pub(super) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(super) fn with_detail(self, detail: impl Into<String>) -> Self {
        Self { detail: Some(detail.into()), ..self }
    }
}
