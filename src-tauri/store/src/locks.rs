//! Lock files, by which the window and commands on this computer take turns. The system releases them on a crash.
//!
//! Waiting for one can be abandoned at any moment, so the caller sets the deadline.

use std::fs::{File, TryLockError};
use std::time::Duration;

use crate::{Store, StoreError};

const APPLYING: &str = "applying.lock";
/// Earlier releases take it alone, for all servers at once.
pub(crate) const ALL_TIMERS: &str = "timers.lock";
const PAUSE: Duration = Duration::from_millis(15);

/// Held until it is dropped.
pub struct AuditLock {
    pub(crate) _files: Vec<File>,
}

impl Store {
    /// To be held for as long as a change runs. Any number can.
    pub async fn lock_for_applying(&self) -> Result<AuditLock, StoreError> {
        Ok(AuditLock { _files: vec![self.wait_for(APPLYING, File::try_lock_shared).await?] })
    }

    /// `None` while a change is running, since an entry with no outcome may then be that one.
    pub fn lock_for_settling(&self) -> Result<Option<AuditLock>, StoreError> {
        let file = self.lock_file(APPLYING)?;
        Ok(file.try_lock().is_ok().then(|| AuditLock { _files: vec![file] }))
    }

    /// To be held by whatever changes or carries out this computer's expiry dates for `server`.
    pub async fn lock_timers_of(&self, server: &str) -> Result<AuditLock, StoreError> {
        let name: String = server.chars().take(100).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        let all = self.wait_for(ALL_TIMERS, File::try_lock_shared).await?;
        Ok(AuditLock { _files: vec![all, self.wait_for(&format!("timers-{name}.lock"), File::try_lock).await?] })
    }

    pub(crate) async fn wait_for(
        &self,
        name: &str,
        lock: fn(&File) -> Result<(), TryLockError>,
    ) -> Result<File, StoreError> {
        let file = self.lock_file(name)?;
        loop {
            match lock(&file) {
                Ok(()) => return Ok(file),
                Err(TryLockError::WouldBlock) => tokio::time::sleep(PAUSE).await,
                Err(TryLockError::Error(error)) => return Err(StoreError::of_io(self.path(), &error)),
            }
        }
    }

    fn lock_file(&self, name: &str) -> Result<File, StoreError> {
        let path = self.path().with_file_name(name);
        let opened = File::options().create(true).read(true).write(true).truncate(false).open(path);
        opened.map_err(|error| StoreError::of_io(self.path(), &error))
    }
}
