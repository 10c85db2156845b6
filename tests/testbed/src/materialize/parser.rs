//! Materialize's own parser, fetched from npm once per computer and run in one Node.js process.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use serde_json::Value;

use super::fault::{Fault, Outcome};
use crate::account::Account;
use crate::install::{cache_directory, npm_install};

const RELEASE: &str = "26.41.0";

/// It ends when its input closes, as it does when this process ends.
static PARSER: Mutex<Option<Parser>> = Mutex::new(None);

struct Parser {
    process: Child,
    answers: BufReader<ChildStdout>,
}

/// Each statement's kind and text. Blocks.
pub(super) fn parse(sql: &str) -> Outcome<Vec<(String, String)>> {
    let answer = ask(sql)?;
    match answer["error"].as_str() {
        Some(message) => Err(Fault::new("42601", message)),
        None => Ok(serde_json::from_value(answer["statements"].clone()).map_err(anyhow::Error::from)?),
    }
}

fn ask(sql: &str) -> Result<Value> {
    let mut slot = PARSER.lock().unwrap_or_else(PoisonError::into_inner);
    let mut parser = slot.take().map_or_else(start, Ok)?;
    let input = parser.process.stdin.as_mut().context("the parser has no input")?;
    input.write_all(format!("{}\n", Value::from(sql)).as_bytes())?;
    let mut line = String::new();
    parser.answers.read_line(&mut line)?;
    let answer = serde_json::from_str(&line).context("Materialize's parser gave no answer")?;
    *slot = Some(parser);
    Ok(answer)
}

fn start() -> Result<Parser> {
    let home = install().context("could not fetch Materialize's parser through npm")?;
    let mut node = Command::new("node");
    node.args(["--input-type=module", "--eval", include_str!("parse.mjs")]).current_dir(home);
    let mut process = node.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().context("could not run node")?;
    let answers = BufReader::new(process.stdout.take().context("the parser has no output")?);
    Ok(Parser { process, answers })
}

fn install() -> Result<PathBuf> {
    let cache = cache_directory(Account::find()?)?;
    let home = cache.join(format!("materialize-parser-{RELEASE}"));
    fs::create_dir_all(&home)?;
    let lock = File::create(home.join("lock"))?;
    lock.lock()?;
    if !home.join("finished").exists() {
        npm_install(&format!("@materializeinc/sql-parser@{RELEASE}"), &home)?;
        File::create(home.join("finished"))?;
    }
    Ok(home)
}
