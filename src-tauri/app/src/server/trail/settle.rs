//! Finding out how a change ended when Grantree, or its connection, did not see the end.

use grantree_core::change::{Change, Changeset, Edit, Plan, Problem};
use grantree_remote::{self as remote, Fate};
use grantree_store::{AuditEntry, Outcome, Status, Store};
use jiff::Timestamp;

use crate::api::AppError;
use crate::server::OpenServer;

impl OpenServer {
    /// Leaves the entry open while the server cannot tell.
    pub(super) async fn settle(&self, store: &Store, entry: &AuditEntry) -> Result<(), AppError> {
        let (mut done, mut detail) =
            (0, "interrupted between statements, so the server rolled back what was not committed");
        for (position, step) in entry.steps.iter().enumerate() {
            let is_done = match (step.status, &step.transaction_id) {
                (Status::Committing, Some(id)) => {
                    let changes = store.changes(entry.id).await?.into_iter().nth(position).unwrap_or_default();
                    let Some((is_done, how)) = self.was_committed(entry, id, changes).await? else { return Ok(()) };
                    // A physical copy shares the server's identifier, and would rightly say that it never saw this.
                    let endpoint = self.endpoint()?;
                    let is_same_place = entry.intent.address == endpoint.connector.address()
                        || entry.intent.connection_name.as_ref() == Some(&endpoint.name);
                    if !is_done && !is_same_place {
                        return Ok(());
                    }
                    detail = how;
                    is_done
                }
                (status, _) => status == Status::Done,
            };
            let has_begun = position == 0 || step.status != Status::Waiting;
            if has_begun {
                store.record_step(entry.id, position, if is_done { Status::Done } else { Status::Failed }).await?;
            }
            if !is_done {
                break;
            }
            done += 1;
        }
        let outcome = match done {
            _ if done == entry.steps.len() => Outcome::Applied,
            0 => Outcome::Failed,
            _ => Outcome::Partial,
        };
        let was_seen_through = entry.steps.iter().all(|step| step.status == Status::Done);
        Ok(store.record_outcome(entry.id, outcome, Some(detail).filter(|_| !was_seen_through)).await?)
    }

    /// The server's word outranks the catalog, which may have changed again since. But a server that crashes can hand
    /// out a lost transaction's id again, so after a crash its word is checked against the catalog.
    async fn was_committed(
        &self,
        entry: &AuditEntry,
        id: &str,
        changes: Vec<Change>,
    ) -> Result<Option<(bool, &'static str)>, AppError> {
        let (connector, server) = (&self.endpoint()?.connector, self.current().catalog().server.clone());
        let fate = remote::fate(connector, &server, id).await?;
        if server.standby || fate == Fate::InProgress {
            return Ok(None);
        }
        self.refresh_closely().await?;
        let (current, changeset) = (self.current(), Changeset::through(changes));
        let starts_here = |changeset: Changeset| {
            let is_elsewhere =
                |(_, problem): &(usize, Problem)| matches!(problem, Problem::Conflict(_) | Problem::Object(_));
            !changeset.changes.is_empty()
                && Plan::new(&current, &[Edit::Follow(changeset)])
                    .is_ok_and(|plan| !plan.problems.iter().any(is_elsewhere))
        };
        let is_as_before = fate != Fate::Aborted && starts_here(changeset.clone());
        let is_believed = match fate {
            Fate::Committed if is_as_before => {
                let undisturbed = remote::undisturbed_for(connector, &server).await?;
                // The store went by the system's clock, whichever `Home` has.
                let age = entry.started_at.parse().map(|started| Timestamp::now().duration_since(started));
                age.is_ok_and(|age| age.unsigned_abs() < undisturbed)
            }
            _ => fate == Fate::Committed,
        };
        Ok(match fate {
            Fate::Aborted => Some((false, "interrupted at COMMIT; the server says that it rolled back")),
            _ if is_believed => Some((true, "interrupted at COMMIT; the server says that it committed")),
            _ if is_as_before => Some((false, "interrupted at COMMIT; the server is as it was before")),
            _ => starts_here(changeset.reversed())
                .then_some((true, "interrupted at COMMIT; the server is as it would have left it")),
        })
    }
}
