//! Servers as they are found: odd encodings, mixed owners, logins that only switch roles.

use sqlx::Row;

use crate::changing::is;
use crate::program::Shop;

#[tokio::test]
async fn names_that_are_not_utf_8_are_read_escaped_and_changed() {
    let shop = Shop::start().await;
    let script = r#"CREATE DATABASE latin ENCODING LATIN1 LOCALE 'C' TEMPLATE template0;
        CREATE DATABASE bytes ENCODING SQL_ASCII LOCALE 'C' TEMPLATE template0;
        \connect latin
        CREATE USER "rené"; CREATE TABLE "été" (); GRANT SELECT ON "été" TO "rené"; CREATE DATABASE "café";
        \connect bytes
        DO $$ BEGIN EXECUTE format('CREATE TABLE %I ()', E'na\xEFve'); END $$;"#;
    shop.server.run_script(&script.replace("\n        ", "\n")).await.unwrap();
    let (role, table) = (r"ren\xE9", r#"public."na\xEFve""#);
    assert!(shop.run("roles", &["--format", "json"]).rows(&["name"]).contains(&role.to_owned()));
    for arguments in [
        [role, "SELECT", "table", table, "--database", "bytes"],
        [role, "INSERT", "table", "public.\"été\"", "--database", "latin"],
        [role, "CREATE", "schema", "app", "--database", "shop"],
        [role, "CREATE", "schema", "public", "--database", r"caf\xE9"],
    ] {
        shop.run("can", &arguments).expect(1, &[]);
        shop.run("grant", &[&arguments[..], &["--apply"]].concat()).expect(0, &["Applied and verified"]);
        shop.run("can", &arguments).expect(0, &[]);
    }
    shop.run("snapshot", &["-o", "odd.grantree"]).expect(0, &[]);
    shop.run_on("odd.grantree", "can", &[role, "SELECT", "table", table, "--database", "bytes"]).expect(0, &[]);
    shop.run("rename-role", &[role, "rené", "--apply"]).expect(0, &[]);
    assert!(is(&shop, "has_schema_privilege('rené', 'app', 'CREATE')").await);
}

#[tokio::test]
async fn a_role_that_logins_switch_to_needs_no_connect_and_shows_in_the_report() {
    let shop = Shop::with("REVOKE CONNECT ON DATABASE shop FROM PUBLIC; GRANT CONNECT ON DATABASE shop TO bo").await;
    assert!(
        shop.lets("bo", "SET ROLE reader; TABLE app.v").await
            && !shop.lets("bo", "SET ROLE reader; TABLE hr.people").await
    );
    shop.run("can", &["reader", "SELECT", "view", "app.v"]).expect(0, &[]);
    shop.run("report", &["-o", "report.html"]).expect(0, &[]);
    let report = shop.read("report.html");
    let of = |user: &str| {
        report
            .split("<article>")
            .find(|part| part.split("</h3>").next().unwrap().contains(&format!(">{user}<")))
            .unwrap()
    };
    let switched = of("bo").split_once("<h4>After SET ROLE to").unwrap().1;
    assert!(
        switched.contains("Mixed Case") && switched.matches("unusable: no USAGE on the schema").count() == 1,
        "{switched}"
    );
    assert!(!switched.contains("no CONNECT") && of("ann").contains("unusable: no CONNECT on the database"));
}

#[tokio::test]
async fn the_rows_that_are_shown_are_the_rows_that_the_server_finds() {
    let shop = Shop::with(
        "SET ROLE own; CREATE TABLE app.t AS SELECT generate_series(1, 12) AS n; ALTER TABLE app.t ENABLE ROW LEVEL SECURITY;
         CREATE POLICY even ON app.t FOR SELECT USING (n % 2 = 0); CREATE POLICY small ON app.t FOR UPDATE USING (n < 8);
         CREATE POLICY check_only ON app.t WITH CHECK (true); CREATE POLICY not_two ON app.t AS RESTRICTIVE USING (n <> 2);
         GRANT ALL ON app.t TO ann, bo;",
    )
    .await;
    let rows = shop.run("rows", &["ann", "app.t", "--format", "json"]).expect(0, &[]);
    let (finds, reading) = (rows.rows(&["finds"]), rows.rows(&["if_it_reads"]));
    let (mut ann, mut owner) =
        (shop.server.connect_as("ann", "shop").await.unwrap(), shop.server.connect("shop").await.unwrap());
    let command = |name| rows.rows(&["command"]).iter().position(|one| one == name).unwrap();
    let [select, update, delete] = ["SELECT", "UPDATE", "DELETE"].map(command);
    for (sql, condition, count) in [
        ("SELECT FROM app.t", finds[select].clone(), 5),
        ("UPDATE app.t SET n = 4", finds[update].clone(), 6),
        ("UPDATE app.t SET n = 4 WHERE n > 0", format!("({}) AND ({})", finds[update], reading[update]), 2),
        ("DELETE FROM app.t", finds[delete].clone(), 0),
    ] {
        let touched =
            sqlx::raw_sql(sqlx::AssertSqlSafe(format!("BEGIN; {sql}; ROLLBACK"))).execute(&mut ann).await.unwrap();
        let query = sqlx::AssertSqlSafe(format!("SELECT count(*) FROM app.t WHERE {condition}"));
        let shown: i64 = sqlx::raw_sql(query).fetch_one(&mut owner).await.unwrap().get(0);
        assert_eq!((touched.rows_affected(), shown), (count, count as i64), "{sql}");
    }
    let without_usage = shop.run("rows", &["bo", "app.t", "--format", "json"]).expect(0, &["USAGE"]);
    assert_eq!(without_usage.rows(&["usable"]), ["false"; 4]);
}

#[tokio::test]
async fn a_login_that_nothing_lets_in_and_a_date_that_may_be_lost_are_warned_of() {
    let shop = Shop::start().await;
    shop.run("create-role", &["cy", "--login", "--deny", "no-database"]).expect(0, &[]);
    shop.server.run("postgres", "REVOKE CONNECT ON DATABASE shop, postgres FROM PUBLIC").await.unwrap();
    shop.run("create-role", &["cy", "--login"])
        .expect(0, &["no database lets it connect", "Grant CONNECT on shop to cy"]);
    shop.run("assign", &["ann", "own", "--for", "1h"])
        .expect(0, &["warning: the date is kept on this computer", "CI job"]);
}

#[tokio::test]
async fn a_preset_covers_members_of_the_owner_and_can_go_on_without_anothers_table() {
    let shop = Shop::with(
        "CREATE USER deploy IN ROLE own; CREATE USER boss PASSWORD 'sesame-7-testbed' IN ROLE own; CREATE ROLE other; CREATE USER cy; CREATE USER di;
         CREATE TABLE app.theirs (); ALTER TABLE app.theirs OWNER TO other;",
    )
    .await;
    shop.run("grant-preset", &["cy", "read", "app", "--apply"]).expect(0, &[]);
    assert!(shop.lets("postgres", "SET ROLE deploy; CREATE TABLE app.later (); SET ROLE cy; TABLE app.later").await);

    let as_boss = |more: &[&str]| {
        shop.run_on(
            &shop.server.url("boss", "shop"),
            "grant-preset",
            &[&["di", "read", "app", "--apply"], more].concat(),
        )
    };
    as_boss(&[]).expect(2, &["app.theirs", "--skip-refused"]);
    as_boss(&["--skip-refused"]).expect(0, &["leave out app.theirs", "`deploy`", "Applied and verified"]);
    assert!(shop.lets("di", "TABLE app.v").await && !shop.lets("di", "TABLE app.theirs").await);
}

#[tokio::test]
async fn an_undo_can_go_on_without_a_dropped_table_but_not_without_a_renamed_one() {
    let shop = Shop::with("CREATE USER cy; CREATE TABLE app.gone (); CREATE TABLE app.moved ();").await;
    shop.run("grant-preset", &["cy", "read", "app", "--apply"]).expect(0, &[]);
    shop.server.run("shop", "DROP TABLE app.gone; ALTER TABLE app.moved RENAME TO elsewhere").await.unwrap();
    shop.run("undo", &["--apply"]).expect(2, &["--skip-dropped"]);
    shop.run("undo", &["--apply", "--skip-dropped"]).expect(2, &["app.moved"]);
    shop.server.run("shop", "ALTER TABLE app.elsewhere RENAME TO moved").await.unwrap();
    shop.run("undo", &["--apply", "--skip-dropped"]).expect(0, &["app.gone", "left out"]);
    assert!(!is(&shop, "has_table_privilege('cy', 'app.moved', 'SELECT')").await);
    shop.run("undo", &[]).expect(2, &[]);
}
