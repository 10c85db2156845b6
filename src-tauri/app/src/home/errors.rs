//! The errors of connecting, the store and the keychain, as people see them.

use grantree_remote::cloud::{CloudError, Trouble};
use grantree_remote::connect::{ConnectError, Failure};
use grantree_store::StoreError;
use grantree_store::keychain::KeychainError;

use crate::api::{AppError, ErrorCode};

impl From<ConnectError> for AppError {
    fn from(error: ConnectError) -> Self {
        let code = match error.kind {
            Failure::Settings => ErrorCode::InvalidInput,
            Failure::PasswordNeeded => ErrorCode::PasswordNeeded,
            Failure::WrongPassword => ErrorCode::WrongPassword,
            Failure::Unreachable | Failure::Timeout => ErrorCode::Unreachable,
            Failure::Tls | Failure::ServerCertificate | Failure::ClientCertificate => ErrorCode::BadCertificate,
            Failure::MissingDatabase => ErrorCode::MissingDatabase,
            Failure::PasswordCommand
            | Failure::NoConnectPrivilege
            | Failure::HostRules
            | Failure::Refused
            | Failure::SshRefused => ErrorCode::LoginRefused,
        };
        Self { code, message: error.message, help: error.help, detail: error.detail }
    }
}

impl From<CloudError> for AppError {
    fn from(error: CloudError) -> Self {
        let code = match error.kind {
            Trouble::Settings => ErrorCode::InvalidInput,
            Trouble::WrongPassword => ErrorCode::WrongPassword,
            Trouble::Unavailable => ErrorCode::Unreachable,
            Trouble::Forbidden | Trouble::Unexpected => ErrorCode::Server,
        };
        Self { code, message: error.message, help: error.help, detail: error.detail }
    }
}

impl From<StoreError> for AppError {
    fn from(error: StoreError) -> Self {
        let with = |code| Self::new(code, error.to_string());
        let store = with(ErrorCode::Store);
        match &error {
            StoreError::NoHome => store.with_help("Set GRANTREE_HOME to a directory."),
            StoreError::Unusable { cause, .. } => {
                store.with_help("Check its permissions and the free space, or set GRANTREE_HOME.").with_detail(cause)
            }
            StoreError::Newer { .. } => store.with_help("Update Grantree. The file has not been changed."),
            StoreError::Damaged { cause, .. } => store
                .with_help("Start Grantree again. It will check the file, and set it aside if the damage is confirmed.")
                .with_detail(cause),
            StoreError::Full { .. } => store.with_help("Free some space, and try again."),
            StoreError::Busy { .. } => store.with_help("Try again."),
            StoreError::DuplicateName(_) => with(ErrorCode::InvalidInput).with_help("Choose another name."),
            StoreError::NoSuchConnection => with(ErrorCode::NotFound),
            StoreError::NoOpenIntent(_) => with(ErrorCode::Internal),
        }
    }
}

impl From<KeychainError> for AppError {
    fn from(error: KeychainError) -> Self {
        let help = match error {
            KeychainError::Absent(_) => "Start one, such as GNOME Keyring or KWallet, or have Grantree ask each time.",
            KeychainError::TooLong => "A token is better fetched each time: choose a password command.",
            _ => "Unlock it and try again, or have Grantree ask each time.",
        };
        Self {
            detail: error.cause().map(str::to_owned),
            ..Self::new(ErrorCode::Keychain, error.to_string()).with_help(help)
        }
    }
}
