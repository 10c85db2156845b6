use grantree_app::queries;

use crate::arguments::Source;
use crate::failure::Failure;
use crate::open;
use crate::output::Cell::{Count, Flag, Text};
use crate::output::{Format, Rows};

const COLUMNS: &[&str] =
    &["name", "kind", "members", "member_of", "users", "privileges", "superuser", "scope", "description"];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Include the server's and the cloud vendor's own roles
    #[arg(long)]
    system: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let server = open::server(&open::home(), arguments.source).await?;
    open::warn_of_unread(&server)?;
    let mut rows = Rows::new(arguments.format, COLUMNS);
    for role in queries::all_roles(&server.view(), arguments.system) {
        rows.push(&[
            Text(&role.name),
            Text(role.label.as_str()),
            Count(role.members),
            Count(role.member_of),
            Count(role.users),
            Count(role.privileges),
            Flag(role.superuser),
            Text(&role.scope),
            Text(&role.description),
        ])?;
    }
    Ok(rows.finish()?)
}
