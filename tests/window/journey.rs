//! The main job from end to end.

use anyhow::{Result, ensure};
use grantree_testbed::{DEMO_ADMIN, DEMO_DATABASE, PASSWORD};

use crate::connections::save_and_open;
use crate::harness::{Window, demo_server};
use crate::new_role::{grant_on_table, inherit};
use crate::steps::{ROLE, SELECTED, SQL, WHY, apply, ask_why, server_says};

/// How many secrets the keychain itself says that it holds.
fn keychain_items(window: &Window) -> Result<usize> {
    let mut ask = window.desktop.command("dbus-send");
    ask.args(["--session", "--print-reply", "--dest=org.freedesktop.secrets"]);
    ask.args(["/org/freedesktop/secrets/aliases/default", "org.freedesktop.DBus.Properties.Get"]);
    let reply = ask.args(["string:org.freedesktop.Secret.Collection", "string:Items"]).output()?;
    ensure!(reply.status.success(), "{}", String::from_utf8_lossy(&reply.stderr));
    Ok(String::from_utf8_lossy(&reply.stdout).matches("object path").count())
}

#[tokio::test]
async fn from_a_saved_connection_to_a_new_role_on_the_server() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::open(None).await?;
    assert_eq!(keychain_items(&window)?, 0);
    save_and_open(&window, "orders-eu", &server.url(DEMO_ADMIN, DEMO_DATABASE)).await?;
    window.visit("Roles").await?;
    assert_eq!(keychain_items(&window)?, 1);

    // Connecting again asks for nothing, so the password has come back from the keychain.
    window.click("aside button", "orders-eu").await?;
    window.click("[role=menuitem]", "Disconnect").await?;
    window.click(".connection-open", "orders-eu").await?;

    window.visit("Roles").await?;
    window.fill("Filter roles", "analy").await?;
    window.click(ROLE, "analyst").await?;
    ask_why(&window, "billing.invoices").await?;
    window.see(WHY, "analyst inherits reporting_read has SELECT billing.invoices granted by migrator").await?;
    window.see(&format!("{WHY} .unmet"), "USAGE on schema billing").await?;

    window.click("button", "Graph").await?;
    window.see(".react-flow__node", "analyst").await?;
    window.see(".react-flow__node", "reporting_read").await?;

    window.click("button", "New role").await?;
    window.fill("Name", "Refund Desk").await?;
    window.fill("Description", "Corrects customers' refunds").await?;
    inherit(&window, "sales_read").await?;
    window.see("[aria-label='What it will hold'] [role=row]", "sales.orders SELECT ↑ sales_read").await?;
    grant_on_table(&window, "sales.refunds", "UPDATE").await?;
    window.see(SQL, r#"sales.refunds TO "Refund Desk""#).await?;
    window.click("button", "Review…").await?;
    apply(&window).await?;
    window.see("main h2", "Refund Desk").await?;
    window.see(SELECTED, "Refund Desk").await?;

    let created = r#"pg_has_role('Refund Desk', 'sales_read', 'USAGE')
        AND has_table_privilege('Refund Desk', 'sales.refunds', 'UPDATE')
        AND shobj_description('"Refund Desk"'::regrole, 'pg_authid') = 'Corrects customers'' refunds'"#;
    assert!(server_says(&server, created).await?);
    assert!(!window.log().contains(PASSWORD));
    window.close().await
}
