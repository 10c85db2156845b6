//! A finished statement, and the secrets that one may carry.

use std::fmt;

use secrecy::{ExposeSecret, SecretString};

#[derive(Debug, Clone)]
pub struct Sql {
    shown: String,
    secret: Option<Secret>,
    depends_on_settings: bool,
}

#[derive(Debug, Clone)]
struct Secret {
    sent: SecretString,
    /// Has psql ask for the secret.
    asking: String,
}

impl Sql {
    pub(super) fn plain(shown: String) -> Self {
        Self { shown, secret: None, depends_on_settings: false }
    }

    pub(super) fn with_secret(shown: String, sent: String, asking: String) -> Self {
        Self { secret: Some(Secret { sent: sent.into(), asking }), ..Self::plain(shown) }
    }

    /// For a statement that holds an expression. Only a constant with a digit, a backslash, an array or XML in it, or
    /// `= NULL`, can be read in two ways.
    pub(super) fn with_expression(shown: String) -> Self {
        let constants = shown.split_once('\'').and_then(|(_, rest)| rest.rsplit_once('\'')).unwrap_or_default().0;
        let depends_on_settings = constants.contains(|c: char| c.is_ascii_digit() || "\\{<".contains(c))
            || shown.to_ascii_uppercase().replace(' ', "").contains("=NULL");
        Self { depends_on_settings, ..Self::plain(shown) }
    }

    pub(super) fn depends_on_settings(&self) -> bool {
        self.depends_on_settings
    }

    /// With a placeholder for any secret.
    pub fn shown(&self) -> &str {
        &self.shown
    }

    /// For the server alone.
    pub fn expose(&self) -> &str {
        self.secret.as_ref().map_or(&self.shown, |secret| secret.sent.expose_secret())
    }

    pub fn has_secret(&self) -> bool {
        self.secret.is_some()
    }

    pub(super) fn for_psql(&self) -> &str {
        self.secret.as_ref().map_or(&self.shown, |secret| &secret.asking)
    }
}

/// A password as it is sent: `SCRAM-SHA-256$…`, which can be attacked offline and so is a secret too, or as typed to
/// a server that takes nothing else.
#[derive(Clone)]
pub struct Verifier(SecretString);

impl Verifier {
    pub fn new(verifier: String) -> Self {
        Self(verifier.into())
    }

    pub(super) fn expose(&self) -> &str {
        self.0.expose_secret()
    }
}

impl PartialEq for Verifier {
    fn eq(&self, other: &Self) -> bool {
        self.expose() == other.expose()
    }
}

impl Eq for Verifier {}

impl fmt::Debug for Verifier {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Verifier(…)")
    }
}
