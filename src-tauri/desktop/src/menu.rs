//! The native menus. The page carries out their actions, and shares the table that they are made from.

use indexmap::IndexMap;
use serde::Deserialize;
use tauri::menu::{AboutMetadata, Menu, MenuEvent, MenuItem, SubmenuBuilder};
use tauri::{AppHandle, Emitter, Manager, WebviewWindow, Wry};

const ACTIONS: &str = include_str!("../../../ui/src/frame/actions.json");
const MACOS: bool = cfg!(target_os = "macos");
const QUIT: &str = "quit";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Action {
    title: String,
    shortcut: Option<String>,
    mac_shortcut: Option<String>,
    /// Items are in the table's order.
    menu: Option<String>,
    /// A separator goes above it.
    #[serde(default)]
    starts_group: bool,
    /// It needs no connection, so it is never greyed out.
    #[serde(default)]
    always: bool,
    #[serde(default)]
    mac_only: bool,
}

/// The items that the page turns on and off.
struct Items(Vec<MenuItem<Wry>>);

pub fn build(app: &AppHandle) -> tauri::Result<Menu<Wry>> {
    let actions: IndexMap<String, Action> = serde_json::from_str(ACTIONS)?;
    let mut items = Vec::new();
    let mut submenu = |title: &str| -> tauri::Result<_> {
        let mut submenu = SubmenuBuilder::new(app, format!("&{title}"));
        for (id, action) in
            actions.iter().filter(|(_, action)| action.menu.as_deref() == Some(title) && (MACOS || !action.mac_only))
        {
            let shortcut = action.mac_shortcut.as_ref().filter(|_| MACOS).or(action.shortcut.as_ref());
            let item = MenuItem::with_id(app, id, &action.title, action.always, shortcut)?;
            submenu = if action.starts_group { submenu.separator() } else { submenu }.item(&item);
            items.extend((!action.always).then_some(item));
        }
        Ok(submenu)
    };
    let (file, help) = (submenu("File")?, submenu("Help")?);
    let (role, view, go) = (submenu("Role")?.build()?, submenu("View")?.build()?, submenu("Go")?.build()?);
    app.manage(Items(items));

    let package = app.package_info();
    let about = Some(AboutMetadata {
        name: Some(package.name.clone()),
        version: Some(package.version.to_string()),
        comments: Some(package.description.to_owned()),
        icon: app.default_window_icon().cloned(),
        ..AboutMetadata::default()
    });
    // Not the system's own item, which would end the program without asking about pending changes.
    let quit = actions.get(QUIT).ok_or_else(|| tauri::Error::AssetNotFound(QUIT.to_owned()))?;
    let quit = MenuItem::with_id(app, QUIT, &quit.title, true, quit.shortcut.as_ref())?;
    if MACOS {
        let main = SubmenuBuilder::new(app, &package.name).about(about).separator().hide().hide_others().separator();
        // Without these items macOS gives text fields no clipboard keys.
        let edit = SubmenuBuilder::new(app, "Edit").undo().redo().separator().cut().copy().paste().select_all();
        let window = SubmenuBuilder::new(app, "Window").minimize().maximize().fullscreen().close_window();
        let (main, edit, window) = (main.item(&quit).build()?, edit.build()?, window.build()?);
        Menu::with_items(app, &[&main, &file.build()?, &edit, &role, &view, &go, &window, &help.build()?])
    } else {
        Menu::with_items(app, &[&file.item(&quit).build()?, &role, &view, &go, &help.separator().about(about).build()?])
    }
}

pub fn chosen(app: &AppHandle, event: MenuEvent) {
    let outcome = if event.id() == QUIT {
        app.webview_windows().values().try_for_each(WebviewWindow::close)
    } else {
        app.emit("menu", event.id().as_ref())
    };
    if let Err(error) = outcome {
        tracing::warn!(%error, "the window missed a menu choice");
    }
}

pub fn enable_only(app: &AppHandle, ids: &[String]) -> tauri::Result<()> {
    app.state::<Items>().0.iter().try_for_each(|item| item.set_enabled(ids.iter().any(|id| item.id() == id)))
}
