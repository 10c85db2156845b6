//! Names of earlier releases. Nothing in this crate uses them.

use std::fs::File;

use grantree_core::change::Change;

use crate::locks::ALL_TIMERS;
use crate::{AuditLock, Intent, StepToRecord, Store, StoreError, TimerEvent};

pub struct PlannedStep<'a> {
    pub database: &'a str,
    pub statements: usize,
    pub changes: Vec<Change>,
    pub timers: Vec<TimerEvent>,
}

impl Store {
    #[deprecated = "use `record_plan`"]
    pub async fn record_intent(&self, intent: &Intent, steps: &[PlannedStep<'_>]) -> Result<i64, StoreError> {
        let mut packed = Vec::new();
        for &PlannedStep { database, statements, ref changes, ref timers } in steps {
            let changes = self.pack(changes.iter().cloned())?;
            packed.push(StepToRecord { database, statements, changes, timers: timers.clone() });
        }
        self.record_plan(intent, &packed).await
    }

    #[deprecated = "use `record_verified`"]
    pub async fn record_committing(
        &self,
        entry: i64,
        position: usize,
        transaction_id: &str,
        changes: &[Change],
    ) -> Result<(), StoreError> {
        self.record_verified(entry, position, transaction_id, self.pack(changes.iter().cloned())?).await
    }

    #[deprecated = "it holds up every server; use `lock_timers_of`"]
    pub async fn lock_timers(&self) -> Result<AuditLock, StoreError> {
        Ok(AuditLock { _files: vec![self.wait_for(ALL_TIMERS, File::try_lock).await?] })
    }
}
