use grantree_testbed::materialize::ROOT;

use crate::desk::Desk;
use crate::edits::{SYSTEM, by_default, drop_role};
use crate::region::Region;

#[tokio::test]
async fn a_new_region_comes_with_four_rules() {
    let expected = [
        "type of PUBLIC in system =U",
        "database of PUBLIC in system mz_support=U",
        "schema of PUBLIC in system mz_support=U",
        "cluster of PUBLIC in system mz_support=U",
    ];
    Region::fresh().await.has("default", &expected).await;
}

#[tokio::test]
async fn a_rule_for_tables_gives_views_select_alone() {
    let region = Region::fresh().await;
    let sql = "ALTER DEFAULT PRIVILEGES FOR ROLE dev GRANT ALL PRIVILEGES ON TABLES TO bo;
        ALTER DEFAULT PRIVILEGES FOR ROLE dev IN SCHEMA materialize.public GRANT DELETE ON TABLES TO PUBLIC";
    let edits = [
        by_default("dev", SYSTEM, "table", "bo", "ALL"),
        by_default("dev", "schema public", "table", "public", "DELETE"),
    ];
    region.does("dev", sql, &edits).await;
    region.run("dev", "CREATE TABLE t (n int); CREATE VIEW v AS SELECT 1").await;
    region.has("table materialize.public.t", &["dev=arwd/dev", "bo=arwd/dev", "=d/dev"]).await;
    region.has("view materialize.public.v", &["dev=r/dev", "bo=r/dev"]).await;
    let sql = "ALTER DEFAULT PRIVILEGES FOR ROLE dev GRANT SELECT ON VIEWS TO bo";
    region.refuses("dev", sql, "42601 For object type VIEW, you must specify 'TABLE'").await;
}

#[tokio::test]
async fn a_rule_for_every_creator_is_a_superuser_s_to_make() {
    let region = Region::with(ROOT, "GRANT CREATE ON SCHEMA public TO ann").await;
    let sql = "ALTER DEFAULT PRIVILEGES FOR ALL ROLES GRANT UPDATE ON TABLES TO bo";
    let edit = by_default("PUBLIC", SYSTEM, "table", "bo", "UPDATE");
    region.refuses("dev", sql, "42501 permission denied to ALTER DEFAULT PRIVILEGES FOR ALL ROLES").await;
    region.foresees("dev", edit.clone(), "superuser").await;
    region.does(ROOT, sql, &[edit]).await;
    region.run("ann", "CREATE TABLE t (n int)").await;
    region.has("table materialize.public.t", &["ann=arwd/ann", "bo=w/ann"]).await;
}

#[tokio::test]
async fn a_role_named_in_a_rule_must_leave_it_before_a_drop() {
    let region = Region::with("dev", "ALTER DEFAULT PRIVILEGES FOR ROLE dev GRANT USAGE ON SECRETS TO bo").await;
    let error = "2BP01 role \"bo\" cannot be dropped because some objects depend on it\n\
        bo: default privileges on SECRETS granted to bo";
    region.refuses("dev", "DROP ROLE bo", error).await;
    Desk::open(&region, "dev").await.there_and_back([drop_role("bo", None)]).await;
    region.does("dev", "GRANT bo TO dev; DROP OWNED BY bo; DROP ROLE bo", &[drop_role("bo", None)]).await;
}
