//! `undo` and `resume`.

use grantree_app::api::{AuditFilter, Subject};
use grantree_app::{AppError, ErrorCode};

use super::change::{self, Workbench};
use crate::arguments::Source;
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// This entry of `grantree log`, rather than the latest
    #[arg(long, value_name = "ID")]
    entry: Option<i64>,
    #[command(flatten)]
    change: change::Options,
}

pub async fn undo(arguments: Arguments) -> Result<(), Failure> {
    let bench = Workbench::open(arguments.source).await?;
    let subject = match arguments.entry {
        Some(entry) => Subject::Undo { entry },
        None => bench.session.trail(&bench.connections).await?.latest_to_undo()?,
    };
    bench.carry_out(subject, arguments.change).await.map_err(|failure| match failure {
        Failure::App(error @ AppError { code: ErrorCode::Refused, help: None, .. }) if arguments.entry.is_none() => {
            error.with_help("To undo an earlier change, add --entry with its id from `grantree log`.").into()
        }
        other => other,
    })
}

pub async fn resume(arguments: Arguments) -> Result<(), Failure> {
    let bench = Workbench::open(arguments.source).await?;
    let entries = bench.session.trail(&bench.connections).await?.details(&AuditFilter::default())?;
    let entry = arguments.entry.or_else(|| entries.iter().find(|entry| entry.row.can_resume).map(|entry| entry.row.id));
    let entry =
        entry.ok_or_else(|| AppError::new(ErrorCode::Refused, "no change to this server has stopped halfway"))?;
    bench.carry_out(Subject::Resume { entry }, arguments.change).await
}
