//! Sets up, runs, tests and packages Grantree.
//!
//! This crate leans on almost nothing: it is built before the workspace and with other features, so each of its
//! dependencies is compiled twice. For the same reason every cargo command here selects the whole workspace.

mod bench;
mod packages;
mod process;
mod release;
mod targets;
mod tasks;
mod ui;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, anyhow};

use crate::release::Signing;
use crate::tasks::Versions;

const USAGE: &str = "Usage: cargo xtask TASK

  run                  Open the window on a throwaway server holding the demo company
  test [--all]         Run every check and every test, on PostgreSQL 14, 16 and 18; --all adds 15 and 17
  bench [ROW]...       Measure release builds beside their baselines; docs/performance.md names the rows
  package [OPTION]     Build this system's installers in target/release/bundle, signed with the keys in the environment
                       --throwaway-keys signs with keys made for the run; --release refuses to go on unsigned
  verify [DIRECTORY]   Check every signature of those installers
  announce DIRECTORY   Write latest.json, which tells installed copies of the installers there
  systems NAMES        Print the release workflow's matrix for some of linux, windows and macos
  test-without-window  Run the tests that need no window and no Linux, as the workflow does on all three systems
  test-release         Package, tamper, install the deb through apt, drive it, remove it, and try `cargo install`
  demo-server [MAJOR]  Start the demo's server alone, print its URL and wait
  demo-snapshot        Write the built-in snapshots afresh from the SQL in tests/demo
  differential SEEDS   Compare answers and plans with PostgreSQL on a count, or a range such as 7..8, of random seeds
  check-targets        Run clippy on the whole workspace for Windows and for macOS, from Linux
  tour                 Check every screen with axe-core, and save its pictures in target/tmp/window
  interface            Install the interface's packages and build it
  setup                Install what the tests need and build the programs, so that `cargo test` works";

fn main() -> ExitCode {
    match dispatch() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn dispatch() -> Result<()> {
    let arguments: Vec<String> = std::env::args_os().skip(1).map(|word| word.display().to_string()).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["run"] => tasks::run(),
        ["test"] => tasks::test(Versions::Usual),
        ["test", "--all"] => tasks::test(Versions::All),
        ["bench", ref rows @ ..] => bench::run(rows),
        ["package"] => release::package(Signing::IfPossible),
        ["package", "--throwaway-keys"] => release::package(Signing::Throwaway),
        ["package", "--release"] => release::package(Signing::Required),
        ["verify"] => release::verify(&release::bundle_directory()?),
        ["verify", directory] => release::verify(Path::new(directory)),
        ["announce", directory] => release::announce(Path::new(directory)),
        ["systems", chosen] => release::systems(chosen).map(|outputs| println!("{outputs}")),
        ["test-without-window"] => tasks::test_without_window(),
        ["test-release"] => release::test(),
        ["demo-server"] => tasks::demo_server(None),
        ["demo-server", major] => tasks::demo_server(Some(major)),
        ["demo-snapshot"] => tasks::demo_snapshot(),
        ["differential", seeds] => tasks::differential(seeds),
        ["check-targets"] => targets::check(),
        ["tour"] => tasks::tour(),
        ["interface"] => ui::require_node().and_then(|()| ui::build()),
        ["setup"] => tasks::setup(),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => Err(anyhow!("`{}` is not a task\n\n{USAGE}", arguments.join(" "))),
    }
}
