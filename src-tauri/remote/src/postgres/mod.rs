//! PostgreSQL 14 to 18: reading its catalog, noticing changes, and applying plans.

mod acl;
pub(crate) mod activity;
mod apply;
mod assemble;
mod assemble_definitions;
mod built_ins;
mod cluster;
mod contents;
mod definitions;
pub(crate) mod evidence;
mod lineage;
mod node_tree;
mod origins;
mod probe;
mod read_back;
mod reader;
mod relations;
mod stored;
mod survey;
mod team;
mod unlisted;
mod visit;

pub use apply::Fate;
pub(crate) use apply::{Uncommitted, check_drops, fate, run, undisturbed_for};
pub(crate) use cluster::service;
pub use origins::grant_origins;
pub(crate) use reader::Reader;
pub use team::{TeamEntry, TeamRun, TeamSchema};
pub use visit::Progress;
pub(crate) use visit::Report;

use crate::{ReadError, wire};
