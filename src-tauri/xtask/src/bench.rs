//! Builds the programs for release, and measures them.

use anyhow::{Result, ensure};

use crate::packages::{self, BENCHMARK, COMPILER, DESKTOP_TESTS, SSH_TESTS, WINDOW};
use crate::process::{self, built, cargo, command, hand_over, on_path};
use crate::ui;

const PROGRAMS: [&str; 4] = ["grantree", "grantree-desktop", "grantree-bench", "grantree-empty-window"];

/// With no `rows`, all are measured.
pub fn run(rows: &[&str]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "the benchmark reads /proc and drives the window, which needs Linux");
    ui::require_node()?;
    packages::ensure(&[COMPILER, WINDOW, DESKTOP_TESTS, SSH_TESTS, BENCHMARK])?;
    if rows.is_empty() || rows.contains(&"window") {
        ensure!(on_path("tauri-driver"), "tauri-driver is missing: `cargo xtask setup` installs it");
    }
    ui::build()?;
    let mut build =
        cargo(&["build", "--locked", "--release", "--workspace", "--features", "grantree-bench/empty-window"]);
    process::run(build.args(PROGRAMS.into_iter().flat_map(|program| ["--bin", program])))?;
    hand_over(&mut command(built("../release/grantree-bench")?, rows))
}
