//! Steps that many tests take, in the window and in Chromium.

use anyhow::Result;
use fantoccini::key::Key;
use grantree_testbed::{DEMO_DATABASE, Server};
use sqlx::AssertSqlSafe;

use crate::page::Page;

pub const ROLE: &str = "[aria-label=Roles] [role=row] .name";
pub const PRIVILEGE: &str = "[aria-label=Privileges] [role=row]";
pub const SELECTED: &str = "[role=row][aria-selected=true]";
pub const WHY: &str = "[aria-label=Why]";
pub const BAR: &str = "[aria-label='Pending changes']";
pub const BUTTON: &str = ".dialog button:enabled:not([aria-disabled])";
pub const SQL: &str = ".dialog [aria-label=SQL]";
pub const TAB: &str = "main [role=tab]";

/// Selects a row of the open role's privileges by clicking its type, which is no link.
pub async fn ask_why(window: &Page, object: &str) -> Result<()> {
    window.see(PRIVILEGE, object).await?;
    window.click("[aria-label=Privileges] [role=gridcell]:first-child", object).await?;
    window.see(&format!("{WHY} h3"), object).await.map(drop)
}

/// Opens the best match for a name in the palette.
pub async fn go_to(window: &Page, name: &str) -> Result<()> {
    window.press(&[Key::Control.into(), 'k']).await?;
    window.fill("Find a role, an object or an action", name).await?;
    window.press(&[Key::Enter.into()]).await?;
    window.see("main h2", name).await.map(drop)
}

/// Takes an action from the palette.
pub async fn act(window: &Page, action: &str) -> Result<()> {
    window.press(&[Key::Control.into(), 'k']).await?;
    window.fill("Find a role, an object or an action", action).await?;
    window.click("[role=option]", action).await
}

/// The server's own answer, as text.
pub async fn value_in(server: &Server, database: &str, expression: &str) -> Result<String> {
    let query = sqlx::query_scalar(AssertSqlSafe(format!("SELECT coalesce(({expression})::text, 'null')")));
    Ok(query.fetch_one(&mut server.connect(database).await?).await?)
}

pub async fn server_says(server: &Server, condition: &str) -> Result<bool> {
    Ok(value_in(server, DEMO_DATABASE, condition).await? == "true")
}

/// Chooses a role in the picker that a button opens.
pub async fn pick_role(window: &Page, button: &str, role: &str) -> Result<()> {
    window.click("button", button).await?;
    window.fill("Search roles", role).await?;
    window.click("[role=option] .name", role).await
}

pub async fn pick_object(window: &Page, button: &str, name: &str) -> Result<()> {
    window.click("button", button).await?;
    window.fill("Search by name", name).await?;
    window.click("[role=option] .name", name).await
}

/// Takes an action from the menu of the open role or object.
pub async fn more(window: &Page, action: &str) -> Result<()> {
    window.click("button", "More actions").await?;
    window.click("[role=menuitem]", action).await
}

/// Opens the editor of the open role's privileges on a table's columns.
pub async fn choose_columns(window: &Page, table: &str) -> Result<()> {
    ask_why(window, table).await?;
    window.press(&[Key::Shift.into(), Key::F10.into()]).await?;
    window.click("[role=menuitem]", "Choose columns…").await
}

/// Stages the open form, once its preview has this SQL.
pub async fn stage(window: &Page, sql: &str) -> Result<()> {
    window.see(SQL, sql).await?;
    window.click(BUTTON, "Add to pending").await?;
    window.gone(".dialog", "").await
}

pub async fn open_review(window: &Page) -> Result<()> {
    window.see(BAR, "pending change").await?;
    window.press(&[Key::Control.into(), Key::Enter.into()]).await?;
    window.see(".dialog h2", "Review and apply").await.map(drop)
}

/// Applies the open review, and closes its report.
pub async fn apply(window: &Page) -> Result<()> {
    window.click(BUTTON, "Apply").await?;
    window.click(BUTTON, "Done").await?;
    window.gone(BAR, "").await
}

pub async fn review_and_apply(window: &Page) -> Result<()> {
    open_review(window).await?;
    apply(window).await
}

/// A cell, by the start of its accessible name: `SELECT, sales.orders: not granted`.
pub fn cell(name: &str) -> String {
    format!(".matrix [aria-label^='{name}']")
}

pub async fn toggle(window: &Page, name: &str) -> Result<()> {
    window.gone("[aria-busy=true]", "").await?;
    window.click(&format!("{} .box", cell(name)), "").await
}
