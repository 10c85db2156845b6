//! Verdicts on whole statements, and causes of errors, checked by really running them as the role.
#![expect(clippy::unwrap_used, clippy::panic, reason = "clippy knows test functions, but not their helpers")]

mod cases;
mod errors;
mod random;
mod support;
