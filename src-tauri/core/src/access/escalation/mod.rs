//! The one search for what a login can make of itself: the roles that it can come to act as, and whether that leads
//! to a superuser, to the server's files and programs, or to a grant that amounts to those.

mod definers;
mod gains;
mod grants;
mod graph;
mod reached;
mod rights;
mod search;
mod wording;

use serde::Serialize;
use ts_rs::TS;

pub(crate) use self::definers::{Holder, definers};
pub use self::gains::{NewPower, PowerKind};
pub(crate) use self::gains::{Sides, can, new_powers};
pub(super) use self::grants::Watched;
pub(crate) use self::reached::{Reached, Step};
pub(crate) use self::rights::lost_rights;
pub(crate) use self::search::{End, How, RawPath, Removal, Search};
use super::Evaluator;
use crate::catalog::{ObjectName, RoleId};
use crate::rules::Power;
use crate::sentence::Sentence;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct EscalationPath {
    /// Empty where the login itself, or PUBLIC, has what the path ends in.
    pub steps: Vec<EscalationStep>,
    /// The grant that it ends in, unless it ends in a superuser or a predefined role.
    pub grant: Option<EscalationGrant>,
    #[serde(skip)]
    pub power: Power,
    /// `Passes every check, and can run programs on the server`
    pub end: &'static str,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct EscalationStep {
    pub from: String,
    pub how: Move,
    /// The role whose rights it has after this step.
    pub to: String,
    pub text: Sentence,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Move {
    SetRole,
    Inherit,
    /// It grants itself the role, by its ADMIN option.
    Admin,
    /// It grants itself the role, by CREATEROLE.
    CreateRole,
    /// It creates objects in `place`, a schema or a database, that `routine` then takes for the ones that it meant.
    Definer {
        routine: ObjectName,
        place: ObjectName,
    },
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct EscalationGrant {
    /// `None` is PUBLIC.
    pub holder: Option<String>,
    pub privilege: String,
    pub object: ObjectName,
    pub text: Sentence,
}

impl EscalationPath {
    /// Each step in words, and then the grant.
    pub fn lines(&self) -> impl Iterator<Item = &Sentence> {
        self.steps.iter().map(|step| &step.text).chain(self.grant.iter().map(|grant| &grant.text))
    }
}

/// What one role can make of itself.
#[derive(Debug, Clone)]
pub struct Reach {
    /// The roles whose rights it could come to use, other than by the memberships that it has.
    pub roles: Vec<RoleId>,
    /// What it can do at the end of its greatest path, and through what: `become a superuser through dba`.
    pub greatest: Option<Sentence>,
}

impl Evaluator {
    pub fn reach_of(&self, role: RoleId) -> Reach {
        let mut search = Search::new(self);
        let greatest = search.greatest(role, &[]).map(|path| path.summary(self));
        let has = self.hierarchy().above([role], |link| link.inherit || link.set);
        let mut roles = search.roles_reached(role);
        roles.retain(|&other| !has.contains(other));
        Reach { roles, greatest }
    }

    /// The roles that would give a member an escalation path that it lacks without them.
    pub fn roles_with_escalation(&self) -> Vec<RoleId> {
        let mut search = Search::new(self);
        let mut gives_one = |role| {
            let paths = search.ends(role, &[]).into_iter().map(|found| search.path(role, found));
            paths.into_iter().any(|path| !path.is_open_to_all())
        };
        self.catalog().role_ids().filter(|&role| gives_one(role)).collect()
    }
}
