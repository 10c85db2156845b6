//! The audit trail as rows.

use std::collections::BTreeSet;

use grantree_store::{self as store, AuditEntry, Status};

use crate::api::{
    AppError, Applied, AuditDetail, AuditFilter, AuditRef, AuditRow, ErrorCode, ListAudit, Outcome, Page, Search,
    StepReport, StepStatus,
};
use crate::server::Trail;

impl Trail<'_> {
    pub fn list(&self, request: &ListAudit) -> Result<Page<AuditRow>, AppError> {
        Ok(request.range.page(&self.matching(&request.filter)?, |entry| self.row(entry)))
    }

    pub fn detail(&self, request: AuditRef) -> Result<AuditDetail, AppError> {
        Ok(self.detail_of(self.entry(request.entry)?))
    }

    pub fn details(&self, filter: &AuditFilter) -> Result<Vec<AuditDetail>, AppError> {
        Ok(self.matching(filter)?.into_iter().map(|entry| self.detail_of(entry)).collect())
    }

    /// A lost COMMIT that turns out to have gone through is no error.
    pub(crate) fn applied(&self, id: i64, error: Option<AppError>) -> Result<Applied, AppError> {
        let entry = self.entry(id)?;
        let outcome = if error.is_none() { Outcome::Applied } else { outcome(entry) };
        let error = error.filter(|_| outcome != Outcome::Applied);
        Ok(Applied { entry: id, outcome, steps: steps(entry), error, notices: Vec::new() })
    }

    fn matching(&self, filter: &AuditFilter) -> Result<Vec<&AuditEntry>, AppError> {
        let malformed = |text| {
            AppError::new(
                ErrorCode::InvalidInput,
                format!("`{text}` is not a time with a zone, such as 2031-05-06T07:08:09Z"),
            )
        };
        let since = filter
            .since
            .as_ref()
            .map(|text| text.parse::<jiff::Timestamp>().map_err(|_| malformed(text)))
            .transpose()?;
        let (search, mut names) = (Search::new(&filter.search), filter.role.iter().cloned().collect::<BTreeSet<_>>());
        let is_wanted = |entry: &&AuditEntry| {
            let intent = &entry.intent;
            let concerns_role = filter.role.is_none() || !names.is_disjoint(&intent.notes.roles);
            // Going back in time, a renamed role is known by its earlier name.
            for (new, old) in intent
                .notes
                .renames
                .iter()
                .filter(|_| entry.steps.first().is_some_and(|step| step.status == Status::Done))
            {
                if names.remove(new) {
                    names.insert(old.clone());
                }
            }
            let reason = intent.reason.as_deref().unwrap_or_default();
            concerns_role
                && filter.outcome.is_none_or(|wanted| wanted == outcome(entry))
                && since.is_none_or(|since| entry.started_at.parse::<jiff::Timestamp>().is_ok_and(|time| time >= since))
                && search.matches(|| {
                    let mark = if intent.notes.self_grant { "self-grant" } else { "" };
                    [
                        &*intent.summary,
                        reason,
                        &intent.sql,
                        &intent.impact,
                        &intent.role,
                        &intent.os_user,
                        outcome(entry).as_str(),
                        mark,
                    ]
                    .join(" ")
                })
        };
        Ok(self.entries.iter().filter(is_wanted).collect())
    }

    fn row(&self, entry: &AuditEntry) -> AuditRow {
        let intent = &entry.intent;
        AuditRow {
            id: entry.id,
            time: entry.started_at.clone(),
            os_user: intent.os_user.clone(),
            role: intent.role.clone(),
            summary: intent.summary.clone(),
            reason: intent.reason.clone(),
            outcome: outcome(entry),
            undoes: intent.undoes,
            resumes: intent.resumes,
            undone_by: self.undone_by(entry.id),
            resumed_by: self.resumed_by(entry.id),
            can_undo: self.why_not_undo(entry).is_none(),
            can_resume: self.why_not_resume(entry).is_none(),
            self_grant: intent.notes.self_grant,
        }
    }

    fn detail_of(&self, entry: &AuditEntry) -> AuditDetail {
        let intent = entry.intent.clone();
        AuditDetail {
            row: self.row(entry),
            address: intent.address,
            server_id: intent.server_id,
            connection_name: intent.connection_name,
            sql: intent.sql,
            impact: intent.impact,
            detail: entry.detail.clone(),
            steps: steps(entry),
        }
    }
}

pub(super) fn outcome(entry: &AuditEntry) -> Outcome {
    match entry.outcome {
        Some(store::Outcome::Applied) => Outcome::Applied,
        Some(store::Outcome::Partial) => Outcome::Partial,
        Some(store::Outcome::Failed) => Outcome::Failed,
        Some(store::Outcome::Cancelled) => Outcome::Cancelled,
        None => Outcome::Unknown,
    }
}

fn steps(entry: &AuditEntry) -> Vec<StepReport> {
    let reports = entry.steps.iter().map(|step| StepReport {
        database: step.database.clone(),
        statements: step.statements as usize,
        status: match step.status {
            Status::Waiting => StepStatus::NotRun,
            Status::Committing => StepStatus::Unknown,
            Status::Done => StepStatus::Done,
            Status::Failed => StepStatus::Failed,
        },
    });
    reports.collect()
}
