//! How long the command waits for a server, and what Ctrl+C does meanwhile.

use std::future::pending;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;

use grantree_app::home::Patience;
use signal_hook::consts::SIGINT;
use tokio::sync::{mpsc, oneshot};

use crate::failure::Failure;
use crate::terminal;

const VARIABLE: &str = "GRANTREE_TIMEOUT";
/// A little more than a cancel request may take.
const TO_CANCEL: Duration = Duration::from_secs(4);

pub static PATIENCE: LazyLock<Patience> = LazyLock::new(Patience::default);

/// While a change is being applied, the first Ctrl+C goes here.
static APPLYING: Mutex<Option<oneshot::Sender<()>>> = Mutex::new(None);

pub fn set_limit(flag: Option<u32>) -> Result<(), Failure> {
    let variable = std::env::var_os(VARIABLE).filter(|text| !text.is_empty());
    let seconds = match (flag, variable) {
        (Some(seconds), _) => seconds,
        (None, None) => return Ok(()),
        (None, Some(text)) => text.to_str().and_then(|text| text.trim().parse().ok()).ok_or_else(|| {
            Failure::input(format!("{VARIABLE} is not a whole number of seconds"), "Give one, or 0 for no limit.")
        })?,
    };
    PATIENCE.set_seconds(seconds);
    Ok(())
}

/// Runs the command. However it ends, a query that it abandoned is first cancelled on the server.
pub async fn guard<T>(command: impl Future<Output = T>) -> T {
    let (stop, stopped) = oneshot::channel();
    // A task of its own, since the command may be busy computing.
    tokio::spawn(async move {
        let (mut signals, mut was_applying) = (signals(), false);
        let signal = loop {
            let Some(signal) = signals.recv().await else { return };
            let applying = APPLYING.lock().unwrap_or_else(PoisonError::into_inner).take();
            let is_heard = applying.is_some_and(|applying| applying.send(()).is_ok());
            was_applying |= is_heard;
            if !is_heard || signal != SIGINT {
                break signal;
            }
            terminal::complain("Cancelling. A COMMIT that has been sent is waited for; Ctrl+C again exits at once.");
        };
        stop.send(()).ok();
        if was_applying {
            terminal::complain("Interrupted. `grantree log` will ask the server how the change ended.");
        }
        tokio::time::timeout(TO_CANCEL, PATIENCE.idle()).await.ok();
        // A shell stops its script only if the signal itself ends the program.
        #[cfg(unix)]
        signal_hook::low_level::emulate_default_handler(signal).ok();
        std::process::exit(128 + signal)
    });
    let outcome = tokio::select! {
        biased;
        Ok(()) = stopped => None,
        outcome = command => Some(outcome),
    };
    let Some(outcome) = outcome else { return pending().await };
    tokio::time::timeout(TO_CANCEL, PATIENCE.idle()).await.ok();
    outcome
}

/// Sees `applying` through to its end, calling `cancel` at the first Ctrl+C.
pub async fn cancellable<T>(applying: impl Future<Output = T>, cancel: impl FnOnce()) -> T {
    let (mut applying, (sender, pressed)) = (std::pin::pin!(applying), oneshot::channel());
    *APPLYING.lock().unwrap_or_else(PoisonError::into_inner) = Some(sender);
    tokio::select! {
        biased;
        applied = &mut applying => applied,
        Ok(()) = pressed => {
            cancel();
            applying.await
        }
    }
}

/// Ctrl+C, and the signal with which schedulers end a job. One that cannot be listened for keeps its usual effect.
fn signals() -> mpsc::UnboundedReceiver<i32> {
    let (sender, receiver) = mpsc::unbounded_channel();
    #[cfg(unix)]
    let streams =
        [SIGINT, signal_hook::consts::SIGTERM].map(|number| (number, tokio::signal::unix::signal(number.into())));
    #[cfg(windows)]
    let streams = [(SIGINT, tokio::signal::windows::ctrl_c())];
    for (number, stream) in streams {
        let (Ok(mut stream), sender) = (stream, sender.clone()) else { continue };
        tokio::spawn(async move { while stream.recv().await.is_some() && sender.send(number).is_ok() {} });
    }
    receiver
}
