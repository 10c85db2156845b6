//! The window through an outage, beside the command line, and on a damaged store.

use anyhow::Result;
use grantree_testbed::{DEMO_ADMIN, DEMO_DATABASE, DesktopSession};

use crate::harness::{Window, demo_server};
use crate::steps::{BAR, BUTTON, apply, go_to, more, open_review, pick_role, server_says, stage};

#[tokio::test]
async fn pending_edits_outlive_a_crash_and_are_applied_while_the_command_line_uses_the_store() -> Result<()> {
    let server = demo_server().await?;
    server.run("postgres", "CHECKPOINT").await?;
    let window = Window::on_demo(&server).await?;
    go_to(&window, "analyst").await?;
    more(&window, "Add members…").await?;
    pick_role(&window, "Add a role", "noor.aziz").await?;
    stage(&window, "GRANT analyst").await?;
    open_review(&window).await?;

    server.stop().await?;
    window.see(".server", "stale").await?;
    window.click(BUTTON, "Apply").await?;
    window.see(".dialog [role=alert]", "127.0.0.1").await?;
    server.restart().await?;
    window.see(".server", "live").await?;
    server.crash().await?;
    server.run(DEMO_DATABASE, "CREATE ROLE after_the_crash").await?;
    window.see("[role=row]", "after_the_crash").await?;
    window.see(BAR, "1 pending change").await?;

    let url = server.url(DEMO_ADMIN, DEMO_DATABASE);
    let create = async |name| window.grantree(&["create-role", &url, name, "--apply"]).await;
    let (one, two, ()) = tokio::try_join!(create("scripted_one"), create("scripted_two"), apply(&window))?;
    assert!(one.status.success() && two.status.success(), "{one:?} {two:?}");
    assert!(server_says(&server, "pg_has_role('noor.aziz', 'analyst', 'MEMBER')").await?);
    window.visit("Audit trail").await?;
    for words in ["noor.aziz", "scripted_one", "scripted_two"] {
        window.see("main [role=row]", words).await?;
    }
    let log = String::from_utf8(window.grantree(&["log", &url]).await?.stdout)?;
    assert_eq!(log.matches("applied").count(), 3, "{log}");
    window.close().await
}

#[tokio::test]
async fn a_damaged_store_is_set_aside_and_the_window_says_what_that_costs() -> Result<()> {
    let damaged = "not a database, though long enough to be taken for one".repeat(40);
    let desktop = || {
        let desktop = DesktopSession::start()?;
        std::fs::write(desktop.home().join("grantree/grantree.db"), &damaged)?;
        Ok(desktop)
    };
    let window = Window::open_on(desktop, None, &[]).await?;
    window.see(".banner", "grantree-damaged-1.db").await?;
    window.see(".banner", "will not expire").await?;
    window.see("h2", "Connect to your first server").await?;
    window.picture("damaged-store").await?;
    assert_eq!(std::fs::read_to_string(window.desktop.home().join("grantree/grantree-damaged-1.db"))?, damaged);
    window.close().await
}
