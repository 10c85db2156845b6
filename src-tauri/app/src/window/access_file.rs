//! The commands about the access file, and about lists of users.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use grantree_core::access::Evaluator;
use grantree_core::access_file::{self, AccessFile};

use super::{App, Workspace};
use crate::api::{
    AddRules, AppError, ErrorCode, FileStatus, FileUpdate, LinkFile, MatchFile, Pending, ReadRoster, Roster,
    StageEdits, UpdateFile,
};
use crate::home::{blocking, files, locked};
use crate::queries;

/// With the catalog and the file that it is of.
pub(super) type KeptStatus = (Weak<Evaluator>, Arc<AccessFile>, FileStatus);

impl Workspace {
    fn linked_path(&self) -> Result<PathBuf, AppError> {
        self.server.access_file_path().ok_or_else(|| AppError::new(ErrorCode::NotFound, "no access file is linked"))
    }

    fn status(&self) -> Result<FileStatus, AppError> {
        let (Some(path), Some(file)) = (self.server.access_file_path(), self.server.access_file()) else {
            return Ok(FileStatus::default());
        };
        let file = match file {
            Ok(file) => file,
            Err(error) => {
                return Ok(FileStatus {
                    path: Some(path.display().to_string()),
                    error: Some(error),
                    ..FileStatus::default()
                });
            }
        };
        let (current, mut kept) = (self.server.current(), locked(&self.file_status));
        if let Some((.., status)) =
            kept.as_ref().filter(|(of, by, _)| of.as_ptr() == Arc::as_ptr(&current) && Arc::ptr_eq(by, &file))
        {
            return Ok(status.clone());
        }
        let status = queries::file_status(&current, &path, &file)?;
        *kept = Some((Arc::downgrade(&current), file, status.clone()));
        Ok(status)
    }
}

impl App {
    pub async fn file_status(&self) -> Result<FileStatus, AppError> {
        self.answer(|open| open.status()).await
    }

    pub async fn link_file(&self, request: LinkFile) -> Result<(), AppError> {
        if let Some(path) = request.path.clone().filter(|_| request.export) {
            self.answer(move |open| {
                files::write(path.as_ref(), access_file::export(&open.server.current()).to_yaml().as_bytes())
            })
            .await?;
        }
        self.open()?.server.link_access_file(&self.home, request.path.as_deref()).await
    }

    pub async fn match_file(&self, request: MatchFile) -> Result<Pending, AppError> {
        self.answer(move |open| {
            let (path, file) = (open.linked_path()?, open.server.access_file().transpose()?.unwrap_or_default());
            open.editor
                .stage_edits(StageEdits { edits: vec![queries::matching(&path, file, request)], replacing: None })
        })
        .await
    }

    pub async fn update_file(&self, request: UpdateFile) -> Result<FileUpdate, AppError> {
        let write = move |update: &FileUpdate| match request.digest {
            Some(seen) if seen != update.digest => Err(AppError::new(
                ErrorCode::ReviewOutdated,
                "the file or the server has changed meanwhile, so nothing was written",
            )),
            seen => Ok(seen.is_some()),
        };
        self.answer(|open| queries::update_file(&open.server.current(), &open.linked_path()?, write)).await
    }

    /// Answers with the rules in words.
    pub async fn add_rules(&self, request: AddRules) -> Result<Vec<String>, AppError> {
        let AddRules { path: chosen, about } = request;
        let path = chosen.as_ref().map_or_else(|| self.open()?.linked_path(), |path| Ok(path.into()))?;
        let added = self.answer(move |open| {
            let rules = queries::rules_about(&open.editor.evaluator(), &about)?;
            let words = rules.iter().map(access_file::AccessRule::in_words).collect();
            files::write(&path, queries::with_rules(&path, rules)?.as_bytes()).map(|()| words)
        });
        let added = added.await?;
        if chosen.is_some() {
            self.link_file(LinkFile { path: chosen, export: false }).await?;
        }
        Ok(added)
    }

    pub async fn read_roster(&self, request: ReadRoster) -> Result<Roster, AppError> {
        let home = self.open_to_admin().map(|_| Arc::clone(&self.home))?;
        blocking(move || home.read_roster(Path::new(&request.path))).await
    }
}
