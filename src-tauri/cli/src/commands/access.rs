use grantree_app::api::AccessFilter;
use grantree_app::queries;

use crate::arguments::{self, Source};
use crate::failure::Failure;
use crate::open;
use crate::output::Cell::{Flag, Text};
use crate::output::{Format, Rows};

const COLUMNS: &[&str] = &["role", "database", "kind", "object", "privilege", "via", "grantable"];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Only this role, named exactly and without quotes; `public` is what everyone holds
    #[arg(long, allow_hyphen_values = true)]
    role: Option<String>,
    /// Only this database, rather than all that can be read
    #[arg(long)]
    database: Option<String>,
    /// Only this object, such as: --on table app.orders
    #[arg(long, num_args = 2, value_names = ["KIND", "NAME"], action = clap::ArgAction::Set)]
    on: Vec<String>,
    /// Include system roles and system schemas
    #[arg(long)]
    system: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let on = match &arguments.on[..] {
        [kind, name] => Some((arguments::kind(kind)?, name.clone())),
        _ => None,
    };
    let role = arguments.role.map(arguments::grantee);
    let filter = AccessFilter { role, database: arguments.database, on, system: arguments.system };
    let server = open::server(&open::home(), arguments.source).await?;
    if filter.database.is_none() {
        open::warn_of_unread(&server)?;
    }
    let mut rows = Rows::new(arguments.format, COLUMNS);
    queries::each_access::<Failure>(&server.current(), &filter, |row| {
        Ok(rows.push(&[
            Text(row.role),
            Text(row.object.database.as_deref().unwrap_or_default()),
            Text(row.object.kind.slug()),
            Text(&row.object.name),
            Text(&row.privilege.name()),
            Text(row.via),
            Flag(row.grantable),
        ])?)
    })?;
    Ok(rows.finish()?)
}
