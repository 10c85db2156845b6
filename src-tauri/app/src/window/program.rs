//! What the window needs to know about this computer, whether or not a session is open.

use std::path::PathBuf;

use grantree_store::{Preference, Store};

use super::App;
use crate::api::{AppError, ErrorCode, SetUpdateChecks, SetWaitLimit};
use crate::home::Patience;

impl App {
    /// Opens the store first, which is when damage is found.
    pub async fn lost_store(&self) -> Result<Option<AppError>, AppError> {
        self.home().store_if_any().await?;
        Ok(self.home().lost_store())
    }

    pub async fn checks_for_updates(&self) -> Result<bool, AppError> {
        let Some(store) = self.home().store_if_any().await? else { return Ok(false) };
        Ok(store.is_on(Preference::CheckForUpdates).await?)
    }

    pub async fn set_update_checks(&self, request: SetUpdateChecks) -> Result<(), AppError> {
        Ok(self.home().store().await?.turn(Preference::CheckForUpdates, request.automatic).await?)
    }

    /// How many seconds to wait for a server that makes no progress.
    pub async fn wait_limit(&self) -> Result<u32, AppError> {
        let Some(store) = self.home().store_if_any().await? else { return Ok(Patience::DEFAULT_SECONDS) };
        Ok(store.wait_limit().await?.unwrap_or(Patience::DEFAULT_SECONDS))
    }

    /// It holds at once, for what is being waited for too.
    pub async fn set_wait_limit(&self, request: SetWaitLimit) -> Result<(), AppError> {
        self.home().store().await?.set_wait_limit(request.seconds).await?;
        self.home().patience.set_seconds(request.seconds);
        Ok(())
    }

    /// Makes it, if it is not there.
    pub fn log_directory(&self) -> Result<PathBuf, AppError> {
        let directory = self.home().directory()?.join("logs");
        Store::make_home(&directory).map_err(|cause| {
            AppError::new(ErrorCode::Store, format!("`{}` could not be made: {}", directory.display(), cause.kind()))
        })?;
        Ok(directory)
    }
}
