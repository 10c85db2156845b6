//! Requests and responses. `ui/src/api/generated.ts` is made from these.
//!
//! Roles and objects cross by name, so a selection outlives a refresh. Lists cross a page at a time.

mod activity;
mod audit;
mod cloud;
mod defaults;
mod explanation;
mod export;
mod findings;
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
mod session;
mod snapshots;
mod tenants;
mod timed;

pub use activity::*;
pub use audit::*;
pub use cloud::*;
pub use defaults::*;
pub use explanation::*;
pub use export::*;
pub use findings::*;
pub use grantree_core::catalog::{Attribute, Label, ObjectKind, ObjectName};
pub use grantree_core::change::tasks::{AdminScope, Drafted, Recipe, Template};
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
pub use session::*;
pub use snapshots::*;
pub use tenants::*;
pub use timed::*;

pub use crate::AppError;
pub use crate::connections::{
    ConnectionList, ConnectionRef, ParseConnection, ParsedConnection, SaveConnection, SavedConnection, TestConnection,
    TestResult,
};
pub use crate::graph::{GraphRequest, GraphView};
pub use crate::terraform::{NotExpressed, SaveTerraform, Terraform, TerraformOf};
