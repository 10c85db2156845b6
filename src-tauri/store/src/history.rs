//! Each saved connection's earlier snapshots, and the snapshot files that were used lately.

use jiff::{SignedDuration, Timestamp};

use crate::{Store, StoreError};

const DEFAULT_DAYS: u32 = 90;

/// A server that makes tables all day would otherwise fill the disk.
const MOST_ENTRIES: u32 = 1000;

const MOST_RECENT: u32 = 8;

#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct HistoryRecord {
    pub id: i64,
    pub server_id: Option<String>,
    /// RFC 3339 in UTC, to the second.
    pub taken_at: String,
    pub summary: String,
    pub bytes: i64,
}

pub struct NewHistory<'a> {
    pub server_id: Option<&'a str>,
    pub taken_at: Timestamp,
    pub summary: &'a str,
    pub snapshot: &'a [u8],
    /// The latest entry of that server, with which it was compared.
    pub after: Option<i64>,
}

#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct RecentRecord {
    pub path: String,
    /// `PostgreSQL 17.2`
    pub server: String,
    pub taken_at: Option<String>,
}

impl Store {
    /// Newest first.
    pub async fn history(&self, connection: &str) -> Result<Vec<HistoryRecord>, StoreError> {
        const ALL: &str = "SELECT id, server_id, taken_at, summary, length(snapshot) AS bytes
            FROM history WHERE connection_id = ? ORDER BY id DESC";
        sqlx::query_as(ALL).bind(connection).fetch_all(&self.pool).await.map_err(|error| self.failed(&error))
    }

    /// With the name of its connection.
    pub async fn history_snapshot(&self, id: i64) -> Result<Option<(String, Vec<u8>)>, StoreError> {
        const ONE: &str =
            "SELECT name, snapshot FROM history h JOIN connections c ON c.id = connection_id WHERE h.id = ?";
        sqlx::query_as(ONE).bind(id).fetch_optional(&self.pool).await.map_err(|error| self.failed(&error))
    }

    /// Adds nothing if another Grantree has added an entry since `entry.after`.
    pub async fn add_history(&self, connection: &str, entry: &NewHistory<'_>) -> Result<Option<i64>, StoreError> {
        const INSERT: &str = "INSERT INTO history (connection_id, server_id, taken_at, summary, snapshot)
            SELECT ?1, ?2, ?3, ?4, ?5
            WHERE (SELECT max(id) FROM history WHERE connection_id = ?1 AND server_id IS ?2) IS ?6
            RETURNING id";
        let query = sqlx::query_scalar(INSERT)
            .bind(connection)
            .bind(entry.server_id)
            .bind(format!("{:.0}", entry.taken_at))
            .bind(entry.summary)
            .bind(entry.snapshot)
            .bind(entry.after);
        query.fetch_optional(&self.pool).await.map_err(|error| self.failed(&error))
    }

    /// Zero is no history at all.
    pub async fn retention_days(&self, connection: &str) -> Result<u32, StoreError> {
        let query = sqlx::query_scalar("SELECT days FROM history_retention WHERE connection_id = ?").bind(connection);
        let days = query.fetch_optional(&self.pool).await.map_err(|error| self.failed(&error))?;
        Ok(days.unwrap_or(DEFAULT_DAYS))
    }

    pub async fn set_retention_days(&self, connection: &str, days: u32) -> Result<(), StoreError> {
        let query = sqlx::query("INSERT OR REPLACE INTO history_retention VALUES (?, ?)").bind(connection).bind(days);
        query.execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }

    /// An entry stands for the time until the next, so it goes only once that next one is past the retention too.
    pub async fn prune_history(&self, connection: &str, now: Timestamp) -> Result<(), StoreError> {
        const PRUNE: &str = "DELETE FROM history WHERE connection_id = ?1 AND (
            ?2 = 0
            OR id < (SELECT max(id) FROM history WHERE connection_id = ?1 AND taken_at < ?3)
            OR id NOT IN (SELECT id FROM history WHERE connection_id = ?1 ORDER BY id DESC LIMIT ?4))";
        let days = self.retention_days(connection).await?;
        let oldest = now.checked_sub(SignedDuration::from_hours(i64::from(days) * 24)).unwrap_or(Timestamp::MIN);
        let oldest = format!("{:.0}", oldest.max(Timestamp::UNIX_EPOCH));
        let query = sqlx::query(PRUNE).bind(connection).bind(days).bind(oldest).bind(MOST_ENTRIES);
        query.execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }

    /// The latest first.
    pub async fn recent_snapshots(&self) -> Result<Vec<RecentRecord>, StoreError> {
        let query = sqlx::query_as("SELECT path, server, taken_at FROM recent_snapshots ORDER BY id DESC");
        query.fetch_all(&self.pool).await.map_err(|error| self.failed(&error))
    }

    pub async fn remember_snapshot(&self, record: &RecentRecord) -> Result<(), StoreError> {
        const REMEMBER: &str = "INSERT OR REPLACE INTO recent_snapshots (path, server, taken_at) VALUES (?, ?, ?)";
        const TRIM: &str =
            "DELETE FROM recent_snapshots WHERE id NOT IN (SELECT id FROM recent_snapshots ORDER BY id DESC LIMIT ?)";
        let remember = sqlx::query(REMEMBER).bind(&record.path).bind(&record.server).bind(&record.taken_at);
        for query in [remember, sqlx::query(TRIM).bind(MOST_RECENT)] {
            query.execute(&self.pool).await.map_err(|error| self.failed(&error))?;
        }
        Ok(())
    }

    pub async fn forget_snapshot(&self, path: &str) -> Result<(), StoreError> {
        let query = sqlx::query("DELETE FROM recent_snapshots WHERE path = ?").bind(path);
        query.execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }
}
