//! `Session`, which once did everything, as a facade.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::sync::Arc;

use grantree_core::access::Evaluator;
use grantree_core::terraform::Export;

use crate::api::*;
use crate::apply::Due;
use crate::home::{Clock, Endpoint, Home};
use crate::queries;
use crate::queries::findings::Checked;
use crate::server::{OpenServer, Trail};
use crate::window::Workspace;

pub struct Session(pub(super) Arc<Workspace>);

macro_rules! answered {
    (shell $shell:tt connections $home:tt app $app:tt $($group:ident {
        $($name:ident($($request:ty)?) -> $response:ty;)*
    })*) => {
        impl Session {$($(
            pub fn $name(&self, $(request: $request)?) -> Result<$response, AppError> {
                self.0.$name($(std::convert::identity::<$request>(request))?)
            }
        )*)*}
    };
}

crate::commands!(answered);

/// Methods that a part of the workspace has under the same name.
macro_rules! passed_on {
    ($($part:ident.$name:ident($($argument:ident: $kind:ty),*) -> $answer:ty;)*) => {
        $(pub fn $name(&self, $($argument: $kind),*) -> $answer {
            self.0.$part.$name($($argument),*)
        })*
    };
    (async $receiver:ty: $($part:ident.$name:ident($($argument:ident: $kind:ty),*) -> $answer:ty;)*) => {
        $(pub async fn $name(self: $receiver, $($argument: $kind),*) -> Result<$answer, AppError> {
            self.0.$part.$name($($argument),*).await
        })*
    };
}

impl Session {
    passed_on! {
        server.snapshot() -> Option<&SnapshotInfo>;
        server.current() -> Arc<Evaluator>;
        server.admission() -> Admission;
        server.export_snapshot(request: &ExportSnapshot) -> Result<(), AppError>;
        server.write_snapshot(include_host: bool, out: &mut dyn Write) -> io::Result<()>;
        editor.evaluator() -> Arc<Evaluator>;
        editor.stage_verbatim(edits: Vec<Edit>) -> ();
        editor.export_terraform(of: &TerraformOf) -> Result<Export, AppError>;
        applier.cancel_apply() -> ();
        applier.due() -> Result<Due, AppError>;
        applier.allow_expiry(confirmation: Option<&str>) -> Result<(), AppError>;
    }

    passed_on! { async &Self:
        server.refresh() -> ();
        server.sessions() -> Vec<SessionRow>;
        server.load_timers(home: &Home) -> ();
        server.list_server_events(request: ListServerEvents) -> Page<ServerEvent>;
        server.server_events(role: Option<&str>) -> Vec<ServerEvent>;
        server.set_retention(home: &Home, request: SetRetention) -> ();
        applier.note_expire_run(home: &Home) -> ();
    }

    passed_on! { async &Arc<Self>:
        server.record_history(home: &Home) -> ();
        server.history(home: &Home) -> History;
        editor.open_review(home: &Home, subject: Subject) -> Review;
        applier.apply_review(home: &Home, request: ApplyReview) -> Applied;
        applier.expire(home: &Home, reason: Option<String>, confirmation: Option<String>) -> Vec<Lapse>;
        applier.end_sessions_of(home: &Home, users: BTreeSet<String>, confirmation: Option<String>) -> ();
    }

    pub(super) fn of(server: OpenServer) -> Self {
        Self(Arc::new(Workspace::new(server)))
    }

    /// The way from here to the parts that replace it.
    pub fn workspace(&self) -> &Workspace {
        &self.0
    }

    pub async fn read(
        endpoint: Endpoint,
        listener: impl Fn(SessionEvent) + Send + Sync + 'static,
    ) -> Result<Self, AppError> {
        OpenServer::read(endpoint, Clock::default(), listener).await.map(Self::of)
    }

    pub async fn follow(
        endpoint: Endpoint,
        listener: impl Fn(SessionEvent) + Send + Sync + 'static,
    ) -> Result<Self, AppError> {
        OpenServer::follow(endpoint, Clock::default(), listener).await.map(Self::of)
    }

    pub fn offline(snapshot: SnapshotInfo, evaluator: Evaluator) -> Self {
        Self::of(OpenServer::offline(snapshot, evaluator, Clock::default()))
    }

    pub async fn read_cloud(&self) -> Option<AppError> {
        self.0.server.read_cloud().await
    }

    pub async fn trail<'a>(&self, home: &'a Home) -> Result<Trail<'a>, AppError> {
        self.0.server.trail(home).await
    }

    pub async fn check(self: &Arc<Self>, home: &Home) -> Result<Checked, AppError> {
        self.0.check(home).await
    }

    pub async fn accept(
        self: &Arc<Self>,
        home: &Home,
        findings: &[FindingRef],
        reason: &str,
    ) -> Result<usize, AppError> {
        self.check(home).await?.accept(home, findings, reason).await
    }

    pub async fn reopen(self: &Arc<Self>, home: &Home, findings: &[FindingRef]) -> Result<usize, AppError> {
        self.check(home).await?.reopen(home, findings).await
    }

    pub async fn report(self: &Arc<Self>, home: &Home, since: Option<Self>) -> Result<String, AppError> {
        queries::report(home, &self.0.server, since.as_ref().map(|since| &since.0.server)).await
    }

    pub fn all_roles(&self, system: bool) -> Vec<RoleRow> {
        queries::all_roles(&self.0.editor.view(), system)
    }

    pub fn all_timed(&self) -> Vec<TimedRow> {
        queries::all_timed(&self.0.editor.view())
    }

    pub fn graph_svg(&self, around: Option<&str>, system: bool) -> Result<String, AppError> {
        queries::graph_svg(&self.evaluator(), around, system)
    }

    pub fn each_access<E: From<AppError>>(
        &self,
        filter: &AccessFilter,
        take: impl FnMut(AccessRow<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        queries::each_access(&self.evaluator(), filter, take)
    }

    pub fn each_impact<E: From<AppError>>(&self, take: impl FnMut(ImpactRow<'_>) -> Result<(), E>) -> Result<(), E> {
        self.0.editor.each_impact(take)
    }
}
