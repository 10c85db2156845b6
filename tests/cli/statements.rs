//! `can --sql`, `--file` and `--dump`, and `why`.

use std::process::Command;

use grantree_testbed::PASSWORD;

use crate::program::{Ran, Shop};

const ORDERS: &str = "SET ROLE own; CREATE TABLE app.orders (id serial, note text); CREATE TABLE hr.trail (note text);
    CREATE FUNCTION app.trail() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN INSERT INTO hr.trail VALUES ('tr0ub4dor'); RETURN NEW; END $$;
    CREATE TRIGGER trail AFTER INSERT ON app.orders FOR EACH ROW EXECUTE FUNCTION app.trail();
    GRANT INSERT ON app.orders TO reader;";
const INSERT: &str = "INSERT INTO app.orders (note) VALUES ('hunter2')";

#[tokio::test]
async fn all_that_is_missing_is_listed_and_the_printed_grants_cure_it() {
    let shop = Shop::with(ORDERS).await;
    shop.run("snapshot", &["-o", "then.grantree"]).expect(0, &[]);
    assert!(!shop.read("then.grantree").contains("tr0ub4dor"));
    for source in [&shop.url(), "then.grantree"] {
        let rows = shop.run_on(source, "can", &["ann", "--sql", INSERT, "--format", "json"]).expect(1, &[]);
        let mut missing = rows.rows(&["status", "privilege", "object"]);
        missing.retain(|row| row.starts_with("missing"));
        missing.sort();
        assert_eq!(missing, ["missing INSERT hr.trail", "missing USAGE app.orders_id_seq", "missing USAGE hr"]);
        shop.run_on(source, "can", &["ann", "INSERT", "table", "app.orders"]).expect(1, &["hr.trail"]);
    }
    let cure = shop.run("can", &["ann", "--sql", INSERT, "--format", "sql"]).expect(1, &[]).out;
    assert!(!shop.lets("ann", INSERT).await);
    shop.server.run("shop", &cure).await.unwrap();
    assert!(shop.lets("ann", INSERT).await);
    shop.run("can", &["ann", "--sql", INSERT]).expect(0, &["yes: ann can run this"]);

    shop.run("revoke", &["ann", "INSERT", "table", "hr.trail"])
        .expect(0, &["INSERT on table `app.orders` will stop working"]);
}

#[tokio::test]
async fn asking_runs_nothing_and_sends_nothing() {
    let shop = Shop::with(ORDERS).await;
    shop.server.run("postgres", "ALTER SYSTEM SET log_statement = 'all'").await.unwrap();
    shop.server.run("postgres", "SELECT pg_reload_conf()").await.unwrap();
    let text = format!("COMMIT; {INSERT}; DROP TABLE app.orders; COMMIT");
    shop.run("can", &["postgres", "--sql", &text]).expect(0, &[]);
    assert!(shop.lets("postgres", "TABLE app.orders").await);
    let log = shop.server.log();
    assert!(log.contains("pg_trigger") && !log.contains("hunter2"));
}

#[tokio::test]
async fn a_file_reads_alike_however_it_was_saved_and_bad_text_is_placed() {
    let shop = Shop::with("GRANT CREATE ON SCHEMA app TO ann").await;
    let text = "-- née\nCREATE TABLE app.fees (id int);\nINSERT INTO app.fees VALUES ($1);\nDROP TABLE hr.people;\n";
    let utf_16: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin_1: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
    for saved in [text.into(), format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(), utf_16, latin_1] {
        shop.write("up.sql", saved);
        shop.run("can", &["ann", "--file", "up.sql"])
            .expect(1, &["cannot run 1 of these 3", "no, line 4: DROP TABLE hr.people"]);
    }
    shop.run("can", &["ann", "--sql", "SELECT 1;\nSELECT * FORM t"]).expect(2, &["line 2, column 10", "^"]);
    let unknown =
        shop.run("can", &["ann", "--sql", "DO $$ BEGIN EXECUTE current_user; END $$"]).expect(2, &["dynamic SQL"]);
    assert!(unknown.out.starts_with("unknown"));
    shop.write("big.sql", "SELECT 1;".repeat(200_000));
    shop.run_on("postgres://nobody@127.0.0.1:1/none", "can", &["ann", "--file", "big.sql"]).expect(2, &["1 MB"]);
}

#[tokio::test]
async fn pg_dump_works_once_it_is_said_to() {
    let shop = Shop::with(&format!("ALTER ROLE ann PASSWORD '{PASSWORD}'; {ORDERS}")).await;
    let dumps = || {
        let mut pg_dump = Command::new(shop.server.program("pg_dump"));
        Ran::of(pg_dump.arg(shop.server.url("ann", "shop"))).status == 0
    };
    let cure = shop.run("can", &["ann", "--dump", "--format", "sql"]).expect(1, &[]).out;
    assert!(!dumps());
    shop.server.run("shop", &cure).await.unwrap();
    shop.run("can", &["ann", "--dump"]).expect(0, &[]);
    assert!(dumps());

    shop.server.run("shop", "ALTER TABLE hr.trail ENABLE ROW LEVEL SECURITY").await.unwrap();
    shop.run("can", &["ann", "--dump"]).expect(1, &["hr.trail"]);
    assert!(!dumps());
}

#[tokio::test]
async fn an_error_gets_its_cause_and_its_cure() {
    let shop = Shop::with(ORDERS).await;
    let error = "django.db.utils.ProgrammingError: permission denied for sequence orders_id_seq";
    shop.run("why", &["ann", error]).expect(0, &["USAGE", "app.orders_id_seq"]);
    shop.run("why", &["ann", error, "--format", "sql"])
        .expect(0, &["GRANT USAGE ON SEQUENCE app.orders_id_seq TO ann;"]);
    shop.run("why", &["postgres", error]).expect(2, &["unknown"]);
    shop.run("why", &["ann", "connection reset by peer"]).expect(2, &["no error about access"]);
}

#[tokio::test]
async fn materialize_answers_queries_and_says_what_it_does_not() {
    let shop = Shop::start().await;
    let run = |command, arguments: &[&str]| {
        shop.run_on("demo:materialize", command, &[arguments, &["--database", "shop"]].concat())
    };
    let (table, roles) =
        ("raw.orders", shop.run_on("demo:materialize", "roles", &["--format", "json"]).rows(&["name"]));
    let mut answers = Vec::new();
    for role in roles.iter().filter(|name| name.contains('@')) {
        let by_text = run("can", &[role, "--sql", &format!("SELECT * FROM {table}")]).status;
        assert_eq!(by_text, run("can", &[role, "SELECT", "table", table]).status, "{role}");
        answers.push(by_text);
        run("can", &[role, "--sql", "CREATE TABLE t (id int)"]).expect(2, &["unknown", "Materialize"]);
    }
    assert!(answers.contains(&0) && answers.contains(&1), "{answers:?}");
    run("who", &["SELECT", "table", table]).expect(0, &["holds", "Materialize has no column privileges"]);
}
