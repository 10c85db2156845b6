//! `assign --for`, `expire`, `timed` and `team-schema`.

use std::process::Stdio;
use std::time::Duration;

use sqlx::Executor;

use crate::changing::{is, save_live_and_look};
use crate::program::{Ran, Shop};

fn succeeded(ran: Ran) -> Ran {
    assert_eq!(ran.status, 0, "{}", ran.err);
    ran
}

/// Gives each member `own` for a second, and waits that out.
async fn make_due(shop: &Shop, members: &[&str]) {
    for member in members {
        succeeded(shop.run("assign", &[member, "own", "--for", "1s", "--reason", "on call", "--apply"]));
    }
    while shop.run("timed", &["--format", "csv"]).out.matches("Z,true,on call").count() < members.len() {
        assert!(is(shop, "EXISTS (SELECT FROM pg_auth_members WHERE roleid = 'own'::regrole)").await);
        tokio::time::sleep(Duration::from_millis(200)).await;
    }
}

#[tokio::test]
async fn two_runs_of_expire_at_once_end_each_membership_once() {
    let shop = Shop::start().await;
    succeeded(shop.run("assign", &["bo", "team", "--for", "8h", "--apply"]));
    for has_team in [false, true] {
        if has_team {
            succeeded(shop.run("team-schema", &["--database", "postgres", "--apply"]));
        }
        make_due(&shop, &["ann", "bo"]).await;
        let preview = succeeded(shop.run("expire", &["--format", "sql"]));
        assert!(preview.out.contains("REVOKE own FROM") && !preview.out.contains("team FROM"), "{}", preview.out);
        assert!(is(&shop, "pg_has_role('ann', 'own', 'MEMBER')").await);

        let runs = ["store", if has_team { "another" } else { "store" }].map(|home| {
            let mut command = shop.command(&["expire", &shop.url(), "--apply"]);
            command.env("GRANTREE_HOME", shop.home.path().join(home)).stdout(Stdio::null()).stderr(Stdio::piped());
            command.spawn().unwrap()
        });
        let outputs = runs.map(|run| run.wait_with_output().unwrap());
        let told: String = outputs.iter().map(|output| String::from_utf8_lossy(&output.stderr)).collect();
        assert!(outputs.iter().all(|output| output.status.success()), "{told}");
        assert_eq!(
            ["ann", "bo"].map(|name| told.matches(&format!("Expired `own` for `{name}`.")).count()),
            [1, 1],
            "{told}"
        );
        assert!(is(&shop, "NOT EXISTS (SELECT FROM pg_auth_members WHERE roleid = 'own'::regrole)").await);

        let left: serde_json::Value = serde_json::from_str(&shop.run("timed", &["--format", "json"]).out).unwrap();
        let [row] = &left.as_array().unwrap()[..] else { unreachable!("{left}") };
        assert!(row["role"] == "team" && row["overdue"] == false && row["shared"] == has_team, "{row}");
        let until: jiff::Timestamp = row["until"].as_str().unwrap().parse().unwrap();
        assert_eq!(until.duration_since(jiff::Timestamp::now() - jiff::SignedDuration::from_mins(30)).as_hours(), 8);
    }
    assert!(succeeded(shop.run("log", &["--everyone", "--role", "ann"])).out.contains("Expire own for ann"));
    // A scheduler mails whatever is printed.
    let idle = succeeded(shop.run("expire", &["--apply"]));
    assert_eq!([idle.out, idle.err], ["", ""]);
}

#[tokio::test]
async fn dates_that_cannot_be_read_are_not_taken_for_none() {
    let shop = Shop::start().await;
    let run = async |sql: &str| shop.server.run("postgres", sql).await.unwrap();
    let all_fail_with = |words: &str| {
        for (command, flags) in
            [("timed", &[][..]), ("expire", &[]), ("expire", &["--apply"]), ("log", &["--everyone"])]
        {
            let ran = shop.run(command, flags);
            assert!(ran.status == 2 && ran.err.contains(words), "{command} {flags:?}, {}: {}", ran.status, ran.err);
        }
    };
    run("CREATE DATABASE closed ALLOW_CONNECTIONS false").await;
    all_fail_with("Database `closed` may hold the team schema, and was not read: it accepts no connections.");
    succeeded(shop.run("expire", &["--apply", "--ignore-database", "closed"]));
    succeeded(shop.run("timed", &["--ignore-database", "closed"]));

    // Once the schema has been found, no other database matters.
    run("CREATE DATABASE ops").await;
    succeeded(shop.run("team-schema", &["--database", "ops", "--apply"]));
    make_due(&shop, &["ann"]).await;
    succeeded(shop.run("timed", &[]));
    run(&format!("ALTER ROLE bo PASSWORD '{}'", grantree_testbed::PASSWORD)).await;
    let outsider = shop.run_on(&shop.server.url("bo", "shop"), "expire", &[]);
    assert!(outsider.status == 2 && outsider.err.contains("only its own"), "{}", outsider.err);

    run("ALTER DATABASE ops ALLOW_CONNECTIONS false").await;
    all_fail_with("Database `ops` may hold the team schema");
    // A copy has the schema too, with the dates of the day on which it was made.
    run("CREATE DATABASE copy TEMPLATE ops").await;
    let from_copy = shop.run("timed", &[]);
    assert!(from_copy.status == 2 && from_copy.err.contains("Database `ops`"), "{}", from_copy.err);
    run("DROP DATABASE copy").await;

    run("ALTER DATABASE ops ALLOW_CONNECTIONS true").await;
    for (harm, cure) in [("reason TO why", "timed RENAME why TO reason"), ("TO dated", "dated RENAME TO timed")] {
        shop.server.run("ops", &format!("ALTER VIEW grantree.timed RENAME {harm}")).await.unwrap();
        all_fail_with("it could not be read");
        shop.server.run("ops", &format!("ALTER VIEW grantree.{cure}")).await.unwrap();
    }
    assert!(succeeded(shop.run("expire", &["--apply"])).err.contains("Expired `own` for `ann`"));
}

#[tokio::test]
async fn expire_keeps_to_the_safeguards_and_can_end_sessions() {
    let shop = Shop::start().await;
    save_live_and_look(&shop).await;
    shop.server.run("shop", &format!("ALTER ROLE bo PASSWORD '{}'", grantree_testbed::PASSWORD)).await.unwrap();
    // Even with nothing due, so that a job that could never work fails on its first run.
    for (source, cause) in [
        ("look", "read-only"),
        ("live", "Add --confirm"),
        ("demo", "is a snapshot"),
        (&shop.server.url("bo", "shop"), "may not revoke"),
    ] {
        let refused = shop.run_on(source, "expire", &["--apply"]);
        assert!(refused.status == 2 && refused.err.contains(cause), "{}", refused.err);
    }
    for source in ["look", "live"] {
        assert_eq!(shop.run_on(source, "assign", &["ann", "own", "--for", "1h", "--apply"]).status, 2);
    }

    make_due(&shop, &["ann"]).await;
    let mut switched = shop.server.connect_as("ann", "shop").await.unwrap();
    switched.execute("SET ROLE own").await.unwrap();
    let ran = succeeded(shop.run_on("live", "expire", &["--apply", "--confirm", "live", "--end-sessions"]));
    assert!(ran.err.contains("Ending these sessions:\n  session "), "{}", ran.err);
    assert!(switched.execute("SELECT pg_sleep(30)").await.is_err());
}

#[tokio::test]
async fn assign_refuses_a_bad_time_and_a_permanent_membership() {
    let shop = Shop::start().await;
    for (arguments, cause) in [
        (&["--for", "8"][..], "such as 90min"),
        (&["--for", "0s"], "above zero"),
        (&["--for", "-1h"], "above zero"),
        (&["--for", "8é"], "such as 90min"),
        (&["--for", "4000000d"], "too far ahead"),
        (&["--until", "2020-01-01T00:00:00Z"], "has passed"),
        (&["--until", "01/02/2100"], "ambiguous"),
        (&["--for", "1h", "--until", "2100-01-01T00:00:00Z"], "cannot be used with"),
        (&["--for", "1h"], "--limit-permanent"),
    ] {
        let refused = shop.run("assign", &[&["ann", "team", "--apply"], arguments].concat());
        assert!(refused.status == 2 && refused.err.contains(cause), "{arguments:?}: {}", refused.err);
    }
    assert_eq!(shop.run("timed", &["--format", "json"]).out.trim(), "[]");
    succeeded(shop.run("assign", &["ann", "team", "--until", "2100-01-01T01:00+01", "--limit-standing", "--apply"]));
    succeeded(shop.run("assign", &["bo", "own", "--for", "1d", "--set=false", "--apply"]));
    let listed = shop.run("timed", &["--format", "csv"]).out;
    assert!(listed.contains("\nbo,own,") && listed.contains("\nann,team,2100-01-01T00:00:00Z,false"), "{listed}");
}
