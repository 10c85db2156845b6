use crate::program::Shop;

#[tokio::test]
async fn a_snapshot_stands_in_for_its_server() {
    let shop = Shop::start().await;
    let questions: [(&str, &[&str]); 4] = [
        ("access", &["--format", "csv"]),
        ("can", &["ann", "SELECT", "table", "hr.people"]),
        ("graph", &["-o", "-"]),
        ("drop-role", &["own", "--reassign-to", "ann", "--format", "sql"]),
    ];
    let answers = |source: &str| {
        questions.map(|(command, rest)| shop.run_on(source, command, rest)).map(|ran| (ran.status, ran.out))
    };
    let live = answers(&shop.url());
    let taken = shop.run("snapshot", &["-o", "day=1.grantree.gz"]);
    assert_eq!((taken.status, &*taken.out, &*taken.err), (0, "", ""));
    shop.server.stop().await.unwrap();
    assert_eq!(answers("day=1.grantree.gz"), live);

    let refused = shop.run_on("day=1.grantree.gz", "assign", &["bo", "team", "--apply"]);
    assert_eq!(refused.status, 2);
    assert!(
        refused.err.contains("error: `day=1.grantree.gz` is a snapshot, with no server behind it"),
        "{}",
        refused.err
    );
    let missing = shop.run_on("gone.grantree", "roles", &[]);
    assert!(
        missing.status == 2 && missing.err.starts_with("error: there is no file `gone.grantree`"),
        "{}",
        missing.err
    );

    // A server that cannot be read leaves the last file as it was.
    let file = || std::fs::read(shop.home.path().join("day=1.grantree.gz")).unwrap();
    let before = file();
    assert_eq!(shop.run("snapshot", &["-o", "day=1.grantree.gz"]).status, 2);
    assert_eq!(file(), before);

    let demo = shop.run_on("demo", "can", &["analyst", "SELECT", "table", "sales.orders"]);
    assert_eq!((demo.status, &*demo.err), (0, ""));
    assert!(!shop.home.path().join("store").exists(), "a snapshot needs no store");
}

#[tokio::test]
async fn diff_fails_a_job_on_new_access() {
    let shop = Shop::start().await;
    shop.run("snapshot", &["-o", "approved.grantree"]);
    let diff = |more: &[&str]| shop.run_on("approved.grantree", "diff", &[&[&*shop.url()], more].concat());
    let same = diff(&[]);
    assert_eq!((same.status, &*same.out, &*same.err), (0, "No difference.\n", ""));
    assert!(shop.run("diff", &["approved.grantree"]).err.starts_with("warning: OLD is later than NEW"));

    shop.server
        .run("shop", r#"REVOKE SELECT ON app.v FROM reader; ALTER ROLE U&"red\001B[31m" CREATEDB"#)
        .await
        .unwrap();
    let summary = diff(&["--fail-on", "gained"]);
    let expected = "- shop: revoked SELECT on view `app.v` from `reader`\n    3 privileges lost by 1 user and 2 roles\n\
        ~ `red\\u{1b}[31m` now has CREATEDB\n\n\
        2 changes: 3 privileges lost by 1 user and 2 roles. --privileges lists each.\n";
    assert_eq!((summary.status, &*summary.out), (0, expected));

    shop.server.run("shop", r#"GRANT INSERT ON hr.people TO "=1+1""#).await.unwrap();
    let rows = diff(&["--fail-on", "gained", "--format", "csv"]);
    let expected = "change,role,database,kind,object,privilege,cause,note\n\
        gained,'=1+1,shop,table,hr.people,INSERT,granted INSERT on table `hr.people` to `=1+1`,\n\
        lost,ann,shop,view,app.v,SELECT,";
    assert!(rows.status == 1 && rows.out.starts_with(expected), "{}", rows.out);
    let changes = diff(&["--changes", "--format", "json"]);
    let listed: serde_json::Value = serde_json::from_str(&changes.out).unwrap();
    assert_eq!((changes.status, &listed[0]["lost"], &listed[2]["topic"]), (1, &3.into(), &"role".into()));

    shop.server.run("postgres", "ALTER DATABASE shop ALLOW_CONNECTIONS false").await.unwrap();
    let elsewhere = shop.server.url("postgres", "postgres");
    let blind = shop.run_on("approved.grantree", "diff", &[&elsewhere, "--fail-on", "gained"]);
    assert!(blind.status == 2 && blind.err.contains("error: database `shop` was not read"), "{}", blind.err);
}

#[tokio::test]
async fn diff_fails_a_job_on_a_new_power_in_every_format() {
    let shop = Shop::start().await;
    shop.server.run("shop", "CREATE ROLE dba SUPERUSER; CREATE ROLE cy LOGIN").await.unwrap();
    shop.run("snapshot", &["-o", "approved.grantree"]);
    let url = shop.url();
    for role in ["dba", "pg_execute_server_program"] {
        shop.server.run("shop", &format!("GRANT {role} TO cy")).await.unwrap();
        let diff =
            |more: &[&str]| shop.run_on("approved.grantree", "diff", &[&[&*url, "--fail-on", "gained"], more].concat());
        let has_path = |text: &str, start: &str| {
            let mut lines = text.lines().skip_while(|line| !line.starts_with(start));
            let (power, step) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default().trim_start());
            power.contains("cy can now") && step.starts_with("1. cy ") && step.contains(role)
        };
        let table = diff(&[]);
        assert!(table.status == 1 && has_path(&table.out, "! ") && !table.out.contains("No one"), "{}", table.out);
        if role == "dba" {
            let expected = "! cy can now become a superuser through dba\n    1. cy may SET ROLE to dba\n\
                + `cy` joined `dba`\n    granted by postgres\n\n1 change. 1 new or greater power, marked with !.\n";
            assert_eq!(table.out, expected);
        }
        for (more, rows) in [
            (&["--format", "csv"][..], "change,role,database,kind,object,privilege,cause,note\n"),
            (&["--format", "json"], "[]\n"),
            (&["--privileges"], "CHANGE  ROLE  DATABASE  KIND  OBJECT  PRIVILEGE  CAUSE  NOTE\n"),
        ] {
            let listed = diff(more);
            assert_eq!((listed.status, &*listed.out), (1, rows), "{role}");
            assert!(has_path(&listed.err, "warning: "), "{}", listed.err);
        }
        assert_eq!(shop.run("diff", &["approved.grantree", "--fail-on", "gained"]).status, 0, "losing it is no gain");
        shop.server.run("shop", &format!("REVOKE {role} FROM cy")).await.unwrap();
        assert_eq!(diff(&[]).status, 0);
    }
}
