//! The graph's canvas.

use anyhow::Result;
use fantoccini::key::Key;
use grantree_testbed::{DEFAULT_MAJOR, Server};
use serde_json::{Value, json};

use crate::harness::{Window, demo_server};
use crate::steps::ROLE;

const NODE: &str = ".react-flow__node";
const SELECTED: &str = ".react-flow__node.self";
const PANEL_BUTTON: &str = ".graph-panel button";
const SEARCH: &str = "Find in the graph";

async fn open_graph(window: &Window) -> Result<()> {
    window.click("button", "Graph").await?;
    window.see(NODE, "analyst").await.map(drop)
}

async fn select(window: &Window, role: &str) -> Result<()> {
    window.click(".graph-node .name", role).await?;
    window.see(".graph-panel h2", role).await.map(drop)
}

async fn drawn(window: &Window, class: &str) -> Result<Value> {
    window
        .eval(&format!("return [...document.querySelectorAll('{NODE}{class}')].map((n) => n.dataset.id).sort()"))
        .await
}

/// Where the selected node is on screen, and how large. `null` unless all of it is inside the canvas.
async fn selected_box(window: &Window) -> Result<Value> {
    let script = format!(
        "const [node, canvas] = ['{SELECTED}', '.graph-canvas'].map((css) => document.querySelector(css).getBoundingClientRect());
         const inside = node.left >= canvas.left && node.right <= canvas.right && node.top >= canvas.top && node.bottom <= canvas.bottom;
         return inside ? [node.x, node.y, node.height].map(Math.round) : null"
    );
    window.eval(&script).await
}

pub async fn selecting_lights_up_a_family_and_one_click_shows_the_neighbours(window: &Window) -> Result<()> {
    open_graph(window).await?;
    window.gone(NODE, "priya.nair").await?;
    window.see(".graph-legend", "Only after SET ROLE").await?;

    select(window, "analyst").await?;
    assert_eq!(drawn(window, ".ancestor").await?, json!(["reporting_read", "sales_read", "staff_base"]));
    assert_eq!(drawn(window, ".descendant").await?, json!(["data_engineers", "data_team"]));
    window.see(".graph-panel [aria-label='Member of']", "staff_base via sales_read").await?;

    window.click(PANEL_BUTTON, "Neighbours").await?;
    window.gone(NODE, "staff_base").await?;
    let neighbours =
        ["analyst", "cloud_admin", "data_team", "grace.whitfield", "reporting_read", "sales_read", "zoe.laurent"];
    assert_eq!(drawn(window, "").await?, json!(neighbours));
    window.click("button", "All levels").await?;
    window.see(NODE, "staff_base").await?;
    window.click("button", "Whole graph").await?;
    window.see(NODE, "hr_read").await?;
    Ok(())
}

pub async fn search_opens_a_collapsed_branch_and_unfolds_a_user(window: &Window) -> Result<()> {
    open_graph(window).await?;
    select(window, "analyst").await?;
    window.click(PANEL_BUTTON, "Collapse").await?;
    window.gone(NODE, "data_team").await?;
    window.see(SELECTED, "+2").await?;

    window.fill(SEARCH, "nobody at all").await?;
    window.see(".graph-matches", "No role matches").await?;
    window.fill(SEARCH, "priya").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.see(SELECTED, "priya.nair").await?;
    window.see(".react-flow__node.ancestor", "data_team").await?;
    assert_ne!(selected_box(window).await?, Value::Null);
    window.gone(NODE, "hana.kim").await?;

    // The search left the focus on the canvas.
    window.press(&[Key::Right.into()]).await?;
    window.see(SELECTED, "data_team").await?;
    window.press(&['u']).await?;
    window.see(NODE, "hana.kim").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.see("[role=tab]", "Hierarchy").await?;
    Ok(())
}

#[tokio::test]
async fn a_live_change_keeps_the_selection_where_it_is_on_screen() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    open_graph(&window).await?;
    window.click("button", "Zoom in").await?;
    select(&window, "analyst").await?;
    let before = selected_box(&window).await?;
    assert_ne!(before, Value::Null);

    // A longer chain moves every column.
    server.run("postgres", "CREATE ROLE interns IN ROLE data_engineers; CREATE ROLE trainees IN ROLE interns").await?;
    window.see(".react-flow__node.descendant", "trainees").await?;
    assert_eq!(selected_box(&window).await?, before);
    window.close().await
}

pub async fn the_hierarchy_tab_is_centred_on_its_role(window: &Window) -> Result<()> {
    window.click(ROLE, "analyst").await?;
    window.click("[role=tab]", "Hierarchy").await?;
    window.see(".graph-node.central", "analyst").await?;
    window.see(NODE, "staff_base").await?;
    window.gone(NODE, "hr_read").await?;
    Ok(())
}

#[tokio::test]
async fn a_server_with_no_roles_says_what_to_do() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let window = Window::open(Some(&server.url("postgres", "postgres"))).await?;
    window.visit("Roles").await?;
    window.click("button", "Graph").await?;
    window.see(".graph .state", "No groups or roles yet").await?;
    server.run("postgres", r#"CREATE ROLE "<img src=x>""#).await?;
    window.see(NODE, "<img src=x>").await?;
    window.close().await
}
