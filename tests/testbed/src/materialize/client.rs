//! A plain client, for the stand-in or a real Materialize.

use anyhow::{Context, Result};
use sqlx::postgres::PgConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions, Executor, PgConnection, Row};

use crate::script::{self, Step};

pub struct Client(pub PgConnection);

impl Client {
    pub async fn connect(url: &str) -> Result<Self, sqlx::Error> {
        Ok(Self(url.parse::<PgConnectOptions>()?.disable_statement_logging().connect().await?))
    }

    /// Each row as its values joined by `|`, with `NULL` for a missing one.
    pub async fn rows(&mut self, sql: &str) -> Result<Vec<String>, sqlx::Error> {
        let mut lines = Vec::new();
        for row in self.0.fetch_all(AssertSqlSafe(sql)).await? {
            let value = |index| row.try_get_unchecked::<Option<&str>, _>(index).map(|text| text.unwrap_or("NULL"));
            lines.push((0..row.len()).map(value).collect::<Result<Vec<_>, _>>()?.join("|"));
        }
        Ok(lines)
    }

    /// Runs a script one statement at a time. A `\connect NAME` line goes on as that user, at the URL `url_of` gives.
    pub async fn run_script(user: &str, script: &str, url_of: impl Fn(&str) -> String) -> Result<()> {
        let mut client = Self::connect(&url_of(user)).await?;
        for step in script::steps(script) {
            match step {
                Step::Connect(user) => client = Self::connect(&url_of(&user)).await?,
                Step::Statement(sql) => drop(client.rows(sql).await.with_context(|| format!("refused: {sql}"))?),
            }
        }
        Ok(())
    }
}
