//! Which transaction wrote a membership, which tells a grant that a restore has brought back from a new one.

use std::collections::HashMap;

use super::stored::Oid;
use super::{ReadError, wire};
use crate::connect::Connector;

/// By role, member and grantor, the low 32 bits of the transaction's id.
pub async fn grant_origins(connector: &Connector, members: &[Oid]) -> Result<HashMap<[Oid; 3], u32>, ReadError> {
    let sql = format!(
        "{} SELECT xmin, roleid, member, grantor FROM pg_auth_members WHERE member = ANY ({}); COMMIT",
        wire::begin_reading(),
        wire::oid_array(members.iter().copied())
    );
    let (mut connection, mut origins) = (connector.link(connector.database()).await?, HashMap::new());
    let read = wire::each_row(connection.asking_to("say when some roles were granted"), sql, |transaction, row| {
        origins.insert([row.number()?, row.number()?, row.number()?], wire::number(transaction)?);
        Ok(())
    })
    .await;
    connection.close().await;
    read.map(|()| origins)
}
