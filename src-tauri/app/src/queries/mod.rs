//! Questions about a catalog. Each is a method of `Session`.

mod access;
mod cells;
mod defaults;
mod explain;
mod find;
mod future;
mod holders;
mod info;
mod listing;
mod marks;
mod matrix;
mod objects;
mod policies;
mod privileges;
mod relatives;
mod roles;
mod search;
mod tree;

pub use listing::{AccessFilter, AccessRow};
pub(crate) use marks::mark;
pub(crate) use privileges::privilege_list;
pub(crate) use roles::shown_by;
pub(crate) use search::Search;
