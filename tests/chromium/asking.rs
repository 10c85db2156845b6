//! The Ask screen, and who can get at a column.

use anyhow::Result;
use grantree_testbed::{DEFAULT_MAJOR, Server};

use crate::browser::Browser;
use crate::steps::{TAB, go_to, pick_role, review_and_apply, value_in};

const ANSWER: &str = "[aria-label=Answer]";
const BOX: &str = "Statement or error";
const SETUP: &str = "CREATE USER ann; CREATE USER bob; CREATE TABLE staff (id serial, salary int);
    CREATE VIEW totals AS SELECT sum(salary) FROM staff; GRANT SELECT ON totals TO bob; GRANT INSERT ON staff TO ann;
    CREATE TABLE notes (n int); ALTER TABLE notes ENABLE ROW LEVEL SECURITY; GRANT ALL ON notes TO ann;
    CREATE POLICY even ON notes FOR SELECT USING (n % 2 = 0); CREATE POLICY small ON notes FOR UPDATE USING (n < 8)";

async fn open() -> Result<(Server, Browser)> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    server.run("postgres", SETUP).await?;
    let browser = Browser::open(&server.url("postgres", "postgres")).await?;
    Ok((server, browser))
}

#[tokio::test]
async fn a_statement_is_marked_and_cured_and_an_error_explained() -> Result<()> {
    let (server, browser) = open().await?;
    browser.visit("Ask").await?;
    pick_role(&browser, "Role", "ann").await?;
    browser.fill(BOX, "SELECT * FORM staff").await?;
    browser.see(ANSWER, "line 1, column 10").await?;
    browser.see(".ask-text mark", "FORM").await?;
    browser.fill(BOX, "ERROR: permission denied for sequence staff_id_seq").await?;
    browser.see(ANSWER, "USAGE").await?;
    browser.picture("ask-error").await?;

    browser.fill(BOX, "INSERT INTO staff (salary) VALUES (31337) RETURNING id").await?;
    browser.see(ANSWER, "ann cannot run this").await?;
    browser.see(".ask-text mark", "staff").await?;
    browser.see(ANSWER, "Stage the cure").await?;
    browser.picture("ask-statement").await?;
    browser.click("button", "Stage the cure").await?;
    browser.see(ANSWER, "once pending changes are applied").await?;
    review_and_apply(&browser).await?;
    let held = "SELECT concat(has_column_privilege('ann', 'staff', 'id', 'SELECT'),
        has_column_privilege('ann', 'staff', 'salary', 'SELECT'), has_sequence_privilege('ann', 'staff_id_seq', 'USAGE'))";
    assert_eq!(value_in(&server, "postgres", held).await?, "tft");
    browser.see(ANSWER, "ann can run this").await?;
    browser.click("button", "Can it run pg_dump?").await?;
    browser.see(ANSWER, "cannot run pg_dump").await?;
    browser.close().await
}

#[tokio::test]
async fn a_column_is_found_with_who_gets_at_it_and_rows_are_told_in_a_filtered_list() -> Result<()> {
    let (_server, browser) = open().await?;
    go_to(&browser, "salary").await?;
    browser.click(TAB, "Who can get at this").await?;
    browser.click("[aria-label='Who can get at this'] [role=gridcell]:nth-child(2)", "view").await?;
    browser.see("[aria-label='The way']", "public.totals").await?;
    browser.gone("[aria-label='Who can get at this']", "ann").await?;
    browser.picture("who").await?;

    browser.visit("Policies").await?;
    browser.fill("Filter tables and policies", "small").await?;
    browser.click("[aria-label=Tables] [role=row]", "notes").await?;
    pick_role(&browser, "Role to ask about", "ann").await?;
    browser.see("[aria-label=Effect] li", "If it reads").await?;
    browser.see("[aria-label=Effect] li", "Rows that pass even").await?;
    browser.picture("which-rows").await?;
    browser.close().await
}
