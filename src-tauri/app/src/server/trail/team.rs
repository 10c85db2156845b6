//! The audit trail that a team shares on the server.

use grantree_remote::{TeamEntry, TeamSchema};
use grantree_store::AuditEntry;

use super::listing::outcome;
use crate::api::{AppError, ErrorCode, ServerEvent};
use crate::home::Home;
use crate::server::OpenServer;

impl OpenServer {
    pub(crate) fn reads_team_trail(&self) -> bool {
        let evaluator = self.current();
        evaluator.catalog().team_database().is_some() && evaluator.signed_in().is_some_and(|me| evaluator.is_viewer(me))
    }

    pub(crate) async fn team_schema(&self) -> Result<Option<TeamSchema>, AppError> {
        let Ok(endpoint) = self.endpoint() else { return Ok(None) };
        Ok(TeamSchema::open(&endpoint.connector, self.current().catalog()).await?)
    }

    pub(super) async fn team_trail(&self, role: Option<&str>) -> Result<Vec<ServerEvent>, AppError> {
        let team = if self.reads_team_trail() { self.team_schema().await? } else { None };
        let Some(mut team) = team else {
            let unread = self.unread_databases(&[]);
            let why = match &self.current().catalog().team {
                None if !unread.is_empty() && self.snapshot().is_none() => {
                    let error = AppError::new(ErrorCode::Server, "the team's audit trail could not be looked for");
                    return Err(error.with_help(unread.join("\n")));
                }
                None => "this server has no team schema".to_owned(),
                Some(team) => team.problem.as_ref().map_or_else(
                    || format!("`{}` is not a viewer, and may not read the team's audit trail", self.signed_in_as()),
                    |problem| format!("the team schema is not used: {problem}"),
                ),
            };
            return Err(AppError::new(ErrorCode::Refused, why));
        };
        let entries = team.entries(role).await;
        team.close().await;
        let event = |entry: TeamEntry| ServerEvent {
            id: entry.id,
            time: entry.time,
            user: Some(entry.author),
            summary: entry.summary,
            details: format!("{}\n{}", entry.sql, entry.impact).trim().to_owned(),
            reason: entry.reason,
            outcome: entry.outcome,
            self_grant: entry.self_grant,
        };
        Ok(entries?.into_iter().map(event).collect())
    }

    /// Copies the signed-in role's finished entries that are not there yet, so that one missed now goes with the next.
    pub(crate) async fn share_trail(&self, home: &Home) -> Result<(), AppError> {
        let evaluator = self.current();
        let is_writable = self.safeguards().allow_writes(evaluator.catalog().server.standby).is_ok();
        if evaluator.catalog().team_database().is_none() || !is_writable {
            return Ok(());
        }
        let (trail, me) = (self.trail(home).await?, self.signed_in_as());
        let is_due = |entry: &&AuditEntry| entry.outcome.is_some() && entry.intent.role == me;
        let unshared = trail.entries.iter().rev().filter(is_due);
        let unshared: Vec<_> =
            unshared.filter_map(|entry| Some((entry, entry.intent.unshared_token.as_ref()?))).collect();
        let team = if unshared.is_empty() { None } else { self.team_schema().await? };
        let Some(mut team) = team else { return Ok(()) };
        for (entry, token) in unshared {
            team.append(token, &shared(entry)).await?;
            trail.store.record_shared(entry.id).await?;
        }
        team.close().await;
        Ok(())
    }
}

fn shared(entry: &AuditEntry) -> TeamEntry {
    let intent = entry.intent.clone();
    TeamEntry {
        os_user: Some(intent.os_user),
        outcome: outcome(entry).as_str().to_owned(),
        summary: intent.summary,
        reason: intent.reason,
        roles: intent.notes.roles.into_iter().collect(),
        self_grant: intent.notes.self_grant,
        sql: intent.sql,
        impact: intent.impact,
        ..TeamEntry::default()
    }
}
