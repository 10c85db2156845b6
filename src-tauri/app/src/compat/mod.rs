//! The names and paths of earlier releases. Nothing else in this crate uses them: `tests/layers` sees to the paths,
//! and the methods are deprecated when the crate is linted.

mod session;

use std::path::PathBuf;
use std::sync::Arc;

use self::session::Session;
use crate::api::{AppError, SnapshotRef};
use crate::home::Home;
use crate::server::{OpenServer, Whom};
use crate::window::App;

pub mod root {
    pub use super::session::Session;
    pub use crate::api::{AccessFilter, AccessRow, DiffRow, ImpactRow};
    pub use crate::apply::Due;
    pub use crate::home::files;
    pub use crate::queries::{Compared, findings};
    pub use crate::server::{About, Trail, Whom};

    pub mod connections {
        pub use crate::api::{
            Colour, ConnectionForm, ConnectionList, ConnectionRef, ConnectionSecurity, ParseConnection,
            ParsedConnection, PasswordInput, PasswordMode, SaveConnection, SavedConnection, ServerFields, SslMode,
            TestConnection, TestResult,
        };
        pub use crate::home::{Endpoint, Home as Connections, Source};
    }

    pub mod graph {
        pub use crate::api::{GraphRequest, GraphView};
    }
}

pub mod api {
    pub use crate::api::{AccountStatus as AccountStanding, HeldVia as Standing};
    pub use crate::api::{EscalationPath as Road, EscalationStep as RoadStep, Warning as Remark};
}

impl Home {
    #[cfg_attr(test, deprecated)]
    pub fn in_home(home: impl Into<PathBuf>) -> Self {
        Self::at(home)
    }

    #[cfg_attr(test, deprecated)]
    pub async fn open_snapshot(&self, source: SnapshotRef) -> Result<Session, AppError> {
        OpenServer::open_snapshot(self, source).await.map(Session::of)
    }
}

impl App {
    #[cfg_attr(test, deprecated)]
    pub fn with_connections(connections: Home, source: Option<String>) -> Self {
        Self::with_home(connections, source)
    }

    #[cfg_attr(test, deprecated)]
    pub fn connections(&self) -> &Home {
        self.home()
    }

    #[cfg_attr(test, deprecated)]
    pub async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Session) -> Result<T, AppError> + Send + 'static,
    ) -> Result<T, AppError> {
        self.answer(|open| question(&Session(Arc::clone(open)))).await
    }

    #[cfg_attr(test, deprecated)]
    pub async fn ask_about<T: Send + 'static>(
        &self,
        whom: Option<Whom>,
        question: impl FnOnce(&Session) -> Result<T, AppError> + Send + 'static,
    ) -> Result<T, AppError> {
        self.answer_about(whom, |open| question(&Session(Arc::clone(open)))).await
    }
}
