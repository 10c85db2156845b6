//! Creating the roles of tenants, and bringing them back to their presets.

use super::{EditBuilder, TaskError, pinned};
use crate::access::Link;
use crate::catalog::{Label, Privileges, RoleId};
use crate::change::Edit;
use crate::people::{Drift, Tenant, TenantSet, tenant_role_name};
use crate::rules::Level;

impl EditBuilder<'_> {
    /// It only adds, unless it is a `repair`.
    pub(super) fn tenant_roles(&mut self, set: &TenantSet, only: Option<&str>, repair: bool) -> Result<(), TaskError> {
        let (evaluator, catalog) = (self.evaluator, self.catalog);
        let mut tenants = set.tenants(evaluator)?;
        tenants.retain(|tenant| only.is_none_or(|only| only == &*catalog.object(tenant.place).name));
        if tenants.is_empty() {
            let noun = if set.database.is_some() { "schema" } else { "database" };
            let named = only.map(|only| format!(" named `{only}`")).unwrap_or_default();
            return Err(TaskError::Invalid(format!("no {noun}{named} matches `{}`", set.pattern)));
        }
        for tenant in tenants {
            if tenant.schemas.is_empty() {
                let why = catalog.unread_reason(tenant.place).unwrap_or("it has no schema");
                self.notes.push(format!("`{}` is left out: {why}", catalog.object(tenant.place).name));
                continue;
            }
            set.levels.iter().for_each(|&level| self.tenant_role(&tenant, level, set.future, repair));
        }
        Ok(())
    }

    fn tenant_role(&mut self, tenant: &Tenant, level: Level, future: bool, repair: bool) {
        let (evaluator, catalog) = (self.evaluator, self.catalog);
        let (name, longest) = (&catalog.object(tenant.place).name, evaluator.rules().longest_name);
        let role = tenant_role_name(name, level);
        match evaluator.role_named(&role).filter(|&id| !catalog.role(id).dropped) {
            Some(id) if [Label::User, Label::System].contains(&evaluator.label(id)) => {
                let label = evaluator.label(id).as_str();
                return self.notes.push(format!("`{role}` is left out: it is a {label}, not a bundle of privileges"));
            }
            Some(id) => {
                let drift = tenant.drift(evaluator, id, level, future);
                if repair {
                    self.remove_drift(tenant, id, level, &drift);
                }
                // A membership that goes may be what gave it CONNECT.
                if drift.missing_count() == 0 && (!repair || drift.memberships.is_empty()) {
                    return;
                }
            }
            None if role.len() > longest => {
                return self
                    .notes
                    .push(format!("`{role}` is left out: a role's name can take at most {longest} bytes"));
            }
            None => {
                let verb = match level {
                    Level::Read => "Reads",
                    Level::ReadWrite => "Reads and writes",
                    Level::Full => "Does anything in",
                };
                let description = pinned(&format!("{verb} {name}"), Label::Role);
                self.edits.push(Edit::CreateRole { name: role.clone(), description, login: false });
            }
        }
        let schemas = tenant.schemas.iter().map(|&schema| catalog.name_of(schema)).collect();
        self.edits.push(Edit::Preset { role, level, schemas, future });
    }

    fn remove_drift(&mut self, tenant: &Tenant, role: RoleId, level: Level, drift: &Drift) {
        let (evaluator, name) = (self.evaluator, self.name(role));
        drift.attributes.iter().for_each(|&attribute| self.set(&name, attribute, false));
        for (parent, link) in
            evaluator.hierarchy().parents(role).filter(|(parent, _)| drift.memberships.contains(parent))
        {
            self.leave(role, parent, link, Link::default());
        }
        self.revoke_beyond(role, |target| (tenant.allowed_on(evaluator, level, target.object), Privileges::NONE));
        self.revoke_defaults_beyond(role, |key| (tenant.allowed_by_default(evaluator, level, key), Privileges::NONE));
        if drift.extra.iter().any(|(target, _)| self.catalog.object(target.object).owner == role) {
            self.notes.push(format!("`{name}` keeps what it owns, until that is given a new owner"));
        }
    }
}
