use std::io::{self, Write};

use grantree_app::api::{Answer, Basis, Check, Explanation, ObjectName, Path, Question};
use grantree_app::{AppError, ErrorCode, Home, queries};
use grantree_core::words::counted;

use crate::arguments::{self, Source};
use crate::failure::Failure;
use crate::output::Cell::{Flag, Text};
use crate::output::{self, Format, Rows};
use crate::{open, terminal};

const COLUMNS: &[&str] = &["answer", "holds", "status", "role", "database", "kind", "object", "privilege", "detail"];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Named exactly and without quotes; `public` is everyone
    role: String,
    /// SELECT, USAGE, EXECUTE and so on
    privilege: String,
    /// database, schema, table, column, sequence, function and so on
    kind: String,
    /// As in SQL: app.orders, app."Mixed Case", app.f(text,integer[])
    name: String,
    /// The database that the object is in [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// One finding of an explanation.
struct Line<'a> {
    status: &'static str,
    check: Option<&'a Check>,
    detail: String,
}

pub async fn run(arguments: Arguments) -> Result<bool, Failure> {
    let object =
        ObjectName { database: arguments.database, kind: arguments::kind(&arguments.kind)?, name: arguments.name };
    let question = Question { role: arguments::grantee(arguments.role), privilege: arguments.privilege, object };
    let server = open::server(&Home::new(), arguments.source).await?;
    let explanation = queries::explain(&server.view(), question)?;
    let printed = match arguments.format {
        Format::Table => print(&explanation),
        format => print_rows(&explanation, format),
    };
    // A reader that stops early must still get the answer from the exit status.
    printed.map_err(Failure::from).or_else(|failure| if failure.is_closed_pipe() { Ok(()) } else { Err(failure) })?;
    match explanation.answer {
        Answer::Unknown => Err(AppError::new(ErrorCode::Server, "the catalog cannot determine the answer").into()),
        answer => Ok(answer == Answer::Yes),
    }
}

fn word(answer: Answer) -> &'static str {
    match answer {
        Answer::Yes => "yes",
        Answer::No => "no",
        Answer::Unknown => "unknown",
    }
}

fn print(explanation: &Explanation) -> io::Result<()> {
    let mut out = output::stdout();
    writeln!(out, "{}: {}", word(explanation.answer), terminal::plain(&explanation.headline.to_string()))?;
    for line in lines(explanation) {
        let mark = match line.status {
            "met" => "✓",
            "missing" | "obstacle" => "✗",
            "reach" => "→",
            _ => "·",
        };
        writeln!(out, "  {mark} {}", terminal::plain(&line.detail))?;
    }
    out.flush()
}

fn print_rows(explanation: &Explanation, format: Format) -> io::Result<()> {
    let mut rows = Rows::new(format, COLUMNS);
    for Line { status, check, detail } in lines(explanation) {
        let of_check = |part: fn(&Check) -> &str| Text(check.map_or("", part));
        rows.push(&[
            Text(word(explanation.answer)),
            Flag(explanation.holds),
            Text(status),
            of_check(|check| check.role.as_deref().unwrap_or("public")),
            of_check(|check| check.object.database.as_deref().unwrap_or_default()),
            of_check(|check| check.object.kind.slug()),
            of_check(|check| &check.object.name),
            of_check(|check| &check.privilege),
            Text(&detail),
        ])?;
    }
    rows.finish()
}

fn lines(explanation: &Explanation) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    for check in &explanation.checks {
        let purpose = check.purpose.as_ref().map(|purpose| format!("; {purpose}")).unwrap_or_default();
        let line = |status, detail: String| Line { status, check: Some(check), detail: detail + &purpose };
        lines.extend(check.paths.iter().map(|path| line("met", describe(path))));
        if check.more_paths > 0 {
            let at_least = if check.more_paths == u32::MAX { "at least " } else { "" };
            let more = counted(check.more_paths as usize, "more path", "more paths");
            lines.push(line("met", format!("and {at_least}{more}")));
        }
        lines.extend(check.missing.iter().map(|missing| line("missing", missing.to_string())));
    }
    let line = |status, detail| Line { status, check: None, detail };
    lines.extend(explanation.obstacles.iter().map(|obstacle| line("obstacle", obstacle.to_string())));
    lines.extend(explanation.reach.iter().filter_map(|chain| {
        Some(line("reach", format!("SET ROLE {} would reach it: {}", chain.last()?, chain.join(" → "))))
    }));
    lines.extend(explanation.notes.iter().map(|note| line("note", note.to_string())));
    lines
}

/// `analyst → sales_read: SELECT on table sales.orders, granted by migrator`
fn describe(path: &Path) -> String {
    let holder = if path.chain.is_empty() { "PUBLIC".to_owned() } else { path.chain.join(" → ") };
    let basis = match (path.basis, &path.grantor) {
        (Basis::Ownership, _) => ", as its owner".to_owned(),
        (Basis::Superuser, _) => ", as a superuser".to_owned(),
        (Basis::Predefined, _) => ", as a predefined role".to_owned(),
        (Basis::Grant, Some(grantor)) if path.grantable => format!(", granted by {grantor} with grant option"),
        (_, Some(grantor)) => format!(", granted by {grantor}"),
        (_, None) => String::new(),
    };
    format!("{holder}: {} on {} {}{basis}", path.privilege, path.object.kind.noun(), path.object.name)
}
