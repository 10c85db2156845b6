//! Writing to a server: applying a review, undoing, and ending what has expired.

mod expire;
mod intent;
mod progress;
mod run;
mod single;

use std::sync::{self, Arc};

use tokio::sync::Mutex;
use tokio_util::sync::CancellationToken;

pub use self::expire::Due;
pub(crate) use self::expire::keep_expiring;
use crate::editing::Editor;
use crate::server::OpenServer;

/// Applies one change at a time.
pub struct Applier {
    pub server: Arc<OpenServer>,
    pub editor: Arc<Editor>,
    /// Held while a change is applied, which `cancel` stops.
    applying: Mutex<()>,
    /// Held by that change, and by one that the window makes by itself.
    turn: Mutex<()>,
    cancel: sync::Mutex<CancellationToken>,
}

impl Applier {
    pub fn new(editor: Arc<Editor>) -> Self {
        let (applying, turn, cancel) = Default::default();
        Self { server: Arc::clone(&editor.server), editor, applying, turn, cancel }
    }
}
