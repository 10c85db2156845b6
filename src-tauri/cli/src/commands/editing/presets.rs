//! Access to whole schemas, for one role or for every tenant.

use clap::{Args, ValueEnum};
use grantree_app::api::{self, Edit, ObjectKind, ObjectName, Recipe, TenantSet};

use super::{Asked, Request, Workbench};
use crate::commands::change::GrantedToOthers;

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    Read,
    #[value(alias = "write")]
    ReadWrite,
    Full,
}

impl From<Level> for api::Level {
    fn from(level: Level) -> Self {
        match level {
            Level::Read => Self::Read,
            Level::ReadWrite => Self::ReadWrite,
            Level::Full => Self::Full,
        }
    }
}

#[derive(Args)]
struct Scope {
    /// The database that the schemas are in [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
    /// Set no default privileges for what is created later
    #[arg(long)]
    existing_only: bool,
}

#[derive(Args)]
pub struct Grant {
    /// Named exactly and without quotes
    role: String,
    level: Level,
    /// As in SQL: app, "My Schema"
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<String>,
    /// Go on without the objects that the signed-in role may not grant on, such as another owner's
    #[arg(long)]
    skip_refused: bool,
    #[command(flatten)]
    scope: Scope,
}

impl Grant {
    pub fn request(self, _: &Workbench) -> Asked {
        let Self { role, level, schemas, skip_refused, scope } = self;
        let schema = |name| ObjectName { database: scope.database.clone(), kind: ObjectKind::Schema, name };
        let schemas = schemas.into_iter().map(schema).collect();
        let preset = Edit::Preset { role, level: level.into(), schemas, future: !scope.existing_only };
        Ok(Request { skips_refused: skip_refused, ..Request::of([preset]) })
    }
}

#[derive(Args)]
struct Tenants {
    /// The tenants' schemas, with * and ?, such as 'tenant_*'; several with commas between them
    pattern: String,
    /// Each tenant is a whole database, rather than a schema
    #[arg(long, conflicts_with = "database")]
    per_database: bool,
    /// The roles that each tenant has: NAME_read, NAME_write or NAME_full
    #[arg(long = "level", value_name = "LEVEL", value_delimiter = ',', default_value = "read,read-write")]
    levels: Vec<Level>,
    /// Only this one of the tenants
    #[arg(long, value_name = "TENANT")]
    only: Option<String>,
    #[command(flatten)]
    scope: Scope,
}

impl Tenants {
    fn split(self, bench: &Workbench) -> (TenantSet, Option<String>) {
        let database = (!self.per_database).then(|| self.scope.database.unwrap_or_else(|| bench.home_database()));
        let levels = self.levels.into_iter().map(Into::into).collect();
        (TenantSet { pattern: self.pattern, database, levels, future: !self.scope.existing_only }, self.only)
    }
}

#[derive(Args)]
pub struct CreateTenantRoles {
    #[command(flatten)]
    tenants: Tenants,
}

impl CreateTenantRoles {
    pub fn request(self, bench: &Workbench) -> Asked {
        let (set, only) = self.tenants.split(bench);
        Ok(Request::task(Recipe::Stamp { set, only }))
    }
}

#[derive(Args)]
pub struct RepairTenants {
    #[command(flatten)]
    tenants: Tenants,
    #[command(flatten)]
    others: GrantedToOthers,
}

impl RepairTenants {
    pub fn request(self, bench: &Workbench) -> Asked {
        let (set, only) = self.tenants.split(bench);
        Ok(Request::task(Recipe::RepairTenants { set, only }).with(self.others))
    }
}
