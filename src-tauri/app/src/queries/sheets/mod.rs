//! Lists as rows of text, for CSV files.

#[macro_use]
pub(crate) mod rows;
pub(crate) mod evidence;
pub(crate) mod people;
