//! What the user has turned on, for this computer.

use crate::{Store, StoreError};

#[derive(Debug, Clone, Copy, PartialEq, Eq, sqlx::Type)]
#[sqlx(rename_all = "kebab-case")]
pub enum Preference {
    CheckForUpdates,
}

impl Store {
    pub async fn is_on(&self, preference: Preference) -> Result<bool, StoreError> {
        let query = sqlx::query_scalar("SELECT is_on FROM preference WHERE name = ?").bind(preference);
        Ok(query.fetch_optional(&self.pool).await.map_err(|error| self.failed(&error))?.unwrap_or(false))
    }

    pub async fn turn(&self, preference: Preference, on: bool) -> Result<(), StoreError> {
        let query = sqlx::query("INSERT OR REPLACE INTO preference (name, is_on) VALUES (?, ?)");
        query.bind(preference).bind(on).execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }

    /// How many seconds the window waits for a server that makes no progress, if the user has said.
    pub async fn wait_limit(&self) -> Result<Option<u32>, StoreError> {
        let query = sqlx::query_scalar("SELECT is_on FROM preference WHERE name = 'wait-limit'");
        query.fetch_optional(&self.pool).await.map_err(|error| self.failed(&error))
    }

    /// The number goes in the column of the switches, since a new column would shut earlier releases out of the file.
    pub async fn set_wait_limit(&self, seconds: u32) -> Result<(), StoreError> {
        let query = sqlx::query("INSERT OR REPLACE INTO preference (name, is_on) VALUES ('wait-limit', ?)");
        query.bind(seconds).execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }
}
