//! Embeds the built interface and declares the commands that the window may call.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

use tauri_build::{AppManifest, Attributes};

#[path = "../app/src/window/commands.rs"]
mod table;

macro_rules! names {
    ($($group:ident { $($name:ident($($request:ty)?) -> $response:ty;)* })*) => {
        &["open_session", "enable_menu_items", $($(stringify!($name),)*)*]
    };
}

const COMMANDS: &[&str] = commands!(names);

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=ui/dist");
    println!("cargo::rerun-if-changed=src-tauri/desktop/capabilities");
    // `cargo xtask` keeps the interface up to date. This is for `cargo install`, which starts from a bare checkout.
    if !Path::new("ui/dist/index.html").exists() {
        npm(&["ci", "--no-audit", "--no-fund"])?;
        npm(&["run", "build"])?;
    }

    // One permission for the whole table, which capabilities/main.json grants to the window.
    let permission = Path::new(&env::var("OUT_DIR")?).join("commands.toml");
    let text = format!("[[permission]]\nidentifier = \"commands\"\ncommands.allow = {COMMANDS:?}\n");
    if fs::read_to_string(&permission).ok().as_ref() != Some(&text) {
        fs::write(&permission, text)?;
    }
    let pattern = glob::Pattern::escape(&permission.to_string_lossy());

    tauri_build::try_build(
        Attributes::new()
            .capabilities_path_pattern("src-tauri/desktop/capabilities/*.json")
            .app_manifest(AppManifest::new().permissions_path_pattern(pattern.leak())),
    )?;
    Ok(())
}

fn npm(arguments: &[&str]) -> Result<(), String> {
    let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    // Cargo would take what is on standard output for instructions.
    match npm.args(arguments).current_dir("ui").stdout(io::stderr()).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("`npm {}` ended with {status}", arguments.join(" "))),
        Err(error) => Err(format!("building the interface needs Node.js 20.19 or newer, with npm: {error}")),
    }
}
