//! Changing policies, columns, owners and default privileges, and giving whole schemas.

use anyhow::Result;
use grantree_testbed::DEMO_DATABASE;

use crate::harness::{Window, demo_server};
use crate::steps::{
    BAR, BUTTON, ROLE, TAB, apply, choose_columns, go_to, more, open_review, pick_object, pick_role, server_says, stage,
};

pub const TABLE: &str = "[aria-label=Tables] [role=row]";

#[tokio::test]
async fn a_policy_is_edited_and_then_binds_its_role() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    window.visit("Policies").await?;
    window.click(TABLE, "small_invoices").await?;
    window.see("main .banner", "these policies have no effect").await?;
    window.click("label", "Row-level security").await?;
    window.gone("main .banner", "these policies have no effect").await?;

    window.click("button", "Edit small_invoices").await?;
    window.fill("Using", "true); DROP TABLE billing.cards; --").await?;
    window.see(".dialog [role=alert]", "cannot be sent").await?;
    window.fill("Using", "amount < 500").await?;
    window.choose("Command", "SELECT").await?;
    stage(&window, "amount < 500").await?;
    window.see("article[data-pending]", "amount < 500").await?;
    window.click("button", "New policy").await?;
    window.fill("Name", "dated").await?;
    window.click(BUTTON, "Restrictive").await?;
    pick_role(&window, "Add a role", "billing_read").await?;
    window.fill("Using", "due_on IS NOT NULL").await?;
    stage(&window, "CREATE POLICY dated").await?;

    pick_role(&window, "Role to ask about", "noor.aziz").await?;
    window.see("[aria-label=Effect] li", "SELECT Rows that pass small_invoices, and also dated").await?;
    pick_role(&window, "Role to ask about", "svc_etl").await?;
    window.see("[aria-label=Effect]", "No policy binds svc_etl").await?;
    window.click(TABLE, "sales.customers").await?;
    window.click("button", "Drop shop").await?;
    window.see("article[data-pending=removed]", "shop").await?;

    open_review(&window).await?;
    apply(&window).await?;
    let mut noor = server.connect_as("noor.aziz", DEMO_DATABASE).await?;
    let seen: Vec<i32> = sqlx::query_scalar("SELECT amount::int FROM billing.invoices").fetch_all(&mut noor).await?;
    assert_eq!(seen, [320]);
    let policies = "ARRAY(SELECT polname::text FROM pg_policy WHERE polname IN ('dated', 'shop')) = '{dated}'";
    assert!(server_says(&server, policies).await?);
    window.close().await
}

#[tokio::test]
async fn a_preset_columns_a_default_and_an_owner_reach_the_server() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::on_demo(&server).await?;
    window.click(ROLE, "marketing_read").await?;
    window.click("main button", "Give access to schemas…").await?;
    pick_object(&window, "Add a schema", "hr").await?;
    stage(&window, "GRANT USAGE ON SCHEMA hr").await?;

    choose_columns(&window, "hr.people").await?;
    window.click(BUTTON, "Every column but these").await?;
    window.click(".dialog label", "salary").await?;
    window.gone(".dialog .sql", "salary").await?;
    stage(&window, "bank_account").await?;
    window.see("[aria-label=Privileges] [role=row]", "10 of 11 columns").await?;

    go_to(&window, "hr.departments").await?;
    more(&window, "Change the owner…").await?;
    pick_role(&window, "New owner", "hr_write").await?;
    stage(&window, "OWNER TO hr_write").await?;
    window.see(".detail-header .pending-mark", "was migrator").await?;

    window.click(".detail-header [role=link]", "hr").await?;
    window.click(TAB, "Defaults").await?;
    window.click("[aria-label='Made by migrator'] [aria-checked=false]", "INSERT for marketing_read").await?;
    window.see("[aria-checked=true]", "INSERT for marketing_read").await?;
    window.see(BAR, "4 pending changes").await?;
    open_review(&window).await?;
    apply(&window).await?;

    server.run(DEMO_DATABASE, "SET ROLE migrator; CREATE TABLE hr.later ()").await?;
    let changed = "has_column_privilege('marketing_read', 'hr.people', 'title', 'SELECT')
        AND NOT has_column_privilege('marketing_read', 'hr.people', 'salary', 'SELECT')
        AND has_table_privilege('marketing_read', 'hr.later', 'SELECT')
        AND has_table_privilege('marketing_read', 'hr.later', 'INSERT')
        AND (SELECT tableowner = 'hr_write' FROM pg_tables WHERE tablename = 'departments')";
    assert!(server_says(&server, changed).await?);
    window.close().await
}
