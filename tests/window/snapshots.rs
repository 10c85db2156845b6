//! An auditor's way through the window: files, history and comparisons.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use fantoccini::key::Key;
use grantree_testbed::{DEMO_DATABASE, DesktopSession};
use tokio::time::sleep;

use crate::findings::FINDING;
use crate::harness::{Window, demo_server};
use crate::new_role::open_saved;
use crate::steps::{BAR, BUTTON, ROLE, SQL, WHY, ask_why, go_to, more, pick_role, stage};

const CHANGE: &str = "[aria-label=Changes] [role=row]";
const AFFECTED: &str = "[aria-label='Who gained and lost'] [role=row]";
const DIFFERENCE: &str = "[aria-label='What it gained and lost'] [role=row]";

/// Types a path into the system's own file dialog, which the driver cannot reach.
pub async fn give_path(window: &Window, title: &str, path: &Path) -> Result<()> {
    let xdotool = |arguments: &[&str]| {
        let output = window.desktop.command("xdotool").args(arguments).output()?;
        ensure!(output.status.success(), "xdotool {arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8(output.stdout)?.trim().to_owned())
    };
    let find = || xdotool(&["search", "--onlyvisible", "--limit", "1", "--name", title]);
    let dialog = window.until("the file dialog", async || find()).await?;
    // Keys that arrive while the dialog is still loading its folder are lost, so the path is typed until it closes.
    let answer = async || {
        if find().is_err() {
            return Ok(());
        }
        xdotool(&["windowfocus", "--sync", &dialog, "key", "ctrl+a", "type", &path.display().to_string()])?;
        sleep(Duration::from_millis(400)).await;
        xdotool(&["key", "Return"])?;
        for _ in 0..10 {
            sleep(Duration::from_millis(100)).await;
            if find().is_err() {
                return Ok(());
            }
        }
        bail!("it is still open")
    };
    window.until("the file dialog to take the path", answer).await
}

async fn export(window: &Window, path: &Path) -> Result<()> {
    window.click("button", "Export…").await?;
    window.see(".dialog", "It leaves out").await?;
    window.picture("snapshot-export").await?;
    window.click(BUTTON, "Export…").await?;
    give_path(window, "Export a snapshot", path).await?;
    window.see(".dialog", &format!("Saved as {}", path.display())).await?;
    window.click(BUTTON, "Done").await
}

#[tokio::test]
async fn an_exported_file_answers_and_compares_once_the_server_is_gone() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::open(None).await?;
    let [monday, friday] = ["monday.grantree", "friday.grantree"].map(|name| window.desktop.home().join(name));
    open_saved(&window, &server, "Production").await?;
    window.visit("Snapshots").await?;
    window.see(".point", "First snapshot").await?;
    export(&window, &monday).await?;

    let elsewhere = "GRANT billing_read TO data_team; REVOKE SELECT ON ALL TABLES IN SCHEMA support FROM support_read;
        ALTER TABLE hr.reviews DISABLE ROW LEVEL SECURITY; ALTER ROLE \"noor.aziz\" CREATEDB CONNECTION LIMIT 5;
        ALTER TABLE reporting.forecasts OWNER TO \"hana.kim\"; CREATE ROLE contractor LOGIN IN ROLE sales_read";
    server.run(DEMO_DATABASE, elsewhere).await?;
    window.see(".point", "more changes").await?;
    window.click(CHANGE, "data_team joined billing_read").await?;
    window.click(AFFECTED, "priya.nair").await?;
    window.see(DIFFERENCE, "billing.payments orders + SELECT").await?;
    window.picture("snapshot-history").await?;
    export(&window, &friday).await?;

    server.stop().await?;
    window.press(&[Key::Control.into(), 'o']).await?;
    give_path(&window, "Open a snapshot", &friday).await?;
    window.see("main .banner", "Snapshot taken just now").await?;
    go_to(&window, "analyst").await?;
    ask_why(&window, "billing.invoices").await?;
    window.see(WHY, "Cannot use it").await?;
    window.picture("snapshot-offline").await?;
    window.click("nav button", "Findings").await?;
    window.click(FINDING, "victor.hale can become a superuser").await?;
    window.see("[aria-label='Escalation path']", "may SET ROLE to legacy_admin").await?;

    window.visit("Snapshots").await?;
    window.click(".point", "monday.grantree").await?;
    window.see(CHANGE, "Turned row-level security off for table hr.reviews").await?;
    window.fill("Filter changes, or name a role", "support_read").await?;
    window.gone(CHANGE, "hr.reviews").await?;
    window.click(CHANGE, "Revoked SELECT on").await?;
    window.see(DIFFERENCE, "support.tickets orders − SELECT").await?;
    window.picture("snapshot-compare").await?;
    window.click("button", "Swap the two").await?;
    window.see(CHANGE, "data_team left billing_read").await?;

    window.press(&[Key::Control.into(), Key::Shift.into(), 'w']).await?;
    window.see(".snapshot-entry", "friday.grantree").await?;
    window.picture("snapshot-welcome").await?;
    std::fs::write(&monday, &std::fs::read(&monday)?[..5000])?;
    window.click(".snapshot-entry button", "monday.grantree").await?;
    window.see(".dialog", "monday.grantree is cut short").await?;
    window.close().await
}

#[tokio::test]
async fn a_file_as_the_argument_and_the_demo_take_a_what_if() -> Result<()> {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots/format-1.grantree");
    let window = Window::open_on(DesktopSession::start, Some(file), &[("GTK_THEME", "Adwaita:dark")]).await?;
    window.see("main .banner", "of shop at db.example:5432 · by ann").await?;
    window.press(&[Key::Control.into(), Key::Shift.into(), 'w']).await?;
    window.click(".snapshot-entry button", "Explore the demo").await?;
    window.see("main .banner", "The demo").await?;
    go_to(&window, "analyst").await?;
    more(&window, "Add members…").await?;
    pick_role(&window, "Add a role", "noor.aziz").await?;
    stage(&window, "GRANT analyst").await?;
    window.click(&format!("{BAR} button"), "Review").await?;
    window.see(SQL, r#"GRANT analyst TO "noor.aziz""#).await?;
    window.see(".dialog", "This is a snapshot, so nothing can be applied").await?;
    window.see(".dialog button:disabled", "Apply").await?;
    window.picture("snapshot-what-if").await?;
    window.click(BUTTON, "Back").await?;

    window.visit("Snapshots").await?;
    window.click(".point", "format-1.grantree").await?;
    window.see(CHANGE, "Created databases orders and warehouse").await?;
    window.see(DIFFERENCE, "+").await?;
    window.picture("snapshot-servers").await?;
    window.right_click(".point", "format-1.grantree").await?;
    window.click("[role=menuitem]", "Open").await?;
    window.click(BUTTON, "Discard and open").await?;
    window.see(".map-node", "reader").await?;
    window.visit("Roles").await?;
    window.see(ROLE, "reader").await?;
    window.gone(ROLE, "analyst").await?;
    window.gone(BAR, "").await?;
    window.close().await
}
