//! One server and the latest catalog read from it, or one snapshot.

mod access_file;
mod activity;
mod admission;
mod cloud;
mod errors;
mod evidence;
mod history;
mod left_behind;
mod snapshot;
mod timers;
mod trail;
mod unread;
mod watch;

use std::collections::BTreeMap;
use std::sync::{self, Arc, PoisonError, RwLock};

use grantree_core::access::Evaluator;
use grantree_core::catalog::Catalog;
use grantree_core::change::draft::{Draft, View};
use grantree_remote::{self as remote, Progress, Reader};
use jiff::Timestamp;
use tokio::sync::Mutex;

use self::access_file::Link;
pub use self::access_file::{file_error, read_access_file};
pub use self::admission::{About, Whom};
use self::cloud::Cloud;
pub(crate) use self::cloud::{Outsiders, follow_cloud};
use self::history::Recorded;
pub(crate) use self::history::keep_history;
use self::timers::LocalTimers;
pub(crate) use self::trail::Sequel;
pub use self::trail::Trail;
pub(crate) use self::watch::watch;
use crate::api::{AppError, ErrorCode, SessionEvent, SnapshotInfo, SnapshotRef};
use crate::home::{Clock, Endpoint, Home};

type Listener = Arc<dyn Fn(SessionEvent) + Send + Sync>;

pub(crate) enum Origin {
    Server(Box<Endpoint>),
    Snapshot(SnapshotInfo),
}

pub struct OpenServer {
    pub(crate) origin: Origin,
    /// It is the window's, and so adapts to whoever is signed in.
    pub(crate) is_windowed: bool,
    clock: Clock,
    evaluator: RwLock<Arc<Evaluator>>,
    /// `None` where the server was read once and is not followed.
    reader: Option<Mutex<Reader>>,
    listener: Listener,
    pub(crate) local_timers: LocalTimers,
    /// How many sessions each user had when that was last asked.
    pub(crate) presence: sync::Mutex<Arc<BTreeMap<String, usize>>>,
    pub(crate) cloud: Cloud,
    recorded: Mutex<Recorded>,
    gathered: evidence::Gathered,
    link: sync::Mutex<Option<Link>>,
    /// Nobody is using the window.
    idle: tokio::sync::watch::Sender<bool>,
}

impl OpenServer {
    /// Reads the server once, for a command that answers and exits.
    #[tracing::instrument(name = "read", skip_all, fields(address = endpoint.connector.address()))]
    pub async fn read(
        endpoint: Endpoint,
        clock: Clock,
        listener: impl Fn(SessionEvent) + Send + Sync + 'static,
    ) -> Result<Self, AppError> {
        let (endpoint, listener) = telling_of_waits(endpoint, Arc::new(listener));
        let catalog = remote::read(&endpoint.connector, &|progress| listener(event(progress))).await?;
        Ok(Self::new(Origin::Server(endpoint.into()), clock, Evaluator::new(catalog)?, None, listener))
    }

    /// Reads the server and stays connected, so that [`Self::refresh`] is cheap.
    #[tracing::instrument(name = "read", skip_all, fields(address = endpoint.connector.address()))]
    pub async fn follow(
        endpoint: Endpoint,
        clock: Clock,
        listener: impl Fn(SessionEvent) + Send + Sync + 'static,
    ) -> Result<Self, AppError> {
        let (endpoint, listener) = telling_of_waits(endpoint, Arc::new(listener));
        let (reader, catalog) = Reader::open(endpoint.connector.clone(), &|progress| listener(event(progress))).await?;
        let origin = Origin::Server(endpoint.into());
        Ok(Self::new(origin, clock, Evaluator::new(catalog)?, Some(Mutex::new(reader)), listener))
    }

    /// With no server behind it.
    pub fn offline(snapshot: SnapshotInfo, evaluator: Evaluator, clock: Clock) -> Self {
        Self::new(Origin::Snapshot(snapshot), clock, evaluator, None, Arc::new(drop))
    }

    pub async fn open_snapshot(home: &Home, source: SnapshotRef) -> Result<Self, AppError> {
        let (info, evaluator) = home.load_snapshot(source).await?;
        Ok(Self::offline(info, evaluator, home.clock()))
    }

    fn new(
        origin: Origin,
        clock: Clock,
        evaluator: Evaluator,
        reader: Option<Mutex<Reader>>,
        listener: Listener,
    ) -> Self {
        Self {
            origin,
            is_windowed: false,
            clock,
            local_timers: LocalTimers::default(),
            presence: sync::Mutex::default(),
            evaluator: RwLock::new(Arc::new(evaluator)),
            reader,
            listener,
            cloud: Cloud::default(),
            recorded: Mutex::default(),
            gathered: Default::default(),
            link: sync::Mutex::default(),
            idle: Default::default(),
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

    pub(crate) fn is_the_demo(&self) -> bool {
        self.snapshot()
            .is_some_and(|snapshot| matches!(&snapshot.source, SnapshotRef::BuiltIn { name } if name == "demo"))
    }

    /// What this computer files things under, so that a server's hold for its snapshots too.
    pub(crate) fn server_key(&self) -> String {
        self.current().catalog().server.identifier.clone().unwrap_or_else(|| match &self.origin {
            Origin::Server(endpoint) => endpoint.connector.address(),
            Origin::Snapshot(snapshot) => snapshot.address.clone().unwrap_or_else(|| snapshot.name.clone()),
        })
    }

    /// The server's own catalog, as last read.
    pub fn current(&self) -> Arc<Evaluator> {
        Arc::clone(&self.evaluator.read().unwrap_or_else(PoisonError::into_inner))
    }

    /// Has a snapshot's changes planned as `role`, rather than as the one that took it.
    pub fn plan_as(&self, role: &str) -> Result<(), AppError> {
        let mut catalog = self.current().catalog().clone();
        let refused = |message| Err(AppError::new(ErrorCode::InvalidInput, message));
        match self.current().role_named(role) {
            _ if self.snapshot().is_none() => {
                return refused("a server's changes are planned as the role that signs in".to_owned());
            }
            None => return refused(format!("there is no role `{role}`")),
            Some(_) => role.clone_into(&mut catalog.server.signed_in_as),
        }
        self.replace(catalog)
    }

    /// The same as [`Self::current`], for a query that could show pending edits.
    pub fn view(&self) -> View {
        Draft::default().view(&self.current())
    }

    pub fn now(&self) -> Timestamp {
        self.clock.now()
    }

    /// When the catalog was true: a snapshot is judged as of when it was taken.
    pub(crate) fn as_of(&self) -> Timestamp {
        let taken = self.snapshot().and_then(|snapshot| snapshot.taken_at.as_ref()?.parse().ok());
        taken.unwrap_or_else(|| self.now())
    }

    /// Whether this is known to show a later moment than `other`. A server is later than any snapshot.
    pub fn is_later_than(&self, other: &Self) -> bool {
        let taken = |snapshot: &SnapshotInfo| snapshot.taken_at.as_ref()?.parse::<Timestamp>().ok();
        match (self.snapshot(), other.snapshot()) {
            (Some(this), Some(other)) => taken(this).zip(taken(other)).is_some_and(|(this, other)| this > other),
            (this, other) => this.is_none() && other.is_some(),
        }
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
            let evaluator = Arc::new(self.current().successor(catalog)?);
            *self.evaluator.write().unwrap_or_else(PoisonError::into_inner) = evaluator;
            self.announce(SessionEvent::Changed);
        }
        Ok(())
    }

    /// As [`Self::refresh`], including what is too costly to watch all the time.
    #[tracing::instrument(name = "read", level = "debug", skip_all)]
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

fn telling_of_waits(endpoint: Endpoint, listener: Listener) -> (Endpoint, Listener) {
    let told = Arc::clone(&listener);
    let patience = endpoint.connector.patience().telling(move |message| told(SessionEvent::Waiting { message }));
    (Endpoint { connector: endpoint.connector.with_patience(patience), ..endpoint }, listener)
}

fn event(Progress { done, total }: Progress) -> SessionEvent {
    SessionEvent::Progress { done, total }
}
