//! PostgreSQL 14 to 18: reading its catalog, noticing changes, and applying plans.

mod acl;
mod apply;
mod assemble;
mod cluster;
mod contents;
mod node_tree;
mod probe;
mod read_back;
mod reader;
mod relations;
mod stored;
mod unlisted;
mod vendors;
mod visit;

pub use apply::Fate;
pub(crate) use apply::{Uncommitted, check_drops, fate, run};
pub(crate) use reader::Reader;
pub use visit::Progress;
pub(crate) use visit::Report;

use crate::{ReadError, wire};
