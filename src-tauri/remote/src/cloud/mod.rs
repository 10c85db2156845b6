//! Materialize Cloud's HTTP APIs, read-only. They are what its own tools call rather than a published contract, so
//! unknown fields are ignored, and what an answer leaves out is unknown.

mod app_password;
mod client;
mod error;
mod organisation;
mod regions;
mod service;

pub use app_password::{AppPassword, is_app_password};
pub use client::Client;
pub use error::{CloudError, Trouble};
pub use organisation::{Account, AccountStatus, Group, Organisation};
pub use regions::{Region, RegionState};
pub use service::Service;

#[expect(deprecated, reason = "the released path of the old name")]
pub use crate::compat::Standing;
