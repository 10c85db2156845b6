//! layout-rs, on Grantree's DOT export. It runs as a process of its own, so that it can be stopped.

use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use layout::backends::svg::SVGWriter;
use layout::gv::{DotParser, GraphBuilder};
use tokio::process::Command;

/// With this and a DOT file as its arguments, the benchmark runs [`serve`] and nothing else.
pub const FLAG: &str = "--layout-rs";
pub const LIMIT: Duration = Duration::from_secs(60);

/// `None` if it is not done within [`LIMIT`].
pub async fn time(dot_file: &str) -> Result<Option<Duration>> {
    let mut command = Command::new(std::env::current_exe()?);
    let running = command.args([FLAG, dot_file]).stdin(Stdio::null()).kill_on_drop(true).output();
    let Ok(output) = tokio::time::timeout(LIMIT, running).await else { return Ok(None) };
    let output = output?;
    ensure!(output.status.success(), "layout-rs failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(Some(Duration::try_from_secs_f64(String::from_utf8(output.stdout)?.trim().parse()?)?))
}

/// Prints the seconds that the layout call takes, with its optimiser on as it is by default.
pub fn serve(dot_file: &str) -> Result<()> {
    let parsed = DotParser::new(&std::fs::read_to_string(dot_file)?).process().map_err(|error| anyhow!(error))?;
    let mut builder = GraphBuilder::new();
    builder.visit_graph(&parsed);
    let (mut graph, started) = (builder.get(), Instant::now());
    graph.do_it(false, false, false, &mut SVGWriter::new());
    println!("{}", started.elapsed().as_secs_f64());
    Ok(())
}
