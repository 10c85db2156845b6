//! What Grantree keeps on this computer: saved connections, the audit trail and history in SQLite, passwords in the
//! keychain, and snapshots in files.

mod acceptances;
mod access_files;
mod audit;
mod compat;
mod connections;
mod damage;
mod database;
mod decisions;
pub mod encoding;
mod error;
mod evidence;
mod history;
pub mod keychain;
mod locks;
mod occasions;
mod predecessors;
mod preferences;
pub mod snapshot;
mod stored_changes;
mod timers;

pub use acceptances::Acceptance;
pub use audit::{AuditEntry, Intent, Notes, Outcome, Status, Step, StepToRecord};
pub use compat::PlannedStep;
pub use connections::ConnectionRecord;
pub use database::Store;
pub use decisions::{DecisionRecord, ReviewRecord};
pub use error::StoreError;
pub use history::{HistoryRecord, NewHistory, RecentRecord};
pub use locks::AuditLock;
pub use occasions::Occasion;
pub use predecessors::Predecessor;
pub use preferences::Preference;
pub use stored_changes::StoredChanges;
pub use timers::{EndedTimer, LocalTimer, TimerEvent};
