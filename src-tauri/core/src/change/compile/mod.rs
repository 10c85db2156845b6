//! Finds the statements that lead from the server as it is to the catalog asked for.
//!
//! What makes the signed-in role stronger comes first and what makes it weaker last, so that it can finish.

mod acting;
mod defaults;
mod expiries;
mod memberships;
mod owners;
mod parts;
mod policies;
mod privileges;
mod roles;
mod route;
mod service;
mod sessions;
mod simulate;

use std::collections::{BTreeMap, BTreeSet};

use acting::{ActingRole, Assumed, TemporaryGrant};
use parts::Part;

use super::desired::DesiredState;
use super::simulation::{EffectiveRoles, Simulation};
use super::{Change, Denial, Edit, Footprint, Problem, Purpose, Transaction};
use crate::catalog::{Catalog, Expiry, GrantKey, ObjectId, ObjectKind, Role, RoleId};
use crate::sql::{Statement, Verifier};

pub(super) struct Compiled {
    pub reached: Catalog,
    /// What was asked for, less what had to be done another way.
    pub goal: Catalog,
    /// All that the edits or any statement touches.
    pub footprint: Footprint,
    pub transactions: Vec<Transaction>,
    pub problems: Vec<(usize, Problem)>,
    pub temporary_grants: Vec<String>,
    pub ended_first: Vec<RoleId>,
    pub left_to_service: BTreeSet<String>,
}

struct Compiler<'a> {
    desired: &'a DesiredState<'a>,
    requested: Footprint,
    /// The server, after the statements so far.
    simulation: Simulation<'a>,
    goal: Simulation<'a>,
    open: Open,
    problems: Vec<(usize, Problem)>,
    temporary_grants: Vec<String>,
    /// Why stock PostgreSQL would refuse what a managed service may allow, in words.
    left_to_service: BTreeSet<String>,
    /// The grants whose expiry dates have been seen to.
    timed: BTreeSet<GrantKey>,
    /// Those that are still to be set or removed.
    passwords: BTreeMap<RoleId, Option<Verifier>>,
}

/// The transaction being written.
#[derive(Default)]
struct Open {
    purpose: Purpose,
    database: Option<ObjectId>,
    statements: Vec<Statement>,
    footprint: Footprint,
    assumed: Assumed,
    temporary: Vec<TemporaryGrant>,
    timing: Vec<Change>,
    local_timers: Vec<(GrantKey, Option<Expiry>)>,
}

/// A statement, and what has to be in place for it to do what it says.
struct Step {
    edit: usize,
    acting: ActingRole,
    needs: Vec<TemporaryGrant>,
    statement: Statement,
}

pub(super) fn compile(desired: &DesiredState<'_>) -> Compiled {
    let mut simulation = Simulation::with_service(desired.simulation.base, desired.simulation.actor);
    for new in desired.simulation.catalog.roles.iter().skip(simulation.catalog.roles.len()) {
        simulation.add_role(Role { dropped: true, ..Role::named(&new.name) });
    }
    let mut compiler = Compiler {
        desired,
        requested: desired.footprint(),
        simulation,
        goal: desired.simulation.clone(),
        open: Open::default(),
        problems: Vec::new(),
        temporary_grants: Vec::new(),
        left_to_service: BTreeSet::new(),
        timed: BTreeSet::new(),
        passwords: desired.passwords.clone(),
    };

    let parts = compiler.parts();
    let ended_first = compiler.leaving_users();
    let mut transactions = Vec::new();
    transactions.extend(compiler.about_sessions(Purpose::Disable, |compiler| compiler.disable(&ended_first)));
    transactions
        .extend(compiler.about_sessions(Purpose::EndSessions, |compiler| compiler.end_sessions_first(&ended_first)));
    for (position, part) in parts.iter().enumerate() {
        transactions.extend(compiler.transaction(part.database, |compiler| {
            if position == 0 {
                compiler.begin();
            }
            compiler.work_on(part);
            if position + 1 == parts.len() {
                compiler.finish();
            }
        }));
    }
    // What is left of the expiry dates: those in another database, or with no statement to go along with.
    if !compiler.moves().is_empty() {
        compiler.open.database = compiler.goal.catalog.team_database().or(compiler.simulation.base.home());
        transactions.extend(compiler.close(&compiler.simulation.catalog.clone()));
    }
    compiler.simulation.catalog.timers = compiler.wanted_expiries().into_values().collect();
    transactions
        .extend(compiler.about_sessions(Purpose::EndSessions, |compiler| compiler.end_other_sessions(&ended_first)));

    let Compiler { mut requested, simulation, goal, problems, temporary_grants, left_to_service, .. } = compiler;
    transactions.iter().for_each(|one| requested.extend(&one.footprint));
    Compiled {
        reached: simulation.catalog,
        goal: goal.catalog,
        footprint: requested,
        transactions,
        problems,
        temporary_grants,
        ended_first,
        left_to_service,
    }
}

impl Compiler<'_> {
    fn begin(&mut self) {
        self.change_team_schema();
        self.make_roles();
        self.change_memberships(false);
        self.add_privileges(&self.shared_objects());
    }

    fn work_on(&mut self, part: &Part) {
        if part.is_first {
            self.change_owners(&part.schemas, part.is_last);
            self.add_privileges(&part.schemas);
        }
        self.change_owners(&part.contents, part.is_last);
        if part.is_last {
            self.reassign();
        }
        self.change_policies(&part.contents);
        self.change_privileges(&part.contents);
        if part.is_last {
            self.change_defaults();
            self.change_privileges(&part.schemas);
        }
        self.revoke_temporary();
    }

    fn finish(&mut self) {
        let shared = self.shared_objects();
        self.change_owners(&shared, false);
        self.change_privileges(&shared);
        self.change_memberships(true);
        self.drop_roles();
        self.alter_role(self.simulation.actor);
    }

    fn shared_objects(&self) -> Vec<ObjectId> {
        self.requested.objects.iter().copied().filter(|&id| self.kind(id).is_shared()).collect()
    }

    /// What `write` sends, as one transaction, or where there are none as one for each statement.
    fn transaction(&mut self, database: Option<ObjectId>, write: impl FnOnce(&mut Self)) -> Vec<Transaction> {
        self.open.database = database;
        if self.simulation.rules().offers.transactions {
            let start = self.simulation.catalog.clone();
            write(self);
            return self.close(&start).into_iter().collect();
        }
        let start = self.simulation.clone();
        write(self);
        self.simulation = start;
        let statements = std::mem::take(&mut self.open).statements;
        let replay = |statement| {
            let start = self.simulation.catalog.clone();
            self.open = Open { database, ..Open::default() };
            // Any problem was noted the first time.
            self.send(statement).ok();
            self.close(&start)
        };
        statements.into_iter().filter_map(replay).collect()
    }

    fn about_sessions(&mut self, purpose: Purpose, write: impl FnOnce(&mut Self)) -> Option<Transaction> {
        let asked = &self.desired.asked;
        if asked.sessions.is_empty() && asked.single_sessions.is_empty() && asked.orphaned_sessions.is_empty() {
            return None;
        }
        self.open.purpose = purpose;
        self.transaction(self.simulation.base.home(), write).pop()
    }

    fn close(&mut self, start: &Catalog) -> Option<Transaction> {
        if self.open.purpose == Purpose::Change {
            self.change_expiries();
        }
        let Open { purpose, database, mut statements, footprint, timing, local_timers, .. } =
            std::mem::take(&mut self.open);
        statements.pop_if(|last| matches!(last, Statement::SetRole(_)));
        let names = &self.desired.simulation.catalog;
        (!statements.is_empty() || !local_timers.is_empty()).then(|| Transaction {
            purpose,
            database: database
                .map_or_else(|| names.server.home_database.clone(), |id| names.object(id).name.to_string()),
            statements: statements.iter().map(|statement| statement.render(names, self.simulation.rules())).collect(),
            before: footprint.facts(start, names),
            after: footprint.facts(&self.simulation.catalog, names),
            footprint,
            timing,
            local_timers,
        })
    }

    /// The database to which statements about `object` are sent.
    fn place_of(&self, object: ObjectId) -> Option<ObjectId> {
        if self.simulation.rules().one_catalog {
            self.simulation.base.home()
        } else {
            self.simulation.catalog.database_of(object)
        }
    }

    /// Runs steps that were all worked out beforehand, switching roles no more often than they ask.
    fn run(&mut self, steps: Vec<Step>) {
        for step in &steps {
            self.grant_temporarily(step);
        }
        for Step { edit, acting, statement, .. } in steps {
            self.act_as(&acting);
            let result = self.check_with_service(&acting, &statement);
            self.noted(edit, result);
            if let Err(problem) = self.send(statement) {
                self.problems.push((edit, problem));
            }
        }
        self.act_as(&ActingRole::default());
    }

    /// Records a problem. The statement is still written where that helps, so that a form can show it.
    fn noted<T>(&mut self, edit: usize, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.problems.push((edit, problem))).ok()
    }

    fn kind(&self, object: ObjectId) -> ObjectKind {
        self.simulation.catalog.object(object).kind
    }

    fn effective(&self, role: RoleId) -> EffectiveRoles {
        self.simulation.effective(role, self.open.database)
    }

    /// Whether an edit leaves the way open: it may join roles temporarily, and accept another grantor.
    fn is_free(&self, edit: usize) -> bool {
        matches!(
            self.desired.edits.get(edit),
            Some(Edit::DropRole { .. } | Edit::Regrant { .. } | Edit::Follow(_) | Edit::Match(_))
        )
    }

    fn denial(&self, action: String, takes: impl Into<String>, able: Vec<RoleId>) -> Denial {
        let actor = self.simulation.name(self.simulation.actor);
        Denial {
            actor,
            action,
            takes: takes.into(),
            able,
            who_could: Vec::new(),
            joining: None,
            objects: Vec::new(),
            creators: Vec::new(),
        }
    }
}
