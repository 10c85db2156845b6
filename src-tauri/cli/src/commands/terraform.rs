use std::path::PathBuf;

use grantree_app::api::TerraformOf;
use grantree_app::queries;
use grantree_core::words::count_of;

use crate::arguments::{Source, grantee};
use crate::failure::Failure;
use crate::{open, output, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Only this role, with its memberships, members and privileges
    #[arg(long, value_name = "ROLE", allow_hyphen_values = true)]
    role: Option<String>,
    /// The file to write, rather than standard output
    #[arg(short, long, value_name = "FILE.tf")]
    output: Option<PathBuf>,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let server = open::server(&open::home(), arguments.source).await?;
    let of = arguments.role.map_or(TerraformOf::Server, |role| TerraformOf::Role { role: grantee(role) });
    let export = queries::export_terraform(&server.view(), None, &of)?;
    output::save(&arguments.output.unwrap_or("-".into()), &export.text)?;
    open::warn_of_unread(&server)?;
    let omitted: usize = export.omitted.iter().map(|group| group.items.len()).sum();
    if omitted > 0 {
        terminal::warn(&format!("{} could not be expressed: see the end of the output", count_of(omitted, "thing")));
    }
    Ok(())
}
