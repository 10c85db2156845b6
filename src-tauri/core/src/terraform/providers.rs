//! What each provider calls things, and what it has no word for.

use crate::catalog::{Attribute, Engine, ObjectKind as Kind, Privilege as P, Privileges};

#[derive(Debug)]
pub struct Provider {
    pub source: &'static str,
    /// The release that this table describes.
    pub version: &'static str,
    pub(super) name: &'static str,
    pub(super) role: &'static str,
    pub(super) attributes: &'static [(Attribute, &'static str)],
    pub(super) membership: MembershipResource,
    pub(super) grants: &'static [Row],
    pub(super) defaults: &'static [Row],
    pub(super) arguments: Arguments,
    pub(super) public: &'static str,
    /// One resource holds all of a role's privileges on an object, and can say that it has none.
    pub(super) bundles_privileges: bool,
    pub(super) grants_to_system_roles: bool,
    /// What PUBLIC may use from the start, beyond what it may on every object of a kind.
    pub(super) starts_open: &'static [(Kind, &'static str)],
    pub(super) advice: &'static [&'static str],
}

#[derive(Debug)]
pub(super) struct MembershipResource {
    pub resource: &'static str,
    pub member: &'static str,
    pub role: &'static str,
}

#[derive(Debug)]
pub(super) struct Arguments {
    pub grantee: &'static str,
    pub default_grantee: &'static str,
    pub creator: &'static str,
    pub database: &'static str,
    pub schema: &'static str,
}

/// The resource for privileges on some kinds of object.
#[derive(Debug)]
pub(super) struct Row {
    kinds: &'static [Kind],
    pub resource: &'static str,
    pub object_type: Option<&'static str>,
    /// The argument that names the object, unless those for its database and schema say it all.
    pub object: Option<&'static str>,
    pub privileges: Privileges,
}

impl Provider {
    pub fn of(engine: Engine) -> &'static Self {
        match engine {
            Engine::PostgreSql => &POSTGRESQL,
            Engine::Materialize => &MATERIALIZE,
        }
    }
}

impl Row {
    pub fn find(rows: &'static [Self], kind: Kind) -> Option<&'static Self> {
        rows.iter().find(|row| row.kinds.contains(&kind))
    }

    const fn new(kinds: &'static [Kind], resource: &'static str, privileges: &[P]) -> Self {
        Self { kinds, resource, object_type: None, object: None, privileges: Privileges::of(privileges) }
    }

    const fn typed(self, object_type: &'static str) -> Self {
        Self { object_type: Some(object_type), ..self }
    }

    const fn named(self, argument: &'static str) -> Self {
        Self { object: Some(argument), ..self }
    }
}

const GRANT: &str = "postgresql_grant";
const DEFAULT: &str = "postgresql_default_privileges";
const RELATIONS: &[Kind] =
    &[Kind::Table, Kind::PartitionedTable, Kind::View, Kind::MaterializedView, Kind::ForeignTable];
const ON_RELATIONS: &[P] =
    &[P::SELECT, P::INSERT, P::UPDATE, P::DELETE, P::TRUNCATE, P::REFERENCES, P::TRIGGER, P::MAINTAIN];
const ON_COLUMNS: &[P] = &[P::SELECT, P::INSERT, P::UPDATE, P::REFERENCES];
const ON_SEQUENCES: &[P] = &[P::USAGE, P::SELECT, P::UPDATE];
const ON_ROWS: &[P] = &[P::SELECT, P::INSERT, P::UPDATE, P::DELETE];
const ON_CONTAINERS: &[P] = &[P::USAGE, P::CREATE];
const ON_SYSTEM: &[P] = &[P::CREATEROLE, P::CREATEDB, P::CREATECLUSTER, P::CREATENETWORKPOLICY];

static POSTGRESQL: Provider = Provider {
    source: "cyrilgdn/postgresql",
    version: "1.27.0",
    name: "postgresql",
    role: "postgresql_role",
    attributes: &[
        (Attribute::Login, "login"),
        (Attribute::Superuser, "superuser"),
        (Attribute::Inherit, "inherit"),
        (Attribute::CreateRole, "create_role"),
        (Attribute::CreateDatabase, "create_database"),
        (Attribute::Replication, "replication"),
        (Attribute::BypassRowSecurity, "bypass_row_level_security"),
    ],
    membership: MembershipResource { resource: "postgresql_grant_role", member: "role", role: "grant_role" },
    grants: &[
        Row::new(&[Kind::Database], GRANT, &[P::CONNECT, P::CREATE, P::TEMPORARY]).typed("database"),
        Row::new(&[Kind::Schema], GRANT, ON_CONTAINERS).typed("schema"),
        Row::new(RELATIONS, GRANT, ON_RELATIONS).typed("table").named("objects"),
        Row::new(&[Kind::Column], GRANT, ON_COLUMNS).typed("column").named("objects"),
        Row::new(&[Kind::Sequence], GRANT, ON_SEQUENCES).typed("sequence").named("objects"),
        Row::new(&[Kind::Function, Kind::Aggregate], GRANT, &[P::EXECUTE]).typed("function").named("objects"),
        Row::new(&[Kind::Procedure], GRANT, &[P::EXECUTE]).typed("procedure").named("objects"),
        Row::new(&[Kind::ForeignDataWrapper], GRANT, &[P::USAGE]).typed("foreign_data_wrapper").named("objects"),
        Row::new(&[Kind::ForeignServer], GRANT, &[P::USAGE]).typed("foreign_server").named("objects"),
    ],
    defaults: &[
        Row::new(&[Kind::Table], DEFAULT, ON_RELATIONS).typed("table"),
        Row::new(&[Kind::Sequence], DEFAULT, ON_SEQUENCES).typed("sequence"),
        Row::new(&[Kind::Function], DEFAULT, &[P::EXECUTE]).typed("function"),
        Row::new(&[Kind::Type], DEFAULT, &[P::USAGE]).typed("type"),
        Row::new(&[Kind::Schema], DEFAULT, ON_CONTAINERS).typed("schema"),
    ],
    arguments: Arguments {
        grantee: "role",
        default_grantee: "role",
        creator: "owner",
        database: "database",
        schema: "schema",
    },
    public: "public",
    bundles_privileges: true,
    grants_to_system_roles: true,
    starts_open: &[(Kind::Schema, "public")],
    advice: &[
        "Apply with -parallelism=1: grants on one object collide otherwise.",
        "Only roles can be imported. The first apply revokes and grants the rest again, each in one transaction.",
        "The provider does not see later changes to grants on views, routines, or foreign and partitioned tables.",
        "PUBLIC's privileges on system objects are not in a server's export, even where they have been changed.",
        "Destroying a role gives what it owns to the provider's user, and fails if it has anything in another database.",
        "A provider user who is no superuser needs `superuser = false`, and from PostgreSQL 16 ADMIN on the owners.",
    ],
};

static MATERIALIZE: Provider = Provider {
    source: "MaterializeInc/materialize",
    version: "0.11.6",
    name: "materialize",
    role: "materialize_role",
    attributes: &[(Attribute::Login, "login"), (Attribute::Superuser, "superuser")],
    membership: MembershipResource { resource: "materialize_role_grant", member: "member_name", role: "role_name" },
    grants: &[
        Row::new(&[Kind::System], "materialize_grant_system_privilege", ON_SYSTEM),
        Row::new(&[Kind::Cluster], "materialize_cluster_grant", ON_CONTAINERS).named("cluster_name"),
        Row::new(&[Kind::Database], "materialize_database_grant", ON_CONTAINERS),
        Row::new(&[Kind::Schema], "materialize_schema_grant", ON_CONTAINERS),
        Row::new(&[Kind::Table], "materialize_table_grant", ON_ROWS).named("table_name"),
        Row::new(&[Kind::View], "materialize_view_grant", &[P::SELECT]).named("view_name"),
        Row::new(&[Kind::MaterializedView], "materialize_materialized_view_grant", &[P::SELECT])
            .named("materialized_view_name"),
        Row::new(&[Kind::Source], "materialize_source_grant", &[P::SELECT]).named("source_name"),
        Row::new(&[Kind::Connection], "materialize_connection_grant", &[P::USAGE]).named("connection_name"),
        Row::new(&[Kind::Secret], "materialize_secret_grant", &[P::USAGE]).named("secret_name"),
        Row::new(&[Kind::Type], "materialize_type_grant", &[P::USAGE]).named("type_name"),
    ],
    defaults: &[
        Row::new(&[Kind::Cluster], "materialize_cluster_grant_default_privilege", ON_CONTAINERS),
        Row::new(&[Kind::Database], "materialize_database_grant_default_privilege", ON_CONTAINERS),
        Row::new(&[Kind::Schema], "materialize_schema_grant_default_privilege", ON_CONTAINERS),
        Row::new(&[Kind::Table], "materialize_table_grant_default_privilege", ON_ROWS),
        Row::new(&[Kind::Connection], "materialize_connection_grant_default_privilege", &[P::USAGE]),
        Row::new(&[Kind::Secret], "materialize_secret_grant_default_privilege", &[P::USAGE]),
        Row::new(&[Kind::Type], "materialize_type_grant_default_privilege", &[P::USAGE]),
    ],
    arguments: Arguments {
        grantee: "role_name",
        default_grantee: "grantee_name",
        creator: "target_role_name",
        database: "database_name",
        schema: "schema_name",
    },
    public: "PUBLIC",
    bundles_privileges: false,
    grants_to_system_roles: false,
    starts_open: &[(Kind::Database, "materialize"), (Kind::Cluster, "quickstart"), (Kind::Schema, "public")],
    advice: &[
        "Only roles are imported: the provider reads no arguments for an imported grant, and would replace it.",
        "The first apply makes each grant again, which changes nothing on the server.",
    ],
};
