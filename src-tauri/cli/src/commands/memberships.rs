//! `assign` and `unassign`.

use grantree_app::api::{Edit, MembershipOptions};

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
    let Assign { source, pair: Pair { member, role, cascade }, admin, inherit, set, change } = arguments;
    change::run(
        source,
        vec![Edit::Assign { member, role, options: MembershipOptions { admin, inherit, set }, cascade }],
        change,
    )
    .await
}

pub async fn unassign(arguments: Unassign) -> Result<(), Failure> {
    let Pair { member, role, cascade } = arguments.pair;
    let (bench, mut edits) = (Workbench::open(arguments.source).await?, vec![Edit::Unassign { member, role, cascade }]);
    if arguments.end_sessions {
        edits.extend(bench.offered(&edits, |edit| matches!(edit, Edit::EndSessions { .. }))?);
    }
    bench.change(edits, arguments.change).await
}
