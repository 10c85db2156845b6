use grantree_app::connections::{ConnectionForm, Connections, PasswordMode, SaveConnection, ServerFields};
use grantree_store::Outcome;
use grantree_testbed::PASSWORD;

use crate::program::Shop;

async fn is_member(shop: &Shop, name: &str) -> bool {
    let sql =
        "SELECT EXISTS (SELECT FROM pg_roles WHERE rolname = $1 AND rolcanlogin AND pg_has_role(oid, 'team', 'USAGE'))";
    sqlx::query_scalar(sql).bind(name).fetch_one(&mut shop.server.connect("shop").await.unwrap()).await.unwrap()
}

#[tokio::test]
async fn create_role_changes_nothing_until_told_to() {
    let shop = Shop::start().await;
    let run = |more: &[&str]| shop.run("create-role", &[&["Cy", "--login", "--in", "team"], more].concat());
    let script = "BEGIN;\nCREATE ROLE \"Cy\" LOGIN;\nGRANT team TO \"Cy\";\nCOMMIT;\n";
    assert_eq!(run(&["--format", "sql"]).out, script);
    let preview = run(&[]);
    assert!(preview.out.starts_with(&format!("{script}\nCy gains 20 privileges.\n")), "{}", preview.out);
    // Four come through `team`, and the rest through PUBLIC.
    let csv = run(&["--format", "csv"]).out;
    assert!(csv.starts_with("change,role,database,kind,object,privilege\ngained,Cy,"), "{csv}");
    assert!(csv.contains("\ngained,Cy,shop,schema,app,USAGE\n") && csv.lines().count() == 21, "{csv}");
    assert_eq!(preview.status, 0);
    assert!(!is_member(&shop, "Cy").await);

    assert_eq!(run(&["--apply"]).status, 0);
    assert!(is_member(&shop, "Cy").await);
    let again = run(&["--apply"]);
    again.expect(2, &["error: there is already a role named `Cy`\n", "--if-not-exists"]);
}

/// Saves `live`, which is marked as production, and `look`, which is read-only.
pub async fn save_live_and_look(shop: &Shop) -> Connections {
    let connections = Connections::in_home(shop.home.path().join("store"));
    for (name, production, read_only) in [("live", true, false), ("look", false, true)] {
        let (host, port) = ("127.0.0.1".to_owned(), shop.server.port().to_string());
        let server =
            ServerFields { host, port, database: "shop".into(), user: "postgres".into(), ..Default::default() };
        let (password_mode, password_command) = (PasswordMode::Command, format!("echo {PASSWORD}"));
        let form = ConnectionForm {
            name: name.into(),
            production,
            read_only,
            server,
            password_mode,
            password_command,
            colour: None,
            cloud: false,
        };
        connections
            .save_connection(SaveConnection { id: None, form, password: Default::default(), opening: false })
            .await
            .unwrap();
    }
    connections
}

#[tokio::test]
async fn saved_connections_bring_their_safeguards() {
    let shop = Shop::start().await;
    let connections = save_live_and_look(&shop).await;
    let run = |source, more: &[&str]| {
        shop.run_on(source, "create-role", &[&["cy", "--login", "--in", "team"], more].concat())
    };

    assert_eq!(run("look", &[]).status, 0);
    let refused = run("look", &["--apply"]);
    assert_eq!((refused.status, refused.err.as_str()), (2, "error: this connection is read-only\n"));
    for more in [&["--apply"][..], &["--apply", "--confirm", "look"]] {
        let refused = run("live", more);
        assert_eq!(refused.status, 2);
        assert!(refused.err.ends_with("Add --confirm with its name, `live`.\n"), "{}", refused.err);
    }
    assert!(!is_member(&shop, "cy").await);

    assert_eq!(run("live", &["--apply", "--confirm", "live", "--reason", "joins on Monday"]).status, 0);
    assert!(is_member(&shop, "cy").await);
    let query = sqlx::query_scalar("SELECT system_identifier::text FROM pg_control_system()");
    let identifier: String = query.fetch_one(&mut shop.server.connect("shop").await.unwrap()).await.unwrap();
    let trail = connections.store().await.unwrap().audit_trail(Some(&identifier), "").await.unwrap();
    let recorded: Vec<_> = trail.iter().map(|entry| (entry.outcome, entry.intent.reason.as_deref())).collect();
    assert_eq!(recorded, [(Some(Outcome::Applied), Some("joins on Monday"))]);
}

/// Whether the server says yes to `question`.
pub async fn is(shop: &Shop, question: &str) -> bool {
    let query = sqlx::query_scalar(sqlx::AssertSqlSafe(format!("SELECT {question}")));
    query.fetch_one(&mut shop.server.connect("shop").await.unwrap()).await.unwrap()
}

#[tokio::test]
async fn undo_goes_back_one_change_at_a_time_and_the_log_keeps_them_all() {
    let shop = Shop::start().await;
    let state = "ARRAY[has_table_privilege('bo', 'hr.people', 'INSERT'), pg_has_role('ann', 'team', 'MEMBER'),
                       pg_has_role('bo', 'team', 'MEMBER WITH ADMIN OPTION')]";
    let granted = shop.run("grant", &["bo", "insert", "table", "hr.people", "--apply", "--reason", "=why"]);
    assert!(
        granted.out.starts_with("BEGIN;\nGRANT INSERT ON TABLE hr.people TO bo;\nCOMMIT;\n\nbo gains 1 privilege.\n")
    );
    assert!(
        granted.err.contains("it lacks USAGE on schema `hr`\n  This would put it right: Grant USAGE on hr to bo.\n"),
        "{}",
        granted.err
    );
    assert_eq!(shop.run("unassign", &["ann", "team", "--apply"]).status, 0);
    assert_eq!(shop.run("assign", &["bo", "team", "--admin", "--apply"]).status, 0);
    let again = shop.run("assign", &["bo", "team", "--apply"]);
    assert_eq!((again.status, again.err.as_str()), (0, "There is nothing to change.\n"));

    assert_eq!(shop.run("undo", &[]).status, 0);
    for expected in ["{t,f,t}", "{t,f,f}", "{t,t,f}"] {
        assert!(is(&shop, &format!("{state} = '{expected}'")).await);
        assert_eq!(shop.run("undo", &["--apply"]).status, 0);
    }
    assert!(is(&shop, &format!("{state} = '{{f,t,f}}'")).await);
    let refused = shop.run("undo", &["--apply"]);
    assert!(refused.status == 2 && refused.err.starts_with("error: there is nothing to undo"));

    let log: Vec<serde_json::Value> = serde_json::from_str(&shop.run("log", &["--format", "json"]).out).unwrap();
    assert_eq!(
        (log.len(), &log[0]["summary"], &log[5]["reason"]),
        (6, &"Undo: Grant INSERT on hr.people to bo".into(), &"=why".into())
    );
    assert!(shop.run("log", &["--format", "csv", "--role", "bo"]).out.contains(",'=why,"));

    shop.run("grant", &["bo", "INSERT", "table", "hr.people", "--apply"]);
    shop.server.run("shop", "GRANT INSERT ON hr.people TO bo WITH GRANT OPTION").await.unwrap();
    let refused = shop.run("undo", &["--apply"]);
    assert!(refused.status == 2 && refused.err.contains("this has been changed since"), "{}", refused.err);
}

#[tokio::test]
async fn revoke_says_what_survives_and_which_flag_is_missing() {
    let shop = Shop::start().await;
    let survives = shop.run("revoke", &["ann", "SELECT", "table", "app.\"Mixed Case\""]);
    assert!(
        survives.err.starts_with("warning: `ann` will still hold SELECT on `app.\"Mixed Case\"`, through `reader`\n"),
        "{}",
        survives.err
    );

    let narrowed = |more: &[&str]| {
        shop.run("revoke", &[&["reader", "SELECT", "column", "app.\"Mixed Case\".pay", "--apply"], more].concat())
    };
    assert!(narrowed(&[]).err.contains("Add --keep-other-columns"));
    assert_eq!(narrowed(&["--keep-other-columns"]).status, 0);
    assert!(is(&shop, r#"has_column_privilege('reader', 'app."Mixed Case"', 'id', 'SELECT') > has_column_privilege('reader', 'app."Mixed Case"', 'pay', 'SELECT')"#).await);

    shop.server
        .run("shop", "GRANT SELECT ON app.v TO ann WITH GRANT OPTION; SET ROLE ann; GRANT SELECT ON app.v TO bo")
        .await
        .unwrap();
    let refused = shop.run("revoke", &["ann", "SELECT", "table", "app.v", "--apply"]);
    assert!(
        refused.status == 2 && refused.err.ends_with("Add --cascade to take it from them too.\n"),
        "{}",
        refused.err
    );
    assert_eq!(shop.run("revoke", &["ann", "SELECT", "table", "app.v", "--cascade", "--apply"]).status, 0);
    assert!(!is(&shop, "has_table_privilege('bo', 'app.v', 'SELECT')").await);
}

#[tokio::test]
async fn drop_role_needs_its_flags_and_its_script_runs_in_psql() {
    let shop = Shop::start().await;
    let odd = "CREATE DATABASE \"host=x 'y'\"; GRANT own TO bo;\n\\connect \"host=x 'y'\"\nCREATE SCHEMA x AUTHORIZATION own;";
    shop.server.run_script(odd).await.unwrap();
    let refused = shop.run("drop-role", &["own", "--apply"]);
    assert!(
        refused.status == 2 && refused.err.contains("Add --force") && refused.err.contains("Add --reassign-to"),
        "{}",
        refused.err
    );

    let script = shop.run("drop-role", &["own", "--force", "--reassign-to", "team", "--format", "sql"]).out;
    let path = shop.home.path().join("drop.sql");
    std::fs::write(&path, &script).unwrap();
    let psql = std::process::Command::new("psql")
        .args(["-X", &shop.url(), "-f"])
        .arg(path)
        .output()
        .expect("psql is not installed");
    assert!(psql.status.success() && psql.stderr.is_empty(), "{script}{}", String::from_utf8_lossy(&psql.stderr));
    assert!(
        is(
            &shop,
            "to_regrole('own') IS NULL AND (SELECT relowner = 'team'::regrole FROM pg_class WHERE relname = 'people')"
        )
        .await
    );
}

#[tokio::test]
async fn a_run_that_is_killed_is_found_out_and_resumed() {
    let shop = Shop::start().await;
    shop.server
        .run_script("CREATE DATABASE other;\n\\connect other\nCREATE TABLE t (); ALTER TABLE t OWNER TO own;")
        .await
        .unwrap();
    let mut reader = shop.server.connect("other").await.unwrap();
    sqlx::raw_sql("BEGIN; TABLE t").execute(&mut reader).await.unwrap();
    let mut command = shop.command(&["drop-role", &shop.url(), "own", "--reassign-to", "team", "--apply"]);
    let mut running = command.stdout(std::process::Stdio::null()).stderr(std::process::Stdio::null()).spawn().unwrap();
    while !is(&shop, "EXISTS (SELECT FROM pg_locks WHERE NOT granted)").await {
        assert!(running.try_wait().unwrap().is_none());
        tokio::time::sleep(std::time::Duration::from_millis(20)).await;
    }
    running.kill().unwrap();
    running.wait().unwrap();
    sqlx::raw_sql("COMMIT").execute(&mut reader).await.unwrap();

    let log: Vec<serde_json::Value> = serde_json::from_str(&shop.run("log", &["--format", "json"]).out).unwrap();
    assert_eq!(log[0]["outcome"], "partial");
    let resumed = shop.run("resume", &["--apply"]);
    assert_eq!(resumed.status, 0, "{}", resumed.err);
    assert!(is(&shop, "to_regrole('own') IS NULL").await);
}
