//! What managed services put on a server. Names are matched whole: a user's own `rds_reports` must never be hidden.

use std::collections::BTreeMap;

use super::{Catalog, ObjectKind, RoleId};
use crate::words::is_among;

/// All that Grantree knows of one service. Lists of names have spaces between them.
#[derive(Debug, PartialEq, Eq)]
pub struct ServiceSpec {
    /// As a snapshot has it.
    pub id: &'static str,
    pub name: &'static str,
    /// The start of a name in `pg_settings`, to which only the server's own code can add.
    marker: &'static str,
    /// What that setting's value must hold.
    marker_holds: &'static str,
    superuser: &'static str,
    /// The most that a customer can become.
    top_role: &'static str,
    roles: &'static str,
    databases: &'static str,
    /// The top role's members may grant roles on which they have no ADMIN, or are not known to be refused.
    pub grants_any_role: bool,
    /// They may alter any role but a superuser, and give it BYPASSRLS or REPLICATION, or are not known to be refused.
    pub alters_any_role: bool,
    /// They reach the objects of every role but the vendor's.
    pub reaches_any_object: bool,
    /// The top role can be put in other roles.
    pub top_role_joins: bool,
    /// It refuses a SCRAM verifier, since it checks how strong a password is.
    pub wants_typed_passwords: bool,
    /// Its administrator's role grants are said to be recorded as the vendor's superuser's.
    pub grants_as_superuser: bool,
    /// Stands in for the REPLICATION attribute.
    pub replication_role: Option<&'static str>,
    /// What a request from anyone on the internet runs as.
    pub internet_role: Option<&'static str>,
    /// What a request runs as once its sender has signed up.
    pub signed_up_role: Option<&'static str>,
}

const RDS: ServiceSpec = ServiceSpec {
    id: "rds",
    name: "Amazon RDS",
    marker: "rds.extensions",
    marker_holds: "",
    superuser: "rdsadmin",
    top_role: "rds_superuser",
    roles: "rds_ad rds_extension rds_iam rds_password rds_replication rds_reserved rdsrepladmin rdstopmgr",
    databases: "rdsadmin",
    grants_any_role: true,
    alters_any_role: true,
    reaches_any_object: false,
    top_role_joins: true,
    wants_typed_passwords: false,
    grants_as_superuser: true,
    replication_role: Some("rds_replication"),
    internet_role: None,
    signed_up_role: None,
};

const CLOUD_SQL: ServiceSpec = ServiceSpec {
    id: "cloud-sql",
    name: "Cloud SQL",
    marker: "cloudsql.",
    superuser: "cloudsqladmin",
    top_role: "cloudsqlsuperuser",
    roles: "cloudsqlagent cloudsqlconnpooladmin cloudsqliamgroup cloudsqliamgroupserviceaccount cloudsqliamgroupuser \
        cloudsqliamserviceaccount cloudsqliamuser cloudsqlimportexport cloudsqlinactiveuser cloudsqllogical \
        cloudsqlobservability cloudsqlreplica",
    databases: "cloudsqladmin",
    grants_as_superuser: false,
    replication_role: None,
    ..RDS
};

/// The first that fits counts.
static ALL: [ServiceSpec; 7] = [
    ServiceSpec { id: "aurora", name: "Amazon Aurora", marker_holds: "aurora_stat_utils", ..RDS },
    RDS,
    ServiceSpec {
        id: "alloydb",
        name: "AlloyDB",
        marker: "alloydb.",
        superuser: "alloydbadmin",
        top_role: "alloydbsuperuser",
        roles: "alloydbagent alloydbexport alloydbiamuser alloydbimportexport alloydbmetadata alloydbobservability \
            alloydbreplica",
        databases: "alloydbadmin alloydbmetadata",
        ..CLOUD_SQL
    },
    CLOUD_SQL,
    ServiceSpec {
        id: "azure",
        name: "Azure",
        marker: "azure.extensions",
        superuser: "azuresu",
        top_role: "azure_pg_admin",
        roles: "azure_ad_user azure_superuser",
        databases: "azure_maintenance azure_sys",
        reaches_any_object: true,
        top_role_joins: false,
        ..CLOUD_SQL
    },
    ServiceSpec {
        id: "supabase",
        name: "Supabase",
        marker: "supautils.",
        superuser: "supabase_admin",
        top_role: "postgres",
        roles: "authenticator dashboard_user pgbouncer supabase_auth_admin supabase_functions_admin \
            supabase_read_only_user supabase_realtime_admin supabase_replication_admin supabase_storage_admin",
        databases: "",
        grants_any_role: false,
        internet_role: Some("anon"),
        signed_up_role: Some("authenticated"),
        ..CLOUD_SQL
    },
    ServiceSpec {
        id: "neon",
        name: "Neon",
        marker: "neon.timeline_id",
        superuser: "cloud_admin",
        top_role: "neon_superuser",
        roles: "",
        databases: "",
        grants_any_role: false,
        alters_any_role: false,
        wants_typed_passwords: true,
        ..CLOUD_SQL
    },
];

/// Nothing in its catalog tells it from a self-managed Materialize, so it is known by the connection.
static MATERIALIZE_CLOUD: ServiceSpec = ServiceSpec {
    id: "materialize-cloud",
    name: "Materialize Cloud",
    marker: "",
    superuser: "",
    top_role: "",
    roles: "",
    databases: "",
    grants_any_role: false,
    alters_any_role: false,
    ..CLOUD_SQL
};

const RESERVED_ROLES: &str = "supautils.reserved_roles";
const RESERVED_MEMBERSHIPS: &str = "supautils.reserved_memberships";
const POLICY_GRANTS: &str = "supautils.policy_grants";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Service {
    pub spec: &'static ServiceSpec,
    pub top_role: String,
    /// The settings in which the service lists what it reserves and allows.
    pub lists: BTreeMap<String, String>,
}

impl Service {
    /// By the names and values of `pg_settings`. Where a login is shown no marker, the name of the superuser that
    /// came with the server tells. No other role's name counts, since anyone with CREATEROLE could choose it.
    pub fn recognise(settings: &[(String, String)], first_superuser: &str) -> Option<Self> {
        let is_marked = |spec: &&ServiceSpec| {
            settings.iter().any(|(name, value)| name.starts_with(spec.marker) && value.contains(spec.marker_holds))
        };
        let by_name = || ALL.iter().find(|spec| spec.superuser == first_superuser && spec.marker_holds.is_empty());
        let spec = ALL.iter().find(is_marked).or_else(by_name)?;
        let named = settings.iter().find(|(name, value)| name == "supautils.privileged_role" && !value.is_empty());
        let lists = settings
            .iter()
            .filter(|(name, _)| [RESERVED_ROLES, RESERVED_MEMBERSHIPS, POLICY_GRANTS].contains(&&**name));
        let top_role = named.map_or(spec.top_role, |(_, value)| value).to_owned();
        Some(Self { spec, top_role, lists: lists.cloned().collect() })
    }

    pub fn materialize_cloud() -> Self {
        Self { spec: &MATERIALIZE_CLOUD, top_role: String::new(), lists: BTreeMap::new() }
    }

    pub fn with_id(id: &str, top_role: String, lists: BTreeMap<String, String>) -> Option<Self> {
        Some(Self { spec: ALL.iter().chain([&MATERIALIZE_CLOUD]).find(|spec| spec.id == id)?, top_role, lists })
    }

    /// A top role that logs in is the customer's own administrator.
    pub fn has_role(&self, name: &str, can_log_in: bool) -> bool {
        name == self.spec.superuser
            || name == self.top_role && !can_log_in
            || is_among(self.spec.roles, name)
            || name.starts_with("supabase_") && self.reserves(name)
    }

    pub fn has_database(&self, name: &str) -> bool {
        is_among(self.spec.databases, name)
    }

    fn listed(&self, list: &str) -> impl Iterator<Item = &str> {
        self.lists.get(list).into_iter().flat_map(|names| names.split(',')).map(|name| name.trim().trim_matches('"'))
    }

    /// No customer can create, alter or drop this role.
    pub fn reserves(&self, role: &str) -> bool {
        self.listed(RESERVED_ROLES).any(|name| name.trim_end_matches('*') == role)
    }

    /// A star after a reserved name leaves its settings to the administrator.
    pub fn reserves_settings_of(&self, role: &str) -> bool {
        self.listed(RESERVED_ROLES).any(|name| name == role)
    }

    /// No customer can put anyone in this role.
    pub fn reserves_members_of(&self, role: &str) -> bool {
        self.listed(RESERVED_MEMBERSHIPS).any(|name| name == role)
    }

    /// Whether `role` may write policies on `table`, as `schema.name`, without owning it.
    pub fn lets_write_policies(&self, role: &str, table: &str) -> bool {
        let grants = self.lists.get(POLICY_GRANTS).and_then(|json| serde_json::from_str(json).ok());
        let grants: BTreeMap<String, Vec<String>> = grants.unwrap_or_default();
        grants.get(role).is_some_and(|tables| tables.iter().any(|listed| listed == table))
    }
}

impl Catalog {
    /// The managed service that runs the server. A snapshot of format 1 does not say.
    pub fn service(&self) -> Option<&Service> {
        self.objects.service.as_deref()
    }

    pub fn set_service(&mut self, service: Option<Service>) {
        self.objects.service = service.map(Into::into);
    }

    /// There the organisation decides who signs in, whatever a role's LOGIN says.
    pub fn is_materialize_cloud(&self) -> bool {
        self.service().is_some_and(|service| service.spec.id == MATERIALIZE_CLOUD.id)
    }

    pub fn top_role(&self) -> Option<RoleId> {
        let name = &self.service()?.top_role;
        self.role_ids().find(|&id| self.role(id).name == *name && !self.role(id).dropped)
    }

    /// The login that came with the service: the top role itself, or else its oldest direct member.
    pub fn service_administrator(&self) -> Option<RoleId> {
        let is_fit = |&id: &RoleId| self.is_user(id) && !self.role(id).system && self.role(id).attributes.create_role;
        let Some(top) = self.top_role() else {
            // Where it has been renamed, it still owns the database that came with the service.
            let mut databases =
                self.objects.iter().filter(|it| it.kind == ObjectKind::Database && &*it.name == "postgres");
            return self.service().and(databases.next()).map(|database| database.owner).filter(is_fit);
        };
        let members = self.memberships.iter().filter(|row| row.role == top && row.gives_access()).map(|row| row.member);
        Some(top).filter(is_fit).or_else(|| members.filter(is_fit).min_by_key(|&id| self.role(id).oid.wrapping_sub(1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_service_is_known_by_its_marker_and_by_no_other_name() {
        for (name, value, superuser, expected) in [
            ("rds.extensions", "plpgsql", "postgres", Some("rds")),
            ("rds.extensions", "aurora_stat_utils, plpgsql", "rdsadmin", Some("aurora")),
            ("cloudsql.iam_authentication", "on", "postgres", Some("cloud-sql")),
            ("alloydb.enable_pgaudit", "off", "postgres", Some("alloydb")),
            ("azure.extensions", "", "postgres", Some("azure")),
            ("supautils.reserved_roles", "", "postgres", Some("supabase")),
            ("neon.timeline_id", "1", "postgres", Some("neon")),
            ("neon.other", "", "rdsadmin", Some("rds")),
            ("neon.other", "", "postgres", None),
        ] {
            let found = Service::recognise(&[(name.to_owned(), value.to_owned())], superuser);
            assert_eq!(found.map(|service| service.spec.id), expected, "{name}");
        }
    }
}
