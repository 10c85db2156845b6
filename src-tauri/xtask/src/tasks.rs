//! What each task does, step by step.

mod linted;
mod suites;
mod times;

use std::process::Command;
use std::{env, thread};

use anyhow::{Result, anyhow};

use self::times::Times;
use crate::packages::{
    self, CHROMIUM_TESTS, COMPILER, DEMO_SERVER, DESKTOP_TESTS, FAULT_TESTS, SSH_TESTS, TERRAFORM_TESTS, WINDOW,
};
use crate::process::{self, ask, built, cargo, command, hand_over, on_path};
use crate::{targets, ui};

/// Building the tests with the programs gives both the same features, so no dependency is compiled twice.
const BUILD_FOR_TESTS: [&str; 4] = ["build", "--locked", "--workspace", "--all-targets"];

/// Of PostgreSQL.
#[derive(Clone, Copy)]
pub enum Versions {
    Usual,
    All,
}

impl Versions {
    /// Must come last, since it may begin the test program's own arguments.
    fn choose(self, cargo_test: &mut Command) {
        if let Self::All = self {
            // A test of one further version is marked as ignored. So is the tour, which has a task of its own.
            cargo_test.args(["--", "--include-ignored", "--skip", "tour::"]).env("GRANTREE_ALL_VERSIONS", "1");
        }
    }
}

pub fn run() -> Result<()> {
    ui::require_node()?;
    if !has_display() {
        eprintln!("There is no display for the window, so the demo will be shown through the command line.");
        packages::ensure(&[COMPILER])?;
        return show_demo(&["--bin", "grantree"], &["tour"]);
    }
    packages::ensure(&[COMPILER, WINDOW])?;
    ui::build()?;
    show_demo(&["--bin", "grantree", "--bin", "grantree-desktop"], &["window"])
}

pub fn demo_server(major: Option<&str>) -> Result<()> {
    ui::require_node()?;
    show_demo(&[], &[&["server"], major.as_slice()].concat())
}

pub fn demo_snapshot() -> Result<()> {
    ui::require_node()?;
    let mut test = cargo(&[
        "test",
        "--locked",
        "--workspace",
        "--test",
        "snapshots",
        "--test",
        "materialize",
        "the_built_in_demo",
    ]);
    process::run(test.env("UPDATE_DEMO", "1"))
}

pub fn test(versions: Versions) -> Result<()> {
    let times = Times::default();
    let outcome = times.of("in all", || {
        check_and_build(&times)?;
        suites::run_all(versions, &times)
    });
    times.print();
    outcome.inspect(|()| eprintln!("\nEvery check and test passed."))
}

fn check_and_build(times: &Times) -> Result<()> {
    times.of("installing tools", install_test_tools)?;
    times.of("rustfmt", || process::run(&mut cargo(&["fmt", "--all", "--check"])))?;
    if cfg!(target_os = "linux") {
        times.of("actionlint", targets::lint_workflows)?;
    }
    times.of("interface: install and build", ui::build)?;
    // Each side keeps only one core busy for much of its time.
    thread::scope(|scope| {
        let check = |name| times.of(&format!("interface: {name}"), || ui::script(name));
        let ui_checks = scope.spawn(move || ["lint", "typecheck", "test"].into_iter().try_for_each(check));
        let built = times.of("build and clippy", || linted::build(&BUILD_FOR_TESTS));
        ui_checks.join().map_err(|_| anyhow!("the interface's checks stopped short"))?.and(built)
    })
}

/// These need PostgreSQL, and nothing else that has to be installed.
pub fn test_without_window() -> Result<()> {
    const SUITES: [&str; 7] = ["bindings", "compat", "evaluator", "graph", "layers", "snapshots", "statements"];
    ui::require_node()?;
    packages::ensure(&[COMPILER, WINDOW, DEMO_SERVER])?;
    ui::build()?;
    process::run(&mut cargo(&BUILD_FOR_TESTS))?;
    let mut test = cargo(&["test", "--locked", "--workspace", "--no-fail-fast", "--lib", "--bins"]);
    process::run(test.args(SUITES.into_iter().flat_map(|suite| ["--test", suite])))
}

pub fn differential(seeds: &str) -> Result<()> {
    ui::require_node()?;
    let mut test =
        cargo(&["test", "--locked", "--workspace", "--test", "evaluator", "--test", "changes", "--test", "statements"]);
    Versions::All.choose(&mut test);
    process::run(test.args(["--nocapture", "differential", "random"]).env("GRANTREE_SEEDS", seeds))
}

pub fn tour() -> Result<()> {
    setup()?;
    process::run(&mut cargo(&["test", "--locked", "--workspace", "--test", "window", "--", "--ignored", "tour"]))
}

pub fn setup() -> Result<()> {
    install_test_tools()?;
    ui::build()?;
    process::run(&mut cargo(&BUILD_FOR_TESTS))
}

fn show_demo(programs: &[&str], arguments: &[&str]) -> Result<()> {
    packages::ensure(&[DEMO_SERVER])?;
    // Building any one test gives the dependencies the tests' features, so `run` and `test` share one build of them.
    let mut build = cargo(&["build", "--locked", "--workspace", "--test", "lifecycle", "--bin", "grantree-demo"]);
    process::run(build.args(programs))?;
    hand_over(&mut command(built("grantree-demo")?, arguments))
}

fn install_test_tools() -> Result<()> {
    ui::require_node()?;
    packages::ensure(&[COMPILER, WINDOW, DESKTOP_TESTS, CHROMIUM_TESTS, FAULT_TESTS, SSH_TESTS, TERRAFORM_TESTS])?;
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if ask(&mut cargo(&[subcommand, "--version"])).is_none() {
            process::run(&mut command("rustup", &["component", "add", component]))?;
        }
    }
    if !on_path("tauri-driver") {
        // It only relays requests, so optimising it would be time lost.
        process::run(&mut cargo(&["install", "tauri-driver", "--version", "^2", "--locked", "--debug"]))?;
    }
    Ok(())
}

fn has_display() -> bool {
    let is_set = |name: &str| env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}
