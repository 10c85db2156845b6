//! Someone joins, changes team or leaves.

use clap::Args;
use grantree_app::api::{Edit, Recipe};
use grantree_core::change::review::WarningId;

use super::roles::NewOwner;
use super::{Asked, Request, Workbench};
use crate::password::Password;

#[derive(Args)]
pub struct Onboard {
    /// Exactly as it is to be stored, without quotes
    name: String,
    /// A group or role to put it in; may be repeated
    #[arg(long = "in", value_name = "ROLE", allow_hyphen_values = true)]
    member_of: Vec<String>,
    /// Give it this user's memberships and grants
    #[arg(long, value_name = "USER", allow_hyphen_values = true)]
    like: Option<String>,
    /// Who it is, kept as its comment
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    description: String,
    #[command(flatten)]
    password: Password,
}

impl Onboard {
    pub fn request(self, bench: &Workbench) -> Asked {
        let Self { name, member_of, like, description, password } = self;
        let password = password.edit(bench, &name)?;
        Ok(Request::task(Recipe::NewUser { name, description, member_of, like }).and(password))
    }
}

#[derive(Args)]
pub struct SameAccess {
    /// The role to change, named exactly and without quotes
    role: String,
    /// The role whose access it gets
    #[arg(long, value_name = "ROLE", allow_hyphen_values = true)]
    like: String,
    /// Also take away what that role does not have
    #[arg(long)]
    exactly: bool,
    /// Also end the sessions that would outlast what it loses
    #[arg(long, requires = "exactly")]
    end_sessions: bool,
}

impl SameAccess {
    pub fn request(self, _: &Workbench) -> Asked {
        let Self { role, like, exactly, end_sessions } = self;
        Ok(Request::task(Recipe::SameAccess { role, like, exactly }).fixing(WarningId::OpenSessions, end_sessions))
    }
}

#[derive(Args)]
pub struct Disable {
    /// Named exactly and without quotes
    #[arg(required = true, value_name = "USER")]
    users: Vec<String>,
    /// Also end their open sessions
    #[arg(long)]
    end_sessions: bool,
}

impl Disable {
    pub fn request(self, _: &Workbench) -> Asked {
        Ok(Request::task(Recipe::Disable { users: self.users, end_sessions: self.end_sessions }))
    }
}

#[derive(Args)]
pub struct Offboard {
    /// Named exactly and without quotes
    user: String,
    #[command(flatten)]
    owner: NewOwner,
    /// Drop the role too
    #[arg(long)]
    drop: bool,
    /// Also end its open sessions
    #[arg(long)]
    end_sessions: bool,
}

impl Offboard {
    pub fn request(self, bench: &Workbench) -> Asked {
        let Self { user, owner, drop, end_sessions } = self;
        let if_refused = if drop { owner.before_dropping(bench, &user)? } else { None };
        let task = Recipe::Offboard { user, end_sessions, heir: owner.reassign_to, drop };
        Ok(Request { if_refused, ..Request::task(task) })
    }
}

#[derive(Args)]
pub struct EndSessions {
    /// As `grantree sessions` lists it
    role: String,
    /// End only the session with this process id; may be repeated
    #[arg(long)]
    pid: Vec<u32>,
}

impl EndSessions {
    pub fn request(self, _: &Workbench) -> Asked {
        let Self { role, pid } = self;
        let all = pid.is_empty().then(|| Edit::EndSessions { role: role.clone() });
        Ok(Request::of(all).and(pid.into_iter().map(|pid| Edit::EndSession { role: role.clone(), pid, started: None })))
    }
}
