//! The built-in snapshot `demo:materialize`.

use grantree_app::api::Answer;
use grantree_testbed::materialize::{DEMO_ADMIN, StandIn};

use crate::desk::Desk;
use crate::region::{Region, assert_refused};

async fn demo() -> Region {
    let stand_in = StandIn::start().await.unwrap();
    stand_in.load_demo().await.unwrap();
    Region::StandIn(stand_in)
}

#[tokio::test]
async fn the_demo_s_mistakes_are_real() {
    let region = demo().await;
    let desk = Desk::open(&region, DEMO_ADMIN).await;
    for (user, view, lacking) in [
        ("owen.price@example.com", "risk.watchlist", "SCHEMA \"shop.risk\""),
        ("hana.kim@example.com", "live.open_orders", "CLUSTER \"transform\""),
        ("noor.aziz@example.com", "live.payment_failures", "SCHEMA \"shop.raw\""),
    ] {
        let error = format!("42501 permission denied for {lacking}");
        assert_refused(&mut region.connect(user).await, &format!("SELECT * FROM shop.{view}"), &error).await;
        let explanation = desk.explain(user, "SELECT", &format!("shop:view {view}"));
        assert!(explanation.holds && explanation.answer != Answer::Yes, "{explanation:#?}");
    }
    region.run("noor.aziz@example.com", "SELECT * FROM shop.risk.watchlist").await;
    assert_eq!(desk.answer("noor.aziz@example.com", "SELECT", "shop:view risk.watchlist"), Answer::Yes);
}
