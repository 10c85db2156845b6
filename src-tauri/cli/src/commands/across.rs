//! `where` and `offboard-everywhere`: one role on all the saved connections, which are read side by side.

use std::sync::Arc;
use std::time::Duration;

use grantree_app::api::{FindOnServer, Recipe, RoleOnServer};
use grantree_app::home::Source;
use grantree_app::{AppError, ErrorCode, queries};
use grantree_core::change::review::WarningId;
use grantree_core::words::{count_of, up_to};
use tokio::task::JoinSet;

use super::change::{Invocation, Request};
use crate::failure::Failure;
use crate::output::Cell::{Count, Flag, Text};
use crate::output::{Format, Rows};
use crate::{interrupt, open, output, terminal};

/// Answers that come within this time of one another are given together, in the order of the names.
const TOGETHER: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct Where {
    /// Named exactly and without quotes
    role: String,
    /// Find every role that has this text in its name or its description
    #[arg(long)]
    search: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(clap::Args)]
pub struct Offboard {
    /// Named exactly and without quotes
    user: String,
    /// Also end its open sessions
    #[arg(long)]
    end_sessions: bool,
    /// Make the changes, rather than only show them
    #[arg(long)]
    apply: bool,
    /// Why, for each audit trail
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
    /// The name of each connection that is marked as production; may be repeated
    #[arg(long, value_name = "NAME")]
    confirm: Vec<String>,
    /// Refuse the change on a server where it has the warning with this id; may be repeated
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    deny: Vec<WarningId>,
}

struct Readings {
    running: JoinSet<(String, Result<Vec<RoleOnServer>, AppError>)>,
    failed: Vec<String>,
}

impl Readings {
    async fn start(text: &str, exactly: bool) -> Result<Self, Failure> {
        let (home, mut running) = (Arc::new(open::home()), JoinSet::new());
        for saved in home.list_connections().await?.connections {
            let (home, request) =
                (Arc::clone(&home), FindOnServer { connection_id: saved.id.clone(), text: text.to_owned(), exactly });
            let found = async move {
                let mut endpoint = home.endpoint(&Source::Saved(saved.id), None).await?;
                endpoint.connector = endpoint.connector.with_patience(interrupt::PATIENCE.clone());
                queries::find_on_server(&home, endpoint, request).await
            };
            running.spawn(async move { (saved.form.name, found.await) });
        }
        match running.is_empty() {
            true => Err(Failure::input("there are no saved connections", "`grantree connection add` saves one.")),
            false => Ok(Self { running, failed: Vec::new() }),
        }
    }

    /// The next few connections that have answered. One that could not be read is named here.
    async fn next(&mut self) -> Result<Option<Vec<(String, Vec<RoleOnServer>)>>, Failure> {
        let Some(first) = self.running.join_next().await else { return Ok(None) };
        let (mut ended, deadline) = (vec![first], tokio::time::Instant::now() + TOGETHER);
        while let Ok(Some(next)) = tokio::time::timeout_at(deadline, self.running.join_next()).await {
            ended.push(next);
        }
        let mut read = Vec::new();
        for one in ended {
            match one.map_err(|error| AppError::new(ErrorCode::Internal, error.to_string()))? {
                (name, Ok(roles)) => read.push((name, roles)),
                (name, Err(error)) => {
                    terminal::warn(&format!("`{name}` could not be read: {error}"));
                    self.failed.push(name);
                }
            }
        }
        read.sort_by_key(|(name, _)| name.to_lowercase());
        Ok(Some(read))
    }

    fn finish(self, lack: &str) -> Result<(), Failure> {
        let message =
            format!("{lack} {}: {}", count_of(self.failed.len(), "connection"), up_to(self.failed.len(), &self.failed));
        if self.failed.is_empty() { Ok(()) } else { Err(AppError::new(ErrorCode::Unreachable, message).into()) }
    }
}

/// False where no connection has the role.
pub async fn find(Where { role, search, format }: Where) -> Result<bool, Failure> {
    const COLUMNS: &[&str] =
        &["connection", "role", "kind", "can_log_in", "superuser", "privileges", "member_of", "description"];
    let (mut readings, mut rows, mut is_found) =
        (Readings::start(&role, !search).await?, Rows::new(format, COLUMNS), false);
    while let Some(read) = readings.next().await? {
        for (name, found) in read.iter().flat_map(|(name, roles)| roles.iter().map(move |found| (name, found))) {
            let RoleOnServer { role, label, can_log_in, superuser, member_of, privileges, description } = found;
            let (who, member_of) = ([name, role, label.as_str()].map(Text), member_of.join("; "));
            rows.push(
                &[
                    &who[..],
                    &[Flag(*can_log_in), Flag(*superuser), Count(*privileges), Text(&member_of), Text(description)],
                ]
                .concat(),
            )?;
            is_found = true;
        }
        rows.flush()?;
    }
    rows.finish()?;
    readings.finish("the list leaves out").map(|()| is_found)
}

pub async fn offboard(Offboard { user, end_sessions, apply, reason, confirm, deny }: Offboard) -> Result<(), Failure> {
    let (mut readings, mut is_found) = (Readings::start(&user, true).await?, false);
    while let Some(read) = readings.next().await? {
        for (name, _) in read.into_iter().filter(|(_, roles)| !roles.is_empty()) {
            terminal::complain(&format!("{}== {}", if is_found { "\n" } else { "" }, terminal::plain(&name)));
            output::save("-".as_ref(), &format!("-- On {}\n", terminal::plain(&name)))?;
            is_found = true;
            let confirmed = confirm.iter().find(|&confirmed| *confirmed == name).cloned();
            let task = Recipe::Offboard { user: user.clone(), end_sessions, heir: None, drop: false };
            let invocation = Invocation::on(name.clone(), apply, reason.clone(), confirmed, deny.clone());
            if let Err(failure) = invocation.run(async |bench| bench.change(Request::task(task)).await).await {
                terminal::complain(&failure.to_string());
                readings.failed.push(name);
                if failure.as_app_error().code == ErrorCode::Cancelled {
                    return Err(failure);
                }
            }
        }
    }
    readings.finish(&format!("`{user}` may keep its access on"))?;
    if is_found {
        Ok(())
    } else {
        Err(AppError::new(ErrorCode::NotFound, format!("no saved connection has a role `{user}`")).into())
    }
}
