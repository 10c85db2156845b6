//! A review says nothing false, and records and sends only what was meant.

use anyhow::Result;
use grantree_testbed::{DEFAULT_MAJOR, Server};

use crate::browser::Browser;
use crate::steps::{BAR, BUTTON, TAB, apply, go_to, more, open_review, pick_role, stage, toggle};

const IMPACT: &str = "[aria-label=Impact]";
const SETUP: &str = "CREATE ROLE readers; CREATE ROLE root SUPERUSER; CREATE USER ann; CREATE USER bob;
    CREATE TABLE notes (author name); CREATE POLICY own ON notes TO readers USING (author = current_user);
    GRANT SELECT ON notes TO ann WITH GRANT OPTION; SET ROLE ann; GRANT SELECT ON notes TO bob";

async fn open() -> Result<(Server, Browser)> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    server.run("postgres", SETUP).await?;
    let browser = Browser::open(&server.url("postgres", "postgres")).await?;
    Ok((server, browser))
}

async fn add_member(browser: &Browser, member: &str) -> Result<()> {
    more(browser, "Add members…").await?;
    pick_role(browser, "Add a role", member).await?;
    stage(browser, &format!("TO {member}")).await
}

async fn reason(browser: &Browser) -> Result<String> {
    Ok(browser.see(".dialog input", "Reason").await?.prop("value").await?.unwrap_or_default())
}

async fn discard(browser: &Browser) -> Result<()> {
    browser.click(BUTTON, "Back").await?;
    browser.click(&format!("{BAR} button"), "Discard").await?;
    browser.gone(BAR, "").await
}

#[tokio::test]
async fn a_reason_is_discarded_with_its_change() -> Result<()> {
    let (_server, browser) = open().await?;
    go_to(&browser, "readers").await?;
    add_member(&browser, "ann").await?;
    open_review(&browser).await?;
    browser.fill("Reason", "Ann's audit").await?;
    browser.click(BUTTON, "Back").await?;
    open_review(&browser).await?;
    assert_eq!(reason(&browser).await?, "Ann's audit");
    discard(&browser).await?;

    add_member(&browser, "bob").await?;
    open_review(&browser).await?;
    assert_eq!(reason(&browser).await?, "");
    apply(&browser).await?;
    browser.visit("Audit trail").await?;
    browser.see("main [role=row]", "bob").await?;
    browser.gone("main", "Ann's audit").await?;
    browser.close().await
}

#[tokio::test]
async fn nobody_is_said_to_be_unaffected_beside_a_problem() -> Result<()> {
    let (_server, browser) = open().await?;
    go_to(&browser, "ann").await?;
    browser.click(TAB, "Matrix").await?;
    toggle(&browser, "SELECT, public.notes").await?;
    browser.see(BAR, "1 problem").await?;
    open_review(&browser).await?;
    browser.see(".dialog [role=alert]", "bob").await?;
    browser.see(IMPACT, "Who gains and loses is not known").await?;
    browser.gone("body", "Nobody").await?;
    browser.close().await
}
