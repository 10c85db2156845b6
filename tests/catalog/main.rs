//! Reading and watching real servers, through the use cases that the window calls.
#![expect(clippy::unwrap_used, reason = "clippy knows test functions, but not their helpers")]

mod reading;
mod screens;
mod shapes;
mod support;
mod waiting;
mod watching;
