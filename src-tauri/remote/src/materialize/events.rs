//! The server's own record of who changed access.

use serde_json::Value;

use crate::connect::Connector;
use crate::{ReadError, wire};

const EVENTS: &str = r#"SELECT event_type, object_type, id::text AS number, occurred_at::text, "user", details::text
FROM mz_catalog.mz_audit_events
WHERE event_type IN ('grant', 'revoke') OR object_type = 'role' OR details->>'new_owner_id' IS NOT NULL
ORDER BY id DESC LIMIT 5000"#;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Event {
    pub id: String,
    /// RFC 3339.
    pub time: String,
    /// `None` is the server itself.
    pub user: Option<String>,
    /// `grant`, `revoke`, `create`, `alter` or `drop`.
    pub action: String,
    pub object_type: String,
    pub details: Value,
}

/// The latest 5,000 that bear on access, newest first.
pub async fn events(connector: &Connector) -> Result<Vec<Event>, ReadError> {
    let (mut connection, mut events) = (connector.link(connector.database()).await?, Vec::new());
    let result = wire::each_row(connection.asking_to("list its audit events"), EVENTS.to_owned(), |action, row| {
        events.push(Event {
            action: action.to_owned(),
            object_type: row.text()?.to_owned(),
            id: row.text()?.to_owned(),
            time: super::activity::rfc_3339(row.text()?),
            user: row.optional()?.map(str::to_owned),
            details: row.optional()?.and_then(|details| serde_json::from_str(details).ok()).unwrap_or_default(),
        });
        Ok(())
    })
    .await;
    connection.close().await;
    result.map(|()| events)
}
