//! One server and the latest catalog read from it, or one snapshot.

use std::collections::BTreeMap;
use std::sync::{self, Arc, MutexGuard, PoisonError, RwLock};

use grantree_core::access::{Cycle, Evaluator};
use grantree_core::catalog::Catalog;
use grantree_remote::{self as remote, Progress, ReadError, Reader};
use tokio::sync::Mutex;
use tokio_util::sync::CancellationToken;

use crate::api::{SessionEvent, SnapshotInfo};
use crate::changes::{Draft, Reviewed};
use crate::cloud::Cloud;
use crate::connections::Endpoint;
use crate::findings::Checks;
use crate::people::OwnPasswords;
use crate::snapshots::{Comparisons, Recorded};
use crate::timed::LocalTimers;
use crate::{AppError, ErrorCode};

type Listener = Box<dyn Fn(SessionEvent) + Send + Sync>;

pub(crate) enum Origin {
    Server(Box<Endpoint>),
    Snapshot(SnapshotInfo),
}

pub struct Session {
    pub(crate) origin: Origin,
    /// It is the window's, and so adapts to whoever is signed in.
    pub(crate) is_windowed: bool,
    evaluator: RwLock<Arc<Evaluator>>,
    /// `None` where the server was read once and is not followed.
    pub(crate) reader: Option<Mutex<Reader>>,
    listener: Listener,
    pub(crate) local_timers: LocalTimers,
    /// How many sessions each user had when that was last asked.
    pub(crate) presence: sync::Mutex<Arc<BTreeMap<String, usize>>>,
    pub(crate) own_passwords: OwnPasswords,
    pub(crate) cloud: Cloud,
    pub(crate) draft: sync::Mutex<Draft>,
    pub(crate) latest_review: sync::Mutex<Option<Arc<Reviewed>>>,
    pub(crate) checks: sync::Mutex<Checks>,
    /// Held while a change is applied, which `cancel` stops.
    pub(crate) applying: Mutex<()>,
    /// Held by that change, and by one that the window makes by itself.
    pub(crate) turn: Mutex<()>,
    pub(crate) cancel: sync::Mutex<CancellationToken>,
    pub(crate) recorded: Mutex<Recorded>,
    pub(crate) comparisons: Mutex<Comparisons>,
}

impl Session {
    /// Reads the server once, for a command that answers and exits.
    pub async fn read(
        endpoint: Endpoint,
        listener: impl Fn(SessionEvent) + Send + Sync + 'static,
    ) -> Result<Self, AppError> {
        let catalog = remote::read(&endpoint.connector, &|progress| listener(event(progress))).await?;
        Ok(Self::new(Origin::Server(endpoint.into()), Evaluator::new(catalog)?, None, Box::new(listener)))
    }

    /// Reads the server and stays connected, so that [`Self::refresh`] is cheap.
    pub async fn follow(
        endpoint: Endpoint,
        listener: impl Fn(SessionEvent) + Send + Sync + 'static,
    ) -> Result<Self, AppError> {
        let (reader, catalog) = Reader::open(endpoint.connector.clone(), &|progress| listener(event(progress))).await?;
        let origin = Origin::Server(endpoint.into());
        Ok(Self::new(origin, Evaluator::new(catalog)?, Some(Mutex::new(reader)), Box::new(listener)))
    }

    /// With no server behind it.
    pub fn offline(snapshot: SnapshotInfo, evaluator: Evaluator) -> Self {
        Self::new(Origin::Snapshot(snapshot), evaluator, None, Box::new(drop))
    }

    fn new(origin: Origin, evaluator: Evaluator, reader: Option<Mutex<Reader>>, listener: Listener) -> Self {
        Self {
            origin,
            is_windowed: false,
            local_timers: LocalTimers::default(),
            presence: sync::Mutex::default(),
            own_passwords: OwnPasswords::default(),
            turn: Mutex::default(),
            evaluator: RwLock::new(Arc::new(evaluator)),
            reader,
            listener,
            cloud: Cloud::default(),
            draft: sync::Mutex::default(),
            latest_review: sync::Mutex::default(),
            checks: sync::Mutex::default(),
            applying: Mutex::default(),
            cancel: sync::Mutex::default(),
            recorded: Mutex::default(),
            comparisons: Mutex::default(),
        }
    }

    /// The way to the server, for whatever cannot be done on a snapshot.
    pub(crate) fn endpoint(&self) -> Result<&Endpoint, AppError> {
        match &self.origin {
            Origin::Server(endpoint) => Ok(endpoint),
            Origin::Snapshot(SnapshotInfo { name, .. }) => {
                Err(AppError::new(ErrorCode::Refused, format!("`{name}` is a snapshot, with no server behind it"))
                    .with_help("Connect to the server itself. A change tried out here can be saved as SQL."))
            }
        }
    }

    pub fn snapshot(&self) -> Option<&SnapshotInfo> {
        match &self.origin {
            Origin::Server(_) => None,
            Origin::Snapshot(snapshot) => Some(snapshot),
        }
    }

    /// What this computer files things under, so that a server's hold for its snapshots too.
    pub(crate) fn server_key(&self) -> String {
        self.current().catalog().server.identifier.clone().unwrap_or_else(|| match &self.origin {
            Origin::Server(endpoint) => endpoint.connector.address(),
            Origin::Snapshot(snapshot) => snapshot.address.clone().unwrap_or_else(|| snapshot.name.clone()),
        })
    }

    /// The catalog to answer from: the server's, as the pending edits would leave it. A use case takes it once, so
    /// that its answer comes from one catalog throughout.
    pub fn evaluator(&self) -> Arc<Evaluator> {
        self.view().after
    }

    /// The server's own catalog, as last read.
    pub fn current(&self) -> Arc<Evaluator> {
        Arc::clone(&self.evaluator.read().unwrap_or_else(PoisonError::into_inner))
    }

    /// Catches up with the server, and announces it if anything is different.
    pub async fn refresh(&self) -> Result<(), AppError> {
        let Some(reader) = &self.reader else { return Ok(()) };
        // Held to the end, so that an older catalog can never replace a newer one.
        let mut reader = reader.lock().await;
        // Read first, so that a grant which the catalog lacks is known to be gone rather than still to come.
        let timers = self.read_local_timers().await?;
        let polled = reader.poll().await?.map(|catalog| self.cloud.marked(catalog));
        self.take_in(polled, timers).await
    }

    pub(crate) fn replace(&self, catalog: Catalog) -> Result<(), AppError> {
        if catalog != *self.current().catalog() {
            let evaluator = Arc::new(Evaluator::new(catalog)?);
            *self.evaluator.write().unwrap_or_else(PoisonError::into_inner) = evaluator;
            self.announce(SessionEvent::Changed);
        }
        Ok(())
    }

    /// As [`Self::refresh`], including what is too costly to watch all the time.
    pub(crate) async fn refresh_closely(&self) -> Result<(), AppError> {
        if let Some(reader) = &self.reader {
            reader.lock().await.look_closely();
        }
        self.refresh().await
    }

    /// Brings the catalog into line with what Materialize Cloud last said.
    pub(crate) async fn mark_again(&self) -> Result<(), AppError> {
        let _no_refresh = match &self.reader {
            Some(reader) => Some(reader.lock().await),
            None => None,
        };
        let catalog = self.cloud.marked_again(self.current().catalog());
        if catalog != *self.current().catalog() {
            *self.evaluator.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(Evaluator::new(catalog)?);
        }
        Ok(())
    }

    pub(crate) fn announce(&self, event: SessionEvent) {
        (self.listener)(event);
    }
}

pub(crate) fn locked<T>(mutex: &sync::Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on a thread that may take its time.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, AppError> + Send + 'static,
) -> Result<T, AppError> {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|failure| {
        Err(AppError::new(ErrorCode::Internal, "Grantree failed to work that out").with_detail(failure.to_string()))
    })
}

fn event(Progress { done, total }: Progress) -> SessionEvent {
    SessionEvent::Progress { done, total }
}

impl From<ReadError> for AppError {
    fn from(error: ReadError) -> Self {
        let message = error.to_string();
        match error {
            ReadError::Connect(error) => error.into(),
            ReadError::Silent | ReadError::Stalled(_) => Self::new(ErrorCode::Unreachable, message),
            ReadError::Query(cause) => Self::new(ErrorCode::Server, message).with_detail(cause.to_string()),
            ReadError::DifferentServer => Self::new(ErrorCode::Refused, message).with_help(
                "Its system identifier has changed. If that is expected, close the connection and open it again.",
            ),
            ReadError::Unsupported(_) | ReadError::Malformed(_) | ReadError::UnknownRole(_) => {
                Self::new(ErrorCode::Server, message)
            }
        }
    }
}

impl From<Cycle> for AppError {
    fn from(cycle: Cycle) -> Self {
        Self::new(ErrorCode::Server, cycle.to_string()).with_help("Revoke one of the memberships in the loop.")
    }
}
