//! The server as people and teams.

mod compare;
mod groups;
mod map;
mod overview;
mod password;
mod rights;
mod users;

pub(crate) use grantree_core::people::{gives_access, members, parent_groups, parents};
pub(crate) use password::OwnPasswords;
