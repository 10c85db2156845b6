//! The server as people and teams.

mod compare;
mod groups;
mod map;
mod overview;

mod rights;
mod users;

pub use compare::compare_roles;
pub use groups::list_groups;
pub use map::people_map;
pub(crate) use overview::figures;
pub use users::{list_users, user_detail};
