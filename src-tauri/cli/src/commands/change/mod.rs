//! What every changing command shares: show the SQL and the impact, and apply only when told to.

mod cure;
mod markdown;
mod request;
mod result;
mod show;
mod workbench;

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use grantree_core::change::review::WarningId;

pub use self::request::{GrantedToOthers, Request};
use self::result::ResultFile;
pub use self::result::{Outcome, record_usage_error};
pub use self::show::list_sessions;
pub use self::workbench::Workbench;
use crate::arguments::{LogFiles, Source};
use crate::failure::Failure;
use crate::open;

/// A changing command's own arguments, between those that all of them have.
#[derive(Args)]
pub struct Changing<Own: Args> {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    own: Own,
    #[command(flatten)]
    options: Options,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Review")]
pub struct Options {
    /// Make the change, rather than only show it
    #[arg(long)]
    pub apply: bool,
    /// Why, for the audit trail
    #[arg(long, value_name = "TEXT")]
    pub reason: Option<String>,
    /// The connection's name, which one marked as production needs
    #[arg(long, value_name = "NAME")]
    pub confirm: Option<String>,
    /// Refuse the change if it has the warning with this id, such as escalation or lock-out; may be repeated
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    pub deny: Vec<WarningId>,
    /// Refuse the change if it would newly break a rule of this access file
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// Write the outcome, SQL, impact, problems and warnings to this file as JSON, however the command ends
    #[arg(long, value_name = "FILE")]
    result: Option<PathBuf>,
    #[arg(long, value_enum, default_value = "table")]
    format: ChangeFormat,
    #[command(flatten)]
    logs: LogFiles,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum ChangeFormat {
    #[default]
    Table,
    Csv,
    Json,
    /// The statements alone, as a script for psql
    Sql,
    /// A comment for a pull request
    Markdown,
}

impl Options {
    /// No one is there to read what is printed, and no program expects a document.
    pub fn is_unattended(&self) -> bool {
        self.apply && matches!(self.format, ChangeFormat::Table) && !std::io::stderr().is_terminal()
    }
}

/// A command apart from its own arguments.
pub struct Invocation {
    source: Source,
    pub options: Options,
    /// The long flags that it has, so that a hint offers no other.
    flags: Vec<String>,
}

impl<Own: Args> Changing<Own> {
    pub fn split(self) -> (Invocation, Own) {
        let own = Own::augment_args(clap::Command::new("own"));
        let flags = own.get_arguments().filter_map(|argument| argument.get_long()).map(str::to_owned).collect();
        (Invocation { source: self.source, options: self.options, flags }, self.own)
    }

    pub async fn run(self, work: impl AsyncFnOnce(&mut Workbench, Own) -> Result<(), Failure>) -> Result<(), Failure> {
        let (invocation, own) = self.split();
        invocation.run(async |bench| work(bench, own).await).await
    }
}

impl Invocation {
    /// For a change that another command makes on its way.
    pub fn on(
        source: String,
        apply: bool,
        reason: Option<String>,
        confirm: Option<String>,
        deny: Vec<WarningId>,
    ) -> Self {
        Self {
            source: Source { source },
            options: Options { apply, reason, confirm, deny, ..Options::default() },
            flags: vec!["end-sessions".to_owned()],
        }
    }

    /// Opens SOURCE for `work`, and writes the result file however either ends.
    pub async fn run(self, work: impl AsyncFnOnce(&mut Workbench) -> Result<(), Failure>) -> Result<(), Failure> {
        let file = self.options.result.as_deref().map(|path| ResultFile::start(path, &self.source)).transpose()?;
        let (ended, record) = match Workbench::open(open::home(), self).await {
            Ok(mut bench) => (work(&mut bench).await, bench.record),
            Err(failure) => (Err(failure), result::Record::default()),
        };
        let written = file.map_or(Ok(()), |file| file.finish(record, ended.as_ref().err()));
        if let (Err(_), Err(unwritten)) = (&ended, &written) {
            crate::terminal::complain(&unwritten.to_string());
        }
        ended.and(written)
    }
}
