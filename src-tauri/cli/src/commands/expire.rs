//! `expire` and `timed`.

use std::collections::BTreeSet;
use std::sync::Arc;

use grantree_app::api::{self, Lapse, Subject};
use grantree_app::{AppError, ErrorCode, Home, OpenServer, queries};
use grantree_core::words::count_of;

use super::carry_over;
use super::change::{Outcome, Workbench, list_sessions};
use crate::arguments::Source;
use crate::failure::Failure;
use crate::output::Cell::{Flag, Text};
use crate::output::{Format, Rows};
use crate::{open, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// Also end the sessions that may have switched to an expired role
    #[arg(long)]
    end_sessions: bool,
    #[command(flatten)]
    unread: Unread,
}

#[derive(clap::Args)]
pub struct Unread {
    /// Do not fail for being unable to read this database, which you know holds no team schema; may be repeated
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    ignore_database: Vec<String>,
}

impl Unread {
    /// Fails with `message` if anything could not be read that may hold expiry dates or the team's audit trail.
    pub async fn check(&self, home: &Home, server: &OpenServer, message: &str) -> Result<(), Failure> {
        let mut lines = server.unread_records(home, &self.ignore_database).await;
        if lines.is_empty() {
            return Ok(());
        }
        if !server.unread_databases(&self.ignore_database).is_empty() {
            lines.push("If you know that a database holds no team schema, add --ignore-database NAME.".to_owned());
        }
        let lines: Vec<_> = lines.iter().map(|line| terminal::plain(line)).collect();
        Err(AppError::new(ErrorCode::Server, message).with_help(lines.join("\n")).into())
    }
}

#[derive(clap::Args)]
pub struct Timed {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    unread: Unread,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub async fn expire(bench: &mut Workbench, Arguments { end_sessions, unread }: Arguments) -> Result<(), Failure> {
    let (server, applier) = (Arc::clone(&bench.server), Arc::clone(&bench.applier));
    // Dates that cannot be read are not dates that are not due.
    server.load_timers(&bench.home).await?;
    if bench.options.apply {
        applier.allow_expiry(bench.options.confirm.as_deref())?;
    }
    let mut due = applier.due()?;
    loop {
        // A scheduler mails whatever is printed, so a run with nothing to do says nothing.
        if due.edits.is_empty() && bench.options.is_unattended() {
            bench.record.clear();
            break;
        }
        let shown = bench.present(Subject::Alone { edits: due.edits.clone() }).await;
        let reviewed = std::mem::replace(&mut due, applier.due()?);
        match shown {
            // Another runner has got there first. What is left needs a review of its own, for --deny.
            Err(Failure::App(_)) if reviewed.edits != due.edits => {}
            shown => break drop(shown?),
        }
    }
    let (home, options) = (&bench.home, &bench.options);
    let mut lapses = due.stuck;
    if options.apply {
        bench.record.outcome = (!due.edits.is_empty()).then_some(Outcome::Sent(api::Outcome::Unknown));
        let reviewed = (!options.deny.is_empty()).then_some(&due.edits[..]);
        lapses = applier.expire_among(home, reviewed, options.reason.clone(), options.confirm.clone()).await?;
        bench.record.outcome = outcome_of(&lapses);
        lapses.iter().for_each(|lapse| tell(lapse, end_sessions));
        let users: BTreeSet<String> =
            lapses.iter().flat_map(|lapse| &lapse.sessions).map(|one| one.user.clone()).collect();
        if end_sessions && !users.is_empty() {
            applier.end_sessions_of(home, users, options.confirm.clone()).await?;
        }
        applier.note_expire_run(home).await?;
    } else {
        lapses.iter().for_each(|lapse| tell(lapse, end_sessions));
    }
    unread.check(home, &server, "some memberships may be overdue, since not every expiry date could be read").await?;
    carry_over::check_dates(home, &server, !options.is_unattended()).await?;
    let (overdue, evaluator) = (lapses.iter().filter(|lapse| lapse.problem.is_some()).count(), server.current());
    let sees_all = evaluator.signed_in().is_some_and(|me| evaluator.manages_members(me) || evaluator.is_viewer(me));
    let message = match overdue {
        0 if sees_all || evaluator.catalog().team.is_none() => return Ok(()),
        0 => format!("`{}` sees only its own dates in the team schema", evaluator.catalog().server.signed_in_as),
        _ => format!("{} could not be ended", count_of(overdue, "overdue membership")),
    };
    Err(AppError::new(ErrorCode::Refused, message).into())
}

fn outcome_of(lapses: &[Lapse]) -> Option<Outcome> {
    let outcome = match lapses.iter().filter(|lapse| lapse.problem.is_some()).count() {
        _ if lapses.is_empty() => return None,
        0 => api::Outcome::Applied,
        overdue if overdue < lapses.len() => api::Outcome::Partial,
        _ => api::Outcome::Failed,
    };
    Some(Outcome::Sent(outcome))
}

fn tell(Lapse { member, role, problem, still_has, sessions }: &Lapse, ends_sessions: bool) {
    if let Some(problem) = problem {
        return terminal::warn(&format!("`{member}` is overdue in `{role}`: {problem}"));
    }
    let still = still_has.as_ref().map(|how| format!(", who still has it {how}")).unwrap_or_default();
    terminal::complain(&terminal::plain(&format!("Expired `{role}` for `{member}`{still}.")));
    if !sessions.is_empty() {
        terminal::complain(match ends_sessions {
            true => "Ending these sessions:",
            false => "These sessions keep it if they have done SET ROLE; --end-sessions would have ended them:",
        });
        list_sessions(sessions);
    }
}

pub async fn timed(Timed { source, unread, format }: Timed) -> Result<(), Failure> {
    let home = open::home();
    let server = open::server(&home, source).await?;
    let mut rows = Rows::new(format, &["member", "role", "until", "overdue", "reason", "set_by", "grantor", "shared"]);
    for row in queries::all_timed(&server.view()) {
        let is_overdue = row.until.parse().is_ok_and(|until: jiff::Timestamp| until <= server.now());
        let grantor = row.grantor.unwrap_or_default();
        let (who, why) = (
            [Text(&row.member), Text(&row.role), Text(&row.until)],
            [Text(&row.reason), Text(&row.set_by), Text(&grantor)],
        );
        rows.push(&[&who[..], &[Flag(is_overdue)], &why, &[Flag(row.shared)]].concat())?;
    }
    rows.finish()?;
    unread.check(&home, &server, "there may be other timed memberships than these").await?;
    carry_over::check_dates(&home, &server, true).await
}
