//! The access file that a server is held to. It is read again whenever it has changed on disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use grantree_core::access_file::{AccessFile, FileError, LONGEST_FILE};

use super::OpenServer;
use crate::api::{AppError, ErrorCode};
use crate::home::{Home, files, locked};

pub(crate) struct Link {
    /// `None` for one that was handed over, and is not read again.
    path: Option<PathBuf>,
    stamp: Option<(SystemTime, u64)>,
    file: Result<Arc<AccessFile>, AppError>,
}

pub fn file_error(path: &Path, error: &FileError) -> AppError {
    AppError::new(
        ErrorCode::InvalidInput,
        format!("`{}`{} {error}", path.display(), if error.at.line > 0 { "," } else { ":" }),
    )
}

pub fn read_access_file(path: &Path) -> Result<AccessFile, AppError> {
    AccessFile::parse(&files::read_text(path, LONGEST_FILE)?).map_err(|error| file_error(path, &error))
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let found = path.metadata().ok()?;
    Some((found.modified().ok()?, found.len()))
}

impl Link {
    fn to(path: PathBuf) -> Self {
        Self { stamp: stamp(&path), file: read_access_file(&path).map(Arc::new), path: Some(path) }
    }
}

impl OpenServer {
    /// Findings and reviews go by its rules from now on.
    pub fn use_access_file(&self, file: Arc<AccessFile>) {
        *locked(&self.link) = Some(Link { path: None, stamp: None, file: Ok(file) });
    }

    /// The same for whatever the file at `path` says at the time, in this session and later ones.
    pub(crate) async fn link_access_file(&self, home: &Home, path: Option<&str>) -> Result<(), AppError> {
        home.store().await?.set_access_file(&self.server_key(), path).await?;
        *locked(&self.link) = path.map(|path| Link::to(path.into()));
        Ok(())
    }

    pub(crate) async fn restore_link(&self, home: &Home) -> Result<(), AppError> {
        let Some(store) = home.store_if_any().await? else { return Ok(()) };
        let path = store.access_file(&self.server_key()).await?;
        *locked(&self.link) = path.map(|path| Link::to(path.into()));
        Ok(())
    }

    pub(crate) fn access_file_path(&self) -> Option<PathBuf> {
        locked(&self.link).as_ref()?.path.clone()
    }

    pub fn access_file(&self) -> Option<Result<Arc<AccessFile>, AppError>> {
        let mut link = locked(&self.link);
        let link = link.as_mut()?;
        if let Some(path) = link.path.as_ref().filter(|path| stamp(path) != link.stamp) {
            *link = Link::to(path.clone());
        }
        Some(link.file.clone())
    }
}
