//! Opening the SQLite file, which the window and any number of commands may share.

use std::fs::{self, DirBuilder, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::migrate::MigrateError;
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions};
use sqlx::{ConnectOptions, SqlitePool};

use crate::{StoreError, damage};

pub(crate) const FILE: &str = "grantree.db";
const SMALLEST_PAGE: u64 = 512;

#[derive(Debug, Clone)]
pub struct Store {
    pub(crate) pool: SqlitePool,
    path: PathBuf,
}

impl Store {
    /// `GRANTREE_HOME`, or the system's place for an application's data.
    pub fn default_home() -> Result<PathBuf, StoreError> {
        let moved = std::env::var_os("GRANTREE_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
        moved.or_else(|| Some(Self::home_in(&dirs::data_local_dir()?, cfg!(windows)))).ok_or(StoreError::NoHome)
    }

    /// On Windows the program is installed in `grantree`, so a new store goes where the uninstaller looks for data.
    fn home_in(data: &Path, is_windows: bool) -> PathBuf {
        let usual = data.join("grantree");
        if is_windows && !Self::is_in(&usual) { data.join("app.grantree.desktop") } else { usual }
    }

    pub fn is_in(home: &Path) -> bool {
        home.join(FILE).exists()
    }

    /// Creates `home`, closed to other users, unless it is there.
    pub fn make_home(home: &Path) -> io::Result<()> {
        let mut directory = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut directory, 0o700);
        directory.recursive(true).create(home)
    }

    /// Creates the store, or brings it up to date. A newer file is left as it is, and a damaged one is set aside.
    pub async fn open(home: &Path) -> Result<Self, StoreError> {
        let directory = home.to_owned();
        let locking = tokio::task::spawn_blocking(move || lock(&directory)).await;
        let _lock =
            locking.unwrap_or_else(|error| Err(error.into())).map_err(|error| StoreError::of_io(home, &error))?;
        let (path, is_suspect) = (home.join(FILE), damage::take_suspicion(home));
        match fs::metadata(&path).map(|file| file.len()) {
            Err(error) if error.kind() == io::ErrorKind::NotFound && !path.is_symlink() => {
                return Self::create(home).await;
            }
            // SQLite would take an emptied file for a new one.
            Ok(length) if length < SMALLEST_PAGE => {}
            _ => match Self::open_file(path, is_suspect).await {
                Err(StoreError::Damaged { .. }) => {}
                opened => return opened,
            },
        }
        damage::set_aside(home).map_err(|error| StoreError::of_io(home, &error))?;
        Self::create(home).await
    }

    /// The file gets its name only when it is whole, so that an empty one always means a loss.
    async fn create(home: &Path) -> Result<Self, StoreError> {
        let (draft, path) = (home.join("grantree-new.db"), home.join(FILE));
        for leftover in ["grantree-new.db-journal", "grantree-new.db", "grantree.db-journal"] {
            fs::remove_file(home.join(leftover)).ok();
        }
        Self::open_file(draft.clone(), false).await?.pool.close().await;
        fs::rename(&draft, &path).map_err(|error| StoreError::of_io(&path, &error))?;
        Self::open_file(path, false).await
    }

    async fn open_file(path: PathBuf, is_suspect: bool) -> Result<Self, StoreError> {
        let options = SqliteConnectOptions::new()
            .filename(&path)
            .create_if_missing(true)
            .busy_timeout(Duration::from_secs(10))
            .disable_statement_logging();
        let pool = SqlitePoolOptions::new().max_connections(1).connect_with(options).await;
        let store = Self { pool: pool.map_err(|error| StoreError::of_sqlite(&path, &error))?, path };
        let prepared = store.prepare(is_suspect).await;
        if prepared.is_err() {
            // Windows cannot move a file that is open.
            store.pool.close().await;
        }
        prepared.map(|()| store)
    }

    async fn prepare(&self, is_suspect: bool) -> Result<(), StoreError> {
        let path = self.path.clone();
        if is_suspect {
            let check = sqlx::query_scalar::<_, String>("PRAGMA integrity_check(1)").fetch_one(&self.pool).await;
            let cause = check.map_err(|error| StoreError::of_sqlite(&path, &error))?;
            if cause != "ok" {
                return Err(StoreError::Damaged { path, cause });
            }
        }
        sqlx::migrate!("../../migrations/local").run(&self.pool).await.map_err(|error| match error {
            MigrateError::VersionMissing(_) => StoreError::Newer { path },
            MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _) => {
                StoreError::of_sqlite(&path, &error)
            }
            // The file may be sound, and only from a build whose migrations differ, so it stays where it is.
            other => StoreError::Unusable { path, cause: other.to_string() },
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn failed(&self, error: &sqlx::Error) -> StoreError {
        let error = StoreError::of_sqlite(&self.path, error);
        if matches!(error, StoreError::Damaged { .. }) {
            damage::suspect(&self.path);
        }
        error
    }
}

/// sqlx takes no lock to migrate SQLite, so two programs starting together would both try.
fn lock(home: &Path) -> io::Result<File> {
    Store::make_home(home)?;
    let file = File::options().create(true).write(true).truncate(false).open(home.join("migration.lock"))?;
    file.lock()?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_windows_a_new_store_is_apart_from_the_program_and_an_old_one_stays() {
        let data = tempfile::tempdir().unwrap();
        let usual = data.path().join("grantree");
        assert_eq!(Store::home_in(data.path(), false), usual);
        assert_eq!(Store::home_in(data.path(), true), data.path().join("app.grantree.desktop"));
        fs::create_dir(&usual).and_then(|()| fs::write(usual.join(FILE), "")).unwrap();
        assert_eq!(Store::home_in(data.path(), true), usual);
    }
}
