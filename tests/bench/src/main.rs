//! `grantree-bench [ROW]...`: measures each row beside its baseline, and prints the ratios as a Markdown table.

mod baselines;
mod company;
mod crossings;
mod driver;
mod lab;
mod link;
mod measure;
mod processes;
mod report;
mod rows;

use std::time::Instant;

use anyhow::{Result, bail, ensure};

use crate::lab::Lab;
use crate::report::Report;

#[tokio::main]
async fn main() -> Result<()> {
    ensure!(!cfg!(debug_assertions), "only a release build is worth measuring: run `cargo xtask bench`");
    let asked: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, file] = &asked[..]
        && flag == rows::layout_rs::FLAG
    {
        return rows::layout_rs::serve(file);
    }
    if let Some(unknown) = asked.iter().find(|name| !rows::NAMES.contains(&name.as_str())) {
        bail!("`{unknown}` is not a row. The rows are {}", rows::NAMES.join(", "));
    }
    let (lab, mut report, started) = (Lab::new()?, Report::start(), Instant::now());
    let mut failed = Vec::new();
    for name in rows::NAMES.into_iter().filter(|&name| asked.is_empty() || asked.iter().any(|one| one == name)) {
        if let Err(error) = rows::run(name, &lab, &mut report).await {
            eprintln!("error: `{name}` could not be measured: {error:#}");
            failed.push(name);
        }
    }
    report.finish(started.elapsed());
    ensure!(failed.is_empty(), "not measured: {}", failed.join(", "));
    Ok(())
}
