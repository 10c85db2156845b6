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
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE.html")]
    output: PathBuf,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let connections = Connections::new();
    let session = Arc::new(open::session(&connections, arguments.source).await?);
    open::warn_of_unread(&session)?;
    output::save(&arguments.output, &session.report(&connections).await?)
}
