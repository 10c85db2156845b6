//! The audit trail: what was about to be sent to a server, and how that ended.

use std::collections::{BTreeMap, BTreeSet};

use grantree_core::change::Change;
use serde::{Deserialize, Serialize};

use crate::{Store, StoreError, StoredChanges, TimerEvent};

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
    #[sqlx(try_from = "String")]
    pub notes: Notes,
    pub undoes: Option<i64>,
    pub resumes: Option<i64>,
    /// Set until the entry has been copied to the team schema.
    pub unshared_token: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Notes {
    /// The roles that it concerns, by the names that it leaves them.
    pub roles: BTreeSet<String>,
    /// From the new name to the old.
    pub renames: BTreeMap<String, String>,
    pub heirs: BTreeMap<String, String>,
    /// What no undo restores.
    pub for_good: Vec<String>,
    /// The steps that send a secret or end sessions, which the recorded changes cannot repeat.
    pub unrepeatable: BTreeSet<usize>,
    /// It gives the signed-in role something that it did not have.
    pub self_grant: bool,
    /// It only clears away the dates of grants that were gone already.
    pub housekeeping: bool,
}

impl TryFrom<String> for Notes {
    type Error = serde_json::Error;

    fn try_from(json: String) -> Result<Self, Self::Error> {
        serde_json::from_str(&json)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, sqlx::Type)]
#[sqlx(rename_all = "lowercase")]
pub enum Outcome {
    Applied,
    Partial,
    Failed,
    Cancelled,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, sqlx::Type)]
#[sqlx(rename_all = "lowercase")]
pub enum Status {
    /// No COMMIT has been sent for it.
    Waiting,
    Committing,
    Done,
    Failed,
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
    #[sqlx(skip)]
    pub steps: Vec<Step>,
}

/// One transaction.
#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct Step {
    pub entry: i64,
    pub database: String,
    pub statements: u32,
    /// How many facts it changes.
    pub facts: u32,
    pub status: Status,
    pub transaction_id: Option<String>,
}

pub struct StepToRecord<'a> {
    pub database: &'a str,
    pub statements: usize,
    pub changes: StoredChanges,
    pub timers: Vec<TimerEvent>,
}

impl Store {
    pub fn pack(&self, changes: impl IntoIterator<Item = Change>) -> Result<StoredChanges, StoreError> {
        StoredChanges::new(changes).map_err(|error| self.unusable(&error))
    }

    /// The intent is on disk when this returns its id.
    pub async fn record_plan(&self, intent: &Intent, steps: &[StepToRecord<'_>]) -> Result<i64, StoreError> {
        let failed = |error| self.failed(&error);
        let mut transaction = self.pool.begin().await.map_err(failed)?;
        let query = sqlx::query(
            "INSERT INTO audit
                 (server_id, address, connection_name, role, os_user, reason, summary, sql, impact, notes, undoes, resumes,
                  unshared_token)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        )
        .bind(&intent.server_id)
        .bind(&intent.address)
        .bind(&intent.connection_name)
        .bind(&intent.role)
        .bind(&intent.os_user)
        .bind(&intent.reason)
        .bind(&intent.summary)
        .bind(&intent.sql)
        .bind(&intent.impact)
        .bind(self.to_json(&intent.notes)?)
        .bind(intent.undoes)
        .bind(intent.resumes)
        .bind(&intent.unshared_token);
        let id = query.execute(&mut *transaction).await.map_err(failed)?.last_insert_rowid();
        for (position, step) in (0_i64..).zip(steps) {
            let query = sqlx::query(
                "INSERT INTO audit_step (entry, position, database, statements, facts, changes, packed_changes)
                 VALUES (?, ?, ?, ?, ?, ?, ?)",
            );
            let query = query.bind(id).bind(position).bind(step.database).bind(step.statements as i64);
            query
                .bind(step.changes.count)
                .bind(&step.changes.json)
                .bind(&step.changes.packed)
                .execute(&mut *transaction)
                .await
                .map_err(failed)?;
            for timer in &step.timers {
                timer.insert(&mut transaction, Some((id, position))).await.map_err(failed)?;
            }
        }
        transaction.commit().await.map_err(failed)?;
        Ok(id)
    }

    /// Says that a COMMIT is about to be sent, and what the server has shown that it would change.
    pub async fn record_verified(
        &self,
        entry: i64,
        position: usize,
        transaction_id: &str,
        changes: StoredChanges,
    ) -> Result<(), StoreError> {
        let query = sqlx::query(
            "UPDATE audit_step SET status = 'committing', transaction_id = ?, facts = ?, changes = ?, packed_changes = ?
             WHERE entry = ? AND position = ?",
        );
        let query = query.bind(transaction_id).bind(changes.count).bind(changes.json).bind(changes.packed);
        query.bind(entry).bind(position as i64).execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }

    /// A step that is done stays done.
    pub async fn record_step(&self, entry: i64, position: usize, status: Status) -> Result<(), StoreError> {
        let query =
            sqlx::query("UPDATE audit_step SET status = ? WHERE entry = ? AND position = ? AND status <> 'done'");
        query
            .bind(status)
            .bind(entry)
            .bind(position as i64)
            .execute(&self.pool)
            .await
            .map(drop)
            .map_err(|error| self.failed(&error))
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

    /// Says that the entry undoes, with the one that it names, all that resumed that one or were resumed by it.
    pub async fn record_whole_undo(&self, id: i64) -> Result<(), StoreError> {
        let query = sqlx::query("UPDATE audit SET notes = json_set(notes, '$.undoesWhole', json('true')) WHERE id = ?");
        query.bind(id).execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }

    /// The entries of which that has been said. Earlier releases undid only the entry that they named.
    pub async fn whole_undos(&self) -> Result<Vec<i64>, StoreError> {
        let query = sqlx::query_scalar("SELECT id FROM audit WHERE undoes IS NOT NULL AND notes ->> 'undoesWhole'");
        query.fetch_all(&self.pool).await.map_err(|error| self.failed(&error))
    }

    pub async fn record_shared(&self, id: i64) -> Result<(), StoreError> {
        let query = sqlx::query("UPDATE audit SET unshared_token = NULL WHERE id = ?");
        query.bind(id).execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }

    /// Whether any entry, of any server, has no outcome yet.
    pub async fn has_open_entry(&self) -> Result<bool, StoreError> {
        let query = sqlx::query_scalar("SELECT EXISTS (SELECT 1 FROM audit WHERE outcome IS NULL)");
        query.fetch_one(&self.pool).await.map_err(|error| self.failed(&error))
    }

    /// One server's entries, newest first. An address can lead to different servers over time, so it decides only
    /// where there is no identifier. A predecessor's open entries are left out, since this server cannot settle them.
    pub async fn audit_trail(&self, server_id: Option<&str>, address: &str) -> Result<Vec<AuditEntry>, StoreError> {
        let failed = |error| self.failed(&error);
        let query = sqlx::query_as(
            "SELECT * FROM audit
             WHERE server_id IS ?1 AND (?1 IS NOT NULL OR address = ?2)
                OR outcome IS NOT NULL AND server_id IN (SELECT earlier FROM predecessor WHERE server = ?1 AND is_same)
             ORDER BY id DESC",
        );
        let mut entries: Vec<AuditEntry> =
            query.bind(server_id).bind(address).fetch_all(&self.pool).await.map_err(failed)?;
        let query = sqlx::query_as(
            "SELECT entry, database, statements, facts, status, transaction_id FROM audit_step ORDER BY entry, position",
        );
        for step in query.fetch_all(&self.pool).await.map_err(failed)? {
            let step: Step = step;
            if let Ok(place) = entries.binary_search_by(|entry| step.entry.cmp(&entry.id)) {
                entries[place].steps.push(step);
            }
        }
        Ok(entries)
    }

    /// What each step of an entry changes, or would have.
    pub async fn changes(&self, entry: i64) -> Result<Vec<Vec<Change>>, StoreError> {
        let query =
            sqlx::query_as("SELECT facts, changes, packed_changes FROM audit_step WHERE entry = ? ORDER BY position");
        let steps: Vec<StoredChanges> =
            query.bind(entry).fetch_all(&self.pool).await.map_err(|error| self.failed(&error))?;
        let damaged =
            |error: std::io::Error| StoreError::Damaged { path: self.path().to_owned(), cause: error.to_string() };
        steps.into_iter().map(|step| step.read().map_err(damaged)).collect()
    }

    fn unusable(&self, error: &std::io::Error) -> StoreError {
        StoreError::of_io(self.path(), error)
    }

    fn to_json(&self, value: &impl Serialize) -> Result<String, StoreError> {
        serde_json::to_string(value).map_err(|error| self.unusable(&error.into()))
    }
}
