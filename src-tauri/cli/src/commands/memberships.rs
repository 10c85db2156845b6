//! `assign` and `unassign`.

use grantree_app::api::{Edit, MembershipOptions};
use jiff::{SignedDuration, Timestamp};

use super::change::{self, Workbench};
use crate::arguments::Source;
use crate::failure::Failure;

#[derive(clap::Args)]
struct Pair {
    /// The user, group or role that is in ROLE, named exactly and without quotes
    member: String,
    role: String,
    /// Also remove the members that MEMBER put in ROLE, if it loses ADMIN
    #[arg(long)]
    cascade: bool,
}

#[derive(clap::Args)]
pub struct Assign {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    pair: Pair,
    /// End the membership after this long: a number and s, m, h or d. On a timed one, this sets the new end
    #[arg(long = "for", value_name = "8h", value_parser = duration, group = "end", allow_hyphen_values = true)]
    span: Option<SignedDuration>,
    /// End it at this time, such as 2031-05-06T07:08:09Z
    #[arg(long, value_name = "TIME", group = "end")]
    until: Option<Timestamp>,
    /// Allow a time limit on a membership that has none
    #[arg(long, requires = "end")]
    limit_standing: bool,
    /// Whether MEMBER may put others in ROLE
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    admin: Option<bool>,
    /// Whether MEMBER has ROLE's privileges without SET ROLE (PostgreSQL 16 and later)
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    inherit: Option<bool>,
    /// Whether MEMBER may SET ROLE to it (PostgreSQL 16 and later)
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    set: Option<bool>,
    #[command(flatten)]
    change: change::Options,
}

#[derive(clap::Args)]
pub struct Unassign {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    pair: Pair,
    /// Also end the sessions that may have switched to ROLE
    #[arg(long)]
    end_sessions: bool,
    #[command(flatten)]
    change: change::Options,
}

pub async fn assign(arguments: Assign) -> Result<(), Failure> {
    let Assign { source, pair, span, until, limit_standing, admin, inherit, set, change } = arguments;
    let (Pair { member, role, cascade }, options) = (pair, MembershipOptions { admin, inherit, set });
    let bench = Workbench::open(source).await?;
    // A date is kept in whole seconds, and the time given is never cut short.
    let after = span.map(|span| Timestamp::now().checked_add(span + SignedDuration::from_millis(999)));
    let after = after
        .transpose()
        .map_err(|_| Failure::input("that is too far ahead", "Leave out --for to assign permanently."))?;
    if until.is_some_and(|until| until <= Timestamp::now()) {
        return Err(Failure::input("that time has passed", "Give --until a time to come, with its zone."));
    }
    let timed = after.or(until).map(|until| {
        let (until, reason) = (format!("{until:.0}"), change.reason.clone().unwrap_or_default());
        Edit::AssignUntil { member: member.clone(), role: role.clone(), until, reason, limit_standing }
    });
    let is_needed = timed.is_none() || options != MembershipOptions::default();
    let edits = timed.into_iter().chain(is_needed.then_some(Edit::Assign { member, role, options, cascade }));
    bench.change(edits.collect(), change).await
}

fn duration(text: &str) -> Result<SignedDuration, String> {
    let units = [('s', 1), ('m', 60), ('h', 3600), ('d', 86_400)];
    let seconds = units
        .into_iter()
        .find_map(|(unit, seconds)| Some(i64::from(text.trim().strip_suffix(unit)?.parse::<u32>().ok()?) * seconds));
    let span = seconds.filter(|&seconds| seconds > 0).map(SignedDuration::from_secs);
    span.ok_or_else(|| "give a whole number above zero and then s, m, h or d, as in 8h".to_owned())
}

pub async fn unassign(arguments: Unassign) -> Result<(), Failure> {
    let Pair { member, role, cascade } = arguments.pair;
    let (bench, mut edits) = (Workbench::open(arguments.source).await?, vec![Edit::Unassign { member, role, cascade }]);
    if arguments.end_sessions {
        edits.extend(bench.offered(&edits, |edit| matches!(edit, Edit::EndSessions { .. }))?);
    }
    bench.change(edits, arguments.change).await
}
