//! Changing roles and their memberships, and dropping one.

use anyhow::Result;
use fantoccini::key::Key;
use sqlx::{Connection, PgConnection};

use crate::harness::{Window, demo_server};
use crate::steps::{BAR, BUTTON, ROLE, SQL, TAB, apply, go_to, more, open_review, pick_role, server_says, stage};

const MEMBER: &str = "[aria-label=Members] [role=row]";

#[tokio::test]
async fn a_cycle_is_refused_and_members_are_added_and_removed() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    window.click(ROLE, "analyst").await?;
    window.click(TAB, "Members").await?;
    window.click("button", "Add members").await?;
    pick_role(&window, "Add a role", "staff_base").await?;
    window.see(".dialog [role=alert]", "loop: staff_base → analyst → sales_read → staff_base").await?;
    window.picture("cycle").await?;
    window.click(".dialog button[aria-disabled]", "Add to pending").await?;
    window.click(BUTTON, "Remove staff_base").await?;
    window.gone(BAR, "").await?;

    pick_role(&window, "Add a role", "wei.zhang").await?;
    pick_role(&window, "Add a role", "ruth.adler").await?;
    window.click("[aria-label=ADMIN] button", "Yes").await?;
    stage(&window, "ADMIN").await?;
    window.see(&format!("{MEMBER}[data-pending=added]"), "ruth.adler").await?;

    window.click("input", "Tick zoe.laurent").await?;
    window.click("input", "Tick grace.whitfield").await?;
    window.click("button", "Remove…").await?;
    window.see(".dialog h2", "Remove 2 members from analyst?").await?;
    window.click(BUTTON, "Remove").await?;
    window.see(&format!("{MEMBER}[data-pending=removed]"), "zoe.laurent").await?;

    window.click(&format!("{BAR} button"), "4 pending changes").await?;
    window.click("button", "Remove: Remove grace.whitfield from analyst").await?;
    window.gone(&format!("{MEMBER}[data-pending]"), "grace.whitfield").await?;
    open_review(&window).await?;
    apply(&window).await?;
    let changed = "pg_has_role('wei.zhang', 'analyst', 'USAGE WITH ADMIN OPTION')
        AND pg_has_role('ruth.adler', 'analyst', 'USAGE') AND pg_has_role('grace.whitfield', 'analyst', 'USAGE')
        AND NOT pg_has_role('zoe.laurent', 'analyst', 'MEMBER')";
    assert!(server_says(&server, changed).await?);
    assert!(!server.log().contains("is a member of role"), "the cycle reached the server");
    window.close().await
}

#[tokio::test]
async fn only_what_was_touched_is_sent_and_a_generated_password_works() -> Result<()> {
    let server = demo_server().await?;
    server.run("postgres", "ALTER ROLE svc_shop VALID UNTIL '2131-05-06 07:08:09.5+02'").await?;
    let window = Window::on_demo(&server).await?;
    go_to(&window, "svc_shop").await?;
    window.click(TAB, "Attributes").await?;
    window.click("button", "Edit").await?;
    window.fill("Connection limit", "many").await?;
    window.see(".field-error", "whole number").await?;
    window.fill("Connection limit", "90").await?;
    window.fill("Name", "svc_store").await?;
    stage(&window, "RENAME TO svc_store").await?;
    window.see("main h2", "svc_store").await?;
    window.see("main dd .pending-mark", "was 80").await?;

    window.click("button", "Add a setting").await?;
    window.fill("Setting", "work_mem").await?;
    window.fill("Value", "64MB").await?;
    stage(&window, "work_mem").await?;
    window.click("button", "Remove statement_timeout").await?;
    window.click("button", "Set the password…").await?;
    window.click(BUTTON, "Generate").await?;
    let password = window.see("input[type=text]", "Password").await?.prop("value").await?.unwrap_or_default();
    window.click(BUTTON, "Add to pending").await?;
    window.gone(".dialog", "").await?;
    more(&window, "Clone…").await?;
    window.fill("Name of the copy", "svc_kiosk").await?;
    stage(&window, "CREATE ROLE svc_kiosk").await?;
    window.see("main h2", "svc_kiosk").await?;

    open_review(&window).await?;
    window.see(".dialog .banner", "An undo would not restore everything").await?;
    window.gone(".dialog", &password).await?;
    apply(&window).await?;
    let changed = "(SELECT rolconnlimit = 90 AND rolvaliduntil = '2131-05-06 07:08:09.5+02'
        AND rolconfig = '{work_mem=64MB}' FROM pg_roles WHERE rolname = 'svc_store')
        AND pg_has_role('svc_kiosk', 'sales_write', 'USAGE')";
    assert!(server_says(&server, changed).await?);
    PgConnection::connect(&format!("postgres://svc_store:{password}@127.0.0.1:{}/orders", server.port())).await?;
    assert!(!window.log().contains(&password) && !server.log().contains(&password));
    window.close().await
}

#[tokio::test]
async fn a_drop_shows_dependents_then_takes_a_new_owner_then_the_name() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    go_to(&window, "priya.nair").await?;
    more(&window, "Drop…").await?;
    window.see("[aria-label='What depends on it']", "Owns 1 table in orders").await?;
    window.click(BUTTON, "Continue").await?;
    window.see(".dialog button:disabled", "Continue").await?;
    pick_role(&window, "New owner", "hana.kim").await?;
    window.click(BUTTON, "Continue").await?;
    window.see(SQL, r#"DROP ROLE "priya.nair""#).await?;

    window.fill("Type priya.nair to confirm", "priya").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.see(".dialog button[aria-disabled]", "Review the drop…").await?;
    window.gone(BAR, "").await?;
    window.fill("Type priya.nair to confirm", "priya.nair").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.see(".dialog h2", "Review and apply").await?;
    window.see("main .state", "priya.nair will be dropped").await?;
    assert!(server_says(&server, r#"to_regrole('"priya.nair"') IS NOT NULL"#).await?);
    apply(&window).await?;
    let dropped = r#"to_regrole('"priya.nair"') IS NULL
        AND (SELECT tableowner = 'hana.kim' FROM pg_tables WHERE tablename = 'Q3 churn (draft)')"#;
    assert!(server_says(&server, dropped).await?);
    window.close().await
}
