//! Every public name of `grantree_store` 0.1.0 with its type, listed from that release's sources. Do not edit.

use grantree_core::access::Evaluator;
use grantree_core::catalog::Catalog;
use grantree_core::plan::Change;
use grantree_store::keychain::KeychainError;
use grantree_store::snapshot::{Provenance, Snapshot, SnapshotError};
use grantree_store::{
    Acceptance, AuditEntry, AuditLock, ConnectionRecord, HistoryRecord, Intent, LocalTimer, NewHistory, Notes,
    Occasion, Outcome, PlannedStep, Preference, RecentRecord, Status, Step, Store, StoreError, TimerEvent,
};
use jiff::Timestamp;
use secrecy::SecretString;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use super::*;

fn paths() {
    {
        use grantree_store::{
            Acceptance, AuditEntry, AuditLock, ConnectionRecord, HistoryRecord, Intent, LocalTimer, NewHistory, Notes,
            Occasion, Outcome, PlannedStep, Preference, RecentRecord, Status, Step, Store, StoreError, TimerEvent,
        };
    }
    {
        use grantree_store::keychain::{KeychainError, check, read, remove, write};
    }
    {
        use grantree_store::snapshot::{FORMAT, Provenance, Snapshot, SnapshotError, read, write, write_gzipped};
    }
}

#[rustfmt::skip]
async fn types() {
    traits!(Acceptance: Debug + Clone + Eq);
    fields!(Acceptance; finding: String, reason: String, os_user: String, accepted_at: String);
    let _: Result<Vec<Acceptance>, StoreError> = Store::acceptances(any::<&Store>(), any::<&str>()).await;
    let _: Result<(), StoreError> = Store::accept(any::<&Store>(), any::<&str>(), any::<&[String]>(), any::<&str>(), any::<&str>()).await;
    let _: Result<(), StoreError> = Store::reopen(any::<&Store>(), any::<&str>(), any::<&[String]>()).await;
    traits!(Intent: Debug + Clone + Eq);
    let _ = Intent { server_id: any::<Option<String>>(), address: any::<String>(), connection_name: any::<Option<String>>(), role: any::<String>(), os_user: any::<String>(), reason: any::<Option<String>>(), summary: any::<String>(), sql: any::<String>(), impact: any::<String>(), notes: any::<Notes>(), undoes: any::<Option<i64>>(), resumes: any::<Option<i64>>(), unshared_token: any::<Option<String>>() };
    traits!(Notes: Debug + Clone + Default + Eq + Serialize + DeserializeOwned);
    let _ = Notes { roles: any::<BTreeSet<String>>(), renames: any::<BTreeMap<String, String>>(), heirs: any::<BTreeMap<String, String>>(), for_good: any::<Vec<String>>(), unrepeatable: any::<BTreeSet<usize>>(), self_grant: any::<bool>(), housekeeping: any::<bool>() };
    traits!(Outcome: Debug + Copy + Eq);
    let _ = [Outcome::Applied, Outcome::Partial, Outcome::Failed, Outcome::Cancelled];
    traits!(Status: Debug + Copy + Eq);
    let _ = [Status::Waiting, Status::Committing, Status::Done, Status::Failed];
    traits!(AuditEntry: Debug + Clone + Eq);
    fields!(AuditEntry; id: i64, started_at: String, intent: Intent, outcome: Option<Outcome>, detail: Option<String>, finished_at: Option<String>, steps: Vec<Step>);
    traits!(Step: Debug + Clone + Eq);
    fields!(Step; entry: i64, database: String, statements: u32, facts: u32, status: Status, transaction_id: Option<String>);
    let _ = PlannedStep { database: any::<&str>(), statements: any::<usize>(), changes: any::<Vec<Change>>(), timers: any::<Vec<TimerEvent>>() };
    let _: Result<i64, StoreError> = Store::record_intent(any::<&Store>(), any::<&Intent>(), any::<&[PlannedStep<'_>]>()).await;
    let _: Result<(), StoreError> = Store::record_committing(any::<&Store>(), any::<i64>(), any::<usize>(), any::<&str>(), any::<&[Change]>()).await;
    let _: Result<(), StoreError> = Store::record_step(any::<&Store>(), any::<i64>(), any::<usize>(), any::<Status>()).await;
    let _: Result<(), StoreError> = Store::record_outcome(any::<&Store>(), any::<i64>(), any::<Outcome>(), any::<Option<&str>>()).await;
    let _: Result<(), StoreError> = Store::record_shared(any::<&Store>(), any::<i64>()).await;
    let _: Result<Vec<AuditEntry>, StoreError> = Store::audit_trail(any::<&Store>(), any::<Option<&str>>(), any::<&str>()).await;
    let _: Result<Vec<Vec<Change>>, StoreError> = Store::changes(any::<&Store>(), any::<i64>()).await;
    let _: Result<AuditLock, StoreError> = Store::lock_for_applying(any::<&Store>()).await;
    let _: Result<AuditLock, StoreError> = Store::lock_timers(any::<&Store>()).await;
    let _: Result<Option<AuditLock>, StoreError> = Store::lock_for_settling(any::<&Store>());
    traits!(ConnectionRecord: Debug + Clone + Eq);
    let _ = ConnectionRecord { id: any::<String>(), name: any::<String>(), colour: any::<Option<String>>(), production: any::<bool>(), read_only: any::<bool>(), parameters: any::<String>(), password_mode: any::<String>(), password_command: any::<String>(), in_keychain: any::<bool>(), cloud: any::<bool>() };
    let _: String = ConnectionRecord::new_id();
    let _: Result<Vec<ConnectionRecord>, StoreError> = Store::connections(any::<&Store>()).await;
    let _: Result<ConnectionRecord, StoreError> = Store::connection(any::<&Store>(), any::<&str>()).await;
    let _: Result<(), StoreError> = Store::add_connection(any::<&Store>(), any::<&ConnectionRecord>()).await;
    let _: Result<(), StoreError> = Store::update_connection(any::<&Store>(), any::<&ConnectionRecord>()).await;
    let _: Result<(), StoreError> = Store::remove_connection(any::<&Store>(), any::<&str>()).await;
    let _: Vec<PathBuf> = Store::set_aside_in(any::<&Path>());
    traits!(Store: Debug + Clone);
    let _: Result<PathBuf, StoreError> = Store::default_home();
    let _: bool = Store::is_in(any::<&Path>());
    let _: std::io::Result<()> = Store::make_home(any::<&Path>());
    let _: Result<Store, StoreError> = Store::open(any::<&Path>()).await;
    let _: &Path = Store::path(any::<&Store>());
    traits!(StoreError: Debug + Error);
    let _ = [StoreError::NoHome, StoreError::Unusable { path: any::<PathBuf>(), cause: any::<String>() }, StoreError::Newer { path: any::<PathBuf>() }, StoreError::Damaged { path: any::<PathBuf>(), cause: any::<String>() }, StoreError::Full { path: any::<PathBuf>() }, StoreError::Busy { path: any::<PathBuf>() }, StoreError::DuplicateName(any::<String>()), StoreError::NoSuchConnection, StoreError::NoOpenIntent(any::<i64>())];
    traits!(HistoryRecord: Debug + Clone + Eq);
    fields!(HistoryRecord; id: i64, server_id: Option<String>, taken_at: String, summary: String, bytes: i64);
    let _ = NewHistory { server_id: any::<Option<&str>>(), taken_at: any::<Timestamp>(), summary: any::<&str>(), snapshot: any::<&[u8]>(), after: any::<Option<i64>>() };
    traits!(RecentRecord: Debug + Clone + Eq);
    let _ = RecentRecord { path: any::<String>(), server: any::<String>(), taken_at: any::<Option<String>>() };
    let _: Result<Vec<HistoryRecord>, StoreError> = Store::history(any::<&Store>(), any::<&str>()).await;
    let _: Result<Option<(String, Vec<u8>)>, StoreError> = Store::history_snapshot(any::<&Store>(), any::<i64>()).await;
    let _: Result<Option<i64>, StoreError> = Store::add_history(any::<&Store>(), any::<&str>(), any::<&NewHistory<'_>>()).await;
    let _: Result<u32, StoreError> = Store::retention_days(any::<&Store>(), any::<&str>()).await;
    let _: Result<(), StoreError> = Store::set_retention_days(any::<&Store>(), any::<&str>(), any::<u32>()).await;
    let _: Result<(), StoreError> = Store::prune_history(any::<&Store>(), any::<&str>(), any::<Timestamp>()).await;
    let _: Result<Vec<RecentRecord>, StoreError> = Store::recent_snapshots(any::<&Store>()).await;
    let _: Result<(), StoreError> = Store::remember_snapshot(any::<&Store>(), any::<&RecentRecord>()).await;
    let _: Result<(), StoreError> = Store::forget_snapshot(any::<&Store>(), any::<&str>()).await;
    traits!(KeychainError: Debug + Clone + Eq + Error);
    let _ = [KeychainError::Absent(any::<String>()), KeychainError::Locked(any::<String>()), KeychainError::Silent, KeychainError::Failed(any::<String>())];
    let _: Result<(), KeychainError> = grantree_store::keychain::check().await;
    let _: Result<Option<SecretString>, KeychainError> = grantree_store::keychain::read(any::<&str>()).await;
    let _: Result<(), KeychainError> = grantree_store::keychain::write(any::<&str>(), any::<SecretString>()).await;
    let _: Result<(), KeychainError> = grantree_store::keychain::remove(any::<&str>()).await;
    let _: Option<&str> = KeychainError::cause(any::<&KeychainError>());
    traits!(Occasion: Debug + Copy + Eq);
    let _ = [Occasion::ExpireRan, Occasion::EverydayAdminDeclined];
    let _: Result<Option<String>, StoreError> = Store::last(any::<&Store>(), any::<&str>(), any::<Occasion>()).await;
    let _: Result<(), StoreError> = Store::note(any::<&Store>(), any::<&str>(), any::<Occasion>()).await;
    traits!(Preference: Debug + Copy + Eq);
    let _ = [Preference::CheckForUpdates];
    let _: Result<bool, StoreError> = Store::is_on(any::<&Store>(), any::<Preference>()).await;
    let _: Result<(), StoreError> = Store::turn(any::<&Store>(), any::<Preference>(), any::<bool>()).await;
    let _: &u64 = &grantree_store::snapshot::FORMAT;
    traits!(Provenance: Debug + Clone + Default + Eq);
    let _ = Provenance { taken_at: any::<Option<Timestamp>>(), taken_by: any::<Option<String>>(), program: any::<Option<String>>(), connection: any::<Option<String>>(), address: any::<Option<String>>() };
    traits!(Snapshot: Debug);
    fields!(Snapshot; provenance: Provenance, evaluator: Evaluator);
    traits!(SnapshotError: Debug + Error);
    let _ = [SnapshotError::Unreadable(any::<std::io::Error>()), SnapshotError::Empty, SnapshotError::Foreign(any::<&'static str>()), SnapshotError::Cut, SnapshotError::Damaged(any::<String>()), SnapshotError::NewerFormat(any::<u64>()), SnapshotError::Unknown(any::<String>()), SnapshotError::TooLarge(any::<String>())];
    let _: Result<Snapshot, SnapshotError> = grantree_store::snapshot::read(any::<&[u8]>());
    let _: std::io::Result<()> = grantree_store::snapshot::write_gzipped(any::<&Catalog>(), any::<&Provenance>(), any::<&mut dyn Write>());
    let _: std::io::Result<()> = grantree_store::snapshot::write(any::<&Catalog>(), any::<&Provenance>(), any::<&mut dyn Write>());
    traits!(TimerEvent: Debug + Clone + Eq);
    let _ = TimerEvent { server: any::<String>(), address: any::<String>(), role_oid: any::<u32>(), role: any::<String>(), member_oid: any::<u32>(), member: any::<String>(), grantor_oid: any::<u32>(), grantor: any::<String>(), until: any::<Option<i64>>(), reason: any::<String>(), set_by: any::<String>() };
    traits!(LocalTimer: Debug + Clone + Eq);
    fields!(LocalTimer; id: i64, event: TimerEvent, is_certain: bool);
    let _: Result<Vec<LocalTimer>, StoreError> = Store::timers(any::<&Store>(), any::<&str>(), any::<&str>()).await;
    let _: Result<(), StoreError> = Store::void_timer(any::<&Store>(), any::<&LocalTimer>(), any::<&str>()).await;
    let _: Result<(), StoreError> = Store::identify_timer(any::<&Store>(), any::<i64>(), any::<[u32; 2]>()).await;
}
