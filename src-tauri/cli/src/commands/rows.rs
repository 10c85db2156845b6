use grantree_app::api::PolicyQuestion;
use grantree_app::queries;

use crate::arguments::{Source, Table};
use crate::failure::Failure;
use crate::output::Cell::{Flag, Text};
use crate::output::{Format, Rows};
use crate::{open, terminal};

const COLUMNS: &[&str] = &["command", "usable", "finds", "writes", "if_it_reads", "detail"];

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Named exactly and without quotes
    role: String,
    #[command(flatten)]
    table: Table,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub async fn run(Arguments { source, role, table, format }: Arguments) -> Result<(), Failure> {
    let server = open::server(&open::home(), source).await?;
    let effect = queries::policy_effect(&server.current(), PolicyQuestion { role, table: table.into() })?;
    effect.bypass.iter().for_each(|why| terminal::complain(&format!("note: no policy binds it, since {why}")));
    let mut rows = Rows::new(format, COLUMNS);
    for one in &effect.commands {
        let [finds, writes, if_it_reads] = [&one.using, &one.with_check, &one.if_it_reads].map(|clause| match clause {
            Some(_) if effect.bypass.is_some() => "true",
            clause => clause.as_deref().unwrap_or_default(),
        });
        let detail = one.refusal.as_ref().map(ToString::to_string).unwrap_or_default();
        let usable = Flag(one.refusal.is_none());
        rows.push(&[Text(&one.command), usable, Text(finds), Text(writes), Text(if_it_reads), Text(&detail)])?;
    }
    Ok(rows.finish()?)
}
