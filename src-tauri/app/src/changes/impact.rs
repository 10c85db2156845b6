//! Who gains and loses by a plan: by role, and in full.

use std::collections::HashMap;

use grantree_core::catalog::{ObjectName, Privilege};
use grantree_core::change::impact::{Impact, RoleImpact};

use crate::api::{ListImpact, ListRoleImpact, ObjectImpact, Page};
use crate::queries::Search;
use crate::{AppError, Session, lookup};

/// One privilege that one role gains or loses.
#[derive(Debug, Clone, Copy)]
pub struct ImpactRow<'a> {
    pub gained: bool,
    pub role: &'a str,
    pub object: &'a ObjectName,
    pub privilege: Privilege,
}

impl Session {
    pub fn list_impact(&self, request: ListImpact) -> Result<Page<RoleImpact>, AppError> {
        let (reviewed, search) = (self.reviewed()?, Search::new(&request.search));
        let mut rows = reviewed.totals.roles.clone();
        rows.retain(|&(role, ..)| search.matches(|| reviewed.plan.predicted.catalog().role(role).name.clone()));
        Ok(request.range.page(&rows, |&row| RoleImpact::new(&reviewed.plan, row)))
    }

    pub fn list_role_impact(&self, request: ListRoleImpact) -> Result<Page<ObjectImpact>, AppError> {
        let plan = &self.reviewed()?.plan;
        let changes = Impact::new(&plan.before, &plan.predicted).notable(lookup::role(&plan.predicted, &request.role)?);
        Ok(request.range.page(&changes, |change| ObjectImpact {
            object: plan.predicted.catalog().name_of(change.target),
            gained: change.gained.into(),
            lost: change.lost.into(),
        }))
    }

    /// The latest review's impact in full, a row at a time. System objects count only where a grant names them.
    pub fn each_impact<E: From<AppError>>(
        &self,
        mut take: impl FnMut(ImpactRow<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let plan = &self.reviewed()?.plan;
        let (impact, catalog) = (Impact::new(&plan.before, &plan.predicted), plan.predicted.catalog());
        let mut names = HashMap::new();
        for id in impact.roles() {
            for change in impact.notable(id) {
                let role = &catalog.role(id).name;
                let object = &*names.entry(change.target).or_insert_with(|| catalog.name_of(change.target));
                for (gained, privileges) in [(true, change.gained), (false, change.lost)] {
                    privileges.iter().try_for_each(|privilege| take(ImpactRow { gained, role, object, privilege }))?;
                }
            }
        }
        Ok(())
    }
}
