//! A user's three rights: admin, viewer and login.

use clap::{Args, ValueEnum};
use grantree_app::api::{AdminScope, Recipe};
use grantree_core::change::review::WarningId;

use super::{Asked, Request, Workbench};
use crate::commands::change::GrantedToOthers;
use crate::failure::Failure;
use crate::password::Password;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum State {
    On,
    Off,
}

impl State {
    /// `scope` if it is on. One that is given with `off` would look like a part to take away, and all of it would go.
    fn with<T>(self, scope: T, is_given: bool) -> Result<Option<T>, Failure> {
        if self == Self::Off && is_given {
            return Err(Failure::input(
                "`off` takes the whole right away",
                "To keep a part, give `on` with that part.",
            ));
        }
        Ok((self == Self::On).then_some(scope))
    }
}

#[derive(Args)]
pub struct Admin {
    /// Named exactly and without quotes
    user: String,
    state: State,
    /// A role whose members it manages; may be repeated. It loses ADMIN on any other
    #[arg(long = "of", value_name = "ROLE", allow_hyphen_values = true)]
    roles: Vec<String>,
    /// Let it make others viewers
    #[arg(long)]
    may_grant_viewer: bool,
    /// Let it end other users' sessions
    #[arg(long)]
    may_end_sessions: bool,
    #[command(flatten)]
    others: GrantedToOthers,
}

impl Admin {
    pub fn request(self, _: &Workbench) -> Asked {
        let Self { user, state, roles, may_grant_viewer, may_end_sessions, others } = self;
        let is_given = !roles.is_empty() || may_grant_viewer || may_end_sessions;
        let scope = AdminScope { roles, hands_out_viewer: may_grant_viewer, ends_sessions: may_end_sessions };
        Ok(Request::task(Recipe::Admin { user, scope: state.with(scope, is_given)? }).with(others))
    }
}

#[derive(Args)]
pub struct Viewer {
    /// Named exactly and without quotes
    user: String,
    state: State,
}

impl Viewer {
    pub fn request(self, _: &Workbench) -> Asked {
        Ok(Request::task(Recipe::Viewer { user: self.user, on: self.state == State::On }))
    }
}

#[derive(Args)]
pub struct Login {
    /// Named exactly and without quotes
    user: String,
    state: State,
    /// A database that it gets CONNECT on; may be repeated. It loses its own CONNECT on any other
    #[arg(long = "database", value_name = "DATABASE", required_if_eq("state", "on"))]
    databases: Vec<String>,
    /// Also end the sessions that would outlast what it loses
    #[arg(long)]
    end_sessions: bool,
    #[command(flatten)]
    others: GrantedToOthers,
}

impl Login {
    pub fn request(self, _: &Workbench) -> Asked {
        let is_given = !self.databases.is_empty();
        let task = Recipe::Connector { user: self.user, databases: self.state.with(self.databases, is_given)? };
        Ok(Request::task(task).with(self.others).fixing(WarningId::OpenSessions, self.end_sessions))
    }
}

#[derive(Args)]
pub struct CloseDatabase {
    /// Named exactly and without quotes
    #[arg(required = true, value_name = "DATABASE")]
    databases: Vec<String>,
    /// The user who gets no CONNECT in the place of PUBLIC's
    #[arg(long, value_name = "USER", allow_hyphen_values = true)]
    to: String,
}

impl CloseDatabase {
    pub fn request(self, _: &Workbench) -> Asked {
        Ok(Request::task(Recipe::CloseDatabases { user: self.to, databases: self.databases }))
    }
}

#[derive(Args)]
pub struct CreateAdmin {
    /// Exactly as it is to be stored, without quotes
    name: String,
    #[command(flatten)]
    password: Password,
}

impl CreateAdmin {
    pub fn request(self, bench: &Workbench) -> Asked {
        let password = self.password.edit(bench, &self.name)?;
        Ok(Request::task(Recipe::EverydayAdmin { name: self.name }).and(password))
    }
}
