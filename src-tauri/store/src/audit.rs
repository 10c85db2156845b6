//! The audit trail: what was about to be sent to a server, and how that ended.

use crate::{Store, StoreError};

#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct Intent {
    /// The server's system identifier, where it could be read.
    pub server_id: Option<String>,
    pub address: String,
    pub connection_name: Option<String>,
    /// The role that is signed in.
    pub role: String,
    pub os_user: String,
    pub reason: Option<String>,
    pub summary: String,
    /// With no secret in it.
    pub sql: String,
    pub impact: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, sqlx::Type)]
#[sqlx(rename_all = "lowercase")]
pub enum Outcome {
    Applied,
    Failed,
    Partial,
}

#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct AuditEntry {
    pub id: i64,
    /// RFC 3339, in UTC.
    pub started_at: String,
    #[sqlx(flatten)]
    pub intent: Intent,
    /// `None` while the change runs, and after a crash.
    pub outcome: Option<Outcome>,
    pub detail: Option<String>,
    pub finished_at: Option<String>,
}

impl Store {
    /// The intent is on disk when this returns its id.
    pub async fn record_intent(&self, intent: &Intent) -> Result<i64, StoreError> {
        let query = sqlx::query(
            "INSERT INTO audit (server_id, address, connection_name, role, os_user, reason, summary, sql, impact)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        )
        .bind(&intent.server_id)
        .bind(&intent.address)
        .bind(&intent.connection_name)
        .bind(&intent.role)
        .bind(&intent.os_user)
        .bind(&intent.reason)
        .bind(&intent.summary)
        .bind(&intent.sql)
        .bind(&intent.impact);
        Ok(query.execute(&self.pool).await.map_err(|error| self.failed(&error))?.last_insert_rowid())
    }

    /// An outcome is written once, and never changed.
    pub async fn record_outcome(&self, id: i64, outcome: Outcome, detail: Option<&str>) -> Result<(), StoreError> {
        let query = sqlx::query(
            "UPDATE audit SET outcome = ?, detail = ?, finished_at = strftime('%Y-%m-%dT%H:%M:%fZ')
             WHERE id = ? AND outcome IS NULL",
        );
        let written = query.bind(outcome).bind(detail).bind(id).execute(&self.pool).await;
        match written.map_err(|error| self.failed(&error))?.rows_affected() {
            0 => Err(StoreError::NoOpenIntent(id)),
            _ => Ok(()),
        }
    }

    /// One server's entries, newest first. An address can lead to different servers over time, so it decides only
    /// where there is no identifier.
    pub async fn audit_trail(&self, server_id: Option<&str>, address: &str) -> Result<Vec<AuditEntry>, StoreError> {
        let query = sqlx::query_as(
            "SELECT * FROM audit WHERE server_id IS ?1 AND (?1 IS NOT NULL OR address = ?2) ORDER BY id DESC",
        );
        query.bind(server_id).bind(address).fetch_all(&self.pool).await.map_err(|error| self.failed(&error))
    }
}
