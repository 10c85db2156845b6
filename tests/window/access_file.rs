//! The access file, through the system's own dialog.

use anyhow::Result;

use crate::harness::{Window, demo_server};
use crate::snapshots::give_path;
use crate::steps::{act, review_and_apply, server_says};

#[tokio::test]
async fn an_export_is_linked_and_what_is_changed_by_hand_is_put_back() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    let file = window.desktop.home().join("access.yaml");
    window.visit("Access file").await?;
    window.click("button", "Export to a new file").await?;
    give_path(&window, "Export the access file", &file).await?;
    window.see("main", "The server is as the file says").await?;

    let rule = "rules: [{name: Four eyes, not_both: [analyst, billing_read]}]";
    std::fs::write(&file, format!("{}\n{rule}\n", std::fs::read_to_string(&file)?))?;
    server.run("postgres", "GRANT billing_read TO data_team").await?;
    window.see("[aria-label=Differences]", "data_team").await?;
    window.see("[aria-label='The path']", "billing_read").await?;
    window.picture("access-file").await?;
    window.click("button", "Change the server").await?;
    review_and_apply(&window).await?;
    assert!(server_says(&server, "NOT pg_has_role('data_team', 'billing_read', 'MEMBER')").await?);
    act(&window, "New read-only login").await?;
    window.see(".dialog", "Last day").await?;
    window.picture("read-only-form").await?;
    window.close().await
}
