//! The only place where names and text become SQL.

mod quote;
mod script;
mod statement;

pub use quote::{identifier, is_unprintable, literal};
pub use script::script;
pub use statement::Statement;
