//! Materialize: against the stand-in, or against the server that `GRANTREE_TEST_MATERIALIZE_URL` names.
#![expect(clippy::unwrap_used, clippy::panic, reason = "clippy knows test functions, but not their helpers")]

mod applying;
mod cases;
mod demo;
mod desk;
mod edits;
mod habits;
mod live;
mod people;
mod protocol;
mod random;
mod region;
mod servers;
