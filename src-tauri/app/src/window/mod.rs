//! The state behind the window: this computer, at most one open server, and the work done in the background.

mod access_file;
mod across;
mod commands;
mod evidence;
mod export;
mod handlers;
mod program;
mod saving;
mod snapshots;
mod workspace;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};

use tokio_util::sync::CancellationToken;

pub use self::workspace::Workspace;
use crate::api::{Admission, AppError, ErrorCode, Launch, OpenSession, SessionEvent, SessionInfo, SnapshotRef};
use crate::apply::keep_expiring;
use crate::home::{Home, Source, blocking, locked};
use crate::server::{OpenServer, Whom, follow_cloud, keep_history, watch};

pub struct App {
    home: Arc<Home>,
    /// The SOURCE that the program was started with.
    source: Mutex<Option<String>>,
    current: Mutex<Current>,
    /// The snapshot that SOURCE names, read while the window was being made.
    read_ahead: tokio::sync::Mutex<Option<(SnapshotRef, OpenServer)>>,
    /// By saved connection, those on which an offboarding has been reviewed.
    others: Mutex<HashMap<String, Arc<Workspace>>>,
    /// Ends the saving of the latest file.
    saving: Mutex<CancellationToken>,
}

#[derive(Default)]
struct Current {
    open: Option<Arc<Workspace>>,
    /// Ends the opening of the session, and later its watching.
    closed: CancellationToken,
}

impl App {
    pub fn new(source: Option<String>) -> Self {
        Self::with_home(Home::new(), source)
    }

    pub fn with_home(home: Home, source: Option<String>) -> Self {
        let (current, read_ahead, others, saving) = Default::default();
        Self { home: Arc::new(home), source: Mutex::new(source), current, read_ahead, others, saving }
    }

    pub fn home(&self) -> &Home {
        &self.home
    }

    pub async fn launch(&self) -> Result<Launch, AppError> {
        Ok(Launch { has_source: locked(&self.source).is_some() })
    }

    /// A failure is left for the opening to meet and report.
    pub async fn read_source_ahead(&self) {
        let mut kept = self.read_ahead.lock().await;
        let Some(source) = locked(&self.source).clone().map(Source::Text) else { return };
        if let Some(snapshot) = self.home.snapshot_named(&source).await {
            let (read, _) =
                tokio::join!(OpenServer::open_snapshot(&self.home, snapshot.clone()), self.home.store_if_any());
            *kept = read.ok().map(|server| (snapshot, server));
        }
    }

    async fn read_snapshot(&self, source: SnapshotRef) -> Result<OpenServer, AppError> {
        let ahead = self.read_ahead.lock().await.take();
        match ahead {
            Some((read, server)) if read == source => Ok(server),
            _ => OpenServer::open_snapshot(&self.home, source).await,
        }
    }

    /// macOS names the file that a program was started for afterwards, and not in its arguments.
    pub fn set_source(&self, source: String) {
        *locked(&self.source) = Some(source);
    }

    /// Closes any open session first.
    pub async fn open_session(
        &self,
        request: OpenSession,
        listener: impl Fn(SessionEvent) + Send + Sync + 'static,
    ) -> Result<SessionInfo, AppError> {
        let source =
            request.connection_id.map(Source::Saved).or_else(|| locked(&self.source).clone().map(Source::Text));
        let source = source.ok_or_else(|| AppError::new(ErrorCode::InvalidInput, "there is no connection to open"))?;
        if let Some(snapshot) = self.home.snapshot_named(&source).await {
            return self.open_snapshot(snapshot).await;
        }
        let closed = self.reset();
        if let Ok(seconds) = self.wait_limit().await {
            self.home.patience.set_seconds(seconds);
        }
        let opening = async {
            OpenServer::follow(self.home.endpoint(&source, request.password).await?, self.home.clock(), listener).await
        };
        let mut server = closed.run_until_cancelled(opening).await.ok_or_else(cancelled)??;
        server.is_windowed = true;
        tracing::info!(address = ?server.endpoint()?.connector.address(), "connected");
        let open = Arc::new(Workspace::new(server));
        let server = Arc::clone(&open.server);
        if let Err(error) = server.load_timers(&self.home).await {
            tracing::warn!(%error, "this computer's expiry dates could not be read");
        }
        self.restore_link(&server).await;

        {
            let mut current = self.current();
            if closed.is_cancelled() {
                return Err(cancelled());
            }
            current.open = Some(Arc::clone(&open));
        }
        let history = keep_history(Arc::clone(&server), Arc::clone(&self.home));
        tokio::spawn(closed.clone().run_until_cancelled_owned(history));
        tokio::spawn(closed.clone().run_until_cancelled_owned(follow_cloud(Arc::clone(&server))));
        tokio::spawn(keep_expiring(Arc::clone(&open.applier), Arc::clone(&self.home), closed.clone()));
        tokio::spawn(closed.run_until_cancelled_owned(watch(Arc::clone(&server))));
        // Reading the trail settles any change that an earlier run did not see to its end.
        if let Err(error) = server.trail(&self.home).await {
            tracing::warn!(%error, "the audit trail could not be read");
        }
        if let Err(error) = server.share_trail(&self.home).await {
            tracing::warn!(%error, "earlier changes could not be added to the team's audit trail");
        }
        open.session_info()
    }

    async fn restore_link(&self, server: &OpenServer) {
        if let Err(error) = server.restore_link(&self.home).await {
            tracing::warn!(%error, "the link to an access file could not be read");
        }
    }

    /// The open session stays until the next is ready, and for good if that fails.
    async fn replace_session(
        &self,
        opening: impl Future<Output = Result<OpenServer, AppError>>,
    ) -> Result<Arc<Workspace>, AppError> {
        let closed = self.current().closed.clone();
        let open = Arc::new(Workspace::new(closed.run_until_cancelled(opening).await.ok_or_else(cancelled)??));
        self.restore_link(&open.server).await;
        let mut current = self.current();
        if closed.is_cancelled() {
            return Err(cancelled());
        }
        *current = Current { open: Some(Arc::clone(&open)), ..Current::default() };
        closed.cancel();
        Ok(open)
    }

    /// Also cancels a session that is still opening.
    pub async fn close_session(&self) -> Result<(), AppError> {
        self.reset();
        Ok(())
    }

    /// Puts a question to the open session on a thread that may take its time.
    pub async fn answer<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Arc<Workspace>) -> Result<T, AppError> + Send + 'static,
    ) -> Result<T, AppError> {
        let open = self.open()?;
        blocking(move || question(&open)).await
    }

    /// As [`Self::answer`], for a question that anyone may ask about themselves. With `None` it is about no one.
    pub async fn answer_about<T: Send + 'static>(
        &self,
        whom: Option<Whom>,
        question: impl FnOnce(&Arc<Workspace>) -> Result<T, AppError> + Send + 'static,
    ) -> Result<T, AppError> {
        let open = self.open_to_anyone()?;
        whom.map_or(Ok(()), |whom| open.server.admit_about(&whom, Admission::ReadOnly))?;
        blocking(move || question(&open)).await
    }

    /// The open session, provided that it is an admin's or a viewer's.
    fn open(&self) -> Result<Arc<Workspace>, AppError> {
        let open = self.open_to_anyone()?;
        open.server.admit(Admission::ReadOnly).map(|()| open)
    }

    /// The open session, provided that it is an admin's.
    fn open_to_admin(&self) -> Result<Arc<Workspace>, AppError> {
        let open = self.open_to_anyone()?;
        open.server.admit(Admission::Everything).map(|()| open)
    }

    fn open_to_anyone(&self) -> Result<Arc<Workspace>, AppError> {
        self.current().open.clone().ok_or_else(|| AppError::new(ErrorCode::Cancelled, "no connection is open"))
    }

    fn reset(&self) -> CancellationToken {
        let mut current = self.current();
        std::mem::take(&mut *current).closed.cancel();
        current.closed.clone()
    }

    fn current(&self) -> MutexGuard<'_, Current> {
        locked(&self.current)
    }
}

fn cancelled() -> AppError {
    AppError::new(ErrorCode::Cancelled, "opening was cancelled")
}

impl Drop for App {
    fn drop(&mut self) {
        self.current().closed.cancel();
    }
}
