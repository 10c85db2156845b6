use std::path::PathBuf;

use clap::ValueEnum;
use grantree_app::api::GraphRequest;
use grantree_app::queries;
use grantree_core::graph::GraphFormat;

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
    /// [default: dot for a file whose name ends in .dot or .gv, and otherwise svg]
    #[arg(long, value_enum)]
    format: Option<Format>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Svg,
    Dot,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let server = open::server(&open::home(), arguments.source).await?;
    let format = match arguments.format {
        Some(Format::Svg) => GraphFormat::Svg,
        Some(Format::Dot) => GraphFormat::Dot,
        None => GraphFormat::of_file(&arguments.output),
    };
    let request = GraphRequest { around: arguments.around, system: arguments.system, ..GraphRequest::default() };
    output::save(&arguments.output, &queries::graph_file(&server.current(), &request, format)?)
}
