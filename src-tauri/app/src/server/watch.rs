//! Keeps a session up to date with its server.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::watch;

use super::OpenServer;
use crate::api::{AppError, ErrorCode, SessionEvent};

/// With time for the read itself, a change made elsewhere shows within five seconds.
const INTERVAL: Duration = Duration::from_millis(1500);

/// Repeating a refused log-in every moment would fill the server's log, or lock the account.
const INTERVAL_WHEN_REFUSED: Duration = Duration::from_secs(60);

/// On a busy server every look scans the system catalogs. Resting this many times as long keeps that to about 2% of a core.
const REST_PER_WORK: u32 = 50;

/// The most rest that an object can account for. Without it, a slow link would be taken for a large catalog.
const REST_PER_OBJECT: Duration = Duration::from_micros(200);

const LONGEST_REST: Duration = Duration::from_secs(30);

pub(crate) async fn watch(server: Arc<OpenServer>) {
    let (mut trouble, mut rest) = (None, INTERVAL);
    let mut idle = server.idle.subscribe();
    loop {
        if *idle.borrow_and_update() {
            server.announce(SessionEvent::Asleep);
            sleep_until_used(&server, &mut idle).await;
            server.announce(trouble.clone().map_or(SessionEvent::Live, |error| SessionEvent::Stale { error }));
            rest = Duration::ZERO;
        }
        let refused = trouble.as_ref().is_some_and(|error: &AppError| {
            use ErrorCode::{LoginRefused, PasswordNeeded, WrongPassword};
            // `ssh` would ask its question again and again.
            matches!(error.code, WrongPassword | PasswordNeeded) || error.code == LoginRefused && server.is_behind_ssh()
        });
        tokio::time::sleep(if refused { INTERVAL_WHEN_REFUSED } else { rest }).await;
        let (started, before) = (Instant::now(), server.current());
        let now = server.refresh().await.err();
        // One change is often followed by another.
        let found_nothing = now.is_none() && Arc::ptr_eq(&before, &server.current());
        let objects = before.catalog().objects.iter().filter(|object| !object.system);
        rest = if found_nothing { rest_after(started.elapsed(), objects.count()) } else { INTERVAL };
        if now != trouble {
            tracing::info!(trouble = ?now.as_ref().map(|error| &error.message), "the server's state has changed");
            server.announce(now.clone().map_or(SessionEvent::Live, |error| SessionEvent::Stale { error }));
            trouble = now;
        }
    }
}

/// A serverless database pauses only with no connection. Expiry connects when it has to, and is hung up on again.
async fn sleep_until_used(server: &OpenServer, idle: &mut watch::Receiver<bool>) {
    while *idle.borrow_and_update() {
        if server.has_new_timers().await
            && let Err(error) = server.refresh().await
        {
            tracing::debug!(%error, "new expiry dates have to wait for the server");
        }
        if let Some(reader) = &server.reader {
            reader.lock().await.disconnect().await;
        }
        tokio::time::timeout(INTERVAL, idle.changed()).await.ok();
    }
}

impl OpenServer {
    pub(crate) fn set_idle(&self, is_idle: bool) {
        self.idle.send_replace(is_idle);
    }

    fn is_behind_ssh(&self) -> bool {
        self.endpoint().is_ok_and(|endpoint| endpoint.connector.is_behind_ssh())
    }
}

fn rest_after(work: Duration, objects: usize) -> Duration {
    let accounted_for = REST_PER_OBJECT.saturating_mul(objects.try_into().unwrap_or(u32::MAX));
    work.saturating_mul(REST_PER_WORK).min(accounted_for).clamp(INTERVAL, LONGEST_REST)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_costly_looks_at_a_large_catalog_are_spaced_out() {
        assert_eq!(rest_after(Duration::from_millis(150), 50_000), Duration::from_millis(7500));
        assert_eq!(rest_after(Duration::from_millis(1), 50_000), INTERVAL);
        assert_eq!(rest_after(Duration::from_secs(2), 5_000), INTERVAL);
    }
}
