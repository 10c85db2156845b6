//! The welcome screen: saved connections, their form, and passwords.

use anyhow::Result;
use fantoccini::key::Key;
use grantree_testbed::{DEFAULT_MAJOR, DesktopSession, PASSWORD, Server};
use serde_json::json;

use crate::harness::Window;

const ROW: &str = ".connection-open";
const BUTTON: &str = ".dialog button";
const PASTE: &str = "Connection string";
const IN_SESSION: &str = ".sidebar";

/// Opens the form, and fills it from a connection string.
async fn begin(window: &Window, name: &str, text: &str) -> Result<()> {
    window.click("button", "New connection").await?;
    let field = window.see(".dialog input", PASTE).await?;
    field.send_keys(&format!("{text}{}", char::from(Key::Enter))).await?;
    window.see("[role=status]", "Filled in").await?;
    window.fill("Name", name).await
}

pub async fn save_and_open(window: &Window, name: &str, url_with_password: &str) -> Result<()> {
    begin(window, name, url_with_password).await?;
    window.click(BUTTON, "Save and connect").await?;
    window.gone(".welcome", "").await
}

async fn save(window: &Window, name: &str) -> Result<()> {
    window.click(BUTTON, "Save").await?;
    window.see(&format!("{ROW}:focus"), name).await.map(drop)
}

async fn value_of(window: &Window, label: &str) -> Result<String> {
    Ok(window.see(".dialog :is(input, select)", label).await?.prop("value").await?.unwrap_or_default())
}

async fn answer(window: &Window, password: &str) -> Result<()> {
    window.see(".dialog", "Password for").await?;
    window.fill("Password", password).await?;
    window.press(&[Key::Enter.into()]).await
}

async fn disconnect(window: &Window) -> Result<()> {
    window.gone(".welcome", "").await?;
    window.see(IN_SESSION, "").await?;
    window.press(&[Key::Control.into(), Key::Shift.into(), 'w']).await?;
    window.see(ROW, "").await.map(drop)
}

#[tokio::test]
async fn a_pasted_url_is_tested_saved_and_opened_with_its_password_out_of_sight() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let window = Window::open(None).await?;
    window.fill(PASTE, &server.url("postgres", "nope")).await?;
    for key in ['a', 'x', 'v'] {
        window.press(&[Key::Control.into(), key]).await?;
    }
    window.see("[role=status]", "password included").await?;
    assert_eq!(value_of(&window, "Port").await?, server.port().to_string());
    let page = "return document.body.innerHTML + [...document.querySelectorAll('input')].map((it) => it.value)";
    assert!(!window.eval(page).await?.to_string().contains(PASSWORD));

    window.click(BUTTON, "Test").await?;
    window.see("[role=alert]", "There is no database named nope").await?;
    window.fill("Database", "postgres").await?;
    window.gone("[role=alert]", "").await?;
    window.click(BUTTON, "Test").await?;
    window.see("[role=status]", "Connected to postgres as postgres, a superuser").await?;
    window.fill("Name", "Local").await?;
    save(&window, "Local").await?;

    window.press(&[Key::Enter.into()]).await?;
    disconnect(&window).await?;
    window.press(&[Key::F2.into()]).await?;
    let password = window.see(".dialog input", "Password").await?;
    assert_eq!(password.attr("placeholder").await?.as_deref(), Some("Saved in the keychain"));
    assert!(!window.log().contains(PASSWORD));
    window.close().await
}

#[tokio::test]
async fn the_keyboard_duplicates_edits_and_deletes_and_an_error_loses_nothing() -> Result<()> {
    let window = Window::open(None).await?;
    begin(&window, "<b>One</b>", "host=db.example user=ann dbname=app").await?;
    save(&window, "<b>One</b> ann@db.example/app").await?;
    window.press(&[Key::Control.into(), 'd']).await?;
    window.see(&format!("{ROW}:focus"), "<b>One</b> copy").await?;

    window.press(&[Key::Control.into(), 'e']).await?;
    window.fill("Name", "<b>One</b>").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.see("[role=alert]", "There is already a connection named").await?;
    window.fill("Name", "Two").await?;
    window.click(".dialog label", "Production").await?;
    window.click("summary", "Advanced").await?;
    window.fill("Other parameters", "gssencmode=require").await?;
    window.press(&[Key::Enter.into()]).await?;
    window.see("[role=alert]", "gssencmode=require cannot be honoured").await?;
    window.press(&[Key::Escape.into()]).await?;
    window.see("[role=status]", "changes that are not saved").await?;
    assert_eq!(value_of(&window, "Name").await?, "Two");
    window.fill("Other parameters", "").await?;
    save(&window, "Two production").await?;

    window.press(&[Key::Up.into()]).await?;
    window.press(&[Key::Delete.into()]).await?;
    window.see(".dialog", "Delete <b>One</b>?").await?;
    window.click(BUTTON, "Delete").await?;
    window.see(&format!("{ROW}:focus"), "Two").await?;
    assert_eq!(window.eval("return document.querySelectorAll('.connection').length").await?, json!(1));
    window.close().await
}

#[tokio::test]
async fn a_password_that_has_changed_is_asked_for_and_kept() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let window = Window::open(None).await?;
    save_and_open(&window, "Local", &server.url("postgres", "postgres")).await?;
    disconnect(&window).await?;
    server.run("postgres", "ALTER ROLE postgres PASSWORD 'rotated'").await?;

    window.click(ROW, "Local").await?;
    window.see(".dialog", "did not accept the password").await?;
    answer(&window, "rotated").await?;
    disconnect(&window).await?;
    window.click(ROW, "Local").await?;
    window.gone(".welcome", "").await?;
    window.close().await
}

#[tokio::test]
async fn without_a_keychain_it_says_so_and_asks_each_time() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let window = Window::open_on(DesktopSession::without_keychain, None, &[]).await?;
    window.see("[role=status]", "This computer has no keychain").await?;
    begin(&window, "Local", &server.url("postgres", "postgres")).await?;
    assert_eq!(value_of(&window, "Password source").await?, "ask");
    window.click(BUTTON, "Save and connect").await?;

    disconnect(&window).await?;
    window.click(ROW, "Local").await?;
    answer(&window, "mistyped").await?;
    window.see(".dialog [role=alert]", "did not accept the password").await?;
    window.picture("password-prompt").await?;
    answer(&window, PASSWORD).await?;
    disconnect(&window).await?;
    window.click(ROW, "Local").await?;
    window.see(".dialog", "wants a password for postgres").await?;
    window.close().await
}

#[tokio::test]
async fn the_welcome_screen_in_both_themes() -> Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    for (theme, gtk_theme) in [("light", "Adwaita"), ("dark", "Adwaita:dark")] {
        let window = Window::open_on(DesktopSession::start, None, &[("GTK_THEME", gtk_theme)]).await?;
        let dark =
            window.eval("return getComputedStyle(document.body).backgroundColor !== 'rgb(255, 255, 255)'").await?;
        assert_eq!(dark, json!(theme == "dark"));
        let picture = async |name: &str, css: &str, text: &str| {
            window.see(css, text).await?;
            window.picture(&format!("{name}-{theme}")).await
        };
        picture("welcome-empty", "h2", "Connect to your first server").await?;

        begin(&window, "Orders", "postgres://dba@orders.eu.example/orders?sslrootcert=system").await?;
        window.click("input", "Red").await?;
        window.click(".dialog label", "Production").await?;
        window.click("summary", "TLS").await?;
        picture("connection-tls", "label", "CA certificate").await?;
        save(&window, "Orders").await?;

        begin(&window, "Warehouse replica", "host=replica.example port=6432 user=auditor dbname=warehouse").await?;
        window.click("input", "Teal").await?;
        window.click(".dialog label", "Read-only").await?;
        save(&window, "Warehouse").await?;

        begin(&window, "Local", &server.url("postgres", "postgres")).await?;
        window.click(BUTTON, "Test").await?;
        picture("connection-tested", "[role=status]", "Connected to").await?;
        window.fill("Database", "odrers").await?;
        save(&window, "Local").await?;
        window.press(&[Key::Control.into(), 't']).await?;
        picture("welcome", "li [role=alert]", "There is no database named odrers").await?;
        window.close().await?;
    }
    Ok(())
}
