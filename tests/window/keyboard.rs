//! Ten everyday tasks, from the first connection to the quarterly review, with no pointer at all.

use anyhow::{Result, bail};
use fantoccini::key::Key;
use grantree_testbed::{DEMO_ADMIN, DEMO_DATABASE, Server};
use serde_json::json;

use crate::harness::{Window, demo_server};
use crate::snapshots::give_path;
use crate::steps::{BAR, BUTTON, SELECTED, SQL, WHY, open_review, server_says};

const MOST_STOPS: usize = 70;
const FIELD: &str = ":is(input, textarea)";

/// It has no way to click.
struct Typist<'a>(&'a Window);

impl Typist<'_> {
    async fn key(&self, key: Key) -> Result<()> {
        self.0.press(&[key.into()]).await
    }

    async fn control(&self, key: char) -> Result<()> {
        self.0.press(&[Key::Control.into(), key]).await
    }

    async fn write(&self, text: &str) -> Result<()> {
        Ok(self.0.client.active_element().await?.send_keys(text).await?)
    }

    async fn see(&self, css: &str, text: &str) -> Result<()> {
        self.0.see(css, text).await.map(drop)
    }

    /// Presses Tab, or Shift+Tab if that is the shorter way, until an element has the focus.
    async fn reach(&self, css: &str, text: &str) -> Result<()> {
        let way = "const [wanted] = arguments, focused = document.activeElement;
            if (wanted.contains(focused)) return 'here';
            return focused.compareDocumentPosition(wanted) & Node.DOCUMENT_POSITION_PRECEDING ? 'back' : 'on'";
        for _ in 0..MOST_STOPS {
            let found = self.0.client.execute(way, vec![json!(self.0.see(css, text).await?)]).await;
            match found.as_ref().ok().and_then(|way| way.as_str()) {
                Some("here") => return Ok(()),
                Some("back") => self.0.press(&[Key::Shift.into(), Key::Tab.into()]).await?,
                _ => self.key(Key::Tab).await?,
            }
        }
        bail!("Tab does not reach `{css}` with `{text}`")
    }

    async fn push(&self, css: &str, text: &str) -> Result<()> {
        self.reach(css, text).await?;
        self.key(Key::Enter).await
    }

    async fn fill(&self, label: &str, text: &str) -> Result<()> {
        self.reach(FIELD, label).await?;
        self.control('a').await?;
        self.write(text).await
    }

    /// Types into the list that has just opened, and takes its first option.
    async fn choose(&self, text: &str) -> Result<()> {
        self.see("[cmdk-input]:focus", "").await?;
        self.write(text).await?;
        self.see("[role=option][aria-selected=true]", text).await?;
        self.0.gone("[aria-busy=true]", "").await?;
        self.key(Key::Enter).await
    }

    async fn pick(&self, button: &str, role: &str) -> Result<()> {
        self.push("button", button).await?;
        self.choose(role).await?;
        self.0.gone("[cmdk-input]", "").await
    }

    async fn palette(&self, text: &str) -> Result<()> {
        self.control('k').await?;
        self.choose(text).await
    }

    /// Moves down a list until its selected row has this text.
    async fn select(&self, list: &str, text: &str) -> Result<()> {
        let list = format!("[role$=grid][aria-label='{list}']");
        self.see(&format!("{list}[aria-busy=false] [role=row]"), text).await?;
        self.reach(&list, "").await?;
        self.key(Key::Home).await?;
        for _ in 0..MOST_STOPS {
            if self.0.find(&format!("{list} {SELECTED}"), text).await?.is_some() {
                return Ok(());
            }
            self.key(Key::Down).await?;
        }
        bail!("the arrows do not reach `{text}` in {list}")
    }

    async fn stage(&self, sql: &str) -> Result<()> {
        self.see(SQL, sql).await?;
        self.push(BUTTON, "Add to pending").await?;
        self.0.gone(".dialog", "").await
    }

    async fn apply(&self) -> Result<()> {
        self.push(BUTTON, "Apply").await?;
        self.push(BUTTON, "Done").await?;
        self.0.gone(".dialog", "").await
    }
}

#[tokio::test]
async fn ten_everyday_tasks_need_only_the_keyboard() -> Result<()> {
    let server = demo_server().await?;
    let window = Window::open(None).await?;
    let keys = Typist(&window);
    connect(&keys, &server).await?;
    ask_why_and_who(&keys).await?;
    change_people(&keys, &server).await?;
    grant_and_undo(&keys, &server).await?;
    prepare_the_review(&keys).await?;
    window.close().await
}

/// 1. Connect.
async fn connect(keys: &Typist<'_>, server: &Server) -> Result<()> {
    keys.fill("Connection string", &server.url(DEMO_ADMIN, DEMO_DATABASE)).await?;
    keys.key(Key::Enter).await?;
    keys.see("[role=status]", "Filled in").await?;
    keys.push(BUTTON, "Save and connect").await?;
    keys.see(".figure", "Users").await
}

/// 2. Why can this user not read that table? 3. Who can read this one?
async fn ask_why_and_who(keys: &Typist<'_>) -> Result<()> {
    keys.palette("billing.invoices").await?;
    keys.see("main h2", "billing.invoices").await?;
    keys.pick("choose a role", "priya.nair").await?;
    keys.see(&format!("{WHY} .unmet"), "USAGE on schema billing").await?;

    keys.palette("sales.customers").await?;
    keys.see("main h2", "sales.customers").await?;
    keys.select("Who has access", "analyst").await?;
    keys.see(WHY, "Can use it").await
}

/// 4. Onboard someone. 5. Give access for a night. 6. Offboard someone.
async fn change_people(keys: &Typist<'_>, server: &Server) -> Result<()> {
    keys.palette("New user").await?;
    keys.fill("Login name", "ada").await?;
    keys.pick("The same access as", "priya.nair").await?;
    keys.stage("GRANT data_team TO ada").await?;

    keys.control('t').await?;
    keys.pick("Gets", "hr_read").await?;
    keys.fill("Reason", "Pay review").await?;
    keys.stage("GRANT hr_read TO ada").await?;

    keys.palette("hana.kim").await?;
    keys.see("main h2", "hana.kim").await?;
    keys.palette("Offboard the user").await?;
    keys.see(SQL, "NOLOGIN").await?;
    keys.see(".dialog footer", "1 user loses access").await?;
    keys.push(BUTTON, "Offboard").await?;
    keys.0.gone(".dialog", "").await?;
    open_review(keys.0).await?;
    keys.apply().await?;
    let done = "pg_has_role('ada', 'hr_read', 'USAGE') AND NOT pg_has_role('hana.kim', 'data_team', 'MEMBER')";
    assert!(server_says(server, done).await?);
    Ok(())
}

/// 7. Grant a privilege. 8. Undo that.
async fn grant_and_undo(keys: &Typist<'_>, server: &Server) -> Result<()> {
    keys.palette("marketing_read").await?;
    keys.see("main h2", "marketing_read").await?;
    keys.reach("main [role=tablist]", "Matrix").await?;
    keys.key(Key::Right).await?;
    keys.see("[role=tab][aria-selected=true]", "Use").await?;
    keys.key(Key::Right).await?;
    keys.see(".matrix", "").await?;
    keys.control('f').await?;
    keys.write("sales.refunds").await?;
    keys.0.gone(".matrix", "billing").await?;
    keys.reach(".matrix", "").await?;
    keys.control('a').await?;
    keys.0.press(&[' ']).await?;
    open_review(keys.0).await?;
    keys.apply().await?;
    let reads = "has_table_privilege('marketing_read', 'sales.refunds', 'SELECT')";
    assert!(server_says(server, reads).await?);

    keys.control('7').await?;
    keys.select("Audit trail", "sales.refunds").await?;
    keys.push("main button", "Undo…").await?;
    keys.apply().await?;
    assert!(!server_says(server, reads).await?);
    Ok(())
}

/// 9. Fix the worst finding. 10. Save the quarterly review.
async fn prepare_the_review(keys: &Typist<'_>) -> Result<()> {
    keys.control('6').await?;
    keys.select("Findings", "victor.hale can become").await?;
    keys.push("[aria-label=Fix] button", "Stage the fix").await?;
    keys.see(BAR, "1 user loses access").await?;
    open_review(keys.0).await?;
    keys.apply().await?;

    keys.palette("Save an access review").await?;
    keys.push(BUTTON, "Save…").await?;
    let file = keys.0.desktop.home().join("quarter.html");
    give_path(keys.0, "Access review", &file).await?;
    keys.see(".saving", "quarter.html").await?;
    let review = std::fs::read_to_string(file)?;
    assert!(review.contains("ada") && !review.contains("victor.hale</code> can become"));
    Ok(())
}
