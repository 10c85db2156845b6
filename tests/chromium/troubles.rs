//! A server that does not answer, and expiry dates that cannot be read.

use anyhow::Result;
use grantree_app::{App, Home};
use grantree_testbed::{DEFAULT_MAJOR, Server};
use sqlx::Executor;

use crate::browser::Browser;
use crate::steps::act;

#[tokio::test]
async fn a_wait_is_shown_with_its_time_limit_and_unread_dates_are_not_taken_for_none() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let browser = Browser::blank().await?;
    let home = browser.home().join("damaged");
    std::fs::create_dir(&home)?;
    std::fs::write(home.join("grantree.db"), "not a database, though long enough to be taken for one".repeat(40))?;
    let mut other = server.connect("postgres").await?;
    other.execute("BEGIN; LOCK pg_default_acl").await?;
    browser.show(App::with_home(Home::at(home), Some(server.url("postgres", "postgres")))).await?;
    browser.see(".dialog .banner", "aiting").await?;
    browser.choose("Time limit", "Give up after 5 minutes").await?;
    browser.picture("waiting").await?;
    other.execute("ROLLBACK").await?;

    for screen in ["Overview", "Timed access"] {
        browser.visit(screen).await?;
        browser.see("main .banner", "Some expiry dates could not be read").await?;
        browser.gone("main", "Nobody has timed access").await?;
        browser.picture(&format!("unread-{screen}")).await?;
    }
    act(&browser, "Time limit for servers").await?;
    assert_eq!(browser.see(".dialog select", "Time limit").await?.prop("value").await?.as_deref(), Some("300"));
    browser.close().await
}
