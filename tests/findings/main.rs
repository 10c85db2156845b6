//! Findings and the files of an access review, against real servers.
#![expect(clippy::unwrap_used, reason = "clippy knows test functions, but not their helpers")]

mod closing;
mod dangerous;
mod escalation;
mod exports;
mod fixes;
mod listing;
mod materialize;
mod rules;
mod support;
mod walk;
