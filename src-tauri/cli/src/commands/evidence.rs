//! `logins`, `usage`, `refusals`, `evidence` and `trim`.

use std::io::Write;

use grantree_app::api::{AccessFilter, EvidenceSummary, LastUse, ListSeen, Range, Trim};
use grantree_app::queries::evidence;
use grantree_core::catalog::Grantee;
use grantree_core::words::{capitalised, count_of};

use super::change::{Request, Workbench};
use crate::arguments::{self, LogFiles, Source};
use crate::failure::Failure;
use crate::output::Cell::{Count, Text};
use crate::output::{self, Format, Rows};
use crate::{open, terminal};

const EVERY: ListSeen = ListSeen { search: String::new(), range: Range::WHOLE };

#[derive(clap::Args)]
pub struct Logins {
    #[command(flatten)]
    source: Source,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    logs: LogFiles,
}

pub type Refusals = Logins;

#[derive(clap::Args)]
pub struct Usage {
    #[command(flatten)]
    source: Source,
    /// Only this role, named exactly and without quotes. What its members use counts for it
    #[arg(long, allow_hyphen_values = true)]
    role: Option<String>,
    /// Only this database, rather than all that can be read
    #[arg(long)]
    database: Option<String>,
    /// Only the privileges that were never seen in use
    #[arg(long)]
    unused: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    logs: LogFiles,
}

#[derive(clap::Args)]
pub struct Gather {
    #[command(flatten)]
    source: Source,
    /// Delete what this computer has kept of the server's use, and gather nothing
    #[arg(long, conflicts_with = "log")]
    forget: bool,
    #[command(flatten)]
    logs: LogFiles,
}

#[derive(clap::Args)]
pub struct Trimming {
    /// Named exactly and without quotes
    role: String,
    /// Create a role of this name with just what is used, in the place of its grants and memberships
    #[arg(long, value_name = "NEW_ROLE")]
    into: Option<String>,
}

fn lines(summary: &EvidenceSummary) -> impl Iterator<Item = String> {
    let gaps = summary.gaps.iter().map(|gap| format!("  {}.", capitalised(gap)));
    let refusals = (summary.refusals > 0).then(|| {
        format!("The logs have {}, which `grantree refusals` explains.", count_of(summary.refusals, "refusal"))
    });
    [format!("Evidence: {}.", summary.period)]
        .into_iter()
        .chain(gaps)
        .chain(refusals)
        .map(|line| terminal::plain(&line).into_owned())
}

/// On standard error, so that no list is read without it.
pub fn say_period(summary: &EvidenceSummary) {
    lines(summary).for_each(|line| terminal::complain(&line));
}

/// A table for people leaves out the long columns at its end, and says their contents once instead.
fn shown<T>(all: &[T], format: Format, long: usize) -> &[T] {
    &all[..all.len() - if format == Format::Table { long } else { 0 }]
}

pub async fn logins(Logins { source, format, logs }: Logins) -> Result<(), Failure> {
    const COLUMNS: &[&str] = &["role", "last_seen", "evidence", "status", "may_sign_in", "period", "gaps"];
    let home = open::home();
    let server = open::with_logs(&home, source, logs).await?;
    let gathered = server.evidence(&home).await?;
    let (summary, mut rows) = (evidence::summary(&server, &gathered), Rows::new(format, shown(COLUMNS, format, 2)));
    let gaps = summary.gaps.join("; ");
    for row in evidence::list_logins(&server.current(), &gathered, &EVERY).rows {
        let (at, status, _, source) = row.last_use.fields();
        let sign_in = match row.sign_in.as_deref() {
            Some([]) => "from nowhere".to_owned(),
            Some([first, rest @ ..]) if format == Format::Table && !rest.is_empty() => {
                format!("{first}, and {}", count_of(rest.len(), "more line"))
            }
            lines => lines.unwrap_or_default().join("; "),
        };
        rows.push(shown(&[&row.role, at, source, status, &sign_in, &summary.period, &gaps].map(Text), format, 2))?;
    }
    rows.finish()?;
    say_period(&summary);
    Ok(())
}

pub async fn usage(Usage { source, role, database, unused, format, logs }: Usage) -> Result<(), Failure> {
    const COLUMNS: &[&str] =
        &["role", "database", "kind", "object", "privilege", "last_used", "status", "count", "via", "period", "gaps"];
    let (home, filter) =
        (open::home(), AccessFilter { role: role.map(arguments::grantee), database, ..AccessFilter::default() });
    let server = open::with_logs(&home, source, logs).await?;
    if filter.database.is_none() {
        open::warn_of_unread(&server)?;
    }
    let usage = server.usage(&home).await?;
    let (mut summary, mut rows) =
        (evidence::summary(&server, &usage.evidence), Rows::new(format, shown(COLUMNS, format, 2)));
    let mut gaps: Option<(Grantee, String)> = None;
    evidence::each_usage::<Failure>(&usage, &filter, unused, |who, row, last| {
        // Every role has these, and they would bury its own.
        if unused && format == Format::Table && who != Grantee::Public && row.via == "public" {
            return Ok(());
        }
        gaps.take_if(|(known, _)| *known != who);
        let (_, gaps) =
            gaps.get_or_insert_with(|| (who, [summary.gaps.clone(), usage.gaps_of(who)].concat().join("; ")));
        let ((at, status, count, _), privilege) = (last.fields(), row.privilege.name());
        let [period, gaps] =
            [&summary.period, gaps].map(|text| if matches!(last, LastUse::Seen { .. }) { "" } else { text });
        let (database, kind) = (row.object.database.as_deref().unwrap_or_default(), row.object.kind.slug());
        let [role, database, kind, object, privilege, at, status, via, period, gaps] =
            [row.role, database, kind, &row.object.name, &privilege, at, status, row.via, period, gaps].map(Text);
        Ok(rows.push(shown(
            &[role, database, kind, object, privilege, at, status, Count(count as usize), via, period, gaps],
            format,
            2,
        ))?)
    })?;
    rows.finish()?;
    let asked = filter.role.flatten().and_then(|name| usage.evaluator.role_named(&name));
    summary.gaps.extend(usage.gaps_of(asked.map_or(Grantee::Public, Grantee::Role)));
    say_period(&summary);
    Ok(())
}

pub async fn refusals(Refusals { source, format, logs }: Refusals) -> Result<(), Failure> {
    let home = open::home();
    let server = open::with_logs(&home, source, logs).await?;
    let gathered = server.evidence(&home).await?;
    if gathered.periods.iter().all(|period| period.source != grantree_core::evidence::Source::Log) {
        return Err(Failure::input(
            "refusals are only in the server's logs, and none has been read",
            "Give one with --log FILE.",
        ));
    }
    let refusals = evidence::list_refusals(&server.current(), &gathered, &EVERY, home.now()).rows;
    if format == Format::Table {
        let mut out = output::stdout();
        for row in &refusals {
            let heading = format!(
                "{} in {}: {} ({}, last at {})",
                row.role,
                row.database,
                row.message,
                count_of(row.count as usize, "time"),
                row.last
            );
            let more = [("", row.statement.as_deref().unwrap_or_default()), ("✗ ", &row.cause), ("→ ", &row.cure)];
            writeln!(out, "{}", terminal::plain(&heading))?;
            more.iter()
                .filter(|line| !line.1.is_empty())
                .try_for_each(|(mark, text)| writeln!(out, "  {mark}{}", terminal::plain(text)))?;
        }
        out.flush()?;
    } else {
        let mut rows =
            Rows::new(format, &["role", "database", "message", "count", "last", "cause", "cure", "statement"]);
        for row in &refusals {
            let [role, database, message, last, cause, cure] =
                [&row.role, &row.database, &row.message, &row.last, &row.cause, &row.cure].map(|it| Text(it));
            rows.push(&[
                role,
                database,
                message,
                Count(row.count as usize),
                last,
                cause,
                cure,
                Text(row.statement.as_deref().unwrap_or_default()),
            ])?;
        }
        rows.finish()?;
    }
    say_period(&EvidenceSummary { refusals: 0, ..evidence::summary(&server, &gathered) });
    Ok(())
}

pub async fn gather(Gather { source, forget, logs }: Gather) -> Result<(), Failure> {
    let home = open::home();
    let server = open::with_logs(&home, source, logs).await?;
    if forget {
        server.forget_evidence(&home).await?;
        terminal::complain("This computer now has no evidence of that server's use.");
        return Ok(());
    }
    let gathered = server.evidence(&home).await?;
    let summary = evidence::summary(&server, &gathered);
    output::save("-".as_ref(), &lines(&summary).map(|line| line + "\n").collect::<String>())?;
    if !summary.is_kept {
        terminal::complain("Nothing was kept: evidence adds up only for a saved connection.");
    }
    gathered.unkept.clone().map_or(Ok(()), |why| Err(Failure::input("the evidence could not be kept", why)))
}

pub async fn trim(bench: &mut Workbench, Trimming { role, into }: Trimming) -> Result<(), Failure> {
    let mut drafted = bench.editor.draft_trim(&bench.home, Trim { role, into }).await?;
    // The review gives the period and its gaps itself.
    let evidence = bench.server.evidence(&bench.home).await?;
    let (period, gaps) = (evidence.in_words(), evidence.gaps());
    drafted.notes.retain(|note| drafted.edits.is_empty() || !note.ends_with(&period) && !gaps.contains(note));
    bench.change(Request { drafted, ..Request::default() }).await
}
