use std::collections::BTreeSet;
use std::sync::Arc;

use grantree_core::access::Evaluator;
use grantree_core::catalog::*;
use grantree_core::change::{Edit, Plan};
use grantree_core::terraform;
use grantree_testbed::materialize::{DEMO_ADMIN, StandIn};
use serde_json::{Value, json};

use super::{Configuration, schemas};
use crate::program::Shop;

const ROLES: [(&str, &str); 8] = [
    ("mz_system", "s1"),
    ("mz_support", "s2"),
    ("mz_jwt_sync", "s3"),
    ("PUBLIC", "g9"),
    ("admin", "u1"),
    ("analyst", "u2"),
    ("kim@corp.example", "u3"),
    ("say \"${hi}\"", "u4"),
];

fn id(name: &str) -> RoleId {
    RoleId::at(ROLES.iter().position(|(known, _)| *known == name).unwrap())
}

/// From `role=letters`, where no role is PUBLIC.
fn acl(items: &[&str]) -> Acl {
    let entry = |item: &&str| {
        let (name, letters) = item.split_once('=').unwrap();
        let grantee = if name.is_empty() { Grantee::Public } else { Grantee::Role(id(name)) };
        let privileges = letters.bytes().map(|letter| Privilege::from_materialize_letter(letter).unwrap()).collect();
        AclEntry { grantee, grantor: id("admin"), privileges, grantable: Privileges::NONE }
    };
    items.iter().map(entry).collect()
}

/// A region with a grant on every kind of object, and every kind of default privilege.
fn region() -> Catalog {
    use ObjectKind as Kind;
    let role = |(name, id): (&str, &str)| Role {
        oid: packed_id(id).unwrap(),
        system: !id.starts_with('u'),
        bootstrap: id == "s1",
        ..Role::named(name)
    };
    let mut roles = ROLES.map(role).to_vec();
    let setting = |name: &str, value: &str| Setting { database: None, name: name.into(), value: value.into() };
    (roles[4].attributes.login, roles[4].attributes.superuser, roles[6].superuser_unknown) = (true, true, true);
    roles[5].comment = Some("Reads \"all\"\n100%{".into());
    roles[5].settings = vec![setting("cluster", "serving"), setting("application_name", "it's")];
    roles[7].settings = vec![setting("cluster", "serving")];

    let objects = [
        (Kind::Database, None, "shop", &["admin=UC", "analyst=U", "mz_support=U"][..]),
        (Kind::Schema, Some(0), "public", &["admin=UC", "analyst=UC"]),
        (Kind::Table, Some(1), "Orders (${old})", &["admin=arwd", "analyst=rz", "say \"${hi}\"=a"]),
        (Kind::View, Some(1), "recent", &["admin=r", "analyst=r"]),
        (Kind::MaterializedView, Some(1), "totals", &["admin=r", "=r"]),
        (Kind::Source, Some(1), "clicks", &["admin=r", "analyst=r"]),
        (Kind::Connection, Some(1), "kafka", &["admin=U", "analyst=U"]),
        (Kind::Secret, Some(1), "key", &["admin=U", "analyst=U"]),
        (Kind::Type, Some(1), "tags", &["admin=U", "=U"]),
        (Kind::Other, Some(1), "novel", &["analyst=r"]),
        (Kind::Cluster, None, "serving", &["admin=UC", "analyst=U"]),
        (Kind::NetworkPolicy, None, "office", &["admin=U", "analyst=U"]),
        (Kind::System, None, "system", &["admin=RBNP", "analyst=NP"]),
    ];
    let objects = (1..).zip(objects).map(|(oid, (kind, parent, name, items))| Object {
        kind,
        oid,
        parent: parent.map(ObjectId::at),
        name: name.into(),
        owner: id("admin"),
        acl: acl(items),
        system: false,
        withheld: Privileges::NONE,
        follows: None,
        detail: match kind {
            Kind::Database => Detail::Database(Arc::new(Database { accepts_connections: true, unread: None })),
            _ => Detail::None,
        },
    });
    let defaults = [
        ("admin", 1, Kind::Table, "analyst=r"),
        ("admin", 0, Kind::Secret, "analyst=U"),
        ("admin", 12, Kind::Connection, "analyst=U"),
        ("admin", 0, Kind::Schema, "analyst=U"),
        ("admin", 12, Kind::Database, "analyst=U"),
        ("admin", 12, Kind::Cluster, "analyst=U"),
        ("PUBLIC", 12, Kind::Type, "=U"),
        ("PUBLIC", 12, Kind::Cluster, "mz_support=U"),
    ];
    let defaults = defaults.map(|(creator, within, kind, item)| DefaultPrivileges {
        creator: id(creator),
        within: ObjectId::at(within),
        kind,
        acl: acl(&[item]),
    });
    let memberships = [("say \"${hi}\"", "mz_system"), ("kim@corp.example", "mz_jwt_sync")].map(|(member, grantor)| {
        let (role, member, grantor) = (id("analyst"), id(member), Some(id(grantor)));
        Membership { role, member, grantor, admin: false, inherit: true, set: false }
    });
    let server = Server {
        engine: Engine::Materialize,
        major: 26,
        minor: 0,
        identifier: Some("aws-eu-west-1-6b1b2f3e-0c4d-4e5f-8a9b-0c1d2e3f4a5b-0".into()),
        signed_in_as: "admin".into(),
        home_database: "shop".into(),
        standby: false,
        keywords: BTreeSet::new(),
        creator_inherits: false,
        creator_may_set: false,
        sees_passwords: false,
        lock_capacity: usize::MAX,
        checks_privileges: true,
        default_cluster: None,
    };
    let (memberships, defaults) = (memberships.to_vec(), defaults.to_vec());
    Catalog {
        server,
        roles: roles.into(),
        memberships,
        objects: objects.collect(),
        defaults,
        unlisted: Vec::new(),
        timers: Vec::new(),
        team: None,
    }
}

#[test]
fn every_kind_of_grant_has_its_resource_or_is_listed() {
    let region = region();
    let all = Configuration::read(&terraform::export(&region, &region, None).text);
    assert!(all.text.contains("source  = \"MaterializeInc/materialize\"\n      version = \"0.11.6\"\n"));
    for kind in schemas::materialize_types() {
        assert!(!all.all(&kind).is_empty(), "no {kind} in:\n{}", all.text);
    }

    let grants = all.resources.iter().filter(|(_, one)| one["arguments"]["privilege"].is_string());
    let grants = grants.map(|(address, one)| {
        let mut arguments: Vec<_> = one["arguments"].as_object().unwrap().iter().collect();
        arguments.sort_by_key(|(name, _)| *name);
        let values: Vec<_> = arguments.iter().map(|(_, value)| value.as_str().unwrap()).collect();
        format!("{}: {}", address["materialize_".len()..].split('.').next().unwrap(), values.join("|"))
    });
    // The values are in the order of their arguments' names.
    let expected = [
        "cluster_grant: serving|USAGE|analyst",
        "cluster_grant_default_privilege: analyst|USAGE|admin",
        "connection_grant: kafka|shop|USAGE|analyst|public",
        "connection_grant_default_privilege: analyst|USAGE|admin",
        "database_grant: shop|USAGE|analyst",
        "database_grant_default_privilege: analyst|USAGE|admin",
        "grant_system_privilege: CREATECLUSTER|analyst",
        "grant_system_privilege: CREATENETWORKPOLICY|analyst",
        "materialized_view_grant: shop|totals|SELECT|PUBLIC|public",
        "schema_grant: shop|CREATE|analyst|public",
        "schema_grant: shop|USAGE|analyst|public",
        "schema_grant_default_privilege: shop|analyst|USAGE|admin",
        "secret_grant: shop|USAGE|analyst|public|key",
        "secret_grant_default_privilege: shop|analyst|USAGE|admin",
        "source_grant: shop|SELECT|analyst|public|clicks",
        "table_grant: shop|SELECT|analyst|public|Orders (${old})",
        "table_grant: shop|INSERT|say \"${hi}\"|public|Orders (${old})",
        "table_grant_default_privilege: shop|analyst|SELECT|public|admin",
        "type_grant: shop|USAGE|PUBLIC|public|tags",
        "type_grant_default_privilege: PUBLIC|USAGE|PUBLIC",
        "view_grant: shop|SELECT|analyst|public|recent",
    ];
    assert_eq!(grants.collect::<Vec<_>>(), expected);

    let roles = json!([
        { "name": "admin", "login": true, "superuser": true },
        { "name": "analyst", "comment": "Reads \"all\"\n100%{" },
        { "name": "kim@corp.example" },
        { "name": "say \"${hi}\"" },
    ]);
    assert_eq!(json!(all.all("materialize_role")), roles);
    assert_eq!(all.imports["materialize_role.analyst"], "aws/eu-west-1:u2");
    assert_eq!(all.all("materialize_role_grant"), [&json!({ "member_name": "say \"${hi}\"", "role_name": "analyst" })]);
    let parameter = json!({ "role_name": "analyst", "variable_name": "cluster", "variable_value": "serving" });
    assert_eq!(all.all("materialize_role_parameter"), [&parameter]);
    for (reason, item) in [
        ("Privileges that the provider", "`analyst` has USAGE on network policy `office`"),
        ("Privileges that the provider", "`analyst` has SELECT on other `public.novel` in `shop`"),
        ("Privileges that the provider", "`analyst` has UNKNOWN(z) on table `public.\"Orders (${old})\"` in `shop`"),
        ("Privileges that PUBLIC", "PUBLIC has nothing on schema `public` in `shop`"),
        ("Memberships that the identity", "`kim@corp.example` in `analyst`"),
        ("Settings that the", "`application_name` of `analyst`"),
        ("Settings that the", "`cluster` of `say \"${hi}\"`"),
    ] {
        all.lists(reason, item);
    }
}

#[test]
fn an_organization_admin_is_never_written_as_a_superuser() {
    let mut region = region();
    region.roles[id("admin").index()].outside_account = true;
    let all = Configuration::read(&terraform::export(&region, &region, None).text);
    assert_eq!(all.resources["materialize_role.admin"]["arguments"]["superuser"], Value::Null);
    all.lists("Superusers by external authentication", "`admin`");
}

#[test]
fn a_new_role_refers_to_itself_and_names_the_others() {
    let current = Arc::new(Evaluator::new(region()).unwrap());
    let on = |position: usize, privilege| {
        Edit::grant(Some("etl".into()), current.catalog().name_of(ObjectId::at(position)), privilege)
    };
    let create = Edit::CreateRole { name: "etl".into(), description: "Loads".into(), login: false };
    let edits = [create, Edit::assign("etl", "analyst"), on(5, "SELECT"), on(10, "CREATE"), on(12, "CREATEDB")];
    let plan = Plan::new(&current, &edits).unwrap();
    assert!(plan.problems.is_empty(), "{:?}", plan.problems);
    let export = terraform::change(current.catalog(), &plan);
    let form = Configuration::read(&export.text);
    let addresses = [
        "materialize_cluster_grant.etl-serving-create",
        "materialize_grant_system_privilege.etl-createdb",
        "materialize_role.etl",
        "materialize_role_grant.etl-in-analyst",
        "materialize_source_grant.etl-shop-public-clicks-select",
    ];
    assert_eq!(form.resources.keys().collect::<Vec<_>>(), addresses);
    assert_eq!(form.resources[addresses[3]]["references"], json!(["member_name"]));
    assert!(form.imports.is_empty() && export.omitted.is_empty(), "{}", export.text);
}

#[tokio::test]
async fn on_the_stand_in_the_exported_grants_are_the_servers() {
    let (shop, server) = (Shop::start().await, StandIn::start().await.unwrap());
    server.load_demo().await.unwrap();
    let all = Configuration::read(&shop.run_on(&server.url(DEMO_ADMIN), "terraform", &[]).out);

    let is_grant = |one: &&Value| one["privilege"].is_string() && one["role_name"].is_string();
    let exported = all.resources.values().map(|one| &one["arguments"]).filter(is_grant).map(|one| {
        let own = ["table", "view", "materialized_view", "source", "connection", "secret", "type", "cluster"];
        let mut names = own.into_iter().chain(["schema", "database"]).map(|kind| &one[format!("{kind}_name")]);
        let object = names.find_map(Value::as_str).unwrap_or("system");
        format!("{}|{object}|{}", one["role_name"].as_str().unwrap(), one["privilege"].as_str().unwrap())
    });
    let query = "SELECT grantee, coalesce(name, 'system'), privilege_type FROM mz_internal.mz_show_all_privileges
        WHERE grantee <> grantor AND object_type <> 'network-policy' AND left(grantee, 3) <> 'mz_'
        AND left(coalesce(schema, name, ''), 3) NOT IN ('mz_', 'pg_') AND coalesce(schema, name, '') <> 'information_schema'";
    let (mut exported, mut held) = (exported.collect::<Vec<_>>(), server.rows(query).await.unwrap());
    exported.sort();
    held.sort();
    assert!(held.len() > 30, "{held:?}");
    assert_eq!(exported, held);
    all.lists("Privileges that the provider", "`access_admin` has USAGE on network policy `office`");
    let id = server.rows("SELECT id FROM mz_roles WHERE name = 'live_read'").await.unwrap().remove(0);
    assert!(all.imports["materialize_role.live_read"].ends_with(&format!(":{id}")));
}
