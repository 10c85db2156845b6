//! The objects through which a table's data can be read or written without a privilege on the table.

use foldhash::{HashMap, HashSet};

use crate::access::escalation::definers;
use crate::access::walk::{Context, Walk};
use crate::access::{Doubt, Evaluator, Identity, Obstacle, Purpose, Verdict};
use crate::catalog::outline::Unreadable;
use crate::catalog::{
    Detail, Engine, Grantee, KeyAction, ObjectId, ObjectKind, Privilege, Privileges, RoleId, TableDefinition, Target,
    View, ViewWrite,
};

pub(super) const WRITES: [Privilege; 4] =
    [Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE, Privilege::TRUNCATE];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Carrier {
    /// The table itself.
    Itself,
    Parent,
    /// A partition or a child, which has some of the rows.
    Partition,
    View,
    MaterializedView,
    /// A SECURITY DEFINER function.
    Function,
    /// A write to another table, whose trigger runs such a function.
    Trigger,
    /// A write to a table that this one refers to, which its foreign key passes on.
    ForeignKey,
}

/// Whoever can use `privilege` on `target` gets at the data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Exposure {
    pub carrier: Carrier,
    pub privilege: Privilege,
    pub target: Target,
    /// False where the way may not lead to it, as when a function runs dynamic SQL.
    pub certain: bool,
    /// With whose rights, and so under whose policies, the table is used. `None` is the user's own.
    pub as_role: Option<RoleId>,
}

#[derive(Debug)]
struct Edge {
    /// `None` for rows alone, and where columns are not known.
    column: Option<u16>,
    exposure: Exposure,
    /// A `security_invoker` view, which gives nothing unless its rows are stored somewhere.
    is_transparent: bool,
}

/// For each relation and privilege, what leads to it in one step.
#[derive(Debug, Default)]
pub(crate) struct Carriers {
    edges: HashMap<(ObjectId, Privilege), Vec<Edge>>,
    /// The functions whose bodies cannot be read, and which may so use whatever their owners can.
    pub(super) unread: Vec<(ObjectId, RoleId)>,
}

struct Builder<'a> {
    evaluator: &'a Evaluator,
    owners: HashMap<RoleId, Identity>,
    /// Views' columns and functions' bodies are left unused, as they have to be in a snapshot of format 1.
    is_coarse: bool,
    made: Carriers,
}

impl Carriers {
    pub(super) fn new(evaluator: &Evaluator, is_coarse: bool) -> Self {
        let catalog = evaluator.catalog();
        let mut builder = Builder { evaluator, owners: HashMap::default(), is_coarse, made: Self::default() };
        for (id, object) in catalog.object_ids().zip(&catalog.objects).filter(|(_, object)| !object.system) {
            object
                .relation()
                .and_then(|relation| relation.view.as_ref())
                .into_iter()
                .for_each(|view| builder.view(id, view));
        }
        definers(evaluator).filter(|(id, _)| !catalog.object(*id).system).for_each(|(id, _)| builder.function(id));
        if let Some(all) = catalog.definitions().filter(|_| !is_coarse) {
            for (&table, definition) in &all.tables {
                let is_definer = |id| matches!(&catalog.object(id).detail, Detail::Routine(it) if it.security_definer);
                let triggers = definition.triggers.iter().filter(|trigger| is_definer(trigger.routine));
                let events = triggers.fold(Privileges::NONE, |all, one| all | one.events);
                events.iter().for_each(|event| builder.write(Carrier::Trigger, event, table));
            }
            let passes_on = |action| !matches!(action, KeyAction::NoAction | KeyAction::Restrict);
            let mut written = HashSet::default();
            for key in &all.keys {
                for (event, action) in [(Privilege::DELETE, key.on_delete), (Privilege::UPDATE, key.on_update)] {
                    if passes_on(action) && written.insert((key.referenced, event)) {
                        builder.write(Carrier::ForeignKey, event, key.referenced);
                    }
                }
            }
        }
        builder.made
    }

    /// The relations that something leads to, each with the privilege.
    pub(super) fn ends(&self) -> impl Iterator<Item = (ObjectId, Privilege)> {
        self.edges.keys().copied()
    }

    pub(super) fn leads_to(&self, relation: ObjectId, privilege: Privilege) -> bool {
        self.edges.contains_key(&(relation, privilege))
    }

    /// `start` and all that leads to them, through however many views.
    pub(super) fn closure(&self, start: Vec<Exposure>) -> Vec<Exposure> {
        let mut seen: HashSet<_> = start.iter().map(|one| (one.privilege, one.target, false)).collect();
        let mut found: Vec<(Exposure, bool)> = start.into_iter().map(|one| (one, false)).collect();
        let mut position = 0;
        while let Some(&(from, is_transparent)) = found.get(position) {
            position += 1;
            // What a function or a write needs has been followed to the end already.
            if from.carrier >= Carrier::Function {
                continue;
            }
            let is_about_it = |edge: &&Edge| from.target.column.is_none_or(|column| edge.column == Some(column));
            for edge in self.edges.get(&(from.target.object, from.privilege)).into_iter().flatten().filter(is_about_it)
            {
                let to = edge.exposure;
                let is_transparent = to.carrier == Carrier::View && (is_transparent || edge.is_transparent);
                if seen.insert((to.privilege, to.target, is_transparent)) {
                    found.push((
                        Exposure { certain: from.certain && to.certain, as_role: from.as_role.or(to.as_role), ..to },
                        is_transparent,
                    ));
                }
            }
        }
        found.into_iter().filter(|(_, is_transparent)| !is_transparent).map(|(exposure, _)| exposure).collect()
    }
}

impl Builder<'_> {
    fn holds(&mut self, role: RoleId, privilege: Privilege, target: Target) -> bool {
        let evaluator = self.evaluator;
        let identity = self.owners.entry(role).or_insert_with(|| evaluator.identity(role.into()));
        evaluator.held(identity, target).contains(privilege)
    }

    fn view(&mut self, id: ObjectId, view: &View) {
        let catalog = self.evaluator.catalog();
        let (object, known) = (catalog.object(id), catalog.table_definition(id).filter(|_| !self.is_coarse));
        let is_stored = object.kind == ObjectKind::MaterializedView;
        let carrier = if is_stored { Carrier::MaterializedView } else { Carrier::View };
        let as_role = (!view.security_invoker).then_some(object.owner);
        let mut add = |privilege, base: Target, own: Option<u16>, certain| {
            // A materialized view keeps what its owner could once read.
            let is_kept = is_stored && catalog.server.engine == Engine::PostgreSql;
            if is_kept || view.security_invoker || self.holds(object.owner, privilege, base) {
                let exposure =
                    Exposure { carrier, privilege, target: Target { object: id, column: own }, certain, as_role };
                let edge = Edge { column: base.column, exposure, is_transparent: view.security_invoker };
                self.made.edges.entry((base.object, privilege)).or_default().push(edge);
            }
        };
        let reads = view.all_uses().flat_map(|uses| &uses.reads);
        match known {
            _ if object.columns().is_empty() => {
                reads.for_each(|read| add(Privilege::SELECT, read.relation.into(), None, true))
            }
            Some(TableDefinition { origins, .. }) if !origins.is_empty() => {
                for (own, origins) in (0..).zip(origins) {
                    origins.iter().for_each(|&origin| add(Privilege::SELECT, origin, Some(own), true));
                }
            }
            _ => {
                for (read, own) in reads.flat_map(|read| (0..object.columns().len() as u16).map(move |own| (read, own)))
                {
                    read.columns.iter().for_each(|&column| {
                        add(Privilege::SELECT, Target::column(read.relation, column.into()), Some(own), false)
                    });
                }
            }
        }
        for privilege in WRITES.into_iter().take(3).filter(|_| !is_stored) {
            let ViewWrite::PassedTo(base) = view.write(privilege) else { continue };
            if privilege == Privilege::DELETE {
                add(privilege, base.into(), None, true);
            }
            for (own, output) in (0..).zip(&view.outputs).filter(|_| privilege != Privilege::DELETE) {
                output
                    .base_column
                    .into_iter()
                    .for_each(|column| add(privilege, Target::column(base, column.into()), Some(own), true));
            }
        }
    }

    fn function(&mut self, id: ObjectId) {
        let (evaluator, catalog) = (self.evaluator, self.evaluator.catalog());
        let (owner, definition) =
            (catalog.object(id).owner, catalog.definitions().and_then(|all| all.routines.get(&id)));
        if matches!(&catalog.object(id).detail, Detail::Routine(routine) if routine.server_only)
            || definition.is_some_and(|it| it.is_trigger)
        {
            return;
        }
        if self.is_coarse {
            return self.made.unread.push((id, owner));
        }
        // Its caller chooses the `search_path`, and the owner's own is the likeliest to work.
        let mut walk = Walk::new(evaluator, None);
        walk.call(&Context::new(evaluator.any_session(owner.into(), catalog.database_of(id)), Purpose::Asked), id);
        let verdict = walk.finish();
        let is_unread = |doubt: &Doubt| match doubt {
            Doubt::Unreadable(_, why) => *why != Unreadable::ChecksTheCaller,
            Doubt::Perhaps(obstacle) => matches!(obstacle, Obstacle::NotFound(_)),
            _ => false,
        };
        self.made.unread.extend(verdict.doubts.iter().any(is_unread).then_some((id, owner)));
        self.take(&verdict, Carrier::Function, Privilege::EXECUTE, id);
    }

    fn write(&mut self, carrier: Carrier, event: Privilege, table: ObjectId) {
        let verdict = self.evaluator.verdict_for_any_row(event, table);
        self.take(&verdict, carrier, event, table);
    }

    /// Adds what `verdict` shows to be done with someone else's rights.
    fn take(&mut self, verdict: &Verdict, carrier: Carrier, privilege: Privilege, object: ObjectId) {
        for need in verdict.needs.iter().filter(|need| !need.met_by.is_empty() && need.target.object != object) {
            let Grantee::Role(role) = need.who else { continue };
            // A lock changes nothing, and what a check reads is shown to no one.
            let counts = match need.purpose {
                _ if need.privilege == Privilege::UPDATE && need.columns.is_empty() => false,
                Purpose::ForeignKey(_) => carrier != Carrier::Trigger && WRITES.contains(&need.privilege),
                Purpose::Policy(..) | Purpose::Default(_) | Purpose::Constraint(_) => false,
                _ if carrier == Carrier::ForeignKey => false,
                _ => {
                    WRITES.contains(&need.privilege)
                        || need.privilege == Privilege::SELECT && carrier == Carrier::Function
                }
            };
            if counts && self.evaluator.catalog().kind_of(need.target).family() == ObjectKind::Table {
                let exposure =
                    Exposure { carrier, privilege, target: object.into(), certain: true, as_role: Some(role) };
                let columns = need.columns.iter().copied().map(Some).chain(need.columns.is_empty().then_some(None));
                let edges = columns.map(|column| Edge { column, exposure, is_transparent: false });
                self.made.edges.entry((need.target.object, need.privilege)).or_default().extend(edges);
            }
        }
    }
}
