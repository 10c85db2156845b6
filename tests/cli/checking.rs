use std::process::Stdio;

use serde_json::{Value, json};

use crate::program::Shop;

#[tokio::test]
async fn check_fails_on_an_open_high_finding_and_on_nothing_else() {
    let shop = Shop::start().await;
    let tidy = shop.run("check", &[]);
    assert_eq!((tidy.status, tidy.err.as_str()), (0, ""));
    assert!(tidy.out.contains("[shop] reader cannot use its SELECT on hr.people: it lacks USAGE on schema hr"));
    assert!(tidy.out.contains("red\\u{1b}[31m has no privileges") && !tidy.out.contains('\u{1b}'));
    assert!(!shop.home.path().join("store").exists());

    shop.server.run("shop", r#"CREATE ROLE "[su](1){0}" SUPERUSER ROLE team"#).await.unwrap();
    let csv = shop.run("check", &["--format", "csv"]);
    let mut lines = csv.out.lines();
    assert_eq!(csv.status, 1);
    assert!(lines.next().unwrap().starts_with("rule,severity,role,database,object,message,"));
    assert!(lines.next().unwrap().starts_with("escalation,high,ann,,,ann can become a superuser"));
    assert!(csv.out.contains("empty-role,low,'=1+1,"));
    let narrowed = shop.run("check", &["--rule", "empty-role"]);
    assert!(
        narrowed.status == 1
            && !narrowed.out.contains("HIGH")
            && narrowed.out.contains("One change closes the only escalation path")
    );
    let mut unread = shop.command(&["check", &shop.url()]).stdout(Stdio::piped()).spawn().unwrap();
    drop(unread.stdout.take());
    assert_eq!(unread.wait().unwrap().code(), Some(1));

    let parsed = |arguments: &[&str]| serde_json::from_str::<Value>(&shop.run("check", arguments).out).unwrap();
    let id = parsed(&["--format", "json"])[0]["id"].as_str().unwrap().to_owned();
    assert_eq!(shop.run("check", &["--accept", &id]).status, 2);
    assert_eq!(shop.run("check", &["--accept", "nonsense", "--reason", "x"]).status, 2);
    assert_eq!(shop.run("check", &["--rule", "nonsense"]).status, 2);
    assert_eq!(shop.run("check", &["--accept", &id, "--reason", "On call"]).status, 0);
    assert_eq!(parsed(&["--format", "json", "--rule", "escalation"]), json!([]));

    let log = parsed(&["--format", "sarif", "--accepted"]);
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!([&log["version"], &result["level"], &result["ruleId"]], ["2.1.0", "error", "escalation"]);
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], "escalation");
    assert!(
        result["message"]["text"].as_str().unwrap().starts_with(r"ann can become a superuser through \[su\](1){{0}}.")
    );
    assert_eq!(result["suppressions"], json!([{ "kind": "external", "justification": "On call" }]));

    assert_eq!(shop.run("report", &["-o", "review.html"]).status, 0);
    assert!(std::fs::read_to_string(shop.home.path().join("review.html")).unwrap().contains("On call"));
    assert_eq!(shop.run("report", &["-o", "absent/review.html"]).status, 2);
    assert_eq!(shop.run("check", &["--reopen", &id]).status, 1);

    // A damaged store hides no finding.
    std::fs::write(shop.home.path().join("store/grantree.db"), "not a database, and long enough to tell").unwrap();
    let damaged = shop.run("check", &[]);
    assert!(damaged.status == 1 && damaged.err.contains("has been set aside"), "{}", damaged.err);
    let store = shop.home.path().join("store/grantree.db");
    std::fs::remove_file(&store).unwrap();
    std::fs::create_dir(&store).unwrap();
    let unusable = shop.run("check", &[]);
    assert!(
        unusable.status == 1 && unusable.err.contains("not checked: which findings were accepted"),
        "{}",
        unusable.err
    );
}
