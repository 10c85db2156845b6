//! The real window, driven through tauri-driver against real servers and a real keychain.

#![cfg(target_os = "linux")]

mod browsing;
mod connections;
mod graph;
mod harness;
mod journey;
mod live;
mod new_role;
mod safety;
mod tour;
