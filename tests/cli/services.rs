//! Managed services, on stock PostgreSQL with a module for what SQL cannot mimic.

use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server};

use crate::program::{Ran, Shop};

const RDS: &str = "
    CREATE USER rdsadmin SUPERUSER; CREATE ROLE rds_superuser; CREATE ROLE rds_replication; CREATE ROLE rds_iam;
    GRANT rds_replication, pg_read_all_data, pg_write_all_data TO rds_superuser WITH ADMIN OPTION;
    CREATE USER boss CREATEROLE CREATEDB PASSWORD IN ROLE rds_superuser; CREATE DATABASE shop OWNER boss;
    CREATE ROLE theirs; CREATE ROLE ops IN ROLE rds_superuser; CREATE USER robot IN ROLE ops;
    CREATE USER clerk; GRANT ops TO clerk WITH ADMIN TRUE, INHERIT FALSE, SET FALSE; CREATE USER feed IN ROLE rds_replication;
    SET ROLE boss; CREATE ROLE readers; CREATE USER ann;";

const SUPABASE: &str = "
    CREATE USER supabase_admin SUPERUSER; CREATE ROLE anon; CREATE ROLE service_role BYPASSRLS;
    CREATE USER authenticator NOINHERIT IN ROLE anon, service_role; CREATE ROLE dashboard_user CREATEROLE;
    CREATE USER supabase_auth_admin; CREATE USER boss CREATEROLE BYPASSRLS PASSWORD; CREATE DATABASE shop OWNER boss;
    CREATE USER charts IN ROLE service_role;
    \\connect shop
    SET ROLE boss; ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO anon;
    CREATE TABLE bills (n int); CREATE TABLE people (id text); CREATE TABLE chat (n int);
    ALTER TABLE people ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON people USING (id = current_setting('app.id', true));
    ALTER TABLE chat ENABLE ROW LEVEL SECURITY; CREATE POLICY any_row ON chat FOR SELECT TO anon USING (true);
    INSERT INTO bills VALUES (1); INSERT INTO people VALUES ('x'); INSERT INTO chat VALUES (1);
    CREATE VIEW everyone AS SELECT DISTINCT id FROM people; CREATE VIEW mine WITH (security_invoker) AS TABLE people;
    CREATE FUNCTION wipe() RETURNS void SECURITY DEFINER LANGUAGE sql AS 'DELETE FROM public.people';";

async fn start(marker: &str, value: &str, settings: &str, script: &str) -> Shop {
    let server = Server::like_service(DEFAULT_MAJOR, marker, value).unwrap().conf(settings).start().await.unwrap();
    server.run_script(&script.replace("PASSWORD", &format!("PASSWORD '{PASSWORD}'"))).await.unwrap();
    Shop { server, home: tempfile::tempdir().unwrap() }
}

fn as_boss(shop: &Shop, command: &str, arguments: &[&str]) -> Ran {
    shop.run_on(&shop.server.url("boss", "shop"), command, arguments)
}

#[tokio::test]
async fn on_rds_the_administrator_reads_and_grants_and_only_the_customers_mistakes_are_found() {
    let shop = start("rds.extensions", "", "service.hides_passwords = on\nservice.grants_as_superuser = on", RDS).await;
    assert!(!shop.lets("boss", "TABLE pg_authid").await);
    as_boss(&shop, "snapshot", &["-o", "then.grantree"]).expect(0, &[]);
    for source in [&shop.server.url("boss", "shop"), "then.grantree"] {
        let found = shop.run_on(source, "check", &["--format", "json"]).expect(1, &["service's administrator"]);
        let mut found = found.rows(&["severity", "rule", "role"]);
        found.retain(|row| !row.starts_with("low"));
        assert_eq!(found, ["high escalation clerk", "high escalation robot", "medium replication-login feed"]);
    }
    as_boss(&shop, "assign", &["ann", "rds_superuser", "--deny", "escalation"]).expect(2, &["administrator"]);
    as_boss(&shop, "assign", &["ann", "theirs", "--deny", "service-decides"]).expect(2, &["Amazon RDS"]);
    for change in [
        &["assign", "ann", "readers"][..],
        &["assign", "ann", "theirs"],
        &["unassign", "robot", "ops"],
        &["create-role", "bo", "--in", "readers", "--in", "rds_iam"],
        &["onboard", "cy", "--in", "readers"],
    ] {
        as_boss(&shop, change[0], &[&change[1..], &["--apply"]].concat()).expect(0, &[]);
        shop.run_on("then.grantree", "diff", &[&shop.server.url("boss", "shop")]).expect(1, &[]);
        as_boss(&shop, "undo", &["--apply"]).expect(0, &[]);
        shop.run_on("then.grantree", "diff", &[&shop.server.url("boss", "shop")]).expect(0, &["No difference"]);
    }
}

#[tokio::test]
async fn where_rds_keeps_to_the_stock_rules_a_grant_still_works_and_a_refusal_changes_nothing() {
    let shop = start("rds.extensions", "", "", RDS).await;
    as_boss(&shop, "assign", &["ann", "theirs", "--apply"]).expect(2, &["permission denied"]);
    as_boss(&shop, "assign", &["ann", "readers", "--apply"]).expect(0, &[]);
    assert!(shop.lets("ann", "SET ROLE readers").await && !shop.lets("ann", "SET ROLE theirs").await);
    as_boss(&shop, "assign", &["feed", "readers", "--apply"]).expect(0, &[]);
    as_boss(&shop, "undo", &["--apply"]).expect(0, &[]);
    as_boss(&shop, "unassign", &["ann", "readers", "--apply"]).expect(0, &[]);
    assert!(!shop.lets("ann", "SET ROLE readers").await && !shop.lets("feed", "SET ROLE readers").await);
}

#[tokio::test]
async fn on_supabase_what_the_internet_reaches_is_high() {
    let shop = start("supautils.privileged_role", "boss", "", SUPABASE).await;
    let found = as_boss(&shop, "check", &["--format", "json"]).expect(1, &[]);
    let mut high = found.rows(&["severity", "rule", "object"]);
    high.retain(|row| row.starts_with("high"));
    high.sort();
    assert_eq!(high, ["bills", "chat", "everyone", "wipe()"].map(|name| format!("high internet-access public.{name}")));
    for (table, is_open) in [("bills", true), ("chat", true), ("everyone", true), ("people", false), ("mine", false)] {
        assert_eq!(
            shop.lets("authenticator", &format!("SET ROLE anon; SELECT 1 / count(*) FROM {table}")).await,
            is_open
        );
    }
    let blamed = found.rows(&["role"]);
    assert!(blamed.contains(&"charts".to_owned()));
    assert!(!found.rows(&["rule", "role"]).contains(&"bypassrls-login boss".to_owned()));
    for role in ["authenticator", "dashboard_user", "supabase_admin", "supabase_auth_admin"] {
        assert!(!blamed.contains(&role.to_owned()), "{role}: {}", found.out);
    }
    as_boss(&shop, "grant", &["supabase_auth_admin", "SELECT", "table", "public.bills", "--apply"]).expect(0, &[]);
    as_boss(&shop, "drop-role", &["dashboard_user"]).expect(2, &["system role"]);
}

#[tokio::test]
async fn on_any_other_server_a_vendors_name_hides_nothing() {
    let shop = Shop::with("CREATE USER rdstopmgr SUPERUSER; ALTER DATABASE shop SET rds.extensions = 'x'").await;
    shop.run("roles", &[]).expect(0, &["rdstopmgr"]);
    shop.run("drop-role", &["rdstopmgr"]).expect(0, &["DROP ROLE"]);
}
