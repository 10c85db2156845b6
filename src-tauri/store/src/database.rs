//! Opening the SQLite file, which the window and any number of commands may share.

use std::fs::{DirBuilder, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::migrate::MigrateError;
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions};
use sqlx::{ConnectOptions, SqlitePool};

use crate::StoreError;

const FILE: &str = "grantree.db";

#[derive(Debug, Clone)]
pub struct Store {
    pub(crate) pool: SqlitePool,
    path: PathBuf,
}

impl Store {
    /// `GRANTREE_HOME`, or the system's place for an application's data.
    pub fn default_home() -> Result<PathBuf, StoreError> {
        let moved = std::env::var_os("GRANTREE_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
        moved.or_else(|| Some(dirs::data_local_dir()?.join("grantree"))).ok_or(StoreError::NoHome)
    }

    pub fn is_in(home: &Path) -> bool {
        home.join(FILE).exists()
    }

    /// Creates the store, or brings it up to date. A file that is newer or damaged is left as it is.
    pub async fn open(home: &Path) -> Result<Self, StoreError> {
        let directory = home.to_owned();
        let locking = tokio::task::spawn_blocking(move || lock(&directory)).await;
        let _lock = locking
            .unwrap_or_else(|error| Err(error.into()))
            .map_err(|error| StoreError::Unusable { path: home.to_owned(), cause: error.to_string() })?;

        let path = home.join(FILE);
        let options = SqliteConnectOptions::new()
            .filename(&path)
            .create_if_missing(true)
            .busy_timeout(Duration::from_secs(10))
            .disable_statement_logging();
        let pool = SqlitePoolOptions::new().max_connections(1).connect_with(options).await;
        let pool = pool.map_err(|error| StoreError::of_sqlite(&path, &error))?;
        match sqlx::migrate!("../../migrations/local").run(&pool).await {
            Ok(()) => Ok(Self { pool, path }),
            Err(MigrateError::VersionMissing(_)) => Err(StoreError::Newer { path }),
            Err(MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _)) => {
                Err(StoreError::of_sqlite(&path, &error))
            }
            Err(error) => Err(StoreError::Damaged { path, cause: error.to_string() }),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn failed(&self, error: &sqlx::Error) -> StoreError {
        StoreError::of_sqlite(&self.path, error)
    }
}

/// sqlx takes no lock to migrate SQLite, so two programs starting together would both try.
fn lock(home: &Path) -> std::io::Result<File> {
    let mut directory = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut directory, 0o700);
    directory.recursive(true).create(home)?;
    let file = File::options().create(true).write(true).truncate(false).open(home.join("migration.lock"))?;
    file.lock()?;
    Ok(file)
}
