//! Everyday tasks, turned into edits on top of the pending ones.

use grantree_core::change::tasks::TaskError;

use super::Editor;
use crate::api::{AppError, Drafted, ErrorCode, Recipe};
use crate::queries::lookup;

impl Editor {
    pub fn draft_edits(&self, recipe: Recipe) -> Result<Drafted, AppError> {
        let evaluator = self.evaluator();
        recipe.edits(&evaluator, &|zone| jiff::tz::db().get(zone).is_ok()).map_err(|error| match error {
            TaskError::UnknownRole(name) => lookup::unknown_role(&evaluator, &name),
            TaskError::Lookup(error) => error.into(),
            TaskError::Tenants(error) => error.into(),
            TaskError::Problem(problem) => problem.into(),
            TaskError::Invalid(message) => AppError::new(ErrorCode::InvalidInput, message),
        })
    }
}
