use std::path::PathBuf;

use grantree_app::connections::Connections;

use crate::arguments::Source;
use crate::failure::Failure;
use crate::{open, output};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Draw only this role and its neighbours, users too
    #[arg(long, value_name = "ROLE", allow_hyphen_values = true)]
    around: Option<String>,
    /// Include the system roles that nobody has been given
    #[arg(long)]
    system: bool,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE.svg")]
    output: PathBuf,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let session = open::session(&Connections::new(), arguments.source).await?;
    let svg = session.graph_svg(arguments.around.as_deref(), arguments.system)?;
    output::save(&arguments.output, &svg)
}
