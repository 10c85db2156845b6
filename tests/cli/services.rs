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
    CREATE USER supabase_admin SUPERUSER; CREATE ROLE anon; CREATE ROLE authenticated; CREATE ROLE service_role BYPASSRLS;
    CREATE USER authenticator NOINHERIT IN ROLE anon, authenticated, service_role; CREATE ROLE dashboard_user CREATEROLE;
    CREATE USER supabase_auth_admin; CREATE USER boss CREATEROLE BYPASSRLS PASSWORD; CREATE DATABASE shop OWNER boss;
    CREATE USER charts IN ROLE service_role;
    \\connect shop
    CREATE SCHEMA storage AUTHORIZATION supabase_auth_admin; GRANT USAGE ON SCHEMA storage TO boss;
    CREATE TABLE storage.objects (owner text); ALTER TABLE storage.objects OWNER TO supabase_auth_admin, ENABLE ROW LEVEL SECURITY;
    SET ROLE boss; CREATE TABLE staff (n int); GRANT SELECT ON staff TO authenticated; CREATE TABLE plans (n int);
    ALTER TABLE plans ENABLE ROW LEVEL SECURITY;
    CREATE POLICY paying ON plans USING (current_setting('request.jwt.claims')::jsonb -> 'user_metadata' ->> 'plan' = 'pro');
    ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO anon;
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
    assert_eq!(high.pop().unwrap(), "high user-metadata-policy public.plans");
    assert_eq!(high, ["bills", "chat", "everyone", "wipe()"].map(|name| format!("high internet-access public.{name}")));
    let signed_up: Vec<_> =
        found.rows(&["rule", "object"]).into_iter().filter(|row| row.starts_with("signed-up")).collect();
    assert_eq!(signed_up, ["signed-up-access public.staff"]);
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

#[tokio::test]
async fn on_supabase_the_servers_own_lists_say_what_is_reserved_and_what_is_allowed() {
    let settings = r#"service.elevates = 'boss'
        supautils.reserved_roles = 'supabase_admin, supabase_auth_admin, service_role, anon*'
        supautils.reserved_memberships = 'pg_read_server_files'
        supautils.policy_grants = '{"boss": ["storage.objects"]}'"#;
    let shop = start("supautils.privileged_role", "boss", settings, SUPABASE).await;
    shop.server
        .run(
            "shop",
            "CREATE USER keeper; GRANT pg_read_server_files TO keeper WITH ADMIN TRUE, INHERIT FALSE, SET FALSE",
        )
        .await
        .unwrap();
    assert!(
        !as_boss(&shop, "check", &["--format", "json"])
            .rows(&["rule", "role"])
            .contains(&"escalation keeper".to_owned())
    );
    as_boss(&shop, "snapshot", &["-o", "then.grantree"]).expect(0, &[]);
    for refused in [
        &["drop-role", "anon", "--force"][..],
        &["alter-role", "anon", "--login"],
        &["alter-role", "service_role", "--set", "statement_timeout=1s"],
        &["alter-role", "boss", "--no-bypassrls"],
    ] {
        shop.run_on("then.grantree", refused[0], &refused[1..]).expect(2, &["Supabase reserves"]);
    }
    as_boss(&shop, "alter-role", &["charts", "--superuser"]).expect(2, &["being a superuser"]);
    for allowed in [
        &["alter-role", "anon", "--set", "statement_timeout=3s"][..],
        &["alter-role", "charts", "--replication"],
        &["create-policy", "storage.objects", "own", "--using", "owner = 'x'"],
    ] {
        as_boss(&shop, allowed[0], &[&allowed[1..], &["--apply"]].concat()).expect(0, &["so Supabase decides"]);
        as_boss(&shop, "undo", &["--apply"]).expect(0, &[]);
    }
    shop.run_on("then.grantree", "diff", &[&shop.server.url("boss", "shop")]).expect(0, &["No difference"]);
}

#[tokio::test]
async fn on_azure_a_no_about_the_administrator_is_unknown_and_it_grants_on_what_others_own() {
    let script =
        "CREATE ROLE azure_pg_admin; CREATE USER boss CREATEROLE PASSWORD IN ROLE azure_pg_admin; CREATE USER ann;
        CREATE USER dev; CREATE DATABASE shop OWNER dev;\n\\connect shop\nSET ROLE dev; CREATE TABLE pay (n int);";
    let shop = start("azure.extensions", "", "service.elevates = 'azure_pg_admin'", script).await;
    as_boss(&shop, "can", &["boss", "SELECT", "table", "public.pay"]).expect(2, &["unknown", "Azure lets"]);
    as_boss(&shop, "can", &["boss", "--sql", "ALTER TABLE pay ADD m int"]).expect(2, &["unknown"]);
    as_boss(&shop, "can", &["ann", "SELECT", "table", "public.pay"]).expect(1, &[]);
    as_boss(&shop, "grant", &["ann", "SELECT", "table", "public.pay", "--apply"]).expect(0, &["so Azure decides"]);
    assert!(shop.lets("ann", "TABLE pay").await);
    as_boss(&shop, "assign", &["azure_pg_admin", "dev"]).expect(2, &["be put in no role"]);
}

#[tokio::test]
async fn on_neon_a_password_goes_as_typed_and_only_to_a_server_that_is_known() {
    let script =
        "CREATE ROLE neon_superuser; CREATE USER boss CREATEROLE PASSWORD IN ROLE neon_superuser; CREATE DATABASE shop;
        SET ROLE boss; CREATE USER ann;";
    let shop = start("neon.timeline_id", "1", "service.wants_typed_passwords = on", script).await;
    shop.write("typed", PASSWORD);
    let set = |source: &str| {
        let typed = std::fs::File::open(shop.home.path().join("typed")).unwrap();
        Ran::of(shop.command(&["set-password", source, "ann", "--apply"]).stdin(typed))
    };
    set(&shop.server.url("boss", "shop")).expect(2, &["does not verify the server"]);
    let socket =
        format!("host={} port={} user=boss dbname=shop", shop.server.socket_dir().display(), shop.server.port());
    set(&socket).expect(0, &["sent as it was typed"]);
    shop.run_on(&shop.server.url("ann", "shop"), "roles", &[]).expect(0, &[]);
    Ran::of(&mut shop.command(&["connection", "add", "neon", &socket])).expect(0, &[]);
    Ran::of(&mut shop.command(&["connection", "test", "neon"])).expect(0, &["Neon 1"]);
}

#[tokio::test]
async fn the_guides_tasks_work_as_the_administrator_on_rds_and_on_supabase() {
    let own = "\n\\connect shop\nSET ROLE boss; CREATE ROLE staff_read; CREATE ROLE night; CREATE SCHEMA hr; CREATE TABLE hr.pay (n int);
        GRANT SELECT ON hr.pay TO staff_read; GRANT UPDATE ON hr.pay TO PUBLIC;";
    for (marker, value, settings, script) in [
        ("rds.extensions", "", "service.hides_passwords = on\nservice.grants_as_superuser = on", RDS),
        ("supautils.privileged_role", "boss", "service.elevates = 'boss'", SUPABASE),
    ] {
        let shop = start(marker, value, settings, &format!("{script}{own}")).await;
        let apply =
            |arguments: &[&str]| as_boss(&shop, arguments[0], &[&arguments[1..], &["--apply"]].concat()).expect(0, &[]);
        apply(&["onboard", "zoe", "--in", "staff_read"]);
        as_boss(&shop, "can", &["zoe", "--sql", "TABLE hr.pay"]).expect(1, &["USAGE"]);
        apply(&["grant", "staff_read", "USAGE", "schema", "hr"]);
        assert!(shop.lets("zoe", "TABLE hr.pay").await);
        as_boss(&shop, "who", &["SELECT", "table", "hr.pay"]).expect(0, &["zoe"]);
        apply(&["assign", "zoe", "night", "--for", "8h"]);
        as_boss(&shop, "timed", &[]).expect(0, &["zoe"]);
        apply(&["revoke", "public", "UPDATE", "table", "hr.pay"]);
        apply(&["undo"]);
        apply(&["offboard", "zoe", "--drop"]);
        as_boss(&shop, "report", &["-o", "review.html"]).expect(0, &[]);
        assert!(shop.server.connect_as("zoe", "shop").await.is_err() && shop.read("review.html").contains("hr.pay"));
    }
}
