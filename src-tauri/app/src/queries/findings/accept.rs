//! Living with a finding, for a reason.

use std::collections::HashMap;

use super::Checked;
use crate::api::{Accepted, AppError, ErrorCode, FindingRef};
use crate::home::Home;

impl Checked {
    /// Accepts all of `findings`, or with an error none.
    pub async fn accept(&self, home: &Home, findings: &[FindingRef], reason: &str) -> Result<usize, AppError> {
        if reason.trim().is_empty() {
            return Err(AppError::new(ErrorCode::InvalidInput, "accepting a finding takes a reason"));
        }
        let (ids, by) = (self.ids_of(findings)?, whoami::username().unwrap_or_default());
        home.store().await?.accept(&self.server_key, &ids, reason.trim(), &by).await?;
        Ok(ids.len())
    }

    pub async fn reopen(&self, home: &Home, findings: &[FindingRef]) -> Result<usize, AppError> {
        let ids = self.ids_of(findings)?;
        home.store().await?.reopen(&self.server_key, &ids).await?;
        Ok(ids.len())
    }

    fn ids_of(&self, findings: &[FindingRef]) -> Result<Vec<String>, AppError> {
        let mut ids = Vec::new();
        for wanted in findings {
            ids.extend(self.find(wanted)?.iter().map(|entry| entry.id.to_owned()));
        }
        Ok(ids)
    }
}

pub(super) async fn acceptances(home: &Home, server_key: &str) -> Result<HashMap<String, Accepted>, AppError> {
    let Some(store) = home.store_if_any().await? else { return Ok(HashMap::new()) };
    let stored = store.acceptances(server_key).await?.into_iter();
    Ok(stored.map(|one| (one.finding, Accepted { reason: one.reason, by: one.os_user, at: one.accepted_at })).collect())
}
