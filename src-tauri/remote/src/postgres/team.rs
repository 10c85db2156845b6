//! Reading from the team schema, and the two things that are added to it outside a plan: a plan's own record, and
//! word that expiry is being run.

use std::collections::HashMap;

use grantree_core::catalog::{Catalog, Expiry, RoleId, Team};
use grantree_core::quote::literal;
use jiff::Timestamp;

use super::stored::Oid;
use super::wire::{self, Row};
use super::{ReadError, apply};
use crate::connect::{Connector, Link};

const MOST_ENTRIES: usize = 5000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct StoredTimer {
    id: i64,
    grant: [Oid; 3],
    until: Timestamp,
    reason: String,
    author: String,
}

/// A row of the shared audit trail. The server fills in `id`, `time` and `author`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TeamEntry {
    pub id: String,
    /// RFC 3339.
    pub time: String,
    pub author: String,
    pub os_user: Option<String>,
    pub outcome: String,
    pub summary: String,
    pub reason: Option<String>,
    pub roles: Vec<String>,
    pub self_grant: bool,
    pub sql: String,
    pub impact: String,
}

/// The latest sign of one way of running expiry.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TeamRun {
    pub route: String,
    pub time: Timestamp,
    pub author: String,
}

/// The inner error is why the schema cannot be used.
pub(super) async fn timers(connection: &mut Link) -> Result<Result<Vec<StoredTimer>, String>, ReadError> {
    let sql = format!(
        "{} SET LOCAL lock_timeout = '2s';
         SELECT 'version', max(version) FROM grantree.migration;
         SELECT 'timer', id, role::oid, member::oid, grantor::oid, ceil(extract(epoch FROM until))::int8, reason, author
         FROM grantree.timed ORDER BY id; COMMIT;",
        wire::begin_reading()
    );
    let (mut timers, mut version) = (Vec::new(), Team::VERSION);
    let read = wire::each_row(connection.asking_to("list the team's expiry dates"), sql, |tag, row| {
        if tag == "version" {
            version = row.number()?;
        } else {
            let (id, grant, until) = (row.number()?, [row.number()?, row.number()?, row.number()?], second(row)?);
            timers.push(StoredTimer {
                id,
                grant,
                until,
                reason: row.text()?.to_owned(),
                author: row.text()?.to_owned(),
            });
        }
        Ok(())
    });
    let problem = match read.await {
        Err(error @ (ReadError::Query(_) | ReadError::Stalled(_))) if error.refusal().is_none() => return Err(error),
        Err(error) => {
            wire::execute(connection, "ROLLBACK".to_owned()).await?;
            Some(format!("it could not be read: {error}"))
        }
        Ok(()) => None,
    };
    let newer = (version > Team::VERSION).then(|| format!("it is of version {version}, from a newer Grantree"));
    Ok(newer.or(problem).map_or(Ok(timers), Err))
}

/// Leaves out those whose role or member has been dropped.
pub(super) fn placed(stored: &[StoredTimer], catalog: &Catalog) -> Vec<Expiry> {
    let roles: HashMap<Oid, RoleId> = catalog.role_ids().map(|id| (catalog.role(id).oid, id)).collect();
    let timer = |row: &StoredTimer| {
        let [role, member, grantor] = row.grant.map(|oid| roles.get(&oid).copied());
        let (until, reason, set_by) = (row.until, row.reason.clone(), row.author.clone());
        Some(Expiry { role: role?, member: member?, grantor, until, reason, set_by, record: Some(row.id) })
    };
    stored.iter().filter_map(timer).collect()
}

fn second(row: &mut Row<'_>) -> Result<Timestamp, ReadError> {
    Timestamp::from_second(row.number()?).map_err(|_| ReadError::Malformed("a time out of range".to_owned()))
}

/// A connection to the team schema, for as long as one question or addition takes.
pub struct TeamSchema(Link);

impl TeamSchema {
    /// `None` where the catalog has no team schema that is safe to use.
    pub async fn open(connector: &Connector, catalog: &Catalog) -> Result<Option<Self>, ReadError> {
        let Some(database) = catalog.team_database() else { return Ok(None) };
        Ok(Some(Self(apply::connect(connector, &catalog.server, &catalog.object(database).name).await?)))
    }

    pub async fn close(self) {
        self.0.close().await;
    }

    /// The latest 5,000, newest first. With `role`, of those that concern it.
    pub async fn entries(&mut self, role: Option<&str>) -> Result<Vec<TeamEntry>, ReadError> {
        let sql = format!(
            "{} SELECT id, extract(epoch FROM written_at)::int8, author, os_user, outcome, left(summary, 1000),
                       left(reason, 1000), roles, self_grant, left(sql, 20000), left(impact, 20000)
                FROM grantree.audit WHERE {} ORDER BY id DESC LIMIT {MOST_ENTRIES}; COMMIT;",
            wire::begin_reading(),
            role.map_or_else(|| "true".to_owned(), |role| format!("{} = ANY (roles)", literal(role))),
        );
        let mut entries = Vec::new();
        wire::each_row(self.0.asking_to("list the team's audit trail"), sql, |id, row| {
            entries.push(TeamEntry {
                id: id.to_owned(),
                time: second(row)?.to_string(),
                author: row.text()?.to_owned(),
                os_user: row.optional()?.map(str::to_owned),
                outcome: row.text()?.to_owned(),
                summary: row.text()?.to_owned(),
                reason: row.optional()?.map(str::to_owned),
                roles: wire::array(row.text()?).unwrap_or_default(),
                self_grant: row.flag()?,
                sql: row.text()?.to_owned(),
                impact: row.text()?.to_owned(),
            });
            Ok(())
        })
        .await?;
        Ok(entries)
    }

    /// Adding the same `token` again adds nothing.
    pub async fn append(&mut self, token: &str, entry: &TeamEntry) -> Result<(), ReadError> {
        let text = |text: &str| literal(&text.replace('\0', ""));
        let optional = |value: &Option<String>| value.as_deref().map_or_else(|| "NULL".to_owned(), text);
        let roles: Vec<String> = entry.roles.iter().map(|role| text(role)).collect();
        let values = [
            text(token),
            optional(&entry.os_user),
            text(&entry.outcome),
            text(&entry.summary),
            optional(&entry.reason),
            format!("ARRAY[{}]::text[]", roles.join(", ")),
            entry.self_grant.to_string(),
            text(&entry.sql),
            text(&entry.impact),
        ];
        self.add(&format!(
            "INSERT INTO grantree.audit (token, os_user, outcome, summary, reason, roles, self_grant, sql, impact)
             VALUES ({})",
            values.join(", ")
        ))
        .await
    }

    pub async fn note_run(&mut self) -> Result<(), ReadError> {
        self.add(
            "INSERT INTO grantree.run (route) SELECT 'command' WHERE NOT EXISTS (
                 SELECT FROM grantree.run WHERE route = 'command' AND written_at > now() - interval '1 hour')",
        )
        .await
    }

    pub async fn runs(&mut self) -> Result<Vec<TeamRun>, ReadError> {
        let sql = format!(
            "{} SELECT DISTINCT ON (route) route, extract(epoch FROM written_at)::int8, author FROM grantree.run
                ORDER BY route DESC, written_at DESC; COMMIT;",
            wire::begin_reading()
        );
        let mut runs = Vec::new();
        wire::each_row(self.0.asking_to("say when expiry last ran"), sql, |route, row| {
            runs.push(TeamRun { route: route.to_owned(), time: second(row)?, author: row.text()?.to_owned() });
            Ok(())
        })
        .await?;
        Ok(runs)
    }

    async fn add(&mut self, insert: &str) -> Result<(), ReadError> {
        let sql = format!("{} SET LOCAL lock_timeout = '5s'; {insert}; COMMIT;", wire::begin("WORK"));
        match wire::execute(self.0.asking_to("add a row to the team schema"), sql).await {
            Err(error) if error.code() == Some("23505") => wire::execute(&mut self.0, "ROLLBACK".to_owned()).await,
            result => result,
        }
    }
}
