//! All groups and roles, laid out by Grantree, dagre and layout-rs.

use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};
use grantree_app::api::{GraphRequest, GraphView};
use serde::Deserialize;

use super::layout_rs;
use crate::baselines;
use crate::crossings::{Drawing, Point};
use crate::lab::Lab;
use crate::measure::{self, percentile};
use crate::report::Figure::Count;
use crate::report::Report;
use crate::report::Target::{AtMost, Faster};

#[derive(Deserialize)]
struct ByDagre {
    seconds: f64,
    drawing: Drawing,
}

pub async fn measure(lab: &Lab, report: &mut Report) -> Result<()> {
    for (estate, lead) in [(lab.usual().await?, 10.0), (lab.large().await?, 50.0)] {
        let session = lab.open(estate).await?;
        let time = percentile(measure::each(0..5, |_| session.role_graph(GraphRequest::default()))?, 50);
        let view = session.role_graph(GraphRequest::default())?;
        let (ours, dagre) = (drawing(&view), by_dagre(lab, &view)?);
        let work = format!("Layout of {} nodes", view.nodes.len());
        report.beside(&work, time, ("dagre", Duration::from_secs_f64(dagre.seconds)), Faster(lead));
        let dot = lab.file("dot");
        std::fs::write(&dot, grantree_core::graph::to_dot(&view, None))?;
        // Where it is stopped, the lead is at least what is printed.
        let finished = layout_rs::time(&dot).await?.map(|time| ("layout-rs", time));
        report.beside(
            &work,
            time,
            finished.unwrap_or(("layout-rs, stopped unfinished", layout_rs::LIMIT)),
            Faster(lead),
        );
        let theirs = ("dagre", Count(dagre.drawing.crossings()));
        report.beside(&format!("{work}, crossings"), Count(ours.crossings()), theirs, AtMost(1.25));
        report.within(&format!("{work}, overlaps"), Count(ours.overlaps()), Count(0));
    }
    Ok(())
}

fn by_dagre(lab: &Lab, view: &GraphView) -> Result<ByDagre> {
    let input = lab.file("json");
    std::fs::write(&input, serde_json::to_vec(view)?)?;
    let mut node = Command::new("node");
    let output = node.args(["--eval", include_str!("dagre.cjs"), &input]).current_dir(baselines::dagre()?).output()?;
    ensure!(output.status.success(), "dagre failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn drawing(view: &GraphView) -> Drawing {
    let at = |x: i32, y: i32| (f64::from(x), f64::from(y));
    let boxes = view.nodes.iter().map(|node| (at(node.x, node.y), at(node.x + node.width, node.y + node.height)));
    Drawing { boxes: boxes.collect(), routes: view.edges.iter().map(|edge| corners(&edge.path)).collect() }
}

/// Where each step of an SVG path ends. Curves between the same two columns cross just when their chords do.
fn corners(path: &str) -> Vec<Point> {
    let mut corners: Vec<Point> = Vec::new();
    for step in path.split(['M', 'H', 'C']) {
        match step.split(' ').filter_map(|number| number.parse().ok()).collect::<Vec<f64>>()[..] {
            [.., x, y] => corners.push((x, y)),
            [x] => corners.extend(corners.last().map(|&(_, y)| (x, y))),
            [] => {}
        }
    }
    corners
}
