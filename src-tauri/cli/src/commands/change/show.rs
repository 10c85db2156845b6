//! A review, printed.

use std::io::Write;

use grantree_app::Editor;
use grantree_app::api::{Applied, Edit, ListImpact, Range, Review, SessionRow, Severity, StepStatus, Subject, Warning};
use grantree_core::change::review::WarningId;
use grantree_core::words::count_of;
use secrecy::{ExposeSecret, SecretString};

use super::{ChangeFormat, cure, markdown};
use crate::failure::Failure;
use crate::output::Cell::Text;
use crate::output::{self, Format, Rows};
use crate::terminal;

const COLUMNS: &[&str] = &["change", "role", "database", "kind", "object", "privilege"];

/// The table format lists this many roles and this many changes, and counts the rest.
const MOST_LISTED: usize = 50;
const MOST_IN_A_HINT: usize = 5;

/// What does the same as the button of a warning's fix: one of the command's `flags`, if it has the right one.
pub fn hint(warning: &Warning, flags: &[String], source: &str) -> Option<String> {
    let edits = &warning.fix.as_ref()?.edits;
    if leaving_out(warning).is_some() && flags.iter().any(|flag| flag == "skip-refused") {
        return Some("Add --skip-refused to go on without what is refused.".to_owned());
    }
    let flag = match (warning.id, edits.first()?) {
        (WarningId::StillHeld, _) => {
            Some(("keep-other-columns", "to replace that grant with grants on the other columns"))
        }
        (WarningId::OpenSessions, _) => Some(("end-sessions", "to end them")),
        (WarningId::Problem, Edit::DropRole { .. }) => Some(("force", "to drop it anyway")),
        (WarningId::Problem, Edit::AssignUntil { .. } | Edit::AssignFor { .. }) => {
            Some(("limit-permanent", "if that is meant"))
        }
        (WarningId::Problem, edit) if edit.clone().with_cascade().as_ref() == Some(edit) => {
            Some(("cascade", "to take it from them too"))
        }
        _ => None,
    };
    Some(match flag.filter(|(flag, _)| flags.iter().any(|known| known == flag)) {
        Some(("cascade", purpose)) => format!("Add --keep-grants to let them keep it.\nAdd --cascade {purpose}."),
        Some((flag, purpose)) => format!("Add --{flag} {purpose}."),
        None => {
            let (listed, rest) = edits.split_at(edits.len().min(MOST_IN_A_HINT));
            let what = if warning.id == WarningId::OpenSessions {
                "`grantree end-sessions` ends them".to_owned()
            } else {
                let more = (!rest.is_empty()).then(|| format!("and {}", count_of(rest.len(), "more edit")));
                format!(
                    "This would put it right: {}",
                    Vec::from_iter(listed.iter().map(Edit::title).chain(more)).join("; ")
                )
            };
            let commands = listed.iter().filter_map(|edit| cure::command(edit, source));
            let commands: String = commands.map(|command| format!("\n  {}", terminal::plain(&command))).collect();
            format!("{}.{commands}", terminal::plain(&what))
        }
    })
}

pub fn warnings(review: &Review, subject: &Subject, flags: &[String], source: &str) {
    if *subject != Subject::Pending && !matches!(subject, Subject::Alone { edits } if edits.is_empty()) {
        terminal::complain(&terminal::plain(&review.title));
    }
    for warning in &review.warnings {
        let label = if warning.severity == Severity::Note { "note" } else { "warning" };
        terminal::complain(&format!("{label}: {}", terminal::plain(&warning.message)));
        let hint = hint(warning, flags, source).unwrap_or_default();
        let about = terminal::steps(warning.path.as_ref()).chain(terminal::all_of(&warning.roles, &warning.message));
        for line in about.chain(hint.lines().map(str::to_owned)) {
            terminal::complain(&format!("  {}", terminal::plain(&line)));
        }
    }
    for (position, line) in review.evidence.iter().enumerate() {
        terminal::complain(&format!("{}{}", if position == 0 { "evidence: " } else { "  " }, terminal::plain(line)));
    }
    list_sessions(&review.sessions);
    let heading = if subject.undoes().is_some() { "warning:" } else { "note: if this were undone," };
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

pub fn applied(applied: Applied) -> Result<(), Failure> {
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

pub fn review(editor: &Editor, review: &Review, format: ChangeFormat, plan_id: Option<&str>) -> Result<(), Failure> {
    let rows_as = match format {
        ChangeFormat::Csv => Format::Csv,
        ChangeFormat::Json => Format::Json,
        ChangeFormat::Sql => return print(&review.script),
        ChangeFormat::Markdown => return print(&markdown::comment(editor, review, plan_id)?),
        ChangeFormat::Table => return show_table(editor, review),
    };
    // Standard output has to stay one CSV or JSON document.
    terminal::complain(&review.script);
    list(editor, Rows::new(rows_as, COLUMNS), usize::MAX)
}

fn show_table(editor: &Editor, review: &Review) -> Result<(), Failure> {
    let roles =
        editor.list_impact(ListImpact { search: String::new(), range: Range { offset: 0, limit: MOST_LISTED } })?;
    let script = if review.script.is_empty() {
        String::new()
    } else {
        review.script.lines().map(|line| terminal::plain(line) + "\n").collect::<String>() + "\n"
    };
    if roles.total == 0 {
        return print(&format!("{script}{}\n", without_impact(review)));
    }
    let lines = roles.rows.iter().map(|impact| format!("{}.\n", terminal::plain(&impact.to_string())));
    let rest =
        (roles.total > MOST_LISTED).then(|| format!("… and {}.\n", count_of(roles.total - MOST_LISTED, "more role")));
    let is_calm =
        review.warnings.iter().all(|warning| warning.severity != Severity::Danger && warning.roles.is_empty());
    let users = (is_calm && review.gaining.users + review.losing.users == 0)
        .then(|| "What each login holds stays the same.\n".to_owned());
    print(&format!("{script}{}\n", lines.chain(rest).chain(users).collect::<String>()))?;
    list(editor, Rows::new(Format::Table, COLUMNS), MOST_LISTED)?;
    match (review.gaining.privileges + review.losing.privileges).saturating_sub(MOST_LISTED) {
        0 => Ok(()),
        more => print(&format!("… and {more} more; --format csv lists them all.\n")),
    }
}

/// What a role can do may change although the privileges that it holds do not.
fn without_impact(review: &Review) -> String {
    let changes_access = |warning: &&Warning| {
        warning.severity == Severity::Danger
            || !warning.roles.is_empty()
            || matches!(warning.id, WarningId::Escalation | WarningId::LockOut | WarningId::RowsExposed)
    };
    let mut grave = review.warnings.iter().filter(changes_access);
    let Some(first) = grave.next() else { return "No one gains or loses a privilege.".to_owned() };
    let others = match grave.count() {
        0 => String::new(),
        count => format!(" See the {} too.", count_of(count, "other warning")),
    };
    format!("The privileges held stay the same, but {}.{others}", terminal::plain(&first.message))
}

fn print(text: &str) -> Result<(), Failure> {
    let mut out = output::stdout();
    out.write_all(text.as_bytes())?;
    Ok(out.flush()?)
}

pub fn impact_as_json(editor: &Editor) -> Result<Vec<u8>, Failure> {
    let mut json = Vec::new();
    list(editor, Rows::to(&mut json, Format::Json, COLUMNS), usize::MAX)?;
    Ok(json)
}

fn list(editor: &Editor, mut rows: Rows<impl Write>, limit: usize) -> Result<(), Failure> {
    editor.first_of_impact::<Failure>(limit, |row| {
        Ok(rows.push(&[
            Text(if row.gained { "gained" } else { "lost" }),
            Text(row.role),
            Text(row.object.database.as_deref().unwrap_or_default()),
            Text(row.object.kind.slug()),
            Text(&row.object.name),
            Text(&row.privilege.name()),
        ])?)
    })?;
    Ok(rows.finish()?)
}

/// The edit by which a preset goes on without what `problem` refuses.
pub fn leaving_out(problem: &Warning) -> Option<&Edit> {
    let mut edits = problem.fix.iter().chain(&problem.alternatives).flat_map(|fix| &fix.edits);
    edits.find(|edit| matches!(edit, Edit::LeaveOut { .. }))
}

/// They are stored nowhere, so this is the only time that they are seen.
pub fn passwords(passwords: &[(String, SecretString)]) -> Result<(), Failure> {
    if passwords.is_empty() {
        return Ok(());
    }
    let mut rows = Rows::new(Format::Csv, &["name", "password"]);
    passwords.iter().try_for_each(|(name, password)| rows.push(&[Text(name), Text(password.expose_secret())]))?;
    Ok(rows.finish()?)
}
