//! What row-level security adds to a statement.

use super::{Context, Touch, Walk};
use crate::access::rows::{Clause, found_by, passes_none, written_by};
use crate::access::{Doubt, Exemption, Note, Obstacle, Purpose};
use crate::catalog::outline::Chance;
use crate::catalog::{Grantee, ObjectId, Policy, PolicyExpression, Privilege};
use crate::parse::has_subquery;

/// An end to the search for a policy that leads back to its table, where views and policies branch widely.
const MOST_STEPS: usize = 10_000;

/// The policies for `command`, by one of their clauses.
#[derive(Clone, Copy)]
struct Test {
    command: Privilege,
    clause: Clause,
    /// A row that fails is an error, rather than passed over.
    refuses: bool,
}

type Applied<'a> = Vec<(usize, &'a Policy, &'a PolicyExpression)>;

fn tests(touch: &Touch) -> Vec<Test> {
    let (command, manner) = (touch.privilege, &touch.manner);
    let found = found_by(command).map(|clause| Test { command, clause, refuses: manner.refuses_hidden_rows });
    let written = written_by(command).filter(|_| !manner.locks).map(|clause| Test { command, clause, refuses: true });
    let read = found_by(Privilege::SELECT).filter(|_| manner.reads);
    let read = read.map(|clause| Test { command: Privilege::SELECT, clause, refuses: command == Privilege::INSERT });
    found.into_iter().chain(written).chain(read).collect()
}

/// The expressions that the server adds to a statement. Without a permissive one it adds none, and denies every row.
fn applied<'a>(policies: &[(usize, &'a Policy)], clause: Clause) -> Applied<'a> {
    if !policies.iter().any(|(_, policy)| policy.permissive && clause(policy).is_some()) {
        return Vec::new();
    }
    policies.iter().filter_map(|&(position, policy)| Some((position, policy, clause(policy)?))).collect()
}

/// Whether part of it may be skipped, as the right side of an OR is.
fn is_lazy(expression: &PolicyExpression) -> bool {
    expression.text.as_deref().is_none_or(|text| [" OR ", "CASE", "COALESCE"].iter().any(|word| text.contains(word)))
}

impl<'a> Walk<'a> {
    /// Returns whether any row can be found. `checked` is the chance that a row gets as far as being checked, if any.
    pub(super) fn apply_policies(&mut self, touch: &Touch, checked: Option<Chance>) -> bool {
        let (evaluator, table, context) = (self.evaluator, touch.object, &touch.context);
        if touch.manner.is_for_key || touch.manner.of_write.is_some() {
            return true;
        }
        let identity = self.identity(touch.who);
        match evaluator.exemption(&identity, table) {
            None => {}
            Some(Exemption::Disabled) => return true,
            Some(_) => {
                self.note(Note::BypassesRowSecurity(touch.who, table));
                return true;
            }
        }
        if !context.session.row_security {
            self.refuse(context, Obstacle::RowSecurityOff(touch.who, table));
        } else if touch.manner.is_copy {
            self.refuse(context, Obstacle::CopyUnderPolicies(table));
        }
        let tests = tests(touch).into_iter().map(|test| (test, evaluator.policies_for(&identity, table, test.command)));
        let tests: Vec<(Test, Vec<(usize, &Policy)>)> = tests.collect();
        let finds_rows = tests.iter().all(|(test, policies)| test.refuses || !passes_none(policies, test.clause));
        self.finds_no_rows |= !finds_rows;
        let mut all = Vec::new();
        for (position, (test, policies)) in tests.iter().enumerate() {
            let applied = applied(policies, test.clause);
            match checked.filter(|_| test.refuses && finds_rows && context.runs && passes_none(policies, test.clause)) {
                Some(chance) if test.command == Privilege::INSERT => {
                    self.refuse(&context.running(chance), Obstacle::NoInsertPolicy(touch.who, table));
                }
                Some(chance) => {
                    let obstacle = Obstacle::FailsPolicy(touch.who, table, touch.privilege, test.command);
                    self.refuse(&context.running(chance), obstacle);
                }
                None if applied.is_empty() && !test.refuses => self.note(Note::NoRows(table)),
                None if position == 0 && !applied.is_empty() => {
                    self.note(Note::RowsLimited { table, policies: applied.len() })
                }
                None => {}
            }
            let is_alone = applied.len() == 1 && finds_rows && (!test.refuses || checked == Some(Chance::Sure));
            self.run_policies(touch, &applied, is_alone);
            all.extend(applied);
        }
        if let Some(clause) = written_by(touch.privilege).filter(|_| finds_rows && !touch.manner.locks) {
            self.note_check(touch, &applied(&evaluator.policies_for(&identity, table, touch.privilege), clause));
        }
        let commands = [Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE];
        for command in commands.into_iter().filter(|&command| touch.manner.is_merge && command != touch.privilege) {
            let policies = evaluator.policies_for(&identity, table, command);
            for clause in found_by(command).into_iter().chain(written_by(command)) {
                let applied = applied(&policies, clause);
                self.run_policies(touch, &applied, false);
                all.extend(applied);
            }
        }
        if all.iter().any(|(_, _, expression)| !expression.uses.reads.is_empty())
            && let Some(again) = self.leads_back(context, touch.who, &all, &mut vec![table], &mut { MOST_STEPS })
        {
            self.refuse(context, Obstacle::RecursivePolicy(again));
        }
        finds_rows
    }

    fn note_check(&mut self, touch: &Touch, applied: &Applied<'_>) {
        let is_true = |expression: &PolicyExpression| expression.text.as_deref() == Some("true");
        let lets_all = applied.iter().any(|(_, policy, expression)| policy.permissive && is_true(expression));
        let mut tests = applied.iter().filter(|(_, policy, it)| !(is_true(it) || policy.permissive && lets_all));
        let bits = tests.try_fold(0, |bits, &(position, ..)| Some(bits | 1_u128.checked_shl(position as u32)?));
        if bits != Some(0) {
            self.note(Note::RowsChecked { table: touch.object, command: touch.privilege, policies: bits.unwrap_or(0) });
        }
    }

    /// Policies are added before the planner drops a WITH query that nothing names, and adding them can fail.
    pub(super) fn expand_only(&mut self, context: &Context, relation: ObjectId) {
        let (mut apart, context) = (Walk::new(self.evaluator, self.known), context.only_checked_if(true));
        apart.follow(Touch::new(&context, Privilege::SELECT, relation));
        let counts = |it: &Obstacle| matches!(it, Obstacle::RowSecurityOff(..) | Obstacle::RecursivePolicy(_));
        let found = apart.finish();
        found.obstacles.into_iter().filter(counts).for_each(|obstacle| self.refuse(&context, obstacle));
        for doubt in found.doubts.into_iter().filter(|doubt| matches!(doubt, Doubt::Perhaps(it) if counts(it))) {
            self.doubt(&context, doubt);
        }
    }

    fn run_policies(&mut self, touch: &Touch, applied: &Applied<'_>, is_alone: bool) {
        let is_just = |expression: &PolicyExpression, word: &str| expression.text.as_deref() == Some(word);
        // The planner drops every other one where `true` lets all rows through, or `false` none.
        let is_folded =
            |permissive: bool| {
                applied.iter().any(|(_, other, it)| {
                    if other.permissive { permissive && is_just(it, "true") } else { is_just(it, "false") }
                })
            };
        for &(position, policy, expression) in applied {
            let chance = match () {
                () if is_folded(policy.permissive) => Chance::MayBeDropped,
                () if is_alone && !is_lazy(expression) && expression.uses.reads.is_empty() => Chance::Sure,
                () => Chance::MayNotRun,
            };
            let context = touch.context.with(Purpose::Policy(touch.object, position), chance);
            if expression.uses.routines.iter().any(|routine| context.calling.contains(routine)) {
                self.doubt(&context, Doubt::Perhaps(Obstacle::RecursivePolicy(touch.object)));
            }
            self.enqueue(&expression.uses, touch.who, &context);
        }
    }

    /// The server refuses a table whose policies have a subquery, while it is still expanding that table's policies.
    fn leads_back(
        &mut self,
        context: &Context,
        who: Grantee,
        applied: &Applied<'a>,
        active: &mut Vec<ObjectId>,
        steps: &mut usize,
    ) -> Option<ObjectId> {
        let reads = applied.iter().flat_map(|(_, _, expression)| &expression.uses.reads);
        let mut pending: Vec<(Grantee, ObjectId)> = reads.map(|read| (who, read.relation)).collect();
        while let Some((who, relation)) = pending.pop() {
            *steps = steps.checked_sub(1)?;
            if let Some(view) = self.view(relation) {
                let reader = self.reader_of(context, relation, view);
                pending.extend(view.all_uses().flat_map(|uses| &uses.reads).map(|read| (reader, read.relation)));
                continue;
            }
            let identity = self.identity(who);
            if self.evaluator.exemption(&identity, relation).is_some() {
                continue;
            }
            let next = self::applied(
                &self.evaluator.policies_for(&identity, relation, Privilege::SELECT),
                found_by(Privilege::SELECT)?,
            );
            let mut expressions = next.iter().flat_map(|(_, policy, _)| policy.expressions());
            if !expressions.any(|one| !one.uses.reads.is_empty() || one.text.as_deref().is_some_and(has_subquery)) {
                continue;
            }
            if active.contains(&relation) {
                return Some(relation);
            }
            // Deeper than any real chain, and shallow enough for the stack.
            if active.len() < 100 {
                active.push(relation);
                let found = self.leads_back(context, who, &next, active, steps);
                active.pop();
                if found.is_some() {
                    return found;
                }
            }
        }
        None
    }
}
