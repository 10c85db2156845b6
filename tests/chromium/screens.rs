//! Every screen, tab and filter, with no error in the page.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use grantree_testbed::{DEFAULT_MAJOR, DEMO_ADMIN, DEMO_DATABASE, Server};
use serde_json::{from_value, json};

use crate::browser::Browser;
use crate::cloud::open_cloud;
use crate::steps::go_to;

/// What the system's title bar and the menu take of a window's height.
const MENU_AND_TITLE: u64 = 60;

struct Explorer {
    browser: Browser,
    visited: BTreeSet<String>,
    cramped: BTreeSet<String>,
}

impl Explorer {
    async fn explore(&mut self, place: &str, with_filters: bool) -> Result<()> {
        let arguments = vec![json!(place), json!(with_filters)];
        let mut outcome = self.browser.client.execute_async(include_str!("explore.js"), arguments).await?;
        if let Some(error) = outcome["error"].as_str() {
            bail!("{error}\non screen: {}", self.browser.screenshot("failed-chromium").await?.display());
        }
        self.visited.extend(from_value::<Vec<String>>(outcome["visited"].take())?);
        self.cramped.extend(from_value::<Vec<String>>(outcome["cramped"].take())?);
        Ok(())
    }

    /// Each that the sidebar offers, and those that share an entry with it.
    async fn screens(&mut self, server: &str, with_filters: bool) -> Result<()> {
        let texts = async |browser: &Browser, css: &str, part: &str| -> Result<Vec<String>> {
            let script = format!("return [...document.querySelectorAll('{css}')].map((it) => it{part}.textContent)");
            Ok(from_value(browser.eval(&script).await?)?)
        };
        for entry in texts(&self.browser, "aside nav button", ".childNodes[1]").await? {
            self.browser.visit(&entry).await?;
            let folded = texts(&self.browser, ".screen-titles button", "").await?;
            for screen in if folded.is_empty() { vec![entry] } else { folded } {
                self.browser.visit(&screen).await?;
                if screen == "Tenants" {
                    self.browser.fill("Pattern", "sales, billing").await?;
                }
                self.explore(&format!("{server}{screen}"), with_filters).await?;
            }
        }
        Ok(())
    }
}

#[tokio::test]
async fn no_screen_tab_or_filter_has_a_page_error_or_lacks_room() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    server.load_demo().await?;
    let browser = Browser::open(&server.url(DEMO_ADMIN, DEMO_DATABASE)).await?;
    browser.resize(1280, 720 - MENU_AND_TITLE).await?;
    let mut explorer = Explorer { browser, visited: BTreeSet::new(), cramped: BTreeSet::new() };
    explorer.screens("", true).await?;
    // A user's and a group's tabs have the filters of a role's, and a view's those of a table's.
    let details = [("analyst", true), ("priya.nair", false), ("data_team", false)];
    let objects = [("hr.reviews", true), ("reporting.refund_rates", false), ("billing", true)];
    for (name, with_filters) in details.into_iter().chain(objects) {
        go_to(&explorer.browser, name).await?;
        explorer.explore(name, with_filters).await?;
    }
    explorer.browser.click("aside [role=link]", DEMO_ADMIN).await?;
    explorer.explore("My access", true).await?;

    explorer.browser.had_no_faults().await?;
    explorer.browser.start("demo:materialize").await?;
    explorer.screens("Materialize ", false).await?;
    explorer.browser.had_no_faults().await?;
    let _cloud = open_cloud(&explorer.browser).await?;
    explorer.browser.visit("People").await?;
    explorer.explore("People", true).await?;
    explorer.browser.click("button.server", "").await?;
    explorer.browser.click("[role=menuitem]", "Disconnect").await?;
    explorer.browser.see(".connection-open", "Cloud").await?;
    explorer.explore("Connections", true).await?;

    for expected in [
        "Overview",
        "Users: Status",
        "Roles > Graph: Find in the graph",
        "Tenants",
        "Policies",
        "Access review",
        "Snapshots",
        "Findings > Accepted",
        "Activity > Past queries",
        "Audit trail: Search the trail",
        "analyst > Matrix: Filter objects",
        "analyst > Matrix: Only held",
        "analyst > History: Search its history",
        "priya.nair > Profile",
        "hr.reviews > Matrix: Filter roles",
        "hr.reviews > Policies",
        "reporting.refund_rates > Reads",
        "billing > Defaults",
        "My access > Sessions",
        "Materialize Roles > Graph",
        "People: Filter people",
    ] {
        assert!(explorer.visited.contains(expected), "{expected} is not among {:#?}", explorer.visited);
    }
    assert!(explorer.cramped.is_empty(), "at 1280×720: {:#?}", explorer.cramped);
    explorer.browser.close().await
}

#[tokio::test]
async fn the_graph_is_saved_for_graphviz() -> Result<()> {
    let browser = Browser::open("demo").await?;
    let file = browser.home().join("roles.dot");
    browser.will_choose(&file).await?;
    browser.visit("Roles").await?;
    browser.click("button", "Graph").await?;
    browser.click("button", "Save the graph").await?;
    browser.click("[role=menuitem]", "As Graphviz DOT…").await?;
    browser.see(".saving", "roles.dot").await?;
    let graph = std::fs::read_to_string(file)?;
    assert!(graph.starts_with("digraph") && graph.contains("analyst"), "{graph}");
    browser.close().await
}
