//! An error as Materialize reports it.

pub(super) type Outcome<T = ()> = Result<T, Fault>;

#[derive(Debug)]
pub(super) struct Fault {
    pub code: &'static str,
    pub message: String,
    pub detail: Option<String>,
}

impl Fault {
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), detail: None }
    }

    /// Catalog and planning errors have no code of their own.
    pub fn plain(message: impl Into<String>) -> Self {
        Self::new("XX000", message)
    }

    pub fn denied(message: impl Into<String>) -> Self {
        Self::new("42501", message)
    }

    /// Something Materialize may well do, and the stand-in does not.
    pub fn unmodelled(what: impl std::fmt::Display) -> Self {
        Self::new("0A000", format!("the stand-in does not model {what}"))
    }

    pub fn with_detail(self, detail: impl Into<String>) -> Self {
        Self { detail: Some(detail.into()), ..self }
    }
}

impl From<anyhow::Error> for Fault {
    fn from(error: anyhow::Error) -> Self {
        Self::plain(format!("the stand-in broke: {error:#}"))
    }
}

impl From<sqlx::Error> for Fault {
    fn from(error: sqlx::Error) -> Self {
        Self::plain(error.as_database_error().map_or_else(|| error.to_string(), |error| error.message().to_owned()))
    }
}
