//! The use cases, each written once for the window and the command line.

mod activity;
mod admission;
pub mod api;
mod app;
mod changes;
mod cloud;
mod commands;
pub mod connections;
mod error;
mod export;
pub mod files;
pub mod findings;
pub mod graph;
mod lookup;
mod people;
mod program;
mod queries;
mod report;
mod session;
mod snapshots;
mod tasks;
mod tenants;
mod terraform;
mod timed;
mod trail;
mod watch;

pub use admission::{About, Whom};
pub use app::App;
pub use changes::ImpactRow;
pub use error::{AppError, ErrorCode};
pub use queries::{AccessFilter, AccessRow};
pub use session::Session;
pub use snapshots::{Compared, DiffRow};
pub use timed::Due;
pub use trail::Trail;
