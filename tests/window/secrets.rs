//! Passwords are planted in every way that Grantree takes one, and then looked for everywhere.

use std::io::Read;
use std::path::Path;

use anyhow::Result;
use fantoccini::key::Key;
use grantree_testbed::{DEMO_ADMIN, DEMO_DATABASE, DesktopSession, PASSWORD};
use serde_json::json;

use crate::connections::save_and_open;
use crate::harness::{Window, demo_server};
use crate::steps::{BAR, BUTTON, act, go_to, review_and_apply, stage, value_in};

/// Every planted password has this in it, as the testbed's own does.
const PLANTED: &str = "sesame";

/// Tauri sends each command through `fetch`.
const RECORD_REPLIES: &str = "
    window.replies = [];
    const send = window.fetch;
    window.fetch = async (...request) => {
        const reply = await send(...request);
        replies.push(await reply.clone().text());
        return reply;
    };
";

/// Each file's path and contents, unzipped where they are zipped.
fn files_in(directory: &Path, found: &mut Vec<(String, String)>) -> Result<()> {
    for entry in std::fs::read_dir(directory)? {
        let (path, kind) = entry.and_then(|entry| Ok((entry.path(), entry.file_type()?)))?;
        if kind.is_dir() {
            files_in(&path, found)?;
        } else if let Some(mut bytes) = kind.is_file().then(|| std::fs::read(&path).ok()).flatten() {
            let mut unzipped = Vec::new();
            if flate2::read::GzDecoder::new(&bytes[..]).read_to_end(&mut unzipped).is_ok() {
                bytes = unzipped;
            }
            found.push((path.display().to_string(), String::from_utf8_lossy(&bytes).into_owned()));
        }
    }
    Ok(())
}

#[tokio::test]
async fn no_password_reaches_a_log_the_store_a_snapshot_an_error_or_a_reply() -> Result<()> {
    assert!(PASSWORD.contains(PLANTED));
    let server = demo_server().await?;
    let planting = "CREATE EXTENSION postgres_fdw; CREATE SERVER far FOREIGN DATA WRAPPER postgres_fdw;
        CREATE USER MAPPING FOR dba SERVER far OPTIONS (user 'far', password 'sesame-mapped');
        ALTER ROLE svc_shop SET app.api_password = 'sesame-setting'";
    server.run(DEMO_DATABASE, planting).await?;
    let window = Window::open_on(DesktopSession::start, None, &[("GRANTREE_LOG", "trace")]).await?;
    window.eval(RECORD_REPLIES).await?;

    let url = server.url(DEMO_ADMIN, DEMO_DATABASE);
    let wrong = url.replace(PASSWORD, "sesame-wrong");
    let malformed = url.replace(PASSWORD, "sesame/with@slash");
    window.click("button", "New connection").await?;
    for (text, reply) in [(&malformed, "unexpected place"), (&wrong, "Filled in")] {
        let field = window.see(".dialog input", "Connection string").await?;
        window.client.execute("arguments[0].select()", vec![json!(field)]).await?;
        field.send_keys(&format!("{text}{}", char::from(Key::Enter))).await?;
        window.see(".dialog", reply).await?;
    }
    window.click(BUTTON, "Test").await?;
    window.see(".dialog [role=alert]", "did not accept").await?;
    window.click(BUTTON, "Cancel").await?;
    save_and_open(&window, "orders-eu", &url).await?;

    window.see(".figure", "Users").await?;
    act(&window, "New user").await?;
    window.fill("Login name", "ada").await?;
    window.fill("Password", "sesame-for-ada").await?;
    stage(&window, "CREATE ROLE ada").await?;
    window.see(BAR, "2 pending changes").await?;
    review_and_apply(&window).await?;
    go_to(&window, "svc_shop").await?;
    window.click("[role=tab]", "Attributes").await?;
    window.see("main", "app.api_password").await?;
    let mut other = server.connect_as("hana.kim", DEMO_DATABASE).await?;
    sqlx::raw_sql("ALTER ROLE CURRENT_USER PASSWORD 'sesame-in-a-query'").execute(&mut other).await?;
    window.visit("Activity").await?;
    window.see("main [role=row]", "ALTER ROLE").await?;
    window.visit("Audit trail").await?;
    window.click("main [role=row]", "ada").await?;
    window.see("main .sql", r"\password ada").await?;

    let mut places = Vec::new();
    for (status, arguments) in [
        (0, &["snapshot", "orders-eu", "-o", "all.grantree.gz", "--include-host"][..]),
        (0, &["report", &url, "-o", "review.html"]),
        (0, &["terraform", &url]),
        (0, &["log", "orders-eu", "--format", "json"]),
        (0, &["history", "orders-eu"]),
        (2, &["roles", &wrong]),
        (2, &["roles", &malformed]),
        (2, &["roles", &url, &url]),
    ] {
        let output = window.grantree(arguments).await?;
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        places.push((arguments[0].to_owned(), String::from_utf8([output.stdout, output.stderr].concat())?));
    }
    let replies = window.eval("return window.replies").await?.to_string();
    assert!(replies.contains("did not accept") && replies.contains("app.api_password"), "the replies were not heard");
    places.push(("the replies".to_owned(), replies));
    files_in(window.desktop.home(), &mut places)?;
    for expected in ["grantree.db", "all.grantree.gz", "logs/grantree.", "window.log"] {
        assert!(places.iter().any(|(place, text)| place.contains(expected) && !text.is_empty()), "no {expected}");
    }

    let verifier = "SELECT split_part(rolpassword, '$', 3) FROM pg_authid WHERE rolname = 'ada'";
    let verifier = value_in(&server, DEMO_DATABASE, verifier).await?;
    for (place, text) in &places {
        for secret in [PLANTED, &verifier] {
            let around =
                text.find(secret).map(|at| &text[text.floor_char_boundary(at.saturating_sub(80))..at + secret.len()]);
            assert_eq!(around, None, "in {place}");
        }
    }
    window.close().await
}
