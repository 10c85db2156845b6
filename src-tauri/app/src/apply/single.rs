//! Changes that are made at once, with no review to read.

use super::Applier;
use crate::api::{Admission, AppError, Applied, ChangePassword, Edit, EndSession, ErrorCode, SessionRow};
use crate::home::Home;
use crate::server::Whom;

impl Applier {
    pub async fn end_session(&self, home: &Home, request: EndSession) -> Result<Applied, AppError> {
        let EndSession { user, pid, started, confirmation } = request;
        self.server.admit_about(&Whom::Role(user.clone()), Admission::Everything)?;
        let is_it = |one: &SessionRow| (one.pid, &one.user, &one.started) == (pid, &user, &started);
        if !self.server.sessions().await?.iter().any(is_it) {
            return Err(AppError::new(ErrorCode::NotFound, format!("session {pid} of `{user}` has ended already")));
        }
        self.apply_alone(home, vec![Edit::EndSession { role: user, pid, started }], None, confirmation).await
    }

    pub async fn change_password(&self, home: &Home, request: ChangePassword) -> Result<Applied, AppError> {
        let edit = self.editor.password_edit(self.server.signed_in_as(), Some(request.password))?;
        self.apply_alone(home, vec![edit], None, request.confirmation).await
    }
}
