use grantree_app::api::Edit;

use super::change;
use crate::arguments::Source;
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Exactly as it is to be stored, without quotes
    name: String,
    /// Make it a user, which can log in
    #[arg(long)]
    login: bool,
    /// A role for it to inherit; may be repeated
    #[arg(long = "in", value_name = "ROLE", allow_hyphen_values = true)]
    roles: Vec<String>,
    /// What the role is for, kept as its comment
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    description: String,
    #[command(flatten)]
    change: change::Options,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { source, name, login, roles, description, change } = arguments;
    let create = Edit::CreateRole { name: name.clone(), description, login };
    let memberships = roles.into_iter().map(|role| Edit::assign(&name, role));
    change::run(source, std::iter::once(create).chain(memberships).collect(), change).await
}
