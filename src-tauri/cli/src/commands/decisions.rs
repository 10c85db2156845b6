//! `access-review` and `remove-reviewed`.

use std::path::PathBuf;

use grantree_app::api::{DecisionRow, Decisions, ObjectKind, ObjectName, Range, ReviewScope};
use grantree_app::queries::decisions::{AccessReview, KeptItems};
use grantree_app::queries::evidence;

use super::change::{GrantedToOthers, Request, Workbench};
use crate::arguments::{LogFiles, Source};
use crate::failure::Failure;
use crate::output::{Cell, Format, Rows};
use crate::{open, terminal};

#[derive(clap::Args)]
pub struct Scope {
    /// The review of this schema, rather than of everyone's access to everything
    #[arg(long)]
    schema: Option<String>,
    /// The database that the schema is in [default: the one that SOURCE connects to]
    #[arg(long, requires = "schema")]
    database: Option<String>,
}

impl From<Scope> for ReviewScope {
    fn from(Scope { schema, database }: Scope) -> Self {
        Self { schema: schema.map(|name| ObjectName { database, kind: ObjectKind::Schema, name }) }
    }
}

#[derive(clap::Args)]
pub struct Removing {
    #[command(flatten)]
    scope: Scope,
    #[command(flatten)]
    granted_to_others: GrantedToOthers,
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    scope: Scope,
    /// Decide to keep the rows with these ids
    #[arg(long, value_name = "ID", value_delimiter = ',', group = "decision")]
    keep: Vec<String>,
    /// Decide to remove the rows with these ids. `grantree remove-reviewed` then does it
    #[arg(long, value_name = "ID", value_delimiter = ',', group = "decision")]
    remove: Vec<String>,
    /// Why
    #[arg(long, value_name = "TEXT", requires = "decision", allow_hyphen_values = true)]
    note: Option<String>,
    /// Finish the review, so that the next lists only what has changed since
    #[arg(long)]
    finish: bool,
    /// List also what the last review kept, and has not changed since
    #[arg(long)]
    all: bool,
    /// List only the rows that have this text
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    search: String,
    /// Write every row with its decision: as CSV if the name ends in .csv, and otherwise as HTML
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    logs: LogFiles,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { source, scope, keep, remove, note, finish, all, search, output, format, logs } = arguments;
    let (home, kept, scope) = (open::home(), KeptItems::default(), ReviewScope::from(scope));
    let server = open::with_logs(&home, source, logs).await?;
    open::warn_of_unread(&server)?;
    let review = async || AccessReview::open(&home, &server, &kept, scope.clone()).await;
    let (keeps, ids) = (remove.is_empty(), [keep, remove].concat());
    if !ids.is_empty() {
        review().await?.decide(&home, &ids, keeps, note.as_deref().unwrap_or_default()).await?;
    }
    if finish {
        review().await?.finish(&home).await?;
    }
    let review = review().await?;
    let Decisions { page, undecided, kept, to_remove, unchanged, .. } = review.list(&search, all, Range::WHOLE);
    if let Some(path) = &output {
        terminal::complain(&format!("Wrote {}.", review.export(path)?));
    } else if ids.is_empty() && !finish {
        let mut rows = Rows::new(format, &DecisionRow::COLUMNS);
        page.rows.iter().try_for_each(|row| rows.push(&row.fields().each_ref().map(|field| Cell::Text(field))))?;
        rows.finish()?;
        super::evidence::say_period(&evidence::summary(&server, &*server.evidence(&home).await?));
    }
    let state = if finish { "Finished. " } else { "" };
    terminal::complain(&format!(
        "{state}{undecided} undecided, {kept} to keep, {to_remove} to remove, and {unchanged} as the last review kept them."
    ));
    Ok(())
}

pub async fn remove(bench: &mut Workbench, Removing { scope, granted_to_others }: Removing) -> Result<(), Failure> {
    let drafted = AccessReview::open(&bench.home, &bench.server, &KeptItems::default(), scope.into()).await?.removals();
    bench.change(Request { drafted, ..Request::default() }.with(granted_to_others)).await
}
