use grantree_app::api::Edit;
use grantree_core::catalog::Grantee;
use grantree_testbed::materialize::ROOT;

use super::T;
use crate::desk::Desk;
use crate::edits::{SYSTEM, create, grant};
use crate::region::{Region, State, assert_same};

const LACKS_TABLE: Option<(&str, &str)> = Some((r#"TABLE "materialize.public.t""#, "public.t"));

#[tokio::test]
async fn reading_takes_schema_relation_and_cluster_but_not_database() {
    let closed = "REVOKE USAGE ON DATABASE materialize FROM PUBLIC; REVOKE USAGE ON SCHEMA public FROM PUBLIC;
        REVOKE USAGE ON CLUSTER quickstart FROM PUBLIC; CREATE TABLE t (n int)";
    let region = Region::with(ROOT, closed).await;
    for (lacking, cure) in [
        (Some((r#"SCHEMA "materialize.public""#, "public")), "GRANT USAGE ON SCHEMA public TO bo"),
        (LACKS_TABLE, "GRANT SELECT ON TABLE t TO bo"),
        (Some((r#"CLUSTER "quickstart""#, "quickstart")), "GRANT USAGE ON CLUSTER quickstart TO bo"),
        (None, ""),
    ] {
        region.tries("bo", "SELECT n FROM t", ("SELECT", T), lacking).await;
        region.run(ROOT, cure).await;
    }
}

#[tokio::test]
async fn a_view_reads_as_its_owner_does_today() {
    let region = Region::with(ROOT, "CREATE TABLE t (n int); GRANT CREATE ON SCHEMA public TO ann").await;
    region.run("ann", "CREATE VIEW v AS SELECT n FROM t; GRANT SELECT ON TABLE v TO bo").await;
    region.tries("bo", "SELECT n FROM v", ("SELECT", "view public.v"), LACKS_TABLE).await;
    region.run(ROOT, "GRANT SELECT ON TABLE t TO ann").await;
    region.tries("bo", "SELECT n FROM v", ("SELECT", "view public.v"), None).await;
}

#[tokio::test]
async fn a_superuser_s_materialized_view_gets_no_favours() {
    let region = Region::with("dev", "CREATE TABLE t (n int)").await;
    region
        .run(ROOT, "CREATE MATERIALIZED VIEW m IN CLUSTER quickstart AS SELECT n FROM t; GRANT SELECT ON TABLE m TO bo")
        .await;
    region.tries("bo", "SELECT n FROM m", ("SELECT", "materialized-view public.m"), LACKS_TABLE).await;
}

#[tokio::test]
async fn changing_rows_takes_select_too() {
    let region = Region::with("dev", "CREATE TABLE t (n int); GRANT INSERT, UPDATE, DELETE ON TABLE t TO bo").await;
    region.tries("bo", "INSERT INTO t VALUES (1)", ("INSERT", T), None).await;
    for lacking in [LACKS_TABLE, None] {
        region.tries("bo", "UPDATE t SET n = 1", ("UPDATE", T), lacking).await;
        region.tries("bo", "DELETE FROM t", ("DELETE", T), lacking).await;
        region.run("dev", "GRANT SELECT ON TABLE t TO bo").await;
    }
}

#[tokio::test]
async fn of_all_writes_only_an_insert_of_constants_needs_no_cluster() {
    let script = "CREATE TABLE t (n int); GRANT ALL ON TABLE t TO bo; REVOKE USAGE ON CLUSTER quickstart FROM PUBLIC";
    let region = Region::with(ROOT, script).await;
    region.tries("bo", "INSERT INTO t VALUES (1)", ("INSERT", T), None).await;
    region.tries("bo", "DELETE FROM t", ("DELETE", T), Some((r#"CLUSTER "quickstart""#, "quickstart"))).await;
}

#[tokio::test]
async fn createrole_passes_to_members_and_reaches_every_role() {
    let region = Region::with(ROOT, "GRANT org TO ann").await;
    region.refuses("ann", "GRANT team TO bo", "42501 permission denied for SYSTEM").await;
    region.foresees("ann", Edit::assign("bo", "team"), "CREATEROLE").await;
    assert!(Desk::open(&region, "ann").await.session.session_info().unwrap().cannot_create_roles.is_some());

    region.run(ROOT, "GRANT CREATEROLE ON SYSTEM TO org").await;
    region.does("ann", "GRANT team TO bo; CREATE ROLE cy", &[Edit::assign("bo", "team"), create("cy")]).await;
    assert_eq!(Desk::open(&region, "ann").await.session.session_info().unwrap().cannot_create_roles, None);
}

#[tokio::test]
async fn holding_a_system_privilege_is_not_enough_to_give_it() {
    let region = Region::fresh().await;
    let error = "42501 permission denied to GRANT/REVOKE SYSTEM PRIVILEGES";
    region.refuses("dev", "GRANT CREATEDB ON SYSTEM TO bo", error).await;
    region.foresees("dev", grant("bo", "CREATEDB", SYSTEM), "superuser").await;
}

#[tokio::test]
async fn a_role_s_privileges_are_its_own_its_groups_and_everyone_s() {
    let script = "GRANT team TO ann; GRANT org TO team; CREATE SCHEMA s; CREATE TABLE t (n int);
        GRANT USAGE ON SCHEMA s TO org; GRANT SELECT ON TABLE t TO team; GRANT INSERT ON TABLE t TO ann;
        \\connect mz_system
        GRANT CREATEROLE ON SYSTEM TO team";
    let region = Region::with("dev", script).await;
    let shown: State = region.rows("SHOW PRIVILEGES FOR team").await.into_iter().collect();
    let expected = [
        "dev|team|materialize|public|t|table|SELECT",
        "mz_system|team|NULL|NULL|NULL|system|CREATEROLE",
        "dev|org|materialize|NULL|s|schema|USAGE",
        "mz_system|PUBLIC|materialize|NULL|public|schema|USAGE",
        "mz_system|PUBLIC|NULL|NULL|materialize|database|USAGE",
        "mz_system|PUBLIC|NULL|NULL|quickstart|cluster|USAGE",
    ];
    assert_same(&expected.map(str::to_owned).into(), &shown, "as the server shows them");

    let read = Desk::open(&region, "dev").await.session.current();
    let (catalog, team) = (read.catalog(), read.identity(Grantee::Role(read.role_named("team").unwrap())));
    let mut held = State::new();
    for (id, slug) in catalog.object_ids().map(|id| (id, catalog.object(id).kind.slug())) {
        let name = if slug == "system" { "NULL" } else { &catalog.object(id).name };
        if slug == "system" || (!catalog.object(id).system && slug != "network-policy") {
            held.extend(read.held(&team, id).iter().map(|privilege| format!("{name}|{slug}|{privilege}")));
        }
    }
    let last_three = |line: &str| line.splitn(5, '|').last().unwrap().to_owned();
    assert_same(&expected.map(last_three).into(), &held, "as Grantree has them");
}
