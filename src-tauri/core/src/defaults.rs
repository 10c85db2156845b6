//! What new objects will get.

use std::collections::BTreeSet;

use crate::access::Evaluator;
use crate::catalog::{Acl, AclEntry, Catalog, Grantee, ObjectId, ObjectKind, Privilege, Privileges, RoleId};
use crate::rules::Rules;

/// Where one rule of default privileges applies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleKey {
    /// A database, a schema, or the system for everywhere.
    pub within: ObjectId,
    pub creator: RoleId,
    pub kind: ObjectKind,
}

impl RuleKey {
    /// What stands in for the rule while there is none: the built-in default for a database, and nothing for a schema.
    pub fn built_in(self, catalog: &Catalog, rules: &Rules) -> Acl {
        if catalog.object(self.within).kind != ObjectKind::Database || !rules.defaults_replace {
            return Acl::default();
        }
        let entry =
            |grantee, privileges| AclEntry { grantee, grantor: self.creator, privileges, grantable: Privileges::NONE };
        let public = entry(Grantee::Public, rules.public_default(self.kind));
        let own = entry(Grantee::Role(self.creator), rules.privileges(self.kind));
        [public, own].into_iter().filter(|entry| !entry.privileges.is_empty()).collect()
    }

    pub fn acl(self, catalog: &Catalog, rules: &Rules) -> Acl {
        let rule = catalog.default_rule(self.creator, self.within, self.kind);
        rule.map_or_else(|| self.built_in(catalog, rules), |rule| rule.acl.clone())
    }

    /// The other rules that apply to the same new objects, the widest first.
    pub fn also_applying(self, evaluator: &Evaluator) -> Vec<Self> {
        let database = evaluator.catalog().object(self.within).parent;
        let mut places: Vec<ObjectId> = evaluator.system().into_iter().chain(database).chain([self.within]).collect();
        places.dedup();
        let everyone = evaluator.all_roles().filter(|&everyone| everyone != self.creator);
        let keys = places.into_iter().flat_map(|within| {
            everyone.into_iter().chain([self.creator]).map(move |creator| Self { within, creator, ..self })
        });
        keys.filter(|&key| key != self).collect()
    }
}

/// Every rule in the catalog.
pub fn rule_keys(catalog: &Catalog) -> impl Iterator<Item = RuleKey> {
    catalog.defaults.iter().map(|rule| RuleKey { within: rule.within, creator: rule.creator, kind: rule.kind })
}

/// The roles that make objects in a database or schema: those that own it or something in it, or were granted CREATE.
/// `catalog` is `evaluator`'s own, or one predicted from it.
pub fn creators(evaluator: &Evaluator, catalog: &Catalog, within: ObjectId) -> BTreeSet<RoleId> {
    let mut creators = BTreeSet::new();
    let mut places = vec![within];
    while let Some(id) = places.pop() {
        let object = catalog.object(id);
        creators.insert(object.owner);
        if matches!(object.kind, ObjectKind::Database | ObjectKind::Schema) {
            places.extend(evaluator.children(Some(id)).iter().filter(|&&child| !catalog.object(child).system));
            for entry in object.acl.iter().filter(|entry| entry.privileges.contains(Privilege::CREATE)) {
                creators.extend(entry.grantee.role());
            }
        }
    }
    if evaluator.database_owner_role().is_some_and(|role| creators.remove(&role)) {
        creators.extend(catalog.database_of(within).map(|database| catalog.object(database).owner));
    }
    creators.retain(|&role| !catalog.role(role).system);
    creators
}

/// The logins that can create in `schema` only as members of a role that can. What they make is their own, so that
/// role's default privileges do not apply to it.
pub fn inheriting_creators(evaluator: &Evaluator, catalog: &Catalog, schema: ObjectId) -> BTreeSet<RoleId> {
    let granted = catalog.object(schema).acl.iter().filter(|entry| entry.privileges.contains(Privilege::CREATE));
    let roles = granted.filter_map(|entry| evaluator.in_person(entry.grantee, schema).role());
    let roles: Vec<RoleId> = roles.filter(|role| role.index() < evaluator.catalog().roles.len()).collect();
    let members = evaluator.hierarchy().below(roles.iter().copied(), |link| link.inherit);
    let is_login = |&role: &RoleId| catalog.is_user(role) && !catalog.role(role).system && !catalog.role(role).dropped;
    members.roles().iter().copied().filter(is_login).filter(|role| !roles.contains(role)).collect()
}
