//! The routines and views that came with the server. They are the same in most databases, so one reads them for all.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use tokio::sync::OnceCell;

use super::node_tree::StoredQuery;
use super::stored::{Oid, StoredObject};

#[derive(Default)]
pub(super) struct BuiltIns {
    pub routines: Vec<StoredObject>,
    pub views: Vec<(Oid, StoredQuery)>,
}

/// For one reading of a server, since a restore may use a transaction's id again.
#[derive(Default)]
pub(super) struct SharedBuiltIns(Mutex<HashMap<String, Arc<OnceCell<BuiltIns>>>>);

impl SharedBuiltIns {
    pub fn with_fingerprint(&self, fingerprint: &str) -> Arc<OnceCell<BuiltIns>> {
        Arc::clone(self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(fingerprint.to_owned()).or_default())
    }
}

pub(super) fn sql() -> String {
    include_str!("sql/routines.sql").replace("{WHICH}", "<") + include_str!("sql/built_in_views.sql")
}
