//! From edits to statements and the catalog that they will leave behind. There is no other way to a write.
//!
//! `desired` works out the catalog that the edits ask for. `compile` then finds statements that lead there, simulating each
//! by the server's rules. Since it sees only the two ends, edits that cancel out cost no SQL, and an undo is no more
//! than a request for the facts as they were.

mod approval;
mod changeset;
mod compile;
mod desired;
pub mod draft;
mod edit;
mod grants;
pub mod impact;
mod irreversible;
mod problem;
mod repeats;
pub mod review;
mod simulation;
pub mod tasks;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

pub use approval::{Approved, Refusal, Safeguards};
pub use changeset::{Change, Changeset, Facts, Footprint, Place, Slot, Value, alike, differences, worded_shortfalls};
pub use edit::{Edit, GrantState, Match, PolicyChanges, PolicyDefinition};
pub(crate) use grants::Grants;
pub use grants::{Rights, granted_directly};
pub use problem::{Denial, Problem};
pub(crate) use simulation::{EffectiveRoles, Simulation};

use crate::access::Evaluator;
use crate::catalog::{Catalog, Expiry, GrantKey, Grantee, Privileges, RoleId, Target};
use crate::sql::{self, Sql};

/// One edit may touch thousands of objects, and have the same problem with each.
const MOST_PROBLEMS_PER_EDIT: usize = 5;

#[derive(Debug)]
pub struct Plan {
    pub before: Arc<Evaluator>,
    /// With the same ids as `before`. While there are problems, it is what the edits ask for.
    pub predicted: Arc<Evaluator>,
    /// One per database, unless that would lock too much, or one per statement where there are no transactions.
    /// Roles are made in the first and dropped in the last.
    pub transactions: Vec<Transaction>,
    /// Each with the position of its edit. A plan that has any is never applied.
    pub problems: Vec<(usize, Problem)>,
    /// Where it ends elsewhere than asked, as under another grantor: `from` what was asked, `to` what will be.
    pub shortfalls: Vec<Change>,
    pub asked: Asked,
    /// The positions of the edits that ask for what is already so.
    pub idle: Vec<usize>,
    /// The temporary grants, made and revoked within a transaction, in words.
    pub loans: Vec<String>,
    /// What it does that no fact records, and so no undo restores, in words.
    pub for_good: Vec<String>,
    pub heirs: BTreeMap<String, String>,
    ended_first: Vec<RoleId>,
    /// What stock PostgreSQL would refuse and a managed service may allow, in words.
    left_to_service: BTreeSet<String>,
    footprint: Footprint,
}

#[derive(Debug, Clone)]
pub struct Transaction {
    pub purpose: Purpose,
    pub database: String,
    pub statements: Vec<Sql>,
    /// What to read back, and what that should give before the first statement and after the last.
    pub footprint: Footprint,
    pub before: Facts,
    pub after: Facts,
    /// The expiry dates that change with it, wherever they are kept.
    pub timing: Vec<Change>,
    /// What this computer has to remember of them once it is committed. `None` is to forget.
    pub local_timers: Vec<(GrantKey, Option<Expiry>)>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Change,
    /// It stops users from logging in again, just before their sessions are ended.
    Disable,
    EndSessions,
}

impl Transaction {
    /// All that it changes, given what its footprint ends up as.
    pub fn changes(&self, after: &Facts) -> Vec<Change> {
        self.each_change(after).collect()
    }

    pub fn each_change<'a>(&'a self, after: &'a Facts) -> impl Iterator<Item = Change> + 'a {
        changeset::each_difference(&self.before, after).chain(self.timing.iter().cloned())
    }
}

/// What the edits asked for in so many words, as opposed to what follows from it.
#[derive(Debug, Clone, Default)]
pub struct Asked {
    pub grants: Vec<AskedPrivileges>,
    pub revokes: Vec<AskedPrivileges>,
    /// The position of the edit, the member and the role.
    pub unassigned: Vec<(usize, RoleId, RoleId)>,
    pub passwords: Vec<RoleId>,
    pub sessions: Vec<RoleId>,
    pub single_sessions: Vec<AskedSession>,
    /// The process id and start of each session to end whose role has been dropped.
    pub orphaned_sessions: Vec<(u32, Option<jiff::Timestamp>)>,
    /// In words: what of an access file was passed over, and what it does not manage that one might think it does.
    pub skipped: Vec<String>,
    pub unmanaged: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct AskedSession {
    pub role: RoleId,
    pub pid: u32,
    pub started: Option<jiff::Timestamp>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct AskedPrivileges {
    pub edit: usize,
    pub grantee: Grantee,
    pub target: Target,
    pub privileges: Privileges,
}

impl Plan {
    /// An edit with a problem is still predicted where that makes sense, so that a form can preview as it is filled.
    pub fn new(current: &Arc<Evaluator>, edits: &[Edit]) -> Result<Self, Problem> {
        let before = desired::with_parameters_of(current, edits)?;
        let signed_in = &before.catalog().server.signed_in_as;
        let actor = before.role_named(signed_in).ok_or_else(|| Problem::UnknownRole(signed_in.clone()))?;
        let desired = desired::DesiredState::new(&before, actor, edits);
        let compiled = compile::compile(&desired);

        let mut problems = desired.problems.clone();
        // What goes wrong later with an edit that was never sound tells nothing new.
        problems.extend(
            compiled.problems.into_iter().filter(|(edit, _)| desired.problems.iter().all(|(other, _)| other != edit)),
        );
        let between = |from, to| compiled.footprint.differences(from, to, &desired.simulation.catalog);
        let mut shortfalls = Vec::new();
        if problems.is_empty() {
            let missed = between(&compiled.goal, &compiled.reached).into_iter();
            let last = edits.len().saturating_sub(1);
            problems.extend(missed.map(|change| (last, Problem::Impossible(change.as_surprise("would end up")))));
            shortfalls = between(&desired.simulation.catalog, &compiled.goal);
        }
        let problems = the_first_few(problems, &before);
        let (for_good, heirs) = (desired.irreversible(), desired.new_owners_by_name());
        let desired::DesiredState { simulation, asked, idle, .. } = desired;
        let mut predicted = if problems.is_empty() { compiled.reached } else { simulation.catalog };
        share_new_acls(&mut predicted, before.catalog());
        let predicted = successor(&before, predicted)?;
        let (transactions, loans, ended_first) =
            (compiled.transactions, compiled.temporary_grants, compiled.ended_first);
        Ok(Self {
            before,
            predicted,
            transactions,
            problems,
            shortfalls,
            asked,
            idle,
            loans,
            for_good,
            heirs,
            ended_first,
            left_to_service: compiled.left_to_service,
            footprint: compiled.footprint,
        })
    }

    pub fn script(&self) -> String {
        let sent = self.transactions.iter().filter(|one| !one.statements.is_empty());
        let transactions = sent.map(|one| (one.database.as_str(), one.statements.as_slice()));
        if !self.before.rules().offers.transactions {
            return sql::one_by_one(self.transactions.iter().flat_map(|one| &one.statements));
        }
        sql::script(&self.predicted.catalog().server.home_database, transactions)
    }

    pub fn changeset(&self) -> Changeset {
        self.changeset_of(|_| true)
    }

    fn changeset_of(&self, keep: impl FnMut(&Change) -> bool) -> Changeset {
        let changes = self.transactions.iter().flat_map(|one| one.each_change(&one.after)).filter(keep);
        Changeset { heirs: self.heirs.clone(), ..Changeset::through(changes) }
    }

    /// What it would change or, while it has a problem, what it is asked to.
    pub fn wanted_changes(&self) -> Vec<Change> {
        let (before, after) = (self.before.catalog(), self.predicted.catalog());
        if self.problems.is_empty() {
            self.changeset().changes
        } else {
            self.footprint.differences(before, after, after)
        }
    }

    /// The plan that would undo this one straight afterwards.
    pub fn undo(&self) -> Result<Self, Problem> {
        self.undo_of(self.changeset())
    }

    fn undo_of(&self, changeset: Changeset) -> Result<Self, Problem> {
        Self::new(&self.predicted, &[Edit::Follow(changeset.reversed())])
    }

    /// Whether it sets, moves or removes an expiry date.
    pub fn touches_expiries(&self) -> bool {
        self.transactions.iter().any(|one| !one.timing.is_empty() || !one.local_timers.is_empty())
    }

    /// Whether the sessions of `role`, with their locks and temporary tables, are gone before anything is reassigned
    /// or dropped.
    pub fn ends_sessions_first(&self, role: RoleId) -> bool {
        self.ended_first.contains(&role)
    }

    /// The roles that exist now and that it drops.
    pub fn dropped(&self) -> impl Iterator<Item = RoleId> {
        let (before, after) = (self.before.catalog(), self.predicted.catalog());
        before.role_ids().filter(|&role| after.role(role).dropped && !before.role(role).dropped)
    }
}

/// Objects that were granted alike then answer as one batch.
fn share_new_acls(predicted: &mut Catalog, before: &Catalog) {
    if predicted.objects.is_shared_with(&before.objects) {
        return;
    }
    let mut shared = HashMap::new();
    for (is, was) in predicted.objects.iter_mut().zip(&before.objects) {
        if is.acl.identity() != was.acl.identity() {
            is.acl = shared.entry(is.acl.clone()).or_insert_with(|| is.acl.clone()).clone();
        }
    }
}

fn successor(before: &Evaluator, catalog: Catalog) -> Result<Arc<Evaluator>, Problem> {
    before.successor(catalog).map(Arc::new).map_err(|cycle| Problem::Impossible(cycle.to_string()))
}

fn the_first_few(mut problems: Vec<(usize, Problem)>, before: &Evaluator) -> Vec<(usize, Problem)> {
    problems.sort_by_key(|&(edit, _)| edit);
    problems.dedup();
    let mut kept = Vec::new();
    for same in problems.chunk_by_mut(|a, b| a.0 == b.0) {
        let (mut objects, mut creators) = (BTreeSet::new(), BTreeSet::new());
        for denial in same.iter_mut().filter_map(|(_, problem)| problem.denial_mut()) {
            objects.extend(denial.objects.drain(..));
            creators.extend(denial.creators.drain(..));
        }
        let mut first: Vec<(usize, Problem)> = same.iter().take(MOST_PROBLEMS_PER_EDIT).cloned().collect();
        first.dedup();
        // One remedy then does for all, those that are not listed too.
        if let Some(denial) = first.iter_mut().find_map(|(_, problem)| problem.denial_mut()) {
            (denial.objects, denial.creators) = (Vec::from_iter(objects), Vec::from_iter(creators));
        }
        kept.extend(first);
    }
    kept.iter_mut().for_each(|(_, problem)| problem.name_who_could(before));
    kept
}

/// Why the signed-in role cannot create roles, if it cannot.
pub fn may_create_roles(evaluator: &Evaluator) -> Result<(), String> {
    let name = &evaluator.catalog().server.signed_in_as;
    let may = evaluator.signed_in().is_some_and(|actor| evaluator.is_admin(actor));
    if may { Ok(()) } else { Err(format!("`{name}` may not create roles: that takes CREATEROLE")) }
}
