//! Grantree's answers, checked against the server's own.
#![expect(clippy::unwrap_used, clippy::panic, reason = "clippy knows test functions, but not their helpers")]

mod cases;
mod differential;
mod oracle;
