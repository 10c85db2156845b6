//! The log: a file for each day, and warnings on standard error too.

use std::path::Path;
use std::sync::Arc;

use grantree_app::{App, AppError, ErrorCode};
use tauri::{AppHandle, Manager};
use tracing::level_filters::LevelFilter;
use tracing_appender::rolling::{RollingFileAppender, Rotation};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::{self, format::FmtSpan};
use tracing_subscriber::prelude::*;

const DAYS_KEPT: usize = 14;

/// Where no file can be written, the window opens all the same.
pub fn start(app: &App) {
    let asked = std::env::var("GRANTREE_LOG").ok().and_then(|level| level.parse().ok());
    let file = app.log_directory().map_err(|error| error.message).and_then(|directory| daily_file(&directory));
    let (file, problem) = file.map_or_else(|problem| (None, Some(problem)), |file| (Some(file), None));
    let file = file.map(|file| fmt::layer().with_span_events(FmtSpan::CLOSE).with_ansi(false).with_writer(file));
    tracing_subscriber::registry()
        .with(file.with_filter(up_to(asked.unwrap_or(LevelFilter::INFO))))
        .with(fmt::layer().with_writer(std::io::stderr).with_filter(up_to(asked.unwrap_or(LevelFilter::WARN))))
        .init();
    if let Some(problem) = problem {
        tracing::warn!(problem, "no log file is kept");
    }
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        // The message may quote any value, so only the place is kept.
        tracing::error!(at = panic.location().map(ToString::to_string), "Grantree has a bug");
        usual(panic);
    }));
    tracing::info!(version = env!("CARGO_PKG_VERSION"), system = std::env::consts::OS, "started");
}

fn daily_file(directory: &Path) -> Result<RollingFileAppender, String> {
    let builder = RollingFileAppender::builder().rotation(Rotation::DAILY).max_log_files(DAYS_KEPT);
    builder.filename_prefix("grantree").filename_suffix("log").build(directory).map_err(|error| error.to_string())
}

/// Libraries say more than is safe: sqlx logs statements and password files whole, and others trace what they carry.
fn up_to(level: LevelFilter) -> Targets {
    Targets::new()
        .with_default(level.min(LevelFilter::WARN))
        .with_target("grantree", level)
        .with_target("sqlx", LevelFilter::OFF)
}

pub async fn reveal_logs(handle: &AppHandle) -> Result<(), AppError> {
    let directory = handle.state::<Arc<App>>().log_directory()?;
    open::that_detached(&directory).map_err(|cause| {
        AppError::new(ErrorCode::NotFound, "no file manager could be started")
            .with_help(format!("The logs are in `{}`.", directory.display()))
            .with_detail(cause.to_string())
    })
}
