//! The window follows the server.

use std::time::{Duration, Instant};

use anyhow::Result;
use grantree_testbed::{DEMO_DATABASE, PASSWORD};
use serde_json::json;

use crate::harness::{Window, demo_server};
use crate::steps::{ROLE, SELECTED, WHY, ask_why};

#[tokio::test]
async fn a_change_made_elsewhere_appears_and_keeps_selection_and_scroll() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    window.click(ROLE, "analyst").await?;
    ask_why(&window, "billing.invoices").await?;
    window.see(WHY, "Cannot use it").await?;
    let scroll = "document.querySelector('[aria-label=Roles]').scrollTop";
    assert_eq!(window.eval(&format!("{scroll} = 100; return {scroll}")).await?, json!(100));
    // A loading or empty state, however brief, would be a flicker.
    let watch = "window.flickered = false;
        new MutationObserver(() => window.flickered ||= !!document.querySelector('.state'))
            .observe(document.body, { childList: true, subtree: true })";
    window.eval(watch).await?;

    server.run(DEMO_DATABASE, "GRANT USAGE ON SCHEMA billing TO reporting_read; CREATE ROLE fraud_read").await?;
    let changed = Instant::now();
    window.see(WHY, "Holds it Can use it").await?;
    window.see(ROLE, "fraud_read").await?;
    assert!(changed.elapsed() < Duration::from_secs(5), "it took {:?}", changed.elapsed());

    window.see(SELECTED, "analyst").await?;
    window.see(SELECTED, "billing.invoices").await?;
    assert_eq!(window.eval(&format!("return [{scroll}, window.flickered]")).await?, json!([100, false]));

    window.click(ROLE, "fraud_read").await?;
    window.see("main h2", "fraud_read").await?;
    server.run(DEMO_DATABASE, "DROP ROLE fraud_read").await?;
    window.see(".state", "fraud_read no longer exists").await?;
    window.close().await
}

#[tokio::test]
async fn a_lost_server_is_marked_stale_until_it_returns() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    server.stop().await?;
    window.see(".server", "stale").await?;
    window.click(ROLE, "analyst").await?;
    ask_why(&window, "billing.invoices").await?;
    server.restart().await?;
    window.see(".server", "live").await?;
    window.gone(".banner", "last seen").await?;
    window.close().await
}

#[tokio::test]
async fn an_unread_database_never_looks_empty() -> Result<()> {
    let server = demo_server().await?;
    let setup = format!(
        "CREATE ROLE visitor LOGIN CREATEROLE PASSWORD '{PASSWORD}'; GRANT CONNECT ON DATABASE orders TO visitor"
    );
    server.run("postgres", &setup).await?;
    let window = Window::open(Some(&server.url("visitor", DEMO_DATABASE))).await?;
    window.visit("Roles").await?;
    window.click(ROLE, "marts_read").await?;
    window.see("main .banner", "It may hold more inside warehouse").await?;
    window.click("aside [role=link]", "warehouse").await?;
    window.see(SELECTED, "warehouse unread").await?;
    window.see("main .banner", "What is inside this database is not known").await?;
    window.close().await
}
