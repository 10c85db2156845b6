use grantree_app::AppError;
use grantree_app::api::{AuditDetail, AuditFilter, ServerEvent};
use grantree_core::times;

use super::expire::Unread;
use crate::arguments::Source;
use crate::failure::Failure;
use crate::open;
use crate::output::{Cell, Format, Rows};

/// The table format leaves out the columns after these, which hold whole scripts.
const BRIEF: usize = 6;
const INCOMPLETE: &str = "the audit trail may be incomplete";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Only what changed this role, its memberships or its grants
    #[arg(long, allow_hyphen_values = true)]
    role: Option<String>,
    /// Only from this time on, such as 2031-05-06, yesterday or 7d
    #[arg(long, value_name = "TIME")]
    since: Option<String>,
    /// Only entries with all of these words
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    search: String,
    /// Everyone's changes, from the team schema or Materialize's own record, rather than those made from here
    #[arg(long, conflicts_with_all = ["since", "search"])]
    everyone: bool,
    #[command(flatten)]
    unread: Unread,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { source, role, since, search, everyone, unread, format } = arguments;
    let home = open::home();
    let since =
        since.map(|text| times::since(&text, home.now(), &home.zone())).transpose()?.map(|time| time.to_string());
    let server = open::server(&home, source).await?;
    if everyone {
        list_everyones(server.server_events(role.as_deref()).await?, format)?;
        return unread.check(&home, &server, INCOMPLETE).await;
    }
    let trail = server.trail(&home).await?;
    let columns = if format == Format::Table { &AuditDetail::COLUMNS[..BRIEF] } else { &AuditDetail::COLUMNS };
    let mut rows = Rows::new(format, columns);
    for entry in trail.details(&AuditFilter { search, outcome: None, role, since })? {
        let id = Cell::Count(entry.row.id.try_into().unwrap_or_default());
        let fields = entry.fields();
        rows.push(
            &[id].into_iter().chain(fields[1..columns.len()].iter().map(|field| Cell::Text(field))).collect::<Vec<_>>(),
        )?;
    }
    rows.finish()?;
    super::carry_over::warn_of_earlier_trail(&home, &server).await?;
    let lost = home.lost_store().map(|lost| AppError::new(lost.code, INCOMPLETE).with_detail(lost.message));
    lost.map_or(Ok(()), |error| Err(error.into()))
}

fn list_everyones(events: Vec<ServerEvent>, format: Format) -> Result<(), Failure> {
    const COLUMNS: &[&str] = &["id", "time", "outcome", "role", "summary", "reason", "self_grant", "details"];
    let columns = if format == Format::Table { &COLUMNS[..=BRIEF] } else { COLUMNS };
    let mut rows = Rows::new(format, columns);
    for event in events {
        let (user, reason) = (event.user.unwrap_or_default(), event.reason.unwrap_or_default());
        let texts =
            [&event.id, &event.time, &event.outcome, &user, &event.summary, &reason].map(|text| Cell::Text(text));
        rows.push(
            &[&texts[..], &[Cell::Flag(event.self_grant), Cell::Text(&event.details)]].concat()[..columns.len()],
        )?;
    }
    Ok(rows.finish()?)
}
