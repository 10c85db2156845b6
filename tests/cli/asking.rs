use std::process::Stdio;

use grantree_testbed::PASSWORD;
use serde_json::{Value, json};

use crate::program::Shop;

#[tokio::test]
async fn roles_prints_each_format_with_names_kept_as_text() {
    let shop = Shop::start().await;
    let csv = shop.run("roles", &["--format", "csv"]).out;
    assert!(csv.starts_with("name,kind,members,member_of,"), "{csv}");
    assert!(csv.contains("\n'=1+1,role,0,0,"), "{csv}");
    assert!(csv.contains("\nreader,role,2,0,1,4,false,\"app, hr\",\"Reads, \"\"quoted\"\"\"\n"), "{csv}");

    let rows: Vec<Value> = serde_json::from_str(&shop.run("roles", &["--format", "json"]).out).unwrap();
    let kinds: Vec<String> =
        rows.iter().map(|row| format!("{} {}", row["name"].as_str().unwrap(), row["kind"].as_str().unwrap())).collect();
    assert_eq!(
        kinds,
        [
            "=1+1 role",
            "PUBLIC role",
            "ann user",
            "bo user",
            "own role",
            "postgres user",
            "reader role",
            "red\u{1b}[31m role",
            "team group"
        ]
    );
    assert_eq!(rows[8]["members"], json!(1));

    let table = shop.run("roles", &["--system"]).out;
    assert!(table.contains(r"red\u{1b}[31m") && !table.contains('\u{1b}'), "{table}");
    assert!(table.contains("pg_monitor"));
    assert!(!shop.home.path().join("store").exists(), "a URL needs no local store");
}

#[tokio::test]
async fn access_filters_by_role_database_and_object() {
    let shop = Shop::start().await;
    let csv = |arguments: &[&str]| shop.run("access", &[arguments, &["--format", "csv"]].concat()).out;
    assert_eq!(
        csv(&["--role", "ann", "--on", "table", r#"app."Mixed Case""#]),
        "role,database,kind,object,privilege,via,grantable\n\
         ann,shop,table,\"app.\"\"Mixed Case\"\"\",SELECT,reader; direct,false\n\
         ann,shop,column,\"app.\"\"Mixed Case\"\".pay\",UPDATE,direct,false\n"
    );
    assert!(csv(&["--on", "table", "app.v"]).contains("\nteam,shop,view,app.v,SELECT,reader,false\n"));

    let everyone = csv(&["--role", "public", "--database", "shop"]);
    assert!(everyone.contains("\npublic,shop,function,\"app.f(text,integer[])\",EXECUTE,public,false\n"), "{everyone}");
    assert!(!everyone.contains(",postgres,") && !everyone.contains("pg_class"), "{everyone}");
    assert!(csv(&["--role", "PUBLIC", "--system"]).contains("\nPUBLIC,shop,table,pg_class,SELECT,public,false\n"));
    assert_eq!(shop.run("access", &["--role", "bo", "--on", "table", "hr.people", "--format", "json"]).out, "[]\n");
}

#[tokio::test]
async fn can_gives_every_path_or_what_is_missing() {
    let shop = Shop::start().await;
    let yes = shop.run("can", &["ann", "select", "table", r#"app."Mixed Case""#]);
    assert_eq!(
        (yes.status, yes.out.as_str()),
        (
            0,
            r#"yes: ann holds SELECT on app."Mixed Case" and can use it
  ✓ ann: SELECT on table app."Mixed Case", granted by own
  ✓ ann → team → reader: SELECT on table app."Mixed Case", granted by own
  ✓ PUBLIC: CONNECT on database shop, granted by own
  ✓ ann → team → reader: USAGE on schema app, granted by own
"#
        )
    );
    let blocked = shop.run("can", &["ann", "SELECT", "table", "hr.people", "--format", "csv"]);
    assert_eq!(blocked.status, 1);
    assert!(blocked.out.ends_with("no,true,missing,ann,shop,schema,hr,USAGE,Nothing gives ann USAGE on schema hr\n"));

    let reachable = shop.run("can", &["bo", "SELECT", "view", "app.v"]);
    assert_eq!(reachable.status, 1);
    assert!(reachable.out.contains("→ SET ROLE reader would reach it: bo → reader"), "{}", reachable.out);
    assert_eq!(shop.run("can", &["public", "CONNECT", "database", "postgres"]).status, 0);
    assert_eq!(shop.run("can", &["ann", "EXECUTE", "function", "app.f(text, integer[])"]).status, 0);
}

#[tokio::test]
async fn mistakes_exit_with_two_and_name_their_cause() {
    let shop = Shop::start().await;
    for (arguments, complaint) in [
        (
            &["Ann", "SELECT", "table", "app.v"][..],
            "there is no role `Ann`\n  Names are exact and take no quotes. Did you mean `ann`?",
        ),
        (
            &["ann", "READ", "schema", "app"],
            "`READ` is not a privilege on a schema\n  On this server it has USAGE, CREATE.",
        ),
        (&["ann", "SELECT", "thing", "app.v"], "`thing` is not a kind of object"),
        (
            &["ann", "SELECT", "table", "people"],
            "there is no table `people` in database `shop`\n  There is table `hr.people` in `shop`.",
        ),
        (&["ann", "SELECT", "table", "app.\"v"], "`app.\"v` is not an SQL name"),
        (&["ann", "EXECUTE", "function", "app.f"], "more than one routine is named `app.f`"),
        (&["ann", "SELECT", "table", "app.v", "--database", "nope"], "there is no database `nope`"),
        (&["ann", "SELECT", "table", "app.v", &shop.url()], "unexpected argument '…'"),
    ] {
        let ran = shop.run("can", arguments);
        assert_eq!((ran.status, ran.out.as_str()), (2, ""), "{arguments:?}");
        assert!(ran.err.starts_with(&format!("error: {complaint}")), "{}", ran.err);
    }
}

#[tokio::test]
async fn an_unread_database_is_a_warning_beside_the_rest() {
    let shop = Shop::start().await;
    let sql = format!("ALTER ROLE ann PASSWORD '{PASSWORD}'; REVOKE CONNECT ON DATABASE postgres FROM PUBLIC");
    shop.server.run("postgres", &sql).await.unwrap();
    let source = format!("host=127.0.0.1 port={} user=ann password={PASSWORD} dbname=shop", shop.server.port());
    let ran = shop.run_on(&source, "access", &["--format", "csv"]);
    assert_eq!(
        (ran.status, ran.err.as_str()),
        (0, "warning: database `postgres` was not read: `ann` has no CONNECT on it\n")
    );
    assert!(ran.out.contains("\nteam,shop,schema,app,USAGE,reader,false\n"));
    assert_eq!(shop.run_on(&source, "access", &["--database", "postgres"]).status, 2);
}

#[tokio::test]
async fn graph_writes_a_drawing() {
    let shop = Shop::start().await;
    let ran = shop.run("graph", &["--around", "team", "-o", "team.svg"]);
    assert_eq!((ran.status, ran.out.as_str()), (0, ""));
    let svg = std::fs::read_to_string(shop.home.path().join("team.svg")).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let has = |name| document.descendants().any(|node| node.text() == Some(name));
    assert!(has("ann") && has("reader") && !has("own"));

    assert_eq!(shop.run("graph", &["--around", "team", "-o", "team.dot"]).status, 0);
    let dot = std::fs::read_to_string(shop.home.path().join("team.dot")).unwrap();
    assert!(layout::gv::DotParser::new(&dot).process().is_ok() && dot.contains(r#"label="ann""#), "{dot}");
    assert_eq!(shop.run("graph", &["--around", "team", "--format", "dot", "-o", "-"]).out, dot);
    assert_eq!(shop.run("graph", &["-o", "no/such/folder.svg"]).status, 2);
}

#[tokio::test]
async fn a_reader_that_stops_early_is_no_error() {
    let shop = Shop::start().await;
    let mut command = shop.command(&["access", &shop.url(), "--system", "--format", "csv"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[tokio::test]
async fn completions_and_man_pages_cover_the_commands() {
    let shop = Shop::start().await;
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = shop.run_on(shell, "completions", &[]);
        assert!(
            script.status == 0 && script.out.contains("drop-role") && script.out.contains("reassign-to"),
            "{shell}"
        );
    }
    assert_eq!(shop.run_on("man", "manual", &[]).status, 0);
    let page = std::fs::read_to_string(shop.home.path().join("man/grantree-drop-role.1")).unwrap();
    assert!(page.contains(r"\-\-reassign\-to") && shop.home.path().join("man/grantree.1").exists(), "{page}");
}
