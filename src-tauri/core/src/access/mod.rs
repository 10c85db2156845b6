//! The evaluator: who holds what, why, and whether it can be used.
//!
//! A role **holds** a privilege when the server's `has_*_privilege` would say so. It **can use** it when the
//! statement would pass all of the server's checks. It **can reach** it when `SET ROLE` would get it there.

mod bodies;
mod chains;
pub mod escalation;
pub mod exposure;
mod hierarchy;
mod holders;
mod identity;
mod index;
mod lookup;
mod materialize;
pub(crate) mod names;
mod outline;
mod reach;
mod relatives;
pub(crate) mod resolve;
mod rows;
mod service;
mod session;
mod sources;
mod summary;
mod verdict;
pub(crate) mod walk;
mod wording;

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

pub use chains::Chains;
pub use hierarchy::{Cycle, Hierarchy, Link, ReachedRoles};
pub use holders::{Holders, Holding};
pub use identity::Identity;
pub use lookup::LookupError;
pub use outline::Tract;
pub use rows::{Clause, Exemption, found_by, written_by};
pub(crate) use rows::{RowChange, RowShift, passes_all, row_changes};
pub use session::{ReadOnly, SessionState};
pub use sources::{Basis, PrivilegeSource};
pub use summary::{Scope, Summary};
pub use verdict::{Doubt, Need, Note, Obstacle, Purpose, ShortName, Trouble, Unfound, Usable, Verdict};
pub use wording::{Reasons, Wording};

use crate::catalog::{Catalog, Label, ObjectId, ObjectKind, RoleId};
pub use crate::compat::access::*;
use crate::rules::{Blanket, Rules};

/// A catalog, indexed for questions. The costlier indexes are built when first needed.
#[derive(Debug)]
pub struct Evaluator {
    catalog: Catalog,
    rules: Rules,
    hierarchy: Hierarchy,
    roles_by_name: HashMap<Arc<str>, RoleId>,
    labels: Vec<Label>,
    blankets: Vec<(RoleId, Blanket)>,
    database_owner_role: Option<RoleId>,
    databases: Vec<ObjectId>,
    home: Option<ObjectId>,
    objects: Arc<ObjectIndexes>,
    users_in_effect: OnceLock<Vec<usize>>,
    /// For each database, a login that may connect to it and act as each role.
    entrants: OnceLock<Vec<OnceLock<HashMap<RoleId, RoleId>>>>,
    body_uses: OnceLock<bodies::BodyUses>,
    carriers: OnceLock<exposure::Carriers>,
    reached: OnceLock<Vec<escalation::Reached>>,
    summaries: OnceLock<Vec<OnceLock<Summary>>>,
    digests: OnceLock<Vec<OnceLock<summary::Digest>>>,
}

/// These follow from the list of objects alone, so catalogs that share it can share them.
#[derive(Debug, Default)]
struct ObjectIndexes {
    children: OnceLock<HashMap<Option<ObjectId>, Vec<ObjectId>>>,
    followers: OnceLock<HashMap<ObjectId, Vec<ObjectId>>>,
    by_name: OnceLock<lookup::NameIndex>,
    grants: OnceLock<index::GrantIndex>,
    watched: OnceLock<escalation::Watched>,
    relatives: OnceLock<relatives::Relatives>,
}

impl Evaluator {
    pub fn new(catalog: Catalog) -> Result<Self, Cycle> {
        let mut rules = Rules::of(&catalog.server);
        rules.offers.password_verifiers &= !catalog.service().is_some_and(|it| it.spec.wants_typed_passwords);
        let hierarchy = Hierarchy::new(&catalog)?;
        let roles_by_name: HashMap<Arc<str>, RoleId> =
            catalog.role_ids().map(|role| (catalog.role(role).name.as_str().into(), role)).collect();
        let databases: Vec<ObjectId> =
            catalog.object_ids().filter(|&id| catalog.object(id).kind == ObjectKind::Database).collect();
        Ok(Self {
            labels: catalog.role_ids().map(|role| summary::label(&catalog, &hierarchy, role)).collect(),
            blankets: rules.blankets.iter().filter_map(|rule| Some((*roles_by_name.get(rule.role)?, *rule))).collect(),
            database_owner_role: rules.database_owner_role.and_then(|name| roles_by_name.get(name).copied()),
            home: databases.iter().copied().find(|&id| *catalog.object(id).name == catalog.server.home_database),
            databases,
            roles_by_name,
            hierarchy,
            rules,
            catalog,
            objects: Arc::default(),
            users_in_effect: OnceLock::new(),
            entrants: OnceLock::new(),
            body_uses: OnceLock::new(),
            carriers: OnceLock::new(),
            reached: OnceLock::new(),
            summaries: OnceLock::new(),
            digests: OnceLock::new(),
        })
    }

    /// As [`Self::new`], for a catalog that was copied from this one's and then changed.
    pub fn successor(&self, catalog: Catalog) -> Result<Self, Cycle> {
        let mut next = Self::new(catalog)?;
        if next.catalog.objects.is_shared_with(&self.catalog.objects) {
            next.objects = Arc::clone(&self.objects);
        }
        Ok(next)
    }

    pub fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    pub fn hierarchy(&self) -> &Hierarchy {
        &self.hierarchy
    }

    pub fn role_named(&self, name: &str) -> Option<RoleId> {
        self.roles_by_name.get(name).copied()
    }

    pub fn label(&self, role: RoleId) -> Label {
        self.labels[role.index()]
    }

    pub fn databases(&self) -> &[ObjectId] {
        &self.databases
    }

    /// The database that the connection opened.
    pub fn home(&self) -> Option<ObjectId> {
        self.home
    }

    /// The role whose one member, in each database, is that database's owner.
    pub fn database_owner_role(&self) -> Option<RoleId> {
        self.database_owner_role
    }

    /// Whether an access listing leaves `id` out, as something that comes with the server.
    pub fn is_built_in(&self, id: ObjectId) -> bool {
        let (object, database) = (self.catalog.object(id), self.catalog.database_of(id));
        object.system && (object.kind == ObjectKind::Parameter || self.catalog.schema_of(id).is_some())
            || database.is_some_and(|id| self.catalog.object(id).system) && database != self.home
    }

    /// The role that stands for every creator in default privileges, where there is one.
    pub fn all_roles(&self) -> Option<RoleId> {
        self.role_named(self.rules.all_roles?).filter(|&role| self.catalog.role(role).system)
    }

    /// The object on which system privileges are held, where there are any.
    pub fn system(&self) -> Option<ObjectId> {
        self.children(None).iter().copied().find(|&id| self.catalog.object(id).kind == ObjectKind::System)
    }

    /// What `parent` holds directly. With `None`, what belongs to the whole server.
    pub fn children(&self, parent: Option<ObjectId>) -> &[ObjectId] {
        let children = self.objects.children.get_or_init(|| {
            let mut children: HashMap<_, Vec<_>> = HashMap::default();
            for id in self.catalog.object_ids() {
                children.entry(self.catalog.object(id).parent).or_default().push(id);
            }
            children
        });
        children.get(&parent).map_or(&[], Vec::as_slice)
    }

    /// What changes owner along with `leader`.
    pub fn followers(&self, leader: ObjectId) -> &[ObjectId] {
        let followers = self.objects.followers.get_or_init(|| {
            let mut followers: HashMap<_, Vec<_>> = HashMap::default();
            for (leader, id) in self.catalog.object_ids().filter_map(|id| Some((self.catalog.object(id).follows?, id)))
            {
                followers.entry(leader).or_default().push(id);
            }
            followers
        });
        followers.get(&leader).map_or(&[], Vec::as_slice)
    }
}
