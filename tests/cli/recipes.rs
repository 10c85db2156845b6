//! A list of users, the three tasks and saved connections. What they make is really used.

use sqlx::{Connection, PgConnection};

use crate::program::{Ran, Shop};

const LIST: &str = "name,groups,description\nzoë,team,Zoë Ek\nann,team;support,\n";

#[tokio::test]
async fn a_list_reads_alike_however_it_was_saved_and_twice_changes_nothing() {
    let shop = Shop::with("CREATE ROLE support; CREATE USER gone IN ROLE support").await;
    let script = |bytes: Vec<u8>| {
        shop.write("list.csv", bytes);
        shop.run("roster", &["list.csv", "--format", "sql"]).expect(0, &["gone"]).out
    };
    let plain = script(LIST.into());
    let untidy = "Staff, March;;;\r\n;;;\r\n User Name ;Teams;Full name;Desk\r\nzoë ;team;Zoë Ek;4\r\n\r\nann;\"team, support\";;5\r\n;;;\r\n";
    let utf16 = format!("\u{FEFF}{}", LIST.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in
        [format!("\u{FEFF}sep=,\r\n{LIST}").into(), untidy.into(), untidy.chars().map(|it| it as u8).collect(), utf16]
    {
        assert_eq!(script(saved), plain);
    }
    for (text, words) in [
        ("", "headings"),
        ("name,groups\nx,team\nTotal: 1 user,", "line 3"),
        ("name,groups\nx,teem", "line 2: there is no group `teem`"),
        ("name,groups,until\nx,team,01/02/2027", "line 2"),
    ] {
        shop.write("bad.csv", text);
        shop.run("roster", &["bad.csv", "--apply"]).expect(2, &[words]);
    }

    let handed = shop.run("roster", &["list.csv", "--generate-passwords", "--apply"]).expect(0, &[]);
    let password = handed.out.lines().find_map(|line| line.strip_prefix("zoë,")).unwrap();
    assert!(handed.out.lines().count() == 2 && !handed.err.contains(password));
    let url = shop.server.url("zoë", "shop").replace(grantree_testbed::PASSWORD, password);
    PgConnection::connect(&url).await.unwrap();
    assert!(!shop.run("log", &["--format", "json"]).out.contains(password));
    shop.run("roster", &["list.csv", "--generate-passwords", "--apply", "--result", "result.json"]).expect(0, &[]);
    assert_eq!(shop.result()["outcome"], "unchanged");
    assert!(shop.lets("gone", "SELECT").await);
    shop.run("roster", &["list.csv", "--disable-leavers", "--apply"]).expect(0, &[]);
    assert!(shop.server.connect_as("gone", "shop").await.is_err());
}

#[tokio::test]
async fn a_new_service_works_for_what_its_migrations_make() {
    let shop = Shop::start().await;
    shop.run("new-service", &["pay", "app", "--apply"]).expect(0, &[]);
    shop.server.run("shop", "CREATE USER looks IN ROLE pay_read").await.unwrap();
    let mut migrator = shop.server.connect_as("pay_migrator", "shop").await.unwrap();
    let migration = "CREATE TABLE app.later (id serial); ALTER TABLE app.\"Mixed Case\" ADD note text; CREATE FUNCTION app.g() RETURNS int RETURN 1";
    sqlx::raw_sql(migration).execute(&mut migrator).await.unwrap();
    for (role, sql, passes) in [
        ("pay_app", "INSERT INTO app.later DEFAULT VALUES RETURNING app.g(), app.f(1)", true),
        ("pay_app", "DROP TABLE app.later", false),
        ("looks", "TABLE app.later; TABLE app.v", true),
        ("looks", "DELETE FROM app.later", false),
        ("ann", "SELECT app.f(1)", false),
        ("ann", "SELECT app.g()", false),
    ] {
        assert_eq!(shop.lets(role, sql).await, passes, "{role}: {sql}");
    }
}

#[tokio::test]
async fn a_read_only_login_gets_at_no_hidden_column_and_its_rules_keep_it_so() {
    let shop = Shop::with(r#"CREATE VIEW app.wages AS SELECT id, pay * 12 AS yearly FROM app."Mixed Case""#).await;
    let options = ["--except", r#"app."Mixed Case".pay"#, "--until", "90d", "--keep", "access.yaml", "--apply"];
    shop.run("read-only-login", &[&["agent", "app"], &options[..]].concat()).expect(0, &["app.wages"]);
    for (sql, passes) in [
        (r#"SELECT id FROM app."Mixed Case"; SELECT id FROM app.wages; TABLE app.v"#, true),
        (r#"SELECT pay FROM app."Mixed Case""#, false),
        ("SELECT yearly FROM app.wages", false),
        (r#"SET TRANSACTION READ WRITE; DELETE FROM app."Mixed Case""#, false),
        ("SELECT 1 / (current_setting('statement_timeout') = '30s')::int", true),
    ] {
        assert_eq!(shop.lets("agent", sql).await, passes, "{sql}");
    }
    shop.run("check", &["--rules", "access.yaml"]).expect(0, &[]);
    shop.run("assign", &["agent", "reader", "--rules", "access.yaml"]).expect(2, &["hidden columns"]);
}

#[tokio::test]
async fn cleaning_up_changes_no_users_access() {
    let shop = Shop::with(
        "CREATE USER x; CREATE USER y; GRANT USAGE ON SCHEMA app TO x, y; GRANT SELECT ON app.v TO x, y;
        GRANT DELETE ON hr.people TO y; CREATE TABLE hr.stray (id serial)",
    )
    .await;
    let impact = shop
        .run("grants-to-role", &["viewers", "x", "y", "--format", "json", "--apply"])
        .expect(0, &[])
        .rows(&["role"]);
    assert!(!impact.is_empty() && impact.iter().all(|role| role == "viewers"), "{impact:?}");
    assert_eq!(
        shop.run("access", &["--role", "x", "--on", "view", "app.v", "--format", "json"]).rows(&["via"]),
        ["viewers"]
    );
    shop.run("one-owner", &["hr", "x", "--apply"]).expect(0, &[]);
    assert!(shop.lets("x", "DROP TABLE hr.stray, hr.people; DROP SCHEMA hr").await);
}

#[tokio::test]
async fn a_connection_is_saved_changed_used_and_removed() {
    let shop = Shop::start().await;
    let connection = |arguments: &[&str]| Ran::of(&mut shop.command(&[&["connection"], arguments].concat()));
    let (url, password) = (shop.url().replace(&format!(":{}", grantree_testbed::PASSWORD), ""), "/bin/cat password");
    shop.write("password", grantree_testbed::PASSWORD);
    connection(&["add", "live", &url, "--password-command", password]).expect(0, &[]);
    connection(&["edit", "live", "--read-only", "--rename-to", "prod"]).expect(0, &[]);
    assert_eq!(
        connection(&["list", "--format", "json"]).rows(&["name", "read_only", "password"]),
        ["prod true command"]
    );
    connection(&["test", "prod"]).expect(0, &["as postgres in shop"]);
    shop.run_on("prod", "create-role", &["x", "--apply"]).expect(2, &["read-only"]);
    connection(&["remove", "prd"]).expect(2, &["prod"]);
    connection(&["remove", "prod"]).expect(0, &[]);
    assert_eq!(connection(&["list", "--format", "json"]).rows(&["name"]), [""; 0]);
}

#[tokio::test]
async fn times_are_taken_as_people_type_them_and_errors_lead_on() {
    let shop = Shop::start().await;
    for (option, time) in [
        ("--until", "2999-12-31"),
        ("--until", "2999-12-31 18:00"),
        ("--until", "tomorrow"),
        ("--for", "1h30m"),
        ("--for", "2 days"),
        ("--for", "1.5h"),
    ] {
        shop.run("assign", &["bo", "team", option, time]).expect(0, &["GRANT team TO bo"]);
    }
    shop.run("assign", &["bo", "team", "--until", "01/02/2999"]).expect(2, &["ambiguous"]);
    shop.run("log", &["--since", "7d"]).expect(0, &[]);
    shop.run("create-role", &["ann", "--apply"]).expect(2, &[]);
    shop.run("create-role", &["ann", "--if-not-exists", "--apply"]).expect(0, &[]);
    shop.run("can", &["ann", "SELECT", "table", "people"]).expect(2, &["hr.people"]);
    shop.run("can", &["anm", "SELECT", "table", "hr.people"]).expect(2, &["`ann`"]);
    shop.run("grant", &["bo", "INSERT", "table", "hr.people"]).expect(0, &["grantree grant", "USAGE schema hr"]);
}
