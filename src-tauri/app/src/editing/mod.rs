//! Staging edits, and reviewing them. Nothing here writes to a server.

mod impact;
mod password;
mod pending;
mod review;
mod tasks;
mod terraform;

use std::sync::{Arc, Mutex};

use grantree_core::access::Evaluator;
use grantree_core::change::draft::{Draft, View};

use self::password::OwnPasswords;
pub use self::password::generated_password;
pub(crate) use self::review::Reviewed;
use crate::home::locked;
use crate::server::OpenServer;

/// The pending edits on one server, and the latest review.
pub struct Editor {
    pub server: Arc<OpenServer>,
    draft: Mutex<Draft>,
    latest_review: Mutex<Option<Arc<Reviewed>>>,
    own_passwords: OwnPasswords,
}

impl Editor {
    pub fn new(server: Arc<OpenServer>) -> Self {
        let (draft, latest_review, own_passwords) = Default::default();
        Self { server, draft, latest_review, own_passwords }
    }

    /// The server as it is, and as the pending edits would leave it. A use case takes it once, so that its answer
    /// comes from one catalog throughout.
    pub fn view(&self) -> View {
        locked(&self.draft).view(&self.server.current())
    }

    /// The catalog as the pending edits would leave it.
    pub fn evaluator(&self) -> Arc<Evaluator> {
        self.view().after
    }
}
