//! Everything that talks to a server.

mod activity;
pub mod cloud;
mod compat;
pub mod connect;
mod engine;
mod error;
mod evidence;
mod failure;
pub mod materialize;
mod postgres;
mod wire;

pub use activity::{LiveSession, MOST_PAST_QUERIES, PastQuery, past_queries};
pub use engine::{Applier, Prepared, Reader, fate, read, sessions, undisturbed_for};
pub use error::ReadError;
pub use evidence::{LiveEvidence, read_evidence};
pub use failure::ApplyFailure;
pub use postgres::{Fate, Progress, TeamEntry, TeamRun, TeamSchema, grant_origins};
