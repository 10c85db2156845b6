//! The catalog of a server and everything that can be worked out from it. No I/O, no async, no clock.

pub mod access;
pub mod access_file;
pub mod ask;
pub mod catalog;
pub mod change;
pub mod compare;
mod compat;
pub mod defaults;
pub mod dependents;
pub mod evidence;
pub mod findings;
pub mod graph;
pub mod parse;
pub mod people;
pub mod quote;
pub mod raw_names;
pub mod rules;
pub mod sentence;
pub mod sql;
pub mod terraform;
#[cfg(test)]
mod testing;
pub mod threads;
pub mod times;
pub mod words;

pub use crate::compat::root::*;
