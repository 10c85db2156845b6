//! The least that a Tauri program can be: the baseline for the window's launch time and memory.

// The baseline is painted as Grantree is.
#[cfg(target_os = "linux")]
#[path = "../../../src-tauri/desktop/src/painting.rs"]
mod painting;

fn main() -> tauri::Result<()> {
    #[cfg(target_os = "linux")]
    painting::choose();
    tauri::Builder::default().run(tauri::generate_context!("empty-window/tauri.conf.json"))
}
