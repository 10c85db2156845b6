use std::path::PathBuf;

use grantree_app::api::{ListWho, ObjectName, Range, RulesAbout, WhoRow};
use grantree_app::home::files;
use grantree_app::queries;

use crate::arguments::{self, Source};
use crate::failure::Failure;
use crate::output::Cell::{Flag, Text};
use crate::output::{Format, Rows};
use crate::{open, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// SELECT, INSERT, UPDATE, DELETE and so on
    privilege: String,
    /// table, column, view and so on
    kind: String,
    /// As in SQL: app.orders, app.orders.amount
    name: String,
    /// The database that the object is in [default: the one that SOURCE connects to]
    #[arg(long)]
    database: Option<String>,
    /// Also add a rule to this access file, which is made if need be, that lets in no other login
    #[arg(long, value_name = "FILE")]
    keep: Option<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub async fn run(
    Arguments { source, privilege, kind, name, database, keep, format }: Arguments,
) -> Result<(), Failure> {
    let object = ObjectName { database, kind: arguments::kind(&kind)?, name };
    let server = open::server(&open::home(), source).await?;
    if let Some(path) = keep {
        let about = RulesAbout::Keep { object: object.clone(), privilege: privilege.clone(), name: None };
        let rules = queries::rules_about(&server.current(), &about)?;
        files::write(&path, queries::with_rules(&path, rules.clone())?.as_bytes())?;
        rules
            .iter()
            .for_each(|rule| terminal::complain(&terminal::plain(&format!("Added the rule: {}.", rule.in_words()))));
    }
    let who = queries::list_who(
        &server.current(),
        ListWho { object, privilege, search: String::new(), range: Range::WHOLE },
    )?;
    who.notes.iter().for_each(|note| terminal::warn(note));
    let mut rows = Rows::new(format, &WhoRow::COLUMNS);
    for row in &who.page.rows {
        let detail = row.detail.to_string();
        rows.push(&[
            Text(&row.role),
            Text(row.how.slug()),
            Text(&row.through),
            Text(row.rows.slug()),
            Flag(row.certain),
            Text(&detail),
        ])?;
    }
    Ok(rows.finish()?)
}
