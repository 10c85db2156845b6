//! The roles that can use a privilege, as sets. Objects that are granted alike are worked out once.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use crate::access::{Evaluator, Link};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Privilege, Target};

type Likeness = (Privilege, [usize; 2], ObjectKind, Option<ObjectId>, crate::catalog::RoleId, bool);

pub(super) struct Able<'a> {
    pub evaluator: &'a Evaluator,
    holders: HashMap<Likeness, Rc<FixedBitSet>>,
}

impl<'a> Able<'a> {
    pub fn new(evaluator: &'a Evaluator) -> Self {
        Self { evaluator, holders: HashMap::default() }
    }

    /// Those that hold it, or as the owner can grant it to themselves. On a table, holding it on one column counts.
    pub fn holders(&mut self, privilege: Privilege, target: Target) -> Rc<FixedBitSet> {
        let (evaluator, catalog) = (self.evaluator, self.evaluator.catalog());
        let object = catalog.object(target.object);
        let on_columns = match catalog.column(target) {
            Some(column) if !column.acl.is_empty() => column.acl.identity(),
            None if object.granted_columns().next().is_some() => object.columns().as_ptr() as usize,
            _ => 0,
        };
        let database = catalog.database_of(target.object);
        let key = (privilege, [object.acl.identity(), on_columns], object.kind, database, object.owner, object.system);
        Rc::clone(self.holders.entry(key).or_insert_with(|| {
            let holders = Self::new(evaluator).grantees(privilege, target);
            let mut set = FixedBitSet::with_capacity(catalog.roles.len());
            if holders.contains(&Grantee::Public) || !catalog.server.checks_privileges {
                set.insert_range(..);
                return set.into();
            }
            let mut pending: Vec<_> = holders.into_iter().filter_map(Grantee::role).collect();
            while let Some(role) = pending.pop() {
                if !set.put(role.index()) {
                    let inherits = |(_, link): &(_, Link)| link.inherit;
                    pending.extend(evaluator.hierarchy().members(role).filter(inherits).map(|(member, _)| member));
                }
            }
            set.extend(
                catalog.role_ids().filter(|&role| catalog.role(role).attributes.superuser).map(|role| role.index()),
            );
            set.into()
        }))
    }

    /// Those from which its holders inherit it.
    pub fn grantees(&self, privilege: Privilege, target: Target) -> Vec<Grantee> {
        let (evaluator, object) = (self.evaluator, self.evaluator.catalog().object(target.object));
        let columns = evaluator.column_sources(target.object).filter(|_| target.column.is_none());
        let sources =
            evaluator.sources_on(target).chain(columns).filter(|source| source.privileges.contains(privilege));
        let holders =
            sources.map(|source| source.holder).chain((!object.system).then_some(Grantee::Role(object.owner)));
        holders.flat_map(|who| [who, evaluator.in_person(who, target.object)]).collect()
    }

    /// What it takes besides the privilege: USAGE on the schema, then CONNECT.
    pub fn gates(&mut self, object: ObjectId) -> [Option<Rc<FixedBitSet>>; 2] {
        let catalog = self.evaluator.catalog();
        let schema = catalog.object(object).parent.filter(|_| catalog.object(object).kind.lives_in_schema());
        let database = self.evaluator.rules().database_gate.zip(catalog.database_of(object));
        [
            schema.map(|it| self.holders(Privilege::USAGE, it.into())),
            database.map(|(gate, it)| self.holders(gate, it.into())),
        ]
    }

    /// The roles that hold it and all that it takes.
    pub fn users(&mut self, privilege: Privilege, target: Target) -> FixedBitSet {
        let mut users = FixedBitSet::clone(&self.holders(privilege, target));
        self.gates(target.object).into_iter().flatten().for_each(|gate| users.intersect_with(&gate));
        users
    }
}
