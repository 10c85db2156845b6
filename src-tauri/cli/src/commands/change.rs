//! What every changing command shares: show the SQL and the impact, and apply only when told to.

use std::io::Write;

use clap::ValueEnum;
use grantree_app::api::{ApplyEdits, Edit, Review, ReviewEdits};
use grantree_app::connections::Connections;
use grantree_app::{AppError, ErrorCode, Session, counted};

use crate::arguments::Source;
use crate::failure::Failure;
use crate::output::Cell::Text;
use crate::output::{self, Format, Rows};
use crate::{open, terminal};

const COLUMNS: &[&str] = &["change", "role", "database", "kind", "object", "privilege"];

/// The table format lists this many changes, and counts the rest.
const MOST_LISTED: usize = 50;

#[derive(clap::Args)]
pub struct Options {
    /// Make the change, rather than only show it
    #[arg(long)]
    apply: bool,
    /// Why, for the audit trail
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
    /// The connection's name, which one marked as production needs
    #[arg(long, value_name = "NAME")]
    confirm: Option<String>,
    #[arg(long, value_enum, default_value = "table")]
    format: ChangeFormat,
}

#[derive(Clone, Copy, ValueEnum)]
enum ChangeFormat {
    Table,
    Csv,
    Json,
    /// The statements alone, as a script for psql
    Sql,
}

pub async fn run(source: Source, edits: Vec<Edit>, options: Options) -> Result<(), Failure> {
    let connections = Connections::new();
    let session = open::session(&connections, source).await?;
    let review = session.review_edits(ReviewEdits { edits: edits.clone() })?;
    if let Some((first, others)) = review.problems.split_first() {
        let others: Vec<String> = others.iter().map(|problem| format!("Also, {}.", problem.message)).collect();
        return Err(AppError::new(ErrorCode::Refused, &first.message).with_help(others.join("\n")).into());
    }
    open::warn_of_unread(&session)?;
    review.warnings.iter().for_each(|warning| terminal::warn(&warning.message));
    match show(&session, &edits, &review, options.format) {
        // Exiting here with success would claim a change that was never made.
        Err(failure) if failure.is_closed_pipe() && options.apply => {}
        shown => shown?,
    }
    if !options.apply {
        terminal::complain("Nothing was changed. Add --apply to make this change.");
        return Ok(());
    }

    let unconfirmed = review.confirmation.filter(|required| options.confirm.as_ref() != Some(required));
    let request = ApplyEdits { edits, reviewed: review.script, reason: options.reason, confirmation: options.confirm };
    let applied = session.apply_edits(&connections, request).await.map_err(|error| match unconfirmed {
        Some(name) if !session.session_info().is_ok_and(|info| info.read_only) => {
            error.with_help(format!("Add --confirm with its name, `{name}`."))
        }
        _ => error,
    })?;
    terminal::complain(&format!("Applied and verified {}.", counted(applied.statements, "statement", "statements")));
    Ok(())
}

fn show(session: &Session, edits: &[Edit], review: &Review, format: ChangeFormat) -> Result<(), Failure> {
    let rows_as = match format {
        ChangeFormat::Csv => Format::Csv,
        ChangeFormat::Json => Format::Json,
        ChangeFormat::Sql => return print(&review.script),
        ChangeFormat::Table => {
            print(&format!("{}\n{}", review.script, summary(review)))?;
            return if review.impact.total == 0 { Ok(()) } else { list(session, edits, Format::Table, MOST_LISTED) };
        }
    };
    // Standard output has to stay one CSV or JSON document.
    terminal::complain(&review.script);
    list(session, edits, rows_as, usize::MAX)
}

fn print(text: &str) -> Result<(), Failure> {
    let mut out = output::stdout();
    out.write_all(text.as_bytes())?;
    Ok(out.flush()?)
}

fn summary(review: &Review) -> String {
    if review.impact.total == 0 {
        return "No one gains or loses a privilege.\n".to_owned();
    }
    let lines = review.impact.rows.iter().map(|impact| {
        let changes = [("gains", impact.gained), ("loses", impact.lost)].into_iter().filter(|&(_, count)| count > 0);
        let changes: Vec<String> =
            changes.map(|(verb, count)| format!("{verb} {}", counted(count, "privilege", "privileges"))).collect();
        format!("{} {}.\n", terminal::plain(&impact.role), changes.join(" and "))
    });
    lines.collect::<String>() + "\n"
}

fn list(session: &Session, edits: &[Edit], format: Format, limit: usize) -> Result<(), Failure> {
    let mut rows = Rows::new(format, COLUMNS);
    let mut total = 0;
    session.each_impact::<Failure>(edits, |row| {
        total += 1;
        if total <= limit {
            rows.push(&[
                Text(if row.gained { "gained" } else { "lost" }),
                Text(row.role),
                Text(row.object.database.as_deref().unwrap_or_default()),
                Text(row.object.kind.slug()),
                Text(&row.object.name),
                Text(&row.privilege.name()),
            ])?;
        }
        Ok(())
    })?;
    rows.finish()?;
    if total > limit {
        print(&format!("… and {} more; --format csv lists them all.\n", total - limit))
    } else {
        Ok(())
    }
}
