//! From an everyday task to its edits, which then go through the same review as any others.

mod groups;
mod policies;
mod recipe;
mod removal;
mod rights;
mod roster;
mod same_access;
mod services;
mod tenants;
#[cfg(test)]
mod tests;
mod tidying;
mod trimming;
mod users;

use std::sync::Arc;

pub use self::recipe::{AdminScope, Drafted, Listed, ReadOnlyLogin, Recipe, Template};
pub use self::trimming::{Needed, trim};
use crate::access::{Evaluator, LookupError};
use crate::catalog::{Attribute, Catalog, Label, RoleId};
use crate::change::{Edit, Problem};
use crate::people::TenantError;

pub(super) use self::users::ONLY_THE_ORGANISATION;

/// Why a task cannot be turned into edits.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum TaskError {
    #[error("there is no role `{0}`")]
    UnknownRole(String),
    #[error(transparent)]
    Lookup(#[from] LookupError),
    #[error(transparent)]
    Tenants(#[from] TenantError),
    #[error(transparent)]
    Problem(#[from] Problem),
    /// Something that was typed will not do.
    #[error("{0}")]
    Invalid(String),
}

/// Works on the catalog as the pending edits would leave it.
struct EditBuilder<'a> {
    evaluator: &'a Arc<Evaluator>,
    catalog: &'a Catalog,
    edits: Vec<Edit>,
    notes: Vec<String>,
}

impl Recipe {
    /// The caller knows the time zones, since that takes reading files.
    pub fn edits(self, evaluator: &Arc<Evaluator>, is_time_zone: &dyn Fn(&str) -> bool) -> Result<Drafted, TaskError> {
        let mut builder = EditBuilder { evaluator, catalog: evaluator.catalog(), edits: Vec::new(), notes: Vec::new() };
        let role = |name: &str| evaluator.role_named(name).ok_or_else(|| TaskError::UnknownRole(name.to_owned()));
        let losing = match &self {
            Self::SameAccess { role: name, .. }
            | Self::Offboard { user: name, .. }
            | Self::MoveGroup { group: name, .. }
            | Self::Admin { user: name, .. }
            | Self::Viewer { user: name, .. }
            | Self::Connector { user: name, .. } => Some(role(name)?),
            _ => None,
        };
        match self {
            Self::NewUser { name, description, member_of, like } => {
                builder.new_user(&name, description);
                like.as_deref().map(role).transpose()?.inspect(|&like| builder.copy_access(&name, None, like, false));
                builder.edits.extend(member_of.into_iter().map(|parent| Edit::assign(&name, parent)));
            }
            Self::SameAccess { role: name, like, exactly } => builder.same_access(role(&name)?, role(&like)?, exactly),
            Self::Disable { users, end_sessions } => {
                for user in users {
                    builder.disable(role(&user)?)?;
                    builder.edits.extend(end_sessions.then_some(Edit::EndSessions { role: user }));
                }
            }
            Self::Offboard { user, end_sessions, heir: new_owner, drop } => {
                builder.offboard(role(&user)?, new_owner, drop);
                builder.edits.extend(end_sessions.then_some(Edit::EndSessions { role: user }));
            }
            Self::NewGroup { name, description, parent } => builder.new_group(name, &description, parent),
            Self::MoveGroup { group, parent } => {
                builder.move_group(role(&group)?, parent.as_deref().map(role).transpose()?)
            }
            Self::DeleteGroup { group, heir: new_owner } => builder.delete_group(role(&group)?, new_owner),
            Self::Admin { user, scope } => builder.admin(&user, Some(role(&user)?), scope)?,
            Self::Viewer { user, on } => builder.viewer(role(&user)?, on),
            Self::Connector { user, databases } => builder.login(role(&user)?, databases)?,
            Self::CloseDatabases { user, databases } => builder.close_databases(role(&user)?, &databases)?,
            Self::EverydayAdmin { name } => builder.everyday_admin(&name)?,
            Self::Stamp { set, only } => builder.tenant_roles(&set, only.as_deref(), false)?,
            Self::RepairTenants { set, only } => builder.tenant_roles(&set, only.as_deref(), true)?,
            Self::Policy { table, template, roles } => builder.policy(table, template, &roles, is_time_zone)?,
            Self::Roster { people, exactly, disable_leavers } => builder.roster(&people, exactly, disable_leavers)?,
            Self::NewService { name, database, schemas } => builder.new_service(&name, &database, &schemas)?,
            Self::ReadOnlyLogin(login) => builder.read_only_login(&login)?,
            Self::OneOwner { schema, owner } => builder.one_owner(&schema, role(&owner)?)?,
            Self::GrantsToRole { name, members } => {
                builder.grants_to_role(&name, members.iter().map(|name| role(name)).collect::<Result<_, _>>()?)?
            }
        }
        losing.inspect(|&grantor| builder.keep_what_was_granted(grantor));
        Ok(Drafted { edits: builder.edits, notes: builder.notes })
    }
}

impl EditBuilder<'_> {
    fn name(&self, role: RoleId) -> String {
        self.catalog.role(role).name.clone()
    }

    fn set(&mut self, role: &str, attribute: Attribute, on: bool) {
        self.edits.push(Edit::SetAttribute { role: role.to_owned(), attribute, on });
    }

    /// Keeps a role listed under `label` when what gave it that label goes.
    fn pin(&mut self, role: RoleId, label: Label) {
        let found = self.catalog.role(role);
        if found.pinned_label() != Some(label) {
            self.edits
                .push(Edit::DescribeRole { role: found.name.clone(), description: pinned(found.description(), label) });
        }
    }
}

fn pinned(description: &str, label: Label) -> String {
    format!("{description} [{}]", label.as_str())
}
