//! `expire` and `timed`.

use std::collections::BTreeSet;
use std::sync::Arc;

use grantree_app::api::{self, Lapse, Subject};
use grantree_app::{AppError, ErrorCode, Home, queries};
use grantree_core::words::count_of;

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
}

#[derive(clap::Args)]
pub struct Timed {
    #[command(flatten)]
    source: Source,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub async fn expire(bench: &mut Workbench, Arguments { end_sessions }: Arguments) -> Result<(), Failure> {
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
            // The team schema may be in one of those.
            open::warn_of_unread(&server)?;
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
        lapses = applier.expire(home, options.reason.clone(), options.confirm.clone()).await?;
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
    let overdue = lapses.iter().filter(|lapse| lapse.problem.is_some()).count();
    let unread = server.current().catalog().team.as_ref().and_then(|team| team.problem.clone());
    let message = match unread {
        Some(problem) => format!("the team schema's dates were not carried out: {problem}"),
        None if overdue > 0 => format!("{} could not be ended", count_of(overdue, "overdue membership")),
        None => return Ok(()),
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

pub async fn timed(Timed { source, format }: Timed) -> Result<(), Failure> {
    let server = open::server(&Home::new(), source).await?;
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
    Ok(rows.finish()?)
}
