//! From a name, a path or an entry of history to a snapshot.

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;

use grantree_core::access::Evaluator;
use grantree_remote::connect::Pasted;
use grantree_store::snapshot::{self, Snapshot, SnapshotError};

use super::{Home, Source, blocking};
use crate::api::{AppError, ErrorCode, SnapshotInfo, SnapshotRef};

/// `cargo xtask demo-snapshot` writes these.
const BUILT_IN: [(&str, &[u8]); 2] = [
    ("demo", include_bytes!("../../snapshots/demo.grantree.gz")),
    ("demo:materialize", include_bytes!("../../snapshots/demo-materialize.grantree.gz")),
];

const HISTORY_PREFIX: &str = "history:";

/// What a file's name ends in, where SOURCE could otherwise be read as a connection string.
const ENDINGS: [&str; 3] = [".grantree", ".gz", ".json"];

impl Home {
    /// The snapshot that SOURCE stands for, or `None` if it is to be taken for a server.
    ///
    /// A saved connection keeps its name whatever files lie about, unless that name looks like a file's.
    pub async fn snapshot_named(&self, source: &Source) -> Option<SnapshotRef> {
        let Source::Text(text) = source else { return None };
        let path = Path::new(text);
        let is_there = path.exists();
        if !is_there
            && (text.contains("://") || text.contains('=') && !is_path_with_equals(text) || Pasted::is_command(text))
        {
            return None;
        }
        let file = SnapshotRef::File { path: text.clone() };
        let lower = text.to_lowercase();
        let looks_like_file = text.contains(std::path::is_separator) || ENDINGS.iter().any(|end| lower.ends_with(end));
        let candidate = match text.strip_prefix(HISTORY_PREFIX).and_then(|id| id.parse().ok()) {
            _ if looks_like_file && is_there && !path.is_dir() => return Some(file),
            _ if BUILT_IN.iter().any(|(name, _)| name == text) => SnapshotRef::BuiltIn { name: text.clone() },
            Some(id) => SnapshotRef::History { id },
            None if looks_like_file || path.is_file() => file,
            None => return None,
        };
        (!self.is_saved(text).await).then_some(candidate)
    }

    pub(crate) async fn load_snapshot(&self, source: SnapshotRef) -> Result<(SnapshotInfo, Evaluator), AppError> {
        let (name, Snapshot { provenance, evaluator }) = match source.clone() {
            SnapshotRef::File { path } => (file_name(&path), blocking(move || read_file(&path)).await?),
            SnapshotRef::BuiltIn { name } => {
                let found = BUILT_IN.into_iter().find(|(known, _)| *known == name);
                let missing = || AppError::new(ErrorCode::NotFound, format!("no snapshot `{name}` is built in"));
                let (name, bytes) = found.ok_or_else(missing)?;
                (name.to_owned(), blocking(move || snapshot::read(bytes).map_err(|error| refused(name, &error))).await?)
            }
            SnapshotRef::History { id } => {
                let missing = || AppError::new(ErrorCode::NotFound, format!("the history has no entry {id}"));
                let (name, bytes) = self.store().await?.history_snapshot(id).await?.ok_or_else(missing)?;
                let refused = move |error| refused(&format!("{HISTORY_PREFIX}{id}"), &error);
                (name, blocking(move || snapshot::read(&bytes[..]).map_err(refused)).await?)
            }
        };
        let info = SnapshotInfo {
            name,
            source,
            taken_at: provenance.taken_at.map(|time| format!("{time:.0}")),
            taken_by: provenance.taken_by,
            connection: provenance.connection,
            address: provenance.address,
        };
        Ok((info, evaluator))
    }
}

/// `backups/day=1/a.grantree`, as opposed to `host=/tmp sslkey=a.json`: no keyword has a separator in it.
fn is_path_with_equals(text: &str) -> bool {
    !text.contains(char::is_whitespace)
        && text.split('=').next().is_some_and(|start| start.contains(std::path::is_separator))
}

pub(crate) fn file_name(path: &str) -> String {
    Path::new(path).file_name().map_or_else(|| path.to_owned(), |name| name.to_string_lossy().into_owned())
}

fn read_file(path: &str) -> Result<Snapshot, AppError> {
    // `user:password@host/database` is a URL that has lost its scheme.
    let may_hold_password = path.contains('@') && path.contains(':') && !Path::new(path).exists();
    let shown = if may_hold_password { "…" } else { path };
    File::open(path).map_err(SnapshotError::Unreadable).and_then(snapshot::read).map_err(|error| refused(shown, &error))
}

fn refused(name: &str, error: &SnapshotError) -> AppError {
    let refusal = AppError::new(ErrorCode::InvalidInput, format!("`{name}` {error}"));
    refusal.with_help(match error {
        SnapshotError::Unreadable(cause) if cause.kind() == ErrorKind::NotFound => {
            return AppError::new(ErrorCode::NotFound, format!("there is no file `{name}`"))
                .with_help("Give a snapshot file, a saved connection's name, a `postgres://` URL or `demo`.");
        }
        SnapshotError::Unreadable(_) => "Check the path and the file's permissions.",
        SnapshotError::Foreign(_) => "A snapshot comes from Export snapshot in the window, or `grantree snapshot`.",
        SnapshotError::Empty | SnapshotError::Cut => "The copy or download may not have finished. Fetch it again.",
        SnapshotError::Damaged(_) => "Fetch the original again, or take a new snapshot.",
        SnapshotError::NewerFormat(_) | SnapshotError::Unknown(_) => "Update Grantree, or check for a slip in editing.",
        SnapshotError::TooLarge(_) => "No server of a size that Grantree is made for gives such a file.",
    })
}
