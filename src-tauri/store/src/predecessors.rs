//! Servers that have gone on under another system identifier.

use crate::{Store, StoreError};

#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct Predecessor {
    pub server: String,
    /// Where it was last changed from here.
    pub address: String,
    pub changes: u32,
}

impl Store {
    /// The other servers that were changed at `address` or through the saved connection `name`, and about which the
    /// user has not decided.
    pub async fn predecessors(
        &self,
        server: &str,
        address: &str,
        name: Option<&str>,
    ) -> Result<Vec<Predecessor>, StoreError> {
        let query = sqlx::query_as(
            "SELECT server_id AS server, address, count(*) AS changes, max(id) FROM audit
             WHERE server_id <> ?1 AND server_id NOT IN (SELECT earlier FROM predecessor WHERE server = ?1)
               AND server_id IN (SELECT server_id FROM audit WHERE address = ?2 OR connection_name = ?3)
             GROUP BY server_id",
        );
        query.bind(server).bind(address).bind(name).fetch_all(&self.pool).await.map_err(|error| self.failed(&error))
    }

    /// With `is_same`, `server` gets the audit trail, accepted findings, access file, evidence and access reviews of `earlier`.
    pub async fn decide_predecessor(&self, server: &str, earlier: &str, is_same: bool) -> Result<(), StoreError> {
        const STATEMENTS: [&str; 6] = [
            "INSERT OR REPLACE INTO predecessor VALUES (?1, ?2, ?3)",
            "INSERT OR IGNORE INTO predecessor SELECT ?1, earlier, is_same FROM predecessor
             WHERE server = ?2 AND earlier <> ?1 AND ?3",
            "INSERT OR IGNORE INTO acceptance SELECT ?1, finding, reason, os_user, accepted_at FROM acceptance
             WHERE server = ?2 AND ?3",
            "INSERT OR IGNORE INTO access_file SELECT ?1, path FROM access_file WHERE server = ?2 AND ?3",
            "INSERT OR REPLACE INTO evidence SELECT ?1, revision, seen FROM evidence WHERE server = ?2 AND ?3",
            "UPDATE OR IGNORE access_review SET server = ?1 WHERE server = ?2 AND ?3",
        ];
        let failed = |error| self.failed(&error);
        let mut transaction = self.pool.begin().await.map_err(failed)?;
        for statement in STATEMENTS {
            sqlx::query(statement)
                .bind(server)
                .bind(earlier)
                .bind(is_same)
                .execute(&mut *transaction)
                .await
                .map_err(failed)?;
        }
        transaction.commit().await.map_err(failed)
    }
}
