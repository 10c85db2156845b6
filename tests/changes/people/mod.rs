//! Users, groups, the three rights, timed access, the team schema and tenants.

mod activity;
mod admission;
mod comparing;
mod expiry;
mod rights;
pub mod support;
mod team;
mod tenants;
mod timed;
mod users;
