//! Statements and scripts, written with [`crate::quote`].

mod expression;
mod render;
mod script;
mod setting;
mod statement;
pub(crate) mod team;
mod template;
mod text;

pub use expression::{Expression, NotAnExpression};
pub use script::{TEXT_SETTINGS, one_by_one, script};
pub use setting::quoted_list;
pub(crate) use setting::{stored_name, stored_value};
pub(crate) use statement::{Action, PolicyClauses, RoleOptions, Statement};
pub use template::{RowRule, qualified};
pub use text::{Sql, Verifier};

pub use crate::compat::sql::*;
