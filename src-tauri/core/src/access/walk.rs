//! Follows a statement through the checks that the server would make: database, schema, the object, and on into
//! views, policies and column defaults.

use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;

use super::rows::{Clause, found_by, written_by};
use super::{Doubt, Evaluator, Exemption, Identity, Need, Note, Obstacle, Purpose, Verdict};
use crate::catalog::{
    Detail, Engine, Grantee, ObjectId, ObjectKind, ParameterScope, Policy, PolicyExpression, Privilege, Relation,
    Target, Uses, View, ViewWrite,
};

/// Far beyond any real nesting, and an end to views that refer to each other in a ring.
const MOST_NESTED_VIEWS: usize = 1000;

impl Evaluator {
    /// Whether `identity` could really use `privilege` on `target`, with all that it turns on.
    pub fn verdict(&self, identity: &Identity, privilege: Privilege, target: impl Into<Target>) -> Verdict {
        self.verdict_as(identity, identity, privilege, target.into())
    }

    /// The same after `SET ROLE`: `session` is the one that connected.
    pub(super) fn verdict_as(
        &self,
        session: &Identity,
        caller: &Identity,
        privilege: Privilege,
        target: Target,
    ) -> Verdict {
        if self.catalog().server.engine == Engine::Materialize {
            return self.materialize_verdict(caller, privilege, target);
        }
        let verdict = Verdict { holds: self.held(caller, target).contains(privilege), ..Verdict::default() };
        let mut walk = Walk {
            evaluator: self,
            caller,
            owners: HashMap::new(),
            queue: VecDeque::new(),
            seen: HashSet::new(),
            verdict,
        };
        walk.ask(session, privilege, target);
        while let Some(touch) = walk.queue.pop_front() {
            walk.touch(&touch);
        }
        // Where row-level security leaves no row, the planner may drop the calls that would have run on one.
        if walk.verdict.notes.iter().any(|note| matches!(note, Note::NoRows(_))) {
            for need in walk.verdict.needs.iter_mut().filter(|need| need.purpose != Purpose::EnterSchema) {
                need.certain &= ![Privilege::EXECUTE, Privilege::USAGE].contains(&need.privilege);
            }
        }
        walk.add_notes(privilege, target);
        walk.verdict
    }
}

/// One use of one object by a statement.
#[derive(Clone)]
struct Touch {
    who: Grantee,
    privilege: Privilege,
    object: ObjectId,
    columns: Columns,
    purpose: Purpose,
    certain: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Columns {
    All,
    /// With none, any one column will do.
    These(Vec<u16>),
}

struct Walk<'a> {
    evaluator: &'a Evaluator,
    caller: &'a Identity,
    owners: HashMap<Grantee, Rc<Identity>>,
    queue: VecDeque<Touch>,
    /// Views and policies can refer to each other in a ring.
    seen: HashSet<(Grantee, Privilege, ObjectId, Columns, bool)>,
    verdict: Verdict,
}

impl<'a> Walk<'a> {
    fn ask(&mut self, session: &Identity, privilege: Privilege, target: Target) {
        let catalog = self.evaluator.catalog();
        let object = catalog.object(target.object);
        match object.detail {
            Detail::Parameter(ParameterScope::Anyone) if privilege == Privilege::SET => {
                return self.verdict.notes.push(Note::AnyoneMaySet);
            }
            Detail::Parameter(ParameterScope::NoOne) if privilege == Privilege::SET => {
                self.verdict.obstacles.push(Obstacle::FixedParameter(target.object));
            }
            Detail::Untrusted if self.caller.superuser().is_none() => {
                self.verdict.obstacles.push(Obstacle::SuperuserOnly(target.object));
            }
            _ => {}
        }
        let columns = target.column.map_or(Columns::All, |column| Columns::These(vec![column]));
        let who = self.caller.who();
        let asked = Touch { who, privilege, object: target.object, columns, purpose: Purpose::Asked, certain: true };
        self.touch(&asked);

        if let Some(database) = catalog.database_of(target.object) {
            if matches!(&catalog.object(database).detail, Detail::Database(detail) if !detail.accepts_connections) {
                self.verdict.obstacles.push(Obstacle::ClosedDatabase(database));
            }
            let gate = self.evaluator.rules().database_gate;
            if let Some(gate) = gate.filter(|&gate| (gate, database) != (privilege, target.object)) {
                self.gate(session, gate, database, Purpose::EnterDatabase);
            }
        }
        if let Some(schema) = object.parent.filter(|_| object.kind.lives_in_schema()) {
            self.gate(self.caller, Privilege::USAGE, schema, Purpose::EnterSchema);
        }
    }

    fn gate(&mut self, identity: &Identity, privilege: Privilege, object: ObjectId, purpose: Purpose) {
        let touch = Touch { who: identity.who(), privilege, object, columns: Columns::All, purpose, certain: true };
        self.verdict.needs.push(self.need(identity, &touch));
    }

    fn touch(&mut self, touch: &Touch) {
        if !self.seen.insert((touch.who, touch.privilege, touch.object, touch.columns.clone(), touch.certain)) {
            return;
        }
        let evaluator = self.evaluator;
        let owner = (touch.who != self.caller.who())
            .then(|| Rc::clone(self.owners.entry(touch.who).or_insert_with(|| Rc::new(evaluator.identity(touch.who)))));
        let identity = owner.as_deref().unwrap_or(self.caller);
        self.verdict.needs.push(self.need(identity, touch));

        let object = evaluator.catalog().object(touch.object);
        if evaluator.rules().pointless(object.kind).contains(touch.privilege) {
            return self.verdict.obstacles.push(Obstacle::Pointless(touch.privilege, touch.object));
        }
        let on_rows = [Privilege::SELECT, Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE];
        let Some(relation) = object.relation().filter(|_| on_rows.contains(&touch.privilege)) else { return };
        if let Some(view) = self.view(touch.object) {
            let who = self.reader_of(touch.object, view);
            if touch.privilege == Privilege::SELECT {
                self.read_view(touch, view, who);
            } else {
                self.write_view(touch, view, who);
            }
        }
        self.apply_policies(touch, identity);
        self.run_write_uses(touch, relation);
    }

    fn need(&self, identity: &Identity, touch: &Touch) -> Need {
        let &Touch { who, privilege, object, purpose, certain, .. } = touch;
        let target = match &touch.columns {
            Columns::These(columns) if purpose == Purpose::Asked => Target { object, column: columns.first().copied() },
            _ => object.into(),
        };
        let mut need = Need { who, privilege, target, purpose, met_by: vec![], lacking_columns: vec![], certain };
        let held = self.evaluator.held(identity, target);
        let found = self.evaluator.catalog().object(object);
        if held.contains(privilege) {
            need.met_by.push((privilege, target));
        } else if found.kind == ObjectKind::Sequence {
            // `nextval` accepts either.
            if purpose != Purpose::Asked && privilege == Privilege::USAGE && held.contains(Privilege::UPDATE) {
                need.met_by.push((Privilege::UPDATE, target));
            }
        } else if target.column.is_none() && found.granted_columns().next().is_some() {
            let any_will_do = matches!(&touch.columns, Columns::These(columns) if columns.is_empty());
            let wanted = match &touch.columns {
                Columns::These(columns) if !any_will_do => columns.clone(),
                _ => (0..found.columns().len() as u16).collect(),
            };
            let column = |position: u16| Target { object, column: Some(position) };
            let (have, lack): (Vec<u16>, Vec<u16>) =
                wanted.into_iter().partition(|&at| self.evaluator.held(identity, column(at)).contains(privilege));
            if any_will_do || lack.is_empty() {
                need.met_by = have.into_iter().map(|position| (privilege, column(position))).collect();
            } else if !have.is_empty() {
                need.lacking_columns = lack;
            }
        }
        need
    }

    fn read_view(&mut self, touch: &Touch, view: &View, who: Grantee) {
        let purpose = Purpose::View(touch.object);
        self.enqueue(&view.uses, who, purpose, touch.certain);
        for (position, output) in view.outputs.iter().enumerate() {
            self.enqueue(&output.uses, who, purpose, touch.certain && touch.columns.include(position));
        }
    }

    fn write_view(&mut self, touch: &Touch, view: &'a View, who: Grantee) {
        let base = match view.write(touch.privilege) {
            ViewWrite::PassedTo(base) => base,
            ViewWrite::Intercepted => return self.verdict.doubts.push(Doubt::Intercepted(touch.object)),
            ViewWrite::Unknown => return self.verdict.doubts.push(Doubt::UnknownUpdatability(touch.object)),
            ViewWrite::Refused => {
                return self.verdict.obstacles.push(Obstacle::NotUpdatable(touch.privilege, touch.object.into()));
            }
        };
        let mut columns = Vec::new();
        for (position, output) in view.outputs.iter().enumerate().filter(|(at, _)| touch.columns.include(*at)) {
            match output.base_column.filter(|&column| self.is_writable(touch.privilege, base, column)) {
                Some(column) => columns.push(column),
                // Asked of a whole view, the question is about the columns that can be written.
                None if touch.columns == Columns::All => {}
                None => {
                    let computed = Target::column(touch.object, position);
                    self.verdict.obstacles.push(Obstacle::NotUpdatable(touch.privilege, computed));
                }
            }
        }
        let purpose = Purpose::View(touch.object);
        let columns = if touch.privilege == Privilege::DELETE { Columns::All } else { Columns::These(columns) };
        self.queue.push_back(Touch { who, object: base, columns, purpose, ..touch.clone() });
        if touch.privilege != Privilege::INSERT || view.check_option {
            let filter = Uses { reads: view.uses.reads.iter().skip(1).cloned().collect(), ..view.uses.clone() };
            self.enqueue(&filter, who, purpose, touch.certain);
            self.may_compute(view);
        }
    }

    /// A materialized view keeps its own rows, so reading it touches nothing else.
    fn view(&self, id: ObjectId) -> Option<&'a View> {
        let object = self.evaluator.catalog().object(id);
        object.relation()?.view.as_ref().filter(|_| object.kind == ObjectKind::View)
    }

    /// Whether a column stands for a stored one, through however many views.
    fn is_writable(&self, privilege: Privilege, mut relation: ObjectId, mut column: u16) -> bool {
        for _ in 0..MOST_NESTED_VIEWS {
            let Some(view) = self.view(relation) else { break };
            let ViewWrite::PassedTo(base) = view.write(privilege) else { break };
            match view.outputs.get(usize::from(column)).and_then(|output| output.base_column) {
                Some(base_column) => (relation, column) = (base, base_column),
                None => return false,
            }
        }
        true
    }

    /// A view's WHERE clause may name the computed columns of the views beneath it, which then run on a write too.
    fn may_compute(&mut self, mut view: &'a View) {
        for _ in 0..MOST_NESTED_VIEWS {
            let Some(read) = view.uses.reads.first() else { break };
            let Some(beneath) = self.view(read.relation) else { break };
            let who = self.reader_of(read.relation, beneath);
            for output in read.columns.iter().filter_map(|&column| beneath.outputs.get(usize::from(column))) {
                self.enqueue(&output.uses, who, Purpose::View(read.relation), false);
            }
            view = beneath;
        }
    }

    fn reader_of(&self, id: ObjectId, view: &View) -> Grantee {
        let owner = self.evaluator.catalog().object(id).owner;
        if view.security_invoker { self.caller.who() } else { Grantee::Role(owner) }
    }

    fn apply_policies(&mut self, touch: &Touch, identity: &Identity) {
        let table = touch.object;
        match self.evaluator.exemption(identity, table) {
            Some(Exemption::Disabled) => return,
            Some(_) => return self.note(Note::BypassesRowSecurity(touch.who, table)),
            None => {}
        }
        let applying = self.evaluator.policies_for(identity, table, touch.privilege);
        let [filters, checks] = [found_by(touch.privilege), written_by(touch.privilege)]
            .map(|clause| clause.map(|clause| applied(&applying, clause)));
        match filters.as_ref().or(checks.as_ref()).map_or(0, Vec::len) {
            0 if filters.is_none() => self.verdict.obstacles.push(Obstacle::NoInsertPolicy(touch.who, table)),
            0 => self.note(Note::NoRows(table)),
            policies => self.note(Note::RowsLimited { table, policies }),
        }
        for (position, expression) in filters.into_iter().chain(checks).flatten() {
            self.enqueue(&expression.uses, touch.who, Purpose::Policy(table, position), touch.certain);
        }
    }

    fn run_write_uses(&mut self, touch: &Touch, relation: &Relation) {
        if ![Privilege::INSERT, Privilege::UPDATE].contains(&touch.privilege) {
            return;
        }
        let asked_of_a_column = self.verdict.needs.first().is_some_and(|need| need.target.column.is_some());
        for write_use in &relation.write_uses {
            let purpose = match write_use.default_of {
                None => Purpose::Constraint(touch.object),
                Some(_) if touch.privilege != Privilege::INSERT => continue,
                Some(column) if asked_of_a_column && touch.columns.include(column.into()) => continue,
                column => Purpose::Default(Target { object: touch.object, column }),
            };
            self.enqueue(&write_use.uses, self.caller.who(), purpose, touch.certain);
        }
    }

    /// Relations are read with `reader`'s rights, but routines and sequences always take the caller's.
    fn enqueue(&mut self, uses: &Uses, reader: Grantee, purpose: Purpose, certain: bool) {
        let caller = self.caller.who();
        let touch = |who, privilege, object, columns| Touch { who, privilege, object, columns, purpose, certain };
        for read in &uses.reads {
            self.queue.push_back(touch(reader, Privilege::SELECT, read.relation, Columns::These(read.columns.clone())));
            if read.locks_rows {
                self.queue.push_back(touch(reader, Privilege::UPDATE, read.relation, Columns::These(Vec::new())));
            }
        }
        for (privilege, objects) in [(Privilege::EXECUTE, &uses.routines), (Privilege::USAGE, &uses.sequences)] {
            for &object in objects {
                // Every operator is a built-in routine: listing those that are open to all would bury the rest.
                let built_in = self.evaluator.catalog().object(object).system;
                if !(built_in && self.evaluator.held(self.caller, object).contains(privilege)) {
                    self.queue.push_back(touch(caller, privilege, object, Columns::All));
                }
            }
        }
    }

    fn note(&mut self, note: Note) {
        if !self.verdict.notes.contains(&note) {
            self.verdict.notes.push(note);
        }
    }

    fn add_notes(&mut self, privilege: Privilege, target: Target) {
        let (evaluator, caller) = (self.evaluator, self.caller);
        let catalog = evaluator.catalog();
        let object = catalog.object(target.object);
        if !self.verdict.holds {
            if evaluator.owns(caller, target.object) && !object.withheld.contains(privilege) {
                self.note(Note::OwnerCanGrant);
            }
            let parent_of = |&table: &ObjectId| catalog.object(table).relation()?.parent_table;
            let mut ancestors = std::iter::successors(parent_of(&target.object), parent_of).take(catalog.objects.len());
            if let Some(ancestor) = ancestors.find(|&table| evaluator.held(caller, table).contains(privilege)) {
                self.note(Note::ThroughParent(ancestor));
            }
            return;
        }
        if [Privilege::UPDATE, Privilege::DELETE].contains(&privilege)
            && object.relation().is_some()
            && !evaluator.held_within(caller, target.object).any(|(_, held)| held.contains(Privilege::SELECT))
        {
            self.note(Note::FilterNeedsSelect);
        }
        if matches!(&object.detail, Detail::Routine(routine) if routine.security_definer) {
            self.note(Note::RunsAsOwner(target.object));
        }
        if object.kind == ObjectKind::ForeignTable {
            self.note(Note::ForeignTable);
        }
        if privilege == Privilege::CONNECT
            && matches!(caller.who(), Grantee::Role(role) if !catalog.role(role).attributes.login)
        {
            self.note(Note::CannotLogIn);
        }
    }
}

impl Columns {
    fn include(&self, position: usize) -> bool {
        match self {
            Self::All => true,
            Self::These(columns) => columns.contains(&(position as u16)),
        }
    }
}

/// The expressions that the server adds to a statement. Without a permissive one it adds none, and denies every row.
fn applied<'a>(policies: &[(usize, &'a Policy)], expression: Clause) -> Vec<(usize, &'a PolicyExpression)> {
    if !policies.iter().any(|(_, policy)| policy.permissive && expression(policy).is_some()) {
        return Vec::new();
    }
    policies.iter().filter_map(|&(position, policy)| Some((position, expression(policy)?))).collect()
}
