//! The evidence of use that has been gathered for each server.

use crate::{Store, StoreError};

impl Store {
    /// With its revision.
    pub async fn evidence(&self, server: &str) -> Result<Option<(i64, String)>, StoreError> {
        let query = sqlx::query_as("SELECT revision, seen FROM evidence WHERE server = ?").bind(server);
        query.fetch_optional(&self.pool).await.map_err(|error| self.failed(&error))
    }

    /// False, with nothing written, if it is no longer at `revision`. That is 0 where there was none.
    pub async fn replace_evidence(&self, server: &str, revision: i64, seen: &str) -> Result<bool, StoreError> {
        const UPSERT: &str = "INSERT INTO evidence VALUES (?1, ?2 + 1, ?3)
            ON CONFLICT DO UPDATE SET revision = ?2 + 1, seen = ?3 WHERE revision = ?2";
        let written = sqlx::query(UPSERT).bind(server).bind(revision).bind(seen).execute(&self.pool).await;
        written.map(|result| result.rows_affected() == 1).map_err(|error| self.failed(&error))
    }

    pub async fn forget_evidence(&self, server: &str) -> Result<(), StoreError> {
        let query = sqlx::query("DELETE FROM evidence WHERE server = ?").bind(server);
        query.execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }
}
