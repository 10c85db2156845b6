//! Visits every screen in both themes and two sizes, has axe-core check each, and leaves its pictures in
//! `target/tmp/window/`.

use std::cell::RefCell;
use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use fantoccini::key::Key;
use serde_json::json;

use crate::findings::FINDING;
use crate::harness::{Window, demo_server};
use crate::new_role::{grant_on_table, inherit, open_saved};
use crate::objects::TABLE;
use crate::steps::{
    BAR, BUTTON, ROLE, SQL, TAB, WHY, act, apply, ask_why, cell, choose_columns, go_to, more, open_review, pick_object,
    pick_role, stage, toggle,
};

/// Turns the style sheet's dark half on or off, which saves walking the tour twice. The welcome screen's test shows
/// that the system's theme does the same.
const SET_DARK: &str = r#"
    window.darkRules ??= [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules])
        .filter((rule) => rule.media?.mediaText.includes("dark"));
    darkRules.forEach((rule) => rule.media.mediaText = arguments[0] ? "all" : "not all");
    document.documentElement.style.colorScheme = arguments[0] ? "dark" : "light";
"#;

const AXE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../ui/node_modules/axe-core/axe.min.js");

const SERIOUS_VIOLATIONS: &str = r#"
    const worded = (rule) => rule.nodes.map((node) => `${rule.id}: ${node.html.slice(0, 160)} ${node.any[0]?.message ?? ""}`);
    axe.run({ resultTypes: ["violations"], preload: false })
        .then(({ violations }) => violations.filter((rule) => ["serious", "critical"].includes(rule.impact)).flatMap(worded))
        .then(arguments[0], (error) => arguments[0]([String(error)]));
"#;

/// Of the whole window, menu bar included. The usual size comes last, and the tour goes on in it.
const SIZES: [(&str, u32, u32); 2] = [("-small", 1280, 720), ("", 1360, 860)];

#[tokio::test]
#[ignore = "it takes minutes: `cargo xtask tour` runs it"]
async fn the_screens_that_read() -> Result<()> {
    tour(false).await
}

#[tokio::test]
#[ignore = "it takes minutes: `cargo xtask tour` runs it"]
async fn the_screens_that_change() -> Result<()> {
    tour(true).await
}

async fn tour(changing: bool) -> Result<()> {
    let server = demo_server().await?;
    let window = Window::open(None).await?;
    window.eval(&std::fs::read_to_string(AXE)?).await?;
    let violations = RefCell::new(BTreeSet::new());
    let picture = async |name: &str, css: &str, text: &str| {
        window.see(css, text).await?;
        for (suffix, width, height) in SIZES {
            resize(&window, width, height).await?;
            window.gone("[aria-busy=true]", "").await?;
            for theme in ["dark", "light"] {
                window.client.execute(SET_DARK, vec![json!(theme == "dark")]).await?;
                window.screenshot(&format!("{name}{suffix}-{theme}")).await?;
                if suffix.is_empty() {
                    let found = window.client.execute_async(SERIOUS_VIOLATIONS, Vec::new()).await?;
                    let found: Vec<String> = serde_json::from_value(found)?;
                    violations.borrow_mut().extend(found.into_iter().map(|one| format!("{name}-{theme} {one}")));
                }
            }
        }
        Ok(())
    };
    if !changing {
        picture("welcome", "h2", "Connect to your first server").await?;
        window.click("button", "New connection").await?;
        picture("connection-form", ".dialog", "Host").await?;
        window.click(BUTTON, "Cancel").await?;
    }
    open_saved(&window, &server, "Production").await?;
    if changing {
        editing(&window, &picture).await?;
        applying(&window, &picture).await?;
    } else {
        reading(&window, &picture).await?;
        findings(&window, &picture).await?;
        people(&window, &picture).await?;
        the_rest(&window, &picture).await?;
    }
    let violations: Vec<String> = violations.take().into_iter().collect();
    ensure!(violations.is_empty(), "axe-core found:\n{}", violations.join("\n"));
    window.close().await
}

async fn resize(window: &Window, width: u32, height: u32) -> Result<()> {
    let mut xdotool = window.desktop.command("xdotool");
    xdotool.args([
        "search",
        "--onlyvisible",
        "--name",
        "Grantree$",
        "windowsize",
        &width.to_string(),
        &height.to_string(),
    ]);
    ensure!(xdotool.status()?.success(), "the window was not found");
    let has_followed = async || {
        ensure!(window.eval("return innerWidth").await? == json!(width), "it has another width");
        Ok(())
    };
    window.until("the page to be resized", has_followed).await
}

/// Saves a picture under a name, once an element with some text is on screen.
trait Picture: AsyncFn(&str, &str, &str) -> Result<()> {}
impl<Take: AsyncFn(&str, &str, &str) -> Result<()>> Picture for Take {}

async fn reading(window: &Window, picture: &impl Picture) -> Result<()> {
    picture("table", ROLE, "analyst").await?;
    window.click(ROLE, "analyst").await?;
    ask_why(window, "billing.invoices").await?;
    picture("roles", WHY, "Cannot use it").await?;
    ask_why(window, "hr.people").await?;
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

    go_to(window, "sales.customers").await?;
    window.click("[aria-label='Who has access'] [role=gridcell]:first-child", "analyst").await?;
    picture("objects", WHY, "Can use it").await?;
    window.click(TAB, "Matrix").await?;
    picture("object-matrix", ".matrix", "PUBLIC").await?;
    window.click(".detail-header [role=link]", "sales").await?;
    window.click(TAB, "Defaults").await?;
    picture("future", "article", "Made by migrator").await?;
    go_to(window, "sales.customers").await?;
    window.click(TAB, "Who can get at this").await?;
    window.click("[aria-label='Who can get at this'] [role=gridcell]:nth-child(2)", "view").await?;
    picture("who", "[aria-label='The way']", "Has SELECT").await?;
    window.visit("Ask").await?;
    pick_role(window, "Role", "priya.nair").await?;
    window.fill("Statement or error", "SELECT o.id, i.* FROM sales.orders o, billing.invoices i").await?;
    picture("ask", "[aria-label=Answer]", "Stage the cure").await?;
    window.visit("Policies").await?;
    picture("policy-list", TABLE, "own_reviews").await?;
    window.click(TABLE, "hr.reviews").await?;
    pick_role(window, "Role to ask about", "ruth.adler").await?;
    picture("policies", "[aria-label=Effect]", "recent_only").await?;
    window.click("button", "Edit own_reviews").await?;
    window.fill("Name", "own").await?;
    picture("policy-form", SQL, "POLICY").await?;
    window.click(BUTTON, "Cancel").await?;

    window.press(&[Key::Control.into(), 'k']).await?;
    window.fill("Find a role, an object or an action", "sales").await?;
    picture("palette", "[role=option]", "sales_read").await?;
    window.press(&[Key::Escape.into()]).await?;
    window.click("button", "Shortcuts and marks").await?;
    picture("help", ".dialog", "Ctrl+K").await?;
    window.click(".dialog button", "Close").await
}

async fn findings(window: &Window, picture: &impl Picture) -> Result<()> {
    window.click("nav button", "Findings").await?;
    picture("finding-list", FINDING, "victor.hale").await?;
    window.click(FINDING, "victor.hale").await?;
    picture("findings", "[aria-label=Fix] .sql", "REVOKE").await?;
    window.click(FINDING, "Extra superusers").await?;
    picture("finding-group", "[aria-label=Fix] .sql", "NOSUPERUSER").await
}

async fn editing(window: &Window, picture: &impl Picture) -> Result<()> {
    window.press(&[Key::Control.into(), 'n']).await?;
    window.fill("Name", "revenue_analyst").await?;
    window.fill("Description", "Matches orders with invoices").await?;
    inherit(window, "sales_read").await?;
    grant_on_table(window, "billing.invoices", "SELECT").await?;
    picture("new-role", SQL, "GRANT SELECT").await?;
    window.click(BUTTON, "Discard").await?;

    go_to(window, "priya.nair").await?;
    window.click("button", "Edit").await?;
    window.fill("Password expires", "2031-05-06").await?;
    picture("role-form", SQL, "VALID UNTIL").await?;
    window.click(BUTTON, "Cancel").await?;
    more(window, "Drop…").await?;
    picture("drop-dependents", ".dialog li", "table").await?;
    window.click(BUTTON, "Continue").await?;
    pick_role(window, "New owner", "hana.kim").await?;
    window.click(BUTTON, "Continue").await?;
    picture("drop", SQL, "DROP ROLE").await?;
    window.click(BUTTON, "Cancel").await?;

    go_to(window, "analyst").await?;
    more(window, "Give access to schemas…").await?;
    pick_object(window, "Add a schema", "support").await?;
    picture("preset", SQL, "GRANT").await?;
    window.click(BUTTON, "Cancel").await?;
    choose_columns(window, "hr.people").await?;
    window.click(".dialog label", "title").await?;
    picture("column-form", SQL, "title").await?;
    stage(window, "title").await?;
    more(window, "Add members…").await?;
    pick_role(window, "Add a role", "noor.aziz").await?;
    picture("member-form", SQL, "GRANT analyst").await?;
    stage(window, "GRANT analyst").await
}

async fn applying(window: &Window, picture: &impl Picture) -> Result<()> {
    window.click(TAB, "Matrix").await?;
    toggle(window, "SELECT, billing.payments:").await?;
    toggle(window, "UPDATE, reporting.forecasts").await?;
    toggle(window, "INSERT, reporting.forecasts").await?;
    picture("matrix", &cell("INSERT, reporting.forecasts: to be revoked"), "").await?;
    window.click(TAB, "Privileges").await?;
    window.click(&format!("{BAR} button"), "pending changes").await?;
    picture("pending", "[role=row]", "+ UPDATE").await?;

    open_review(window).await?;
    window.fill("Reason", "Planning season").await?;
    picture("review", "[aria-label='What it gains and loses']", "SELECT").await?;
    window.fill("Type orders-eu to confirm", "orders-eu").await?;
    window.click(BUTTON, "Apply").await?;
    picture("report", BUTTON, "Undo…").await?;
    window.click(BUTTON, "Done").await?;
    window.visit("Audit trail").await?;
    window.click("[role=row]", "Planning season").await?;
    picture("audit", "main .sql", "GRANT").await
}

async fn people(window: &Window, picture: &impl Picture) -> Result<()> {
    go_to(window, "hana.kim").await?;
    window.click("button", "For a time…").await?;
    pick_role(window, "Gets", "hr_read").await?;
    window.fill("Reason", "Pay review").await?;
    picture("give-timed", SQL, "hr_read").await?;
    stage(window, "hr_read").await?;
    open_review(window).await?;
    window.fill("Type orders-eu to confirm", "orders-eu").await?;
    apply(window).await?;
    picture("user", ".lines", "Pay review").await?;
    window.visit("Overview").await?;
    window.click(".map-node .name", "data_team").await?;
    picture("overview", ".map-node.lit", "priya.nair").await?;
    window.visit("Groups").await?;
    window.click("main [role=row] .name", "data_team").await?;
    picture("groups", ".chip", "olga.petrova").await?;
    window.visit("Timed access").await?;
    picture("timed", ".expiry-job", "This window on").await?;
    window.visit("Tenants").await?;
    window.fill("Pattern", "sales, billing, hr, support").await?;
    picture("tenants", "main [role=row]", "sales_read").await?;
    window.visit("Activity").await?;
    picture("activity", "main [role=row]", "this window").await?;
    window.click("aside [role=link]", "dba").await?;
    picture("my-access", ".rights", "Login").await
}

async fn the_rest(window: &Window, picture: &impl Picture) -> Result<()> {
    window.visit("Users").await?;
    picture("users", "main [role=row]", "aiko.sato").await?;
    window.visit("Access review").await?;
    picture("decisions", "main", "Access review").await?;
    window.visit("Activity").await?;
    window.click("button", "Last seen").await?;
    picture("last-seen", "[role=row]", "aiko.sato").await?;
    go_to(window, "henrik.dahl").await?;
    window.click("[role=tab]", "Use").await?;
    picture("use", "[role=row]", "SELECT").await?;
    for (name, action, css, text) in [
        ("new-user", "New user", ".dialog", "Login name"),
        ("offboard", "Offboard the user", SQL, "NOLOGIN"),
        ("compare", "Compare the role with another", ".dialog", "henrik.dahl"),
        ("terraform", "Export as Terraform", ".dialog pre", "postgresql_role"),
        ("report-form", "Save an access review", ".dialog", "Save"),
        ("export-form", "Export a snapshot", ".dialog", "Export"),
        ("updates", "Check for updates", ".dialog", "This is Grantree"),
    ] {
        act(window, action).await?;
        picture(name, css, text).await?;
        window.press(&[Key::Escape.into()]).await?;
        window.gone(".dialog", "").await?;
    }
    window.visit("Snapshots").await?;
    picture("snapshots", "main", "Changes from").await?;
    window.press(&[Key::Control.into(), Key::Shift.into(), 'w']).await?;
    picture("connections", ".connection-open", "orders-eu").await
}
