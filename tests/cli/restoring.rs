//! Timed access and the audit trail through pg_upgrade, a restore, a failover and a copy.

use grantree_testbed::Server;

use crate::changing::is;
use crate::program::Shop;

const IS_MEMBER: &str = "pg_has_role('ann', 'own', 'MEMBER')";

async fn wait_until_due(shop: &Shop) {
    while !shop.run("timed", &["--format", "csv"]).out.contains("Z,true") {
        tokio::time::sleep(std::time::Duration::from_millis(200)).await;
    }
}

#[tokio::test]
async fn after_pg_upgrade_the_dates_and_the_trail_are_reported_and_carried_over() {
    let server = Server::start(14).await.unwrap();
    server.run_script("CREATE ROLE own; CREATE USER ann; CREATE USER bo; CREATE DATABASE shop;").await.unwrap();
    let mut shop = Shop { server, home: tempfile::tempdir().unwrap() };
    shop.run("assign", &["ann", "own", "--for", "1s", "--apply"]).expect(0, &[]);
    shop.run("assign", &["bo", "own", "--for", "8h", "--apply"]).expect(0, &[]);
    shop.server = shop.server.upgrade(16).await.unwrap();

    for (command, flags) in [("expire", &["--apply"][..]), ("timed", &[])] {
        shop.run(command, flags).expect(2, &["2 timed memberships will not expire", "`ann` is in `own`", "carry-over"]);
    }
    shop.run("log", &[]).expect(0, &["leaves out 2 changes"]);
    let preview = shop.run("carry-over", &["--format", "json"]).expect(0, &["Add --apply"]);
    assert_eq!(preview.rows(&["member", "cause"]), ["ann new-identifier", "bo new-identifier"]);
    shop.run("carry-over", &["--apply"]).expect(0, &["Carried over 2 expiry dates and 2 earlier changes"]);
    shop.run("expire", &["--apply"]).expect(0, &["Expired `own` for `ann`"]);
    assert!(!is(&shop, IS_MEMBER).await);
    assert_eq!(shop.run("timed", &["--format", "json"]).expect(0, &[]).rows(&["member"]), ["bo"]);
    let log = shop.run("log", &["--format", "json"]);
    assert_eq!((log.rows(&["outcome"]).len(), log.err.as_str()), (3, ""));
    shop.run("carry-over", &[]).expect(0, &["Nothing was left behind"]);
}

#[tokio::test]
async fn a_grant_that_a_restore_brings_back_gets_its_date_again() {
    let shop = Shop::start().await;
    shop.server.back_up("before").await.unwrap();
    shop.run("assign", &["ann", "own", "--for", "1s", "--apply"]).expect(0, &[]);
    shop.server.back_up("granted").await.unwrap();

    // An older copy answers for a while, and then the original is back.
    shop.server.restore("before").await.unwrap();
    shop.run("expire", &["--apply"]).expect(0, &[]);
    for _ in 0..2 {
        shop.server.restore("granted").await.unwrap();
        shop.run("expire", &["--apply"]).expect(2, &["has brought the grant back"]);
        shop.run("carry-over", &["--apply"]).expect(0, &["1 expiry date"]);
        wait_until_due(&shop).await;
        shop.run("expire", &["--apply"]).expect(0, &["Expired"]);
        assert!(!is(&shop, IS_MEMBER).await);
    }
    shop.server.restore("granted").await.unwrap();
    shop.run("carry-over", &["--discard", "--apply"]).expect(0, &["Set aside"]);
    shop.run("expire", &["--apply"]).expect(0, &[]);
    assert!(is(&shop, IS_MEMBER).await);
}

#[tokio::test]
async fn a_grant_that_is_meant_to_stay_is_not_taken_for_a_restored_one() {
    let shop = Shop::start().await;
    let is_quiet = || {
        ["expire", "timed"].map(|command| shop.run(command, &[]).expect(0, &[]).err.contains("no end")) == [false; 2]
    };
    shop.run("assign", &["ann", "own", "--for", "8h", "--apply"]).expect(0, &[]);
    shop.run("assign", &["ann", "own", "--apply"]).expect(0, &[]);
    assert!(is_quiet());

    for member in ["team", "bo"] {
        shop.run("assign", &[member, "own", "--for", "8h", "--apply"]).expect(0, &[]);
        shop.run("unassign", &[member, "own", "--apply"]).expect(0, &[]);
    }
    shop.run("assign", &["team", "own", "--apply"]).expect(0, &[]);
    assert!(is_quiet());
    shop.server.run("shop", "GRANT own TO bo").await.unwrap();
    shop.run("timed", &[]).expect(0, &["`bo` is in `own` with no end", "granted again outside Grantree"]);
    assert_eq!(shop.run("expire", &["--apply"]).expect(0, &[]).err, "");
}
