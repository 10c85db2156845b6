//! What comes from a server stays text, and the page has no more rights than it needs.

use anyhow::Result;
use grantree_testbed::DEMO_DATABASE;
use serde_json::json;

use crate::browsing::{PRIVILEGE, ROLE, WHY, ask_why};
use crate::harness::{Window, demo_server};

#[tokio::test]
async fn markup_in_names_stays_text() -> Result<()> {
    let server = demo_server().await?;
    let setup = r#"CREATE ROLE "<b id=leak>bold</b>";
        COMMENT ON ROLE "<b id=leak>bold</b>" IS '<img id=leak src=x> &amp;';
        CREATE TABLE public."<i id=leak>t</i>" ();
        GRANT SELECT ON public."<i id=leak>t</i>" TO "<b id=leak>bold</b>""#;
    server.run(DEMO_DATABASE, setup).await?;
    let window = Window::on_demo(&server).await?;
    window.fill("Filter roles", "bold").await?;
    window.click(ROLE, "<b id=leak>bold</b>").await?;
    window.see(".detail-header", "<img id=leak src=x> &amp;").await?;
    window.see(PRIVILEGE, r#"public."<i id=leak>t</i>""#).await?;
    ask_why(&window, "<i id=leak>t</i>").await?;
    window.see(WHY, "<b id=leak>bold</b>").await?;
    assert_eq!(window.eval("return document.querySelectorAll('#leak').length").await?, json!(0));
    window.close().await
}

#[tokio::test]
async fn the_page_runs_no_inline_code_and_has_only_its_own_commands() -> Result<()> {
    let window = Window::open(None).await?;
    let inline = "
        const add = (tag, text) => document.head.append(Object.assign(document.createElement(tag), { textContent: text }));
        add('script', 'window.ran = true');
        add('style', 'body { opacity: 0.5 }');
        return [window.ran === true, getComputedStyle(document.body).opacity]";
    assert_eq!(window.eval(inline).await?, json!([false, "1"]));

    let ungranted =
        "window.__TAURI_INTERNALS__.invoke('plugin:app|version').then(() => 'allowed', String).then(arguments[0])";
    let refusal = window.client.execute_async(ungranted, Vec::new()).await?;
    assert!(refusal.as_str().is_some_and(|text| text.contains("not allowed")), "{refusal}");
    // Not `close`, which would rightly report what was blocked.
    Ok(window.client.close().await?)
}
