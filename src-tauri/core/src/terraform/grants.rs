//! Privileges on objects and columns. Two resources for one role and object would undo each other, and one for
//! several objects is replaced whenever the list changes, so each role and object gets its own.

use std::collections::BTreeMap;

use super::draft::{Draft, Resource, Section};
use super::hcl::Value;
use super::omission::Reason;
use super::providers::Row;
use crate::catalog::{AclEntry, Detail, Grantee, ObjectId, ObjectKind, Privilege, Privileges, Target};

pub(super) const PASSED_ON: &str = "This has been granted to others. Creating it fails while those grants stand.";

/// What one grantee has in one place, from all grantors.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Holding {
    pub privileges: Privileges,
    pub grantable: Privileges,
}

impl Holding {
    pub fn plain(privileges: Privileges) -> Self {
        Self { privileges, grantable: Privileges::NONE }
    }

    pub fn by_grantee(acl: &[AclEntry]) -> BTreeMap<Grantee, Self> {
        let mut holdings: BTreeMap<Grantee, Self> = BTreeMap::new();
        for entry in acl {
            let holding = holdings.entry(entry.grantee).or_default();
            holding.privileges |= entry.privileges;
            holding.grantable |= entry.grantable;
        }
        holdings
    }

    /// `SELECT with grant option, INSERT`
    pub fn words(self) -> String {
        let word = |privilege| {
            format!("{privilege}{}", if self.grantable.contains(privilege) { " with grant option" } else { "" })
        };
        let words: Vec<String> = self.privileges.iter().map(word).collect();
        if words.is_empty() { "nothing".to_owned() } else { words.join(", ") }
    }
}

/// A resource that lacks only its privileges.
pub(super) struct Stem<'a> {
    pub row: &'static Row,
    pub section: Section,
    pub names: Vec<&'a str>,
    pub arguments: Vec<(&'static str, Value)>,
    pub depends_on: Option<String>,
    pub remarks: Vec<String>,
    pub implied: bool,
}

impl<'a> Draft<'a> {
    pub fn add_grants(&mut self, id: ObjectId) {
        let (catalog, object) = (self.catalog, self.catalog.object(id));
        let is_unknown = object.kind == ObjectKind::Other && !object.system;
        if catalog.why_no_grants(id).is_some() && !is_unknown {
            return;
        }
        let is_the_users = catalog.is_offered(id) || is_unknown || self.scope.system;
        // On what comes with the server, only a grant to one of the user's roles is known to be no part of it.
        let matters = |draft: &Self, grantee: Grantee| match grantee {
            _ if !draft.covers(grantee) => false,
            Grantee::Public => is_the_users,
            Grantee::Role(role) if draft.is_built_in(role) => is_the_users && draft.provider.grants_to_system_roles,
            Grantee::Role(_) => true,
        };

        let mut holdings = Holding::by_grantee(&object.acl);
        let own = holdings.remove(&Grantee::Role(object.owner)).unwrap_or_default();
        let is_narrowed = !own.privileges.covers(self.rules.meaningful(object.kind));
        if is_narrowed && !object.system && !self.is_built_in(object.owner) && self.covers_role(object.owner) {
            self.list(Reason::OwnersRights, self.has(Grantee::Role(object.owner), own, id.into()));
        }
        let built_in = self.rules.public_default(object.kind) & self.rules.privileges(object.kind);
        if !built_in.is_empty() || self.provider.starts_open.contains(&(object.kind, &*object.name)) {
            holdings.entry(Grantee::Public).or_default();
        }

        let mut addresses = BTreeMap::new();
        for (grantee, holding) in holdings {
            if matters(self, grantee) {
                let is_built_in =
                    grantee == Grantee::Public && !built_in.is_empty() && holding == Holding::plain(built_in);
                let implied = is_built_in && self.provider.bundles_privileges;
                addresses.extend(self.add_grant(id, grantee, holding, implied).map(|address| (grantee, address)));
            }
        }

        let mut columns: BTreeMap<(Grantee, Privilege), Vec<(Target, bool)>> = BTreeMap::new();
        let targets = object.granted_columns().map(|position| Target::column(id, position));
        for target in std::iter::once(id.into()).chain(targets) {
            for entry in catalog.acl_of(target).iter() {
                if entry.grantor != object.owner && is_the_users && matters(self, entry.grantee) {
                    let has = self.has(entry.grantee, Holding::plain(entry.privileges), target);
                    self.list(Reason::Grantor, format!("{has}, from {}", self.quoted_role(entry.grantor)));
                }
            }
            if target.column.is_some() {
                for (grantee, holding) in Holding::by_grantee(catalog.acl_of(target)) {
                    for privilege in holding.privileges.iter().filter(|_| matters(self, grantee)) {
                        let column = (target, holding.grantable.contains(privilege));
                        columns.entry((grantee, privilege)).or_default().push(column);
                    }
                }
            }
        }
        for ((grantee, privilege), columns) in columns {
            self.add_column_grant(id, grantee, privilege, &columns, addresses.get(&grantee));
        }
    }

    fn has(&self, grantee: Grantee, holding: Holding, target: Target) -> String {
        format!("{} has {} on {}", self.quoted(grantee), holding.words(), self.place(target))
    }

    fn add_grant(&mut self, id: ObjectId, grantee: Grantee, holding: Holding, implied: bool) -> Option<String> {
        let described = |draft: &Self, holding| draft.has(grantee, holding, id.into());
        match self.stem(id, self.catalog.object(id).kind, grantee) {
            Ok(stem) => self.add_privileges(Stem { implied, ..stem }, holding, described),
            Err(_) if implied => None,
            Err(reason) => {
                self.list(reason, described(self, holding));
                None
            }
        }
    }

    fn add_column_grant(
        &mut self,
        table: ObjectId,
        grantee: Grantee,
        privilege: Privilege,
        columns: &[(Target, bool)],
        table_grant: Option<&String>,
    ) {
        let (catalog, object) = (self.catalog, self.catalog.object(table));
        let names: Vec<String> =
            columns.iter().filter_map(|&(column, _)| Some(catalog.column(column)?.name.to_string())).collect();
        let grantable = columns.iter().filter(|&&(_, grantable)| grantable).count();
        let privileges = Privileges::from(privilege);
        let holding = Holding { privileges, grantable: if grantable > 0 { privileges } else { Privileges::NONE } };
        let described = |draft: &Self, holding| {
            format!("{}, for the columns `{}`", draft.has(grantee, holding, table.into()), names.join("`, `"))
        };
        let stem = match self.stem(table, ObjectKind::Column, grantee) {
            _ if grantee == Grantee::Role(object.owner) => Err(Reason::OwnersRights),
            _ if grantable > 0 && grantable < columns.len() => Err(Reason::MixedGrantOption),
            stem => stem,
        };
        let mut stem = match stem {
            Ok(stem) => stem,
            Err(reason) => return self.list(reason, described(self, holding)),
        };
        let word = privilege.name().to_lowercase();
        stem.names.push(&word);
        stem.arguments.push(("columns", Value::List(names.clone())));
        // Revoking on the table revokes on its columns too, and the provider revokes before it grants.
        stem.depends_on = table_grant.cloned();
        if grantee == Grantee::Public || object.kind != ObjectKind::Table {
            stem.remarks.push("The provider cannot read this back, so every plan shows it as a change.".to_owned());
        }
        self.add_privileges(stem, holding, described);
    }

    fn stem(&self, id: ObjectId, kind: ObjectKind, grantee: Grantee) -> Result<Stem<'a>, Reason> {
        let (provider, object) = (self.provider, self.catalog.object(id));
        let row = Row::find(provider.grants, kind).ok_or(Reason::NoResource)?;
        let location = self.location(id);
        let mut names = vec![self.name_in_labels(grantee)];
        names.extend(row.object_type);
        names.extend(location.iter().map(|&(_, name)| name));
        let mut arguments = vec![(provider.arguments.grantee, self.value_of(grantee))];
        arguments.extend(location.iter().map(|&(argument, name)| (argument, Value::text(name))));
        arguments.extend(row.object_type.map(|object_type| ("object_type", Value::text(object_type))));

        if let Some(argument) = row.object {
            let signature = match &object.detail {
                Detail::Routine(routine) => Some(routine.arguments.as_str()),
                _ => None,
            };
            names.push(&object.name);
            names.extend(signature.filter(|signature| !signature.is_empty()));
            let value = if provider.bundles_privileges {
                // The provider takes whatever follows the first `(` for argument types, and cuts it at the second.
                if object.kind.lives_in_schema() && object.name.contains('(') || signature.unwrap_or("").contains('(') {
                    return Err(Reason::Name);
                }
                let types = signature.map(|signature| format!("({signature})")).unwrap_or_default();
                Value::List(vec![format!("{}{types}", object.name)])
            } else {
                Value::text(&object.name)
            };
            arguments.push((argument, value));
        }
        let is_passed_on = object.entries().any(|entry| Grantee::Role(entry.grantor) == grantee);
        let remarks = is_passed_on.then(|| PASSED_ON.to_owned()).into_iter().collect();
        Ok(Stem { row, section: Section::Privileges, names, arguments, depends_on: None, remarks, implied: false })
    }

    /// Finishes `stem` as one resource or as one for each privilege, and returns the address of the last.
    pub fn add_privileges(
        &mut self,
        stem: Stem<'_>,
        holding: Holding,
        described: impl Fn(&Self, Holding) -> String,
    ) -> Option<String> {
        let bundles = self.provider.bundles_privileges;
        let one_each = holding.privileges.iter().map(|privilege| Holding::plain(privilege.into()));
        let parts: Vec<Holding> = if bundles { vec![holding] } else { one_each.collect() };
        if parts.is_empty() {
            self.list(Reason::Revoked, described(self, holding));
        }
        let mut address = None;
        for part in parts {
            if !stem.row.privileges.covers(part.privileges) {
                self.list(Reason::NoResource, described(self, part));
                continue;
            }
            if !part.grantable.is_empty() && part.grantable != part.privileges {
                self.list(Reason::MixedGrantOption, described(self, part));
                continue;
            }
            let word = part.privileges.to_string();
            let lower = word.to_lowercase();
            let names: Vec<&str> = stem.names.iter().copied().chain((!bundles).then_some(lower.as_str())).collect();
            let mut resource = Resource {
                arguments: stem.arguments.clone(),
                depends_on: stem.depends_on.clone(),
                remarks: stem.remarks.clone(),
                implied: stem.implied,
                ..Resource::new(stem.section, stem.row.resource, &names)
            };
            if bundles {
                resource.set("privileges", Value::List(part.privileges.into()));
            } else {
                resource.set("privilege", Value::Text(word));
            }
            if !part.grantable.is_empty() {
                resource.set("with_grant_option", Value::Flag(true));
            }
            if resource.survives() {
                address = Some(self.push(resource));
            } else if !stem.implied {
                self.list(Reason::Name, described(self, part));
            }
        }
        address
    }
}
