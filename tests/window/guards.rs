//! Pending edits are not lost to a slip, and a read-only connection makes none.

use anyhow::{Result, ensure};
use fantoccini::key::Key;

use crate::harness::{Window, demo_server};
use crate::new_role::open_saved;
use crate::steps::{BAR, BUTTON, ROLE, TAB, WHY, ask_why, cell, server_says, toggle};

#[tokio::test]
async fn closing_with_edits_pending_asks_first() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    window.click(ROLE, "analyst").await?;
    ask_why(&window, "billing.invoices").await?;
    window.click(&format!("{WHY} button"), "Grant USAGE").await?;
    window.see(WHY, "Can use it once pending changes are applied").await?;

    window.press(&[Key::Control.into(), Key::Shift.into(), 'w']).await?;
    window.see(BUTTON, "Discard and disconnect").await?;
    window.click(BUTTON, "Keep editing").await?;
    window.see(BAR, "1 pending change").await?;

    // This sends the window the same request as the button in its title bar.
    window.press(&[Key::Control.into(), 'q']).await?;
    window.see(".dialog", "Discard 1 pending change? Grant USAGE on billing").await?;
    window.picture("closing").await?;
    // The reply to this click may be lost with the window.
    let _ = window.see(BUTTON, "Discard and quit").await?.click().await;
    let closed = async || {
        ensure!(window.eval("return 1").await.is_err(), "it is still open");
        Ok(())
    };
    window.until("the window to close", closed).await?;
    assert!(server_says(&server, "NOT has_schema_privilege('analyst', 'billing', 'USAGE')").await?);
    Ok(())
}

#[tokio::test]
async fn a_read_only_connection_says_why_editing_is_off() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::open(None).await?;
    open_saved(&window, &server, "Read-only").await?;
    window.click(ROLE, "analyst").await?;
    window.see("button[aria-disabled=true]", "Edit").await?;
    window.click(TAB, "Matrix").await?;
    window.see("main .banner", "read-only").await?;
    toggle(&window, "SELECT, billing.cards").await?;
    window.press(&[' ']).await?;

    window.click("button", "More actions").await?;
    window.see("[role=menuitem][aria-disabled=true]", "Drop…").await?;
    window.see("[role=menu]", "read-only").await?;
    window.picture("read-only").await?;
    window.see(&cell("SELECT, billing.cards: not granted"), "").await?;
    window.gone(BAR, "").await?;
    window.close().await
}
