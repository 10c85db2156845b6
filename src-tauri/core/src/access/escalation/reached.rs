//! The search's results for every login at once, for the question of who can get at something.

use super::gains::unusual_states;
use super::graph::Stance;
use super::search::{How, Search};
use crate::access::Evaluator;
use crate::catalog::{ObjectId, RoleId};
use crate::rules::Power;
use crate::sentence::Sentence;

/// The gravest step on the way to a role's rights.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Step {
    SetRole,
    Admin,
    CreateRole,
    /// It makes this SECURITY DEFINER function run its code.
    Definer(ObjectId),
}

/// What one login can come to, beyond what it inherits.
#[derive(Debug)]
pub(crate) struct Reached {
    pub login: RoleId,
    /// Nearest first, each with whether it can become that role, attributes and all.
    pub roles: Vec<(RoleId, Step, bool)>,
    /// The end of its greatest escalation path, the role there if it is one, and the path in a few words.
    pub escalation: Option<(Power, Option<RoleId>, Sentence)>,
}

impl Reached {
    /// Only the logins that reach anything.
    pub fn all(evaluator: &Evaluator) -> Vec<Self> {
        let (catalog, mut search) = (evaluator.catalog(), Search::new(evaluator));
        let may_reach_more = search.leading_to(unusual_states(evaluator));
        let logins =
            catalog.role_ids().filter(|&role| catalog.is_user(role) && !catalog.role(role).attributes.superuser);
        let mut all = Vec::new();
        for login in logins {
            let escalation =
                search.greatest(login, &[]).map(|path| (path.end.power(), path.end.role(), path.summary(evaluator)));
            let mut roles = Vec::new();
            if may_reach_more.contains(login.index()) || !search.openings.sites.is_empty() {
                let (own, states) = (evaluator.identity(login.into()), search.states(login).to_vec());
                for state @ (stance, role) in states.into_iter().filter(|state| state.1 != login) {
                    let attributes = catalog.role(role).attributes;
                    let adds_attribute =
                        stance != Stance::Has && (attributes.bypass_row_security || attributes.replication);
                    if own.includes(role) && !adds_attribute {
                        continue;
                    }
                    let steps = search.hops_to(state).into_iter().map(|hop| match hop.how {
                        How::SetRole | How::Inherit => Step::SetRole,
                        How::Admin => Step::Admin,
                        How::CreateRole => Step::CreateRole,
                        How::Definer(call) => Step::Definer(call.executor.on.object),
                    });
                    roles.push((role, steps.max().unwrap_or(Step::SetRole), stance != Stance::Has));
                }
            }
            if escalation.is_some() || !roles.is_empty() {
                all.push(Self { login, roles, escalation });
            }
        }
        all
    }
}
