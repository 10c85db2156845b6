//! Everyday tasks, turned into edits on top of the pending ones.

use grantree_core::access::Evaluator;
use grantree_core::change::tasks::TaskError;

use super::Editor;
use crate::api::{AppError, Drafted, ErrorCode, Recipe, Trim};
use crate::home::{Home, blocking};
use crate::queries::lookup;

impl Editor {
    pub fn draft_edits(&self, recipe: Recipe) -> Result<Drafted, AppError> {
        let evaluator = self.evaluator();
        recipe.edits(&evaluator, &|zone| jiff::tz::db().get(zone).is_ok()).map_err(|error| explained(&evaluator, error))
    }

    /// Of the server as it is, since that is what the evidence is of.
    pub async fn draft_trim(&self, home: &Home, Trim { role, into }: Trim) -> Result<Drafted, AppError> {
        let usage = self.server.usage(home).await?;
        let role = lookup::role(&usage.evaluator, &role)?;
        blocking(move || usage.trim(role, into.as_deref()).map_err(|error| explained(&usage.evaluator, error))).await
    }
}

fn explained(evaluator: &Evaluator, error: TaskError) -> AppError {
    match error {
        TaskError::UnknownRole(name) => lookup::unknown_role(evaluator, &name),
        TaskError::Lookup(error) => error.into(),
        TaskError::Tenants(error) => error.into(),
        TaskError::Problem(problem) => problem.into(),
        TaskError::Invalid(message) => AppError::new(ErrorCode::InvalidInput, message),
    }
}
