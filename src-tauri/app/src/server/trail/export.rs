//! The audit trail as a file.

use std::path::Path;

use crate::api::{AppError, AuditDetail, ExportAudit};
use crate::home::files;
use crate::server::Trail;

impl AuditDetail {
    pub const COLUMNS: [&'static str; 15] = [
        "id",
        "time",
        "outcome",
        "role",
        "summary",
        "reason",
        "os_user",
        "address",
        "server_id",
        "undoes",
        "resumes",
        "sql",
        "impact",
        "detail",
        "self_grant",
    ];

    /// One for each of [`Self::COLUMNS`].
    pub fn fields(self) -> [String; 15] {
        let (row, id) = (self.row, |id: Option<i64>| id.map(|id| id.to_string()).unwrap_or_default());
        [
            row.id.to_string(),
            row.time,
            row.outcome.as_str().to_owned(),
            row.role,
            row.summary,
            row.reason.unwrap_or_default(),
            row.os_user,
            self.address,
            self.server_id.unwrap_or_default(),
            id(row.undoes),
            id(row.resumes),
            self.sql,
            self.impact,
            self.detail.unwrap_or_default(),
            row.self_grant.to_string(),
        ]
    }
}

impl Trail<'_> {
    pub fn export(&self, request: &ExportAudit) -> Result<usize, AppError> {
        let (details, path) = (self.details(&request.filter)?, Path::new(&request.path));
        let count = details.len();
        files::write_with(path, |file| {
            if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
                return Ok(serde_json::to_writer_pretty(file, &details)?);
            }
            files::write_csv(file, &AuditDetail::COLUMNS, details.into_iter().map(AuditDetail::fields))
        })?;
        Ok(count)
    }
}
