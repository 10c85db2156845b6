//! Snapshot files, history and comparisons.
#![expect(clippy::unwrap_used, reason = "clippy knows test functions, but not their helpers")]

mod changes;
mod differential;
mod history;
mod mutation;
mod reading;
mod sides;
mod support;
mod writing;
