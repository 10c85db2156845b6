//! ALTER DEFAULT PRIVILEGES, always FOR ROLE: without it the rule would be the signed-in role's own.

use std::collections::BTreeSet;

use super::acting::ActingRole;
use super::{Compiler, Step};
use crate::catalog::{Grantee, RoleId};
use crate::change::Problem;
use crate::change::desired::Topic;
use crate::defaults::RuleKey;
use crate::sql::{Action, Statement};

impl Compiler<'_> {
    pub(super) fn change_defaults(&mut self) {
        let is_here = |key: &RuleKey| self.place_of(key.within) == self.open.database;
        let mut steps = Vec::new();
        for rule in self.requested.defaults.iter().copied().filter(is_here).collect::<Vec<_>>() {
            let (statements, edit) = (self.default_statements(rule), self.desired.blame(&[Topic::Defaults(rule)]));
            if !statements.is_empty()
                && let Some(acting) = self.noted(edit, self.acting_as_creator(rule.creator))
            {
                steps.extend(statements.into_iter().map(|statement| Step {
                    edit,
                    acting: acting.clone(),
                    needs: Vec::new(),
                    statement,
                }));
            }
        }
        steps.sort_by(|a, b| a.acting.cmp(&b.acting));
        self.run(steps);
    }

    fn default_statements(&self, rule: RuleKey) -> Vec<Statement> {
        let (now, goal) = (self.simulation.default_grants(rule), self.goal.default_grants(rule));
        let grantees: BTreeSet<Grantee> = now.iter().chain(goal.iter()).map(|(key, _)| key.grantee).collect();
        let statements = grantees.into_iter().flat_map(|grantee| {
            let (now, goal) = (now.direct(grantee, None), goal.direct(grantee, None));
            let actions = Action::revokes(now.beyond(goal)).chain(Action::grants(goal.beyond(now)));
            actions.map(move |action| Statement::Defaults { action, rule, grantee })
        });
        statements.collect()
    }

    fn acting_as_creator(&self, creator: RoleId) -> Result<ActingRole, Problem> {
        let simulation = &self.simulation;
        let is_enough = if simulation.rules().membership_options {
            self.effective(simulation.actor).has_rights_of(creator)
        } else {
            simulation.may_set(simulation.actor, creator, self.open.database)
        };
        is_enough.then(ActingRole::default).or_else(|| self.switching_to(creator, true)).ok_or_else(|| {
            let action = format!("change the default privileges of `{}`", self.goal.name(creator));
            let takes =
                if Some(creator) == simulation.base.all_roles() { "being a superuser" } else { "being in that role" };
            let mut problem = self.denial_without(creator, action, takes);
            problem.denial_mut().into_iter().for_each(|denial| denial.creators.push(self.goal.name(creator)));
            problem
        })
    }
}
