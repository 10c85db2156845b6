use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use grantree_app::api::{FindingFilter, FindingRef, FindingsSummary, Risk};
use grantree_app::queries;
use grantree_app::queries::findings::{Entry, rules};
use grantree_app::server::read_access_file;
use grantree_core::access_file::Name;
use grantree_core::words::count_of;

use crate::arguments::{LogFiles, Source};
use crate::failure::Failure;
use crate::output::{self, Cell, Rows};
use crate::terminal::{self, plain};
use crate::{open, sarif};

/// The table format gives this many of a rule's findings, unless that rule was asked for or they are high.
const MOST_OF_A_RULE: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, ValueEnum)]
enum Format {
    #[default]
    Table,
    Csv,
    Json,
    Sarif,
}

#[derive(Clone, Copy, ValueEnum)]
enum FailOn {
    High,
    Medium,
    Low,
    /// No finding does
    Never,
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// List only this rule's findings; may be repeated
    #[arg(long, value_name = "RULE", hide_possible_values = true)]
    #[arg(value_parser = rules().map(|rule| rule.id).collect::<Vec<_>>())]
    rule: Vec<String>,
    /// Check the rules of this access file too, and take its accepted findings
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// Exit with 1 while a finding of this severity or a graver one is open
    #[arg(long, value_name = "SEVERITY", value_enum, default_value = "high")]
    fail_on: FailOn,
    /// List the accepted findings too
    #[arg(long)]
    accepted: bool,
    /// First accept the finding with this id, on this computer; may be repeated
    #[arg(long, value_name = "ID", requires = "reason")]
    accept: Vec<String>,
    /// Why it is accepted
    #[arg(long, value_name = "TEXT", requires = "accept", allow_hyphen_values = true)]
    reason: Option<String>,
    /// First take back the acceptance of the finding with this id; may be repeated
    #[arg(long, value_name = "ID", conflicts_with = "accept")]
    reopen: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    logs: LogFiles,
}

/// False where a finding that is grave enough is open, whether it is listed or not.
pub async fn run(arguments: Arguments) -> Result<bool, Failure> {
    let Arguments { source, rule, rules, fail_on, accepted, accept, reason, reopen, format, logs } = arguments;
    let home = open::home();
    let file = rules.as_deref().map(read_access_file).transpose()?.map(Arc::new);
    let server = open::with_logs(&home, source, logs).await?;
    file.clone().into_iter().for_each(|file| server.use_access_file(file));
    let named = |ids: Vec<String>| -> Vec<FindingRef> {
        ids.into_iter().map(|id| FindingRef { id, filter: FindingFilter::default() }).collect()
    };
    if let Some(reason) = reason {
        queries::check(&home, &server).await?.accept(&home, &named(accept), &reason).await?;
    }
    if !reopen.is_empty() {
        queries::check(&home, &server).await?.reopen(&home, &named(reopen)).await?;
    }

    let working = terminal::working("Checking");
    let checked = queries::check(&home, &server).await?;
    drop(working);
    let (summary, mut entries) = (checked.summary(), checked.entries());
    for one in file.iter().flat_map(|file| &file.accepted) {
        let (Name { text, at }, is_over) = (&one.finding, one.until.is_some_and(|until| until <= home.now()));
        match entries.iter().any(|entry| entry.id == text) {
            true if is_over => terminal::warn(&format!("line {}: the acceptance of `{text}` has ended", at.line)),
            false => {
                terminal::warn(&format!("line {}: no finding has the id `{text}`, so its acceptance can go", at.line))
            }
            true => {}
        }
    }
    let unmatched = entries
        .iter()
        .find(|entry| entry.finding.rule.id == "unmatched-rule")
        .map(|entry| entry.finding.message.to_string());
    entries.retain(|entry| accepted || entry.accepted.is_none());
    entries.retain(|entry| rule.is_empty() || rule.iter().any(|id| id == entry.finding.rule.id));
    let written = match format {
        Format::Table => in_words(&entries, &summary, rule.is_empty()),
        Format::Csv => as_rows(&entries, output::Format::Csv),
        Format::Json => as_rows(&entries, output::Format::Json),
        Format::Sarif => sarif::write(&entries, &summary, &queries::session_info(&server, &server.current())?.name),
    };
    for gap in &summary.unchecked {
        terminal::warn(&format!("not checked: {}, since {}", gap.what, gap.why));
    }
    match written.map_err(Failure::from) {
        // A reader that stops early, such as `head`, must not turn a failing check into a passing one.
        Err(failure) if !failure.is_closed_pipe() => Err(failure),
        _ => match (unmatched, fail_on) {
            (Some(message), _) => {
                Err(Failure::input(format!("a rule cannot be checked: {message}"), "Correct the name in the file."))
            }
            (_, FailOn::High) => Ok(summary.high == 0),
            (_, FailOn::Medium) => Ok(summary.high + summary.medium == 0),
            (_, FailOn::Low) => Ok(summary.high + summary.medium + summary.low == 0),
            (_, FailOn::Never) => Ok(true),
        },
    }
}

fn as_rows(entries: &[Entry<'_>], format: output::Format) -> io::Result<()> {
    let mut rows = Rows::new(format, &Entry::COLUMNS);
    for entry in entries {
        rows.push(&entry.fields().each_ref().map(|field| Cell::Text(field)))?;
    }
    rows.finish()
}

fn in_words(entries: &[Entry<'_>], summary: &FindingsSummary, is_brief: bool) -> io::Result<()> {
    let mut out = output::stdout();
    let alike = |entry: &Entry<'_>| (entry.finding.severity, entry.finding.rule);
    for same in entries.chunk_by(|a, b| alike(a) == alike(b)) {
        let (severity, rule) = alike(&same[0]);
        let shown = if is_brief && severity != Risk::High { same.len().min(MOST_OF_A_RULE) } else { same.len() };
        writeln!(out, "{}  {}  ({})", severity.as_str().to_uppercase(), rule.title, rule.id)?;
        for entry in &same[..shown] {
            let database = entry.database().map(|name| format!("[{name}] ")).unwrap_or_default();
            writeln!(out, "  {}  {}", entry.id, plain(&format!("{database}{}", entry.finding.message)))?;
            let steps = terminal::steps(entry.finding.road.as_ref());
            let closing = match entry.accepted {
                Some(accepted) => Some(format!("Accepted by {}: {}", accepted.by, accepted.reason)),
                None => entry.fix().map(|fix| format!("Fix: {fix}")),
            };
            for line in steps.chain(entry.finding.evidence.iter().map(ToString::to_string)).chain(closing) {
                writeln!(out, "{:22}{}", "", plain(&line))?;
            }
        }
        if shown < same.len() {
            writeln!(out, "  and {} more, which --rule {} lists", same.len() - shown, rule.id)?;
        }
        writeln!(out)?;
    }
    if let Some(cut) = &summary.best_cut {
        writeln!(out, "One change {}: {}", cut.effect, plain(&cut.change.to_string()))?;
    }
    let FindingsSummary { high, medium, low, accepted, .. } = summary;
    let accepted = if *accepted > 0 { format!("; {accepted} accepted") } else { String::new() };
    writeln!(
        out,
        "{}: {high} high, {medium} medium, {low} low{accepted}",
        count_of(high + medium + low, "open finding")
    )?;
    out.flush()
}
