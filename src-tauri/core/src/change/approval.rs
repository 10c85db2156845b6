//! The guards between a plan and a server.

use super::{Plan, Problem};

#[derive(Debug, Clone, Copy, Default)]
pub struct Safeguards<'a> {
    pub read_only: bool,
    /// What has to be typed before a write: the name of a production connection.
    pub confirmation: Option<&'a str>,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("this connection is read-only")]
    ReadOnly,
    #[error("this server is a standby, which takes no changes")]
    Standby,
    #[error("there is nothing to change")]
    Empty,
    #[error(transparent)]
    Problem(Problem),
    #[error("`{0}` is a production connection, and the change was not confirmed with its name")]
    Unconfirmed(String),
}

/// A plan that has passed every guard. Only this can be applied.
#[derive(Debug, Clone, Copy)]
pub struct Approved<'a>(&'a Plan);

impl<'a> Approved<'a> {
    pub fn plan(self) -> &'a Plan {
        self.0
    }
}

impl Safeguards<'_> {
    /// Whether anything at all may be written.
    pub fn allow_writes(self, standby: bool) -> Result<(), Refusal> {
        match (self.read_only, standby) {
            (true, _) => Err(Refusal::ReadOnly),
            (_, true) => Err(Refusal::Standby),
            _ => Ok(()),
        }
    }
}

impl Plan {
    pub fn approve(&self, safeguards: Safeguards<'_>, typed: Option<&str>) -> Result<Approved<'_>, Refusal> {
        safeguards.allow_writes(self.before.catalog().server.standby)?;
        if let Some((_, problem)) = self.problems.first() {
            return Err(Refusal::Problem(problem.clone()));
        }
        if self.transactions.is_empty() {
            return Err(Refusal::Empty);
        }
        match safeguards.confirmation {
            Some(required) if typed != Some(required) => Err(Refusal::Unconfirmed(required.to_owned())),
            _ => Ok(Approved(self)),
        }
    }
}
