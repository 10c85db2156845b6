//! Applying the plan that was reviewed, one transaction after another, with the audit trail always a step ahead.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use grantree_core::change::{Approved, Facts, Plan, Transaction};
use grantree_core::sql::Sql;
use grantree_remote::{self as remote, ApplyFailure};
use grantree_store::{AuditLock, Outcome, Status, Store, StoreError};
use secrecy::SecretString;
use tokio_util::sync::CancellationToken;

use super::intent::{intent, planned_steps};
use super::{Applier, progress};
use crate::api::{AppError, Applied, ApplyReview, Edit, ErrorCode, SessionEvent, StepStatus, Subject};
use crate::editing::Reviewed;
use crate::home::{Endpoint, Home, locked};
use crate::server::OpenServer;

/// How often to plan again when someone else gets in between. Each time, one of those who compete gets through.
const ATTEMPTS: u32 = 20;
/// The pause before the next attempt is random, so that they do not meet again, up to a bound that keeps doubling.
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
const MOST_SURPRISES: usize = 20;

/// Why a transaction was not committed, as far as is known.
enum Halt {
    Cancelled,
    Failure(ApplyFailure),
    Other(AppError),
}

/// One apply in progress.
struct Run<'a> {
    server: &'a OpenServer,
    endpoint: &'a Endpoint,
    store: &'a Store,
    entry: i64,
    watched: Option<CancellationToken>,
    own_password: Option<&'a SecretString>,
    unrecorded: OnceLock<StoreError>,
}

impl Applier {
    pub async fn apply_review(&self, home: &Home, request: ApplyReview) -> Result<Applied, AppError> {
        self.server.endpoint()?;
        let _alone = self
            .applying
            .try_lock()
            .map_err(|_| AppError::new(ErrorCode::Refused, "a change is already being applied"))?;
        let cancelled = CancellationToken::new();
        *locked(&self.cancel) = cancelled.clone();
        self.apply(home, &*self.editor.reviewed()?, request, Some(cancelled)).await
    }

    /// Applies edits that need no review of their own, and leaves pending edits and any open review as they are.
    pub(crate) async fn apply_alone(
        &self,
        home: &Home,
        edits: Vec<Edit>,
        reason: Option<String>,
        confirmation: Option<String>,
    ) -> Result<Applied, AppError> {
        self.server.endpoint()?;
        self.server.refresh().await?;
        let shown = self.editor.review(home, Subject::Alone { edits }).await?;
        let request = ApplyReview { digest: shown.review.digest.clone(), reason, confirmation };
        self.apply(home, &shown, request, None).await
    }

    /// With `watched`, it tells of its progress and can be cancelled.
    #[tracing::instrument(skip_all, fields(transactions = shown.plan.transactions.len()))]
    async fn apply(
        &self,
        home: &Home,
        shown: &Reviewed,
        request: ApplyReview,
        watched: Option<CancellationToken>,
    ) -> Result<Applied, AppError> {
        let (endpoint, cancelled) = (self.server.endpoint()?, watched.clone().unwrap_or_default());
        let getting_ready = async {
            let turn = self.turn.lock().await;
            let timers = match shown.plan.touches_expiries() {
                true => Some(self.in_turn(home.store().await?.lock_timers_of(&self.server.server_key())).await?),
                false => None,
            };
            self.server.keep_timers_in(home).await?;
            // An interrupted change is settled first, while the catalog still shows what it left.
            if let Some(store) = home.store_if_any().await?
                && store.has_open_entry().await?
            {
                self.server.trail(home).await?;
            }
            let reviewed = self.review_again(home, &shown.subject, &request).await?;
            reviewed.plan.approve(self.server.safeguards(), request.confirmation.as_deref())?;

            // A change that cannot be recorded is not made.
            let store = home.store().await?;
            self.server.keep_timers_in(home).await?;
            Ok::<_, AppError>(((turn, timers), store, self.in_turn(store.lock_for_applying()).await?, reviewed))
        };
        let ready = cancelled.run_until_cancelled(Box::pin(getting_ready)).await;
        let (_held, store, lock, mut reviewed) = ready.unwrap_or_else(|| Err(cancellation())).map_err(unchanged)?;
        let intent = intent(endpoint, &reviewed, &request);
        let entry = store.record_plan(&intent, &planned_steps(&self.server, store, &intent, &reviewed.plan)?).await?;
        if intent.undoes.is_some() {
            store.record_whole_undo(entry).await?;
        }
        let (own_password, unrecorded) = (shown.own_password.as_ref(), OnceLock::new());
        let run = Run { server: &self.server, endpoint, store, entry, watched, own_password, unrecorded };
        let mut attempt = 1;
        let (done, halt) = loop {
            let approved = reviewed.plan.approve(self.server.safeguards(), request.confirmation.as_deref())?;
            match run.all(approved).await {
                (0, Some(Halt::Failure(ApplyFailure::Overtaken))) if attempt < ATTEMPTS => attempt += 1,
                ended => break ended,
            }
            let again = async {
                tokio::time::sleep((FIRST_PAUSE * (1 << attempt)).min(LONGEST_PAUSE).mul_f64(fastrand::f64())).await;
                self.review_again(home, &shown.subject, &request).await
            };
            match cancelled.run_until_cancelled(Box::pin(again)).await {
                Some(Ok(again)) => reviewed = again,
                Some(Err(error)) => break (0, Some(Halt::Other(error))),
                None => break (0, Some(Halt::Cancelled)),
            }
        };

        // A server that was given up is not waited for all over again.
        let mut is_silent = matches!(&halt, Some(Halt::Failure(ApplyFailure::Read(error))) if error.is_silence());
        let mut error = run.conclude(&reviewed.plan, done, halt).await;
        drop(lock);
        // What happened stands whether or not the catalog can be read again; the watcher will report that.
        if !is_silent && let Err(error) = self.server.refresh_closely().await {
            is_silent = error.code == ErrorCode::Unreachable;
            tracing::warn!(%error, "the catalog could not be read after a change");
        }
        if let Some(outdated) = error.take_if(|error| error.code == ErrorCode::ReviewOutdated) {
            return Err(outdated);
        }
        let mut applied = self.server.trail(home).await?.applied(entry, error)?;
        tracing::info!(entry, outcome = ?applied.outcome, "a change has ended");
        applied.notices.extend(run.unrecorded.get().map(|cause| {
            format!("the audit trail could not record how this ended, and will ask the server later: {cause}")
        }));
        let is_done = |position: usize| applied.steps.get(position).is_some_and(|step| step.status == StepStatus::Done);
        if let Some(password) =
            shown.own_password.as_ref().filter(|_| own_password_step(&reviewed.plan).is_some_and(is_done))
        {
            applied.notices.extend(home.follow_password(endpoint, password).await);
        }
        let unshared = match is_silent {
            true => intent.unshared_token.as_ref().map(|_| "the server does not answer".to_owned()),
            false => self.server.share_trail(home).await.err().map(|error| error.message),
        };
        applied.notices.extend(
            unshared.map(|why| format!("this is not in the team's audit trail yet, and will be added later: {why}")),
        );
        if applied.outcome.may_have_changed_something() {
            self.editor.unstage(&reviewed.ids);
        }
        Ok(applied)
    }

    /// What has been committed stays, and a COMMIT that has been sent is seen through.
    pub fn cancel_apply(&self) {
        locked(&self.cancel).cancel();
    }

    async fn in_turn(&self, lock: impl Future<Output = Result<AuditLock, StoreError>>) -> Result<AuditLock, AppError> {
        let patience = self.server.endpoint()?.connector.patience();
        let waited = patience.wait("another Grantree on this computer to finish its change", lock).await;
        Ok(waited.map_err(|stall| AppError::new(ErrorCode::Store, stall.to_string()).with_help("Try again."))??)
    }

    async fn review_again(
        &self,
        home: &Home,
        subject: &Subject,
        request: &ApplyReview,
    ) -> Result<Arc<Reviewed>, AppError> {
        self.server.refresh_closely().await?;
        let reviewed = self.editor.review(home, subject.clone()).await?;
        if reviewed.review.digest == request.digest {
            return reviewed.starting_at(self.server.now());
        }
        Err(AppError::new(ErrorCode::ReviewOutdated, "the server has changed since the review, so nothing was applied")
            .with_help("Read the new review, then apply again."))
    }
}

impl Run<'_> {
    /// How many transactions were committed, and what stopped the next.
    async fn all(&self, approved: Approved<'_>) -> (usize, Option<Halt>) {
        let transactions = &approved.plan().transactions;
        let opening = remote::Applier::open(&self.endpoint.connector, approved);
        let mut applier = match self.watched.clone().unwrap_or_default().run_until_cancelled(opening).await {
            Some(Ok(applier)) => applier,
            Some(Err(failure)) => return (0, Some(Halt::Failure(failure))),
            None => return (0, Some(Halt::Cancelled)),
        };
        for position in 0..transactions.len() {
            match self.one(&mut applier, transactions, position).await {
                Ok(()) => {
                    // The next transaction has to sign in again.
                    let renewed = self.own_password.filter(|_| own_password_step(approved.plan()) == Some(position));
                    renewed.inspect(|&password| self.endpoint.connector.renew_password(password.clone()));
                }
                Err(halt @ Halt::Failure(ApplyFailure::Strayed { .. })) => return (position + 1, Some(halt)),
                Err(halt) => return (position, Some(halt)),
            }
        }
        (transactions.len(), None)
    }

    async fn one(&self, applier: &mut remote::Applier<'_>, all: &[Transaction], position: usize) -> Result<(), Halt> {
        let count = |transactions: &[Transaction]| transactions.iter().map(|one| one.statements.len()).sum::<usize>();
        let (transaction, earlier, total) = (&all[position], count(&all[..position]), count(all));
        let progress = |done| {
            if self.watched.is_some() {
                let (done, database) = (earlier + done, transaction.database.clone());
                self.server.announce(SessionEvent::Applying { done, total, database });
            }
        };
        let cancelled = self.watched.clone().unwrap_or_default();
        progress(0);
        let preparing = cancelled.run_until_cancelled(applier.prepare(transaction, &progress));
        let prepared = preparing.await.ok_or(Halt::Cancelled)?.map_err(Halt::Failure)?;

        let id = prepared.id.clone();
        let recorded = self.record_found(position, &id, transaction, &prepared.facts).await;
        recorded.map_err(|error| Halt::Other(error.into()))?;
        let committed = prepared.commit().await;
        match &committed {
            Ok(()) => progress(transaction.statements.len()),
            Err(ApplyFailure::Strayed { found, .. }) => {
                self.logged(self.record_found(position, &id, transaction, found).await);
            }
            Err(_) => return committed.map_err(Halt::Failure),
        }
        self.logged(self.store.record_step(self.entry, position, Status::Done).await);
        committed.map_err(Halt::Failure)
    }

    async fn record_found(
        &self,
        position: usize,
        id: &str,
        step: &Transaction,
        found: &Facts,
    ) -> Result<(), StoreError> {
        let changes = self.store.pack(step.each_change(found))?;
        self.store.record_verified(self.entry, position, id, changes).await
    }

    /// Writes the outcome, unless that has to wait for the server's word.
    async fn conclude(&self, plan: &Plan, done: usize, halt: Option<Halt>) -> Option<AppError> {
        let Some(halt) = halt else {
            self.logged(self.store.record_outcome(self.entry, Outcome::Applied, None).await);
            return None;
        };
        let has_failed = !matches!(halt, Halt::Cancelled | Halt::Failure(ApplyFailure::Strayed { .. }));
        let (outcome, error) = match halt {
            Halt::Failure(failure @ ApplyFailure::Unconfirmed) => return Some(describe(failure)),
            Halt::Cancelled => (Outcome::Cancelled, cancellation()),
            Halt::Failure(failure) => (Outcome::Failed, describe(failure)),
            Halt::Other(error) => (Outcome::Failed, error),
        };
        if has_failed {
            self.logged(self.store.record_step(self.entry, done, Status::Failed).await);
        }
        let detail =
            [Some(&error.message), error.detail.as_ref()].into_iter().flatten().cloned().collect::<Vec<_>>().join("\n");
        self.logged(
            self.store
                .record_outcome(self.entry, if done == 0 { outcome } else { Outcome::Partial }, Some(&detail))
                .await,
        );
        let state = progress::worded(plan, done, has_failed);
        let help = error.help.as_ref().map_or_else(|| state.clone(), |help| format!("{state} {help}"));
        Some(error.with_help(help))
    }

    /// The entry stays open, and the server is asked about it later.
    fn logged(&self, recorded: Result<(), StoreError>) {
        if let Err(error) = recorded {
            tracing::error!(%error, "the outcome of a change could not be recorded");
            self.unrecorded.get_or_init(|| error);
        }
    }
}

/// The position of the transaction that sets the signed-in role's password. That role is altered last.
fn own_password_step(plan: &Plan) -> Option<usize> {
    let actor = plan.before.signed_in()?;
    plan.transactions
        .iter()
        .rposition(|one| one.footprint.roles.contains(&actor) && one.statements.iter().any(Sql::has_secret))
}

/// For whatever stops a change before its first statement.
fn unchanged(error: AppError) -> AppError {
    if !matches!(error.code, ErrorCode::Cancelled | ErrorCode::Unreachable | ErrorCode::Server | ErrorCode::Store) {
        return error;
    }
    let help = format!("Nothing was changed. {}", error.help.as_deref().unwrap_or_default());
    error.with_help(help.trim_end())
}

fn cancellation() -> AppError {
    AppError::new(ErrorCode::Cancelled, "the change was cancelled")
}

fn describe(failure: ApplyFailure) -> AppError {
    let error = AppError::new(ErrorCode::Server, failure.to_string());
    match failure {
        ApplyFailure::Read(cause) => cause.into(),
        ApplyFailure::Statement { statement, detail, .. } => {
            error.with_detail(detail.into_iter().chain([statement]).collect::<Vec<_>>().join("\n"))
        }
        ApplyFailure::Locked { statement } => {
            error.with_help("Try again once that transaction has ended.").with_detail(statement)
        }
        ApplyFailure::Diverged(surprises) | ApplyFailure::Strayed { surprises, .. } => {
            let lines: Vec<String> =
                surprises.iter().take(MOST_SURPRISES).map(|change| change.as_surprise("was")).collect();
            error.with_detail(lines.join("\n"))
        }
        ApplyFailure::StillTied { .. } => error.with_help("End its sessions first."),
        ApplyFailure::Unconfirmed => error.with_help("The audit trail will show which, once the server answers."),
        ApplyFailure::Overtaken => error,
    }
}
