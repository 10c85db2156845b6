//! The page has no more rights than it needs.

use anyhow::Result;
use serde_json::json;

use crate::harness::Window;

#[tokio::test]
async fn the_page_runs_no_inline_code_and_has_only_its_own_commands() -> Result<()> {
    let window = Window::open(None).await?;
    let inline = "
        const add = (tag, text) => document.head.append(Object.assign(document.createElement(tag), { textContent: text }));
        add('script', 'window.ran = true');
        add('style', 'body { opacity: 0.5 }');
        return [window.ran === true, getComputedStyle(document.body).opacity]";
    assert_eq!(window.eval(inline).await?, json!([false, "1"]));

    for command in ["plugin:app|version", "plugin:updater|check", "plugin:webview|create_webview_window"] {
        let call = "window.__TAURI_INTERNALS__.invoke(arguments[0]).then(() => 'it ran', String).then(arguments[1])";
        let refusal = window.client.execute_async(call, vec![json!(command)]).await?;
        assert!(refusal.as_str().is_some_and(|text| text.contains("not allowed")), "{refusal}");
    }
    // Not `close`, which would rightly report what was blocked.
    Ok(window.client.clone().close().await?)
}
