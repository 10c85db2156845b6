//! The use cases, each written once for the window and the command line.
//!
//! Imports point left: `api ← home ← server ← queries ← editing ← apply ← window ← compat`.

pub mod api;
pub mod apply;
mod compat;
pub mod editing;
pub mod home;
pub mod queries;
pub mod server;
pub mod window;

pub use api::{AppError, ErrorCode};
pub use apply::Applier;
pub use compat::root::*;
pub use editing::Editor;
pub use home::{Clock, Home};
pub use server::OpenServer;
pub use window::App;
