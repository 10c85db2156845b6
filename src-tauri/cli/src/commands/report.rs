use std::path::PathBuf;

use grantree_app::queries;

use crate::arguments::Source;
use crate::failure::Failure;
use crate::{open, output, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Also list the changes since this snapshot
    #[arg(long, value_name = "SNAPSHOT")]
    since: Option<String>,
    /// List only this user, or the users in this group or role; may be repeated
    #[arg(long, allow_hyphen_values = true)]
    role: Vec<String>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let home = open::home();
    let since = match arguments.since {
        Some(source) => Some(open::server(&home, Source { source }).await?),
        None => None,
    };
    let server = open::server(&home, arguments.source).await?;
    open::warn_of_unread(&server)?;
    let working = terminal::working("Writing the report");
    let report = queries::report_on(&home, &server, since.as_ref(), &arguments.role).await?;
    drop(working);
    output::save(&arguments.output, &report)
}
