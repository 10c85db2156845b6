//! Comparing snapshots and users.

use anyhow::Result;
use grantree_testbed::{DEFAULT_MAJOR, Server};

use crate::browser::Browser;
use crate::steps::{BUTTON, act, go_to, pick_role};

/// Exports what is open, and compares with that file.
async fn compare_with_an_export(browser: &Browser) -> Result<std::path::PathBuf> {
    let file = browser.home().join("latest.grantree");
    browser.will_choose(&file).await?;
    browser.visit("Snapshots").await?;
    browser.click("button", "Export…").await?;
    browser.click(BUTTON, "Export…").await?;
    browser.click(BUTTON, "Done").await?;
    browser.click("button", "Compare a file…").await?;
    browser.see(".state", "No difference").await?;
    Ok(file)
}

#[tokio::test]
async fn a_file_that_was_replaced_is_compared_as_it_is_now() -> Result<()> {
    let browser = Browser::open("demo").await?;
    let file = compare_with_an_export(&browser).await?;
    std::fs::write(&file, include_bytes!("../snapshots/format-1.grantree"))?;
    browser.click("button", "Compare a file…").await?;
    browser.see("[aria-label=Changes] [role=row]", "Created databases orders and warehouse").await?;
    browser.close().await
}

#[tokio::test]
async fn a_comparison_shows_new_powers_and_the_options_of_a_membership() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let setup = "CREATE ROLE base; CREATE ROLE extra; CREATE ROLE team IN ROLE base, extra;
        CREATE USER ann IN ROLE base; CREATE USER bob";
    server.run("postgres", setup).await?;
    let browser = Browser::open(&server.url("postgres", "postgres")).await?;
    compare_with_an_export(&browser).await?;
    let change = "GRANT EXECUTE ON FUNCTION pg_read_file(text) TO team; GRANT team TO bob WITH ADMIN TRUE";
    server.run("postgres", change).await?;
    browser.see("[aria-label='New powers']", "bob").await?;
    browser.click("[aria-label='New powers'] summary", "Escalation path").await?;
    browser.see(".escalation-path .end", "pg_read_file(text)").await?;
    browser.gone("main", "Nobody").await?;
    browser.picture("new-powers").await?;
    browser.click("button", "Swap the two").await?;
    browser.see("main .banner", "From is later than To").await?;

    go_to(&browser, "bob").await?;
    act(&browser, "Compare the role with another").await?;
    pick_role(&browser, "The other", "ann").await?;
    browser.see("[aria-label=Comparison] .chip.dashed", "team").await?;
    // To be in a role directly or through a group is no difference.
    browser.gone("[aria-label=Comparison]", "base").await?;
    browser.see("[aria-label=Comparison] .chip:not(.dashed)", "ADMIN").await?;
    browser.picture("compare-options").await?;
    browser.close().await
}
