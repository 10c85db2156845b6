//! What is measured. docs/performance.md describes each row.

mod answers;
mod commands;
mod file;
mod layout;
pub mod layout_rs;
mod live;
mod plan;
mod shapes;
mod statements;
mod window;

use anyhow::{Result, bail};

use crate::lab::Lab;
use crate::report::Report;

pub const NAMES: [&str; 19] = [
    "snapshot",
    "answers",
    "refresh",
    "access",
    "preview",
    "review",
    "scale",
    "watch",
    "window",
    "plan",
    "delay",
    "databases",
    "wide",
    "chain",
    "diamonds",
    "partitions",
    "layout",
    "file",
    "statements",
];

pub async fn run(name: &str, lab: &Lab, report: &mut Report) -> Result<()> {
    match name {
        "snapshot" => commands::snapshot(lab, report).await,
        "answers" => answers::measure(lab, report).await,
        "refresh" => live::refresh(lab, report).await,
        "access" => commands::access(lab, report).await,
        "preview" => commands::preview(lab, report).await,
        "review" => commands::review(lab, report).await,
        "scale" => commands::scale(lab, report).await,
        "watch" => live::watch(lab, report).await,
        "window" => window::measure(lab, report).await,
        "plan" => plan::measure(lab, report).await,
        "delay" => shapes::delay(lab, report).await,
        "databases" => shapes::databases(lab, report).await,
        "wide" => shapes::wide(lab, report).await,
        "chain" => shapes::chain(lab, report).await,
        "diamonds" => shapes::diamonds(lab, report).await,
        "partitions" => shapes::partitions(lab, report).await,
        "layout" => layout::measure(lab, report).await,
        "statements" => statements::measure(lab, report).await,
        "file" => file::measure(lab, report).await,
        _ => bail!("there is no such row"),
    }
}
