//! An app password is `mzp_` and two UUIDs: a client id, then its secret.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use secrecy::{ExposeSecret, SecretString};
use uuid::Uuid;

use super::{CloudError, Trouble};

const PREFIX: &str = "mzp_";

/// True of a mistyped one too, which gives away nearly as much.
pub fn is_app_password(text: &str) -> bool {
    text.trim_start_matches(|c: char| !c.is_alphanumeric()).starts_with(PREFIX)
}

#[derive(Debug, Clone)]
pub struct AppPassword {
    pub(super) client_id: SecretString,
    pub(super) secret: SecretString,
}

impl AppPassword {
    pub fn parse(text: &SecretString) -> Result<Self, CloudError> {
        let unusable = |message| {
            CloudError::new(Trouble::Settings, message)
                .with_help("Create one under App Passwords in Materialize’s console, and copy all of it.")
        };
        let digits = text.expose_secret().trim().strip_prefix(PREFIX);
        let digits = digits.ok_or_else(|| unusable("the password is not an app password, which starts with `mzp_`"))?;
        let [client_id, secret] = from_hex(digits)
            .or_else(|| from_base64(digits))
            .ok_or_else(|| unusable("the app password is cut short, or has something added"))?
            .map(|id| id.to_string().into());
        Ok(Self { client_id, secret })
    }
}

/// Separators between the digits do not count.
fn from_hex(text: &str) -> Option<[Uuid; 2]> {
    let digits: String = text.chars().filter(|c| c.is_alphanumeric()).collect();
    let (first, second) = digits.split_at_checked(32)?;
    Some([Uuid::try_parse(first).ok()?, Uuid::try_parse(second).ok()?])
}

fn from_base64(text: &str) -> Option<[Uuid; 2]> {
    let bytes = URL_SAFE_NO_PAD.decode(text.strip_suffix('=').unwrap_or(text)).ok()?;
    let (first, second) = bytes.split_at_checked(16)?;
    Some([Uuid::from_slice(first).ok()?, Uuid::from_slice(second).ok()?])
}
