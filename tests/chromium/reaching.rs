//! Servers where they really are: behind SSH, on a managed service, asleep, and restored.

use anyhow::Result;
use grantree_app::App;
use grantree_remote::connect::Environment;
use grantree_testbed::{Bastion, DEFAULT_MAJOR, PASSWORD, Server, built_program};

use crate::browser::Browser;
use crate::steps::value_in;

const CONNECTED: &str = "EXISTS (SELECT FROM pg_stat_activity WHERE application_name = 'grantree')";

#[tokio::test]
async fn the_form_reaches_a_server_through_ssh_and_asks_what_ssh_asks_once() -> Result<()> {
    let (server, bastion, browser) =
        (Server::start(DEFAULT_MAJOR).await?, Bastion::start().await?, Browser::blank().await?);
    bastion.forget_key()?;
    let variables = [("GRANTREE_SSH".to_owned(), bastion.ssh().display().to_string())].into();
    let home = browser.grantree_home().with_environment(Environment { home: None, variables });
    browser.show(App::with_home(home.asking_through(built_program("grantree")?), None)).await?;
    let pasted = format!(
        "jdbc:postgresql://127.0.0.1:{}/postgres?user=postgres&password={PASSWORD}&currentSchema=hr",
        server.port()
    );
    browser.fill("Connection string", &pasted).await?;
    browser.press(&['\u{E007}']).await?;
    browser.see(".dialog .field-hint", "currentSchema").await?;
    browser.click("summary", "SSH").await?;
    browser.fill("SSH host", "locked").await?;
    browser.picture("ssh-form").await?;
    browser.click("button", "Save and connect").await?;
    browser.see(".dialog", "SHA256:").await?;
    browser.picture("ssh-host-key").await?;
    browser.click("button", "Trust it").await?;
    browser.fill("Passphrase", Bastion::PASSPHRASE).await?;
    browser.picture("ssh-passphrase").await?;
    browser.click("button", "Continue").await?;
    browser.see(".sidebar", "live").await?;

    bastion.drop_tunnels()?;
    server.run("postgres", "CREATE USER newcomer").await?;
    browser.visit("Users").await?;
    browser.see("[role=row]", "newcomer").await?;
    assert!(bastion.sign_ins() >= 2);
    browser.click("button.server", "").await?;
    browser.click("[role=menuitem]", "Disconnect").await?;
    browser.until("every ssh to end", async || so(bastion.clients()?.is_empty())).await?;

    let file = browser.home().join("servers.json");
    std::fs::write(
        &file,
        r#"{"Servers": {"1": {"Name": "Orders", "Host": "db.test", "Role": "dba"}, "2": {"Name": "Lost"}}}"#,
    )?;
    browser.will_choose(&file).await?;
    browser.click("button", "Import from pgAdmin").await?;
    browser.see(".dialog", "1 connection saved").await?;
    browser.picture("import").await?;
    browser.click("button", "Close").await?;
    browser.see(".welcome", "db.test").await?;
    browser.close().await
}

#[tokio::test]
async fn an_idle_window_leaves_the_server_wakes_for_an_expiry_and_notices_a_restore() -> Result<()> {
    let (server, browser) = (Server::start(DEFAULT_MAJOR).await?, Browser::blank().await?);
    server.run("postgres", "CREATE ROLE night; CREATE USER ann").await?;
    let url = server.url("postgres", "postgres");
    let grantree = |arguments: &[&str]| -> Result<()> {
        let mut command = std::process::Command::new(built_program("grantree")?);
        let output = command.env("GRANTREE_HOME", browser.home().join("grantree")).args(arguments).output()?;
        anyhow::ensure!(output.status.success(), "{output:?}");
        Ok(())
    };
    grantree(&["assign", &url, "ann", "night", "--for", "8h", "--apply"])?;
    server.back_up("granted").await?;
    browser.start(&url).await?;
    let until = async |condition: &str| {
        browser.until(condition, async || so(value_in(&server, "postgres", condition).await? == "true")).await
    };

    // Five minutes pass in a moment.
    browser.eval("const later = setTimeout; window.setTimeout = (run, after) => later(run, after === 300000 && !window.busy ? 1 : after);
        dispatchEvent(new Event('wheel'))").await?;
    browser.see(".sidebar", "asleep").await?;
    until(&format!("NOT {CONNECTED}")).await?;
    grantree(&["assign", &url, "ann", "night", "--for", "1s", "--apply"])?;
    until("NOT pg_has_role('ann', 'night', 'MEMBER')").await?;
    // Between two of its connections, an expiry that is still under way looks like one that has ended.
    browser.see("main .banner", "has expired").await?;
    until(&format!("NOT {CONNECTED}")).await?;

    server.restore("granted").await?;
    browser.eval("window.busy = true; dispatchEvent(new Event('wheel'))").await?;
    browser.see("main .banner", "has brought the grant back").await?;
    browser.picture("restored").await?;
    browser.click("button", "Put the dates back").await?;
    until("NOT pg_has_role('ann', 'night', 'MEMBER')").await?;
    browser.close().await
}

#[tokio::test]
async fn on_supabase_the_overview_says_what_the_internet_can_do() -> Result<()> {
    let server = Server::like_service(DEFAULT_MAJOR, "supautils.privileged_role", "boss")?.start().await?;
    let open = "CREATE ROLE anon; CREATE USER authenticator IN ROLE anon; CREATE TABLE bills (n int); CREATE TABLE news (n int);
        GRANT ALL ON bills TO anon; GRANT SELECT ON news TO anon";
    server.run("postgres", open).await?;
    let browser = Browser::open(&server.url("postgres", "postgres")).await?;
    browser.see(".sidebar", "Supabase").await?;
    browser.see("main .banner p", "read every row of public.bills, public.news").await?;
    let writes = browser.see("main .banner p", "write to").await?.text().await?;
    assert_eq!(
        [writes, value_in(&server, "postgres", "has_table_privilege('anon', 'news', 'INSERT')").await?],
        ["write to public.bills", "false"]
    );
    browser.picture("internet").await?;
    browser.close().await
}

fn so(holds: bool) -> Result<()> {
    anyhow::ensure!(holds, "not yet");
    Ok(())
}
