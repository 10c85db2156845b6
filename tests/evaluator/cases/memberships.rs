//! What passes along a membership, and what takes `SET ROLE`.

use grantree_core::catalog::Label;

use super::case::{ITEMS, on};

const READ_ITEMS: &str = "TABLE app.items";

#[tokio::test]
async fn a_member_that_does_not_inherit_has_to_switch_role() {
    on(.., "GRANT SELECT ON app.items TO crew; ALTER ROLE ben NOINHERIT; GRANT crew TO ada, ben", async |case| {
        assert!(case.holds("ada", "SELECT", ITEMS).await);
        assert_eq!(case.paths("ada", "SELECT", ITEMS), ["ada > crew (Grant by keeper)"]);
        assert!(!case.holds("ben", "SELECT", ITEMS).await);
        assert_eq!(case.reach("ben", "SELECT", ITEMS, READ_ITEMS).await, ["ben > crew"]);
    })
    .await;
}

#[tokio::test]
async fn a_member_of_a_superuser_holds_nothing_more_until_it_switches() {
    on(.., "CREATE ROLE chief SUPERUSER; GRANT chief TO ada", async |case| {
        assert_eq!(case.paths("chief", "SELECT", ITEMS), ["chief (Superuser)"]);
        assert!(!case.holds("ada", "SELECT", ITEMS).await);
        assert_eq!(case.reach("ada", "SELECT", ITEMS, READ_ITEMS).await, ["ada > chief"]);
    })
    .await;
}

#[tokio::test]
async fn bypassing_row_security_is_not_inherited() {
    let setup = "ALTER ROLE crew BYPASSRLS; GRANT crew TO ada; GRANT SELECT ON app.items TO crew;
        ALTER TABLE app.items ENABLE ROW LEVEL SECURITY";
    on(.., setup, async |case| {
        assert_eq!(case.works("crew", "SELECT", ITEMS, READ_ITEMS).await, ["BypassesRowSecurity"]);
        assert_eq!(case.works("ada", "SELECT", ITEMS, READ_ITEMS).await, ["NoRows"]);
        assert_ne!(case.outcome("crew", READ_ITEMS).await, case.outcome("ada", READ_ITEMS).await);
    })
    .await;
}

#[tokio::test]
async fn a_role_that_does_not_inherit_stops_the_chain_below_it() {
    on(.., "CREATE ROLE gate NOINHERIT IN ROLE crew ROLE ada; GRANT SELECT ON app.items TO crew", async |case| {
        assert!(!case.holds("ada", "SELECT", ITEMS).await);
        assert_eq!(case.reach("ada", "SELECT", ITEMS, READ_ITEMS).await, ["ada > gate > crew"]);
    })
    .await;
}

#[tokio::test]
async fn from_16_the_inherit_attribute_leaves_existing_memberships_alone() {
    let setup =
        "ALTER ROLE ada NOINHERIT; GRANT crew TO ada; GRANT SELECT ON app.items TO crew; ALTER ROLE ada INHERIT";
    on(.., setup, async |case| {
        assert_eq!(case.holds("ada", "SELECT", ITEMS).await, case.server.major() < 16);
    })
    .await;
}

#[tokio::test]
async fn a_membership_without_set_cannot_be_switched_to() {
    on(16.., "GRANT crew TO ada WITH INHERIT FALSE, SET FALSE; GRANT SELECT ON app.items TO crew", async |case| {
        assert!(case.error_as("ada", "SET ROLE crew").await.unwrap().contains("permission denied"));
        assert!(case.reach("ada", "SELECT", ITEMS, READ_ITEMS).await.is_empty());
    })
    .await;
}

#[tokio::test]
async fn a_membership_has_a_row_for_each_grantor_and_their_options_add_up() {
    let setup = "GRANT SELECT ON app.items TO crew; GRANT crew TO admin WITH ADMIN TRUE;
        GRANT crew TO ada WITH INHERIT TRUE, SET FALSE; SET ROLE admin; GRANT crew TO ada WITH INHERIT FALSE";
    on(16.., setup, async |case| {
        assert_eq!(case.membership("ada", "crew"), ["by admin: SET", "by postgres: INHERIT"]);
        assert!(case.holds("ada", "SELECT", ITEMS).await);
        assert_eq!(case.paths("ada", "SELECT", ITEMS), ["ada > crew (Grant by keeper)"]);

        case.change("REVOKE crew FROM ada").await;
        assert_eq!(case.membership("ada", "crew"), ["by admin: SET"]);
        assert!(!case.holds("ada", "SELECT", ITEMS).await);
        assert_eq!(case.reach("ada", "SELECT", ITEMS, READ_ITEMS).await, ["ada > crew"]);
    })
    .await;
}

#[tokio::test]
async fn a_membership_passed_on_names_who_passed_it() {
    on(.., "GRANT crew TO ada WITH ADMIN OPTION; SET ROLE ada; GRANT crew TO ben", async |case| {
        assert_eq!(case.ask("SELECT grantor::regrole FROM pg_auth_members WHERE member = 'ben'::regrole").await, "ada");
        assert_eq!(case.membership("ada", "crew"), ["by postgres: ADMIN INHERIT SET"]);
        assert_eq!(case.membership("ben", "crew"), ["by ada: INHERIT SET"]);
    })
    .await;
}

#[tokio::test]
async fn up_to_15_a_membership_outlives_its_grantor() {
    let setup = "CREATE ROLE gone CREATEROLE; SET ROLE gone; GRANT crew TO ada; RESET ROLE; DROP ROLE gone";
    on(..=15, setup, async |case| {
        assert_eq!(case.ask("pg_has_role('ada', 'crew', 'USAGE')").await, "true");
        assert_eq!(case.membership("ada", "crew"), ["by a dropped role: INHERIT SET"]);
    })
    .await;
}

#[tokio::test]
async fn a_user_can_have_members() {
    on(.., "GRANT ada TO ben; GRANT SELECT ON app.items TO ada", async |case| {
        assert!(case.holds("ben", "SELECT", ITEMS).await);
        assert_eq!(case.paths("ben", "SELECT", ITEMS), ["ben > ada (Grant by keeper)"]);
        assert_eq!(case.answer(|reading| reading.label(case.id("ada"))), Label::User);
        assert_eq!(case.answer(|reading| reading.hierarchy().members(case.id("ada")).count()), 1);
    })
    .await;
}
