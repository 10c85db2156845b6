//! The window: `grantree-desktop [SOURCE]`.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

mod commands;
mod menu;

use std::process::ExitCode;
use std::sync::Arc;

use grantree_app::App;
use tauri_plugin_window_state::StateFlags;
use tracing_subscriber::filter::{EnvFilter, LevelFilter, filter_fn};
use tracing_subscriber::prelude::*;

fn main() -> ExitCode {
    log_to_stderr();
    let source = std::env::args_os().nth(1).map(|source| source.to_string_lossy().into_owned());
    let remembered = StateFlags::SIZE | StateFlags::POSITION | StateFlags::MAXIMIZED;
    let outcome = tauri::Builder::default()
        .plugin(tauri_plugin_dialog::init())
        .plugin(tauri_plugin_window_state::Builder::new().with_state_flags(remembered).build())
        .manage(Arc::new(App::new(source)))
        .menu(menu::build)
        .on_menu_event(menu::chosen)
        .invoke_handler(commands::handler())
        .run(tauri::generate_context!());
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: the window could not be opened: {error}");
            ExitCode::FAILURE
        }
    }
}

/// `GRANTREE_LOG` sets the level. Whatever it says, sqlx stays silent: it logs statements and password files whole.
fn log_to_stderr() {
    let level = EnvFilter::builder()
        .with_default_directive(LevelFilter::WARN.into())
        .with_env_var("GRANTREE_LOG")
        .from_env_lossy();
    let stderr = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_filter(level)
        .with_filter(filter_fn(|event| !event.target().starts_with("sqlx")));
    tracing_subscriber::registry().with(stderr).init();
}
