//! Which server this is, and who is signed in.

use grantree_core::catalog::{Engine, Server};

use super::{ReadError, wire};
use crate::connect::Link;

const OLDEST_MAJOR: u16 = 14;

pub(super) async fn probe(connection: &mut Link) -> Result<Server, ReadError> {
    let banner = wire::banner(connection).await?;
    probe_after(connection, &banner).await
}

/// `banner` is what the server has answered to `version()`.
pub(super) async fn probe_after(connection: &mut Link, banner: &str) -> Result<Server, ReadError> {
    let mut server = None;
    let mut may_identify = false;
    let sql = format!("{} {} COMMIT;", wire::begin_reading(), include_str!("sql/probe.sql"));
    let release = banner.split(" on ").next().unwrap_or_default();
    let digits = release.strip_prefix("PostgreSQL ").and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next());
    if digits.and_then(|digits| digits.parse::<u16>().ok()).is_none_or(|major| major < OLDEST_MAJOR) {
        return Err(ReadError::Unsupported(release.to_owned()));
    }
    wire::each_row(connection, sql, |version, row| {
        let version: u32 = wire::number(version)?;
        let self_grant = row.optional()?.unwrap_or_default().to_ascii_lowercase();
        may_identify = row.flag()?;
        server = Some(Server {
            engine: Engine::PostgreSql,
            major: (version / 10_000) as u16,
            minor: (version % 10_000) as u16,
            identifier: None,
            signed_in_as: row.text()?.to_owned(),
            home_database: row.text()?.to_owned(),
            standby: row.flag()?,
            keywords: wire::array(row.text()?)?.into_iter().collect(),
            creator_inherits: self_grant.contains("inherit"),
            creator_may_set: self_grant.contains("set"),
            sees_passwords: false,
            lock_capacity: row.number()?,
            checks_privileges: true,
            default_cluster: None,
        });
        Ok(())
    })
    .await?;
    let mut server = server.ok_or_else(|| ReadError::Malformed("no version".to_owned()))?;
    if may_identify {
        let sql = "SELECT system_identifier FROM pg_catalog.pg_control_system()".to_owned();
        server.identifier = Some(wire::joined(connection, sql).await?);
    }
    Ok(server)
}
