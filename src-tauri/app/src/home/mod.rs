//! This computer: its store, keychain, clock and files, and the way from any source to a server or a snapshot.

mod clock;
mod endpoint;
mod errors;
pub mod files;
mod form;
mod held;
pub mod logs;
mod paste;
mod pgadmin;
mod regions;
mod roster;
mod saved;
mod snapshots;
mod ssh;
mod threads;
mod tokens;

use std::path::PathBuf;
use std::sync::Arc;

use grantree_remote::connect::Environment;
pub use grantree_remote::connect::{Patience, answer_ssh_if_asked};
use grantree_store::Store;
use jiff::Timestamp;
use tokio::sync::OnceCell;

use self::held::Held;
use self::ssh::Questions;
use crate::api::{AppError, ErrorCode};
pub use clock::Clock;
pub use endpoint::{Endpoint, Source};
pub(crate) use snapshots::file_name;
pub(crate) use threads::{blocking, locked};

pub struct Home {
    directory: Option<PathBuf>,
    clock: Clock,
    /// Shared by every connection that is made from here.
    pub(crate) patience: Patience,
    store: OnceCell<Store>,
    environment: Environment,
    /// The password of the latest pasted string, under its token.
    pasted: Held,
    /// The password for the opening that follows a save, under the connection's id.
    for_opening: Held,
    /// The SSH host for every connection, in the place of its own. Empty for none.
    ssh: Option<String>,
    /// Set where `ssh` has no terminal to ask at, and there is a window.
    questions: Option<Arc<Questions>>,
}

impl Home {
    /// Touches no file: the store is opened when first needed.
    pub fn new() -> Self {
        Self {
            directory: None,
            clock: Clock::default(),
            patience: Patience::default(),
            store: OnceCell::new(),
            environment: Environment::of_process(),
            pasted: Held::default(),
            for_opening: Held::default(),
            ssh: None,
            questions: None,
        }
    }

    /// With the store in `directory`.
    pub fn at(directory: impl Into<PathBuf>) -> Self {
        Self { directory: Some(directory.into()), ..Self::new() }
    }

    /// With these `PG*` variables and this home directory instead of the process's.
    #[must_use]
    pub fn with_environment(self, environment: Environment) -> Self {
        Self { environment, ..self }
    }

    #[must_use]
    pub fn with_clock(self, clock: Clock) -> Self {
        Self { clock, ..self }
    }

    pub fn clock(&self) -> Clock {
        self.clock.clone()
    }

    /// This computer's, for a time that is typed without one.
    pub fn zone(&self) -> jiff::tz::TimeZone {
        jiff::tz::TimeZone::try_system().unwrap_or(jiff::tz::TimeZone::UTC)
    }

    pub fn now(&self) -> Timestamp {
        self.clock.now()
    }

    /// The directory of the store and the logs.
    pub(crate) fn directory(&self) -> Result<PathBuf, AppError> {
        Ok(self.directory.clone().map_or_else(Store::default_home, Ok)?)
    }

    pub async fn store(&self) -> Result<&Store, AppError> {
        self.store.get_or_try_init(async || Ok(Store::open(&self.directory()?).await?)).await
    }

    /// For a command that only reads, and should leave no store behind where there was none.
    pub(crate) async fn store_if_any(&self) -> Result<Option<&Store>, AppError> {
        if self.directory().is_ok_and(|home| Store::is_in(&home)) { self.store().await.map(Some) } else { Ok(None) }
    }

    /// Said for as long as the damaged file is there, since what it held is missed in silence otherwise.
    pub fn lost_store(&self) -> Option<AppError> {
        let file = Store::set_aside_in(&self.directory().ok()?).pop()?;
        let message = format!("Grantree's data was damaged, and has been set aside as `{}`", file.display());
        Some(AppError::new(ErrorCode::Store, message).with_help(
            "Its saved connections, audit trail and history are not in use, and the timed access that it recorded \
             will not expire. Restore a backup as `grantree.db`, or go on afresh; then move the damaged file away.",
        ))
    }

    /// Makes no store where there is none.
    pub(crate) async fn is_saved(&self, name: &str) -> bool {
        let Ok(Some(store)) = self.store_if_any().await else { return false };
        store.connections().await.is_ok_and(|all| all.iter().any(|record| record.name.eq_ignore_ascii_case(name)))
    }
}

impl Default for Home {
    fn default() -> Self {
        Self::new()
    }
}
