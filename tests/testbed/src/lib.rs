//! Real parts for tests and for the demo: throwaway PostgreSQL servers, the demo company and a private desktop.

mod account;
#[cfg(target_os = "linux")]
mod bastion;
mod conda;
mod daemon;
mod demo;
mod desktop;
pub mod estate;
mod install;
pub mod materialize;
mod pooler;
mod postgresql;
mod programs;
pub mod relay;
mod script;
mod server;
#[cfg(target_os = "linux")]
mod service;
mod terraform;
mod tether;

#[cfg(target_os = "linux")]
pub use bastion::Bastion;
pub use demo::{DEMO_ADMIN, DEMO_DATABASE};
pub use desktop::DesktopSession;
pub use pooler::Pooler;
pub use postgresql::{DEFAULT_MAJOR, MAJORS, available_major, tested_majors};
pub use programs::built_program;
pub use server::{Server, ServerBuilder};
pub use terraform::{Terraform, read_terraform};

/// The password of `postgres` and of every login that the tests or the demo create.
pub const PASSWORD: &str = "sesame-7-testbed";
