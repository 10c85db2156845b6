//! Creating the roles of tenants.

use super::{EditBuilder, TaskError, pinned};
use crate::catalog::Label;
use crate::change::Edit;
use crate::people::{TenantSet, tenant_role_name};
use crate::rules::Level;

impl EditBuilder<'_> {
    pub(super) fn create_tenant_roles(&mut self, set: &TenantSet, only: Option<&str>) -> Result<(), TaskError> {
        let (evaluator, catalog) = (self.evaluator, self.catalog);
        for tenant in set.tenants(evaluator)? {
            let name = &*catalog.object(tenant.place).name;
            if only.is_some_and(|only| only != name) {
                continue;
            }
            if tenant.schemas.is_empty() {
                let why = catalog.unread_reason(tenant.place).unwrap_or("it has no schema");
                self.notes.push(format!("`{name}` is left out: {why}"));
                continue;
            }
            for &level in &set.levels {
                let role = tenant_role_name(name, level);
                match evaluator.role_named(&role).filter(|&id| !catalog.role(id).dropped) {
                    Some(id) if [Label::User, Label::System].contains(&evaluator.label(id)) => {
                        self.notes.push(format!(
                            "`{role}` is left out: it is a {}, not a bundle of privileges",
                            evaluator.label(id).as_str()
                        ));
                        continue;
                    }
                    Some(id) => {
                        let drift = tenant.drift(evaluator, id, level, set.future);
                        if drift.missing.is_empty() && drift.missing_defaults == 0 {
                            continue;
                        }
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
                self.edits.push(Edit::Preset { role, level, schemas, future: set.future });
            }
        }
        Ok(())
    }
}
