use fixedbitset::FixedBitSet;

use super::{Evaluator, Link};
use crate::catalog::{Grantee, ObjectId, RoleId};

/// Room for the roles of all but the most connected, which spares growing the list.
const USUAL_ROLES: usize = 64;

/// A role as a privilege check sees it: itself and every role whose privileges it has.
#[derive(Debug, Clone)]
pub struct Identity {
    who: Grantee,
    /// The role on whose account every check passes.
    superuser: Option<RoleId>,
    /// Nearest first.
    roles: Vec<RoleId>,
    includes: FixedBitSet,
    /// It stands for all that a role can switch to, rather than what it inherits.
    switched: bool,
}

impl Identity {
    pub fn who(&self) -> Grantee {
        self.who
    }

    /// The role itself, then those that it inherits, nearest first.
    pub fn roles(&self) -> &[RoleId] {
        &self.roles
    }

    pub fn superuser(&self) -> Option<RoleId> {
        self.superuser
    }

    pub(crate) fn by_grants_alone(self) -> Self {
        Self { superuser: None, ..self }
    }

    pub fn includes(&self, role: RoleId) -> bool {
        self.includes.contains(role.index())
    }
}

impl Evaluator {
    pub fn identity(&self, who: Grantee) -> Identity {
        let mut identity = self.alone(who);
        self.climb(&mut identity, |link| link.inherit);
        identity
    }

    /// All that `role` holds or would hold after some `SET ROLE`, as if it were one role.
    pub fn reach_identity(&self, role: RoleId) -> Identity {
        let mut identity = Identity { switched: true, ..self.alone(Grantee::Role(role)) };
        self.climb(&mut identity, |link| link.set);
        // Being a superuser is not inherited, so only the roles that it can switch to count.
        identity.superuser = identity.roles.iter().copied().find(|&role| self.catalog.role(role).attributes.superuser);
        self.climb(&mut identity, |link| link.inherit);
        identity
    }

    /// A quick yes where [`Self::reach_identity`] would hold just what `identity` does.
    pub fn reaches_no_more(&self, identity: &Identity) -> bool {
        let is_plain = |&role: &RoleId| {
            !self.catalog.role(role).attributes.superuser
                && self.inherits_database_owner_role(role)
                && self.hierarchy.parents(role).all(|(_, link)| link.inherit || !link.set)
        };
        identity.roles.iter().all(is_plain)
    }

    /// As if it were in no role. A bitset rather than a `ReachedRoles`: this runs once per role in every listing.
    pub fn alone(&self, who: Grantee) -> Identity {
        let mut includes = FixedBitSet::with_capacity(self.catalog.roles.len());
        includes.extend(who.role().map(RoleId::index));
        let mut roles = Vec::with_capacity(USUAL_ROLES);
        roles.extend(who.role());
        let superuser = who.role().filter(|&role| self.catalog.role(role).attributes.superuser);
        Identity { who, superuser, roles, includes, switched: false }
    }

    fn climb(&self, identity: &mut Identity, follow: impl Fn(Link) -> bool) {
        let mut position = 0;
        while let Some(&role) = identity.roles.get(position) {
            for (parent, link) in self.hierarchy.parents(role) {
                if follow(link) && !identity.includes.put(parent.index()) {
                    identity.roles.push(parent);
                }
            }
            position += 1;
        }
    }

    /// Whether a grant to `grantee` on `object` counts for `identity`.
    pub fn acts_as(&self, identity: &Identity, grantee: Grantee, object: ObjectId) -> bool {
        let Grantee::Role(role) = grantee else { return true };
        identity.includes(role)
            || Some(role) == self.database_owner_role
                && self.database_owner(object).is_some_and(|owner| {
                    identity.includes(owner) && (identity.switched || self.inherits_database_owner_role(owner))
                })
    }

    /// Who owns the database in which `object` is used. What belongs to the whole server is judged from home.
    pub fn database_owner(&self, object: ObjectId) -> Option<RoleId> {
        Some(self.catalog.object(self.catalog.database_of(object).or(self.home)?).owner)
    }

    /// `who`, unless that is the role which stands for the owner of `object`'s database.
    pub(crate) fn in_person(&self, who: Grantee, object: ObjectId) -> Grantee {
        let stands_in = self.database_owner_role.map(Grantee::Role) == Some(who);
        self.database_owner(object).filter(|_| stands_in).map_or(who, Grantee::Role)
    }

    /// The roles whose attributes or memberships differ in `earlier`, which has the same ids, and all who inherit them.
    pub(crate) fn moved_since(&self, earlier: &Self) -> Vec<RoleId> {
        let has_moved = |&role: &RoleId| {
            let is = self.catalog.role(role);
            earlier.catalog.roles.get(role.index()).is_none_or(|was| {
                (was.attributes, was.dropped) != (is.attributes, is.dropped)
                    || earlier.hierarchy.parents(role).ne(self.hierarchy.parents(role))
            })
        };
        self.hierarchy.below(self.catalog.role_ids().filter(has_moved), |link| link.inherit).roles().to_vec()
    }

    pub fn inherits_database_owner_role(&self, owner: RoleId) -> bool {
        self.rules.membership_options || self.catalog.role(owner).attributes.inherit
    }

    /// Whether `identity` passes the server's checks of ownership on `object`.
    pub fn owns(&self, identity: &Identity, object: ObjectId) -> bool {
        identity.superuser.is_some() || self.acts_as(identity, Grantee::Role(self.catalog.object(object).owner), object)
    }
}
