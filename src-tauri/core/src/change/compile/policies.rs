//! Row-level security and policies, altered where the server allows and otherwise made anew.

use std::collections::BTreeSet;

use super::acting::ActingRole;
use super::{Compiler, Step};
use crate::catalog::{Grantee, ObjectId, Policy, RowSecurity};
use crate::change::Problem;
use crate::change::desired::Topic;
use crate::sql::{Expression, PolicyClauses, Statement};

impl Compiler<'_> {
    pub(super) fn change_policies(&mut self, tables: &[ObjectId]) {
        let mut steps = Vec::new();
        for &table in tables {
            let edit = self.desired.blame(&[Topic::Security(table)]);
            steps.extend(self.noted(edit, self.security_steps(table, edit)).unwrap_or_default());
        }
        steps.sort_by(|a, b| a.acting.cmp(&b.acting));
        self.run(steps);
    }

    fn security_steps(&self, table: ObjectId, edit: usize) -> Result<Vec<Step>, Problem> {
        let (now, goal) = (self.simulation.catalog.object(table), self.goal.catalog.object(table));
        let statements = now.row_security().zip(goal.row_security()).map(|(now, goal)| statements(table, now, goal));
        let Some(statements) = statements.transpose()?.filter(|statements| !statements.is_empty()) else {
            return Ok(Vec::new());
        };
        let may = self.effective(self.simulation.actor).has_rights_of(now.owner) || self.may_write_policies(table);
        let bare = may.then(ActingRole::default);
        let acting = self.best_for(table, bare.into_iter().chain(self.switching_to(now.owner, self.is_free(edit))));
        let acting = acting.ok_or_else(|| {
            self.denial_without(
                now.owner,
                format!("change row-level security on {}", self.simulation.described(table)),
                "ownership",
            )
        })?;
        let step = |statement| Step { edit, acting: acting.clone(), needs: self.naming(&acting, table), statement };
        Ok(statements.into_iter().map(step).collect())
    }
}

fn statements(table: ObjectId, now: &RowSecurity, goal: &RowSecurity) -> Result<Vec<Statement>, Problem> {
    let is_in = |security: &RowSecurity, name: &str| security.policies.iter().any(|policy| policy.name == name);
    let mut new: Vec<&Policy> = goal.policies.iter().filter(|policy| !is_in(now, &policy.name)).collect();
    let mut statements = Vec::new();
    for old in &now.policies {
        let name = old.name.clone();
        match goal.policies.iter().find(|policy| policy.name == name) {
            Some(requested) if can_alter(old, requested) => {
                let clauses = clauses(Some(old), requested)?;
                statements.extend((clauses != PolicyClauses::default()).then_some(Statement::AlterPolicy {
                    table,
                    name,
                    clauses,
                }));
            }
            Some(requested) => {
                statements.push(Statement::DropPolicy { table, name });
                new.push(requested);
            }
            None => {
                let is_twin = |other: &&Policy| {
                    !is_in(now, &other.name)
                        && can_alter(old, other)
                        && clauses(Some(old), other) == Ok(PolicyClauses::default())
                };
                statements.push(match new.iter().position(is_twin) {
                    Some(twin) => Statement::RenamePolicy { table, from: name, to: new.remove(twin).name.clone() },
                    None => Statement::DropPolicy { table, name },
                });
            }
        }
    }
    for policy in new {
        let Policy { commands, permissive, .. } = *policy;
        statements.push(Statement::CreatePolicy {
            table,
            name: policy.name.clone(),
            commands,
            permissive,
            clauses: clauses(None, policy)?,
        });
    }
    let changed = |now: bool, goal: bool| (now != goal).then_some(goal);
    let (enabled, forced) = (changed(now.enabled, goal.enabled), changed(now.forced, goal.forced));
    statements.extend(enabled.or(forced).map(|_| Statement::RowSecurity { table, enabled, forced }));
    Ok(statements)
}

/// ALTER POLICY cannot change the command or the kind, or remove an expression.
fn can_alter(old: &Policy, new: &Policy) -> bool {
    (old.commands, old.permissive) == (new.commands, new.permissive)
        && (new.using.is_some() || old.using.is_none())
        && (new.with_check.is_some() || old.with_check.is_none())
}

/// Those that differ from `old`, or from what a new policy has without them.
fn clauses(old: Option<&Policy>, new: &Policy) -> Result<PolicyClauses, Problem> {
    let roles = |policy: &Policy| policy.roles.iter().copied().collect::<BTreeSet<Grantee>>();
    let expression = |clause, text: fn(&Policy) -> Option<&str>| {
        let changed = text(new).filter(|&text_now| Some(text_now) != old.and_then(text));
        changed.map(Expression::new).transpose().map_err(|why| Problem::Expression { clause, why })
    };
    Ok(PolicyClauses {
        roles: (roles(new) != old.map_or_else(|| [Grantee::Public].into(), roles)).then(|| new.roles.clone()),
        using: expression("USING", Policy::using_text)?,
        with_check: expression("WITH CHECK", Policy::check_text)?,
    })
}
