//! What Grantree keeps on this computer: saved connections and the audit trail in SQLite, passwords in the keychain.

mod acceptances;
mod audit;
mod connections;
mod database;
mod error;
pub mod keychain;

pub use acceptances::Acceptance;
pub use audit::{AuditEntry, AuditLock, Intent, Notes, Outcome, PlannedStep, Status, Step};
pub use connections::ConnectionRecord;
pub use database::Store;
pub use error::StoreError;
