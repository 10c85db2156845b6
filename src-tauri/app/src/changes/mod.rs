//! Staging, reviewing and applying edits.

mod apply;
mod impact;
mod intent;
mod pending;
mod review;
mod standing;

pub(crate) use grantree_core::change::draft::{Draft, View};
use grantree_core::change::{Problem, Refusal};
pub use impact::ImpactRow;
pub(crate) use review::{Reviewed, Sequel};

use crate::{AppError, ErrorCode};

impl From<Refusal> for AppError {
    fn from(refusal: Refusal) -> Self {
        Self::new(ErrorCode::Refused, refusal.to_string())
    }
}

impl From<Problem> for AppError {
    fn from(problem: Problem) -> Self {
        Refusal::Problem(problem).into()
    }
}
