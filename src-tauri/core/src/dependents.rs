//! Everything that refers to a role, and so stands in the way of dropping it.

use std::collections::{BTreeMap, BTreeSet};

use crate::catalog::{Catalog, Grantee, ObjectId, RoleId, Tie, Unlisted};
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

    /// `assigned to 12 users`, `owns 3 tables in orders`
    pub fn lines(&self, catalog: &Catalog) -> Vec<String> {
        let users = self.members.iter().filter(|&&member| catalog.is_user(member)).count();
        let of_roles = [
            ("assigned to", users, "user"),
            ("assigned to", self.members.len() - users, "role"),
            ("is a member of", self.member_of.len(), "role"),
            ("granted", self.memberships_granted, "membership"),
        ];
        let of_roles = of_roles.into_iter().filter(|&(_, count, _)| count > 0);
        let mut lines: Vec<String> =
            of_roles.map(|(verb, count, noun)| format!("{verb} {}", count_of(count, noun))).collect();

        let place = |database: Option<ObjectId>| {
            database.map(|database| format!(" in {}", catalog.object(database).name)).unwrap_or_default()
        };
        let mut add = |verb: &str, noun: Option<&str>, objects: &[ObjectId]| {
            let mut counts: BTreeMap<(Option<ObjectId>, String), usize> = BTreeMap::new();
            for &id in objects {
                let kind = catalog.object(id).kind;
                let database = catalog.database_of(id).filter(|_| noun.is_some() || !kind.is_shared());
                *counts.entry((database, noun.map_or_else(|| kind.noun(), str::to_owned))).or_default() += 1;
            }
            let counts = counts.into_iter();
            lines.extend(
                counts.map(|((database, noun), count)| format!("{verb} {}{}", count_of(count, &noun), place(database))),
            );
        };
        add("owns", None, &self.owned);
        add("has privileges on", None, &self.granted);
        add("passed on privileges on", None, &self.passed_on);
        add(
            "is named in",
            Some("default privilege rule"),
            &self.defaults.iter().map(|key| key.within).collect::<Vec<_>>(),
        );
        add("is named in", Some("policy"), &self.policies);
        lines.extend(self.unlisted.iter().map(|unlisted| {
            let verb = if unlisted.tie == Tie::Named { "is named in" } else { "owns" };
            format!("{verb} {}{}", count_of(unlisted.count, &unlisted.noun), place(Some(unlisted.database)))
        }));
        lines
    }
}
