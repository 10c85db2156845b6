//! Passwords in the operating system's keychain, each under its connection's id. The keychain is looked for afresh
//! every time, so one that is started or unlocked later is found.

use std::sync::Arc;
use std::time::Duration;

use keyring_core::{CredentialStore, Entry, Error};
use secrecy::{ExposeSecret, SecretString};

#[cfg(target_os = "macos")]
use apple_native_keyring_store::keychain::Store as SystemStore;
#[cfg(windows)]
use windows_native_keyring_store::Store as SystemStore;
#[cfg(all(unix, not(target_os = "macos")))]
use zbus_secret_service_keyring_store::Store as SystemStore;

const SERVICE: &str = "grantree";
/// Looking for the keychain shows no prompt.
const TO_ANSWER: Duration = Duration::from_secs(5);
/// Using it may, and a person has to answer that.
const TO_UNLOCK: Duration = Duration::from_secs(120);

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum KeychainError {
    #[error("this computer has no keychain")]
    Absent(String),
    #[error("the keychain is locked")]
    Locked(String),
    #[error("the keychain does not answer")]
    Silent,
    /// Windows' Credential Manager takes 1,280 characters.
    #[error("the password is too long for the keychain")]
    TooLong,
    #[error("the keychain failed")]
    Failed(String),
}

impl KeychainError {
    /// The system's own text.
    pub fn cause(&self) -> Option<&str> {
        match self {
            Self::Absent(cause) | Self::Locked(cause) | Self::Failed(cause) => Some(cause),
            Self::Silent | Self::TooLong => None,
        }
    }
}

/// Whether there is a keychain. It may still turn out to be locked.
pub async fn check() -> Result<(), KeychainError> {
    off_the_runtime(TO_ANSWER, |_| Ok(())).await
}

pub async fn read(id: &str) -> Result<Option<SecretString>, KeychainError> {
    with_entry(id, |entry| match entry.get_password() {
        Err(Error::NoEntry) => Ok(None),
        found => found.map(|password| Some(password.into())),
    })
    .await
}

pub async fn write(id: &str, password: SecretString) -> Result<(), KeychainError> {
    with_entry(id, move |entry| entry.set_password(password.expose_secret())).await
}

pub async fn remove(id: &str) -> Result<(), KeychainError> {
    with_entry(id, |entry| match entry.delete_credential() {
        Err(Error::NoEntry) => Ok(()),
        outcome => outcome,
    })
    .await
}

async fn with_entry<T: Send + 'static>(
    id: &str,
    work: impl FnOnce(Entry) -> Result<T, Error> + Send + 'static,
) -> Result<T, KeychainError> {
    let id = id.to_owned();
    off_the_runtime(TO_UNLOCK, move |store| work(Entry::new_in_store(&store, SERVICE, &id)?)).await
}

/// On a thread of its own: the runtime would wait at exit for a blocking task stuck at a prompt.
async fn off_the_runtime<T: Send + 'static>(
    patience: Duration,
    work: impl FnOnce(Arc<CredentialStore>) -> Result<T, Error> + Send + 'static,
) -> Result<T, KeychainError> {
    let (sender, receiver) = tokio::sync::oneshot::channel();
    let thread = std::thread::Builder::new().name("keychain".into()).spawn(move || {
        let outcome = match SystemStore::new() {
            Err(error) => Err(KeychainError::Absent(error.to_string())),
            Ok(store) => work(store).map_err(|error| match error {
                Error::NoStorageAccess(cause) => KeychainError::Locked(cause.to_string()),
                Error::TooLong(..) => KeychainError::TooLong,
                error => KeychainError::Failed(error.to_string()),
            }),
        };
        // Nobody is listening once patience has run out.
        let _ = sender.send(outcome);
    });
    thread.map_err(|error| KeychainError::Failed(error.to_string()))?;
    let answer = tokio::time::timeout(patience, receiver).await;
    answer.ok().and_then(Result::ok).unwrap_or(Err(KeychainError::Silent))
}
