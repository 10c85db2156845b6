//! A schema or database that belongs to one customer: its roles, and who can get at its tables.

use std::collections::HashSet;

use glob::Pattern;
use serde::Deserialize;
use ts_rs::TS;

use crate::access::{Evaluator, LookupError};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Privilege, RoleId, Target};
use crate::rules::Level;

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
