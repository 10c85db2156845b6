//! `snapshot` and `history`.

use std::io::Write;

use grantree_app::api::{ExportSnapshot, SetRetention};

use crate::arguments::Source;
use crate::failure::Failure;
use crate::output::Cell::{Count, Flag, Text};
use crate::output::{self, Format, Rows};
use crate::{open, terminal};

const COLUMNS: &[&str] = &["source", "taken_at", "summary", "bytes", "other_server"];

#[derive(clap::Args)]
pub struct Snapshot {
    #[command(flatten)]
    source: Source,
    /// The file to write, gzipped if its name ends in .gz, or - for standard output
    #[arg(short, long, value_name = "FILE.grantree")]
    output: String,
    /// Record the server's host and port too
    #[arg(long)]
    include_host: bool,
}

#[derive(clap::Args)]
pub struct History {
    /// A saved connection's name
    #[arg(value_name = "CONNECTION")]
    source: String,
    /// From now on keep this many days, and delete what is older; 0 keeps no history
    #[arg(long, value_name = "DAYS")]
    keep: Option<u32>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub async fn snapshot(arguments: Snapshot) -> Result<(), Failure> {
    let Snapshot { source, output: path, include_host } = arguments;
    let server = open::server(&open::home(), source).await?;
    open::warn_of_unread(&server)?;
    if path == "-" {
        let mut out = output::stdout();
        server.write_snapshot(include_host, &mut out)?;
        return Ok(out.flush()?);
    }
    Ok(server.export_snapshot(&ExportSnapshot { path, include_host })?)
}

pub async fn history(arguments: History) -> Result<(), Failure> {
    let home = open::home();
    let server = open::server(&home, Source { source: arguments.source }).await?;
    if let Some(days) = arguments.keep {
        server.set_retention(&home, SetRetention { days }).await?;
    }
    let history = server.history(&home).await?;
    match (history.problem, history.retention_days) {
        (Some(problem), _) => return Err(problem.into()),
        (_, None) => return Err(Failure::input("only a saved connection keeps a history", "Save it in the window.")),
        (_, Some(0)) => terminal::warn("this connection keeps no history; --keep turns it on"),
        _ => {}
    }
    let mut rows = Rows::new(arguments.format, COLUMNS);
    for entry in &history.entries {
        let source = format!("history:{}", entry.id);
        rows.push(&[
            Text(&source),
            Text(&entry.taken_at),
            Text(&entry.summary),
            Count(entry.bytes),
            Flag(entry.other_server),
        ])?;
    }
    Ok(rows.finish()?)
}
