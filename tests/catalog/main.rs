//! Reading, watching and changing real servers, through the use cases that the window calls.
#![expect(clippy::unwrap_used, clippy::panic, reason = "clippy knows test functions, but not their helpers")]

mod create_role;
mod reading;
mod screens;
mod shapes;
mod support;
mod watching;
