//! Memberships, and the schema in which a team shares their expiry dates.

use clap::Args;
use grantree_app::api::{Edit, MembershipOptions};
use grantree_app::queries;
use grantree_core::change::review::WarningId;
use grantree_core::times;
use jiff::SignedDuration;

use super::{Asked, Request, Workbench};
use crate::arguments;
use crate::commands::change::GrantedToOthers;
use crate::failure::Failure;

#[derive(Args)]
struct Pair {
    /// The user, group or role that is in ROLE, named exactly and without quotes
    member: String,
    role: String,
    #[command(flatten)]
    others: GrantedToOthers,
}

#[derive(Args)]
pub struct Assign {
    #[command(flatten)]
    pair: Pair,
    /// End the membership after this long: 8h, 90min, 1h30m, 2 days or 1w. On a timed one, this sets the new end
    #[arg(long = "for", value_name = "8h", value_parser = times::length, group = "end", allow_hyphen_values = true)]
    span: Option<SignedDuration>,
    /// End it at this time, such as 2031-05-06, '2031-05-06 18:00' or tomorrow
    #[arg(long, value_name = "TIME", group = "end")]
    until: Option<String>,
    /// Allow a time limit on a permanent membership
    #[arg(long, alias = "limit-standing", requires = "end")]
    limit_permanent: bool,
    /// Whether MEMBER may put others in ROLE
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    admin: Option<bool>,
    /// Whether MEMBER has ROLE's privileges without SET ROLE (PostgreSQL 16 and later)
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    inherit: Option<bool>,
    /// Whether MEMBER may SET ROLE to it (PostgreSQL 16 and later)
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    set: Option<bool>,
}

impl Assign {
    pub fn request(self, bench: &Workbench) -> Asked {
        let Self { pair: Pair { member, role, others }, span, until, limit_permanent, admin, inherit, set } = self;
        let options = MembershipOptions { admin, inherit, set };
        let too_far = |_| Failure::input("that is too far ahead", "Leave out --for to assign permanently.");
        let seconds = span.map(|span| u32::try_from(span.as_secs())).transpose().map_err(too_far)?;
        let until = until.map(|text| arguments::time_to_come(&bench.home, &text)).transpose()?;
        let timed = {
            let (member, role, limit_standing) = (member.clone(), role.clone(), limit_permanent);
            let (from, reason) = (bench.home.now().to_string(), bench.options.reason.clone().unwrap_or_default());
            match seconds {
                Some(seconds) => Some(Edit::AssignFor { member, role, from, seconds, reason, limit_standing }),
                None => until.map(|until| Edit::AssignUntil {
                    member,
                    role,
                    until: format!("{until:.0}"),
                    reason,
                    limit_standing,
                }),
            }
        };
        let is_needed = timed.is_none() || options != MembershipOptions::default();
        Ok(Request::of(timed)
            .and(is_needed.then_some(Edit::Assign { member, role, options, cascade: false }))
            .with(others))
    }
}

#[derive(Args)]
pub struct Unassign {
    #[command(flatten)]
    pair: Pair,
    /// End only the grant that has a time limit, and keep any permanent one
    #[arg(long, conflicts_with = "GrantedToOthers")]
    timed_only: bool,
    /// Also end the sessions that may have switched to ROLE
    #[arg(long)]
    end_sessions: bool,
}

impl Unassign {
    pub fn request(self, bench: &Workbench) -> Asked {
        let Pair { member, role, others } = self.pair;
        let edits = if self.timed_only {
            let timed = queries::all_timed(&bench.server.view())
                .into_iter()
                .filter(|row| (&row.member, &row.role) == (&member, &role));
            let mut grantors: Vec<Option<String>> = timed.map(|row| row.grantor).collect();
            // The planner says why there is none.
            grantors.extend(grantors.is_empty().then_some(None));
            let end = |grantor| Edit::EndTimed { member: member.clone(), role: role.clone(), grantor, due: None };
            grantors.into_iter().map(end).collect()
        } else {
            vec![Edit::unassign(member, role)]
        };
        Ok(Request::of(edits).with(others).fixing(WarningId::OpenSessions, self.end_sessions))
    }
}

#[derive(Args)]
pub struct TeamSchema {
    /// The database to install it in; by default the one that SOURCE connects to
    #[arg(long, conflicts_with = "remove")]
    database: Option<String>,
    /// Remove it, and the team's audit trail with it
    #[arg(long)]
    remove: bool,
}

impl TeamSchema {
    pub fn request(self, bench: &Workbench) -> Asked {
        let database = self.database.unwrap_or_else(|| bench.home_database());
        Ok(Request::of([if self.remove { Edit::RemoveTeamSchema } else { Edit::InstallTeamSchema { database } }]))
    }
}
