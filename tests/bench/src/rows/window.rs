//! The real window on the large server's snapshot, beside an empty Tauri window.

use std::time::{Duration, UNIX_EPOCH};

use anyhow::Result;

use crate::driver::Window;
use crate::lab::Lab;
use crate::measure::percentile;
use crate::report::Figure::Megabytes;
use crate::report::Report;
use crate::report::Target::AtMost;

const LAUNCHES: usize = 5;
const SCRIPT: &str = include_str!("window.js");

pub async fn measure(lab: &Lab, report: &mut Report) -> Result<()> {
    let snapshot = lab.large().await?.snapshot.as_str();
    let open = async || launch("grantree-desktop", &[snapshot], &format!("{SCRIPT} return openRoles()")).await;
    let (mut empty_times, mut times, mut empty_size) = (Vec::new(), Vec::new(), 0.0);
    for round in 0..LAUNCHES {
        let (empty, time) = launch("grantree-empty-window", &[], "return window.paintedAt").await?;
        empty_times.push(time);
        if round == 0 {
            tokio::time::sleep(Duration::from_secs(1)).await;
            empty_size = empty.megabytes()?;
        }
        drop(empty);
        times.push(open().await?.1);
    }
    let empty = ("an empty window", percentile(empty_times, 50));
    report.beside("Window: launch to the roles table", percentile(times, 50), empty, AtMost(2.0));

    let (window, empty) = (open().await?.0, ("an empty window", Megabytes(empty_size)));
    report.beside("Window: memory at the roles table", Megabytes(window.megabytes()?), empty, AtMost(1.6));
    for (work, function) in [
        ("typing in a search", "typeSearches"),
        ("selecting a role", "selectRoles"),
        ("opening a tab", "openTabs"),
        ("scrolling the matrix", "scrollMatrix"),
    ] {
        let milliseconds: Vec<f64> = window.run(&format!("{SCRIPT} return {function}()")).await?;
        eprintln!("  {work}, ms: {milliseconds:.0?}");
        let times = milliseconds.into_iter().map(|time| Duration::from_secs_f64(time / 1e3)).collect();
        report.within(&format!("Window: {work}, p95"), percentile(times, 95), Duration::from_millis(100));
    }
    report.beside("Window: memory after all of those", Megabytes(window.megabytes()?), empty, AtMost(1.6));
    Ok(())
}

/// `ready` gives the moment, by the page's clock, at which it had painted what is waited for.
async fn launch(program: &str, arguments: &[&str], ready: &str) -> Result<(Window, Duration)> {
    let window = Window::launch(program, arguments).await?;
    let ready_at = UNIX_EPOCH + Duration::from_secs_f64(window.run::<f64>(ready).await? / 1e3);
    let time = ready_at.duration_since(window.launched_at)?;
    Ok((window, time))
}
