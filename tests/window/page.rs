//! A page, driven through WebDriver as a person would: by what is on screen. The Chromium tests use this too.
//!
//! An element is named by a CSS selector and some of its text. Every step waits until it can be taken.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use fantoccini::Client;
use fantoccini::actions::{
    InputSource, KeyAction, KeyActions, MOUSE_BUTTON_LEFT, MOUSE_BUTTON_RIGHT, MouseActions, PointerAction,
};
use fantoccini::elements::Element;
use fantoccini::key::Key;
use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(20);
const POLL: Duration = Duration::from_millis(40);

/// Prefers an element whose text or accessible name is exactly what was asked for.
const FIND: &str = r#"
    const [css, text] = arguments;
    const words = (element) => element.innerText?.replace(/\s+/g, " ").trim() ?? element.textContent;
    const name = (element) => element.getAttribute("aria-label") ?? element.labels?.[0]?.innerText.trim();
    const shown = [...document.querySelectorAll(css)].filter((element) => element.getClientRects().length > 0);
    return shown.find((element) => words(element) === text || name(element) === text)
        ?? shown.find((element) => words(element).includes(text)) ?? null;
"#;

const AFTER_SOME_FRAMES: &str = r#"
    const wait = (frames) => frames === 0 ? arguments[0]() : requestAnimationFrame(() => wait(frames - 1));
    wait(4);
"#;

/// The driver takes its picture at the next repaint, which without a compositor never comes to a page at rest.
const KEEP_REPAINTING: &str = r#"
    const speck = document.body.appendChild(document.createElement("div"));
    speck.style.cssText = "position: fixed; top: 0; left: 0; width: 1px; height: 1px";
    let shade = 0;
    const timer = setInterval(() => speck.style.background = `rgb(${shade ^= 1} 0 0 / 0)`, 20);
    window.stopRepainting = () => (clearInterval(timer), speck.remove());
"#;

pub struct Page {
    pub client: Client,
    /// Where the program writes its standard output and error.
    pub log_file: PathBuf,
}

impl Page {
    pub fn log(&self) -> String {
        fs::read_to_string(&self.log_file).unwrap_or_default()
    }

    /// Fails if the page has thrown, or the content security policy has blocked something.
    pub async fn had_no_faults(&self) -> Result<()> {
        let faults = self.eval("return window.faults").await?;
        ensure!(faults == json!([]), "the page had faults: {faults}");
        Ok(())
    }

    /// Goes to a screen by the sidebar, and then by the titles of those that share an entry.
    pub async fn visit(&self, screen: &str) -> Result<()> {
        let entry = match screen {
            "Objects" | "Policies" | "Tenants" => "Objects",
            "Findings" | "Access review" => "Findings",
            "Audit trail" | "Snapshots" => "History",
            _ => return self.click("aside nav button", screen).await,
        };
        self.click("aside nav button", entry).await?;
        self.click(".screen-titles button", screen).await
    }

    pub async fn eval(&self, script: &str) -> Result<Value> {
        Ok(self.client.execute(script, Vec::new()).await?)
    }

    pub async fn find(&self, css: &str, text: &str) -> Result<Option<Element>> {
        let found = self.client.execute(FIND, vec![css.into(), text.into()]).await?;
        let id = found.as_object().and_then(|reference| reference.values().next()?.as_str());
        Ok(id.map(|id| Element::from_element_id(self.client.clone(), id.to_owned().into())))
    }

    /// Retries `step` until it succeeds. A failure says what was on screen, and saves a picture of it.
    pub async fn until<T>(&self, what: &str, step: impl AsyncFn() -> Result<T>) -> Result<T> {
        match until(what, step).await {
            Ok(value) => Ok(value),
            Err(error) => {
                let text = self.eval("return document.body.innerText.replace(/\\s+/g, ' ')").await.unwrap_or_default();
                let test = std::thread::current().name().unwrap_or("window").replace("::", "-");
                let picture = self.screenshot(&format!("failed-{test}")).await.unwrap_or_default();
                bail!("{error:#}\non screen ({}): {text}\nlog: {}", picture.display(), self.log())
            }
        }
    }

    async fn with<T>(&self, css: &str, text: &str, act: impl AsyncFn(Element) -> Result<T>) -> Result<T> {
        let step = async || act(self.find(css, text).await?.context("it is not on screen")?).await;
        self.until(&format!("`{css}` with `{text}`"), step).await
    }

    pub async fn see(&self, css: &str, text: &str) -> Result<Element> {
        self.with(css, text, async |element| Ok(element)).await
    }

    pub async fn gone(&self, css: &str, text: &str) -> Result<()> {
        let step = async || self.find(css, text).await?.map_or(Ok(()), |_| Err(anyhow!("it is still on screen")));
        self.until(&format!("`{css}` with `{text}` to go"), step).await
    }

    pub async fn click(&self, css: &str, text: &str) -> Result<()> {
        // On a busy machine the driver can aim before a layout has settled, or lose its reply to a click that landed.
        let listen = "window.landed = false; arguments[0].addEventListener('click', () => window.landed = true, true)";
        self.with(css, text, async |element| {
            self.client.execute(listen, vec![json!(element)]).await?;
            let outcome = element.click().await;
            let landed = self.until("the page to answer", async || self.eval("return window.landed").await).await?;
            ensure!(landed == json!(true), "the click did not land: {outcome:?}");
            Ok(())
        })
        .await
    }

    pub async fn right_click(&self, css: &str, text: &str) -> Result<()> {
        // The driver releases the right button as if it were the left, which would follow a link under the pointer.
        let swallow = "addEventListener('click', (event) => event.stopPropagation(), { capture: true, signal: \
            (window.swallowing = new AbortController()).signal })";
        self.eval(swallow).await?;
        self.with(css, text, async |element| {
            let mouse = MouseActions::new("mouse".to_owned())
                .then(PointerAction::MoveToElement { element, duration: None, x: 0.0, y: 0.0 })
                .then(PointerAction::Down { button: MOUSE_BUTTON_RIGHT })
                .then(PointerAction::Up { button: MOUSE_BUTTON_RIGHT });
            Ok(self.client.perform_actions(mouse).await?)
        })
        .await?;
        self.see("[role=menu]", "").await?;
        self.eval("window.swallowing.abort()").await.map(drop)
    }

    /// Drags with the left button from the middle of one element to the middle of another.
    pub async fn drag(&self, from: &str, to: &str) -> Result<()> {
        let onto = |element| PointerAction::MoveToElement { element, duration: None, x: 0.0, y: 0.0 };
        let mouse = MouseActions::new("mouse".to_owned())
            .then(onto(self.see(from, "").await?))
            .then(PointerAction::Down { button: MOUSE_BUTTON_LEFT })
            .then(onto(self.see(to, "").await?))
            .then(PointerAction::Up { button: MOUSE_BUTTON_LEFT });
        Ok(self.client.perform_actions(mouse).await?)
    }

    /// Replaces the text of the field with this label.
    pub async fn fill(&self, label: &str, text: &str) -> Result<()> {
        self.with(":is(input, textarea)", label, async |field| {
            self.client.execute("arguments[0].focus(); arguments[0].select()", vec![json!(field)]).await?;
            self.press(&[Key::Backspace.into()]).await?;
            if !text.is_empty() {
                field.send_keys(text).await?;
            }
            ensure!(field.prop("value").await?.as_deref() == Some(text), "the field holds something else");
            Ok(())
        })
        .await
    }

    /// Chooses an option, by its text, in the drop-down list with this label.
    pub async fn choose(&self, label: &str, option: &str) -> Result<()> {
        let script = r#"
            const [list, text] = arguments;
            list.value = [...list.options].find((option) => option.text === text).value;
            list.dispatchEvent(new Event("change", { bubbles: true }));
        "#;
        // The list itself is a native pop-up, which the driver cannot reach.
        let scope = if self.find(".dialog", "").await?.is_some() { ".dialog select" } else { "select" };
        self.with(scope, label, async |list| Ok(self.client.execute(script, vec![json!(list), option.into()]).await?))
            .await
            .map(drop)
    }

    /// Presses keys together, wherever the focus is: `[Key::Control.into(), 'k']`.
    pub async fn press(&self, keys: &[char]) -> Result<()> {
        let down = keys.iter().map(|&value| KeyAction::Down { value });
        let up = keys.iter().rev().map(|&value| KeyAction::Up { value });
        Ok(self
            .client
            .perform_actions(down.chain(up).fold(KeyActions::new("keys".to_owned()), KeyActions::then))
            .await?)
    }

    /// As [`Self::screenshot`], if `GRANTREE_PICTURES` is set. A picture checks nothing, and is slow to take.
    pub async fn picture(&self, name: &str) -> Result<()> {
        if std::env::var_os("GRANTREE_PICTURES").is_some() {
            self.screenshot(name).await?;
        }
        Ok(())
    }

    /// Saves the page as `target/tmp/window/NAME.png`.
    pub async fn screenshot(&self, name: &str) -> Result<PathBuf> {
        let directory = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("window");
        fs::create_dir_all(&directory)?;
        let path = directory.join(format!("{name}.png"));
        // What is painted lags behind the page, so wait until the picture stands still. A spinner never does.
        let mut picture = Vec::new();
        self.eval(KEEP_REPAINTING).await?;
        for _ in 0..5 {
            self.client.execute_async(AFTER_SOME_FRAMES, Vec::new()).await?;
            let earlier = std::mem::replace(&mut picture, self.client.screenshot().await?);
            if earlier == picture {
                break;
            }
        }
        self.eval("stopRepainting()").await?;
        fs::write(&path, picture)?;
        Ok(path)
    }
}

pub async fn until<T>(what: &str, step: impl AsyncFn() -> Result<T>) -> Result<T> {
    let started = Instant::now();
    loop {
        match step().await {
            Ok(value) => return Ok(value),
            Err(error) if started.elapsed() > PATIENCE => return Err(error.context(format!("waited for {what}"))),
            Err(_) => tokio::time::sleep(POLL).await,
        }
    }
}
