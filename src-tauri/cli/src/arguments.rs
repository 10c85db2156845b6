use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use grantree_app::home::logs::Logs;
use grantree_app::{AppError, ErrorCode, Home};
use grantree_core::catalog::{ObjectKind, ObjectName};
use grantree_core::times::{self, TimeError};
use jiff::Timestamp;

use crate::commands::change::Changing;
use crate::commands::{
    access, across, can, carry_over, check, connection, decisions, diff, editing, evidence, expire, file, graph, log,
    manual, report, roles, rows, sessions, snapshot, terraform, undo, who, why,
};
use crate::failure::Failure;

/// See who can do what in PostgreSQL and Materialize, and why.
#[derive(Parser)]
#[command(name = "grantree", version)]
#[command(after_help = "Exit status: 0 for done or yes, 1 for no or a difference, 2 for an error or a refusal.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Give up on a server after this long without progress; 0 is never [default: GRANTREE_TIMEOUT, or 60]
    #[arg(long, global = true, value_name = "SECONDS", help_heading = "Connecting")]
    pub timeout: Option<u32>,
    /// Reach the server through this SSH host, with `ssh -W`. For a saved connection, '' goes without its own
    #[arg(long, global = true, value_name = "[USER@]HOST[:PORT]", help_heading = "Connecting")]
    pub ssh: Option<String>,
}

#[derive(Subcommand)]
pub enum Command {
    /// List users, groups and roles
    Roles(roles::Arguments),
    /// List every privilege held, and where it comes from
    Access(access::Arguments),
    /// Say whether a role can do something or run a statement, and why or why not
    Can(can::Arguments),
    /// Name the cause of a pasted error, and its cure
    Why(why::Arguments),
    /// List every login that can get at a table or a column by any means, with the means
    Who(who::Arguments),
    /// Show which rows of a table row-level security leaves a role
    Rows(rows::Arguments),
    /// List the logins, with when each was last seen and from where it may sign in
    Logins(evidence::Logins),
    /// List every privilege held, with when it was last used
    Usage(evidence::Usage),
    /// List the refusals in the server's logs, each with its cause and its cure
    Refusals(evidence::Refusals),
    /// Gather evidence of use, and say what there is and what it lacks; run it from a scheduler to add it up
    Evidence(evidence::Gather),
    /// List the saved connections that have a role
    Where(across::Where),
    /// Go through people's access or a schema's, and decide what to keep
    AccessReview(decisions::Arguments),
    /// Draw the hierarchy of groups and roles as SVG or DOT
    Graph(graph::Arguments),
    /// Write everything that Grantree reads to a file, which can stand in for the server
    Snapshot(snapshot::Snapshot),
    /// List what changed between two snapshots or servers, and who gains and loses by it
    Diff(diff::Arguments),
    /// Add to a saved connection's history if access has changed, and list it
    History(snapshot::History),
    /// Write roles and privileges as Terraform configuration
    Terraform(terraform::Arguments),
    /// Find dangerous and untidy access; exits with 1 on a high finding
    Check(check::Arguments),
    /// Write an access review as one HTML file
    Report(report::Arguments),
    /// Write an access file that says how the server is now
    Export(file::Export),
    /// Show what would bring the server to an access file; exits with 1 if that is anything
    #[command(mut_arg("apply", |flag| flag.hide(true)))]
    Plan(Changing<file::Plan>),
    /// Bring the server to an access file
    #[command(mut_arg("apply", |flag| flag.hide(true)))]
    Apply(Changing<file::Apply>),
    #[command(flatten)]
    Edit(editing::Command),
    /// Preview leaving a role with what it has been seen to use
    Trim(Changing<evidence::Trimming>),
    /// Preview taking away what an access review has decided to remove
    RemoveReviewed(Changing<decisions::Removing>),
    /// Preview offboarding a user on every saved connection that has it
    OffboardEverywhere(across::Offboard),
    /// Preview revoking the memberships that have expired; run it with --apply from a scheduler
    Expire(Changing<expire::Arguments>),
    /// Preview reversing the latest change applied from here
    Undo(Changing<undo::Arguments>),
    /// Preview finishing a change that stopped halfway
    Resume(Changing<undo::Arguments>),
    /// List the memberships that have a time limit, the first to end first
    Timed(expire::Timed),
    /// After an upgrade or a restore, put back the expiry dates and the audit trail that the server has lost
    CarryOver(carry_over::Arguments),
    /// List the sessions that are open on the server
    Sessions(sessions::List),
    /// List the changes applied from here, newest first
    Log(log::Arguments),
    /// List, add, change and test the saved connections
    #[command(subcommand, visible_alias = "connections")]
    Connection(connection::Command),
    /// Print a script that completes these commands in a shell
    Completions(manual::Completions),
    /// Write the man pages
    Manual(manual::Manual),
}

#[derive(Args)]
pub struct Source {
    /// A saved connection's name, a connection string or psql command, a snapshot file, demo or demo:materialize
    #[arg(value_name = "SOURCE")]
    pub source: String,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Evidence of use")]
pub struct LogFiles {
    /// Go by this log of the server too: stderr, csvlog or jsonlog, gzipped or not; may be repeated
    #[arg(long, value_name = "FILE")]
    log: Vec<PathBuf>,
    /// The log_line_prefix of those logs, if it is neither the server's nor a usual one
    #[arg(long, value_name = "PREFIX", requires = "log", allow_hyphen_values = true)]
    log_prefix: Option<String>,
}

impl LogFiles {
    pub fn checked(self) -> Result<Logs, Failure> {
        let logs = Logs { paths: self.log, prefix: self.log_prefix };
        Ok(logs.check().map(|_| logs)?)
    }
}

/// `public` is the PUBLIC pseudo-role, which no real role can be named.
pub fn grantee(role: String) -> Option<String> {
    Some(role).filter(|role| role != "public")
}

pub fn privileges(list: &str) -> Vec<String> {
    list.split(',').map(|one| one.trim().to_owned()).collect()
}

#[derive(Args)]
pub struct Table {
    /// As in SQL: app.orders, app."Mixed Case"
    table: String,
    /// The database that the table is in [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
}

impl From<Table> for ObjectName {
    fn from(Table { table, database }: Table) -> Self {
        Self { database, kind: ObjectKind::Table, name: table }
    }
}

/// `None` where neither a flag nor its opposite is given.
pub fn switch(on: bool, off: bool) -> Option<bool> {
    (on || off).then_some(on)
}

pub fn kind(text: &str) -> Result<ObjectKind, Failure> {
    let slug = text.trim().to_lowercase().replace([' ', '_'], "-");
    let slug = match slug.as_str() {
        "routine" => "function",
        "server" => "foreign-server",
        other => other,
    };
    ObjectKind::WITH_GRANTS.into_iter().find(|kind| kind.slug() == slug).ok_or_else(|| {
        let kinds = ObjectKind::WITH_GRANTS.map(ObjectKind::slug).join(", ");
        Failure::input(format!("`{text}` is not a kind of object"), format!("The kinds are {kinds}."))
    })
}

impl From<TimeError> for Failure {
    fn from(error: TimeError) -> Self {
        AppError::new(ErrorCode::InvalidInput, error.to_string()).into()
    }
}

pub fn time_to_come(home: &Home, text: &str) -> Result<Timestamp, Failure> {
    let time = Some(times::until(text, home.now(), &home.zone())?).filter(|&time| time > home.now());
    time.ok_or_else(|| Failure::input("that time has passed", "Give a time to come."))
}
