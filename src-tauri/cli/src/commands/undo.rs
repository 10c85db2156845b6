//! `undo` and `resume`.

use grantree_app::api::{AuditFilter, Subject};
use grantree_app::{AppError, ErrorCode};

use super::change::Workbench;
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    /// This entry of `grantree log`, rather than the latest
    #[arg(long, value_name = "ID")]
    entry: Option<i64>,
    /// Go on without the objects that have been dropped since
    #[arg(long)]
    skip_dropped: bool,
}

impl Arguments {
    fn narrowed(&self, subject: Subject) -> Subject {
        if self.skip_dropped { subject.without_dropped() } else { subject }
    }
}

pub async fn undo(bench: &mut Workbench, arguments: Arguments) -> Result<(), Failure> {
    let subject = match arguments.entry {
        Some(entry) => Subject::Undo { entry },
        None => bench.server.trail(&bench.home).await?.latest_to_undo()?,
    };
    bench.carry_out(arguments.narrowed(subject)).await.map_err(|failure| match failure {
        Failure::App(error @ AppError { code: ErrorCode::Refused, help: None, .. }) if arguments.entry.is_none() => {
            error.with_help("To undo an earlier change, add --entry with its id from `grantree log`.").into()
        }
        other => other,
    })
}

pub async fn resume(bench: &mut Workbench, arguments: Arguments) -> Result<(), Failure> {
    let entries = bench.server.trail(&bench.home).await?.details(&AuditFilter::default())?;
    let entry = arguments.entry.or_else(|| entries.iter().find(|entry| entry.row.can_resume).map(|entry| entry.row.id));
    let entry =
        entry.ok_or_else(|| AppError::new(ErrorCode::Refused, "no change to this server has stopped halfway"))?;
    bench.carry_out(arguments.narrowed(Subject::Resume { entry })).await
}
