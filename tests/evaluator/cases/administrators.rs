//! Administrators who are not superusers, as on every managed cloud.

use grantree_core::access::LookupError;
use grantree_core::catalog::{ObjectKind, ObjectName};

use super::case::{ITEMS, on};

#[tokio::test]
async fn roles_are_read_in_full_without_pg_authid() {
    let setup = "ALTER ROLE ada CONNECTION LIMIT 3 REPLICATION; ALTER ROLE ada SET search_path = app, \"A b\";
        ALTER ROLE ada IN DATABASE postgres SET work_mem = '8MB'; COMMENT ON ROLE ada IS 'Buyer'";
    on(.., setup, async |case| {
        assert!(case.error_as("admin", "TABLE pg_authid").await.unwrap().contains("permission denied"));
        let roles = case.answer(|reading| reading.catalog().roles.len());
        assert_eq!(roles.to_string(), case.ask("SELECT count(*) FROM pg_authid").await);

        let ada = case.role("ada");
        assert_eq!((ada.connection_limit, ada.attributes.replication, ada.description()), (Some(3), true, "Buyer"));
        let mut settings: Vec<_> =
            ada.settings.iter().map(|setting| (setting.database.as_deref(), &*setting.name, &*setting.value)).collect();
        settings.sort();
        assert_eq!(settings, [(None, "search_path", "app, \"A b\""), (Some("postgres"), "work_mem", "8MB")]);
    })
    .await;
}

#[tokio::test]
async fn createrole_gives_nothing_on_objects() {
    on(.., "", async |case| {
        assert!(!case.holds("admin", "SELECT", ITEMS).await);
        assert!(case.reach("admin", "SELECT", ITEMS, "TABLE app.items").await.is_empty());
        assert!(
            case.error_as("admin", "GRANT SELECT ON app.items TO ada").await.unwrap().contains("permission denied")
        );
    })
    .await;
}

#[tokio::test]
async fn from_16_a_roles_creator_gets_admin_but_neither_inherit_nor_set() {
    on(.., "SET ROLE admin; CREATE ROLE shop; RESET ROLE; GRANT keeper TO shop", async |case| {
        let expected: &[&str] = if case.server.major() >= 16 { &["by postgres: ADMIN"] } else { &[] };
        assert_eq!(case.membership("admin", "shop"), expected);
        assert!(!case.holds("admin", "SELECT", ITEMS).await);
        assert!(case.error_as("admin", "SET ROLE shop").await.unwrap().contains("permission denied"));
        assert!(case.reach("admin", "SELECT", ITEMS, "TABLE app.items").await.is_empty());
    })
    .await;
}

#[tokio::test]
async fn what_a_role_owns_in_another_database_is_read_or_else_marked_unread() {
    let setup = "CREATE DATABASE vault; REVOKE CONNECT ON DATABASE vault FROM PUBLIC;
        \\connect vault
        CREATE SCHEMA secrets AUTHORIZATION ada";
    on(.., setup, async |case| {
        assert!(case.server.connect_as("admin", "vault").await.is_err());
        let secrets = ObjectName { database: Some("vault".into()), kind: ObjectKind::Schema, name: "secrets".into() };
        let [superuser, administrator] = &case.readings[..] else { panic!("two readings were expected") };
        assert_eq!(superuser.catalog().object(superuser.find(&secrets).unwrap().object).owner, case.id("ada"));
        assert!(matches!(administrator.find(&secrets), Err(LookupError::Unread { .. })));
    })
    .await;
}

#[tokio::test]
async fn a_parameter_hidden_from_the_administrator_is_still_judged_rightly() {
    on(15.., "GRANT SET ON PARAMETER session_preload_libraries TO ada", async |case| {
        let (parameter, set) = ("parameter session_preload_libraries", "SET session_preload_libraries = ''");
        assert!(case.holds("ada", "SET", parameter).await);
        case.works("ada", "SET", parameter, set).await;
        case.fails("ben", "SET", parameter, set).await;
    })
    .await;
}
