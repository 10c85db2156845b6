//! The findings that have been accepted, server by server.

use crate::{Store, StoreError};

#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct Acceptance {
    pub finding: String,
    pub reason: String,
    pub os_user: String,
    /// RFC 3339, in UTC.
    pub accepted_at: String,
}

impl Store {
    pub async fn acceptances(&self, server: &str) -> Result<Vec<Acceptance>, StoreError> {
        let all = sqlx::query_as("SELECT * FROM acceptance WHERE server = ?").bind(server).fetch_all(&self.pool).await;
        all.map_err(|error| self.failed(&error))
    }

    /// One that was accepted before gets the new reason.
    pub async fn accept(&self, server: &str, findings: &[String], reason: &str, by: &str) -> Result<(), StoreError> {
        const INSERT: &str = "INSERT OR REPLACE INTO acceptance (server, finding, reason, os_user)
            SELECT ?1, value, ?3, ?4 FROM json_each(?2)";
        let query = sqlx::query(INSERT).bind(server).bind(json(findings)).bind(reason).bind(by);
        query.execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }

    pub async fn reopen(&self, server: &str, findings: &[String]) -> Result<(), StoreError> {
        const DELETE: &str = "DELETE FROM acceptance WHERE server = ? AND finding IN (SELECT value FROM json_each(?))";
        let query = sqlx::query(DELETE).bind(server).bind(json(findings));
        query.execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }
}

fn json(findings: &[String]) -> String {
    serde_json::Value::from(findings).to_string()
}
