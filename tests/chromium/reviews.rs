//! A review says nothing false, and records and sends only what was meant.

use anyhow::Result;
use grantree_testbed::{DEFAULT_MAJOR, Server};

use crate::browser::Browser;
use crate::steps::{BAR, BUTTON, SQL, TAB, apply, go_to, more, open_review, pick_role, stage, toggle, value_in};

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
    browser.gone(".dialog", "").await?;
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
async fn nobody_is_said_to_be_unaffected_beside_a_problem_a_new_power_or_lost_rows() -> Result<()> {
    let (_server, browser) = open().await?;
    go_to(&browser, "ann").await?;
    browser.click(TAB, "Matrix").await?;
    toggle(&browser, "SELECT, public.notes").await?;
    browser.see(BAR, "1 problem").await?;
    open_review(&browser).await?;
    browser.see(".dialog [role=alert]", "bob").await?;
    browser.see(IMPACT, "Who gains and loses is not known").await?;
    browser.picture("review-problem").await?;
    browser.gone("body", "Nobody").await?;
    discard(&browser).await?;

    go_to(&browser, "public.notes").await?;
    browser.click(TAB, "Policies").await?;
    browser.click("label", "Row-level security").await?;
    open_review(&browser).await?;
    browser.see(IMPACT, "Fewer rows for 2 roles").await?;
    browser.click(".dialog summary", "All 2 roles").await?;
    browser.see(".dialog .particulars", "ann, bob").await?;
    browser.picture("review-lock-out").await?;
    browser.gone("body", "Nobody").await?;
    discard(&browser).await?;

    go_to(&browser, "root").await?;
    more(&browser, "Add members…").await?;
    pick_role(&browser, "Add a role", "bob").await?;
    browser.see(".dialog footer", "New powers for 1 role").await?;
    browser.gone("body", "Nobody").await?;
    stage(&browser, "GRANT root TO bob").await?;
    open_review(&browser).await?;
    browser.see(IMPACT, "New powers for 1 role").await?;
    browser.see(".dialog .warning-id", "escalation").await?;
    browser.click(".dialog summary", "Escalation path").await?;
    browser.see(".dialog .escalation-path", "bob SET ROLE").await?;
    browser.picture("review-escalation").await?;
    browser.gone("body", "Nobody").await?;
    browser.close().await
}

#[tokio::test]
async fn editing_a_policy_keeps_what_a_colleague_did_to_its_other_fields() -> Result<()> {
    let (server, browser) = open().await?;
    go_to(&browser, "public.notes").await?;
    browser.click(TAB, "Policies").await?;
    browser.click("button", "Edit own").await?;
    browser.fill("Name", "mine").await?;
    server.run("postgres", "ALTER POLICY own ON notes TO ann USING (false)").await?;
    browser.see("main article", "false").await?;
    stage(&browser, "RENAME TO mine").await?;
    open_review(&browser).await?;
    apply(&browser).await?;
    let policy = "SELECT concat_ws(' ', policyname, roles, qual) FROM pg_policies";
    assert_eq!(value_in(&server, "postgres", policy).await?, "mine {ann} false");
    browser.close().await
}

#[tokio::test]
async fn offboarding_lets_colleagues_keep_what_they_were_granted_unless_told_otherwise() -> Result<()> {
    let (server, browser) = open().await?;
    let keep = "Let others keep what it granted to them";
    go_to(&browser, "ann").await?;
    more(&browser, "Offboard…").await?;
    browser.click(".dialog label", keep).await?;
    browser.see(".dialog [role=alert]", "bob").await?;
    browser.click(".dialog label", keep).await?;
    browser.see(SQL, "TO bob").await?;
    browser.picture("offboard-keeping").await?;
    browser.click(BUTTON, "Offboard").await?;
    browser.gone(".dialog", "").await?;
    open_review(&browser).await?;
    apply(&browser).await?;
    let readers = "SELECT string_agg(who, ' ') FROM unnest('{ann,bob}'::text[]) who
        WHERE has_table_privilege(who, 'notes', 'SELECT')";
    assert_eq!(value_in(&server, "postgres", readers).await?, "bob");
    browser.close().await
}
