//! Everything that refers to a role, and so stands in the way of dropping it.

use std::collections::{BTreeMap, BTreeSet};

use crate::access::Evaluator;
use crate::catalog::{Acl, Catalog, Grantee, ObjectId, ObjectKind, Privileges, RoleId, Target, Tie, Unlisted};
use crate::defaults::{RuleKey, rule_keys};
use crate::words::count_of;

#[derive(Debug, Clone, Default)]
pub struct Dependents {
    /// Not counting one that merely has ADMIN, as the role's creator does.
    pub members: BTreeSet<RoleId>,
    pub member_of: BTreeSet<RoleId>,
    /// How many memberships it granted to others.
    pub memberships_granted: usize,
    pub owned: Vec<ObjectId>,
    /// Others' objects on which it was granted something.
    pub granted: Vec<ObjectId>,
    /// Others' objects on which it granted something.
    pub passed_on: Vec<ObjectId>,
    pub defaults: Vec<RuleKey>,
    /// The table of each policy that names it.
    pub policies: Vec<ObjectId>,
    pub unlisted: Vec<Unlisted>,
}

impl Dependents {
    pub fn of(catalog: &Catalog, role: RoleId) -> Self {
        let grantee = Grantee::Role(role);
        let mut found = Self::default();
        for row in &catalog.memberships {
            found.members.extend((row.role == role && row.gives_access()).then_some(row.member));
            found.member_of.extend((row.member == role).then_some(row.role));
            found.memberships_granted += usize::from(row.grantor == Some(role) && row.member != role);
        }
        for id in catalog.object_ids() {
            let object = catalog.object(id);
            if object.owner == role {
                found.owned.push(id);
            } else {
                found.granted.extend(object.entries().any(|entry| entry.grantee == grantee).then_some(id));
                found.passed_on.extend(object.entries().any(|entry| entry.grantor == role).then_some(id));
            }
            let policies = object.row_security().into_iter().flat_map(|security| &security.policies);
            found.policies.extend(policies.filter(|policy| policy.roles.contains(&grantee)).map(|_| id));
        }
        let rules = rule_keys(catalog).zip(&catalog.defaults);
        let rules =
            rules.filter(|(key, rule)| key.creator == role || rule.acl.iter().any(|one| one.grantee == grantee));
        found.defaults = rules.map(|(key, _)| key).collect();
        found.unlisted = catalog.unlisted.iter().filter(|unlisted| unlisted.role == role).cloned().collect();
        found
    }

    pub fn owns_something(&self) -> bool {
        !self.owned.is_empty() || self.unlisted.iter().any(|unlisted| unlisted.tie != Tie::Named)
    }

    /// `assigned to 12 users`, `owns 3 tables in orders`. Its members come first.
    pub fn lines(&self, catalog: &Catalog) -> Vec<String> {
        let users = self.members.iter().filter(|&&member| catalog.is_user(member)).count();
        let of_roles = [
            ("assigned to", users, "user"),
            ("assigned to", self.members.len() - users, "role"),
            ("is a member of", self.member_of.len(), "role"),
            ("granted", self.memberships_granted, "membership"),
        ];
        let of_roles = of_roles.into_iter().filter(|&(_, count, _)| count > 0);
        let places: Vec<ObjectId> = self.defaults.iter().map(|key| key.within).collect();
        [
            of_roles.map(|(verb, count, noun)| format!("{verb} {}", count_of(count, noun))).collect(),
            counted(catalog, "owns", None, &self.owned),
            counted(catalog, "has privileges on", None, &self.granted),
            counted(catalog, "granted others privileges on", None, &self.passed_on),
            counted(catalog, "is named in", Some("default privilege rule"), &places),
            counted(catalog, "is named in", Some("policy"), &self.policies),
            self.unlisted.iter().map(|unlisted| unlisted_line(catalog, unlisted)).collect(),
        ]
        .concat()
    }

    /// Those of [`Self::lines`] that are about what it owns.
    pub fn ownership_lines(&self, catalog: &Catalog) -> Vec<String> {
        let unlisted = self.unlisted.iter().filter(|unlisted| unlisted.tie != Tie::Named).cloned().collect();
        Self { owned: self.owned.clone(), unlisted, ..Self::default() }.lines(catalog)
    }
}

fn counted(catalog: &Catalog, verb: &str, noun: Option<&str>, objects: &[ObjectId]) -> Vec<String> {
    let mut counts: BTreeMap<(Option<ObjectId>, String), usize> = BTreeMap::new();
    for &id in objects {
        let kind = catalog.object(id).kind;
        let database = catalog.database_of(id).filter(|_| noun.is_some() || !kind.is_shared());
        *counts.entry((database, noun.map_or_else(|| kind.noun(), str::to_owned))).or_default() += 1;
    }
    counts.into_iter().map(|((database, noun), count)| line(catalog, verb, count, &noun, database)).collect()
}

fn unlisted_line(catalog: &Catalog, unlisted: &Unlisted) -> String {
    let verb = if unlisted.tie == Tie::Named { "is named in" } else { "owns" };
    line(catalog, verb, unlisted.count, &unlisted.noun, Some(unlisted.database))
}

fn line(catalog: &Catalog, verb: &str, count: usize, noun: &str, database: Option<ObjectId>) -> String {
    let place = database.map(|database| format!(" in {}", catalog.object(database).name)).unwrap_or_default();
    format!("{verb} {}{place}", count_of(count, noun))
}

/// What all grantors together give one role on an object, on a column, or by a rule of default privileges.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Granted<T> {
    pub on: T,
    pub privileges: Privileges,
    pub grantable: Privileges,
}

impl<T> Granted<T> {
    pub fn new(on: T, acl: &Acl, grantee: impl Into<Grantee>) -> Self {
        let (privileges, grantable) = acl.granted_to(grantee.into());
        Self { on, privileges, grantable }
    }
}

/// The grants to `role` itself on what others own, in the catalog's order.
pub(crate) fn direct_grants(evaluator: &Evaluator, role: RoleId) -> Vec<Granted<Target>> {
    let (catalog, roles) = (evaluator.catalog(), [role]);
    let objects = evaluator.granted_to(&roles).flatten().copied();
    let targets = objects.filter(|&id| catalog.object(id).owner != role && !catalog.mirrors(id)).flat_map(|id| {
        catalog.object(id).granted_columns().map(move |position| Target::column(id, position)).chain([id.into()])
    });
    let grants = targets.map(|target| Granted::new(target, catalog.acl_of(target), role));
    let mut grants: Vec<_> = grants.filter(|granted| !granted.privileges.is_empty()).collect();
    grants.sort_by_key(|granted| granted.on);
    grants
}

/// What `role` gets on what others will create. Wider rules come first, since a narrower one cannot take away what a
/// wider one still gives.
pub(crate) fn default_grants(catalog: &Catalog, role: RoleId) -> Vec<Granted<RuleKey>> {
    let rules = rule_keys(catalog).zip(&catalog.defaults).filter(|(key, _)| key.creator != role);
    let grants = rules.map(|(key, rule)| Granted::new(key, &rule.acl, role));
    let mut grants: Vec<_> = grants.filter(|granted| !granted.privileges.is_empty()).collect();
    grants.sort_by_key(|granted| {
        let kind = catalog.object(granted.on.within).kind;
        (kind != ObjectKind::System, kind == ObjectKind::Schema, !catalog.role(granted.on.creator).system)
    });
    grants
}
