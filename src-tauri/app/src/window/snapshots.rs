//! The window's commands about snapshots.

#[cfg(unix)]
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;

use grantree_core::access::Evaluator;
use grantree_store::RecentRecord;

use super::App;
use crate::api::{
    AffectedRoles, AppError, Changes, DifferenceRow, ExportSnapshot, History, ListAffected, ListChanges,
    ListDifferences, Page, RecentRef, RecentSnapshot, SessionInfo, SetRetention, Sides, SnapshotRef,
};
use crate::home::{blocking, file_name};
use crate::queries::Compared;
use crate::server::OpenServer;

/// The latest comparison, which the window pages through, and what it was made from.
#[derive(Default)]
pub(crate) struct Comparisons {
    loaded: Vec<(Stamp, Arc<OpenServer>)>,
    latest: Option<([Arc<Evaluator>; 2], Arc<Compared>)>,
}

/// A file that has been written or replaced since is another snapshot.
type Stamp = (SnapshotRef, Option<(SystemTime, u64, Identity)>);

/// A copy can be given the length and the time of the file that it replaces, but not these.
#[cfg(unix)]
type Identity = (u64, i64, i64);
#[cfg(not(unix))]
type Identity = Option<SystemTime>;

fn stamp(source: &SnapshotRef) -> Stamp {
    let of_file = |path: &String| {
        let file = Path::new(path).metadata().ok()?;
        #[cfg(unix)]
        let identity = (file.ino(), file.ctime(), file.ctime_nsec());
        #[cfg(not(unix))]
        let identity = file.created().ok();
        Some((file.modified().ok()?, file.len(), identity))
    };
    (source.clone(), if let SnapshotRef::File { path } = source { of_file(path) } else { None })
}

impl App {
    /// Whatever is open stays open if this fails.
    pub async fn open_snapshot(&self, source: SnapshotRef) -> Result<SessionInfo, AppError> {
        let open = self.replace_session(self.read_snapshot(source)).await?;
        let server = &open.server;
        if let Some(info) = server.snapshot() {
            self.remember(&info.source, &server.current(), info.taken_at.clone()).await;
        }
        blocking(move || open.session_info()).await
    }

    /// Refused while the server is out of reach, since the file would claim to be newer than it is.
    pub async fn export_snapshot(&self, request: ExportSnapshot) -> Result<(), AppError> {
        let (server, file) = (Arc::clone(&self.open()?.server), SnapshotRef::File { path: request.path.clone() });
        server.refresh_closely().await?;
        self.answer(move |open| open.server.export_snapshot(&request)).await?;
        let now = || Some(format!("{:.0}", self.home.now()));
        self.remember(&file, &server.current(), server.snapshot().map_or_else(now, |info| info.taken_at.clone())).await;
        Ok(())
    }

    async fn remember(&self, source: &SnapshotRef, evaluator: &Evaluator, taken_at: Option<String>) {
        let SnapshotRef::File { path } = source else { return };
        let server = &evaluator.catalog().server;
        let record = RecentRecord {
            path: std::path::absolute(path).map_or_else(|_| path.clone(), |path| path.to_string_lossy().into_owned()),
            server: format!("{} {}.{}", server.engine.name(), server.major, server.minor),
            taken_at,
        };
        let remembered = async { Ok::<_, AppError>(self.home().store().await?.remember_snapshot(&record).await?) };
        if let Err(error) = remembered.await {
            tracing::warn!(%error, "a snapshot could not be added to the recent ones");
        }
    }

    /// The latest first.
    pub async fn recent_snapshots(&self) -> Result<Vec<RecentSnapshot>, AppError> {
        let records = self.home().store().await?.recent_snapshots().await?.into_iter();
        let recent = records.map(|RecentRecord { path, server, taken_at }| RecentSnapshot {
            name: file_name(&path),
            path,
            server,
            taken_at,
        });
        Ok(recent.collect())
    }

    /// The file itself stays.
    pub async fn forget_snapshot(&self, request: RecentRef) -> Result<(), AppError> {
        Ok(self.home().store().await?.forget_snapshot(&request.path).await?)
    }

    pub async fn list_history(&self) -> Result<History, AppError> {
        self.open()?.server.history(self.home()).await
    }

    pub async fn set_retention(&self, request: SetRetention) -> Result<(), AppError> {
        self.open()?.server.set_retention(self.home(), request).await
    }

    pub async fn list_changes(&self, request: ListChanges) -> Result<Changes, AppError> {
        let compared = self.compared(&request.sides).await?;
        blocking(move || Ok(compared.list_changes(&request))).await
    }

    pub async fn list_affected(&self, request: ListAffected) -> Result<AffectedRoles, AppError> {
        let compared = self.compared(&request.sides).await?;
        blocking(move || compared.list_affected(&request)).await
    }

    pub async fn list_differences(&self, request: ListDifferences) -> Result<Page<DifferenceRow>, AppError> {
        let compared = self.compared(&request.sides).await?;
        blocking(move || compared.list_differences(&request)).await
    }

    async fn compared(&self, sides: &Sides) -> Result<Arc<Compared>, AppError> {
        let open = self.open()?;
        let mut comparisons = open.comparisons.lock().await;
        let [old, new] = [&sides.old, &sides.new].map(|side| side.as_ref().map(stamp));
        comparisons.loaded.retain(|(stamp, _)| old.iter().chain(&new).any(|wanted| wanted == stamp));
        let old = self.side(&open.server, &mut comparisons, old).await?;
        let new = self.side(&open.server, &mut comparisons, new).await?;
        let pair = [old.current(), new.current()];
        if let Some((known, compared)) = &comparisons.latest
            && known.iter().zip(&pair).all(|(known, wanted)| Arc::ptr_eq(known, wanted))
        {
            return Ok(Arc::clone(compared));
        }
        let compared = blocking(move || Ok(Arc::new(Compared::between(&old, &new, false)))).await?;
        comparisons.latest = Some((pair, Arc::clone(&compared)));
        Ok(compared)
    }

    async fn side(
        &self,
        open: &Arc<OpenServer>,
        comparisons: &mut Comparisons,
        stamp: Option<Stamp>,
    ) -> Result<Arc<OpenServer>, AppError> {
        let Some(stamp) = stamp else { return Ok(Arc::clone(open)) };
        if let Some((_, side)) = comparisons.loaded.iter().find(|(known, _)| *known == stamp) {
            return Ok(Arc::clone(side));
        }
        let side = Arc::new(OpenServer::open_snapshot(&self.home, stamp.0.clone()).await?);
        self.remember(&stamp.0, &side.current(), side.snapshot().and_then(|info| info.taken_at.clone())).await;
        comparisons.loaded.push((stamp, Arc::clone(&side)));
        Ok(side)
    }
}
