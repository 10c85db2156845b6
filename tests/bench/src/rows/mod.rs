//! What is measured. docs/performance.md describes each row.

mod answers;
mod commands;
mod evidence;
mod file;
mod growth;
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

pub const NAMES: [&str; 26] = [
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
    "ssh",
    "logs",
    "replay",
    "report",
    "columns",
    "memberships",
    "mass",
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
        "ssh" => shapes::ssh(lab, report).await,
        "logs" => evidence::logs(lab, report).await,
        "replay" => evidence::replay(lab, report).await,
        "report" => growth::page(lab, report).await,
        "columns" => growth::columns(lab, report).await,
        "memberships" => growth::memberships(lab, report).await,
        "mass" => growth::mass(lab, report).await,
        _ => bail!("there is no such row"),
    }
}
