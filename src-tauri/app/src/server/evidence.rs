//! Gathering evidence of use: from the server, from logs, and from what a saved connection has seen before.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use grantree_core::evidence::{Evidence, Usage};
use grantree_remote::{LiveEvidence, read_evidence};

use super::OpenServer;
use crate::api::{AppError, ErrorCode};
use crate::home::logs::{self, Log, Logs, Progress};
use crate::home::{Home, blocking, locked};

/// For a list or a finding. A review always asks again.
const GOOD_FOR: Duration = Duration::from_secs(300);
/// How often to add again when another program has written in between.
const ATTEMPTS: usize = 10;

#[derive(Default)]
pub(crate) struct Gathered {
    latest: tokio::sync::Mutex<Option<(Instant, Arc<Evidence>)>>,
    usage: Mutex<Option<Arc<Usage>>>,
}

impl OpenServer {
    /// As lately gathered. An idle window does not wake the server for it.
    pub async fn evidence(&self, home: &Home) -> Result<Arc<Evidence>, AppError> {
        let mut latest = self.gathered.latest.lock().await;
        match &*latest {
            Some((at, known)) if at.elapsed() < GOOD_FOR || *self.idle.borrow() || self.snapshot().is_some() => {
                Ok(Arc::clone(known))
            }
            _ => self.add_up(home, &mut latest, self.ask_for_evidence().await, Vec::new()).await,
        }
    }

    /// Asks the server again, and adds `logs`.
    pub async fn gather_evidence(
        &self,
        home: &Home,
        logs: Logs,
        progress: impl Fn(u64, u64) -> bool + Send + Sync + 'static,
    ) -> Result<Arc<Evidence>, AppError> {
        let mut read = Vec::new();
        if !logs.paths.is_empty() {
            let LiveEvidence { log_line_prefix, log_timezone, .. } = self.ask_for_evidence().await;
            read = blocking(move || {
                logs.read(log_line_prefix.as_deref(), log_timezone.as_deref(), &progress as Progress<'_>)
            })
            .await?;
            // What was typed as a user's name and is none may be a password.
            let evaluator = self.current();
            read.iter_mut().for_each(|log| log.seen.retain(|(one, _)| evaluator.role_named(&one.role).is_some()));
            let is_here = |database: &str| database.is_empty() || evaluator.database_named(database).is_ok();
            if !read.iter().flat_map(|log| &log.seen).any(|(one, _)| is_here(&one.database)) {
                return Err(AppError::new(
                    ErrorCode::InvalidInput,
                    "the logs name no role and database of this server",
                )
                .with_help("They may be another server's."));
            }
        }
        let mut latest = self.gathered.latest.lock().await;
        self.add_up(home, &mut latest, self.ask_for_evidence().await, read).await
    }

    /// Whether what is seen adds up on this computer.
    pub fn keeps_evidence(&self) -> bool {
        self.endpoint().is_ok_and(|endpoint| endpoint.connection_id.is_some())
    }

    pub async fn forget_evidence(&self, home: &Home) -> Result<(), AppError> {
        let mut latest = self.gathered.latest.lock().await;
        if let Some(store) = home.store_if_any().await? {
            store.forget_evidence(&self.server_key()).await?;
        }
        *latest = None;
        Ok(())
    }

    /// Of the server as it is. It is worked out again only when the catalog or the evidence is another.
    pub async fn usage(self: &Arc<Self>, home: &Home) -> Result<Arc<Usage>, AppError> {
        let (server, evidence, evaluator) = (Arc::clone(self), self.evidence(home).await?, self.current());
        blocking(move || {
            let mut kept = locked(&server.gathered.usage);
            kept.take_if(|usage| {
                !Arc::ptr_eq(&usage.evaluator, &evaluator) || !Arc::ptr_eq(&usage.evidence, &evidence)
            });
            Ok(Arc::clone(kept.get_or_insert_with(|| Usage::new(&evaluator, &evidence).into())))
        })
        .await
    }

    /// A failure is one more reason why there is no evidence.
    async fn ask_for_evidence(&self) -> LiveEvidence {
        let why = match self.endpoint() {
            Err(_) => "a snapshot does not hold what has been run".to_owned(),
            Ok(endpoint) => match Box::pin(read_evidence(&endpoint.connector, self.current().catalog())).await {
                Ok(live) => return live,
                Err(error) => format!("the server could not be asked what has been run: {error}"),
            },
        };
        LiveEvidence::lacking(why)
    }

    async fn add_up(
        &self,
        home: &Home,
        latest: &mut Option<(Instant, Arc<Evidence>)>,
        live: LiveEvidence,
        mut logs: Vec<Log>,
    ) -> Result<Arc<Evidence>, AppError> {
        if latest.is_none() && self.is_the_demo() {
            logs.push(logs::read_text("demo.log", include_str!("../../snapshots/demo.log"))?);
        }
        let new = Arc::new((live, logs));
        let evidence = match latest.as_ref().filter(|_| !self.keeps_evidence()) {
            Some((_, known)) => added(Evidence::clone(known), &new).await?,
            None => match self.add_to_store(home, &new).await {
                Ok(evidence) => evidence,
                Err(error) => {
                    let mut evidence =
                        added(latest.as_ref().map(|it| Evidence::clone(&it.1)).unwrap_or_default(), &new).await?;
                    evidence.unkept = Some(error.message);
                    evidence
                }
            },
        };
        Ok(Arc::clone(&latest.insert((Instant::now(), evidence.into())).1))
    }

    /// Any connection to the server, and its snapshots, start from what is stored. Only a saved one adds to it.
    async fn add_to_store(&self, home: &Home, new: &Arc<(LiveEvidence, Vec<Log>)>) -> Result<Evidence, AppError> {
        let Some(store) = home.store_if_any().await? else { return added(Evidence::default(), new).await };
        let (key, damaged) =
            (self.server_key(), |error: serde_json::Error| AppError::new(ErrorCode::Store, error.to_string()));
        for _ in 0..ATTEMPTS {
            let (revision, json) = store.evidence(&key).await?.unzip();
            let stored = json.map(|json| serde_json::from_str(&json)).transpose().map_err(damaged)?;
            let evidence = added(stored.unwrap_or_default(), new).await?;
            if !self.keeps_evidence()
                || store
                    .replace_evidence(&key, revision.unwrap_or(0), &serde_json::to_string(&evidence).map_err(damaged)?)
                    .await?
            {
                return Ok(evidence);
            }
        }
        Err(AppError::new(ErrorCode::Store, "other programs keep writing to it"))
    }
}

async fn added(mut evidence: Evidence, new: &Arc<(LiveEvidence, Vec<Log>)>) -> Result<Evidence, AppError> {
    let new = Arc::clone(new);
    blocking(move || {
        new.0.add_to(&mut evidence);
        for Log { seen, period } in &new.1 {
            evidence.merge(seen.iter().cloned());
            period.iter().for_each(|period| evidence.cover(period.clone()));
        }
        evidence.compact();
        Ok(evidence)
    })
    .await
}
