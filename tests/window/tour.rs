//! Visits every screen in both themes, and leaves a picture of each in `target/tmp/window/`.

use anyhow::Result;
use fantoccini::key::Key;
use grantree_testbed::DesktopSession;
use serde_json::json;

use crate::browsing::{ROLE, WHY, ask_why, go_to};
use crate::harness::{Window, demo_server};
use crate::new_role::{SQL, grant_on_table, inherit, open_production};

async fn tour(theme: &str, gtk_theme: &str) -> Result<()> {
    let server = demo_server().await?;
    let window = Window::open_on(DesktopSession::start, None, &[("GTK_THEME", gtk_theme)]).await?;
    open_production(&window, &server).await?;
    let dark = window.eval("return matchMedia('(prefers-color-scheme: dark)').matches").await?;
    assert_eq!(dark, json!(theme == "dark"));
    let picture = async |name: &str, css: &str, text: &str| {
        window.see(css, text).await?;
        window.gone("[aria-busy=true]", "").await?;
        window.screenshot(&format!("{name}-{theme}")).await
    };

    picture("table", ROLE, "analyst").await?;
    window.click(ROLE, "analyst").await?;
    ask_why(&window, "billing.invoices").await?;
    picture("roles", WHY, "Cannot use it").await?;
    ask_why(&window, "hr.people").await?;
    picture("columns", WHY, "analyst").await?;
    window.click("[role=tab]", "Members").await?;
    picture("members", "[role=row]", "priya.nair").await?;
    window.click("[role=tab]", "Hierarchy").await?;
    picture("hierarchy", ".react-flow__node", "sales_read").await?;
    window.click("[role=tab]", "Attributes").await?;
    picture("attributes", "dl", "Can log in No").await?;
    window.click(ROLE, "migrator").await?;
    window.click("[role=tab]", "Defaults").await?;
    picture("defaults", "[role=row]", "Tables migrator").await?;
    window.click("button", "Graph").await?;
    picture("graph", ".react-flow__node", "analyst").await?;

    go_to(&window, "sales.customers").await?;
    window.click("[aria-label='Who has access'] [role=gridcell]:first-child", "analyst").await?;
    picture("objects", WHY, "Can use it").await?;
    window.click("[role=tab]", "Policies").await?;
    picture("policies", "article", "Applies to").await?;

    window.press(&[Key::Control.into(), 'k']).await?;
    window.fill("Find a role, an object or an action", "sales").await?;
    picture("palette", "[role=option]", "sales_read").await?;
    window.press(&[Key::Escape.into()]).await?;
    window.click("button", "Shortcuts and marks").await?;
    picture("help", ".dialog", "Ctrl+K").await?;
    window.click(".dialog button", "Close").await?;

    window.press(&[Key::Control.into(), 'n']).await?;
    window.fill("Name", "revenue_analyst").await?;
    window.fill("Description", "Matches orders with invoices").await?;
    inherit(&window, "sales_read").await?;
    grant_on_table(&window, "billing.invoices", "SELECT").await?;
    picture("new-role", SQL, "GRANT SELECT").await?;
    window.click("button", "Review…").await?;
    picture("review", ".dialog", "revenue_analyst gains").await?;
    window.close().await
}

#[tokio::test]
async fn light() -> Result<()> {
    tour("light", "Adwaita").await
}

#[tokio::test]
async fn dark() -> Result<()> {
    tour("dark", "Adwaita:dark").await
}
