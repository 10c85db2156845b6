//! The signing keys: from the environment, or made for one run.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::gpg::{Keyring, private_directory};
use crate::process::{output, variable};
use crate::ui;

pub const UPDATE_PRIVATE: &str = "TAURI_SIGNING_PRIVATE_KEY";
pub const UPDATE_PASSWORD: &str = "TAURI_SIGNING_PRIVATE_KEY_PASSWORD";
pub const UPDATE_PUBLIC: &str = "GRANTREE_UPDATE_KEY";
pub const UPDATE_URL: &str = "GRANTREE_UPDATE_URL";
pub const GPG_PRIVATE: &str = "TAURI_SIGNING_RPM_KEY";
pub const GPG_PASSPHRASE: &str = "TAURI_SIGNING_RPM_KEY_PASSPHRASE";
pub const GPG_PUBLIC: &str = "GRANTREE_GPG_KEY";
pub const THUMBPRINT: &str = "GRANTREE_WINDOWS_THUMBPRINT";
/// Signs the file `%1` through a token or a service, in the place of a certificate in the user's store.
pub const SIGN_COMMAND: &str = "GRANTREE_WINDOWS_SIGN_COMMAND";
/// What that command may need. They are kept from the compiler as the other secrets are.
const SIGN_COMMAND_SECRETS: [&str; 2] = ["AZURE_CLIENT_SECRET", "GRANTREE_SIGNING_SECRET"];

const FOR_THIS_SYSTEM: &[&str] = if cfg!(target_os = "macos") {
    &[
        "APPLE_CERTIFICATE",
        "APPLE_CERTIFICATE_PASSWORD",
        "APPLE_SIGNING_IDENTITY",
        "APPLE_ID",
        "APPLE_PASSWORD",
        "APPLE_TEAM_ID",
    ]
} else if cfg!(windows) {
    &[THUMBPRINT, SIGN_COMMAND]
} else {
    &[GPG_PRIVATE]
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signing {
    IfPossible,
    Throwaway,
    Required,
}

/// By the variables that hand them to Tauri. It has no `Debug`, since most are secret.
pub struct Keys(BTreeMap<&'static str, String>);

impl Keys {
    pub fn gather(signing: Signing) -> Result<Self> {
        if signing == Signing::Throwaway {
            return Self::throwaway();
        }
        let keys = Self(Self::names().filter_map(|name| Some((name, variable(name)?))).collect());
        if signing == Signing::Required {
            let mut missing = keys.missing();
            missing.extend(variable(UPDATE_URL).is_none().then_some(UPDATE_URL));
            ensure!(missing.is_empty(), "a release must be signed, and these are not set: {}", missing.join(", "));
        }
        Ok(keys)
    }

    /// Every variable that may hold a key.
    fn names() -> impl Iterator<Item = &'static str> {
        [UPDATE_PRIVATE, UPDATE_PUBLIC, UPDATE_PASSWORD, GPG_PASSPHRASE]
            .into_iter()
            .chain(SIGN_COMMAND_SECRETS)
            .chain(FOR_THIS_SYSTEM.iter().copied())
    }

    /// The variables without which something goes unsigned.
    pub fn missing(&self) -> Vec<&'static str> {
        self.missing_of(FOR_THIS_SYSTEM)
    }

    fn missing_of(&self, for_system: &[&'static str]) -> Vec<&'static str> {
        let has = |name: &str| self.0.contains_key(name) || name == THUMBPRINT && self.0.contains_key(SIGN_COMMAND);
        let needed = [UPDATE_PRIVATE, UPDATE_PUBLIC].iter().chain(for_system).filter(|&&name| name != SIGN_COMMAND);
        needed.filter(|name| !has(name)).copied().collect()
    }

    /// Tauri's settings for Authenticode.
    pub fn for_windows(&self) -> Value {
        match self.get(SIGN_COMMAND) {
            Some(command) => json!({ "signCommand": command }),
            None => json!({ "certificateThumbprint": self.get(THUMBPRINT) }),
        }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    pub fn sign_updates(&self) -> bool {
        self.get(UPDATE_PRIVATE).and(self.get(UPDATE_PUBLIC)).is_some()
    }

    pub fn withhold_from(command: &mut Command) {
        for name in Self::names() {
            command.env_remove(name);
        }
    }

    /// In place of whatever the environment has.
    pub fn hand_to(&self, command: &mut Command) {
        Self::withhold_from(command);
        // Tauri would ask for a password that is not set at all.
        command.env(UPDATE_PASSWORD, "").envs(&self.0);
    }

    /// Nobody but Apple and the certificate authorities can make the other systems' keys.
    fn throwaway() -> Result<Self> {
        let directory = private_directory()?;
        let file = directory.path().join("key");
        output(ui::tauri(&["signer", "generate", "--ci", "--password", "", "--write-keys"]).arg(&file))?;
        let (private, public) = (fs::read_to_string(&file)?, fs::read_to_string(file.with_extension("pub"))?);
        let mut keys = BTreeMap::from([(UPDATE_PRIVATE, private), (UPDATE_PUBLIC, public)]);
        if cfg!(target_os = "linux") {
            keys.insert(GPG_PRIVATE, Keyring::empty()?.generate()?);
        }
        Ok(Self(keys))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_windows_a_signing_command_does_in_the_place_of_a_certificate() {
        let keys = |more: &[&'static str]| {
            Keys([UPDATE_PRIVATE, UPDATE_PUBLIC].iter().chain(more).map(|&name| (name, "sign %1".to_owned())).collect())
        };
        let missing = |more| keys(more).missing_of(&[THUMBPRINT, SIGN_COMMAND]);
        assert_eq!(
            [missing(&[]), missing(&[THUMBPRINT]), missing(&[SIGN_COMMAND])],
            [vec![THUMBPRINT], vec![], vec![]]
        );
        assert_eq!(keys(&[SIGN_COMMAND, THUMBPRINT]).for_windows(), json!({ "signCommand": "sign %1" }));
    }
}
