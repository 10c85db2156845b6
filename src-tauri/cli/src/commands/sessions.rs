use crate::arguments::Source;
use crate::failure::Failure;
use crate::open;
use crate::output::Cell::{Count, Text};
use crate::output::{Format, Rows};

const COLUMNS: &[&str] = &["pid", "role", "database", "application", "client", "started", "state", "since", "query"];

#[derive(clap::Args)]
pub struct List {
    #[command(flatten)]
    source: Source,
    /// Only this role's
    #[arg(long, allow_hyphen_values = true)]
    role: Option<String>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub async fn list(List { source, role, format }: List) -> Result<(), Failure> {
    let server = open::server(&open::home(), source).await?;
    let mut sessions = server.sessions().await?;
    sessions.retain(|one| !one.is_this && role.as_ref().is_none_or(|role| *role == one.user));
    if let Some(role) = role.filter(|role| sessions.is_empty() && server.current().role_named(role).is_none()) {
        return Err(Failure::input(format!("there is no role `{role}`"), "Names are exact and take no quotes."));
    }
    let mut rows = Rows::new(format, COLUMNS);
    for one in &sessions {
        let known = [&one.database, &one.application, &one.client, &one.started, &one.state, &one.since, &one.query];
        let known = known.map(|text| Text(text.as_deref().unwrap_or_default()));
        rows.push(&[&[Count(one.pid as usize), Text(&one.user)][..], &known].concat())?;
    }
    Ok(rows.finish()?)
}
