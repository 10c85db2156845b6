//! The Access file screen, importing users, and the tasks.

use anyhow::Result;
use grantree_testbed::{DEFAULT_MAJOR, Server};

use crate::browser::Browser;
use crate::steps::{TAB, act, apply, go_to, open_review, pick_object, review_and_apply, stage, value_in};

const SETUP: &str = "CREATE ROLE hr; CREATE USER ann IN ROLE hr; CREATE USER bob; CREATE SCHEMA app;
    CREATE TABLE app.staff (id int, salary int); GRANT USAGE ON SCHEMA app TO PUBLIC; GRANT SELECT ON app.staff TO hr";

async fn open() -> Result<(Server, Browser)> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    server.run("postgres", SETUP).await?;
    let browser = Browser::open(&server.url("postgres", "postgres")).await?;
    Ok((server, browser))
}

#[tokio::test]
async fn drift_and_a_broken_rule_are_shown_and_put_right_either_way() -> Result<()> {
    let (server, browser) = open().await?;
    let file = browser.home().join("access.yaml");
    browser.visit("Access file").await?;
    browser.picture("file-none").await?;
    browser.will_choose(&file).await?;
    browser.click("button", "Export to a new file").await?;
    browser.see("main", "The server is as the file says").await?;
    go_to(&browser, "salary").await?;
    browser.click(TAB, "Who can get at this").await?;
    browser.click("button", "Keep it this way").await?;
    browser.fill("Name of the rule", "Pay stays with HR").await?;
    browser.click("button", "Add the rule").await?;
    browser.see("body", "Added the rule").await?;

    server.run("postgres", "GRANT SELECT (salary) ON app.staff TO bob; ALTER ROLE ann CONNECTION LIMIT 4").await?;
    browser.visit("Access file").await?;
    browser.see("[aria-label=Differences]", "bob").await?;
    browser.see("[aria-label='The path']", "Has SELECT").await?;
    browser.picture("file-drift").await?;
    browser.click("button", "Change the server").await?;
    review_and_apply(&browser).await?;
    assert_eq!(
        value_in(&server, "postgres", "NOT has_column_privilege('bob', 'app.staff', 'salary', 'SELECT')").await?,
        "true"
    );
    browser.see("main", "The server is as the file says").await?;

    std::fs::write(&file, format!("# Ours\n{}", std::fs::read_to_string(&file)?))?;
    server.run("postgres", "ALTER ROLE ann CONNECTION LIMIT 7").await?;
    browser.click("button", "Update the file").await?;
    browser.see(".file-lines", "connection_limit: 7").await?;
    browser.picture("file-update").await?;
    browser.click("button", "Write the file").await?;
    browser.see("main", "The server is as the file says").await?;
    let text = std::fs::read_to_string(&file)?;
    assert!(
        text.starts_with("# Ours\n") && text.contains("connection_limit: 7") && text.contains("Pay stays"),
        "{text}"
    );

    std::fs::write(&file, text.replace("bob: {login: true", "bob: {login: true, in: [pg_read_all_data]"))?;
    browser.click("button", "Change the server").await?;
    open_review(&browser).await?;
    browser.see(".dialog", "Pay stays with HR").await?;
    apply(&browser).await?;
    std::fs::write(&file, "grantree: 1\nrols: {}")?;
    browser.see("main [role=alert]", "line 2, column 1").await?;
    browser.close().await
}

#[tokio::test]
async fn users_are_imported_and_a_service_and_a_read_only_login_are_made() -> Result<()> {
    let (server, browser) = open().await?;
    let list = browser.home().join("list.csv");
    std::fs::write(&list, "Name;Groups\ncy;hr\n")?;
    act(&browser, "Import users").await?;
    browser.will_choose(&list).await?;
    browser.click("button", "Choose a file").await?;
    browser.see(".dialog", "ann").await?;
    browser.click("label", "Generate a password").await?;
    browser.picture("roster").await?;
    browser.see(".edit-sql", "GRANT hr TO cy").await?;
    browser.click("button", "Add to pending").await?;
    browser.see(".dialog pre", "cy").await?;
    browser.click("button", "Done").await?;

    act(&browser, "New read-only login").await?;
    browser.fill("Login name", "agent").await?;
    pick_object(&browser, "Add a schema", "app").await?;
    pick_object(&browser, "Add a column", "salary").await?;
    browser.will_choose(&browser.home().join("rules.yaml")).await?;
    browser.see(".edit-sql", "SELECT (id)").await?;
    browser.picture("read-only-login").await?;
    stage(&browser, "SELECT (id)").await?;
    browser.see("body", "Added to the rules").await?;

    act(&browser, "New service").await?;
    browser.fill("Name", "pay").await?;
    stage(&browser, "CREATE ROLE pay_owner").await?;
    review_and_apply(&browser).await?;
    let made = "pg_has_role('cy', 'hr', 'USAGE') AND (SELECT rolpassword IS NOT NULL FROM pg_authid WHERE rolname = 'cy')
        AND has_column_privilege('agent', 'app.staff', 'id', 'SELECT') AND has_table_privilege('pay_app', 'app.staff', 'INSERT')
        AND NOT has_column_privilege('agent', 'app.staff', 'salary', 'SELECT')";
    assert_eq!(value_in(&server, "postgres", made).await?, "true");
    browser.close().await
}
