//! Ending the memberships that have expired, for the window and for `grantree expire`.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;
use std::time::Duration;

use grantree_core::catalog::{Catalog, Expiry, GrantKey};
use grantree_core::change::{Plan, Refusal};
use grantree_store::Occasion;
use jiff::Timestamp;
use tokio::time::Instant;
use tokio_util::sync::CancellationToken;

use super::Applier;
use crate::api::{AppError, Applied, Edit, ErrorCode, Lapse, Outcome, SessionEvent};
use crate::home::{Home, blocking};
use crate::server::OpenServer;

const TICK: Duration = Duration::from_secs(1);
/// Each attempt that the server refuses is an entry in the audit trail.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_secs(300);

/// What there is to do now.
#[derive(Debug, Clone, Default)]
pub struct Due {
    pub edits: Vec<Edit>,
    /// Those that the signed-in role cannot end.
    pub stuck: Vec<Lapse>,
    /// Of `edits`, those that take a grant away. The others clear the dates of grants that are gone already.
    revoking: Vec<Edit>,
}

/// Each with whether its grant still stands.
fn due_timers(catalog: &Catalog, now: Timestamp) -> Vec<(&Expiry, bool)> {
    let running = catalog.running_expiries();
    let running: HashSet<GrantKey> = running.into_iter().map(Expiry::key).collect();
    let timers = catalog.timers.iter().map(|timer| (timer, running.contains(&timer.key())));
    timers.filter(|&(timer, stands)| !stands || timer.until <= now).collect()
}

fn lapse(edit: &Edit, problem: Option<String>) -> Option<Lapse> {
    let Edit::EndTimed { member, role, .. } = edit.clone() else { return None };
    Some(Lapse { member, role, problem, still_has: None, sessions: Vec::new() })
}

fn due(server: &OpenServer) -> Result<Due, AppError> {
    let evaluator = server.current();
    let name = |role| evaluator.catalog().role(role).name.clone();
    let edit = |(timer, stands): (&Expiry, bool)| {
        let (member, role, grantor) = (name(timer.member), name(timer.role), timer.grantor.map(name));
        (Edit::EndTimed { member, role, grantor, due: Some(timer.until.to_string()) }, stands)
    };
    let (edits, stand): (Vec<Edit>, Vec<bool>) =
        due_timers(evaluator.catalog(), server.now()).into_iter().map(edit).unzip();
    let problems = if edits.is_empty() { Vec::new() } else { Plan::new(&evaluator, &edits)?.problems };
    let may_tidy = evaluator.signed_in().is_some_and(|me| evaluator.manages_members(me));
    let mut due = Due::default();
    for (position, (edit, stands)) in edits.into_iter().zip(stand).enumerate() {
        match problems.iter().find(|(at, _)| *at == position) {
            Some((_, problem)) => due.stuck.extend(lapse(&edit, Some(problem.to_string()))),
            None if stands || may_tidy => {
                due.revoking.extend(stands.then(|| edit.clone()));
                due.edits.push(edit);
            }
            None => {}
        }
    }
    Ok(due)
}

impl Applier {
    pub fn due(&self) -> Result<Due, AppError> {
        due(&self.server)
    }

    /// Returns what this run ended or could not end. What another runner got to first is in neither.
    pub async fn expire(
        &self,
        home: &Home,
        reason: Option<String>,
        confirmation: Option<String>,
    ) -> Result<Vec<Lapse>, AppError> {
        self.expire_among(home, None, reason, confirmation).await
    }

    /// With `reviewed`, whatever else has fallen due is left, and reported as overdue.
    pub async fn expire_among(
        &self,
        home: &Home,
        reviewed: Option<&[Edit]>,
        reason: Option<String>,
        confirmation: Option<String>,
    ) -> Result<Vec<Lapse>, AppError> {
        let attempt =
            async |edits: Vec<Edit>| match self.apply_alone(home, edits, reason.clone(), confirmation.clone()).await {
                Ok(Applied { outcome, error, .. }) => (outcome, error),
                Err(error) => (Outcome::Failed, Some(error)),
            };
        let (due, mut lapses) = (self.due_now(reviewed).await?, Vec::new());
        let (outcome, mut error) =
            if due.edits.is_empty() { (Outcome::Applied, None) } else { attempt(due.edits).await };
        let mut left = match outcome {
            Outcome::Applied => Due { stuck: due.stuck, ..Due::default() },
            _ => self.due_now(reviewed).await?,
        };
        if matches!(outcome, Outcome::Applied | Outcome::Partial) {
            let ended = due.revoking.iter().filter(|edit| !left.revoking.contains(edit));
            lapses.extend(ended.filter_map(|edit| lapse(edit, None)));
        }
        // One that fails, or that someone else has just seen to, must not hold up the rest.
        for edit in left.edits {
            // What was waited for in vain is not waited for again for each.
            if !error.as_ref().is_some_and(|error| matches!(error.code, ErrorCode::Unreachable | ErrorCode::Store)) {
                let outcome;
                (outcome, error) = attempt(vec![edit.clone()]).await;
                if outcome == Outcome::Applied {
                    lapses.extend(lapse(&edit, None).filter(|_| left.revoking.contains(&edit)));
                    continue;
                }
            }
            let now = self.due_now(reviewed).await?;
            let problem = error.as_ref().map_or("its outcome is not known", |error| &error.message);
            lapses.extend(lapse(&edit, Some(problem.to_owned())).filter(|_| now.revoking.contains(&edit)));
            left.stuck = now.stuck;
        }
        // As last seen, since one may have become impossible to end meanwhile.
        lapses.splice(0..0, left.stuck);
        for lapse in lapses.iter_mut().filter(|lapse| lapse.problem.is_none()) {
            let users = self.look_after(lapse);
            lapse.sessions = self.server.sessions_of(&users).await;
        }
        Ok(lapses)
    }

    async fn due_now(&self, reviewed: Option<&[Edit]>) -> Result<Due, AppError> {
        self.server.refresh().await?;
        let server = Arc::clone(&self.server);
        let mut due = blocking(move || due(&server)).await?;
        let is_new = |edit: &Edit| reviewed.is_some_and(|reviewed| !reviewed.contains(edit));
        due.edits.retain(|edit| !is_new(edit));
        let new = due.revoking.extract_if(.., |edit| is_new(edit));
        due.stuck.extend(new.filter_map(|edit| lapse(&edit, Some("it fell due after the review".to_owned()))));
        Ok(due)
    }

    /// Fills in how the member still has the role, and returns the users whose sessions may have switched to it.
    fn look_after(&self, lapse: &mut Lapse) -> BTreeSet<String> {
        let evaluator = self.server.current();
        let (Some(member), Some(role)) = (evaluator.role_named(&lapse.member), evaluator.role_named(&lapse.role))
        else {
            return BTreeSet::new();
        };
        let (hierarchy, name) = (evaluator.hierarchy(), |role| evaluator.catalog().role(role).name.clone());
        lapse.still_has = hierarchy.above([member], |link| link.inherit || link.set).previous(role).map(|through| {
            if through == member { "by another grant".to_owned() } else { format!("through `{}`", name(through)) }
        });
        let (could, still_can) = (hierarchy.below([member], |link| link.set), hierarchy.below([role], |link| link.set));
        let users =
            could.roles().iter().filter(|&&user| evaluator.rules().offers.set_role && !still_can.contains(user));
        users.map(|&user| name(user)).collect()
    }

    /// Refuses what would be refused once something was due, so that a scheduler that can never work fails at once.
    pub fn allow_expiry(&self, confirmation: Option<&str>) -> Result<(), AppError> {
        let (safeguards, evaluator) = (self.server.safeguards(), self.server.current());
        self.server.endpoint()?;
        safeguards.allow_writes(evaluator.catalog().server.standby)?;
        if let Some(name) = safeguards.confirmation.filter(|&name| confirmation != Some(name)) {
            let error = AppError::from(Refusal::Unconfirmed(name.to_owned()));
            return Err(error.with_help(format!("Add --confirm with its name, `{name}`.")));
        }
        match evaluator.signed_in().is_some_and(|me| evaluator.manages_members(me)) {
            true => Ok(()),
            false => Err(AppError::new(
                ErrorCode::Refused,
                format!("`{}` may not revoke any membership", self.server.signed_in_as()),
            )),
        }
    }

    pub async fn end_sessions_of(
        &self,
        home: &Home,
        users: BTreeSet<String>,
        confirmation: Option<String>,
    ) -> Result<(), AppError> {
        let edits = users.into_iter().map(|role| Edit::EndSessions { role }).collect();
        self.apply_alone(home, edits, None, confirmation).await?.error.map_or(Ok(()), Err)
    }

    /// Leaves word that `grantree expire` is being run, for the window to show.
    pub async fn note_expire_run(&self, home: &Home) -> Result<(), AppError> {
        home.store().await?.note(&self.server.server_key(), Occasion::ExpireRan).await?;
        if let Some(mut team) = self.server.team_schema().await? {
            team.note_run().await?;
            team.close().await;
        }
        Ok(())
    }
}

/// Runs until `closed`, but sees a change that it has begun through to its end.
///
/// A production connection's name was typed when the time limit was set, and is not asked for again.
pub(crate) async fn keep_expiring(applier: Arc<Applier>, home: Arc<Home>, closed: CancellationToken) {
    let mut failed: (Vec<(GrantKey, Timestamp)>, Instant) = (Vec::new(), Instant::now());
    let due_now = || -> Vec<(GrantKey, Timestamp)> {
        due_timers(applier.server.current().catalog(), applier.server.now())
            .into_iter()
            .map(|(timer, _)| (timer.key(), timer.until))
            .collect()
    };
    while closed.run_until_cancelled(tokio::time::sleep(TICK)).await.is_some() {
        let due = due_now();
        let is_paused = failed.1 > Instant::now() && due.iter().all(|one| failed.0.contains(one));
        if due.is_empty() || is_paused || applier.server.cannot_write().is_some() {
            continue;
        }
        let confirmation = applier.server.safeguards().confirmation.map(str::to_owned);
        match applier.expire(&home, None, confirmation).await {
            Ok(lapses) => {
                if !lapses.is_empty() {
                    applier.server.announce(SessionEvent::Expired { lapses });
                }
                failed = (due, Instant::now() + PAUSE_AFTER_FAILURE);
                failed.0.retain(|one| due_now().contains(one));
            }
            Err(error) => {
                tracing::debug!(%error, "expiry has to wait for the server");
                // Signing in again and again with a password that is refused could lock the account.
                let pause = if error.code == ErrorCode::Unreachable { 3 * TICK } else { PAUSE_AFTER_FAILURE / 5 };
                failed = (due, Instant::now() + pause);
            }
        }
    }
}
