//! The window: `grantree-desktop [SOURCE]`.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod commands;
mod link;
mod logs;
mod menu;
#[cfg(target_os = "linux")]
mod painting;
mod updates;

use std::process::ExitCode;
use std::sync::Arc;

use grantree_app::home::answer_ssh_if_asked;
use grantree_app::{App, Home};
use tauri::{AppHandle, Emitter, Manager, RunEvent};
use tauri_plugin_window_state::StateFlags;

const USAGE: &str = "Usage: grantree-desktop [SOURCE]

Opens Grantree's window. SOURCE is a saved connection's name, a postgres:// URL, a key=value string, a snapshot file,
demo or demo:materialize.";

fn main() -> ExitCode {
    if let Some(status) = answer_ssh_if_asked() {
        return status;
    }
    #[cfg(target_os = "linux")]
    painting::choose();
    let source = std::env::args_os().nth(1).map(|source| source.to_string_lossy().into_owned());
    match source.as_deref() {
        Some("--help" | "-h") => println!("{USAGE}"),
        Some("--version" | "-V") => println!("grantree-desktop {}", env!("CARGO_PKG_VERSION")),
        _ => {
            if let Err(error) = open_window(App::with_home(home(), source)) {
                eprintln!("error: the window could not be opened: {error}");
                return ExitCode::from(2);
            }
        }
    }
    ExitCode::SUCCESS
}

fn home() -> Home {
    std::env::current_exe().into_iter().fold(Home::new(), Home::asking_through)
}

fn open_window(app: App) -> tauri::Result<()> {
    logs::start(&app);
    let app = Arc::new(app);
    let reader = Arc::clone(&app);
    tauri::async_runtime::spawn(async move { reader.read_source_ahead().await });
    let remembered = StateFlags::SIZE | StateFlags::POSITION | StateFlags::MAXIMIZED;
    tauri::Builder::default()
        .plugin(tauri_plugin_dialog::init())
        .plugin(tauri_plugin_updater::Builder::new().build())
        .plugin(tauri_plugin_window_state::Builder::new().with_state_flags(remembered).build())
        .manage(app)
        .menu(menu::build)
        .on_menu_event(menu::chosen)
        .invoke_handler(commands::handler())
        .build(tauri::generate_context!())?
        .run(|handle, event| file_in(event).into_iter().for_each(|path| offer(handle, path)));
    Ok(())
}

/// Other systems start another window, with the file as its argument.
fn file_in(event: RunEvent) -> Option<String> {
    match event {
        #[cfg(target_os = "macos")]
        RunEvent::Opened { urls } => Some(urls.first()?.to_file_path().ok()?.display().to_string()),
        _ => None,
    }
}

/// A page that has loaded hears the event, and one that has not finds the file as its SOURCE.
fn offer(handle: &AppHandle, path: String) {
    handle.state::<Arc<App>>().set_source(path.clone());
    if let Err(error) = handle.emit("file", path) {
        tracing::warn!(%error, "the window missed a file");
    }
}
