//! A schema or database that belongs to one customer: how far its roles are from their preset, and who gets in.

use std::collections::{BTreeMap, HashSet};

use glob::Pattern;
use serde::Deserialize;
use ts_rs::TS;

use crate::access::{Evaluator, LookupError};
use crate::catalog::{Catalog, Grantee, ObjectId, ObjectKind, Privilege, Privileges, RoleId, Target};
use crate::defaults::{RuleKey, creators};
use crate::rules::Level;
use crate::rules::preset_privileges;
use crate::words::count_of;

/// Each tenant gets a role for each level, named after it: `acme_read`, `acme_write`, `acme_full`.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct TenantSet {
    /// Names with `*` and `?`, separated by commas.
    pub pattern: String,
    /// The tenants are this database's schemas, or with `None` whole databases.
    pub database: Option<String>,
    pub levels: Vec<Level>,
    /// Also what is created there later.
    pub future: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum TenantError {
    #[error("`{text}` is not a pattern: {why}")]
    Pattern { text: String, why: &'static str },
    #[error(transparent)]
    Lookup(#[from] LookupError),
}

#[derive(Debug, Clone)]
pub struct Tenant {
    /// The schema or database.
    pub place: ObjectId,
    pub schemas: Vec<ObjectId>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Drift {
    /// What stamping again would grant.
    pub missing: Vec<(Target, Privileges)>,
    /// How many default privilege rules it would add to.
    pub missing_defaults: usize,
    /// What the role holds beyond the preset, in this tenant or outside it. PUBLIC's privileges are not counted.
    pub extra: Vec<(Target, Privileges)>,
}

pub fn tenant_suffix(level: Level) -> &'static str {
    match level {
        Level::Read => "read",
        Level::ReadWrite => "write",
        Level::Full => "full",
    }
}

pub fn tenant_role_name(tenant: &str, level: Level) -> String {
    format!("{tenant}_{}", tenant_suffix(level))
}

impl Drift {
    pub fn missing_count(&self) -> usize {
        self.missing.iter().map(|(_, privileges)| privileges.len()).sum::<usize>() + self.missing_defaults
    }

    pub fn extra_count(&self) -> usize {
        self.extra.iter().map(|(_, privileges)| privileges.len()).sum()
    }

    /// The first `few` of each sort, in words.
    pub fn examples(&self, catalog: &Catalog, few: usize) -> Vec<String> {
        let worded = |verb: &str, list: &[(Target, Privileges)]| -> Vec<String> {
            let line = |&(target, privileges): &(Target, Privileges)| {
                format!("{verb} {privileges} on {}", catalog.describe(target))
            };
            list.iter().take(few).map(line).collect()
        };
        let defaults = format!("lacks {} for what is created later", count_of(self.missing_defaults, "rule"));
        let defaults = Vec::from_iter((self.missing_defaults > 0).then_some(defaults));
        [worded("lacks", &self.missing), defaults, worded("also holds", &self.extra)].concat()
    }
}

impl TenantSet {
    pub fn tenants(&self, evaluator: &Evaluator) -> Result<Vec<Tenant>, TenantError> {
        let pattern = |text: &str| {
            Pattern::new(text).map_err(|error| TenantError::Pattern { text: text.to_owned(), why: error.msg })
        };
        let patterns: Vec<Pattern> = self.pattern.split(',').map(str::trim).map(pattern).collect::<Result<_, _>>()?;
        let (kind, places) = match &self.database {
            Some(name) => (ObjectKind::Schema, evaluator.children(Some(evaluator.readable_database(name)?))),
            None => (ObjectKind::Database, evaluator.databases()),
        };
        let matching = places.iter().filter(|&&id| {
            let object = evaluator.catalog().object(id);
            object.kind == kind && !object.system && patterns.iter().any(|pattern| pattern.matches(&object.name))
        });
        Ok(matching.map(|&place| Tenant::new(evaluator, place)).collect())
    }
}

impl Tenant {
    pub fn new(evaluator: &Evaluator, place: ObjectId) -> Self {
        let is_schema = |&id: &ObjectId| {
            let object = evaluator.catalog().object(id);
            object.kind == ObjectKind::Schema && !object.system
        };
        let within = evaluator.children(Some(place)).iter().copied();
        Self { place, schemas: within.chain([place]).filter(is_schema).collect() }
    }

    pub fn drift(&self, evaluator: &Evaluator, role: RoleId, level: Level, future: bool) -> Drift {
        let (catalog, rules, grantee) = (evaluator.catalog(), evaluator.rules(), Grantee::Role(role));
        let own = |acl: &[crate::catalog::AclEntry]| {
            let entries = acl.iter().filter(|entry| entry.grantee == grantee);
            entries.fold(Privileges::NONE, |all, entry| all | entry.privileges)
        };
        let (mut drift, identity) = (Drift::default(), evaluator.identity(grantee));
        let database = catalog.database_of(self.place);
        if let Some((gate, database)) = rules.database_gate.zip(database)
            && !evaluator.held(&identity, database).contains(gate)
        {
            drift.missing.push((database.into(), gate.into()));
        }
        for &schema in &self.schemas {
            for &id in [schema].iter().chain(evaluator.children(Some(schema))) {
                let object = catalog.object(id);
                let lacking =
                    (preset_privileges(level, object.kind, rules) & rules.meaningful(object.kind)) - own(&object.acl);
                drift.missing.extend((!lacking.is_empty()).then_some((id.into(), lacking)));
            }
            for creator in creators(evaluator, catalog, schema).into_iter().filter(|&creator| future && creator != role)
            {
                let lacks = |&kind: &ObjectKind| {
                    let wanted = preset_privileges(level, kind, rules) & rules.privileges(kind);
                    !own(&RuleKey { within: schema, creator, kind }.acl(catalog, rules)).covers(wanted)
                };
                drift.missing_defaults +=
                    [ObjectKind::Table, ObjectKind::Sequence, ObjectKind::Function].into_iter().filter(lacks).count();
            }
        }
        let mut extra: BTreeMap<Target, Privileges> = BTreeMap::new();
        for tract in evaluator.outline(&identity) {
            for target in tract.targets {
                let kind = catalog.object(target.object).kind;
                let allowed = match catalog.schema_of(target.object) {
                    Some(schema) if self.schemas.contains(&schema) => preset_privileges(level, kind, rules),
                    _ if Some(target.object) == database => {
                        rules.database_gate.map_or(Privileges::NONE, Privileges::from)
                    }
                    _ if kind == ObjectKind::Cluster => Privilege::USAGE.into(),
                    _ => Privileges::NONE,
                };
                *extra.entry(target).or_default() |= tract.privileges - allowed;
            }
        }
        drift.extra = extra.into_iter().filter(|(_, privileges)| !privileges.is_empty()).collect();
        drift
    }

    /// The roles that can get at one of its tables, as themselves or after `SET ROLE`.
    pub fn reached_by(&self, evaluator: &Evaluator) -> HashSet<RoleId> {
        let catalog = evaluator.catalog();
        let mut inside = HashSet::new();
        for &schema in &self.schemas {
            let mut seen = HashSet::new();
            let tables = evaluator.children(Some(schema)).iter().copied().filter(|&id| {
                let object = catalog.object(id);
                object.kind.family() == ObjectKind::Table
                    && (seen.insert(object.acl.identity()) || object.granted_columns().next().is_some())
            });
            let targets: Vec<Target> = tables
                .flat_map(|id| {
                    catalog.object(id).granted_columns().map(move |at| Target::column(id, at)).chain([id.into()])
                })
                .collect();
            let with_usage = holders(evaluator, &[schema.into()], Some(Privilege::USAGE));
            inside.extend(holders(evaluator, &targets, None).intersection(&with_usage));
        }
        let switching = evaluator.hierarchy().below(inside, |link| link.set);
        let mut reached: HashSet<RoleId> = switching.roles().iter().copied().collect();
        if let Some((gate, database)) = evaluator.rules().database_gate.zip(catalog.database_of(self.place)) {
            let admitted = holders(evaluator, &[database.into()], Some(gate));
            reached.retain(|role| admitted.contains(role));
        }
        reached
    }
}

/// Who holds `privilege`, or with `None` anything, on any of `targets`, which are in one database.
fn holders(evaluator: &Evaluator, targets: &[Target], privilege: Option<Privilege>) -> HashSet<RoleId> {
    let (catalog, mut seeds) = (evaluator.catalog(), HashSet::new());
    let sources = targets.iter().flat_map(|&target| evaluator.sources_on(target));
    for source in sources.filter(|source| privilege.is_none_or(|wanted| source.privileges.contains(wanted))) {
        match source.holder {
            Grantee::Public => return catalog.role_ids().collect(),
            Grantee::Role(role) if Some(role) == evaluator.database_owner_role() => {
                let owner = evaluator.database_owner(source.on.object);
                seeds.extend(owner.filter(|&owner| evaluator.inherits_database_owner_role(owner)));
            }
            Grantee::Role(role) => seeds.extend([role]),
        }
    }
    let superusers = catalog.role_ids().filter(|&role| catalog.role(role).attributes.superuser && !targets.is_empty());
    evaluator.hierarchy().below(seeds, |link| link.inherit).roles().iter().copied().chain(superusers).collect()
}
