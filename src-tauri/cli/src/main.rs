//! `grantree`: the window's twin, for scripts, cron and CI.

mod arguments;
mod commands;
mod failure;
mod interrupt;
mod open;
mod output;
mod password;
mod sarif;
mod terminal;

use std::process::ExitCode;

use clap::Parser;
use grantree_app::Home;
use grantree_app::home::answer_ssh_if_asked;

use crate::arguments::{Arguments, Command};
use crate::failure::Failure;

/// Reading a large server spends a fifth of its time in the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const NO: u8 = 1;
const ERROR: u8 = 2;

#[tokio::main]
async fn main() -> ExitCode {
    if let Some(status) = answer_ssh_if_asked() {
        return status;
    }
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) if error.use_stderr() => {
            let (message, typed) = (error.to_string(), Vec::from_iter(std::env::args_os()));
            terminal::complain(message.trim_end());
            if let Err(failure) = commands::change::record_usage_error(&typed, message.trim_end()) {
                terminal::complain(&failure.to_string());
            }
            return ExitCode::from(ERROR);
        }
        Err(help) => help.exit(),
    };
    open::set_ssh(arguments.ssh);
    let outcome = match interrupt::set_limit(arguments.timeout) {
        Ok(()) => interrupt::guard(Box::pin(run(arguments.command))).await,
        Err(failure) => Err(failure),
    };
    if let Some(lost) = Home::new().lost_store() {
        terminal::warn(&format!("{lost}. {}", lost.help.as_deref().unwrap_or_default()));
    }
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(NO),
        // Whoever was reading, such as `head`, has all that it wants.
        Err(failure) if failure.is_closed_pipe() => ExitCode::SUCCESS,
        Err(failure) => {
            terminal::complain(&failure.to_string());
            ExitCode::from(ERROR)
        }
    }
}

/// False is the answer "no".
async fn run(command: Command) -> Result<bool, Failure> {
    match command {
        Command::Roles(arguments) => commands::roles::run(arguments).await?,
        Command::Access(arguments) => commands::access::run(arguments).await?,
        Command::Can(arguments) => return commands::can::run(arguments).await,
        Command::Why(arguments) => commands::why::run(arguments).await?,
        Command::Who(arguments) => commands::who::run(arguments).await?,
        Command::Rows(arguments) => commands::rows::run(arguments).await?,
        Command::Logins(arguments) => commands::evidence::logins(arguments).await?,
        Command::Usage(arguments) => commands::evidence::usage(arguments).await?,
        Command::Refusals(arguments) => commands::evidence::refusals(arguments).await?,
        Command::Evidence(arguments) => commands::evidence::gather(arguments).await?,
        Command::Where(arguments) => return commands::across::find(arguments).await,
        Command::AccessReview(arguments) => commands::decisions::run(arguments).await?,
        Command::Trim(command) => command.run(commands::evidence::trim).await?,
        Command::RemoveReviewed(command) => command.run(commands::decisions::remove).await?,
        Command::OffboardEverywhere(arguments) => commands::across::offboard(arguments).await?,
        Command::Graph(arguments) => commands::graph::run(arguments).await?,
        Command::Snapshot(arguments) => commands::snapshot::snapshot(arguments).await?,
        Command::Diff(arguments) => return commands::diff::run(arguments).await,
        Command::History(arguments) => commands::snapshot::history(arguments).await?,
        Command::Terraform(arguments) => commands::terraform::run(arguments).await?,
        Command::Check(arguments) => return commands::check::run(arguments).await,
        Command::Report(arguments) => commands::report::run(arguments).await?,
        Command::Export(arguments) => commands::file::export(arguments).await?,
        Command::Plan(command) => return commands::file::plan(command).await,
        Command::Apply(command) => commands::file::apply(command).await?,
        Command::Connection(command) => commands::connection::run(command).await?,
        Command::Edit(command) => commands::editing::run(command).await?,
        Command::Expire(command) => command.run(commands::expire::expire).await?,
        Command::Undo(command) => command.run(commands::undo::undo).await?,
        Command::Resume(command) => command.run(commands::undo::resume).await?,
        Command::Timed(arguments) => commands::expire::timed(arguments).await?,
        Command::CarryOver(arguments) => commands::carry_over::run(arguments).await?,
        Command::Sessions(arguments) => commands::sessions::list(arguments).await?,
        Command::Log(arguments) => commands::log::run(arguments).await?,
        Command::Completions(arguments) => commands::manual::completions(arguments)?,
        Command::Manual(arguments) => commands::manual::manual(arguments)?,
    }
    Ok(true)
}
