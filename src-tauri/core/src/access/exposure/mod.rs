//! Who can get at something by any means: what leads to its data, and which logins can come to use each of those.

mod able;
mod among;
mod carriers;
mod gains;
mod wording;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use self::able::Able;
pub(crate) use self::among::Reach;
pub(super) use self::carriers::Carriers;
use self::carriers::WRITES;
pub use self::carriers::{Carrier, Exposure};
pub(crate) use self::gains::new_data;
pub use self::wording::{Described, How};
use super::Evaluator;
use super::escalation::{Reached, Step};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Policy, Privilege, RoleId, Target};
use crate::rules::Power;
use crate::sentence::Sentence;

/// One way for one login.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Way {
    pub login: RoleId,
    pub means: Means,
    pub rows: Rows,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Means {
    /// With the columns of its object that carry the data, if that is not all of it.
    Uses { exposure: Exposure, columns: Vec<u16>, borrowing: Option<Borrowing> },
    /// With the role that has the attribute.
    Replication(RoleId),
    /// The role at the end of the path, if it ends at one, and the path in a few words.
    Escalation(Option<RoleId>, Sentence),
}

/// How a login comes to the rights of a role that it does not inherit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Borrowing {
    SetRole(RoleId),
    Admin(RoleId),
    CreateRole(RoleId),
    /// It can make this function of that role's run its own code.
    Definer(RoleId, ObjectId),
}

/// What row-level security leaves of the table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rows {
    All,
    Some,
    None,
}

impl Borrowing {
    pub fn role(self) -> RoleId {
        let (Self::SetRole(role) | Self::Admin(role) | Self::CreateRole(role) | Self::Definer(role, _)) = self;
        role
    }
}

impl Evaluator {
    fn carriers(&self) -> &Carriers {
        self.carriers.get_or_init(|| Carriers::new(self, self.catalog.lacks_definitions()))
    }

    /// All that leads to using `privilege` on `target`, that itself first.
    pub(crate) fn exposures(&self, privilege: Privilege, target: Target) -> Vec<Exposure> {
        let table = target.object;
        let own = Exposure { carrier: Carrier::Itself, privilege, target, certain: true, as_role: None };
        let is_about_rows = privilege == Privilege::SELECT || WRITES.contains(&privilege);
        if !is_about_rows
            || ![ObjectKind::Table, ObjectKind::Source].contains(&self.catalog.object(table).kind.family())
        {
            return vec![own];
        }
        // Only a partitioned table passes an INSERT on.
        let takes = |&id: &ObjectId| {
            privilege != Privilege::INSERT || self.catalog.object(id).kind == ObjectKind::PartitionedTable
        };
        let parents = self.ancestors(table).into_iter().filter(takes).map(|id| (Carrier::Parent, id));
        let relatives = parents.chain(self.descendants(table).into_iter().map(|id| (Carrier::Partition, id)));
        let relatives = relatives.filter_map(|(carrier, object)| {
            let column =
                target.column.map_or(Some(None), |column| self.same_column(table, column, object).map(Some))?;
            Some(Exposure { carrier, target: Target { object, column }, ..own })
        });
        let mut all = self.carriers().closure([own].into_iter().chain(relatives).collect());
        for &(routine, owner) in self
            .carriers()
            .unread
            .iter()
            .filter(|(id, _)| self.catalog.database_of(*id) == self.catalog.database_of(table))
        {
            let identity = self.identity(owner.into());
            let mut held = self
                .held_within(&identity, table)
                .filter(|(on, _)| on.column.is_none() || target.column.is_none() || *on == target);
            if held.any(|(_, held)| held.contains(privilege)) && all.iter().all(|known| known.target.object != routine)
            {
                let (privilege, target) = (Privilege::EXECUTE, routine.into());
                all.push(Exposure {
                    carrier: Carrier::Function,
                    privilege,
                    target,
                    certain: false,
                    as_role: Some(owner),
                });
            }
        }
        all
    }

    /// Every login that can use `privilege` on `target` or get at the same data, and each way that it can.
    pub fn who(&self, privilege: Privilege, target: Target) -> Vec<Way> {
        Reach::new(self).ways(None, privilege, target)
    }

    fn all_reached(&self) -> &[Reached] {
        self.reached.get_or_init(|| Reached::all(self))
    }
}

impl Reach<'_> {
    /// Those of all logins, or only of `among`.
    pub fn ways(&mut self, among: Option<&FixedBitSet>, privilege: Privilege, target: Target) -> Vec<Way> {
        let (evaluator, catalog) = (self.able.evaluator, self.able.evaluator.catalog());
        let counts = |login: RoleId| among.is_none_or(|among| among.contains(login.index()));
        let mut asking =
            Asking { able: &mut self.able, among, privilege, table: target.object, rows: HashMap::default() };
        let reached: Vec<&Reached> = evaluator.all_reached().iter().filter(|it| counts(it.login)).collect();
        let mut exposures = evaluator.exposures(privilege, target);
        exposures.sort_by_key(|one| (one.carrier, one.target, one.privilege));
        let mut ways = Vec::new();
        for alike in exposures
            .chunk_by(|a, b| (a.carrier, a.target.object, a.privilege) == (b.carrier, b.target.object, b.privilege))
        {
            asking.add_ways(alike, &reached, &mut ways);
        }
        let reads = privilege == Privilege::SELECT && catalog.object(target.object).relation().is_some();
        let replicates = |&role: &RoleId| {
            reads && catalog.role(role).attributes.replication && !catalog.role(role).attributes.superuser
        };
        let way = |login, means| Way { login, means, rows: Rows::All };
        ways.extend(
            catalog
                .role_ids()
                .filter(replicates)
                .filter(|&role| catalog.is_user(role) && counts(role))
                .map(|role| way(role, Means::Replication(role))),
        );
        for Reached { login, roles, escalation } in reached {
            let mut becomes = roles.iter().filter(|(.., becomes)| *becomes).map(|&(role, ..)| role);
            ways.extend(
                becomes
                    .find(replicates)
                    .filter(|_| !replicates(login))
                    .map(|role| way(*login, Means::Replication(role))),
            );
            let is_enough = |(power, ..): &&(Power, _, _)| *power != Power::ReadFiles || reads;
            ways.extend(
                escalation
                    .iter()
                    .find(is_enough)
                    .map(|(_, role, path)| way(*login, Means::Escalation(*role, path.clone()))),
            );
        }
        ways.sort_by_key(|way| way.login);
        ways
    }
}

struct Asking<'r, 'a> {
    able: &'r mut Able<'a>,
    among: Option<&'r FixedBitSet>,
    privilege: Privilege,
    table: ObjectId,
    rows: HashMap<(RoleId, ObjectId), Rows>,
}

impl Asking<'_, '_> {
    /// `alike` are the columns of one object.
    fn add_ways(&mut self, alike: &[Exposure], reached: &[&Reached], ways: &mut Vec<Way>) {
        let (catalog, exposure) = (self.able.evaluator.catalog(), alike[0]);
        let holders: Vec<_> = alike.iter().map(|one| self.able.holders(one.privilege, one.target)).collect();
        let mut any = FixedBitSet::clone(&holders[0]);
        holders[1..]
            .iter()
            .filter(|other| !std::rc::Rc::ptr_eq(other, &holders[0]))
            .for_each(|other| any.union_with(other));
        let gates = self.able.gates(exposure.target.object);
        let passes = |gate: usize, role: RoleId| gates[gate].as_ref().is_none_or(|gate| gate.contains(role.index()));
        let mut add = |this: &mut Self, login: RoleId, borrowing: Option<Borrowing>| {
            let user = borrowing.map_or(login, Borrowing::role);
            let held = alike.iter().zip(&holders).filter(|(_, holders)| holders.contains(user.index()));
            let columns = held.filter_map(|(one, _)| one.target.column).collect();
            let (exposure, rows) =
                (Exposure { target: exposure.target.object.into(), ..exposure }, this.rows(exposure, user));
            ways.push(Way { login, means: Means::Uses { exposure, columns, borrowing }, rows });
        };
        // A superuser has the table itself, and every other way would only repeat that.
        let is_news = |role: RoleId| exposure.carrier == Carrier::Itself || !catalog.role(role).attributes.superuser;
        let mut logins = any.clone();
        self.among.inspect(|among| logins.intersect_with(among));
        for login in logins
            .ones()
            .map(RoleId::at)
            .filter(|&it| catalog.is_user(it) && is_news(it) && passes(0, it) && passes(1, it))
        {
            add(self, login, None);
        }
        for Reached { login, roles, .. } in reached {
            // A role that it joins adds to what it has. One that it switches to takes the place of that.
            let with_joined = |gate| {
                passes(gate, *login) || roles.iter().any(|&(role, step, _)| step != Step::SetRole && passes(gate, role))
            };
            let has_it = any.contains(login.index()) && passes(0, *login) && passes(1, *login);
            let own_rows = if has_it { Some(self.rows(exposure, *login)) } else { None };
            let mut seen = Vec::new();
            for &(role, step, becomes) in roles.iter().filter(|(role, ..)| !catalog.role(*role).attributes.superuser) {
                let works = match step {
                    Step::SetRole => becomes && any.contains(role.index()) && passes(0, role),
                    _ => (any.contains(role.index()) || any.contains(login.index()) && !has_it) && with_joined(0),
                };
                let kind = std::mem::discriminant(&step);
                if works
                    && with_joined(1)
                    && !seen.contains(&kind)
                    && own_rows.is_none_or(|own| self.rows(exposure, role) < own)
                {
                    seen.push(kind);
                    add(self, *login, Some(Borrowing::by(step, role)));
                }
            }
        }
    }

    fn rows(&mut self, exposure: Exposure, user: RoleId) -> Rows {
        let (evaluator, command) = (self.able.evaluator, self.privilege);
        // A parent or a partition is under its own policies alone.
        let table = if exposure.carrier <= Carrier::Partition { exposure.target.object } else { self.table };
        let is_secured = evaluator.catalog().object(table).row_security().is_some_and(|security| security.enabled);
        if !is_secured || !Policy::EVERY_COMMAND.contains(command) {
            return Rows::All;
        }
        let role = exposure.as_role.unwrap_or(user);
        *self.rows.entry((role, table)).or_insert_with(|| {
            let identity = evaluator.identity(Grantee::Role(role));
            match evaluator.exemption(&identity, table) {
                Some(_) => Rows::All,
                None if exposure.carrier == Carrier::ForeignKey => Rows::Some,
                None => evaluator.rows_if_bound(&identity, table, command),
            }
        })
    }
}
