//! The commands about evidence of use, and about the decisions that go by it.

use grantree_core::access::Evaluator;
use grantree_core::evidence::Evidence;

use super::App;
use crate::api::{
    AddLogs, AppError, Decide, Decisions, Drafted, EvidenceSummary, ExportDecisions, LastSeen, ListDecisions, ListSeen,
    ListUsage, LoginRow, Page, RefusalRow, ReviewScope, RoleRef, Trim, UsageList,
};
use crate::home::logs::Logs;
use crate::home::{blocking, locked};
use crate::queries::decisions::AccessReview;
use crate::queries::evidence;

impl App {
    async fn ask_evidence<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Evaluator, &Evidence) -> Result<T, AppError> + Send + 'static,
    ) -> Result<T, AppError> {
        let evidence = self.open()?.server.evidence(&self.home).await?;
        self.answer(move |open| question(&open.editor.evaluator(), &evidence)).await
    }

    pub async fn evidence_summary(&self) -> Result<EvidenceSummary, AppError> {
        let open = self.open()?;
        Ok(evidence::summary(&open.server, &*open.server.evidence(&self.home).await?))
    }

    pub async fn add_logs(&self, AddLogs { paths, prefix }: AddLogs) -> Result<EvidenceSummary, AppError> {
        let (open, watched) = (self.open()?, self.open()?);
        let logs =
            Logs { paths: paths.into_iter().map(Into::into).collect(), prefix: prefix.filter(|it| !it.is_empty()) };
        *locked(&open.logs_read) = Some(0);
        let progress = move |done: u64, total: u64| {
            locked(&watched.logs_read)
                .as_mut()
                .map(|percent| *percent = (done * 100 / total.max(1)).min(100) as u8)
                .is_some()
        };
        let gathered = open.server.gather_evidence(&self.home, logs, progress).await;
        *locked(&open.logs_read) = None;
        Ok(evidence::summary(&open.server, &*gathered?))
    }

    pub async fn logs_read(&self) -> Result<Option<u8>, AppError> {
        Ok(*locked(&self.open()?.logs_read))
    }

    pub async fn cancel_logs(&self) -> Result<(), AppError> {
        *locked(&self.open()?.logs_read) = None;
        Ok(())
    }

    pub async fn forget_evidence(&self) -> Result<(), AppError> {
        self.open()?.server.forget_evidence(&self.home).await
    }

    pub async fn last_seen(&self) -> Result<LastSeen, AppError> {
        self.ask_evidence(|_, evidence| Ok(evidence::last_seen(evidence))).await
    }

    pub async fn login_detail(&self, request: RoleRef) -> Result<LoginRow, AppError> {
        self.ask_evidence(move |evaluator, evidence| evidence::login(evaluator, evidence, &request.role)).await
    }

    pub async fn list_logins(&self, request: ListSeen) -> Result<Page<LoginRow>, AppError> {
        self.ask_evidence(move |evaluator, evidence| Ok(evidence::list_logins(evaluator, evidence, &request))).await
    }

    pub async fn list_refusals(&self, request: ListSeen) -> Result<Page<RefusalRow>, AppError> {
        let now = self.home.now();
        self.ask_evidence(move |evaluator, evidence| Ok(evidence::list_refusals(evaluator, evidence, &request, now)))
            .await
    }

    pub async fn list_usage(&self, request: ListUsage) -> Result<UsageList, AppError> {
        let usage = self.open()?.server.usage(&self.home).await?;
        blocking(move || evidence::list_usage(&usage, &request)).await
    }

    pub async fn draft_trim(&self, request: Trim) -> Result<Drafted, AppError> {
        self.open()?.editor.draft_trim(&self.home, request).await
    }

    async fn access_review(&self, scope: ReviewScope) -> Result<AccessReview, AppError> {
        let open = self.open()?;
        AccessReview::open(&self.home, &open.server, &open.review_items, scope).await
    }

    pub async fn list_decisions(
        &self,
        ListDecisions { scope, search, all, range }: ListDecisions,
    ) -> Result<Decisions, AppError> {
        let review = self.access_review(scope).await?;
        blocking(move || Ok(review.list(&search, all, range))).await
    }

    /// A viewer may decide too, since nothing is sent to the server.
    pub async fn decide(&self, Decide { scope, ids, keep, note }: Decide) -> Result<(), AppError> {
        self.access_review(scope).await?.decide(&self.home, &ids, keep, &note).await
    }

    pub async fn finish_decisions(&self, scope: ReviewScope) -> Result<(), AppError> {
        self.access_review(scope).await?.finish(&self.home).await
    }

    pub async fn draft_removals(&self, scope: ReviewScope) -> Result<Drafted, AppError> {
        Ok(self.access_review(scope).await?.removals())
    }

    pub async fn export_decisions(&self, ExportDecisions { scope, path }: ExportDecisions) -> Result<String, AppError> {
        let (review, _) = self.until_saving_is_cancelled(self.access_review(scope)).await?;
        blocking(move || review.export(path.as_ref())).await
    }
}
