//! Materialize Cloud, against a mock of its APIs on loopback. Nothing here knows the real service's addresses.

mod api;
mod gateway;
mod mock;
mod sessions;
mod signing_in;
