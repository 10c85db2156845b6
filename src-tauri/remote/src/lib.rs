//! Everything that talks to a server.

pub mod connect;
pub mod postgres;
