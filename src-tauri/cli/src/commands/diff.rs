use std::io::{self, Write};

use clap::ValueEnum;
use grantree_app::api::{Shift, Tally, Topic};
use grantree_app::queries;
use grantree_app::queries::Compared;
use grantree_core::access::Evaluator;
use grantree_core::access::escalation::NewPower;
use grantree_core::quote::comment;
use grantree_core::words::count_of;

use crate::failure::Failure;
use crate::output::Cell::{Count, Text};
use crate::output::{self, Format, FormatOrSql, Rows};
use crate::{open, terminal};

const COLUMNS: &[&str] = &["change", "role", "database", "kind", "object", "privilege", "cause", "note"];
const CHANGE_COLUMNS: &[&str] = &["topic", "database", "change", "details", "gained", "lost"];

#[derive(clap::Args)]
pub struct Arguments {
    /// The earlier side: a snapshot, or a server
    old: String,
    /// The later side
    new: String,
    /// What makes the exit status 1
    #[arg(long, value_enum, default_value = "any")]
    fail_on: FailOn,
    /// In the table format, list every privilege gained and lost instead of the summary
    #[arg(long, conflicts_with = "changes")]
    privileges: bool,
    /// As CSV or JSON, list the changes that the summary has instead of the privileges
    #[arg(long)]
    changes: bool,
    /// Include system roles and system schemas
    #[arg(long)]
    system: bool,
    /// sql prints the statements that give OLD the roles and grants of NEW
    #[arg(long, value_enum, default_value_t)]
    format: FormatOrSql,
}

#[derive(Clone, Copy, ValueEnum)]
enum FailOn {
    /// Any difference
    Any,
    /// Some role holds a privilege, or can reach a power, that it did not
    Gained,
    /// Some role has lost a privilege, every row of a table, or the means to log in
    Lost,
}

/// False if they differ.
pub async fn run(arguments: Arguments) -> Result<bool, Failure> {
    let home = open::home();
    let [old, new] = open::both(&home, [arguments.old, arguments.new]).await?;
    let hidden = newly_unread(&old.current(), &new.current());
    let working = terminal::working("Comparing");
    let compared = Compared::between(&old, &new, arguments.system);
    drop(working);
    if compared.is_backwards() {
        terminal::warn("OLD is later than NEW, so what was gained over time shows as lost");
    }
    compared.not_compared().iter().for_each(|unknown| terminal::warn(&format!("not compared: {unknown}")));
    let is_summary = arguments.format == FormatOrSql::Table && !arguments.privileges;
    if !is_summary {
        // A power is not a privilege, and has no row.
        compared.powers().iter().for_each(|power| terminal::complain(&format!("warning: {}", describe(power, "  "))));
        compared.losses().iter().for_each(|loss| terminal::warn(&loss.to_string()));
    }
    let shown = match arguments.format.rows() {
        _ if is_summary => summarise(&compared),
        Some(format) if arguments.changes => list_changes(&compared, format),
        Some(format) => list_privileges(&compared, format),
        None => {
            let (script, left_out) = queries::statements_between(&old.current(), &new.current())?;
            let mut out = output::stdout();
            write!(out, "{}{script}", left_out.iter().map(|line| comment(line)).collect::<String>())
                .and_then(|()| out.flush())
        }
    };
    // The exit status is the answer, even when the reader stops early, as `head` does.
    shown.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })?;
    let (gaining, losing) = compared.totals();
    let failing = match arguments.fail_on {
        FailOn::Any => compared.changes().len() + compared.powers().len(),
        FailOn::Gained => gaining.privileges + compared.powers().len(),
        FailOn::Lost => losing.privileges + compared.losses().len(),
    };
    match hidden {
        Some(database) if failing == 0 => Err(Failure::input(
            format!("database `{database}` was not read, so what is held there cannot be vouched for"),
            "Let this login connect to it. If it is to go unchecked, take OLD with a login that cannot read it either.",
        )),
        _ => Ok(failing == 0),
    }
}

/// A job that guards against new access must not pass because it has gone blind.
fn newly_unread(old: &Evaluator, new: &Evaluator) -> Option<String> {
    let databases = new.databases().iter().filter(|&&id| new.catalog().unread_reason(id).is_some());
    let mut unread = databases.map(|&id| new.catalog().object(id)).filter(|database| !database.system);
    unread.find(|database| old.readable_database(&database.name).is_ok()).map(|database| database.name.to_string())
}

fn list_privileges(compared: &Compared, format: Format) -> io::Result<()> {
    let mut rows = Rows::new(format, COLUMNS);
    compared.each_row(|row| {
        rows.push(&[
            Text(if row.gained { "gained" } else { "lost" }),
            Text(row.role),
            Text(row.object.database.as_deref().unwrap_or_default()),
            Text(row.object.kind.slug()),
            Text(&row.object.name),
            Text(&row.privilege.name()),
            Text(row.cause),
            Text(match (row.restated, row.gained) {
                (false, _) => "",
                (true, true) => "was held on the whole table",
                (true, false) => "now held on the whole table",
            }),
        ])
    })?;
    rows.finish()
}

fn list_changes(compared: &Compared, format: Format) -> io::Result<()> {
    let mut rows = Rows::new(format, CHANGE_COLUMNS);
    for change in compared.changes() {
        rows.push(&[
            Text(change.topic.as_str()),
            Text(change.database.as_deref().unwrap_or_default()),
            Text(&change.text),
            Text(&change.details.join("; ")),
            Count(change.gaining.privileges),
            Count(change.losing.privileges),
        ])?;
    }
    rows.finish()
}

fn summarise(compared: &Compared) -> io::Result<()> {
    let mut out = output::stdout();
    for power in compared.powers() {
        writeln!(out, "! {}", describe(power, "    "))?;
    }
    for loss in compared.losses() {
        writeln!(out, "- {}", terminal::plain(&loss.to_string()))?;
    }
    for change in compared.changes() {
        let mark = match change.shift {
            Shift::Added => '+',
            Shift::Removed => '-',
            Shift::Altered => '~',
        };
        let place = change.database.as_ref().map(|database| format!("{database}: ")).unwrap_or_default();
        writeln!(out, "{mark} {}", terminal::plain(&format!("{place}{}", change.text)))?;
        for line in change.details.iter().cloned().chain(effect(change.gaining, change.losing)) {
            writeln!(out, "    {}", terminal::plain(&line))?;
        }
    }
    let (gaining, losing) = compared.totals();
    let powers = match compared.powers().len() {
        0 => String::new(),
        count => format!(" {}, marked with !.", count_of(count, "new or greater power")),
    };
    match (count_of(compared.changes().len(), "change"), effect(gaining, losing)) {
        (changes, Some(effect)) => writeln!(out, "\n{changes}: {effect}. --privileges lists each.{powers}")?,
        (changes, None) if !powers.is_empty() => writeln!(out, "\n{changes}.{powers}")?,
        _ if compared.changes().len() == 0 => writeln!(out, "No difference.")?,
        (changes, None) if !compared.losses().is_empty() => writeln!(out, "\n{changes}.")?,
        // Rows can be lost with no privilege lost.
        (changes, None) if compared.changes().any(|change| change.topic == Topic::Policy) => {
            writeln!(out, "\n{changes}. The privileges held stay the same, but the rows that roles see may not.")?
        }
        (changes, None) => writeln!(out, "\n{changes}. No one gains or loses a privilege.")?,
    }
    out.flush()
}

/// Its message, and under that its path.
fn describe(power: &NewPower, indent: &str) -> String {
    let message = power.message.to_string();
    let below = terminal::steps(power.path.as_ref()).chain(terminal::all_of(&power.roles, &message));
    let below: String = below.map(|line| format!("\n{indent}{}", terminal::plain(&line))).collect();
    format!("{}{below}", terminal::plain(&message))
}

/// `12 privileges gained by 2 users and 1 role`
fn effect(gaining: Tally, losing: Tally) -> Option<String> {
    let parts = [("gained", gaining), ("lost", losing)].into_iter().filter(|(_, tally)| tally.privileges > 0);
    let parts = parts.map(|(verb, tally)| {
        let who = [(tally.users, "user"), (tally.roles, "role")].into_iter().filter(|&(count, _)| count > 0);
        let who: Vec<String> = who.map(|(count, noun)| count_of(count, noun)).collect();
        format!("{} {verb} by {}", count_of(tally.privileges, "privilege"), who.join(" and "))
    });
    parts.reduce(|gained, lost| format!("{gained}; {lost}"))
}
