//! What the window has open, and the commands that are answered from it alone.

use std::sync::{Arc, Mutex};

use super::access_file::KeptStatus;
use super::snapshots::Comparisons;
use crate::api::{AppError, *};
use crate::apply::Applier;
use crate::editing::Editor;
use crate::home::{Home, blocking};
use crate::queries;
use crate::queries::decisions::KeptItems;
use crate::queries::findings::{Checked, Checks};
use crate::server::OpenServer;

pub struct Workspace {
    pub server: Arc<OpenServer>,
    pub editor: Arc<Editor>,
    pub applier: Arc<Applier>,
    checks: Checks,
    pub(super) review_items: KeptItems,
    /// While logs are being read, how far that is in percent. Taking it away cancels the reading.
    pub(super) logs_read: Mutex<Option<u8>>,
    pub(super) file_status: Mutex<Option<KeptStatus>>,
    pub(super) comparisons: tokio::sync::Mutex<Comparisons>,
}

impl Workspace {
    pub fn new(server: OpenServer) -> Self {
        let server = Arc::new(server);
        let editor = Arc::new(Editor::new(Arc::clone(&server)));
        let (applier, (checks, review_items, logs_read, file_status, comparisons)) =
            (Arc::new(Applier::new(Arc::clone(&editor))), Default::default());
        Self { server, editor, applier, checks, review_items, logs_read, file_status, comparisons }
    }

    /// The findings, with the pending edits and without.
    pub async fn check(&self, home: &Home) -> Result<Checked, AppError> {
        let editor = Arc::clone(&self.editor);
        self.checks.check(home, &self.server, blocking(move || Ok(editor.view())).await?).await
    }
}

/// Calls a method of the server or the editor, or a query with what it takes.
macro_rules! answer {
    (server, $open:ident, $name:ident($($request:expr)?)) => { $open.server.$name($($request)?) };
    (editor, $open:ident, $name:ident($($request:expr)?)) => { $open.editor.$name($($request)?) };
    (catalog, $open:ident, $name:ident($($request:expr)?)) => { queries::$name(&$open.editor.evaluator(), $($request)?) };
    (view, $open:ident, $name:ident($($request:expr)?)) => { queries::$name(&$open.editor.view(), $($request)?) };
    (server_catalog, $open:ident, $name:ident($($request:expr)?)) => {
        queries::$name(&$open.server, &$open.editor.evaluator(), $($request)?)
    };
    (server_view, $open:ident, $name:ident($($request:expr)?)) => {
        queries::$name(&$open.server, &$open.editor.view(), $($request)?)
    };
}

macro_rules! methods {
    (shell $shell:tt connections $home:tt app $app:tt $($group:ident {
        $($name:ident($($request:ty)?) -> $response:ty = $by:ident;)*
    })*) => {
        impl Workspace {$($(
            pub fn $name(&self, $(request: $request)?) -> Result<$response, AppError> {
                answer!($by, self, $name($(std::convert::identity::<$request>(request))?))
            }
        )*)*}
    };
}

crate::commands!(@table whole methods);
