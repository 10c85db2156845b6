//! A role at a glance: its label, its scope and how much it holds.

use std::sync::OnceLock;
use std::{iter, thread};

use super::{Basis, Evaluator, Hierarchy, Identity, PrivilegeSource};
use crate::catalog::{Catalog, Grantee, Label, ObjectId, Privileges, RoleId};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Summary {
    pub scope: Scope,
    /// One for each privilege on each object, by [`Evaluator::notable_sources`] other than PUBLIC's.
    pub privileges: usize,
}

/// The databases and schemas that a role's privileges touch.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Scope {
    Nothing,
    /// Databases, but no schema in them.
    Databases(Vec<ObjectId>),
    Schemas(Vec<ObjectId>),
    /// Only the system's own objects, or those that belong to the whole server.
    ServerObjects,
    WholeServer,
}

/// What summaries need of a batch of objects, worked out once for the thousands of roles that reach it.
#[derive(Debug)]
pub(super) struct Digest {
    first: ObjectId,
    /// Anyone's, but for PUBLIC's and a superuser's.
    sources: Vec<PrivilegeSource>,
    database: Option<ObjectId>,
    schemas: Vec<ObjectId>,
}

pub(super) fn label(catalog: &Catalog, hierarchy: &Hierarchy, id: RoleId) -> Label {
    let role = catalog.role(id);
    // The ADMIN that a role's creator gets makes it no member in any sense that people mean.
    let gathers_users =
        || hierarchy.members(id).any(|(member, link)| (link.inherit || link.set) && catalog.is_user(member));
    match role.pinned_label() {
        _ if role.system => Label::System,
        _ if catalog.is_user(id) => Label::User,
        Some(pinned) => pinned,
        None if hierarchy.parents(id).next().is_some() && gathers_users() => Label::Group,
        None => Label::Role,
    }
}

impl Evaluator {
    /// How many users inherit `role`, by any chain.
    pub fn users_in_effect(&self, role: RoleId) -> usize {
        let counts = self.users_in_effect.get_or_init(|| {
            let mut counts = vec![0; self.catalog.roles.len()];
            for user in self.catalog.role_ids().filter(|&role| self.label(role) == Label::User) {
                for inherited in self.identity(Grantee::Role(user)).roles().iter().skip(1) {
                    counts[inherited.index()] += 1;
                }
            }
            counts
        });
        counts[role.index()]
    }

    pub fn summary(&self, role: RoleId) -> &Summary {
        let summaries = self.summaries.get_or_init(|| vec![OnceLock::new(); self.catalog.roles.len()]);
        summaries[role.index()].get_or_init(|| self.summarise(role))
    }

    /// Works out many summaries at once, on every core, so that [`Self::summary`] finds them ready.
    pub fn prepare_summaries(&self, roles: &[RoleId]) {
        const FEWEST_FOR_A_THREAD: usize = 256;
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let threads = cores.min(roles.len() / FEWEST_FOR_A_THREAD);
        thread::scope(|scope| {
            for first in 0..threads {
                let work = move || roles.iter().skip(first).step_by(threads).for_each(|&role| _ = self.summary(role));
                // Without the thread they are worked out when asked for.
                thread::Builder::new().spawn_scoped(scope, work).ok();
            }
        });
    }

    /// The grounds worth listing for a role. Left out are privileges that allow nothing on the kind, and whatever
    /// comes with a system object rather than being granted on it to a role.
    pub fn notable_sources(&self, identity: &Identity, id: ObjectId) -> impl Iterator<Item = PrivilegeSource> {
        self.notable(id, self.sources_within(identity, id))
    }

    fn notable(
        &self,
        id: ObjectId,
        sources: impl Iterator<Item = PrivilegeSource>,
    ) -> impl Iterator<Item = PrivilegeSource> {
        let object = self.catalog.object(id);
        let pointless = self.rules.pointless(object.kind);
        sources
            .filter(|source| !object.system || source.basis == Basis::Grant)
            .map(move |source| PrivilegeSource { privileges: source.privileges - pointless, ..source })
            .filter(|source| !source.privileges.is_empty())
    }

    fn digest(&self, batch: &[ObjectId]) -> Digest {
        let (catalog, first) = (&self.catalog, batch[0]);
        let sources = self.notable(first, self.sources_on(first.into()).chain(self.column_sources(first)));
        // The system's own schemas are in every database, and say nothing about where a role works.
        let is_placed = !catalog.object(first).system || catalog.schema_of(first).is_none();
        // A batch shares its parent, so only a batch of schemas spans several.
        let spanning = if catalog.schema_of(first) == Some(first) { batch } else { &batch[..1] };
        Digest {
            first,
            sources: sources.filter(|source| source.basis != Basis::Public).collect(),
            database: catalog.database_of(first).filter(|_| is_placed),
            schemas: spanning.iter().filter_map(|&object| catalog.schema_of(object).filter(|_| is_placed)).collect(),
        }
    }

    fn summarise(&self, role: RoleId) -> Summary {
        let identity = self.identity(Grantee::Role(role));
        let digests = self.digests.get_or_init(|| self.every_batch().map(|_| OnceLock::new()).collect());
        let (mut schemas, mut databases) = (Vec::new(), Vec::new());
        let mut privileges = 0;
        let mut everywhere = identity.superuser().is_some();
        for (position, batch) in self.numbered_batches(&identity) {
            let digest = digests[position].get_or_init(|| self.digest(batch));
            let mut held = Privileges::NONE;
            for source in digest.sources.iter().filter(|source| self.acts_as(&identity, source.holder, digest.first)) {
                held |= source.privileges;
                everywhere |= source.basis == Basis::Predefined;
            }
            if let Some(superuser) = identity.superuser() {
                let source = self.superuser_source(superuser, digest.first.into());
                self.notable(digest.first, iter::once(source)).for_each(|source| held |= source.privileges);
            }
            if !held.is_empty() {
                privileges += held.len() * batch.len();
                databases.extend(digest.database);
                schemas.extend_from_slice(&digest.schemas);
            }
        }
        let scope = match () {
            () if everywhere => Scope::WholeServer,
            () if !schemas.is_empty() => Scope::Schemas(distinct(schemas)),
            () if !databases.is_empty() => Scope::Databases(distinct(databases)),
            () if privileges > 0 => Scope::ServerObjects,
            () => Scope::Nothing,
        };
        Summary { scope, privileges }
    }
}

fn distinct(mut objects: Vec<ObjectId>) -> Vec<ObjectId> {
    objects.dedup();
    objects.sort_unstable();
    objects.dedup();
    objects.shrink_to_fit();
    objects
}
