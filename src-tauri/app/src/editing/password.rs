//! Passwords on their way to the server, and following a change of one's own.

use std::sync::Mutex;

use grantree_core::sql::Verifier;
use secrecy::{ExposeSecret, SecretString};

use super::Editor;
use crate::api::{AppError, Edit, ErrorCode};
use crate::home::locked;

/// What has been typed for the signed-in role, which this session will need once the server has it.
#[derive(Default)]
pub(crate) struct OwnPasswords(Mutex<Vec<(Verifier, SecretString)>>);

/// 122 random bits.
pub fn generated_password() -> SecretString {
    uuid::Uuid::new_v4().simple().to_string().into()
}

impl Editor {
    /// With no `password`, it removes the role's.
    pub fn password_edit(&self, role: String, password: Option<SecretString>) -> Result<Edit, AppError> {
        let Some(password) = password else { return Ok(Edit::SetPassword { role, verifier: None }) };
        let typed = password.expose_secret();
        if typed.is_empty() || typed.contains('\0') {
            return Err(AppError::new(ErrorCode::InvalidInput, "a password cannot be empty, or hold a NUL character"));
        }
        let service = self.server.current().catalog().service().map(|service| service.spec);
        if let Some(service) = service.filter(|spec| spec.wants_typed_passwords)
            && self.server.endpoint().is_ok_and(|endpoint| !endpoint.connector.knows_its_server())
        {
            let message =
                format!("{} wants a password as typed, and this connection does not verify the server", service.name);
            return Err(AppError::new(ErrorCode::Refused, message).with_help(
                "Connect with sslmode=verify-full and sslrootcert=system, or with channel_binding=require.",
            ));
        }
        let verifier = Verifier::new(match self.server.current().rules().offers.password_verifiers {
            true => postgres_protocol::password::scram_sha_256(typed.as_bytes()),
            false => typed.to_owned(),
        });
        if role == self.server.signed_in_as() {
            locked(&self.own_passwords.0).push((verifier.clone(), password));
        }
        Ok(Edit::SetPassword { role, verifier: Some(verifier) })
    }

    pub(crate) fn own_password_in(&self, edits: &[Edit]) -> Option<SecretString> {
        let me = self.server.signed_in_as();
        let last = edits.iter().rev().find_map(|edit| match edit {
            Edit::SetPassword { role, verifier } if *role == me => Some(verifier.as_ref()),
            _ => None,
        })??;
        locked(&self.own_passwords.0)
            .iter()
            .find(|(verifier, _)| verifier == last)
            .map(|(_, password)| password.clone())
    }
}
