use std::io::{self, Write};
use std::path::Path;

use grantree_app::api::{Ask, AskAbout, Cause, Diagnosis, Edit, ObjectKind, Reply};
use grantree_app::home::files;
use grantree_app::{AppError, ErrorCode, queries};
use grantree_core::parse::LONGEST_TEXT;
use grantree_core::quote::comment;

use crate::arguments::{self, Source};
use crate::failure::Failure;
use crate::output::Cell::{Count, Text};
use crate::output::{self, Format, FormatOrSql, Rows};
use crate::{open, terminal};

const COLUMNS: &[&str] = &["cause", "condition", "status", "detail"];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The role that met the error, named exactly and without quotes
    role: String,
    /// As psql, a log or a driver printed it, with its statement if that is there; - is standard input
    #[arg(allow_hyphen_values = true)]
    error: String,
    /// The database that it was connected to [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
    /// sql prints the cure
    #[arg(long, value_enum, default_value_t)]
    format: FormatOrSql,
}

pub async fn run(Arguments { source, role, error, database, format }: Arguments) -> Result<(), Failure> {
    let text = if error == "-" { files::read_text(Path::new("-"), LONGEST_TEXT)? } else { error };
    let request = Ask { role: arguments::grantee(role), database, about: AskAbout::Error { text } };
    let home = open::home();
    let view = open::server(&home, source).await?.view();
    let Reply::Error(diagnosis) = queries::ask(&view, &request, home.now())? else {
        return Err(AppError::new(ErrorCode::Internal, "the error was taken for a statement").into());
    };
    let printed = match format.rows() {
        None => {
            let scripts = diagnosis.causes.iter().map(|cause| queries::cure_script(&view.after, &cause.cure));
            print_cures(&diagnosis, &scripts.collect::<Result<Vec<_>, _>>()?)
        }
        Some(Format::Table) => print(&diagnosis),
        Some(format) => print_rows(&diagnosis, format),
    };
    output::unless_closed(printed)?;
    match () {
        () if diagnosis.causes.is_empty() => {
            Err(AppError::new(ErrorCode::Server, "the catalog does not explain the error").into())
        }
        () if format.rows().is_none() && !diagnosis.candidates.is_empty() => Err(Failure::input(
            "the error may mean more than one object, so each cure is printed as a comment",
            "Paste the statement with the error, or ask about it with `grantree can --sql`.",
        )),
        () if format.rows().is_none() && guesses_columns(&diagnosis) => Err(Failure::input(
            "the error does not say which columns were used, so the cure is printed as a comment",
            "Paste the statement with the error, or ask about it with `grantree can --sql`.",
        )),
        () => Ok(()),
    }
}

/// The columns that a role lacks were most likely kept from it on purpose.
fn guesses_columns(diagnosis: &Diagnosis) -> bool {
    let is_on_columns = |edit: &Edit| matches!(edit, Edit::Grant { objects, .. } if objects.iter().any(|it| it.kind == ObjectKind::Column));
    diagnosis
        .causes
        .first()
        .is_some_and(|cause| cause.condition.is_some() && cause.cure.edits.iter().any(is_on_columns))
}

/// Each with its status.
fn lines(cause: &Cause) -> Vec<(&'static str, String)> {
    let reasons = cause.reasons.iter().map(|reason| ("reason", reason.to_string()));
    let edits = cause.cure.titles.iter().map(|title| ("cure", title.clone()));
    let advice =
        cause.cure.advice.iter().filter_map(|it| it.grant.clone().or(it.remedy.as_ref().map(ToString::to_string)));
    reasons.chain(edits).chain(advice.map(|text| ("advice", text))).collect()
}

fn headline(diagnosis: &Diagnosis) -> String {
    let candidates: Vec<&str> = diagnosis.candidates.iter().map(|object| object.name.as_str()).collect();
    match diagnosis.causes.len() {
        0 => "unknown: nothing in the catalog would give this error now".to_owned(),
        1 => "The cause:".to_owned(),
        _ if !candidates.is_empty() => format!("The name in the error may mean any of {}.", candidates.join(", ")),
        count => {
            format!("The error does not say what was tried, so there are {count} possible causes, the likeliest first.")
        }
    }
}

fn print(diagnosis: &Diagnosis) -> io::Result<()> {
    let mut out = output::stdout();
    writeln!(out, "{}", terminal::plain(&headline(diagnosis)))?;
    for cause in &diagnosis.causes {
        if let Some(condition) = cause.condition.as_ref().filter(|_| diagnosis.causes.len() > 1) {
            writeln!(out, "\n{}:", terminal::plain(&condition.to_string()))?;
        }
        for (status, text) in lines(cause) {
            writeln!(out, "  {} {}", if status == "reason" { "✗" } else { "→" }, terminal::plain(&text))?;
        }
    }
    diagnosis.notes.iter().try_for_each(|note| writeln!(out, "  · {}", terminal::plain(&note.to_string())))?;
    out.flush()
}

fn print_rows(diagnosis: &Diagnosis, format: Format) -> io::Result<()> {
    let mut rows = Rows::new(format, COLUMNS);
    for candidate in &diagnosis.candidates {
        rows.push(&[Count(0), Text(""), Text("candidate"), Text(&candidate.name)])?;
    }
    for (cause, number) in diagnosis.causes.iter().zip(1..) {
        let condition = cause.condition.as_ref().map(ToString::to_string).unwrap_or_default();
        for (status, text) in lines(cause) {
            rows.push(&[Count(number), Text(&condition), Text(status), Text(&text)])?;
        }
    }
    for note in &diagnosis.notes {
        rows.push(&[Count(0), Text(""), Text("note"), Text(&note.to_string())])?;
    }
    rows.finish()
}

/// Only the likeliest cure is left to run, and none where the object or its columns are in doubt.
fn print_cures(diagnosis: &Diagnosis, scripts: &[String]) -> io::Result<()> {
    let mut out = output::stdout();
    write!(out, "{}", comment(&headline(diagnosis)))?;
    for (position, (cause, script)) in diagnosis.causes.iter().zip(scripts).enumerate() {
        if let Some(condition) = cause.condition.as_ref().filter(|_| diagnosis.causes.len() > 1) {
            write!(out, "\n{}", comment(&format!("{condition}:")))?;
        }
        match position == 0 && diagnosis.candidates.is_empty() && !guesses_columns(diagnosis) {
            true => write!(out, "{script}")?,
            false => script.lines().try_for_each(|line| write!(out, "{}", comment(line.trim_start_matches("-- "))))?,
        }
    }
    diagnosis.notes.iter().try_for_each(|note| write!(out, "{}", comment(&note.to_string())))?;
    out.flush()
}
