//! Reviewing and applying edits.

mod apply;
mod review;

pub use review::ImpactRow;
