//! Connecting to real servers, and keeping connections in a real store and a real keychain.
#![allow(clippy::unwrap_used, clippy::panic, reason = "helpers fail the test that calls them")]

mod certificates;
mod cloud;
mod files;
#[cfg(target_os = "linux")]
mod keychain;
mod login;
mod parsing;
mod pasted;
mod properties;
mod saved;
mod store;
mod support;
mod tls;
