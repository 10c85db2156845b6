//! Holding a privilege is not being able to use it.

use grantree_core::access::Usable;

use super::case::{ITEMS, on};
use crate::oracle::Outcome;

const READ_ITEMS: &str = "SELECT * FROM app.items";

/// A function that PUBLIC may not run, and that the planner cannot inline away.
const CLOSED_FUNCTION: &str = "
    CREATE FUNCTION app.rate(int) RETURNS int STABLE SECURITY DEFINER LANGUAGE plpgsql AS 'BEGIN RETURN 1; END';
    REVOKE EXECUTE ON FUNCTION app.rate FROM PUBLIC;";

const LACKS_RATE: [&str; 1] = ["ada lacks EXECUTE on function app.rate(integer)"];

#[tokio::test]
async fn a_table_is_out_of_reach_without_its_schema_or_its_database() {
    on(.., "CREATE ROLE cleo LOGIN; GRANT SELECT ON app.items TO cleo", async |case| {
        assert!(case.holds("cleo", "SELECT", ITEMS).await);
        assert_eq!(case.fails("cleo", "SELECT", ITEMS, READ_ITEMS).await, ["cleo lacks USAGE on schema app"]);

        case.change("GRANT USAGE ON SCHEMA app TO cleo; REVOKE CONNECT ON DATABASE postgres FROM PUBLIC").await;
        assert!(case.holds("cleo", "SELECT", ITEMS).await);
        assert_eq!(case.fails("cleo", "SELECT", ITEMS, READ_ITEMS).await, ["cleo lacks CONNECT on database postgres"]);

        case.change("GRANT CONNECT ON DATABASE postgres TO cleo").await;
        case.works("cleo", "SELECT", ITEMS, READ_ITEMS).await;
    })
    .await;
}

#[tokio::test]
async fn a_view_stops_working_when_its_owner_loses_the_table() {
    let setup = "CREATE VIEW app.list AS SELECT id FROM app.items; ALTER VIEW app.list OWNER TO ben;
        GRANT SELECT ON app.list TO ada; GRANT SELECT (id) ON app.items TO ben";
    on(.., setup, async |case| {
        case.works("ada", "SELECT", "view app.list", "TABLE app.list").await;

        case.change("REVOKE SELECT ON app.items FROM ben; GRANT SELECT ON app.items TO ada").await;
        assert!(case.holds("ada", "SELECT", "view app.list").await);
        let reasons = case.fails("ada", "SELECT", "view app.list", "TABLE app.list").await;
        assert_eq!(reasons, ["ben lacks SELECT on table app.items"]);
    })
    .await;
}

#[tokio::test]
async fn an_invoker_view_needs_the_callers_rights_even_inside_another_view() {
    let setup = "CREATE VIEW app.inner_list WITH (security_invoker) AS TABLE app.items;
        CREATE VIEW app.outer_list AS TABLE app.inner_list; GRANT SELECT ON app.inner_list, app.outer_list TO ada, ben;
        GRANT SELECT ON app.items TO ben";
    on(15.., setup, async |case| {
        for view in ["app.inner_list", "app.outer_list"] {
            let (object, read) = (format!("view {view}"), format!("TABLE {view}"));
            assert_eq!(case.fails("ada", "SELECT", &object, &read).await, ["ada lacks SELECT on table app.items"]);
            case.works("ben", "SELECT", &object, &read).await;
        }
    })
    .await;
}

#[tokio::test]
async fn a_serial_column_needs_its_sequence_and_an_identity_column_does_not() {
    let setup = "CREATE TABLE app.old (id serial); CREATE TABLE app.new (id int GENERATED ALWAYS AS IDENTITY);
        GRANT INSERT ON app.old, app.new TO ada, ben, crew;
        GRANT USAGE ON app.old_id_seq TO ben; GRANT UPDATE ON app.old_id_seq TO crew";
    on(.., setup, async |case| {
        let insert = "INSERT INTO app.old DEFAULT VALUES";
        assert!(case.holds("ada", "INSERT", "table app.old").await);
        let reasons = case.fails("ada", "INSERT", "table app.old", insert).await;
        assert_eq!(reasons, ["ada lacks USAGE on sequence app.old_id_seq"]);
        case.works("ben", "INSERT", "table app.old", insert).await;
        case.works("crew", "INSERT", "table app.old", insert).await;
        case.works("ada", "INSERT", "table app.new", "INSERT INTO app.new DEFAULT VALUES").await;
    })
    .await;
}

#[tokio::test]
async fn an_update_that_filters_needs_select_as_well() {
    on(.., "GRANT UPDATE ON app.items TO ada, ben; GRANT SELECT ON app.items TO ben", async |case| {
        let (update, filtered) = ("UPDATE app.items SET price = 0", "UPDATE app.items SET price = 0 WHERE id = 1");
        assert_eq!(case.works("ada", "UPDATE", ITEMS, update).await, ["FilterNeedsSelect"]);
        assert!(!case.outcome("ada", filtered).await.passed());
        assert!(case.works("ben", "UPDATE", ITEMS, filtered).await.is_empty());
    })
    .await;
}

#[tokio::test]
async fn a_partition_is_read_through_its_parent_but_not_by_name() {
    let setup = "CREATE TABLE app.log (year int) PARTITION BY LIST (year);
        CREATE TABLE app.log_2020 PARTITION OF app.log FOR VALUES IN (2020);
        INSERT INTO app.log VALUES (2020); GRANT SELECT ON app.log TO ada";
    on(.., setup, async |case| {
        case.works("ada", "SELECT", "partitioned-table app.log", "TABLE app.log").await;
        assert_eq!(case.outcome("ada", "TABLE app.log").await, Outcome::Passed(1));
        let reasons = case.fails("ada", "SELECT", "table app.log_2020", "TABLE app.log_2020").await;
        assert_eq!(reasons, ["ada lacks SELECT on table app.log_2020"]);
        assert_eq!(case.judge("ada", "SELECT", "table app.log_2020").notes, ["ThroughParent"]);
    })
    .await;
}

#[tokio::test]
async fn a_policy_runs_its_function_with_the_callers_rights() {
    let setup = format!(
        "{CLOSED_FUNCTION} ALTER TABLE app.items ENABLE ROW LEVEL SECURITY;
        CREATE POLICY rated ON app.items USING (app.rate(id) > 0);
        GRANT SELECT ON app.items TO ada, ben; GRANT EXECUTE ON FUNCTION app.rate TO ben"
    );
    on(.., &setup, async |case| {
        assert_eq!(case.fails("ada", "SELECT", ITEMS, READ_ITEMS).await, LACKS_RATE);
        assert_eq!(case.works("ben", "SELECT", ITEMS, READ_ITEMS).await, ["RowsLimited"]);
        assert_eq!(case.works("keeper", "SELECT", ITEMS, READ_ITEMS).await, ["BypassesRowSecurity"]);
    })
    .await;
}

#[tokio::test]
async fn row_security_with_no_policy_hides_every_row_and_refuses_inserts() {
    on(.., "ALTER TABLE app.items ENABLE ROW LEVEL SECURITY; GRANT ALL ON app.items TO ada", async |case| {
        assert_eq!(case.works("ada", "SELECT", ITEMS, READ_ITEMS).await, ["NoRows"]);
        assert_eq!(case.outcome("ada", READ_ITEMS).await, Outcome::Passed(0));
        let reasons = case.fails("ada", "INSERT", ITEMS, "INSERT INTO app.items DEFAULT VALUES").await;
        assert_eq!(reasons, ["NoInsertPolicy"]);
    })
    .await;
}

#[tokio::test]
async fn a_write_through_a_view_is_no_yes_when_it_may_run_a_computed_column_beneath() {
    let setup = format!(
        "{CLOSED_FUNCTION} CREATE VIEW app.rated AS SELECT id, app.rate(id) FROM app.items;
        CREATE VIEW app.good AS SELECT id FROM app.rated WHERE rate > 0; GRANT ALL ON app.good TO ada"
    );
    on(.., &setup, async |case| {
        // The catalog says which columns a view reads, but not which of them its WHERE clause does.
        for (privilege, write) in [("UPDATE", "UPDATE app.good SET id = 2"), ("DELETE", "DELETE FROM app.good")] {
            assert!(!case.outcome("ada", write).await.passed());
            let judgement = case.judge("ada", privilege, "view app.good");
            assert_eq!(judgement.usable, Usable::Unknown);
            assert_eq!(judgement.reasons, LACKS_RATE);
        }
        case.works("ada", "INSERT", "view app.good", "INSERT INTO app.good VALUES (2)").await;
    })
    .await;
}

#[tokio::test]
async fn a_view_can_be_written_to_though_it_shows_a_computed_column_of_another() {
    let setup = "CREATE VIEW app.taxed AS SELECT id, price * 2 AS gross FROM app.items;
        CREATE VIEW app.shown AS TABLE app.taxed; GRANT ALL ON app.shown TO ada";
    on(.., setup, async |case| {
        case.works("ada", "INSERT", "view app.shown", "INSERT INTO app.shown DEFAULT VALUES").await;
        let reasons = case.fails("ada", "UPDATE", "column app.shown.gross", "UPDATE app.shown SET gross = 1").await;
        assert_eq!(reasons, ["NotUpdatable"]);
    })
    .await;
}
