//! Finding out who can do what, and why.

use anyhow::Result;
use fantoccini::key::Key;
use serde_json::json;

use crate::harness::{Window, demo_server};
use crate::steps::{PRIVILEGE, ROLE, SELECTED, WHY, ask_why, go_to};

pub async fn the_roles_table_sorts_filters_and_hides_system_roles(window: &Window) -> Result<()> {
    window.see("[role=row]", "Name Label Description Scope Privileges Direct members Users").await?;
    window.see("[role=row]", "data_team Group Analysts and data engineers").await?;

    window.click("[role=columnheader] button", "Users").await?;
    window.see("[role=row][data-index='0']", "staff_base").await?;

    window.fill("Filter roles", "pg_monitor").await?;
    window.see(".state", "No roles match").await?;
    window.click("label", "System").await?;
    window.see(".banner", "They are locked").await?;
    window.click(ROLE, "pg_monitor").await?;
    window.see(".detail-header", "system, locked").await?;

    go_to(window, "marketing_read").await?;
    window.see(".state", "marketing_read has no privileges yet").await?;
    window.click("button", "Show what PUBLIC gives it").await?;
    window.see(PRIVILEGE, "↑ PUBLIC").await?;
    Ok(())
}

pub async fn the_keyboard_reaches_a_reason_and_comes_back(window: &Window) -> Result<()> {
    window.press(&[Key::Control.into(), 'f']).await?;
    window.see("input:focus", "Filter roles").await?;
    window.fill("Filter roles", "reporting data").await?;
    window.gone(ROLE, "auditor").await?;
    window.press(&[Key::Down.into()]).await?;
    window.press(&[Key::Down.into()]).await?;
    window.see(PRIVILEGE, "billing.invoices").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.press(&[Key::Down.into()]).await?;
    window.see(WHY, "analyst").await?;

    window.press(&[Key::Shift.into(), Key::F10.into()]).await?;
    window.see("[role=menuitem]", "Copy name").await?;
    window.press(&[Key::Escape.into()]).await?;
    window.gone("[role=menu]", "").await?;

    go_to(window, "priya.nair").await?;
    window.see("nav [aria-current]", "Users").await?;
    window.see(SELECTED, "priya.nair").await?;
    window.press(&[Key::Alt.into(), Key::Left.into()]).await?;
    window.see("main h2", "analyst").await?;
    window.press(&[Key::Alt.into(), Key::Right.into()]).await?;
    window.see("main h2", "priya.nair").await?;
    Ok(())
}

pub async fn columns_and_members_name_their_source(window: &Window) -> Result<()> {
    window.click(ROLE, "analyst").await?;
    window.see(".inherits", "staff_base ↑ sales_read").await?;
    ask_why(window, "hr.people").await?;
    window.see(WHY, "Holds it Can use it").await?;
    window.choose("Column to explain", "All columns").await?;
    window.see(WHY, "Does not hold it").await?;

    window.click("[role=tab]", "Members").await?;
    window.fill("Filter members", "priya").await?;
    window.see("[aria-label=Members] [role=row][data-index='0']", "↑ data_team").await?;
    window.right_click("[aria-label=Members] [role=row]", "priya.nair").await?;
    window.click("[role=menuitem]", "Go to data_team").await?;
    window.see("main h2", "data_team").await?;
    Ok(())
}

pub async fn an_object_says_who_has_access_and_answers_a_question(window: &Window) -> Result<()> {
    go_to(window, "billing.invoices").await?;
    window.see(&format!("[role=treegrid] {SELECTED}"), "invoices").await?;
    window.fill("Filter who has access", "billing_write").await?;
    window.see("[aria-label='Who has access'] [role=row]", "billing_write").await?;

    window.click("button", "choose a role").await?;
    window.fill("Search roles", "billing_read").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.see(WHY, "Holds it Can use it").await?;
    window.choose("Privilege to ask about", "DELETE").await?;
    window.see(WHY, "Does not hold it Cannot use it").await?;

    window.click("[role=tab]", "Policies").await?;
    window.see("article", "small_invoices").await?;
    window.see(".banner", "these policies have no effect").await?;
    Ok(())
}

#[tokio::test]
async fn a_long_list_is_paged_and_a_far_role_is_brought_into_view() -> Result<()> {
    let server = demo_server().await?;
    let many = "DO $$ BEGIN FOR n IN 1000..2499 LOOP EXECUTE format('CREATE ROLE zone_%s', n); END LOOP; END $$";
    server.run("postgres", many).await?;
    let window = Window::on_demo(&server).await?;
    go_to(&window, "zone_2200").await?;
    window.see(SELECTED, "zone_2200").await?;
    window.click(ROLE, "zone_2201").await?;
    window.press(&[Key::End.into()]).await?;
    window.see("main h2", "zone_2499").await?;
    let few = window.eval("return document.querySelectorAll('[role=row]').length < 100").await?;
    assert_eq!(few, json!(true));
    window.close().await
}
