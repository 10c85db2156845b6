//! `who`, and the same gains in `diff` and the review. Each way that is listed is really taken.

use crate::program::Shop;

const PAYROLL: &str = "
    CREATE ROLE payroll; CREATE USER holder IN ROLE payroll; CREATE USER switcher NOINHERIT IN ROLE payroll;
    CREATE USER granter; GRANT payroll TO granter WITH ADMIN TRUE, INHERIT FALSE, SET FALSE;
    CREATE USER viewer; CREATE USER namer; CREATE USER copier; CREATE USER elder; CREATE USER slicer; CREATE USER caller;
    CREATE USER invoker; CREATE USER mirror REPLICATION; CREATE USER runner IN ROLE pg_execute_server_program;
    CREATE USER writer; GRANT USAGE ON SCHEMA app, hr TO PUBLIC;
    SET ROLE own;
    CREATE TABLE hr.everyone (name text, pay int) PARTITION BY LIST (name);
    CREATE TABLE hr.staff PARTITION OF hr.everyone DEFAULT PARTITION BY LIST (pay);
    CREATE TABLE hr.rest PARTITION OF hr.staff DEFAULT;
    CREATE VIEW app.inner_view AS SELECT name, pay * 12 AS yearly FROM hr.staff;
    CREATE VIEW app.outer_view AS SELECT name, (SELECT max(yearly) FROM app.inner_view) AS most FROM hr.staff;
    CREATE VIEW app.names AS SELECT name FROM hr.staff;
    CREATE VIEW app.as_caller WITH (security_invoker) AS TABLE hr.staff;
    CREATE VIEW app.editable AS SELECT pay FROM hr.staff;
    CREATE MATERIALIZED VIEW app.copied AS SELECT pay FROM hr.staff;
    CREATE FUNCTION app.pay_of(who text) RETURNS int SECURITY DEFINER SET search_path = pg_catalog, pg_temp
        LANGUAGE plpgsql AS $$ BEGIN RETURN (SELECT pay FROM hr.staff WHERE name = who); END $$;
    REVOKE ALL ON FUNCTION app.pay_of FROM PUBLIC; GRANT EXECUTE ON FUNCTION app.pay_of TO caller;
    GRANT SELECT ON hr.staff TO payroll; GRANT SELECT ON app.outer_view TO viewer; GRANT SELECT ON app.copied TO copier;
    GRANT SELECT ON app.names TO namer; GRANT SELECT (name) ON app.inner_view TO namer; GRANT UPDATE ON app.editable TO writer;
    GRANT SELECT ON hr.everyone TO elder; GRANT SELECT ON hr.rest TO slicer; GRANT SELECT ON app.as_caller TO invoker;";

/// Each row of `who`, with a statement that takes that way.
const WAYS: [(&str, &str); 11] = [
    ("caller function app.pay_of(text)", "SELECT app.pay_of('x')"),
    ("copier materialized-view app.copied", "TABLE app.copied"),
    ("elder parent hr.everyone", "SELECT pay FROM hr.everyone"),
    ("granter grants-itself payroll", "GRANT payroll TO granter; SELECT pay FROM hr.staff"),
    ("holder holds payroll", "SELECT pay FROM hr.staff"),
    ("mirror replication", "SELECT pg_create_physical_replication_slot('way', false, true)"),
    ("postgres holds", "SELECT pay FROM hr.staff"),
    ("runner escalation pg_execute_server_program", "COPY (SELECT 1 WHERE false) TO PROGRAM 'cat'"),
    ("slicer partition hr.rest", "SELECT pay FROM hr.rest"),
    ("switcher set-role payroll", "SET ROLE payroll; SELECT pay FROM hr.staff"),
    ("viewer view app.outer_view", "SELECT most FROM app.outer_view"),
];

#[tokio::test]
async fn every_means_is_listed_and_no_other() {
    let shop = Shop::with(PAYROLL).await;
    shop.run("snapshot", &["-o", "then.grantree"]).expect(0, &[]);
    for source in [&shop.url(), "then.grantree"] {
        let who = |privilege| {
            let arguments = [privilege, "column", "hr.staff.pay", "--format", "json"];
            shop.run_on(source, "who", &arguments).expect(0, &[]).rows(&["role", "how", "through"])
        };
        assert_eq!(who("SELECT"), WAYS.map(|way| way.0));
        assert_eq!(
            who("UPDATE"),
            ["postgres holds", "runner escalation pg_execute_server_program", "writer view app.editable"]
        );
    }
    for (row, sql) in WAYS {
        assert!(shop.lets(row.split(' ').next().unwrap(), sql).await, "{row}");
    }
    assert!(shop.lets("writer", "UPDATE app.editable SET pay = 1").await);
    assert!(!shop.lets("invoker", "TABLE app.as_caller").await && !shop.lets("namer", "TABLE app.inner_view").await);
}

#[tokio::test]
async fn a_widened_view_or_function_is_a_gain() {
    let shop = Shop::with(PAYROLL).await;
    let since = |name: &str| shop.run_on(name, "diff", &[&shop.url(), "--fail-on", "gained"]);
    shop.run("snapshot", &["-o", "first.grantree"]).expect(0, &[]);
    since("first.grantree").expect(0, &[]);
    shop.run("grant", &["ann", "SELECT", "view", "app.inner_view", "--result", "result.json"]).expect(0, &["hr.staff"]);
    assert_eq!(shop.result()["warnings"][0]["id"], "data-exposed");

    shop.server
        .run("shop", "CREATE OR REPLACE VIEW app.names AS SELECT name || pay AS name FROM hr.staff")
        .await
        .unwrap();
    since("first.grantree").expect(1, &["namer", "hr.staff.pay", "app.names"]);

    shop.run("snapshot", &["-o", "second.grantree"]).expect(0, &[]);
    let wider = "CREATE OR REPLACE FUNCTION app.pay_of(who text) RETURNS int SECURITY DEFINER
        SET search_path = pg_catalog, pg_temp LANGUAGE sql AS $$ SELECT pay FROM app.\"Mixed Case\" $$";
    shop.server.run("shop", wider).await.unwrap();
    since("second.grantree").expect(1, &["caller", "Mixed Case", "app.pay_of"]);

    shop.run("snapshot", &["-o", "third.grantree"]).expect(0, &[]);
    let unreadable = "CREATE OR REPLACE FUNCTION app.pay_of(who text) RETURNS int SECURITY DEFINER
        SET search_path = pg_catalog, pg_temp LANGUAGE plpgsql AS $$ BEGIN EXECUTE who; RETURN 1; END $$";
    shop.server.run("shop", unreadable).await.unwrap();
    since("third.grantree").expect(1, &["caller", "app.pay_of", "cannot be read"]);
}

#[tokio::test]
async fn a_snapshot_of_format_1_says_what_it_cannot_answer() {
    let shop = Shop::start().await;
    shop.write("old.grantree", include_bytes!("../snapshots/format-1.grantree"));
    let held =
        shop.run_on("old.grantree", "access", &["--format", "json"]).rows(&["kind", "privilege", "database", "object"]);
    let (database, table) = held.iter().find_map(|row| row.strip_prefix("table INSERT ")?.split_once(' ')).unwrap();
    shop.run_on("old.grantree", "who", &["SELECT", "table", table, "--database", database])
        .expect(0, &["format 1", "holds"]);
    let insert = format!("INSERT INTO {table} DEFAULT VALUES");
    shop.run_on("old.grantree", "can", &["postgres", "--sql", &insert, "--database", database])
        .expect(2, &["unknown", "format 1"]);
}

#[tokio::test]
async fn gains_and_losses_that_no_privilege_shows_fail_a_diff() {
    let shop = Shop::with(
        "CREATE TABLE hr.pay (login name, amount int); CREATE VIEW app.mine AS SELECT * FROM hr.pay WHERE login = user;
        GRANT SELECT ON app.mine TO ann",
    )
    .await;
    for (sql, fail_on, status, words) in [
        ("CREATE OR REPLACE VIEW app.mine AS  SELECT * FROM hr.pay WHERE (login = user)", "any", 0, "No difference"),
        ("CREATE OR REPLACE VIEW app.mine AS TABLE hr.pay", "gained", 1, "ann may now read more through app.mine"),
        ("GRANT team TO ann WITH ADMIN OPTION", "gained", 1, "ann can now put others in team"),
        ("ALTER ROLE team LOGIN", "gained", 1, "team can now log in"),
        ("ALTER ROLE team NOLOGIN", "lost", 1, "team can no longer log in"),
        ("ALTER TABLE hr.people ENABLE ROW LEVEL SECURITY", "lost", 1, "lost every row of hr.people"),
    ] {
        shop.run("snapshot", &["-o", "then.grantree"]).expect(0, &[]);
        shop.server.run("shop", sql).await.unwrap();
        shop.run_on("then.grantree", "diff", &[&shop.url(), "--fail-on", fail_on]).expect(status, &[words]);
    }
    shop.run("revoke", &["reader", "USAGE", "schema", "app", "--deny", "unusable"])
        .expect(2, &["`ann` will not be able"]);
    shop.server.run("shop", "GRANT USAGE ON SCHEMA hr TO ann; GRANT SELECT (login) ON hr.pay TO ann").await.unwrap();
    let cure = shop.run("why", &["ann", "permission denied for table pay", "--format", "sql"]).expect(2, &["(amount)"]);
    assert!(cure.out.lines().all(|line| line.is_empty() || line.starts_with("--")), "{}", cure.out);
}

#[tokio::test]
async fn a_table_that_a_trigger_copies_to_is_named() {
    let shop = Shop::with(
        "CREATE TABLE hr.pay (amount int) PARTITION BY LIST (amount); CREATE TABLE hr.rest PARTITION OF hr.pay DEFAULT;
        CREATE TABLE hr.plain (id int); CREATE TABLE app.log (doc jsonb); GRANT SELECT ON app.log TO ann;
        CREATE FUNCTION hr.copy() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN INSERT INTO app.log VALUES (to_jsonb(NEW)); RETURN NEW; END';
        CREATE FUNCTION hr.hide() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN EXECUTE TG_ARGV[0]; RETURN NEW; END';
        CREATE TRIGGER copy AFTER INSERT ON hr.pay FOR EACH ROW EXECUTE FUNCTION hr.copy();
        CREATE TRIGGER hide AFTER UPDATE ON hr.plain FOR EACH ROW EXECUTE FUNCTION hr.hide('SELECT')",
    )
    .await;
    shop.run("snapshot", &["-o", "then.grantree"]).expect(0, &[]);
    for source in [&shop.url(), "then.grantree"] {
        let who = |privilege, kind, name| shop.run_on(source, "who", &[privilege, kind, name]);
        who("SELECT", "column", "hr.pay.amount").expect(0, &["writes to `app.log`, whose readers may see copies"]);
        who("SELECT", "table", "hr.rest").expect(0, &["writes to `app.log`"]);
        who("SELECT", "table", "hr.plain").expect(0, &["cannot be read in full, and may copy"]);
        for quiet in [who("UPDATE", "table", "hr.pay"), who("SELECT", "table", "app.log")] {
            assert!(!quiet.expect(0, &[]).err.contains("trigger"));
        }
    }
}

#[tokio::test]
async fn a_yes_gives_the_condition_that_policies_put_on_the_row() {
    let shop = Shop::with(
        "CREATE TABLE app.notes (author name, size int); GRANT ALL ON app.notes TO ann;
        ALTER TABLE app.notes ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON app.notes USING (author = current_user)",
    )
    .await;
    let can = |sql| shop.run("can", &["ann", "--sql", sql]);
    let insert = "INSERT INTO app.notes VALUES ('other', 1)";
    can(insert).expect(0, &["refuses a row that INSERT writes to app.notes unless author = CURRENT_USER"]);
    assert!(!can("TABLE app.notes").expect(0, &[]).out.contains("refuses"));
    let error = r#"new row violates row-level security policy for table "notes""#;
    let why = shop.run("why", &["ann", error]).expect(0, &["author = CURRENT_USER"]);
    assert_eq!(why.out.matches("The row passed no policy").count(), 1, "{}", why.out);

    let more = "CREATE POLICY nobody ON app.notes FOR INSERT WITH CHECK (author IS NULL);
        CREATE POLICY small ON app.notes AS RESTRICTIVE FOR INSERT WITH CHECK (size < 9)";
    shop.server.run("shop", more).await.unwrap();
    can(insert).expect(0, &["unless ((author IS NULL) OR (author = CURRENT_USER)) AND (size < 9)"]);
    shop.server.run("shop", "CREATE POLICY anyone ON app.notes WITH CHECK (true)").await.unwrap();
    can(insert).expect(0, &["unless size < 9"]);
}

#[tokio::test]
async fn dropping_an_owner_warns_of_its_defaults_and_offers_all_that_a_broken_insert_needs() {
    let shop = Shop::with(
        "CREATE ROLE maker; CREATE ROLE heir; CREATE USER migrator IN ROLE maker; CREATE SCHEMA big AUTHORIZATION maker;
        SET ROLE maker; CREATE TABLE big.t (id serial); GRANT INSERT ON big.t TO PUBLIC;
        ALTER DEFAULT PRIVILEGES IN SCHEMA big GRANT SELECT ON TABLES TO ann",
    )
    .await;
    shop.run("drop-role", &["maker", "--reassign-to", "heir", "--force"]).expect(
        0,
        &["go with it, so `ann` will get nothing", "Grant USAGE on big to migrator", "Grant USAGE on big.t_id_seq"],
    );
}
