//! Questions about a catalog. Each is a method of `Session`.

mod access;
mod defaults;
mod explain;
mod find;
mod holders;
mod info;
mod listing;
mod objects;
mod privileges;
mod relatives;
mod roles;
mod search;
mod tree;
mod wording;

pub use listing::{AccessFilter, AccessRow};
pub(crate) use privileges::privilege_list;
pub(crate) use wording::Wording;
pub use wording::counted;
