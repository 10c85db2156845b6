//! What the catalog records besides grants: defaults, policies, expiry and the server's identity.

use grantree_core::catalog::Grantee;

use super::case::{Case, ITEMS, on};
use crate::oracle::Outcome;

/// Each rule as `creator in place: family to grantees`.
fn defaults(case: &Case) -> Vec<String> {
    case.answer(|reading| {
        let catalog = reading.catalog();
        let rules = catalog.defaults.iter().map(|rule| {
            let grantees: Vec<&str> = rule.acl.iter().map(|entry| catalog.grantee_name(entry.grantee)).collect();
            let (creator, place) = (&catalog.role(rule.creator).name, catalog.describe(rule.within));
            format!("{creator} in {place}: {} to {}", rule.kind.noun(), grantees.join(", "))
        });
        rules.collect()
    })
}

#[tokio::test]
async fn a_schemas_defaults_cannot_take_away_the_built_in_ones() {
    let setup = "ALTER DEFAULT PRIVILEGES IN SCHEMA app REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
        CREATE FUNCTION app.open() RETURNS int RETURN 1";
    on(.., setup, async |case| {
        assert!(case.holds("public", "EXECUTE", "function app.open()").await);
        assert!(defaults(case).is_empty());

        case.change(
            "ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
            CREATE FUNCTION app.shut() RETURNS int RETURN 1",
        )
        .await;
        assert!(!case.holds("public", "EXECUTE", "function app.shut()").await);
        assert_eq!(defaults(case), ["postgres in database postgres: function to postgres"]);
    })
    .await;
}

#[tokio::test]
async fn default_privileges_belong_to_one_creator() {
    let setup = "ALTER DEFAULT PRIVILEGES IN SCHEMA app GRANT SELECT ON TABLES TO crew;
        CREATE TABLE app.covered (); SET ROLE keeper; CREATE TABLE app.missed ()";
    on(.., setup, async |case| {
        assert!(case.holds("crew", "SELECT", "table app.covered").await);
        assert!(!case.holds("crew", "SELECT", "table app.missed").await);
        assert_eq!(defaults(case), ["postgres in schema app: table to crew"]);
    })
    .await;
}

#[tokio::test]
async fn a_policy_keeps_all_its_roles_and_is_idle_until_row_security_is_on() {
    let setup = "CREATE POLICY dear ON app.items TO ada, ben USING (price > 100); GRANT SELECT ON app.items TO ben";
    on(.., setup, async |case| {
        let (enabled, roles, text) = case.answer(|reading| {
            let security = &reading.catalog().object(case.find(reading, ITEMS).object).relation().unwrap().row_security;
            let policy = &security.policies[0];
            (security.enabled, policy.roles.clone(), policy.using.as_ref().unwrap().text.clone().unwrap())
        });
        assert_eq!((enabled, text.as_str()), (false, "price > 100"));
        assert_eq!(roles, [Grantee::Role(case.id("ada")), Grantee::Role(case.id("ben"))]);
        assert!(case.works("ben", "SELECT", ITEMS, "TABLE app.items").await.is_empty());
        assert_eq!(case.outcome("ben", "TABLE app.items").await, Outcome::Passed(1));

        case.change("ALTER TABLE app.items ENABLE ROW LEVEL SECURITY").await;
        assert_eq!(case.works("ben", "SELECT", ITEMS, "TABLE app.items").await, ["RowsLimited"]);
        assert_eq!(case.outcome("ben", "TABLE app.items").await, Outcome::Passed(0));
    })
    .await;
}

#[tokio::test]
async fn every_kind_of_relation_is_read() {
    let setup = "CREATE TABLE app.parted (n int) PARTITION BY LIST (n); CREATE VIEW app.seen AS SELECT 1;
        CREATE MATERIALIZED VIEW app.kept AS SELECT 1; CREATE SEQUENCE app.counter;
        CREATE FOREIGN DATA WRAPPER nowhere; CREATE SERVER far FOREIGN DATA WRAPPER nowhere;
        CREATE FOREIGN TABLE app.remote () SERVER far;
        GRANT SELECT ON app.items, app.parted, app.seen, app.kept, app.counter, app.remote TO ada";
    on(.., setup, async |case| {
        for object in [
            ITEMS,
            "partitioned-table app.parted",
            "view app.seen",
            "materialized-view app.kept",
            "sequence app.counter",
            "foreign-table app.remote",
        ] {
            assert!(case.holds("ada", "SELECT", object).await && !case.holds("ben", "SELECT", object).await);
        }
    })
    .await;
}

#[tokio::test]
async fn password_expiry_is_read_exactly_and_limits_nothing_else() {
    let setup = "ALTER ROLE ada VALID UNTIL '2001-02-03 04:05:06+02'; ALTER ROLE ben VALID UNTIL 'infinity';
        ALTER ROLE crew VALID UNTIL '-infinity'; ALTER ROLE admin SET TimeZone = 'Asia/Tokyo';
        ALTER ROLE admin SET DateStyle = 'German'; GRANT SELECT ON app.items TO ada";
    on(.., setup, async |case| {
        let until = |role| case.role(role).password_valid_until;
        assert_eq!(until("ada").unwrap(), "2001-02-03T02:05:06Z");
        assert_eq!(until("ben").unwrap(), "infinity");
        assert_eq!(until("crew").unwrap(), "-infinity");
        assert_eq!(until("keeper"), None);
        case.works("ada", "SELECT", ITEMS, "TABLE app.items").await;
    })
    .await;
}

#[tokio::test]
async fn any_login_learns_which_server_it_is_on() {
    on(.., "", async |case| {
        let identifier = case.answer(|reading| reading.catalog().server.identifier.clone());
        assert_eq!(identifier.unwrap(), case.ask("SELECT system_identifier FROM pg_control_system()").await);
    })
    .await;
}

#[tokio::test]
async fn an_object_with_thousands_of_grantees_is_read_whole() {
    let setup = "DO $$ DECLARE roles text := (SELECT string_agg('u' || n, ',') FROM generate_series(1, 2000) n);
        BEGIN EXECUTE 'CREATE ROLE ' || replace(roles, ',', '; CREATE ROLE ');
        EXECUTE 'GRANT SELECT ON app.items TO ' || roles; END $$";
    on(18.., setup, async |case| {
        let holders = case.answer(|reading| reading.holders(case.find(reading, ITEMS)).roles.len());
        let on_server =
            "SELECT count(*) FROM pg_roles WHERE has_table_privilege(oid, 'app.items', 'SELECT, INSERT, MAINTAIN')";
        assert_eq!(holders.to_string(), case.ask(on_server).await);
        assert!(holders > 2000);
    })
    .await;
}
