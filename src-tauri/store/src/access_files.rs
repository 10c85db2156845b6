//! Which access file each server is linked to.

use crate::{Store, StoreError};

impl Store {
    pub async fn access_file(&self, server: &str) -> Result<Option<String>, StoreError> {
        let query = sqlx::query_scalar("SELECT path FROM access_file WHERE server = ?").bind(server);
        query.fetch_optional(&self.pool).await.map_err(|error| self.failed(&error))
    }

    /// With no `path`, the link is removed.
    pub async fn set_access_file(&self, server: &str, path: Option<&str>) -> Result<(), StoreError> {
        let query = match path {
            Some(path) => {
                sqlx::query("INSERT OR REPLACE INTO access_file (server, path) VALUES (?, ?)").bind(server).bind(path)
            }
            None => sqlx::query("DELETE FROM access_file WHERE server = ?").bind(server),
        };
        query.execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }
}
