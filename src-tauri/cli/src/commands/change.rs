//! What every changing command shares: show the SQL and the impact, and apply only when told to.

use std::io::{IsTerminal, Write};
use std::sync::Arc;

use clap::ValueEnum;
use grantree_app::api::{
    Applied, ApplyReview, Edit, ListImpact, PreviewEdits, Range, Review, SessionRow, Severity, StepStatus, Subject,
    Warning,
};
use grantree_app::connections::Connections;
use grantree_app::{AppError, ErrorCode, Session};
use grantree_core::words::count_of;

use crate::arguments::Source;
use crate::failure::Failure;
use crate::output::Cell::Text;
use crate::output::{self, Format, Rows};
use crate::{open, terminal};

const COLUMNS: &[&str] = &["change", "role", "database", "kind", "object", "privilege"];

/// The table format lists this many roles and this many changes, and counts the rest.
const MOST_LISTED: usize = 50;

#[derive(clap::Args)]
pub struct Options {
    /// Make the change, rather than only show it
    #[arg(long)]
    pub apply: bool,
    /// Why, for the audit trail
    #[arg(long, value_name = "TEXT")]
    pub reason: Option<String>,
    /// The connection's name, which one marked as production needs
    #[arg(long, value_name = "NAME")]
    pub confirm: Option<String>,
    #[arg(long, value_enum, default_value = "table")]
    format: ChangeFormat,
}

impl Options {
    /// No one is there to read what is printed, and no program expects a document.
    pub fn is_unattended(&self) -> bool {
        self.apply && matches!(self.format, ChangeFormat::Table) && !std::io::stderr().is_terminal()
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum ChangeFormat {
    Table,
    Csv,
    Json,
    /// The statements alone, as a script for psql
    Sql,
}

/// A server, and this computer's record of it.
pub struct Workbench {
    pub connections: Connections,
    pub session: Arc<Session>,
}

pub async fn run(source: Source, edits: Vec<Edit>, options: Options) -> Result<(), Failure> {
    Workbench::open(source).await?.change(edits, options).await
}

impl Workbench {
    pub async fn open(source: Source) -> Result<Self, Failure> {
        let connections = Connections::new();
        Ok(Self { session: open::followed(&connections, source).await?, connections })
    }

    /// The chosen ones among the edits that the warnings about `edits` offer.
    pub fn offered(&self, edits: &[Edit], chosen: fn(&Edit) -> bool) -> Result<Vec<Edit>, Failure> {
        let warnings = self.session.preview_edits(PreviewEdits { edits: edits.to_vec() })?.warnings;
        Ok(warnings.into_iter().flat_map(|warning| warning.fix).flat_map(|fix| fix.edits).filter(chosen).collect())
    }

    pub async fn change(&self, edits: Vec<Edit>, options: Options) -> Result<(), Failure> {
        self.session.stage_verbatim(edits);
        self.carry_out(Subject::Pending, options).await
    }

    pub async fn carry_out(&self, subject: Subject, options: Options) -> Result<(), Failure> {
        let review = self.present(subject, &options).await?;
        if review.transactions.is_empty() || !options.apply {
            return Ok(());
        }
        report(self.apply(review, options).await?)
    }

    /// Prints what would be done, and says so if nothing will be.
    pub async fn present(&self, subject: Subject, options: &Options) -> Result<Review, Failure> {
        let session = &self.session;
        let review = session.open_review(&self.connections, subject.clone()).await?;
        if let Some((first, others)) = review.problems.split_first() {
            let others = others.iter().map(|problem| format!("Also, {}.", terminal::plain(&problem.message)));
            let help: Vec<String> = others.chain(review.problems.iter().filter_map(hint)).collect();
            return Err(AppError::new(ErrorCode::Refused, &first.message).with_help(help.join("\n")).into());
        }
        open::warn_of_unread(session)?;
        remark_on(&review, &subject);
        match show(session, &review, options.format) {
            // Exiting here with success would claim a change that was never made.
            Err(failure) if failure.is_closed_pipe() && options.apply => {}
            shown => shown?,
        }
        match (review.transactions.is_empty(), options.apply) {
            (true, _) => terminal::complain("There is nothing to change."),
            (false, false) if session.snapshot().is_some() => {
                terminal::complain("Nothing was changed: this is a snapshot.")
            }
            (false, false) => terminal::complain("Nothing was changed. Add --apply to make this change."),
            (false, true) => {}
        }
        Ok(review)
    }

    async fn apply(&self, review: Review, options: Options) -> Result<Applied, AppError> {
        let session = &self.session;
        let unconfirmed = review.confirmation.filter(|required| options.confirm.as_ref() != Some(required));
        let request = ApplyReview { digest: review.digest, reason: options.reason, confirmation: options.confirm };
        let mut applying = std::pin::pin!(session.apply_review(&self.connections, request));
        let applied = tokio::select! {
            applied = &mut applying => applied,
            Ok(()) = tokio::signal::ctrl_c() => {
                session.cancel_apply();
                applying.await
            }
        };
        applied.map_err(|error| match unconfirmed {
            _ if error.code == ErrorCode::ReviewOutdated => {
                error.with_help("Run the command again to see what it would do now.")
            }
            Some(name) if session.session_info().is_ok_and(|info| info.cannot_write.is_none()) => {
                error.with_help(format!("Add --confirm with its name, `{name}`."))
            }
            _ => error,
        })
    }
}

/// The flag or command that does what a remark's button would.
fn hint(remark: &Warning) -> Option<String> {
    let fix = remark.fix.as_ref()?;
    Some(match fix.edits.first()? {
        Edit::Revoke { .. } | Edit::Unassign { .. } | Edit::SetColumns { .. }
            if remark.severity == Severity::Danger =>
        {
            "Add --cascade to take it from them too.".to_owned()
        }
        Edit::SetColumns { .. } => {
            "Add --keep-other-columns to replace that grant with grants on the other columns.".to_owned()
        }
        Edit::DropRole { .. } => "Add --force to drop it anyway.".to_owned(),
        Edit::AssignUntil { .. } => "Add --limit-standing if that is meant.".to_owned(),
        Edit::EndSessions { .. } => "Add --end-sessions to end them.".to_owned(),
        edit => format!("This would put it right: {}.", terminal::plain(&edit.title())),
    })
}

fn remark_on(review: &Review, subject: &Subject) {
    if *subject != Subject::Pending && !matches!(subject, Subject::Alone { edits } if edits.is_empty()) {
        terminal::complain(&terminal::plain(&review.title));
    }
    for warning in &review.warnings {
        let label = if warning.severity == Severity::Note { "note" } else { "warning" };
        let hint = hint(warning).map(|hint| format!("\n  {hint}")).unwrap_or_default();
        terminal::complain(&format!("{label}: {}{hint}", terminal::plain(&warning.message)));
    }
    list_sessions(&review.sessions);
    let heading = if matches!(subject, Subject::Undo { .. }) { "warning:" } else { "note: if this were undone," };
    review.undo_limits.iter().for_each(|limit| terminal::complain(&format!("{heading} {}", terminal::plain(limit))));
}

pub fn list_sessions(sessions: &[SessionRow]) {
    for session in sessions {
        let known = [("in", &session.database), ("from", &session.client), ("running", &session.application)];
        let known: String =
            known.into_iter().filter_map(|(word, text)| Some(format!(" {word} {}", text.as_ref()?))).collect();
        terminal::complain(&terminal::plain(&format!("  session {} of {}{known}", session.pid, session.user)));
    }
}

fn report(applied: Applied) -> Result<(), Failure> {
    applied.notices.iter().for_each(|notice| terminal::warn(notice));
    let Some(error) = applied.error else {
        let statements = applied.steps.iter().map(|step| step.statements).sum();
        terminal::complain(&match statements {
            0 => "Recorded on this computer.".to_owned(),
            _ => format!("Applied and verified {}.", count_of(statements, "statement")),
        });
        return Ok(());
    };
    for step in applied.steps.iter().filter(|_| applied.steps.len() > 1) {
        let status = match step.status {
            StepStatus::Done => "done",
            StepStatus::Failed => "failed",
            StepStatus::NotRun => "not run",
            StepStatus::Unknown => "unknown",
        };
        terminal::complain(&format!(
            "{status}: {} in {}",
            count_of(step.statements, "statement"),
            terminal::plain(&step.database)
        ));
    }
    Err(error.into())
}

fn show(session: &Session, review: &Review, format: ChangeFormat) -> Result<(), Failure> {
    let rows_as = match format {
        ChangeFormat::Csv => Format::Csv,
        ChangeFormat::Json => Format::Json,
        ChangeFormat::Sql => return print(&review.script),
        ChangeFormat::Table => return show_table(session, review),
    };
    // Standard output has to stay one CSV or JSON document.
    terminal::complain(&review.script);
    list(session, rows_as, usize::MAX)
}

fn show_table(session: &Session, review: &Review) -> Result<(), Failure> {
    let roles =
        session.list_impact(ListImpact { search: String::new(), range: Range { offset: 0, limit: MOST_LISTED } })?;
    let script = if review.script.is_empty() {
        String::new()
    } else {
        review.script.lines().map(|line| terminal::plain(line) + "\n").collect::<String>() + "\n"
    };
    if roles.total == 0 {
        return print(&format!("{script}No one gains or loses a privilege.\n"));
    }
    let lines = roles.rows.iter().map(|impact| format!("{}.\n", terminal::plain(&impact.to_string())));
    let rest =
        (roles.total > MOST_LISTED).then(|| format!("… and {}.\n", count_of(roles.total - MOST_LISTED, "more role")));
    print(&format!("{script}{}\n", lines.chain(rest).collect::<String>()))?;
    list(session, Format::Table, MOST_LISTED)
}

fn print(text: &str) -> Result<(), Failure> {
    let mut out = output::stdout();
    out.write_all(text.as_bytes())?;
    Ok(out.flush()?)
}

fn list(session: &Session, format: Format, limit: usize) -> Result<(), Failure> {
    let mut rows = Rows::new(format, COLUMNS);
    let mut total = 0;
    session.each_impact::<Failure>(|row| {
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
