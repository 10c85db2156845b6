//! The window as an admin, a viewer and a plain user see it.

use anyhow::Result;
use fantoccini::key::Key;
use grantree_remote::connect::Connector;
use grantree_testbed::{DEFAULT_MAJOR, DEMO_DATABASE, PASSWORD, Server};
use serde_json::json;

use crate::connections::save_and_open;
use crate::harness::{Window, demo_server};
use crate::steps::{BUTTON, SQL, TAB, go_to, pick_role, review_and_apply, server_says, stage, value_in};

/// The error code with which a command is refused, whatever the window shows.
async fn refusal(window: &Window, command: &str, request: serde_json::Value) -> Result<serde_json::Value> {
    let script = "const [command, request, done] = arguments;
        window.__TAURI_INTERNALS__.invoke(command, { request }).then(() => done(null), (error) => done(error.code ?? error))";
    Ok(window.client.execute_async(script, vec![command.into(), request]).await?)
}

async fn sign_in(window: &Window, server: &Server, user: &str) -> Result<()> {
    window.press(&[Key::Control.into(), Key::Shift.into(), 'w']).await?;
    save_and_open(window, user, &server.url(user, DEMO_DATABASE)).await
}

#[tokio::test]
async fn an_admin_changes_a_viewer_looks_and_anyone_else_sees_their_own() -> Result<()> {
    let server = demo_server().await?;
    server.run("postgres", "GRANT hr_read TO cloud_admin WITH ADMIN TRUE, INHERIT FALSE, SET FALSE").await?;
    let _running = server.connect_as("svc_shop", DEMO_DATABASE).await?;
    let window = Window::open(None).await?;
    save_and_open(&window, "admin", &server.url("cloud_admin", DEMO_DATABASE)).await?;
    window.see(".own-rights", "admin · login").await?;
    go_to(&window, "cloud_admin").await?;
    window.see(".rights", "It can give itself").await?;
    window.picture("admin").await?;
    window.click("button", "Assign…").await?;
    pick_role(&window, "Add a role", "hr_read").await?;
    stage(&window, "GRANT hr_read TO cloud_admin").await?;
    review_and_apply(&window).await?;
    assert!(server_says(&server, "pg_has_role('cloud_admin', 'hr_read', 'USAGE')").await?);
    window.visit("Audit trail").await?;
    window.see("main [role=row] .badge", "self-grant").await?;
    window.visit("Activity").await?;
    window.see("main [role=row]", "Only a viewer sees this").await?;

    sign_in(&window, &server, "ingrid.berg").await?;
    window.see(".own-rights", "viewer · login").await?;
    window.see("aside .badge", "read-only").await?;
    window.visit("Roles").await?;
    window.see("button[aria-disabled=true]", "New role").await?.click().await?;
    window.press(&[Key::Control.into(), 'n']).await?;
    window.press(&[Key::Tab.into()]).await?;
    window.press(&[Key::Shift.into(), Key::Tab.into()]).await?;
    window.see(".tooltip", "is a viewer, and not an admin").await?;
    window.gone(".dialog", "").await?;
    let edits = json!({ "edits": [{ "type": "createRole", "name": "x", "description": "", "login": false }], "replacing": null });
    assert_eq!(refusal(&window, "stage_edits", edits).await?, "refused");
    window.visit("Activity").await?;
    window.see("main [role=row]", "svc_shop").await?;
    window.gone("main [role=row]", "Only a viewer sees this").await?;

    sign_in(&window, &server, "priya.nair").await?;
    window.see("main h1", "My access").await?;
    window.see("[aria-label=Roles] .chip", "analyst").await?;
    window.gone("nav button", "Users").await?;
    window.picture("my-access").await?;
    window.click(TAB, "Privileges").await?;
    window.see("main [role=row]", "billing.invoices").await?;
    window.click(TAB, "Sessions").await?;
    window.see("main [role=row]", "this window").await?;
    window.gone("main [role=row]", "svc_shop").await?;
    assert_eq!(refusal(&window, "user_detail", json!({ "role": "dba" })).await?, "refused");
    assert_eq!(refusal(&window, "find", json!({ "text": "dba" })).await?, "refused");

    window.click("button", "Change my password").await?;
    window.fill("Password", "a-new-one").await?;
    window.fill("Once more", "a-new-one").await?;
    window.click(BUTTON, "Change it").await?;
    window.see(".dialog", "The keychain has the new password for priya.nair").await?;
    window.click(BUTTON, "Done").await?;
    assert!(Connector::parse(&server.url("priya.nair", DEMO_DATABASE))?.connect(DEMO_DATABASE).await.is_err());
    window.press(&[Key::Control.into(), Key::Shift.into(), 'w']).await?;
    window.see(".welcome", "priya.nair").await?;
    let listed =
        window.desktop.command(grantree_testbed::built_program("grantree")?).args(["roles", "priya.nair"]).output()?;
    assert!(listed.status.success(), "{}", String::from_utf8_lossy(&listed.stderr));
    assert!(!window.log().contains("a-new-one"));
    window.close().await
}

#[tokio::test]
async fn the_only_superuser_is_offered_an_everyday_administrator() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    server.run("postgres", "CREATE ROLE reader; CREATE ROLE own; CREATE SCHEMA s AUTHORIZATION own").await?;
    let window = Window::open(Some(&server.url("postgres", "postgres"))).await?;
    window.see(".banner", "only administrator").await?;
    window.picture("first-connection").await?;
    window.click(".banner button", "Create one…").await?;
    window.fill("Password", PASSWORD).await?;
    window.see(SQL, "GRANT reader TO access_admin WITH ADMIN TRUE, INHERIT FALSE, SET FALSE").await?;
    window.picture("everyday-admin").await?;
    stage(&window, "CREATEROLE").await?;
    window.see("[role=switch][aria-checked=true]", "Admin").await?;
    review_and_apply(&window).await?;
    let rights = "SELECT concat_ws(' ', rolcreaterole, rolsuper, pg_has_role(oid, 'pg_monitor', 'USAGE'),
        pg_has_role(oid, 'own', 'MEMBER')) FROM pg_roles WHERE rolname = 'access_admin'";
    assert_eq!(value_in(&server, "postgres", rights).await?, "t f f f");
    window.visit("Overview").await?;
    window.see(".figure", "Superusers 1").await?;
    window.gone(".banner", "only administrator").await?;
    window.close().await
}

#[tokio::test]
async fn a_plain_user_can_see_every_one_of_many_roles() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let roles: String = (10..60).map(|number| format!("CREATE ROLE role{number} ROLE ann;")).collect();
    server.run("postgres", &format!("CREATE USER ann PASSWORD '{PASSWORD}'; {roles}")).await?;
    let window = Window::open(Some(&server.url("ann", "postgres"))).await?;
    window.see("[aria-label=Roles] .chip", "role10").await?;
    window.gone("[aria-label=Roles] .chip", "role59").await?;
    window.picture("many-roles").await?;
    window.click("[aria-label=Roles] button", "Show 34 more").await?;
    window.see("[aria-label=Roles] .chip", "role59").await?;
    window.close().await
}
