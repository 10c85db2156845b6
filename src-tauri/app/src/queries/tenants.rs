//! Tenants by a pattern: the grid of their roles, and who reaches more than one.

use std::collections::BTreeMap;

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Label, RoleId};
use grantree_core::change::draft::View;
use grantree_core::people::{TenantError, tenant_role_name};

use crate::api::{AppError, Crosser, ErrorCode, Level, ListTenants, Page, TenantCell, TenantRow};

impl From<TenantError> for AppError {
    fn from(error: TenantError) -> Self {
        match error {
            TenantError::Pattern { .. } => Self::new(ErrorCode::InvalidInput, error.to_string())
                .with_help("Use `*` for any text and `?` for one character, as in `tenant_*`."),
            TenantError::Lookup(error) => error.into(),
        }
    }
}

pub fn list_tenants(view: &View, ListTenants { set, range }: ListTenants) -> Result<Page<TenantRow>, AppError> {
    let (evaluator, catalog) = (&view.after, view.after.catalog());
    Ok(range.page(&set.tenants(evaluator)?, |tenant| {
        let (name, unread) = (catalog.object(tenant.place).name.to_string(), catalog.unread_reason(tenant.place));
        let cell = |&level: &Level| {
            let role = tenant_role_name(&name, level);
            let state = |side: &Evaluator| {
                let id = side.role_named(&role).filter(|&id| !side.catalog().role(id).dropped)?;
                Some((id, tenant.drift(side, id, level, set.future)))
            };
            let now = state(evaluator);
            let pending = view.earlier().is_some_and(|earlier| state(earlier) != now);
            let (id, drift) = now.unzip();
            let drift = drift.unwrap_or_default();
            TenantCell {
                role,
                exists: id.is_some(),
                users: id.map_or(0, |id| evaluator.users_in_effect(id)),
                missing: drift.missing_count(),
                extra: drift.extra_count(),
                examples: drift.examples(catalog, range.few()),
                pending,
            }
        };
        let cells = set.levels.iter().filter(|_| unread.is_none()).map(cell).collect();
        TenantRow { name, unread: unread.map(str::to_owned), cells }
    }))
}

/// Those who reach the most come first, and superusers, who reach all, last.
pub fn list_crossers(
    evaluator: &Evaluator,
    ListTenants { set, range }: ListTenants,
) -> Result<Page<Crosser>, AppError> {
    let catalog = evaluator.catalog();
    let mut reached: BTreeMap<RoleId, Vec<&str>> = BTreeMap::new();
    for tenant in set.tenants(evaluator)? {
        for user in tenant.reached_by(evaluator).into_iter().filter(|&id| evaluator.label(id) == Label::User) {
            reached.entry(user).or_default().push(&catalog.object(tenant.place).name);
        }
    }
    let crosses =
        |(id, tenants): &(RoleId, Vec<&str>)| tenants.len() > 1 && catalog.is_user(*id) && !catalog.role(*id).dropped;
    let mut rows: Vec<(RoleId, Vec<&str>)> = reached.into_iter().filter(crosses).collect();
    rows.sort_by_key(|(id, tenants)| (catalog.role(*id).attributes.superuser, std::cmp::Reverse(tenants.len())));
    Ok(range.page(&rows, |(id, tenants)| Crosser {
        name: catalog.role(*id).name.clone(),
        superuser: catalog.role(*id).attributes.superuser,
        tenants: tenants.iter().take(range.few()).map(|&name| name.to_owned()).collect(),
        count: tenants.len(),
    }))
}
