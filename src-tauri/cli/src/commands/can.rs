use std::io::{self, Write};
use std::path::PathBuf;

use grantree_app::api::{
    Answer, Ask, AskAbout, Basis, Check, Explanation, JudgedStatement, ObjectName, Path, Place, Question, Reply,
};
use grantree_app::home::files;
use grantree_app::{AppError, ErrorCode, queries};
use grantree_core::parse::LONGEST_TEXT;
use grantree_core::quote::comment;
use grantree_core::words::counted;

use crate::arguments::{self, Source};
use crate::failure::Failure;
use crate::output::Cell::{Count, Flag, Text};
use crate::output::{self, Format, FormatOrSql, Rows};
use crate::{open, terminal};

const COLUMNS: &[&str] = &["answer", "holds", "status", "role", "database", "kind", "object", "privilege", "detail"];
const STATEMENT_COLUMNS: &[&str] = &[
    "answer",
    "holds",
    "status",
    "role",
    "database",
    "kind",
    "object",
    "privilege",
    "detail",
    "statement",
    "line",
    "column",
];

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("question").required(true).args(["privilege", "sql", "file", "dump"]))]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Named exactly and without quotes; `public` is everyone
    role: String,
    /// SELECT, USAGE, EXECUTE and so on
    #[arg(requires_all = ["kind", "name"])]
    privilege: Option<String>,
    /// database, schema, table, column, sequence, function and so on
    kind: Option<String>,
    /// As in SQL: app.orders, app."Mixed Case", app.f(text,integer[])
    name: Option<String>,
    /// Judge these statements as ROLE on signing in, without running them
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    sql: Option<String>,
    /// The same for the statements in a file; - is standard input
    #[arg(long)]
    file: Option<PathBuf>,
    /// Ask whether ROLE can run pg_dump on the database
    #[arg(long)]
    dump: bool,
    /// The database that the object is in, or to sign in to [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
    /// sql prints the least grants that would make it pass
    #[arg(long, value_enum, default_value_t)]
    format: FormatOrSql,
}

/// One finding of an explanation.
struct Line<'a> {
    status: &'static str,
    check: Option<&'a Check>,
    detail: String,
    place: Option<Place>,
}

pub async fn run(arguments: Arguments) -> Result<bool, Failure> {
    let Arguments { source, role, privilege, kind, name, sql, file, database, format, .. } = arguments;
    let role = arguments::grantee(role);
    let (answer, printed) = match (privilege, kind, name) {
        (Some(privilege), Some(kind), Some(name)) => {
            let object = ObjectName { database, kind: arguments::kind(&kind)?, name };
            answer_question(source, Question { role, privilege, object }, format).await?
        }
        _ => {
            let text = file.map(|path| files::read_text(&path, LONGEST_TEXT)).transpose()?.or(sql);
            let about = text.clone().map_or(AskAbout::Dump, |text| AskAbout::Sql { text });
            answer_statements(source, Ask { role, database, about }, &text.unwrap_or_default(), format).await?
        }
    };
    output::unless_closed(printed)?;
    match answer {
        Answer::Unknown => Err(AppError::new(ErrorCode::Server, "the catalog cannot determine the answer").into()),
        answer => Ok(answer == Answer::Yes),
    }
}

async fn answer_question(
    source: Source,
    question: Question,
    format: FormatOrSql,
) -> Result<(Answer, io::Result<()>), Failure> {
    let view = open::server(&open::home(), source).await?.view();
    let explanation = queries::explain(&view, question.clone())?;
    let (answer, lines) = (explanation.answer, question_lines(&explanation));
    let headline = format!("{}: {}", word(answer), explanation.headline);
    let printed = match format.rows() {
        None => print_cure(
            &headline,
            &lines,
            &queries::cure_script(&view.after, &queries::cure_of_question(&view.after, &question)?)?,
        ),
        Some(Format::Table) => print(&headline, [(None, lines)]),
        Some(format) => print_rows(Rows::new(format, COLUMNS), [(answer, Some(explanation.holds), lines)]),
    };
    Ok((answer, printed))
}

async fn answer_statements(
    source: Source,
    request: Ask,
    text: &str,
    format: FormatOrSql,
) -> Result<(Answer, io::Result<()>), Failure> {
    queries::check_length(text)?;
    let home = open::home();
    let view = open::server(&home, source).await?.view();
    let judgement = match queries::ask(&view, &request, home.now())? {
        Reply::Statements(judgement) => judgement,
        Reply::Syntax { message, place } => return Err(syntax_error(&message, text, place)),
        Reply::Error(_) => {
            return Err(Failure::input("the text is an error, and no statement", "Give it to `grantree why`."));
        }
    };
    let (answer, statements) = (judgement.answer, &judgement.statements);
    let headline = format!("{}: {}", word(answer), judgement.headline);
    let printed = match format.rows() {
        None => {
            let lines: Vec<Line<'_>> = statements.iter().flat_map(statement_lines).collect();
            print_cure(&headline, &lines, &queries::cure_script(&view.after, &queries::cure(&view, request)?)?)
        }
        Some(Format::Table) if statements.len() == 1 => print(&headline, [(None, statement_lines(&statements[0]))]),
        // Of a long script, only what needs attention.
        Some(Format::Table) => {
            let source_lines: Vec<&str> = text.lines().collect();
            let sections = statements.iter().map(|statement| {
                let mut lines = statement_lines(statement);
                lines.retain(|line| {
                    line.status != "met" && (statement.answer != Answer::Yes || line.status == "warning")
                });
                (
                    statement.place.map(|place| {
                        format!("{}, line {}: {}", word(statement.answer), place.line, excerpt(&source_lines, place))
                    }),
                    lines,
                )
            });
            print(&headline, sections.filter(|(_, lines)| !lines.is_empty()))
        }
        Some(format) => {
            let sections = statements.iter().map(|statement| (statement.answer, None, statement_lines(statement)));
            print_rows(Rows::new(format, STATEMENT_COLUMNS), sections)
        }
    };
    Ok((answer, printed))
}

/// The start of the statement at `place`, up to any constant, since output is often kept in a CI log.
fn excerpt(lines: &[&str], place: Place) -> String {
    const LONGEST: usize = 70;
    let length = (place.end - place.start) as usize;
    let rest = lines.get(place.line as usize - 1).copied().unwrap_or_default().chars().skip(place.column as usize - 1);
    let shown: String = rest.take(length.min(LONGEST)).take_while(|&letter| letter != '\'' && letter != '$').collect();
    format!("{}{}", shown.trim_end(), if shown.encode_utf16().count() < length { " …" } else { "" })
}

fn syntax_error(message: &str, text: &str, place: Place) -> Failure {
    const AROUND: usize = 50;
    let (line, column) = (text.lines().nth(place.line as usize - 1).unwrap_or_default(), place.column as usize - 1);
    let part =
        |skip, take| line.chars().skip(skip).take(take).map(|it| if it == '\t' { ' ' } else { it }).collect::<String>();
    let before = part(column.saturating_sub(AROUND), column.min(AROUND));
    let indent = " ".repeat(unicode_width::UnicodeWidthStr::width(&*terminal::plain(&before)));
    let message = format!("{message}, at line {}, column {}", place.line, place.column);
    Failure::input(message, format!("{before}{}\n{indent}^", part(column, AROUND)))
}

pub fn word(answer: Answer) -> &'static str {
    match answer {
        Answer::Yes => "yes",
        Answer::No => "no",
        Answer::Unknown => "unknown",
    }
}

fn print<'a>(headline: &str, sections: impl IntoIterator<Item = (Option<String>, Vec<Line<'a>>)>) -> io::Result<()> {
    let mut out = output::stdout();
    writeln!(out, "{}", terminal::plain(headline))?;
    for (heading, lines) in sections {
        heading.into_iter().try_for_each(|heading| writeln!(out, "\n{}", terminal::plain(&heading)))?;
        let mut shown = std::collections::HashSet::new();
        for line in lines.iter().filter(|line| shown.insert(&line.detail)) {
            let mark = match line.status {
                "met" => "✓",
                "missing" | "obstacle" => "✗",
                "doubt" | "may be needed" => "?",
                "reach" => "→",
                _ => "·",
            };
            writeln!(out, "  {mark} {}", terminal::plain(&line.detail))?;
        }
    }
    out.flush()
}

fn print_cure(headline: &str, lines: &[Line<'_>], script: &str) -> io::Result<()> {
    let mut out = output::stdout();
    let doubts =
        lines.iter().filter(|line| line.status == "doubt").map(|line| comment(&format!("Not known: {}.", line.detail)));
    write!(out, "{}{script}{}", comment(headline), doubts.collect::<String>())?;
    out.flush()
}

/// Each section has its answer, and for a plain question whether the privilege is held.
fn print_rows<'a>(
    mut rows: Rows,
    sections: impl IntoIterator<Item = (Answer, Option<bool>, Vec<Line<'a>>)>,
) -> io::Result<()> {
    for ((answer, holds, lines), number) in sections.into_iter().zip(1..) {
        for Line { status, check, detail, place } in lines {
            let of_check = |part: fn(&Check) -> &str| Text(check.map_or("", part));
            let cells = [
                Text(word(answer)),
                Flag(holds.unwrap_or(status == "met")),
                Text(status),
                of_check(|check| check.role.as_deref().unwrap_or("public")),
                of_check(|check| check.object.database.as_deref().unwrap_or_default()),
                of_check(|check| check.object.kind.slug()),
                of_check(|check| &check.object.name),
                of_check(|check| &check.privilege),
                Text(&detail),
                Count(number),
                Count(place.map_or(0, |place| place.line as usize)),
                Count(place.map_or(0, |place| place.column as usize)),
            ];
            rows.push(&cells[..if holds.is_some() { COLUMNS.len() } else { cells.len() }])?;
        }
    }
    rows.finish()
}

fn check_lines<'a>(check: &'a Check, missing: &'static str, place: Option<Place>, counts_more: bool) -> Vec<Line<'a>> {
    let purpose = check.purpose.as_ref().map(|purpose| format!("; {purpose}")).unwrap_or_default();
    let line = |status, detail: String| Line { status, check: Some(check), detail: detail + &purpose, place };
    let mut lines: Vec<Line<'_>> = check.paths.iter().map(|path| line("met", describe(path))).collect();
    if counts_more && check.more_paths > 0 {
        let at_least = if check.more_paths == u32::MAX { "at least " } else { "" };
        let more = counted(check.more_paths as usize, "more path", "more paths");
        lines.push(line("met", format!("and {at_least}{more}")));
    }
    lines.extend(check.missing.iter().map(|text| line(missing, text.to_string())));
    lines
}

fn question_lines(explanation: &Explanation) -> Vec<Line<'_>> {
    let mut lines: Vec<Line<'_>> =
        explanation.checks.iter().flat_map(|check| check_lines(check, "missing", None, true)).collect();
    let line = |status, detail| Line { status, check: None, detail, place: None };
    lines.extend(explanation.obstacles.iter().map(|obstacle| line("obstacle", obstacle.to_string())));
    lines.extend(explanation.reach.iter().filter_map(|chain| {
        Some(line("reach", format!("SET ROLE {} would reach it: {}", chain.last()?, chain.join(" → "))))
    }));
    lines.extend(explanation.notes.iter().map(|note| line("note", note.to_string())));
    lines
}

fn statement_lines(statement: &JudgedStatement) -> Vec<Line<'_>> {
    let checks = statement.checks.iter();
    let mut lines: Vec<Line<'_>> = checks
        .flat_map(|it| check_lines(&it.check, if it.certain { "missing" } else { "may be needed" }, it.place, false))
        .collect();
    let line = |status, text: &dyn ToString, place| Line { status, check: None, detail: text.to_string(), place };
    lines.extend(statement.obstacles.iter().map(|it| line("obstacle", &it.text, it.place)));
    lines.extend(statement.doubts.iter().map(|it| line("doubt", &it.text, it.place)));
    lines.extend(statement.warnings.iter().map(|warning| line("warning", warning, statement.place)));
    lines.extend(statement.notes.iter().map(|note| line("note", note, statement.place)));
    if lines.is_empty() {
        lines.push(line("note", &"It takes no privilege", statement.place));
    }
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
