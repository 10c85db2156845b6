//! Access reviews and their decisions. Times are RFC 3339.

use serde::Serialize;

use crate::{Store, StoreError};

#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct ReviewRecord {
    pub id: i64,
    pub started_at: String,
    pub finished_at: Option<String>,
    pub finished_by: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, sqlx::FromRow)]
pub struct DecisionRecord {
    pub item: String,
    /// What the access gave when this was decided, as a hash.
    pub state: String,
    pub role: String,
    pub access: String,
    pub gives: String,
    pub evidence: String,
    pub keeps: bool,
    pub note: String,
    pub decided_by: String,
    pub decided_at: String,
}

impl Store {
    /// The latest two, the later first. Only that one can be unfinished.
    pub async fn access_reviews(&self, server: &str, scope: &str) -> Result<Vec<ReviewRecord>, StoreError> {
        let query =
            sqlx::query_as("SELECT * FROM access_review WHERE server = ? AND scope = ? ORDER BY id DESC LIMIT 2");
        query.bind(server).bind(scope).fetch_all(&self.pool).await.map_err(|error| self.failed(&error))
    }

    pub async fn decisions(&self, review: i64) -> Result<Vec<DecisionRecord>, StoreError> {
        let query = sqlx::query_as("SELECT * FROM decision WHERE review = ?").bind(review);
        query.fetch_all(&self.pool).await.map_err(|error| self.failed(&error))
    }

    /// Adds to the unfinished review, which is started if there is none. `finisher` then finishes it.
    pub async fn decide(
        &self,
        (server, scope): (&str, &str),
        decisions: &[DecisionRecord],
        now: &str,
        finisher: Option<&str>,
    ) -> Result<(), StoreError> {
        const STATEMENTS: [&str; 3] = [
            "INSERT OR IGNORE INTO access_review (server, scope, started_at) VALUES (?1, ?2, ?3)",
            "INSERT OR REPLACE INTO decision SELECT r.id, value ->> 'item', value ->> 'state', value ->> 'role',
                value ->> 'access', value ->> 'gives', value ->> 'evidence', value ->> 'keeps', value ->> 'note',
                value ->> 'decided_by', value ->> 'decided_at'
            FROM access_review r, json_each(?4) WHERE server = ?1 AND scope = ?2 AND finished_at IS NULL",
            "UPDATE access_review SET finished_at = ?3, finished_by = ?5
            WHERE server = ?1 AND scope = ?2 AND finished_at IS NULL AND ?5 IS NOT NULL",
        ];
        let (failed, json) = (|error| self.failed(&error), serde_json::json!(decisions).to_string());
        let mut transaction = self.pool.begin().await.map_err(failed)?;
        for statement in STATEMENTS {
            let query = sqlx::query(statement).bind(server).bind(scope).bind(now).bind(&json).bind(finisher);
            query.execute(&mut *transaction).await.map_err(failed)?;
        }
        transaction.commit().await.map_err(failed)
    }
}
