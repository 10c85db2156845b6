//! Edits that ask for something that the engine does not have.

use super::DesiredState;
use crate::change::{Edit, GrantState, Problem};

impl DesiredState<'_> {
    pub(super) fn check_offered(&self, edit: &Edit) -> Result<(), Problem> {
        let offers = &self.simulation.rules().offers;
        let (is_offered, what) = match edit {
            Edit::RenameRole { .. } => (offers.rename, "way to rename a role"),
            Edit::SetAttribute { attribute, .. } => (offers.attributes.contains(attribute), "such attribute"),
            Edit::SetConnectionLimit { .. } => (offers.connection_limit, "connection limits"),
            Edit::SetPasswordExpiry { .. } => (offers.password_expiry, "password expiry"),
            Edit::SetSetting { database: Some(_), .. } => (offers.database_settings, "settings for one database"),
            Edit::EndSessions { .. } | Edit::EndSession { .. } => (offers.end_sessions, "way to end a role's sessions"),
            Edit::InstallTeamSchema { .. } | Edit::RemoveTeamSchema => (offers.team_schema, "team schema"),
            Edit::Assign { options, .. } if options.admin == Some(true) => (offers.admin_option, "ADMIN option"),
            Edit::Assign { options, .. } if options.set == Some(true) => (offers.set_role, "SET ROLE"),
            Edit::Grant { grantable: true, .. }
            | Edit::Revoke { option_only: true, .. }
            | Edit::SetDefault { to: GrantState::Grantable, .. } => (offers.grant_option, "grant option"),
            Edit::SetColumns { .. } => (offers.columns, "column privileges"),
            Edit::SetRowSecurity { .. }
            | Edit::PutPolicy { .. }
            | Edit::AlterPolicy { .. }
            | Edit::DropPolicy { .. } => (offers.row_security, "row-level security"),
            _ => return Ok(()),
        };
        if is_offered {
            Ok(())
        } else {
            Err(Problem::Impossible(format!("{} has no {what}", self.simulation.catalog.server.engine.name())))
        }
    }
}
