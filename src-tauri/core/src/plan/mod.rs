//! From edits to statements and the catalog that they should leave behind. There is no other way to a write.

mod approval;
mod authority;
mod draft;
mod facts;
mod problem;

use serde::Deserialize;
use ts_rs::TS;

pub use approval::{Approved, Refusal, Safeguards};
pub use authority::may_create_roles;
pub use facts::{Fact, Footprint};
pub use problem::Problem;

use crate::access::{Cycle, Evaluator};
use crate::catalog::{ObjectName, Privileges, RoleId, Target};
use crate::sql::{self, Statement};

/// One thing that someone wants changed.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Edit {
    CreateRole { name: String, description: String, login: bool },
    Assign { member: String, role: String },
    Grant { role: String, object: ObjectName, privileges: Vec<String> },
}

#[derive(Debug)]
pub struct Plan {
    /// The home database's comes first, since it creates the roles that the others grant to.
    pub transactions: Vec<Transaction>,
    pub predicted: Evaluator,
    /// Each with the position of its edit. A plan that has any is never applied.
    pub problems: Vec<(usize, Problem)>,
    pub grants: Vec<PlannedGrant>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Transaction {
    pub database: String,
    pub statements: Vec<String>,
    /// What to read back before COMMIT.
    pub footprint: Footprint,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PlannedGrant {
    pub edit: usize,
    pub role: RoleId,
    pub target: Target,
    pub privileges: Privileges,
}

impl Plan {
    /// An edit with a problem is still predicted where that makes sense, so that a form can preview as it is filled.
    pub fn new(current: &Evaluator, edits: &[Edit]) -> Result<Self, Cycle> {
        let mut draft = draft::Draft::new(current);
        for (position, edit) in edits.iter().enumerate() {
            draft.add(position, edit);
        }
        let draft::Outcome { catalog, statements, problems, grants } = draft.finish();
        let mut transactions: Vec<Transaction> = Vec::new();
        for statement in statements {
            let database = match statement {
                Statement::Grant { target, .. } if !catalog.object(target.object).kind.is_shared() => {
                    catalog.database_of(target.object).map(|database| &*catalog.object(database).name)
                }
                _ => None,
            };
            let database = database.unwrap_or(&catalog.server.home_database);
            let position = transactions.iter().position(|known| known.database == database).unwrap_or_else(|| {
                let (statements, footprint) = (Vec::new(), Footprint::default());
                transactions.push(Transaction { database: database.to_owned(), statements, footprint });
                transactions.len() - 1
            });
            transactions[position].statements.push(statement.render(&catalog));
            transactions[position].footprint.cover(&statement);
        }
        transactions.sort_by_key(|transaction| transaction.database != catalog.server.home_database);
        Ok(Self { transactions, predicted: Evaluator::new(catalog)?, problems, grants })
    }

    pub fn script(&self) -> String {
        let transactions = self.transactions.iter().map(|one| (one.database.as_str(), one.statements.as_slice()));
        sql::script(&self.predicted.catalog().server.home_database, transactions)
    }
}
