//! Keeps a session up to date with its server.

use std::sync::Arc;
use std::time::Duration;

use crate::api::SessionEvent;
use crate::{ErrorCode, Session};

/// With time for the read itself, a change made elsewhere shows within five seconds.
const INTERVAL: Duration = Duration::from_millis(1500);

/// Repeating a refused log-in every moment would fill the server's log, or lock the account.
const INTERVAL_WHEN_REFUSED: Duration = Duration::from_secs(60);

pub(crate) async fn watch(session: Arc<Session>) {
    let mut trouble = None;
    loop {
        let refused = trouble.as_ref().is_some_and(|error: &crate::AppError| {
            matches!(error.code, ErrorCode::WrongPassword | ErrorCode::PasswordNeeded)
        });
        tokio::time::sleep(if refused { INTERVAL_WHEN_REFUSED } else { INTERVAL }).await;
        let now = session.refresh().await.err();
        if now != trouble {
            session.announce(now.clone().map_or(SessionEvent::Live, |error| SessionEvent::Stale { error }));
            trouble = now;
        }
    }
}
