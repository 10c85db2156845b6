//! Comparing snapshots and users.

use anyhow::Result;

use crate::browser::Browser;
use crate::steps::BUTTON;

#[tokio::test]
async fn a_file_that_was_replaced_is_compared_as_it_is_now() -> Result<()> {
    let browser = Browser::open("demo").await?;
    let file = browser.home().join("latest.grantree");
    browser.will_choose(&file).await?;
    browser.visit("Snapshots").await?;
    browser.click("button", "Export…").await?;
    browser.click(BUTTON, "Export…").await?;
    browser.click(BUTTON, "Done").await?;
    browser.click("button", "Compare a file…").await?;
    browser.see(".state", "No difference").await?;

    std::fs::write(&file, include_bytes!("../snapshots/format-1.grantree"))?;
    browser.click("button", "Compare a file…").await?;
    browser.see("[aria-label=Changes] [role=row]", "Created databases orders and warehouse").await?;
    browser.close().await
}
