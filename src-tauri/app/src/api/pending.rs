//! Edits that have been staged and not yet applied.

pub use grantree_core::catalog::MembershipOptions;
use grantree_core::catalog::ObjectName;
pub use grantree_core::change::draft::Mark;
pub use grantree_core::change::{Edit, GrantState, PolicyChanges, PolicyDefinition};
pub use grantree_core::rules::Level;
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use super::{Range, Tally, TransactionSql, Warning};

/// An edit takes the place of an earlier one about the same thing, and one that changes nothing is not kept.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct StageEdits {
    pub edits: Vec<Edit>,
    /// The id of a pending edit whose place these take.
    pub replacing: Option<u32>,
}

/// The password becomes a SCRAM verifier at once, and is kept nowhere.
#[derive(Debug, Deserialize, TS)]
pub struct StagePassword {
    pub role: String,
    /// `None` removes the role's password.
    #[ts(type = "string | null")]
    pub password: Option<SecretString>,
}

#[derive(Debug, Clone, Copy, Deserialize, TS)]
pub struct EditRef {
    pub id: u32,
}

#[derive(Debug, Clone, Default, Serialize, TS)]
pub struct Pending {
    pub edits: Vec<PendingEdit>,
    pub gaining: Tally,
    pub losing: Tally,
    /// The roles whose own attributes or memberships would change, by the names that they would have.
    pub roles: Vec<String>,
    /// The roles that would be renamed, so that a selection can follow.
    pub renames: Vec<Rename>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Rename {
    pub from: String,
    pub to: String,
}

#[derive(Debug, Clone, Serialize, TS)]
pub struct PendingEdit {
    pub id: u32,
    /// `Grant SELECT on sales.orders to analyst`
    pub title: String,
    /// Why it cannot be applied, if it cannot.
    pub problem: Option<Warning>,
}

/// Tries edits on top of the pending ones without staging them, for a form that is being filled in.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct PreviewEdits {
    pub edits: Vec<Edit>,
}

/// In its warnings, `edit` is a position in the request.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Preview {
    pub transactions: Vec<TransactionSql>,
    pub problems: Vec<Warning>,
    pub warnings: Vec<Warning>,
    pub gaining: Tally,
    pub losing: Tally,
}

/// What a role would hold once the edits were applied, apart from PUBLIC's. The role need not have a valid name yet.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct PreviewPrivileges {
    pub edits: Vec<Edit>,
    pub role: String,
    pub range: Range,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct MarkedMembership {
    pub member: String,
    pub role: String,
    pub mark: Mark,
}

#[derive(Debug, Clone, Deserialize, TS)]
pub struct ObjectNames {
    pub objects: Vec<ObjectName>,
}
