use grantree_app::api::Edit;
use grantree_testbed::materialize::ROOT;

use super::T;
use crate::desk::Desk;
use crate::edits::{SYSTEM, drop_role, grant, revoke, set_owner};
use crate::region::Region;

const TABLE: &str = "CREATE TABLE t (n int);";
const TYPE: &str = "CREATE TYPE tags AS LIST (ELEMENT TYPE = text);";
const STILL_NEEDED: &str = r#"2BP01 role "ann" cannot be dropped because some objects depend on it"#;

#[tokio::test]
async fn a_maker_starts_with_everything_and_types_are_open_to_all() {
    let region = Region::with("dev", &format!("{TABLE}{TYPE} CREATE VIEW v AS SELECT 1; CREATE SECRET s AS 'x'")).await;
    region.has("table materialize.public.t", &["dev=arwd/dev"]).await;
    region.has("view materialize.public.v", &["dev=r/dev"]).await;
    region.has("secret materialize.public.s", &["dev=U/dev"]).await;
    region.has("type materialize.public.tags", &["dev=U/dev", "=U/dev"]).await;
}

#[tokio::test]
async fn only_a_database_s_first_schema_is_open_to_all() {
    let region = Region::with("dev", "CREATE DATABASE mart; CREATE SCHEMA closed").await;
    region.has("database mart", &["dev=UC/dev", "mz_support=U/dev"]).await;
    region.has("schema mart.public", &["dev=UC/dev", "mz_support=U/dev", "=U/dev"]).await;
    region.has("schema materialize.closed", &["dev=UC/dev", "mz_support=U/dev"]).await;
}

#[tokio::test]
async fn members_hold_what_their_role_is_granted() {
    let region = Region::with("dev", TABLE).await;
    let edits = [Edit::assign("ann", "team"), grant("team", "SELECT", T)];
    region.does("dev", "GRANT team TO ann; GRANT SELECT ON TABLE t TO team", &edits).await;
    region.has("table materialize.public.t", &["dev=arwd/dev", "team=r/dev"]).await;
    region.holds("ann", "SELECT", true).await;
    region.holds("bo", "SELECT", false).await;
}

#[tokio::test]
async fn what_everyone_has_outlasts_a_revoke() {
    let region = Region::with("dev", &format!("{TABLE} GRANT SELECT ON TABLE t TO ann")).await;
    let edits = [grant("public", "SELECT,DELETE", T), revoke("ann", "SELECT", T)];
    region.does("dev", "GRANT SELECT, DELETE ON TABLE t TO PUBLIC; REVOKE SELECT ON TABLE t FROM ann", &edits).await;
    region.has("table materialize.public.t", &["dev=arwd/dev", "=rd/dev"]).await;
    region.holds("ann", "SELECT", true).await;
}

#[tokio::test]
async fn only_an_owner_grants() {
    let region = Region::with("dev", &format!("{TABLE} GRANT SELECT ON TABLE t TO ann")).await;
    region.refuses("ann", "GRANT SELECT ON TABLE t TO bo", "42501 must be owner of TABLE materialize.public.t").await;
    region.foresees("ann", grant("bo", "SELECT", T), "public.t").await;
    region.run(ROOT, "GRANT dev TO ann").await;
    region.does("ann", "GRANT SELECT ON TABLE t TO bo", &[grant("bo", "SELECT", T)]).await;
}

#[tokio::test]
async fn a_materialized_view_goes_by_table_only_in_grants() {
    let (region, view) =
        (Region::with("dev", "CREATE MATERIALIZED VIEW m AS SELECT 1").await, "materialized-view public.m");
    region.does("dev", "GRANT SELECT ON TABLE m TO ann", &[grant("ann", "SELECT", view)]).await;
    region.has("materialized-view materialize.public.m", &["dev=r/dev", "ann=r/dev"]).await;
    let error = "42501 must be owner of MATERIALIZED VIEW materialize.public.m";
    region.refuses("ann", "GRANT SELECT ON TABLE m TO bo", error).await;
    region.foresees("ann", grant("bo", "SELECT", view), "public.m").await;
}

#[tokio::test]
async fn a_privilege_must_suit_its_object() {
    let region = Region::with("dev", TABLE).await;
    for misfit in ["USAGE", "CREATEDB"] {
        let error = format!("XX000 invalid privilege types {misfit} for TABLE \"materialize.public.t\"");
        region.refuses("dev", &format!("GRANT SELECT, {misfit} ON TABLE t TO ann"), &error).await;
        region.foresees("dev", grant("ann", misfit, T), misfit).await;
    }
    region.foresees("dev", grant("ann", "TRUNCATE", T), "TRUNCATE").await;
    region.foresees(ROOT, grant("ann", "CONNECT", "database materialize"), "CONNECT").await;
}

#[tokio::test]
async fn a_new_owner_steps_into_every_entry() {
    let region = Region::with("dev", TYPE).await;
    region.does(ROOT, "ALTER TYPE tags OWNER TO bo", &[set_owner("type public.tags", "bo")]).await;
    region.has("type materialize.public.tags", &["bo=U/bo", "=U/bo"]).await;
}

#[tokio::test]
async fn each_holder_of_system_privileges_has_a_row() {
    let region = Region::fresh().await;
    let sql = "GRANT CREATECLUSTER ON SYSTEM TO bo; GRANT CREATEROLE, CREATEDB ON SYSTEM TO PUBLIC";
    region
        .does(ROOT, sql, &[grant("bo", "CREATECLUSTER", SYSTEM), grant("public", "CREATEROLE,CREATEDB", SYSTEM)])
        .await;
    region.has(SYSTEM, &["mz_system=RBNP/mz_system", "dev=RBN/mz_system", "bo=N/mz_system", "=RB/mz_system"]).await;
}

#[tokio::test]
async fn what_is_built_in_neither_gives_nor_takes_grants() {
    let region = Region::with("dev", TABLE).await;
    let error = "XX000 system item 'mz_catalog.mz_objects' cannot be modified";
    region.refuses(ROOT, "GRANT SELECT ON TABLE mz_objects TO bo", error).await;
    region.foresees(ROOT, grant("bo", "SELECT", "view mz_catalog.mz_objects"), "mz_objects").await;
    let error = "XX000 system cluster 'mz_system' cannot be modified";
    region.refuses(ROOT, "GRANT CREATE ON CLUSTER mz_system TO bo", error).await;
    region.foresees(ROOT, grant("bo", "CREATE", "cluster mz_system"), "mz_system").await;
    region.refuses(ROOT, "GRANT SELECT ON TABLE t TO mz_monitor", "XX000 role name").await;
    region.foresees(ROOT, grant("mz_monitor", "SELECT", T), "mz_monitor").await;
}

#[tokio::test]
async fn a_role_with_a_privilege_must_lose_it_before_a_drop() {
    let region = Region::with("dev", &format!("{TABLE} GRANT SELECT ON TABLE t TO ann")).await;
    region.refuses("dev", "DROP ROLE ann", STILL_NEEDED).await;
    let desk = Desk::open(&region, "dev").await;
    desk.there_and_back([drop_role("ann", None)]).await;
    region.does("dev", "REVOKE SELECT ON TABLE t FROM ann; DROP ROLE ann", &[drop_role("ann", None)]).await;
}

#[tokio::test]
async fn an_owner_must_be_rid_of_what_it_owns_before_a_drop() {
    let region = Region::with(ROOT, "GRANT CREATEDB ON SYSTEM TO ann").await;
    region.run("ann", "CREATE DATABASE mart").await;
    region.run(ROOT, "REVOKE CREATEDB ON SYSTEM FROM ann").await;
    region.refuses("dev", "DROP ROLE ann", STILL_NEEDED).await;
    region.foresees("dev", drop_role("ann", None), "own").await;
    region.run("ann", "DROP DATABASE mart").await;
    region.does("dev", "DROP ROLE ann", &[drop_role("ann", None)]).await;
}
