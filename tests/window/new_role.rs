//! Creating a role.

use anyhow::Result;
use fantoccini::key::Key;
use grantree_testbed::{DEMO_ADMIN, DEMO_DATABASE, Server};

use crate::harness::{Window, demo_server};
use crate::steps::{BAR, BUTTON, SELECTED, SQL, apply, pick_object, pick_role, server_says};

pub async fn inherit(window: &Window, role: &str) -> Result<()> {
    pick_role(window, "Add a role", role).await
}

pub async fn grant_on_table(window: &Window, table: &str, privilege: &str) -> Result<()> {
    pick_object(window, "Add object", table).await?;
    window.click(&format!("[aria-label='{table}'] label"), privilege).await
}

/// Saves the demo as `orders-eu` with a flag, `Production` or `Read-only`, and opens it.
pub async fn open_saved(window: &Window, server: &Server, flag: &str) -> Result<()> {
    window.click("button", "New connection").await?;
    let typed = format!("{}{}", server.url(DEMO_ADMIN, DEMO_DATABASE), char::from(Key::Enter));
    window.see(".dialog input", "Connection string").await?.send_keys(&typed).await?;
    window.see("[role=status]", "Filled in").await?;
    window.fill("Name", "orders-eu").await?;
    window.click(".dialog [aria-label=Orange]", "").await?;
    window.click(".dialog label", flag).await?;
    window.click(".dialog button", "Save and connect").await?;
    window.see("aside", &flag.to_lowercase()).await?;
    window.visit("Roles").await
}

#[tokio::test]
async fn production_needs_a_typed_confirmation_and_a_name_taken_meanwhile_stops_it() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::open(None).await?;
    open_saved(&window, &server, "Production").await?;
    window.click("button", "New role").await?;
    window.fill("Name", "pricing").await?;
    inherit(&window, "sales_read").await?;
    window.click("button", "Review…").await?;
    window.fill("Type orders-eu to confirm", "orders").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.see("button:disabled", "Apply").await?;
    assert!(server_says(&server, "to_regrole('pricing') IS NULL").await?);

    server.run(DEMO_DATABASE, "CREATE ROLE pricing").await?;
    window.fill("Type orders-eu to confirm", "orders-eu").await?;
    window.click("button:enabled", "Apply").await?;
    window.see(".dialog [role=alert]", "already a role named pricing").await?;
    assert!(server_says(&server, "NOT pg_has_role('pricing', 'sales_read', 'MEMBER')").await?);

    window.click(".dialog button:enabled", "Back").await?;
    window.see(BAR, "1 problem").await?;
    window.click(&format!("{BAR} button"), "Discard").await?;
    window.click(BUTTON, "Discard").await?;
    window.gone(BAR, "").await?;
    window.click("button", "New role").await?;
    window.fill("Name", "pricing_read").await?;
    inherit(&window, "sales_read").await?;
    window.click("button", "Review…").await?;
    window.fill("Type orders-eu to confirm", "orders-eu").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.click(BUTTON, "Done").await?;
    window.see(SELECTED, "pricing_read").await?;
    assert!(server_says(&server, "pg_has_role('pricing_read', 'sales_read', 'USAGE')").await?);
    window.close().await
}

#[tokio::test]
async fn a_grant_that_would_be_useless_is_fixed_in_one_click() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    window.click("button", "New role").await?;
    window.fill("Name", "cards_read").await?;
    inherit(&window, "staff_base").await?;
    grant_on_table(&window, "billing.cards", "SELECT").await?;
    window.gone(".grant label", "EXECUTE").await?;
    window.see("[aria-label='What it will hold'] s", "SELECT").await?;
    window.click(".banner button", "Grant USAGE").await?;
    window.see(SQL, "GRANT USAGE ON SCHEMA").await?;
    window.gone(".dialog .banner", "").await?;

    window.click("button", "Review…").await?;
    window.see("[aria-label='Who gains and loses']", "cards_read +").await?;
    assert!(server_says(&server, "to_regrole('cards_read') IS NULL").await?);
    apply(&window).await?;
    window.see(SELECTED, "cards_read").await?;
    let usable = "has_table_privilege('cards_read', 'billing.cards', 'SELECT')
        AND has_schema_privilege('cards_read', 'billing', 'USAGE')";
    assert!(server_says(&server, usable).await?);
    window.close().await
}

#[tokio::test]
async fn a_bad_name_is_caught_before_sending_and_the_draft_is_kept() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    window.click("button", "New role").await?;
    window.fill("Description", "Worth keeping").await?;
    for (name, complaint) in [("pg_mine", "reserved"), (&"n".repeat(64), "63"), ("analyst", "already")] {
        window.fill("Name", name).await?;
        window.see(".field-error", complaint).await?;
    }
    window.click("button", "Review…").await?;
    window.see("input[aria-invalid=true]:focus", "Name").await?;
    window.gone(BAR, "").await?;

    window.press(&[Key::Escape.into()]).await?;
    window.gone(".dialog", "").await?;
    window.click("button", "New role").await?;
    let description = window.see("input", "Description").await?.prop("value").await?;
    assert_eq!(description.as_deref(), Some("Worth keeping"));
    assert!(!server.log().contains("already exists"), "the duplicate reached the server");
    window.close().await
}
