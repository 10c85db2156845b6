//! Snapshots: opening, exporting, keeping a history of them, and comparing two.

mod compare;
mod export;
mod history;
mod open;
mod window;

pub use compare::{Compared, DiffRow};
pub(crate) use history::{Recorded, keep_history};
pub(crate) use window::Comparisons;
