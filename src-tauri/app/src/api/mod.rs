//! Requests and responses. `ui/src/api/generated.ts` is made from these.
//!
//! Roles and objects cross by name, so a selection outlives a refresh. Lists cross a page at a time.

mod explanation;
mod objects;
mod page;
mod plan;
mod roles;
mod session;

pub use explanation::*;
pub use grantree_core::catalog::{Label, ObjectKind, ObjectName};
pub use objects::*;
pub use page::*;
pub use plan::*;
pub use roles::*;
pub use session::*;

pub use crate::connections::{
    ConnectionList, ConnectionRef, ParseConnection, ParsedConnection, SaveConnection, SavedConnection, TestConnection,
    TestResult,
};
pub use crate::graph::{GraphRequest, GraphView};
