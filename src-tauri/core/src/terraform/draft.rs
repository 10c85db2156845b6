//! One catalog's resources and omissions, as they are gathered.

use std::collections::{BTreeSet, HashSet};

use super::hcl::Value;
use super::label::label;
use super::omission::{Omission, Reason};
use super::providers::Provider;
use crate::catalog::{Catalog, Grantee, ObjectId, RoleId, Target};
use crate::defaults::RuleKey;
use crate::rules::Rules;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    #[default]
    Roles,
    Memberships,
    Privileges,
    Defaults,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Resource {
    pub section: Section,
    pub kind: &'static str,
    pub label: String,
    pub arguments: Vec<(&'static str, Value)>,
    pub depends_on: Option<String>,
    /// The expression for `ignore_changes`.
    pub ignored: Option<&'static str>,
    /// Written above it, as comments.
    pub remarks: Vec<String>,
    /// It says only what the server does by itself, and so matters only to a change that restores that.
    pub implied: bool,
    /// Set on a role's own resource.
    pub declares: Option<Declared>,
}

#[derive(Debug, Clone)]
pub(super) struct Declared {
    pub role: RoleId,
    pub oid: u32,
    pub name: String,
}

impl Resource {
    pub fn new(section: Section, kind: &'static str, names: &[&str]) -> Self {
        Self { section, kind, label: label(names), ..Self::default() }
    }

    pub fn set(&mut self, argument: &'static str, value: Value) {
        self.arguments.push((argument, value));
    }

    pub fn address(&self) -> String {
        format!("{}.{}", self.kind, self.label)
    }

    pub fn survives(&self) -> bool {
        self.arguments.iter().all(|(_, value)| value.survives())
    }

    pub fn says_the_same_as(&self, other: &Self) -> bool {
        (&self.arguments, &self.depends_on, self.ignored) == (&other.arguments, &other.depends_on, other.ignored)
    }
}

/// The part of a catalog to write.
pub(super) struct Scope {
    pub only: Option<Grantee>,
    pub objects: Vec<ObjectId>,
    pub rules: BTreeSet<RuleKey>,
    /// Also what may have come with the server. Only a comparison of two catalogs can tell that from the rest.
    pub system: bool,
}

pub(super) struct Draft<'a> {
    pub catalog: &'a Catalog,
    pub rules: Rules,
    pub provider: &'static Provider,
    pub scope: &'a Scope,
    pub resources: Vec<Resource>,
    pub omissions: BTreeSet<Omission>,
    addresses: HashSet<String>,
}

impl<'a> Draft<'a> {
    pub fn of(catalog: &'a Catalog, scope: &'a Scope) -> Self {
        let mut draft = Self {
            catalog,
            rules: Rules::of(&catalog.server),
            provider: Provider::of(catalog.server.engine),
            scope,
            resources: Vec::new(),
            omissions: BTreeSet::new(),
            addresses: HashSet::new(),
        };
        let special = draft.add_memberships();
        draft.add_roles(&special);
        scope.objects.iter().for_each(|&object| draft.add_grants(object));
        scope.rules.iter().for_each(|&rule| draft.add_defaults(rule));
        draft.list_what_objects_have(&scope.objects);
        draft
    }

    pub fn covers(&self, grantee: Grantee) -> bool {
        self.scope.only.is_none_or(|only| only == grantee)
    }

    pub fn covers_role(&self, role: RoleId) -> bool {
        self.covers(Grantee::Role(role))
    }

    pub fn covers_everyone(&self) -> bool {
        self.scope.only.is_none()
    }

    pub fn is_built_in(&self, role: RoleId) -> bool {
        self.catalog.role(role).system || self.catalog.role(role).bootstrap
    }

    /// Lists it as `described` instead, if Terraform would alter one of its names.
    pub fn add(&mut self, resource: Resource, described: impl FnOnce() -> String) {
        if resource.survives() {
            self.push(resource);
        } else {
            self.list(Reason::Name, described());
        }
    }

    /// Returns its address.
    pub fn push(&mut self, mut resource: Resource) -> String {
        // Only names with the same hash meet here.
        while !self.addresses.insert(resource.address()) {
            resource.label.push('_');
        }
        let address = resource.address();
        self.resources.push(resource);
        address
    }

    pub fn list(&mut self, reason: Reason, item: String) {
        self.omissions.insert(Omission::new(reason, item));
    }

    pub fn address_of(&self, role: RoleId) -> Option<String> {
        let declares = |resource: &&Resource| resource.declares.as_ref().is_some_and(|declared| declared.role == role);
        self.resources.iter().find(declares).map(Resource::address)
    }

    /// No role can be named `public` on either engine.
    pub fn name_in_labels(&self, grantee: Grantee) -> &'a str {
        grantee.role().map_or("public", |role| &self.catalog.role(role).name)
    }

    pub fn value_of(&self, grantee: Grantee) -> Value {
        match grantee {
            Grantee::Public => Value::text(self.provider.public),
            Grantee::Role(role) => Value::Role(self.catalog.role(role).name.clone()),
        }
    }

    pub fn quoted(&self, grantee: Grantee) -> String {
        grantee.role().map_or_else(|| "PUBLIC".to_owned(), |role| self.quoted_role(role))
    }

    pub fn quoted_role(&self, role: RoleId) -> String {
        format!("`{}`", self.catalog.role(role).name)
    }

    /// ``table `sales.orders` in `shop` ``
    pub fn place(&self, target: Target) -> String {
        let catalog = self.catalog;
        let place = format!("{} `{}`", catalog.kind_of(target).noun(), catalog.sql_name(target));
        match catalog.database_of(target.object).filter(|&database| database != target.object) {
            Some(database) => format!("{place} in `{}`", catalog.object(database).name),
            None => place,
        }
    }

    /// The arguments that name the database and schema which hold `id`, or are `id`.
    pub fn location(&self, id: ObjectId) -> Vec<(&'static str, &'a str)> {
        let (catalog, arguments) = (self.catalog, &self.provider.arguments);
        let levels = [(arguments.database, catalog.database_of(id)), (arguments.schema, catalog.schema_of(id))];
        levels.into_iter().filter_map(|(argument, level)| Some((argument, &*catalog.object(level?).name))).collect()
    }
}
