//! Names of earlier releases. Nothing in this crate uses them.

use std::fs::File;

use crate::locks::ALL_TIMERS;
use crate::{AuditLock, Store, StoreError};

impl Store {
    #[deprecated = "it holds up every server; use `lock_timers_of`"]
    pub async fn lock_timers(&self) -> Result<AuditLock, StoreError> {
        Ok(AuditLock { _files: vec![self.wait_for(ALL_TIMERS, File::try_lock).await?] })
    }
}
