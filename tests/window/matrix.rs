//! The permission matrix, from a click to the server and back again.

use anyhow::Result;
use fantoccini::key::Key;
use grantree_testbed::{DEMO_DATABASE, Server};
use sqlx::Executor;

use crate::harness::{Window, demo_server};
use crate::steps::{
    BAR, BUTTON, PRIVILEGE, ROLE, SQL, TAB, apply, cell, go_to, open_review, server_says, toggle, value_in,
};

const TRAIL: &str = "[aria-label='Audit trail'] [role=row]";

async fn grants(server: &Server) -> Result<String> {
    let all = "SELECT string_agg(concat(c.oid, a), ' ' ORDER BY concat(c.oid, a))
        FROM pg_class c, aclexplode(coalesce(relacl, acldefault('r', relowner))) a WHERE relkind <> 'S'";
    value_in(server, DEMO_DATABASE, all).await
}

#[tokio::test]
async fn cells_are_staged_reviewed_applied_and_undone() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    window.click(ROLE, "analyst").await?;
    window.click(TAB, "Matrix").await?;
    window.fill("Filter objects", "reporting").await?;
    window.see(&cell("SELECT, reporting.daily_revenue: inherited from reporting_read"), "").await?;
    window.see(&cell("SELECT, reporting: granted on some"), "").await?;

    // One box, then a block from the keyboard; further down, a whole schema.
    toggle(&window, "INSERT, reporting.forecasts: granted directly").await?;
    window.see(&cell("INSERT, reporting.forecasts: to be revoked"), "").await?;
    window.see(BAR, "lose access").await?;
    window.press(&[Key::Right.into()]).await?;
    window.press(&[Key::Shift.into(), Key::Right.into()]).await?;
    window.see("[aria-label=Selection]", "UPDATE and DELETE on forecasts").await?;
    window.press(&['g']).await?;
    window.see(&cell("DELETE, reporting.forecasts: granted directly, with grant option, to be granted"), "").await?;

    // A drag that overshoots onto the next heading takes nothing of that schema.
    window.fill("Filter objects", "").await?;
    window.drag(&cell("TRIGGER, billing.provider_payouts"), &cell("TRIGGER, hr:")).await?;
    window.click("[aria-label=Selection] button", "Grant").await?;
    window.see(&cell("TRIGGER, billing.provider_payouts: granted directly"), "").await?;
    window.see(&cell("TRIGGER, hr: not granted"), "").await?;
    window.click("[aria-label=Selection] button", "Revoke").await?;
    window.see(&cell("TRIGGER, billing.provider_payouts: not granted"), "").await?;
    window.fill("Filter objects", "support").await?;
    toggle(&window, "SELECT, support: not granted").await?;
    window.see(&cell("SELECT, support.tickets: granted directly, cannot be used"), "").await?;

    // They outlive a change made elsewhere, and show on other screens.
    server.run(DEMO_DATABASE, "CREATE ROLE billing_audit").await?;
    window.see(ROLE, "billing_audit").await?;
    go_to(&window, "priya.nair").await?;
    window.click(TAB, "Privileges").await?;
    window.fill("Filter privileges", "forecasts").await?;
    window.see(PRIVILEGE, "− INSERT").await?;
    window.see(PRIVILEGE, "+ UPDATE").await?;

    let before = grants(&server).await?;
    open_review(&window).await?;
    window.click(BUTTON, "Grant USAGE").await?;
    window.see(SQL, "GRANT USAGE ON SCHEMA support TO analyst").await?;
    window.fill("Filter who is affected", "hana").await?;
    window.see("[aria-label='What it gains and loses']", "For hana.kim").await?;
    window.see("[aria-label='What it gains and loses'] [role=row]", "reporting.forecasts orders − INSERT").await?;
    window.fill("Reason", "Planning season").await?;
    assert_eq!(grants(&server).await?, before);
    apply(&window).await?;
    let changed = "NOT has_table_privilege('analyst', 'reporting.forecasts', 'INSERT')
        AND has_table_privilege('analyst', 'reporting.forecasts', 'DELETE WITH GRANT OPTION')
        AND has_table_privilege('analyst', 'support.messages', 'SELECT')
        AND has_schema_privilege('analyst', 'support', 'USAGE')";
    assert!(server_says(&server, changed).await?);

    go_to(&window, "analyst").await?;
    window.click(TAB, "History").await?;
    window.see(TRAIL, "Applied").await?;
    window.visit("Audit trail").await?;
    window.fill("Search the trail", "harvest").await?;
    window.see(".state", "No entry matches").await?;
    window.fill("Search the trail", "planning").await?;
    window.click(TRAIL, "Planning season").await?;
    window.click("button", "Undo…").await?;
    window.see(SQL, "GRANT INSERT").await?;
    apply(&window).await?;
    window.see(TRAIL, "undone").await?;
    assert_eq!(grants(&server).await?, before);
    window.close().await
}

#[tokio::test]
async fn a_review_is_renewed_and_a_plan_cancelled_half_way_is_resumed() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    window.click(ROLE, "marketing_read").await?;
    window.click(TAB, "Matrix").await?;
    window.fill("Filter objects", "customers").await?;
    toggle(&window, "SELECT, sales.customers").await?;
    window.see(BAR, "1 pending change").await?;
    go_to(&window, "marts.customers").await?;
    window.click(TAB, "Matrix").await?;
    window.fill("Filter roles", "marketing").await?;
    toggle(&window, "SELECT, marketing_read").await?;
    window.see(BAR, "2 pending changes").await?;

    open_review(&window).await?;
    window.see(".dialog .banner", "This takes 2 transactions").await?;
    server.run(DEMO_DATABASE, r#"GRANT marketing_read TO "wei.zhang""#).await?;
    window.click(BUTTON, "Apply").await?;
    window.see(".dialog .banner", "This is the new review").await?;
    window.see("[aria-label='Who gains and loses']", "wei.zhang").await?;
    assert!(server_says(&server, "NOT has_table_privilege('marketing_read', 'sales.customers', 'SELECT')").await?);

    // A grant that is not yet committed makes any other on that table wait.
    let mut other = server.connect("warehouse").await?;
    other.execute("BEGIN; GRANT SELECT ON marts.customers TO hr_read").await?;
    window.click(BUTTON, "Apply").await?;
    window.see(".dialog [role=status]", "in warehouse").await?;
    window.click(BUTTON, "Cancel").await?;
    window.see(".dialog h2", "Applied in part").await?;
    window.see("[aria-label=Steps]", "orders 1 statement Done warehouse 1 statement").await?;
    window.picture("report-partial").await?;
    other.execute("ROLLBACK").await?;

    let granted = "has_table_privilege('marketing_read', 'marts.customers', 'SELECT')";
    assert_eq!(value_in(&server, "warehouse", granted).await?, "false");
    window.click(BUTTON, "Resume…").await?;
    window.see(SQL, "marts.customers").await?;
    window.gone(SQL, "sales.customers").await?;
    apply(&window).await?;
    assert_eq!(value_in(&server, "warehouse", granted).await?, "true");
    window.close().await
}
