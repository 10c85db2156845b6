//! A password kept in memory between two commands, so that it need not go to the window and back.

use std::sync::{Mutex, MutexGuard, PoisonError};

use secrecy::SecretString;

/// There is one form, so one password at a time is enough.
#[derive(Default)]
pub(super) struct Held(Mutex<Option<(String, SecretString)>>);

impl Held {
    /// Forgets whatever was held before.
    pub fn replace(&self, key: &str, password: Option<SecretString>) {
        *self.lock() = password.map(|password| (key.to_owned(), password));
    }

    pub fn get(&self, key: &str) -> Option<SecretString> {
        self.lock().as_ref().filter(|(held, _)| held == key).map(|(_, password)| password.clone())
    }

    pub fn take(&self, key: &str) -> Option<SecretString> {
        self.lock().take_if(|(held, _)| held == key).map(|(_, password)| password)
    }

    fn lock(&self) -> MutexGuard<'_, Option<(String, SecretString)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
