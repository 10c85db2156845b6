//! ALTER DEFAULT PRIVILEGES, always FOR ROLE: without it the rule would be the signed-in role's own.

use std::collections::BTreeSet;

use super::hat::Hat;
use super::{Compiler, Step};
use crate::catalog::{Grantee, RoleId};
use crate::defaults::RuleKey;
use crate::plan::Problem;
use crate::plan::wish::Topic;
use crate::sql::{Action, Statement};

impl Compiler<'_> {
    pub(super) fn change_defaults(&mut self) {
        let is_here = |key: &RuleKey| self.place_of(key.within) == self.open.database;
        let mut steps = Vec::new();
        for rule in self.wished.defaults.iter().copied().filter(is_here).collect::<Vec<_>>() {
            let (statements, edit) = (self.default_statements(rule), self.wish.blame(&[Topic::Defaults(rule)]));
            if !statements.is_empty()
                && let Some(hat) = self.noted(edit, self.creator_hat(rule.creator))
            {
                steps.extend(statements.into_iter().map(|statement| Step {
                    edit,
                    hat: hat.clone(),
                    needs: Vec::new(),
                    statement,
                }));
            }
        }
        steps.sort_by(|a, b| a.hat.cmp(&b.hat));
        self.run(steps);
    }

    fn default_statements(&self, rule: RuleKey) -> Vec<Statement> {
        let (now, goal) = (self.world.default_grants(rule), self.goal.default_grants(rule));
        let grantees: BTreeSet<Grantee> = now.iter().chain(goal.iter()).map(|(key, _)| key.grantee).collect();
        let statements = grantees.into_iter().flat_map(|grantee| {
            let (now, goal) = (now.direct(grantee, None), goal.direct(grantee, None));
            let actions = Action::revokes(now.beyond(goal)).chain(Action::grants(goal.beyond(now)));
            actions.map(move |action| Statement::Defaults { action, rule, grantee })
        });
        statements.collect()
    }

    fn creator_hat(&self, creator: RoleId) -> Result<Hat, Problem> {
        let world = &self.world;
        let is_enough = if world.rules().membership_options {
            self.standing(world.actor).has_rights_of(creator)
        } else {
            world.may_set(world.actor, creator, self.open.database)
        };
        is_enough.then(Hat::default).or_else(|| self.switching_to(creator, true)).ok_or_else(|| {
            let action = format!("change the default privileges of `{}`", self.goal.name(creator));
            let takes =
                if Some(creator) == world.base.all_roles() { "being a superuser" } else { "being in that role" };
            self.denial_without(creator, action, takes)
        })
    }
}
