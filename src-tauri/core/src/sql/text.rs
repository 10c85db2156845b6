//! A finished statement, and the secrets that one may carry.

use std::fmt;

use secrecy::{ExposeSecret, SecretString};

#[derive(Debug, Clone)]
pub struct Sql {
    shown: String,
    secret: Option<Secret>,
}

#[derive(Debug, Clone)]
struct Secret {
    sent: SecretString,
    /// Has psql ask for the secret.
    asking: String,
}

impl Sql {
    pub(super) fn plain(shown: String) -> Self {
        Self { shown, secret: None }
    }

    pub(super) fn with_secret(shown: String, sent: String, asking: String) -> Self {
        Self { shown, secret: Some(Secret { sent: sent.into(), asking }) }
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
