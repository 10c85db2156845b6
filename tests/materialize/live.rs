//! Seeing what other clients change.

use std::time::{Duration, Instant};

use crate::desk::Desk;
use crate::region::{EVERY_KIND, Region};

/// Well short of the half minute after which Grantree reads everything anyway.
const PATIENCE: Duration = Duration::from_secs(20);

async fn catches_up(desk: &Desk<'_>, script: &str) {
    desk.region.run("dev", script).await;
    let (expected, started) = (desk.region.state().await, Instant::now());
    while desk.reading() != expected {
        assert!(started.elapsed() < PATIENCE, "`{script}` never showed");
        tokio::time::sleep(Duration::from_millis(100)).await;
        desk.session.refresh().await.unwrap();
    }
}

fn sent(region: &Region, kind: &str) -> usize {
    let log = region.switches().log();
    log.iter().filter(|received| received.application == "grantree" && received.kind.as_deref() == Some(kind)).count()
}

#[tokio::test]
async fn every_kind_of_change_arrives() {
    let region = Region::fresh().await;
    let desk = Desk::open(&region, "ann").await;
    for script in [
        EVERY_KIND,
        "CREATE ROLE cy",
        "COMMENT ON ROLE cy IS 'New here'",
        "ALTER ROLE cy SET cluster = batch",
        "GRANT team TO cy",
        "GRANT SELECT ON TABLE shop.sales.clicks TO team",
        "ALTER DEFAULT PRIVILEGES FOR ROLE dev IN DATABASE shop GRANT USAGE ON SCHEMAS TO team",
        "DROP DATABASE shop CASCADE",
    ] {
        catches_up(&desk, script).await;
    }
}

#[tokio::test]
async fn a_quiet_server_is_not_read_again() {
    let region = Region::stand_in().await;
    let desk = Desk::open(&region, "ann").await;
    let (reads, fetches) = (sent(&region, "select"), sent(&region, "fetch"));
    tokio::time::sleep(Duration::from_secs(3)).await;
    desk.session.refresh().await.unwrap();
    assert_eq!((sent(&region, "select"), sent(&region, "fetch")), (reads, fetches + 1));
}

#[tokio::test]
async fn a_subscription_that_is_cut_loses_nothing_and_is_renewed() {
    let region = Region::stand_in().await;
    let desk = Desk::open(&region, "ann").await;
    region.switches().cut_subscriptions();
    catches_up(&desk, "CREATE ROLE cy").await;
    tokio::time::sleep(Duration::from_secs(3)).await;
    catches_up(&desk, "GRANT team TO cy").await;
    assert_eq!(sent(&region, "declare"), 2);

    region.switches().hang_up_after("FETCH");
    catches_up(&desk, "DROP ROLE cy").await;
}

#[tokio::test]
async fn polling_stands_in_where_subscribe_is_refused() {
    let region = Region::stand_in().await;
    region.switches().refuse_subscribe(true);
    let desk = Desk::open(&region, "ann").await;
    catches_up(&desk, "CREATE ROLE cy").await;
    assert_eq!(sent(&region, "declare"), 1, "the refused SUBSCRIBE is not tried at every look");
}
