//! Requests and responses. `ui/src/api/generated.ts` is made from these.
//!
//! Roles and objects cross by name, so a selection outlives a refresh. Lists cross a page at a time.

mod access_file;
mod activity;
mod ask;
mod audit;
mod cloud;
mod connections;
mod defaults;
mod error;
mod explanation;
mod export;
mod findings;
mod graph;
mod matrix;
mod objects;
mod overview;
mod page;
mod pending;
mod people;
mod policies;
mod program;
mod review;
mod roles;
mod search;
mod session;
mod snapshots;
mod streams;
mod tenants;
mod terraform;
mod timed;
mod who;

pub use access_file::*;
pub use activity::*;
pub use ask::*;
pub use audit::*;
pub use cloud::*;
pub use connections::*;
pub use defaults::*;
pub use error::*;
pub use explanation::*;
pub use export::*;
pub use findings::*;
pub use grantree_core::catalog::{Attribute, Label, ObjectKind, ObjectName};
pub use grantree_core::change::tasks::{AdminScope, Drafted, Recipe, Template};
pub use graph::*;
pub use matrix::*;
pub use objects::*;
pub use overview::*;
pub use page::*;
pub use pending::*;
pub use people::*;
pub use policies::*;
pub use program::*;
pub use review::*;
pub use roles::*;
pub(crate) use search::Search;
pub use session::*;
pub use snapshots::*;
pub use streams::*;
pub use tenants::*;
pub use terraform::*;
pub use timed::*;
pub use who::*;

pub use crate::compat::api::*;
