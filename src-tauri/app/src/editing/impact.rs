//! Who gains and loses by a plan: by role, and in full.

use std::collections::HashMap;

use grantree_core::change::impact::{Impact, RoleImpact};

use super::Editor;
use crate::api::{AppError, ImpactRow, ListImpact, ListRoleImpact, ObjectImpact, Page, Search};
use crate::queries::lookup;

impl Editor {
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
    pub fn each_impact<E: From<AppError>>(&self, take: impl FnMut(ImpactRow<'_>) -> Result<(), E>) -> Result<(), E> {
        self.first_of_impact(usize::MAX, take)
    }

    /// The same, for no more than `most` rows.
    pub fn first_of_impact<E: From<AppError>>(
        &self,
        mut most: usize,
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
                    privileges
                        .iter()
                        .take(most)
                        .try_for_each(|privilege| take(ImpactRow { gained, role, object, privilege }))?;
                    most = most.saturating_sub(privileges.len());
                }
                if most == 0 {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}
