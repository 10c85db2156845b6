//! What the screens keep and mark while things change around them.

use anyhow::Result;
use fantoccini::key::Key;
use grantree_testbed::{DEFAULT_MAJOR, Server};

use crate::browser::Browser;
use crate::steps::{TAB, go_to, more, pick_role, stage, toggle};

const NODE: &str = ".react-flow__node";

#[tokio::test]
async fn pending_edits_are_marked_in_the_graph_and_the_tree_and_back_restores_the_focus() -> Result<()> {
    let browser = Browser::open("demo").await?;
    go_to(&browser, "analyst").await?;
    browser.click(TAB, "Matrix").await?;
    toggle(&browser, "UPDATE, reporting.forecasts").await?;
    more(&browser, "Add members…").await?;
    pick_role(&browser, "Add a role", "hr_read").await?;
    stage(&browser, "GRANT analyst").await?;

    browser.click("button", "Graph").await?;
    browser.see(".graph-line[data-pending=added]", "").await?;
    browser.picture("graph-pending").await?;
    browser.click(".graph-panel button", "Neighbours").await?;
    browser.gone(NODE, "staff_base").await?;

    go_to(&browser, "reporting.forecasts").await?;
    for name in ["orders", "reporting", "forecasts"] {
        browser.see(".tree-entry:has(.pending-mark)", name).await?;
    }
    browser.gone(".tree-entry:has(.pending-mark)", "billing").await?;
    browser.picture("tree-pending").await?;

    browser.press(&[Key::Alt.into(), Key::Left.into()]).await?;
    browser.see(".graph-node.central", "analyst").await?;
    browser.close().await
}

#[tokio::test]
async fn a_name_needs_no_address_a_dropped_user_is_unticked_and_a_slow_answer_can_be_given_up() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    server.run("postgres", "CREATE USER ann; CREATE USER bo").await?;
    let browser = Browser::open(&server.url("postgres", "postgres")).await?;
    browser.visit("Users").await?;
    for user in ["ann", "bo"] {
        browser.click(&format!("[aria-label='Tick {user}']"), "").await?;
    }
    browser.see(".ticked-bar", "2 ticked").await?;
    server.run("postgres", "DROP USER bo").await?;
    browser.see(".ticked-bar", "1 ticked").await?;

    browser.click("button", "New user").await?;
    browser.fill("Login name", "ada").await?;
    browser.fill("Display name", "Ada Example").await?;
    stage(&browser, "Ada Example <>").await?;
    browser.see("main .detail-header strong.name", "Ada Example").await?;

    browser.eval("window.fetch = () => new Promise(() => {})").await?;
    browser.visit("Groups").await?;
    browser.see(".sidebar [role=timer]", "Busy").await?;
    browser.picture("slow").await?;
    browser.click(".sidebar button", "Stop waiting").await?;
    browser.see("main [role=alert]", "ou cancelled this").await?;
    browser.close().await
}

#[tokio::test]
async fn the_first_screen_finds_a_column_and_a_privilege_is_revoked_from_its_row() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let sql = "CREATE USER ann; CREATE USER bo IN ROLE pg_read_all_data; CREATE TABLE pay (id int, salary int);
        CREATE VIEW yearly AS TABLE pay; GRANT SELECT (id) ON pay TO ann; GRANT SELECT, UPDATE ON yearly TO ann";
    server.run("postgres", sql).await?;
    let browser = Browser::open(&server.url("postgres", "postgres")).await?;
    browser.see(".map-node", "pg_read_all_data").await?;
    browser.click(".start", "Who can get at this?").await?;
    browser.fill("Search by name", "year").await?;
    browser.see("[role=option]", "public.yearly").await?;
    browser.fill("Search by name", "salary").await?;
    browser.click("[role=option]", "public.pay.salary").await?;
    browser.see("[aria-label='Who can get at this'] [role=row]", "public.yearly").await?;
    browser.gone("[aria-label='Who can get at this'] [role=row]", "some columns").await?;

    go_to(&browser, "public.pay").await?;
    browser.click(TAB, "Who can get at this").await?;
    browser.see("[aria-label='Who can get at this'] [role=row]", "some columns").await?;
    browser.picture("some-columns").await?;

    go_to(&browser, "ann").await?;
    browser.click(TAB, "Privileges").await?;
    browser.right_click("[aria-label=Privileges] [role=row]", "yearly").await?;
    browser.click("[role=menuitem]", "Revoke UPDATE…").await?;
    stage(&browser, "REVOKE UPDATE").await?;
    browser.close().await
}
