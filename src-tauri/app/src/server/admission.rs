//! Who is shown what in the window. The catalog is readable to any login, so this is tidiness: the server is the guard.

use grantree_core::change::Safeguards;

use super::OpenServer;
use crate::api::{Admission, AppError, Direction, ErrorCode, ListPrivileges, ListRelatives, Question, RoleRef};

/// Whose access a request would show.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Whom {
    Role(String),
    Others,
}

pub trait About {
    fn whom(&self) -> Whom;
}

impl About for RoleRef {
    fn whom(&self) -> Whom {
        Whom::Role(self.role.clone())
    }
}

impl About for ListPrivileges {
    fn whom(&self) -> Whom {
        Whom::Role(self.role.clone())
    }
}

impl About for ListRelatives {
    fn whom(&self) -> Whom {
        if self.direction == Direction::Up { Whom::Role(self.role.clone()) } else { Whom::Others }
    }
}

impl About for Question {
    fn whom(&self) -> Whom {
        self.role.clone().map_or(Whom::Others, Whom::Role)
    }
}

impl OpenServer {
    /// A command answers any login, as psql would, and a snapshot whoever holds the file.
    pub fn admission(&self) -> Admission {
        if self.is_windowed { self.current().admission() } else { Admission::Everything }
    }

    pub(crate) fn signed_in_as(&self) -> String {
        self.current().catalog().server.signed_in_as.clone()
    }

    pub(crate) fn admit(&self, needed: Admission) -> Result<(), AppError> {
        let (name, admission) = (self.signed_in_as(), self.admission());
        let (message, help) = match admission {
            _ if admission >= needed => return Ok(()),
            Admission::ReadOnly => ("is a viewer, and not an admin", "Sign in as an admin to change access."),
            _ => ("is neither an admin nor a viewer", "Sign in as one of those to see the access of others."),
        };
        Err(AppError::new(ErrorCode::Refused, format!("`{name}` {message}")).with_help(help))
    }

    /// Anyone is admitted to what concerns only themselves.
    pub(crate) fn admit_about(&self, whom: &Whom, needed: Admission) -> Result<(), AppError> {
        if *whom == Whom::Role(self.signed_in_as()) { Ok(()) } else { self.admit(needed) }
    }

    pub(crate) fn safeguards(&self) -> Safeguards<'_> {
        let Ok(endpoint) = self.endpoint() else { return Safeguards::default() };
        Safeguards {
            read_only: endpoint.read_only,
            confirmation: endpoint.production.then_some(endpoint.name.as_str()),
        }
    }

    pub(crate) fn cannot_write(&self) -> Option<String> {
        // A snapshot of a standby is as good for trying things out as one of its primary.
        let standby = self.snapshot().is_none() && self.current().catalog().server.standby;
        let refusal = self.safeguards().allow_writes(standby).err().map(|refusal| refusal.to_string());
        refusal.or_else(|| self.admit(Admission::Everything).err().map(|error| error.message))
    }
}
