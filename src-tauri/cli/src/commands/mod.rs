pub mod access;
pub mod can;
mod change;
pub mod create_role;
pub mod graph;
pub mod roles;
