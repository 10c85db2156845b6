//! Findings, and the files of a review.

use anyhow::Result;
use fantoccini::key::Key;

use crate::harness::{Window, demo_server};
use crate::snapshots::give_path;
use crate::steps::{BAR, BUTTON, open_review};

pub const FINDING: &str = "[aria-label=Findings] [role=row]";
pub const PANE: &str = "[aria-label=Finding]";

/// What is written once `save` has opened the system's dialog with this title.
async fn saved(window: &Window, title: &str, save: impl AsyncFn() -> Result<()>) -> Result<String> {
    let name = title.replace(' ', "-");
    let path = window.desktop.home().join(&name);
    save().await?;
    give_path(window, title, &path).await?;
    window.see(".saving", &name).await?;
    window.click(".saving button", "Dismiss").await?;
    Ok(std::fs::read_to_string(path)?)
}

#[tokio::test]
async fn an_escalation_path_is_read_and_closed_and_the_rest_goes_into_a_review() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    window.press(&[Key::Control.into(), 'g']).await?;
    window.click("button", "Save the graph").await?;
    let graph = saved(&window, "Roles", async || window.click("[role=menuitem]", "As SVG…").await).await?;
    assert!(graph.starts_with("<svg") && graph.contains(">analyst<"));

    window.click("nav button", "high").await?;
    window.click(FINDING, "victor.hale can become a superuser").await?;
    window.see("[aria-label='Escalation path']", "billing_migration may SET ROLE to legacy_admin").await?;
    window.see("[aria-label=Fix] .sql", "REVOKE billing_migration FROM \"victor.hale\"").await?;
    window.click("[aria-label=Fix] button", "Stage the fix").await?;
    window.see(BAR, "1 user loses access").await?;
    window.see(FINDING, "fix pending").await?;
    open_review(&window).await?;
    window.click(BUTTON, "Apply").await?;
    window.click(BUTTON, "Done").await?;
    window.gone(FINDING, "victor.hale can become").await?;
    assert!(server.run("orders", r#"SET SESSION AUTHORIZATION "victor.hale"; SET ROLE legacy_admin"#).await.is_err());

    window.click(FINDING, "Extra superusers").await?;
    window.see(FINDING, "legacy_admin is a superuser").await?;
    window.click(FINDING, "dba is a superuser").await?;
    window.see(&format!("{PANE} li"), "the role that read this catalog").await?;
    window.click("button", "Accept…").await?;
    window.click(BUTTON, "Accept").await?;
    window.see(".field-error", "takes a reason").await?;
    window.fill("Reason", "Our <b>one</b> administrator").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.gone(FINDING, "dba is a superuser").await?;
    window.see(PANE, "Our <b>one</b> administrator").await?;

    let report = saved(&window, "Access review", async || {
        window.click("button", "Report…").await?;
        window.picture("report-form").await?;
        window.click(BUTTON, "Save…").await
    });
    assert!(report.await?.contains("Our &lt;b&gt;one&lt;/b&gt; administrator"));
    window.click("button", "Accepted 1").await?;
    let accepted = saved(&window, "Findings", async || {
        window.right_click(FINDING, "dba is a superuser").await?;
        window.click("[role=menuitem]", "Save the table as CSV…").await
    });
    assert!(accepted.await?.lines().nth(1).is_some_and(|row| row.starts_with("extra-superuser,medium,dba,")));
    window.click("button", "Reopen").await?;
    window.see(".state", "Nothing has been accepted").await?;
    window.close().await
}
