//! How long to wait for a server, and whom to tell meanwhile. Every wait goes through here.

use std::collections::BTreeMap;
use std::fmt;
use std::pin::pin;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::watch;

/// Silence is counted in ticks, so that time during which this program was suspended is not held against the server.
const TICK: Duration = Duration::from_millis(250);
const SILENCE_BEFORE_TELLING: Duration = Duration::from_secs(3);

/// All clones share one limit, so that a new one holds for connections that are open already.
#[derive(Clone)]
pub struct Patience {
    seconds: Arc<AtomicU32>,
    /// Each running query has a receiver, which it keeps until it has ended or been cancelled.
    running: watch::Sender<()>,
    audience: Option<Arc<Audience>>,
}

/// A wait that was given up.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("gave up waiting for {awaited}, after {seconds} s without progress")]
pub struct Stall {
    pub awaited: String,
    pub seconds: u32,
}

struct Audience {
    listener: Box<dyn Fn(Option<String>) + Send + Sync>,
    /// How many waits each message stands for.
    told: Mutex<BTreeMap<String, usize>>,
}

impl Patience {
    pub const DEFAULT_SECONDS: u32 = 60;

    /// `listener` gets a sentence for each wait that has lasted a few seconds, and `None` once none is left.
    #[must_use]
    pub fn telling(&self, listener: impl Fn(Option<String>) + Send + Sync + 'static) -> Self {
        let audience = Audience { listener: Box::new(listener), told: Mutex::default() };
        Self { audience: Some(Arc::new(audience)), ..self.clone() }
    }

    /// How long a wait may go without progress. Zero is no limit.
    pub fn seconds(&self) -> u32 {
        self.seconds.load(Relaxed)
    }

    pub fn set_seconds(&self, seconds: u32) {
        self.seconds.store(seconds, Relaxed);
    }

    /// Resolves when no query is running, and each abandoned one has been cancelled or found to be out of reach.
    pub async fn idle(&self) {
        self.running.closed().await;
    }

    pub(super) fn running(&self) -> watch::Receiver<()> {
        self.running.subscribe()
    }

    /// For work that shows no progress until it is done. `awaited` follows "waiting for".
    pub async fn wait<T>(&self, awaited: &str, work: impl Future<Output = T>) -> Result<T, Stall> {
        self.wait_while(awaited, &AtomicU64::new(0), work).await
    }

    /// Any change in `traffic` is progress.
    pub(super) async fn wait_while<T>(
        &self,
        awaited: &str,
        traffic: &AtomicU64,
        work: impl Future<Output = T>,
    ) -> Result<T, Stall> {
        let (mut work, mut seen, mut silence, mut told) = (pin!(work), traffic.load(Relaxed), Duration::ZERO, None);
        loop {
            if let Ok(done) = tokio::time::timeout(TICK, &mut work).await {
                return Ok(done);
            }
            let (now, seconds) = (traffic.load(Relaxed), self.seconds());
            silence = if std::mem::replace(&mut seen, now) == now { silence + TICK } else { Duration::ZERO };
            if seconds > 0 && silence >= Duration::from_secs(seconds.into()) {
                return Err(Stall { awaited: awaited.to_owned(), seconds });
            }
            if told.is_none() && silence >= SILENCE_BEFORE_TELLING {
                told = self.tell(match seconds {
                    0 => format!("Waiting for {awaited}."),
                    _ => format!("Waiting for {awaited}; giving up after {seconds} s without progress."),
                });
            }
        }
    }

    /// For work that has a time limit of its own.
    pub async fn announce<T>(&self, awaited: &str, work: impl Future<Output = T>) -> T {
        let mut work = pin!(work);
        if let Ok(done) = tokio::time::timeout(SILENCE_BEFORE_TELLING, &mut work).await {
            return done;
        }
        let _told = self.tell(format!("Waiting for {awaited}."));
        work.await
    }

    fn tell(&self, message: String) -> Option<Told<'_>> {
        let audience = self.audience.as_deref()?;
        let mut told = audience.told();
        *told.entry(message.clone()).or_default() += 1;
        (audience.listener)(Some(message.clone()));
        Some(Told { audience, message })
    }
}

impl Default for Patience {
    fn default() -> Self {
        Self { seconds: Arc::new(Self::DEFAULT_SECONDS.into()), running: watch::Sender::new(()), audience: None }
    }
}

impl fmt::Debug for Patience {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Patience({} s)", self.seconds())
    }
}

impl Audience {
    fn told(&self) -> MutexGuard<'_, BTreeMap<String, usize>> {
        self.told.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Takes its message back when the wait ends, however it does.
struct Told<'a> {
    audience: &'a Audience,
    message: String,
}

impl Drop for Told<'_> {
    fn drop(&mut self) {
        let mut told = self.audience.told();
        told.entry(std::mem::take(&mut self.message)).and_modify(|waits| *waits -= 1);
        told.retain(|_, waits| *waits > 0);
        (self.audience.listener)(told.keys().next().cloned());
    }
}
