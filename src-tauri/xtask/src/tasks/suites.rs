//! Running every Rust test, in two lanes. The window's tests wait much, so the others run beside them, and take
//! both lanes afterwards.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::{io, iter, thread};

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::Value;

use super::Versions;
use super::linted::with_clippy;
use super::times::Times;
use crate::process::{self, cargo, command, on_path};

/// These hold the product to a number of seconds, so they go first whenever the processor is wanted.
const BY_THE_CLOCK: [&str; 3] = ["catalog", "connections", "window"];

const TEST: [&str; 4] = ["test", "--locked", "--workspace", "--no-fail-fast"];

/// They must have been built, or one lane would wait for the other's build. A suite that fails stops no other.
pub fn run_all(versions: Versions, times: &Times) -> Result<()> {
    let names = names()?;
    let (clocked, others): (Vec<&str>, Vec<&str>) =
        names.iter().map(String::as_str).partition(|name| BY_THE_CLOCK.contains(name));
    ensure!(clocked.len() == BY_THE_CLOCK.len(), "of the suites {BY_THE_CLOCK:?}, cargo lists only {clocked:?}");
    let run = |mut cargo: Command, name: &str, targets: &[&str]| {
        versions.choose(cargo.args(targets));
        times.of(&format!("tests: {name}"), || run_whole(name, &mut cargo))
    };
    let suites = others.iter().map(|&name| (name, vec!["--test", name]));
    let queue = Mutex::new(suites.chain([("unit", vec!["--lib", "--bins"]), ("examples", vec!["--doc"])]));
    let take_from_queue = || -> Vec<_> {
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        iter::from_fn(next).map(|(name, targets)| run(yielding(), name, &targets)).collect()
    };
    thread::scope(|scope| {
        let behind = scope.spawn(take_from_queue);
        let mut outcomes: Vec<_> =
            clocked.iter().map(|name| run(with_clippy(cargo(&TEST)), name, &["--test", name])).collect();
        outcomes.extend(take_from_queue());
        outcomes.extend(behind.join().map_err(|_| anyhow!("the other tests stopped short"))?);
        outcomes.into_iter().collect()
    })
}

/// Of the workspace's integration tests.
fn names() -> Result<Vec<String>> {
    let metadata = process::metadata()?;
    let each = |list: &Value| list.as_array().cloned().unwrap_or_default();
    let targets = each(&metadata["packages"]).into_iter().flat_map(|package| each(&package["targets"]));
    let tests = targets.filter(|target| target["kind"][0] == "test");
    Ok(tests.filter_map(|test| test["name"].as_str().map(str::to_owned)).collect())
}

fn yielding() -> Command {
    let nicely = [&["-n", "19", "cargo"], &TEST[..]].concat();
    with_clippy(if on_path("nice") { command("nice", &nicely) } else { cargo(&TEST) })
}

/// Prints a suite's output in one piece once it has ended, so that the lanes do not mix.
fn run_whole(name: &str, command: &mut Command) -> Result<()> {
    let path = process::built(&format!("tests-{name}"))?.with_extension(format!("{}.log", std::process::id()));
    let log = File::create(&path).with_context(|| format!("could not write {}", path.display()))?;
    eprintln!("==> Starting the tests: {name} (so far in {})", path.display());
    let status = command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log).status()?;
    io::copy(&mut File::open(&path)?, &mut io::stdout().lock())?;
    fs::remove_file(path)?;
    ensure!(status.success(), "the tests `{name}` ended with {status}");
    Ok(())
}
