//! What Grantree 0.1.0 released keeps working: its Rust names, and what it stored.
#![expect(clippy::unwrap_used, reason = "clippy knows test functions, but not their helpers")]

#[allow(deprecated, dead_code, unused, clippy::all, reason = "it uses every old name, and only has to compile")]
mod names;
#[allow(deprecated, clippy::unit_arg, reason = "it stays as it was written")]
mod program;
mod stored;
