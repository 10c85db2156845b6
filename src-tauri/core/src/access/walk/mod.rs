//! Follows a statement through the checks that the server would make: database, schema, the object, and on into
//! views, policies, defaults, triggers, foreign keys and the bodies of functions.

mod actions;
mod context;
mod keys;
mod policies;
mod question;
mod routines;
mod tables;
mod touch;
mod views;

use std::collections::VecDeque;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

pub(crate) use self::context::Context;
use self::routines::Run;
pub(crate) use self::touch::{Columns, Manner, Touch};
use super::names::Names;
use super::{Basis, Doubt, Evaluator, Identity, Need, Note, Obstacle, Purpose, SessionState, Trouble, Verdict};
use crate::catalog::outline::Chance;
use crate::catalog::{Detail, Engine, Grantee, ObjectId, ObjectKind, Policy, Privilege, Privileges, Target, Uses};

type Seen = (Grantee, Privilege, ObjectId, Columns, Manner, (Chance, bool), Rc<SessionState>, Option<ObjectId>);

pub(crate) struct Walk<'a> {
    pub evaluator: &'a Evaluator,
    /// One that the caller has worked out already.
    known: Option<&'a Identity>,
    identities: HashMap<Grantee, Rc<Identity>>,
    touches: VecDeque<Touch>,
    bodies: VecDeque<Run>,
    /// Views, policies, triggers and functions can refer to each other in a ring.
    seen: HashSet<Seen>,
    seen_bodies: HashSet<routines::Seen>,
    /// The positions of the needs that arise in a subquery.
    in_subqueries: Vec<usize>,
    /// Row-level security leaves some table no rows at all.
    finds_no_rows: bool,
    pub verdict: Verdict,
}

/// An identity, without a copy of the one that is known.
pub(crate) enum Who<'a> {
    Known(&'a Identity),
    Other(Rc<Identity>),
}

impl std::ops::Deref for Who<'_> {
    type Target = Identity;

    fn deref(&self) -> &Identity {
        match self {
            Self::Known(identity) => identity,
            Self::Other(identity) => identity,
        }
    }
}

impl<'a> Walk<'a> {
    pub fn new(evaluator: &'a Evaluator, known: Option<&'a Identity>) -> Self {
        Self {
            evaluator,
            known,
            identities: HashMap::default(),
            touches: VecDeque::new(),
            bodies: VecDeque::new(),
            seen: HashSet::default(),
            seen_bodies: HashSet::default(),
            in_subqueries: Vec::new(),
            finds_no_rows: false,
            verdict: Verdict::default(),
        }
    }

    pub fn finish(mut self) -> Verdict {
        loop {
            if let Some(touch) = self.touches.pop_front() {
                self.touch(&touch);
            } else if let Some(run) = self.bodies.pop_front() {
                self.run_body(run);
            } else {
                break;
            }
        }
        // Where row-level security leaves no row, the planner may drop the calls that would have run on one.
        if self.finds_no_rows {
            self.in_subqueries.iter().for_each(|&position| self.verdict.needs[position].certain = false);
            let catalog = self.evaluator.catalog();
            let is_call = |need: &Need| {
                [ObjectKind::Function, ObjectKind::Sequence].contains(&catalog.kind_of(need.target).family())
            };
            self.verdict
                .needs
                .iter_mut()
                .filter(|need| is_call(need) && need.purpose != Purpose::Asked)
                .for_each(|need| need.certain = false);
        }
        self.verdict
    }

    pub fn identity(&mut self, who: Grantee) -> Who<'a> {
        match self.known.filter(|known| known.who() == who) {
            Some(known) => Who::Known(known),
            None => {
                Who::Other(Rc::clone(self.identities.entry(who).or_insert_with(|| self.evaluator.identity(who).into())))
            }
        }
    }

    pub fn names(&mut self, context: &Context) -> Names<'a> {
        Names::new(self.evaluator, &context.session, &self.identity(context.user()), false)
    }

    pub fn is_superuser(&mut self, context: &Context) -> bool {
        self.identity(context.user()).superuser().is_some()
    }

    /// What signing in takes. A role that cannot log in is used through a login, whose need CONNECT then is.
    pub fn connect(&mut self, context: &Context, database: ObjectId) {
        let catalog = self.evaluator.catalog();
        if matches!(&catalog.object(database).detail, Detail::Database(detail) if !detail.accepts_connections) {
            self.refuse(context, Obstacle::ClosedDatabase(database));
        }
        let Some(gate) = self.evaluator.rules().database_gate else { return };
        let login = context.session.login;
        let mut touch =
            Touch { who: login, ..Touch::new(&context.with(Purpose::EnterDatabase, Chance::Sure), gate, database) };
        if let Some(role) = login.role().filter(|&role| !catalog.role(role).attributes.login)
            && !self.evaluator.held(&self.identity(login), database).contains(gate)
        {
            touch.who = self.evaluator.entrant(role, database).map_or(login, Grantee::Role);
        }
        self.require(&touch);
        let limited =
            login.role().filter(|&role| catalog.role(role).connection_limit == Some(0) && catalog.is_user(role));
        if let Some(role) = limited.filter(|&role| context.session.is_exact && !catalog.role(role).attributes.superuser)
        {
            self.refuse(context, Obstacle::NoConnections(role));
        }
    }

    /// Adds the need, and follows nothing from it.
    pub fn require(&mut self, touch: &Touch) {
        if self.is_new(touch, None) {
            let need = self.need(touch);
            self.verdict.needs.push(need);
        }
    }

    pub fn require_ownership(&mut self, context: &Context, object: ObjectId) {
        let who = context.user();
        if self.evaluator.owns(&self.identity(who), object) {
            self.note(Note::Owns(who, object));
        } else {
            self.refuse(context, Obstacle::NotOwner(who, object));
        }
    }

    pub fn enter_schema(&mut self, context: &Context, schema: ObjectId) {
        let is_direct = matches!(context.purpose, Purpose::Asked | Purpose::Statement | Purpose::Dump);
        let context = context.with(if is_direct { Purpose::EnterSchema } else { context.purpose }, Chance::Sure);
        if context.session.temporary != Some(schema) {
            self.require_unless_open(&context, Privilege::USAGE, schema);
        }
    }

    pub fn require_unless_open(&mut self, context: &Context, privilege: Privilege, object: ObjectId) {
        let touch = Touch::new(context, privilege, object);
        if !self.is_open_built_in(&touch) {
            self.require(&touch);
        }
    }

    /// Listing the built-in objects that are open to all would bury the rest.
    fn is_open_built_in(&mut self, touch: &Touch) -> bool {
        self.evaluator.catalog().object(touch.object).system
            && self.evaluator.held(&self.identity(touch.who), touch.object).contains(touch.privilege)
    }

    pub fn writes(&mut self, context: &Context) {
        if let Some(why) = context.session.read_only.filter(|_| context.runs) {
            self.refuse(context, Obstacle::ReadOnly(why));
        }
    }

    fn is_temporary(&self, context: &Context, object: ObjectId) -> bool {
        context.session.temporary.is_some_and(|schema| self.evaluator.catalog().object(object).parent == Some(schema))
    }

    pub fn follow(&mut self, touch: Touch) {
        self.touches.push_back(touch);
    }

    fn is_new(&mut self, touch: &Touch, within: Option<ObjectId>) -> bool {
        let Touch { who, privilege, object, columns, manner, context } = touch.clone();
        self.seen.insert((
            who,
            privilege,
            object,
            columns,
            manner,
            (context.chance, context.is_subquery),
            context.session,
            within,
        ))
    }

    fn touch(&mut self, touch: &Touch) {
        if !self.is_new(touch, touch.context.calling.last().copied().or(Some(touch.object))) {
            return;
        }
        let (evaluator, context) = (self.evaluator, &touch.context);
        if evaluator.catalog().server.engine == Engine::Materialize {
            return self.touch_on_materialize(touch);
        }
        let need = self.need(touch);
        self.in_subqueries.extend(context.is_subquery.then_some(self.verdict.needs.len()));
        self.verdict.needs.push(need);

        let object = evaluator.catalog().object(touch.object);
        if evaluator.rules().pointless(object.kind).contains(touch.privilege) {
            return self.refuse(context, Obstacle::Pointless(touch.privilege, touch.object));
        }
        let changes = [Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE, Privilege::TRUNCATE];
        let is_sequence = object.kind == ObjectKind::Sequence;
        let writes = changes.contains(&touch.privilege) || is_sequence && touch.privilege == Privilege::USAGE;
        if writes && !self.is_temporary(context, touch.object) {
            self.writes(context);
        }
        match &object.detail {
            Detail::Routine(_) if touch.privilege == Privilege::EXECUTE => self.call(context, touch.object),
            Detail::Relation(_) if touch.privilege == Privilege::TRUNCATE => self.truncated(touch),
            Detail::Relation(relation) if Policy::EVERY_COMMAND.contains(touch.privilege) => {
                match relation.view.as_ref().filter(|_| object.kind == ObjectKind::View) {
                    Some(view) => self.use_view(touch, view),
                    None => self.use_table(touch),
                }
            }
            _ => {}
        }
    }

    fn touch_on_materialize(&mut self, touch: &Touch) {
        let identity = self.identity(touch.who);
        let found = self.evaluator.materialize_verdict(&identity, touch.privilege, touch.object.into());
        for mut need in found.needs {
            need.purpose = if need.purpose == Purpose::Asked { touch.context.purpose } else { need.purpose };
            let is_same =
                |other: &Need| (other.who, other.privilege, other.target) == (need.who, need.privilege, need.target);
            if !self.verdict.needs.iter().any(is_same) {
                self.verdict.needs.push(Need { at: touch.context.at, ..need });
            }
        }
        found.obstacles.into_iter().for_each(|obstacle| self.refuse(&touch.context, obstacle));
        found.doubts.into_iter().for_each(|doubt| self.doubt(&touch.context, doubt));
        found.notes.into_iter().for_each(|note| self.note(note));
    }

    fn need(&mut self, touch: &Touch) -> Need {
        let (evaluator, identity) = (self.evaluator, self.identity(touch.who));
        let &Touch { who, privilege, object, .. } = touch;
        let Context { purpose, at, .. } = touch.context;
        let target = match &touch.columns {
            Columns::These(columns) if purpose == Purpose::Asked => Target { object, column: columns.first().copied() },
            _ => object.into(),
        };
        let mut need = Need {
            who,
            privilege,
            target,
            purpose,
            met_by: Vec::new(),
            lacking_columns: Vec::new(),
            certain: touch.context.is_certain(),
            columns: if let Columns::These(columns) = &touch.columns { columns.clone() } else { Vec::new() },
            least_columns: Vec::new(),
            any_column: false,
            at,
        };
        // The server passes over pg_write_all_data once a grant gives one of the writes that it checks at once.
        let granted = |target: Target| {
            let sources = evaluator.sources(&identity, target).filter(|source| source.basis != Basis::Predefined);
            sources.fold(Privileges::NONE, |all, source| all | source.privileges)
        };
        let together = touch.manner.together;
        let only_grants = together.len() > 1 && !(granted(object.into()) & together).is_empty();
        let held_on = |target: Target| if only_grants { granted(target) } else { evaluator.held(&identity, target) };
        let (held, count) = (held_on(target), evaluator.catalog().object(object).columns().len());
        if only_grants && !held.contains(privilege) && evaluator.held(&identity, target).contains(privilege) {
            self.note(Note::WritesTogether(object));
        }
        let serving = [privilege].into_iter().chain(touch.manner.or.iter()).find(|&one| held.contains(one));
        need.met_by.extend(serving.map(|serving| (serving, target)));
        let takes_columns = evaluator.rules().privileges(ObjectKind::Column).contains(privilege);
        if serving.is_some()
            || target.column.is_some()
            || touch.columns == Columns::Table
            || !takes_columns
            || count == 0
        {
            return need;
        }
        need.any_column = touch.columns.is_any();
        let wanted = (0..count as u16).filter(|&position| need.any_column || touch.columns.include(position));
        let column = |position: u16| Target { object, column: Some(position) };
        let has_grants = evaluator.catalog().object(object).granted_columns().next().is_some();
        let (have, lack): (Vec<u16>, Vec<u16>) =
            wanted.partition(|&at| has_grants && held_on(column(at)).contains(privilege));
        if need.any_column || lack.is_empty() {
            need.met_by = have.iter().map(|&position| (privilege, column(position))).collect();
        } else if !have.is_empty() {
            need.lacking_columns.clone_from(&lack);
        }
        if need.met_by.is_empty() && (need.any_column || lack.len() < count) {
            need.least_columns = if need.any_column { vec![0] } else { lack };
        }
        need
    }

    /// Relations are read with `reader`'s rights, but routines and sequences always take the caller's.
    fn enqueue(&mut self, uses: &Uses, reader: Grantee, context: &Context) {
        for read in &uses.reads {
            let touch =
                |privilege, columns| Touch { who: reader, columns, ..Touch::new(context, privilege, read.relation) };
            self.follow(touch(Privilege::SELECT, Columns::These(read.columns.clone())));
            if read.locks_rows {
                let manner = Manner { locks: true, ..Manner::default() };
                self.follow(Touch { manner, ..touch(Privilege::UPDATE, Columns::ANY) });
            }
        }
        uses.routines.iter().for_each(|&routine| self.execute(context, routine));
        for &sequence in uses.sequences.iter().filter(|_| context.runs) {
            // `nextval` accepts either.
            let manner = Manner { or: Privilege::UPDATE.into(), ..Manner::default() };
            self.follow(Touch { manner, ..Touch::new(&context.running(Chance::Sure), Privilege::USAGE, sequence) });
        }
    }

    pub fn refuse(&mut self, context: &Context, obstacle: Obstacle) {
        if !context.is_certain() {
            return self.doubt(context, Doubt::Perhaps(obstacle));
        }
        if !self.verdict.obstacles.contains(&obstacle) {
            self.verdict.obstacles.push(obstacle);
            self.verdict.places.extend(context.at.map(|at| (Trouble::Obstacle(obstacle), at)));
        }
    }

    pub fn doubt(&mut self, context: &Context, doubt: Doubt) {
        // A plain question on an old snapshot is answered as far as it goes, as it always was.
        if doubt == Doubt::OldSnapshot && context.at.is_none() && context.purpose != Purpose::Dump {
            return self.note(Note::OldSnapshot);
        }
        if !self.verdict.doubts.contains(&doubt) {
            self.verdict.doubts.push(doubt);
            self.verdict.places.extend(context.at.map(|at| (Trouble::Doubt(doubt), at)));
        }
    }

    pub fn note(&mut self, note: Note) {
        if !self.verdict.notes.contains(&note) {
            self.verdict.notes.push(note);
        }
    }
}
