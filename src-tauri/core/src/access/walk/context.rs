//! Where a walk is.

use std::rc::Rc;

use crate::access::{Purpose, SessionState};
use crate::catalog::outline::{At, Chance};
use crate::catalog::{Grantee, ObjectId};

/// Where in a statement the walk is, and as whom that part runs.
#[derive(Clone)]
pub(crate) struct Context {
    pub session: Rc<SessionState>,
    pub purpose: Purpose,
    pub chance: Chance,
    pub at: At,
    /// False where the privileges are checked and nothing runs, as for EXPLAIN.
    pub(super) runs: bool,
    /// It is in a subquery, which the planner drops with its checks if the query around it can have no rows.
    pub(super) is_subquery: bool,
    /// The routines that have been entered on the way here.
    pub(super) calling: Rc<[ObjectId]>,
    /// Where AFTER triggers run as someone else: up to 17, those that a foreign key's action sets off.
    pub(super) afterwards: Option<Rc<SessionState>>,
}

impl Context {
    pub fn new(session: SessionState, purpose: Purpose) -> Self {
        let (session, calling) = (Rc::new(session), Rc::default());
        Self {
            session,
            purpose,
            chance: Chance::Sure,
            at: None,
            runs: true,
            is_subquery: false,
            calling,
            afterwards: None,
        }
    }

    pub fn user(&self) -> Grantee {
        self.session.user
    }

    #[must_use]
    pub fn with(&self, purpose: Purpose, chance: Chance) -> Self {
        Self { purpose, chance: self.chance.max(chance), ..self.clone() }
    }

    #[must_use]
    pub fn at(&self, at: At) -> Self {
        Self { at: at.or(self.at), ..self.clone() }
    }

    #[must_use]
    pub fn only_checked_if(&self, is_only_checked: bool) -> Self {
        Self { runs: !is_only_checked, ..self.clone() }
    }

    /// For what is checked only as it runs.
    pub(super) fn running(&self, chance: Chance) -> Self {
        let is_sure = self.chance.max(chance) == Chance::Sure;
        self.with(self.purpose, if is_sure { Chance::Sure } else { Chance::MayBeDropped })
    }

    #[must_use]
    pub fn run_as(&self, user: impl Into<Grantee>) -> Self {
        let session = SessionState { user: user.into(), ..SessionState::clone(&self.session) };
        Self { session: Rc::new(session), ..self.clone() }
    }

    pub(super) fn is_certain(&self) -> bool {
        self.chance != Chance::MayBeDropped
    }
}
