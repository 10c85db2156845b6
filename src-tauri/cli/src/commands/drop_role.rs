use grantree_app::api::{Edit, RoleRef};
use grantree_app::{AppError, ErrorCode};

use super::change::{self, Workbench};
use crate::arguments::Source;
use crate::failure::Failure;
use crate::terminal;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Named exactly and without quotes
    role: String,
    /// Who gets what it owns
    #[arg(long, value_name = "ROLE", allow_hyphen_values = true)]
    reassign_to: Option<String>,
    /// Drop it although it has members
    #[arg(long)]
    force: bool,
    /// Also end its open sessions
    #[arg(long)]
    end_sessions: bool,
    #[command(flatten)]
    change: change::Options,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { source, role, reassign_to: heir, force, end_sessions, change } = arguments;
    let bench = Workbench::open(source).await?;
    let dependents = bench.session.role_dependents(RoleRef { role: role.clone() })?;
    if !dependents.lines.is_empty() {
        terminal::complain(&terminal::plain(&format!("{role}: {}.", dependents.lines.join(", "))));
    }
    let needs_heir = dependents.owns && heir.is_none();
    let sessions = end_sessions.then(|| Edit::EndSessions { role: role.clone() });
    let edits = [Edit::DropRole { role, heir, force }].into_iter().chain(sessions).collect();
    bench.change(edits, change).await.map_err(|failure| match failure {
        Failure::App(error @ AppError { code: ErrorCode::Refused, .. }) if needs_heir => {
            let help = format!(
                "{}\nAdd --reassign-to with the role that is to get what it owns.",
                error.help.as_deref().unwrap_or_default()
            );
            error.with_help(help.trim_start()).into()
        }
        other => other,
    })
}
