//! One server, and the latest catalog read from it.

use std::sync::{self, Arc, MutexGuard, PoisonError, RwLock};

use grantree_core::access::{Cycle, Evaluator};
use grantree_core::catalog::Catalog;
use grantree_remote::postgres::{self, Progress, ReadError, Reader};
use tokio::sync::Mutex;
use tokio_util::sync::CancellationToken;

use crate::api::SessionEvent;
use crate::changes::{Draft, Reviewed};
use crate::connections::Endpoint;
use crate::{AppError, ErrorCode};

type Listener = Box<dyn Fn(SessionEvent) + Send + Sync>;

pub struct Session {
    pub(crate) endpoint: Endpoint,
    evaluator: RwLock<Arc<Evaluator>>,
    /// `None` where the server was read once and is not followed.
    reader: Option<Mutex<Reader>>,
    listener: Listener,
    pub(crate) draft: sync::Mutex<Draft>,
    pub(crate) latest_review: sync::Mutex<Option<Arc<Reviewed>>>,
    /// Held while a change is applied, which `cancel` stops.
    pub(crate) applying: Mutex<()>,
    pub(crate) cancel: sync::Mutex<CancellationToken>,
}

impl Session {
    /// Reads the server once, for a command that answers and exits.
    pub async fn read(
        endpoint: Endpoint,
        listener: impl Fn(SessionEvent) + Send + Sync + 'static,
    ) -> Result<Self, AppError> {
        let catalog = postgres::read(&endpoint.connector, &|progress| listener(event(progress))).await?;
        Self::new(endpoint, catalog, None, Box::new(listener))
    }

    /// Reads the server and stays connected, so that [`Self::refresh`] is cheap.
    pub async fn follow(
        endpoint: Endpoint,
        listener: impl Fn(SessionEvent) + Send + Sync + 'static,
    ) -> Result<Self, AppError> {
        let (reader, catalog) = Reader::open(endpoint.connector.clone(), &|progress| listener(event(progress))).await?;
        Self::new(endpoint, catalog, Some(Mutex::new(reader)), Box::new(listener))
    }

    fn new(
        endpoint: Endpoint,
        catalog: Catalog,
        reader: Option<Mutex<Reader>>,
        listener: Listener,
    ) -> Result<Self, AppError> {
        Ok(Self {
            endpoint,
            evaluator: RwLock::new(Arc::new(Evaluator::new(catalog)?)),
            reader,
            listener,
            draft: sync::Mutex::default(),
            latest_review: sync::Mutex::default(),
            applying: Mutex::default(),
            cancel: sync::Mutex::default(),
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
        if let Some(catalog) = reader.poll().await?
            && catalog != *self.current().catalog()
        {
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
            ReadError::Silent => Self::new(ErrorCode::Unreachable, message),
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
