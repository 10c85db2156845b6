//! Finding and offboarding a user on saved connections, apart from whichever is open.

use std::sync::Arc;

use super::{App, Workspace};
use crate::api::{
    AppError, Applied, ApplyOnServer, ErrorCode, FindOnServer, OffboardOnServer, Recipe, RoleOnServer, ServerReview,
    Subject,
};
use crate::home::{Source, locked};
use crate::queries;
use crate::server::OpenServer;

impl App {
    pub async fn find_on_server(&self, request: FindOnServer) -> Result<Vec<RoleOnServer>, AppError> {
        let endpoint = self.home.endpoint(&Source::Saved(request.connection_id.clone()), None).await?;
        queries::find_on_server(&self.home, endpoint, request).await
    }

    pub async fn review_on_server(&self, request: OffboardOnServer) -> Result<ServerReview, AppError> {
        let OffboardOnServer { connection_id, user, end_sessions } = request;
        let endpoint = self.home.endpoint(&Source::Saved(connection_id.clone()), None).await?;
        let other = Arc::new(Workspace::new(OpenServer::follow(endpoint, self.home.clock(), drop).await?));
        other.server.load_timers(&self.home).await?;
        self.restore_link(&other.server).await;
        let drafted = other.editor.draft_edits(Recipe::Offboard { user, end_sessions, heir: None, drop: false })?;
        let review = other.editor.open_review(&self.home, Subject::Alone { edits: drafted.edits }).await?;
        locked(&self.others).insert(connection_id, other);
        Ok(ServerReview { review, notes: drafted.notes })
    }

    pub async fn apply_on_server(&self, request: ApplyOnServer) -> Result<Applied, AppError> {
        let other = locked(&self.others).get(&request.connection_id).cloned();
        let other = other.ok_or_else(|| AppError::new(ErrorCode::NotFound, "no review is open on that connection"))?;
        other.applier.apply_review(&self.home, request.apply).await
    }

    pub async fn close_other_servers(&self) -> Result<(), AppError> {
        locked(&self.others).clear();
        Ok(())
    }
}
