//! The audit trail of one server: reading it, and turning an entry back into something to do.

mod export;
mod listing;
mod server_events;
mod settle;
mod team;

use std::iter::successors;

use grantree_core::change::Changeset;
use grantree_store::{AuditEntry, Outcome, Status, Store};

use super::OpenServer;
use crate::api::{AppError, ErrorCode, Subject};
use crate::home::Home;

pub struct Trail<'a> {
    store: &'a Store,
    /// Where the server was reached this time.
    address: String,
    /// Newest first.
    entries: Vec<AuditEntry>,
    /// The undos that took back every part of a change, rather than only the entry that they name.
    whole_undos: Vec<i64>,
}

/// An entry of the audit trail, as something to undo or finish.
pub(crate) struct Sequel {
    pub title: String,
    pub changeset: Changeset,
    /// What following the passage will not bring about.
    pub limits: Vec<String>,
    /// Why it may not be meant for this server.
    pub caution: Option<String>,
}

impl OpenServer {
    /// First finds out how any interrupted change ended.
    pub async fn trail<'a>(&self, home: &'a Home) -> Result<Trail<'a>, AppError> {
        let address = self.endpoint()?.connector.address();
        let (store, evaluator) = (home.store().await?, self.current());
        let read = || store.audit_trail(evaluator.catalog().server.identifier.as_deref(), &address);
        let mut entries = read().await?;
        if entries.iter().any(|entry| entry.outcome.is_none())
            && let Some(lock) = store.lock_for_settling()?
        {
            // What is open while nothing runs was interrupted. The lock is not kept while a server is waited for.
            let interrupted = read().await?;
            drop(lock);
            for entry in interrupted.iter().filter(|entry| entry.outcome.is_none()) {
                if let Err(error) = self.settle(store, entry).await {
                    tracing::warn!(%error, entry = entry.id, "the outcome of an interrupted change is still not known");
                    if error.code == ErrorCode::Unreachable {
                        break;
                    }
                }
            }
            entries = read().await?;
        }
        let has_resumes = entries.iter().any(|entry| entry.intent.resumes.is_some());
        let whole_undos = if has_resumes { store.whole_undos().await? } else { Vec::new() };
        Ok(Trail { store, address, entries, whole_undos })
    }
}

impl Trail<'_> {
    fn entry(&self, id: i64) -> Result<&AuditEntry, AppError> {
        let place = self.entries.binary_search_by(|entry| id.cmp(&entry.id));
        place
            .map(|place| &self.entries[place])
            .map_err(|_| AppError::new(ErrorCode::NotFound, format!("this server's audit trail has no entry {id}")))
    }

    /// The later entry that took effect and refers to `id` as `link` says.
    fn sequel(&self, id: i64, link: fn(&AuditEntry) -> Option<i64>) -> Option<i64> {
        let mut later = self.entries.iter().take_while(|entry| entry.id > id);
        later.find(|entry| link(entry) == Some(id) && took_effect(entry)).map(|entry| entry.id)
    }

    fn undone_by(&self, id: i64) -> Option<i64> {
        let undo_of = |id| self.sequel(id, |entry| entry.intent.undoes);
        let is_whole = |undo: &i64| self.whole_undos.contains(undo);
        undo_of(id).or_else(|| self.parts(id).into_iter().filter_map(|part| undo_of(part.id)).find(is_whole))
    }

    /// The entries that make up one change with `id`: the one that began it, then each that resumed it.
    fn parts(&self, id: i64) -> Vec<&AuditEntry> {
        let earlier = |part: &&AuditEntry| self.entry(part.intent.resumes.filter(|&id| id < part.id)?).ok();
        let later = |part: &&AuditEntry| {
            let resumed_by = (part.outcome == Some(Outcome::Partial)).then(|| self.resumed_by(part.id))??;
            self.entry(resumed_by).ok()
        };
        let first = successors(self.entry(id).ok().filter(|entry| took_effect(entry)), earlier).last();
        successors(first, later).collect()
    }

    fn parts_to_undo(&self, id: i64) -> Vec<&AuditEntry> {
        self.parts(id).into_iter().filter(|part| self.undone_by(part.id).is_none()).collect()
    }

    /// An attempt to resume it may or may not have taken effect.
    fn has_open_resume(&self, parts: &[&AuditEntry]) -> bool {
        let resumes_it = |entry: &AuditEntry| parts.iter().any(|part| entry.intent.resumes == Some(part.id));
        parts.iter().any(|part| part.outcome == Some(Outcome::Partial))
            && self.entries.iter().any(|entry| entry.outcome.is_none() && resumes_it(entry))
    }

    fn resumed_by(&self, id: i64) -> Option<i64> {
        self.sequel(id, |entry| entry.intent.resumes)
    }

    /// An undo of an undo is a change again.
    fn is_undo(&self, entry: &AuditEntry) -> bool {
        let earlier = |entry: &&AuditEntry| {
            self.entry(entry.intent.undoes.or(entry.intent.resumes).filter(|&id| id < entry.id)?).ok()
        };
        successors(Some(entry), earlier).filter(|entry| entry.intent.undoes.is_some()).count() % 2 == 1
    }

    /// What `grantree undo` means: the latest change that still stands, or the rest of an undo that stopped halfway.
    pub fn latest_to_undo(&self) -> Result<Subject, AppError> {
        for entry in self
            .entries
            .iter()
            .filter(|entry| !entry.intent.notes.housekeeping)
            .filter(|entry| (took_effect(entry) || entry.outcome.is_none()) && self.undone_by(entry.id).is_none())
        {
            if entry.outcome.is_none() || !self.is_undo(entry) {
                return Ok(Subject::Undo { entry: entry.id });
            }
            if self.why_not_resume(entry).is_none() {
                return Ok(Subject::Resume { entry: entry.id });
            }
        }
        Err(AppError::new(
            ErrorCode::Refused,
            "there is nothing to undo: no change applied to this server from here still stands",
        ))
    }

    fn why_not_undo(&self, entry: &AuditEntry) -> Option<String> {
        let parts = self.parts_to_undo(entry.id);
        match self.undone_by(entry.id) {
            _ if entry.outcome.is_none() || self.has_open_resume(&parts) => {
                Some("how it ended is not known yet".to_owned())
            }
            _ if !took_effect(entry) => Some("it changed nothing".to_owned()),
            Some(undo) => Some(format!("entry {undo} has undone it")),
            None if parts.iter().any(|part| has_facts(part, true)) => None,
            None => Some(
                entry.intent.notes.for_good.first().cloned().unwrap_or_else(|| "it left nothing to restore".to_owned()),
            ),
        }
    }

    fn why_not_resume(&self, entry: &AuditEntry) -> Option<String> {
        match self.undone_by(entry.id).or(self.resumed_by(entry.id)) {
            _ if entry.outcome != Some(Outcome::Partial) => Some("it did not stop halfway".to_owned()),
            Some(later) => Some(format!("entry {later} has seen to it")),
            None => (!has_facts(entry, false)).then(|| "what is left cannot be repeated from the record".to_owned()),
        }
    }

    pub(crate) async fn undoing(&self, id: i64) -> Result<Sequel, AppError> {
        let entry = self.entry(id)?;
        refuse(entry, "undone", self.why_not_undo(entry))?;
        let (parts, mut changes, mut limits) = (self.parts_to_undo(id), Vec::new(), Vec::new());
        for part in &parts {
            changes.extend(self.changeset(part, true).await?.changes);
            for limit in &part.intent.notes.for_good {
                limits.extend((!limits.contains(limit)).then(|| limit.clone()));
            }
        }
        Ok(Sequel {
            title: format!("Undo: {}", parts.first().unwrap_or(&entry).intent.summary),
            changeset: Changeset::through(changes).reversed(),
            limits,
            caution: self.elsewhere(entry),
        })
    }

    pub(crate) async fn resuming(&self, id: i64) -> Result<Sequel, AppError> {
        let entry = self.entry(id)?;
        refuse(entry, "resumed", self.why_not_resume(entry))?;
        let notes = &entry.intent.notes;
        let is_left = |position: &usize| entry.steps.get(*position).is_some_and(|step| step.status != Status::Done);
        let limit = "setting a password or a secret, or ending sessions, is not repeated and has to be asked for again";
        Ok(Sequel {
            caution: self.elsewhere(entry),
            title: format!("Resume: {}", entry.intent.summary),
            changeset: Changeset { heirs: notes.heirs.clone(), ..self.changeset(entry, false).await? },
            limits: notes.unrepeatable.iter().any(is_left).then(|| limit.to_owned()).into_iter().collect(),
        })
    }

    fn elsewhere(&self, entry: &AuditEntry) -> Option<String> {
        let (there, here) = (&entry.intent.address, &self.address);
        let doubt =
            "if one is a physical copy of the other, they share an identifier and Grantree cannot tell them apart";
        (there != here).then(|| format!("this was applied at `{there}`, and this connection is to `{here}`; {doubt}"))
    }

    /// Through the steps that were done, or through those that were not.
    async fn changeset(&self, entry: &AuditEntry, done: bool) -> Result<Changeset, AppError> {
        let steps = self.store.changes(entry.id).await?.into_iter().zip(&entry.steps);
        Ok(Changeset::through(
            steps.filter(|(_, step)| (step.status == Status::Done) == done).flat_map(|(changes, _)| changes),
        ))
    }
}

fn took_effect(entry: &AuditEntry) -> bool {
    matches!(entry.outcome, Some(Outcome::Applied | Outcome::Partial))
}

fn has_facts(entry: &AuditEntry, done: bool) -> bool {
    entry.steps.iter().any(|step| (step.status == Status::Done) == done && step.facts > 0)
}

fn refuse(entry: &AuditEntry, verb: &str, why: Option<String>) -> Result<(), AppError> {
    let message = |why| format!("entry {} ({}) cannot be {verb}: {why}", entry.id, entry.intent.summary);
    why.map_or(Ok(()), |why| Err(AppError::new(ErrorCode::Refused, message(why))))
}
