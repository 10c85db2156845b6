//! PostgreSQL 14 to 18: reading its catalog, noticing changes, and applying plans.

mod acl;
mod apply;
mod assemble;
mod cluster;
mod contents;
mod error;
mod node_tree;
mod probe;
mod read_back;
mod reader;
mod relations;
mod stored;
mod unlisted;
mod vendors;
mod visit;
mod wire;

pub use apply::{ApplyFailure, Fate, Uncommitted, check_drops, fate, run};
pub use error::ReadError;
pub use reader::{Reader, read};
pub use visit::Progress;
