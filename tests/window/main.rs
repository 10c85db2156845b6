//! The real window, driven through tauri-driver against real servers and a real keychain.

#![cfg(target_os = "linux")]

mod access_file;
mod admission;
mod browsing;
mod cloud;
mod connections;
mod faults;
mod findings;
mod graph;
mod guards;
mod harness;
mod journey;
mod keyboard;
mod live;
mod materialize;
mod matrix;
mod new_role;
mod objects;
mod page;
mod people;
mod program;
mod reading;
mod roles;
mod safety;
mod secrets;
mod snapshots;
mod steps;
mod tenants;
mod terraform;
mod text;
mod timed;
mod tour;
