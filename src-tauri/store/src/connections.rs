//! Saved connections, without their passwords.

use crate::{Store, StoreError};

#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct ConnectionRecord {
    pub id: String,
    pub name: String,
    pub colour: Option<String>,
    pub production: bool,
    pub read_only: bool,
    /// A libpq key=value string.
    pub parameters: String,
    pub password_mode: String,
    pub password_command: String,
    /// The keychain has an entry under `id`.
    pub in_keychain: bool,
    pub cloud: bool,
}

impl ConnectionRecord {
    /// Random, because every store of one account shares the keychain.
    pub fn new_id() -> String {
        uuid::Uuid::new_v4().to_string()
    }
}

impl Store {
    /// By name.
    pub async fn connections(&self) -> Result<Vec<ConnectionRecord>, StoreError> {
        let all = sqlx::query_as("SELECT * FROM connections ORDER BY name").fetch_all(&self.pool).await;
        all.map_err(|error| self.failed(&error))
    }

    pub async fn connection(&self, id: &str) -> Result<ConnectionRecord, StoreError> {
        let found = sqlx::query_as("SELECT * FROM connections WHERE id = ?").bind(id).fetch_optional(&self.pool).await;
        found.map_err(|error| self.failed(&error))?.ok_or(StoreError::NoSuchConnection)
    }

    pub async fn add_connection(&self, record: &ConnectionRecord) -> Result<(), StoreError> {
        const INSERT: &str = "INSERT INTO connections
            (id, name, colour, production, read_only, parameters, password_mode, password_command, in_keychain, cloud)
            VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)";
        self.write_connection(INSERT, record).await
    }

    pub async fn update_connection(&self, record: &ConnectionRecord) -> Result<(), StoreError> {
        const UPDATE: &str = "UPDATE connections
            SET name = ?2, colour = ?3, production = ?4, read_only = ?5, parameters = ?6, password_mode = ?7,
                password_command = ?8, in_keychain = ?9, cloud = ?10
            WHERE id = ?1";
        self.write_connection(UPDATE, record).await
    }

    pub async fn remove_connection(&self, id: &str) -> Result<(), StoreError> {
        let removal = sqlx::query("DELETE FROM connections WHERE id = ?").bind(id).execute(&self.pool).await;
        removal.map(drop).map_err(|error| self.failed(&error))
    }

    async fn write_connection(&self, statement: &'static str, record: &ConnectionRecord) -> Result<(), StoreError> {
        let query = sqlx::query(statement)
            .bind(&record.id)
            .bind(&record.name)
            .bind(&record.colour)
            .bind(record.production)
            .bind(record.read_only)
            .bind(&record.parameters)
            .bind(&record.password_mode)
            .bind(&record.password_command)
            .bind(record.in_keychain)
            .bind(record.cloud);
        match query.execute(&self.pool).await {
            Ok(written) if written.rows_affected() == 0 => Err(StoreError::NoSuchConnection),
            Ok(_) => Ok(()),
            Err(sqlx::Error::Database(error)) if error.is_unique_violation() => {
                Err(StoreError::DuplicateName(record.name.clone()))
            }
            Err(error) => Err(self.failed(&error)),
        }
    }
}
