//! The commands that wait for the server or the store. Each admits its caller, and passes the call on.

use std::sync::Arc;

use grantree_store::Occasion;

use super::{App, saving};
use crate::api::{
    AcceptFindings, AppError, Applied, ApplyReview, Ask, AuditDetail, AuditRef, AuditRow, CarryOver, ChangePassword,
    EndSession, ErrorCode, ExpiryRoutes, ExportAudit, ExportReport, ExportReportOn, FindingDetail, FindingRef,
    FindingRow, FindingsSummary, LeftBehind, ListActivity, ListAudit, ListFindings, ListServerEvents, Overview, Page,
    PastQueries, Presence, Reply, Review, ServerEvent, SessionRow, SetIdle, Subject,
};
use crate::home::{blocking, files};
use crate::queries;
use crate::queries::findings::Checked;
use crate::server::OpenServer;

impl App {
    /// What comes of it is in `cloud_status`.
    pub async fn refresh_cloud(&self) -> Result<(), AppError> {
        self.open()?.server.read_cloud().await;
        Ok(())
    }

    pub async fn answer_text(&self, request: Ask) -> Result<Reply, AppError> {
        let now = self.home.now();
        self.answer(move |open| queries::ask(&open.editor.view(), &request, now)).await
    }

    pub async fn open_review(&self, subject: Subject) -> Result<Review, AppError> {
        self.open()?.editor.open_review(&self.home, subject).await
    }

    pub async fn apply_review(&self, request: ApplyReview) -> Result<Applied, AppError> {
        self.open_to_admin()?.applier.apply_review(&self.home, request).await
    }

    pub async fn cancel_apply(&self) -> Result<(), AppError> {
        self.open()?.applier.cancel_apply();
        Ok(())
    }

    pub async fn list_audit(&self, request: ListAudit) -> Result<Page<AuditRow>, AppError> {
        self.open()?.server.trail(&self.home).await?.list(&request)
    }

    pub async fn audit_detail(&self, request: AuditRef) -> Result<AuditDetail, AppError> {
        self.open()?.server.trail(&self.home).await?.detail(request)
    }

    pub async fn list_server_events(&self, request: ListServerEvents) -> Result<Page<ServerEvent>, AppError> {
        self.open()?.server.list_server_events(request).await
    }

    pub async fn export_audit(&self, request: ExportAudit) -> Result<usize, AppError> {
        self.open()?.server.trail(&self.home).await?.export(&request)
    }

    pub async fn overview(&self) -> Result<Overview, AppError> {
        let mut overview = self.answer(|open| Ok(queries::figures(&open.server, &open.editor.view()))).await?;
        if overview.offers_everyday_admin {
            let (store, server) = (self.home.store().await?, self.open()?.server.server_key());
            overview.offers_everyday_admin = store.last(&server, Occasion::EverydayAdminDeclined).await?.is_none();
        }
        Ok(overview)
    }

    pub async fn decline_everyday_admin(&self) -> Result<(), AppError> {
        let server = self.open_to_admin()?.server.server_key();
        Ok(self.home.store().await?.note(&server, Occasion::EverydayAdminDeclined).await?)
    }

    pub async fn presence(&self) -> Result<Presence, AppError> {
        queries::presence(&self.open()?.server).await
    }

    pub async fn list_sessions(&self, request: ListActivity) -> Result<Page<SessionRow>, AppError> {
        queries::list_sessions(&self.open_to_anyone()?.server, request).await
    }

    pub async fn list_past_queries(&self, request: ListActivity) -> Result<PastQueries, AppError> {
        queries::list_past_queries(&self.open_to_anyone()?.server, request).await
    }

    pub async fn end_session(&self, request: EndSession) -> Result<Applied, AppError> {
        self.open_to_anyone()?.applier.end_session(&self.home, request).await
    }

    pub async fn change_password(&self, request: ChangePassword) -> Result<Applied, AppError> {
        self.open_to_anyone()?.applier.change_password(&self.home, request).await
    }

    pub async fn expiry_routes(&self) -> Result<ExpiryRoutes, AppError> {
        queries::expiry_routes(&self.home, &self.open()?.server).await
    }

    pub async fn left_behind(&self) -> Result<LeftBehind, AppError> {
        self.open()?.server.left_behind(&self.home, None).await
    }

    pub async fn carry_over(&self, request: CarryOver) -> Result<(), AppError> {
        self.open_to_admin()?.server.carry_over(&self.home, request).await
    }

    pub async fn set_idle(&self, request: SetIdle) -> Result<(), AppError> {
        self.open_to_anyone().map(|open| open.server.set_idle(request.idle))
    }

    pub async fn findings_summary(&self) -> Result<FindingsSummary, AppError> {
        self.ask_checked(|checked| Ok(checked.summary())).await
    }

    pub async fn list_findings(&self, request: ListFindings) -> Result<Page<FindingRow>, AppError> {
        self.ask_checked(move |checked| Ok(checked.list(&request))).await
    }

    pub async fn finding_detail(&self, request: FindingRef) -> Result<FindingDetail, AppError> {
        self.ask_checked(move |checked| checked.detail(&request)).await
    }

    async fn ask_checked<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Checked) -> Result<T, AppError> + Send + 'static,
    ) -> Result<T, AppError> {
        let checked = self.open()?.check(&self.home).await?;
        blocking(move || question(&checked)).await
    }

    pub async fn accept_findings(&self, request: AcceptFindings) -> Result<usize, AppError> {
        let checked = self.open_to_admin()?.check(&self.home).await?;
        checked.accept(&self.home, &[request.findings], &request.reason).await
    }

    pub async fn reopen_findings(&self, request: FindingRef) -> Result<usize, AppError> {
        self.open_to_admin()?.check(&self.home).await?.reopen(&self.home, &[request]).await
    }

    pub async fn export_report(&self, report: ExportReport) -> Result<(), AppError> {
        self.export_report_on(ExportReportOn { report, roles: Vec::new() }).await
    }

    /// Gives the demo an access file of its own, among this computer's data.
    pub async fn link_demo_rules(&self) -> Result<(), AppError> {
        let (open, path) = (self.open()?, self.home.store().await?.path().with_file_name("demo-rules.yaml"));
        if !open.server.is_the_demo() {
            return Err(AppError::new(ErrorCode::Refused, "those rules are for the demo"));
        }
        files::write(&path, include_bytes!("../../snapshots/demo-rules.yaml"))?;
        open.server.link_access_file(&self.home, Some(&path.to_string_lossy())).await
    }

    pub async fn export_report_on(
        &self,
        ExportReportOn { report: request, roles }: ExportReportOn,
    ) -> Result<(), AppError> {
        let report = async {
            let since = match request.since {
                Some(snapshot) => Some(Arc::new(OpenServer::open_snapshot(&self.home, snapshot).await?)),
                None => None,
            };
            queries::report_on(&self.home, &self.open()?.server, since.as_ref(), &roles).await
        };
        let (report, token) = self.until_saving_is_cancelled(report).await?;
        saving::write(request.path, token, move |file| file.write_all(report.as_bytes())).await
    }
}
