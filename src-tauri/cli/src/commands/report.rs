use std::path::PathBuf;
use std::sync::Arc;

use grantree_app::connections::Connections;

use crate::arguments::Source;
use crate::failure::Failure;
use crate::{open, output};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Also list the changes since this snapshot
    #[arg(long, value_name = "SNAPSHOT")]
    since: Option<String>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let connections = Connections::new();
    let since = match arguments.since {
        Some(source) => Some(open::session(&connections, Source { source }).await?),
        None => None,
    };
    let session = Arc::new(open::session(&connections, arguments.source).await?);
    open::warn_of_unread(&session)?;
    output::save(&arguments.output, &session.report(&connections, since).await?)
}
