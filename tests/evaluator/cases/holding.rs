//! Who holds what, where the ACL alone would mislead.

use grantree_core::catalog::{Grantee, Privilege};

use super::case::{ITEMS, on};

#[tokio::test]
async fn an_untouched_acl_means_the_built_in_default() {
    let setup = "CREATE FUNCTION app.one() RETURNS int RETURN 1; CREATE TYPE app.size AS ENUM ('s');
        CREATE DATABASE fresh";
    on(.., setup, async |case| {
        assert_eq!(case.ask("SELECT proacl IS NULL FROM pg_proc WHERE proname = 'one'").await, "true");
        for (privilege, object, held) in [
            ("CONNECT", "database fresh", true),
            ("TEMPORARY", "database fresh", true),
            ("CREATE", "database fresh", false),
            ("EXECUTE", "function app.one()", true),
            ("USAGE", "type app.size", true),
            ("USAGE", "language plpgsql", true),
            ("SELECT", ITEMS, false),
        ] {
            assert_eq!(case.holds("public", privilege, object).await, held, "{privilege} on {object}");
        }
        assert_eq!(case.paths("keeper", "SELECT", ITEMS), ["keeper (Ownership)"]);

        case.change("REVOKE ALL ON FUNCTION app.one FROM PUBLIC").await;
        assert!(!case.holds("ada", "EXECUTE", "function app.one()").await);
    })
    .await;
}

#[tokio::test]
async fn an_owner_can_revoke_its_own_privilege_and_still_grant_it() {
    on(.., "REVOKE SELECT ON app.items FROM keeper", async |case| {
        assert!(!case.holds("keeper", "SELECT", ITEMS).await);
        case.fails("keeper", "SELECT", ITEMS, "TABLE app.items").await;
        assert_eq!(case.judge("keeper", "SELECT", ITEMS).notes, ["OwnerCanGrant"]);

        case.change("SET ROLE keeper; GRANT SELECT ON app.items TO ada").await;
        assert!(case.holds("ada", "SELECT", ITEMS).await);
    })
    .await;
}

#[tokio::test]
async fn the_predefined_data_roles_give_less_than_their_names_suggest() {
    let setup = "CREATE SCHEMA shut; CREATE SEQUENCE app.counter; CREATE VIEW app.list AS TABLE app.items;
        GRANT pg_read_all_data TO ada; GRANT pg_write_all_data TO ben";
    on(.., setup, async |case| {
        for (role, privilege, object, held) in [
            ("ada", "SELECT", ITEMS, true),
            ("ada", "SELECT", "view app.list", true),
            ("ada", "SELECT", "sequence app.counter", true),
            ("ada", "USAGE", "sequence app.counter", false),
            ("ada", "USAGE", "schema shut", true),
            ("ada", "SELECT", "table pg_authid", true),
            ("ben", "INSERT", ITEMS, true),
            ("ben", "UPDATE", ITEMS, true),
            ("ben", "DELETE", ITEMS, true),
            ("ben", "TRUNCATE", ITEMS, false),
            ("ben", "SELECT", ITEMS, false),
            ("ben", "UPDATE", "sequence app.counter", true),
            ("ben", "USAGE", "schema shut", true),
            ("ben", "UPDATE", "table pg_class", false),
        ] {
            assert_eq!(case.holds(role, privilege, object).await, held, "{role}: {privilege} on {object}");
        }
        assert_eq!(case.paths("ada", "SELECT", ITEMS), ["ada > pg_read_all_data (Predefined)"]);
    })
    .await;
}

#[tokio::test]
async fn all_includes_maintain_from_17() {
    on(.., "GRANT ALL ON app.items TO ada", async |case| {
        let held = case.answer(|reading| {
            reading.held(&reading.identity(Grantee::Role(case.id("ada"))), case.find(reading, ITEMS))
        });
        let on_server =
            "SELECT count(*) FROM pg_class, aclexplode(relacl) WHERE relname = 'items' AND grantee = 'ada'::regrole";
        assert_eq!(held.len().to_string(), case.ask(on_server).await);
        assert_eq!(held.contains(Privilege::MAINTAIN), case.server.major() >= 17);
        if case.server.major() >= 17 {
            case.change("GRANT pg_maintain TO ben").await;
            assert!(case.holds("ada", "MAINTAIN", ITEMS).await && case.holds("ben", "MAINTAIN", ITEMS).await);
            case.works("ben", "MAINTAIN", ITEMS, "REINDEX TABLE app.items").await;
        }
    })
    .await;
}

#[tokio::test]
async fn a_databases_owner_is_in_pg_database_owner_there_and_nowhere_else() {
    let setup = "GRANT SELECT ON app.items TO pg_database_owner; CREATE DATABASE hers OWNER ada;
        \\connect hers
        CREATE TABLE public.notes (); GRANT SELECT ON public.notes TO pg_database_owner";
    on(.., setup, async |case| {
        assert!(case.membership("ada", "pg_database_owner").is_empty());
        assert!(!case.holds("ada", "SELECT", ITEMS).await);
        case.move_to("hers");
        assert!(case.holds("ada", "SELECT", "table public.notes").await);
        assert_eq!(case.paths("ada", "SELECT", "table public.notes"), ["ada > pg_database_owner (Grant by postgres)"]);
    })
    .await;
}

#[tokio::test]
async fn an_array_type_follows_its_element_type() {
    let setup = "CREATE TYPE app.size AS ENUM ('s'); REVOKE USAGE ON TYPE app.size FROM PUBLIC;
        GRANT USAGE ON TYPE app.size TO ada";
    on(.., setup, async |case| {
        assert!(case.holds("ada", "USAGE", "type app.size[]").await);
        assert!(!case.holds("ben", "USAGE", "type app.size[]").await);
    })
    .await;
}

#[tokio::test]
async fn a_grant_on_a_dropped_column_gives_nothing() {
    on(.., "GRANT SELECT (price) ON app.items TO ada; ALTER TABLE app.items DROP COLUMN price", async |case| {
        assert_eq!(case.ask("has_any_column_privilege('ada', 'app.items', 'SELECT')").await, "false");
        let held = case.answer(|reading| {
            let ada = reading.identity(Grantee::Role(case.id("ada")));
            reading.held_within(&ada, case.find(reading, ITEMS).object).count()
        });
        assert_eq!(held, 0);
    })
    .await;
}

#[tokio::test]
async fn revoking_a_column_leaves_a_grant_on_the_table_whole() {
    on(.., "GRANT INSERT ON app.items TO ada; REVOKE INSERT (price) ON app.items FROM ada", async |case| {
        assert!(case.holds("ada", "INSERT", "column app.items.price").await);
        case.works("ada", "INSERT", "column app.items.price", "INSERT INTO app.items (price) VALUES (1)").await;
    })
    .await;
}

#[tokio::test]
async fn revoking_a_table_takes_its_column_grants_too() {
    on(.., "GRANT SELECT (id) ON app.items TO ada", async |case| {
        case.works("ada", "SELECT", "column app.items.id", "SELECT id FROM app.items").await;
        assert_eq!(
            case.fails("ada", "SELECT", ITEMS, "TABLE app.items").await,
            ["ada lacks SELECT on table app.items"]
        );

        case.change("GRANT SELECT ON app.items TO ada; REVOKE SELECT ON app.items FROM ada").await;
        assert!(!case.holds("ada", "SELECT", "column app.items.id").await);
    })
    .await;
}

#[tokio::test]
async fn a_grant_outlives_a_revoke_by_anyone_but_its_grantor() {
    let setup = "GRANT SELECT ON app.items TO ada WITH GRANT OPTION;
        SET ROLE ada; GRANT SELECT ON app.items TO ben; RESET ROLE; REVOKE SELECT ON app.items FROM ben";
    on(.., setup, async |case| {
        assert!(case.holds("ben", "SELECT", ITEMS).await);
        assert_eq!(case.paths("ben", "SELECT", ITEMS), ["ben (Grant by ada)"]);
    })
    .await;
}

#[tokio::test]
async fn a_grant_made_without_the_grant_option_gives_nothing() {
    on(.., "GRANT SELECT ON app.items TO ada; SET ROLE ada; GRANT SELECT ON app.items TO ben", async |case| {
        assert!(!case.holds("ben", "SELECT", ITEMS).await);
        let may_pass_on = case.answer(|reading| {
            let ada = reading.identity(Grantee::Role(case.id("ada")));
            reading.sources(&ada, case.find(reading, ITEMS)).any(|source| !source.grantable.is_empty())
        });
        assert!(!may_pass_on);
    })
    .await;
}

#[tokio::test]
async fn every_path_to_a_privilege_is_listed() {
    let setup = "ALTER DEFAULT PRIVILEGES IN SCHEMA app GRANT EXECUTE ON FUNCTIONS TO ada, crew;
        CREATE FUNCTION app.one() RETURNS int RETURN 1; GRANT crew TO ada";
    on(.., setup, async |case| {
        let paths = ["ada (Grant by postgres)", "ada > crew (Grant by postgres)", "everyone (Public by postgres)"];
        assert_eq!(case.paths("ada", "EXECUTE", "function app.one()"), paths);

        case.change("REVOKE ALL ON FUNCTION app.one FROM PUBLIC, crew").await;
        assert!(case.holds("ada", "EXECUTE", "function app.one()").await);
        assert_eq!(case.paths("ada", "EXECUTE", "function app.one()"), paths[..1]);
    })
    .await;
}

#[tokio::test]
async fn a_new_owner_takes_over_the_old_owners_grants() {
    on(.., "GRANT SELECT ON app.items TO ada, ben; ALTER TABLE app.items OWNER TO ben", async |case| {
        assert!(!case.holds("keeper", "SELECT", ITEMS).await);
        assert_eq!(case.paths("ada", "SELECT", ITEMS), ["ada (Grant by ben)"]);
        assert_eq!(case.paths("ben", "SELECT", ITEMS), ["ben (Ownership)"]);
    })
    .await;
}
