//! Evidence of use, an access review, and a user on several servers.

use anyhow::Result;
use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server, built_program};

use crate::browser::Browser;
use crate::steps::value_in;

#[tokio::test]
async fn logs_show_use_and_refusals_and_lead_to_a_trim_and_to_decisions() -> Result<()> {
    let browser = Browser::open("demo").await?;
    for (example, css, shown) in [
        ("a statement that fails", ".ask-answer", "sales.refunds_id_seq"),
        ("a column that leaks", "[role=row]", "public.staff_directory"),
        ("a rule that is broken", "main", "Only HR reads salaries"),
        ("what a service never uses", "[role=row]", "never seen"),
    ] {
        browser.visit("Overview").await?;
        browser.picture("start").await?;
        browser.click(".examples > *", example).await?;
        browser.see(css, shown).await?;
        browser.picture(example).await?;
    }
    browser.visit("Activity").await?;
    let file = browser.home().join("odd.log");
    std::fs::write(&file, "<victor.hale|orders> 2026-09-30 20:00:00 UTC LOG:  statement: TABLE sales.orders\n")?;
    browser.will_choose(&file).await?;
    browser.click("button", "Add logs").await?;
    browser.see(".dialog", "is not a PostgreSQL log").await?;
    browser.press(&['\u{E00C}']).await?;
    browser.gone(".dialog", "").await?;
    browser.eval(&format!("dropFiles([{}])", serde_json::json!(file))).await?;
    browser.see(".dialog", "is not a PostgreSQL log").await?;
    browser.fill("Line prefix", "<%u|%d> %t").await?;
    browser.press(&['\u{E007}']).await?;
    browser.see(".dialog", "to 2026-09-30 20:00 UTC").await?;
    browser.picture("logs-read").await?;
    browser.click("button", "Close").await?;
    browser.see("[role=row]", "never seen").await?;
    browser.picture("last-seen").await?;
    browser.click("button", "Refusals").await?;
    browser.click("[role=gridcell]", "permission denied for sequence").await?;
    browser.see(".query-pane", "Grant USAGE").await?;
    browser.picture("refusals").await?;

    browser.visit("Users").await?;
    browser.picture("users-seen").await?;
    browser.fill("Filter users", "svc_shop").await?;
    browser.click("[role=gridcell]", "svc_shop").await?;
    browser.click("[role=tab]", "Profile").await?;
    browser.see(".part", "Last seen").await?;
    browser.click("[role=tab]", "Use").await?;
    browser.see("[role=row]", "never seen").await?;
    browser.picture("usage").await?;
    browser.click("button", "Trim to what is used").await?;
    browser.see(".dialog", "stays in sales_write").await?;
    browser.picture("trim").await?;
    browser.click("button", "Cancel").await?;

    browser.visit("Access review").await?;
    browser.fill("Filter the review", "svc_shop member").await?;
    browser.click("[role=gridcell]", "member of sales_write").await?;
    browser.fill("Note", "The shop has moved").await?;
    browser.click("button", "Remove").await?;
    browser.see("[role=row]", "remove").await?;
    browser.picture("decisions").await?;
    browser.click("button", "Stage 1 removal").await?;
    browser.see(".dialog", "REVOKE").await?;
    browser.click("button", "Add to pending").await?;
    browser.click("button", "Review").await?;
    browser.see(".dialog", "that svc_shop ran").await?;
    browser.picture("breaks-statement").await?;
    browser.close().await
}

#[tokio::test]
async fn a_user_is_offboarded_from_all_connections_while_one_is_down() -> Result<()> {
    let (servers, browser) =
        ([Server::start(DEFAULT_MAJOR).await?, Server::start(DEFAULT_MAJOR).await?], Browser::blank().await?);
    let mut urls = vec!["postgres://u@127.0.0.1:1/d".to_owned()];
    for server in &servers {
        server.run("postgres", "CREATE ROLE staff; CREATE USER ann IN ROLE staff").await?;
        urls.push(server.url_without_password("postgres", "postgres"));
    }
    for (name, url) in ["down", "east", "west"].into_iter().zip(&urls) {
        let mut add = std::process::Command::new(built_program("grantree")?);
        add.args(["connection", "add", name, url, "--password-command", &format!("echo {PASSWORD}")]);
        assert!(add.env("GRANTREE_HOME", browser.home().join("grantree")).output()?.status.success());
    }
    browser.show(grantree_app::App::with_home(browser.grantree_home(), None)).await?;
    browser.click("button[aria-label^='Find a role']", "").await?;
    browser.fill("Name or description", "an").await?;
    browser.press(&['\u{E007}']).await?;
    browser.see("[aria-label=down] [role=alert]", "").await?;
    browser.see("[aria-label=east]", "ann").await?;
    browser.see("[aria-label=west]", "ann").await?;
    browser.picture("across").await?;
    browser.click("button", "Offboard everywhere").await?;
    for name in ["east", "west"] {
        browser.see(&format!("[aria-label={name}]"), "NOLOGIN").await?;
    }
    browser.picture("across-review").await?;
    browser.click("button", "Apply on 2 connections").await?;
    for (name, server) in ["east", "west"].into_iter().zip(&servers) {
        browser.see(&format!("[aria-label={name}]"), "Applied and verified").await?;
        assert!(
            value_in(server, "postgres", "(SELECT rolcanlogin FROM pg_roles WHERE rolname = 'ann')").await? == "false"
        );
    }
    browser.close().await
}
