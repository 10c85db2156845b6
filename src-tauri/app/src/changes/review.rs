use std::cmp::Reverse;

use grantree_core::access::{Evaluator, Usable};
use grantree_core::catalog::{Grantee, ObjectName, Privilege, RoleId};
use grantree_core::impact;
use grantree_core::plan::{Plan, PlannedGrant, Safeguards};

use crate::api::{
    Edit, ListPrivileges, MissingGrant, Page, PreviewPrivileges, PrivilegeRow, Range, Remark, Review, ReviewEdits,
    RoleImpact, TransactionSql,
};
use crate::queries::{Wording, privilege_list};
use crate::{AppError, Session};

const MOST_IMPACTED: Range = Range { offset: 0, limit: 200 };

/// One privilege that one role gains or loses.
#[derive(Debug, Clone, Copy)]
pub struct ImpactRow<'a> {
    pub gained: bool,
    pub role: &'a str,
    pub object: &'a ObjectName,
    pub privilege: Privilege,
}

impl Session {
    pub(crate) fn safeguards(&self) -> Safeguards<'_> {
        let endpoint = &self.endpoint;
        Safeguards {
            read_only: endpoint.read_only,
            confirmation: endpoint.production.then_some(endpoint.name.as_str()),
        }
    }

    pub fn review_edits(&self, request: ReviewEdits) -> Result<Review, AppError> {
        let current = self.evaluator();
        let plan = Plan::new(&current, &request.edits)?;
        let transactions = plan.transactions.iter();
        let problems = plan.problems.iter();
        Ok(Review {
            transactions: transactions
                .map(|one| TransactionSql { database: one.database.clone(), statements: one.statements.clone() })
                .collect(),
            script: plan.script(),
            problems: problems
                .map(|(edit, problem)| Remark { edit: Some(*edit), message: problem.to_string(), fix: None })
                .collect(),
            warnings: warnings(&plan),
            impact: MOST_IMPACTED.page(&impact_by_role(&current, &plan), RoleImpact::clone),
            confirmation: self.safeguards().confirmation.map(str::to_owned),
        })
    }

    pub fn preview_privileges(&self, request: PreviewPrivileges) -> Result<Page<PrivilegeRow>, AppError> {
        let plan = Plan::new(&self.evaluator(), &request.edits)?;
        let PreviewPrivileges { role, range, .. } = request;
        let list =
            ListPrivileges { role, search: String::new(), kind: None, database: None, include_public: false, range };
        Ok(privilege_list(&plan.predicted, &list)?.page)
    }

    /// The impact of `edits` in full, streamed a row at a time. System objects count only where a grant names them.
    pub fn each_impact<E: From<AppError>>(
        &self,
        edits: &[Edit],
        mut take: impl FnMut(ImpactRow<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let current = self.evaluator();
        let plan = Plan::new(&current, edits).map_err(AppError::from)?;
        let catalog = plan.predicted.catalog();
        for change in impact::notable_changes(&current, &plan.predicted) {
            let (role, object) = (&catalog.role(change.role).name, &catalog.name_of(change.target));
            for (gained, privileges) in [(true, change.gained), (false, change.lost)] {
                privileges.iter().try_for_each(|privilege| take(ImpactRow { gained, role, object, privilege }))?;
            }
        }
        Ok(())
    }
}

pub(super) fn impact_by_role(current: &Evaluator, plan: &Plan) -> Vec<RoleImpact> {
    let after = &plan.predicted;
    let mut roles: Vec<(RoleId, usize, usize)> = Vec::new();
    for change in impact::notable_changes(current, after) {
        match roles.last_mut().filter(|(role, ..)| *role == change.role) {
            Some((_, gained, lost)) => (*gained, *lost) = (*gained + change.gained.len(), *lost + change.lost.len()),
            None => roles.push((change.role, change.gained.len(), change.lost.len())),
        }
    }
    roles.sort_by_key(|&(_, gained, lost)| Reverse(gained + lost));
    let impact = |(role, gained, lost)| RoleImpact {
        role: after.catalog().role(role).name.clone(),
        label: after.label(role),
        gained,
        lost,
    };
    roles.into_iter().map(impact).collect()
}

fn warnings(plan: &Plan) -> Vec<Remark> {
    let mut warnings: Vec<Remark> = Vec::new();
    for warning in plan.grants.iter().flat_map(|grant| unusable(&plan.predicted, grant)) {
        // One missing USAGE would otherwise be reported for every table in the schema.
        if !warnings
            .iter()
            .any(|known| known.message == warning.message || known.fix.is_some() && known.fix == warning.fix)
        {
            warnings.push(warning);
        }
    }
    warnings.extend(superuser_roads(plan));
    if plan.transactions.len() > 1 {
        let message = format!(
            "this takes {} transactions, one per database; if one fails, those before it stay applied",
            plan.transactions.len()
        );
        warnings.push(Remark { edit: None, message, fix: None });
    }
    warnings
}

fn unusable(after: &Evaluator, grant: &PlannedGrant) -> Vec<Remark> {
    let (catalog, who, target) = (after.catalog(), Grantee::Role(grant.role), grant.target);
    let identity = after.identity(who);
    let mut remarks = Vec::new();
    for privilege in grant.privileges.iter() {
        let verdict = after.verdict(&identity, privilege, target);
        if verdict.usable() != Usable::No {
            continue;
        }
        let wording = Wording { catalog, who, privilege, target };
        let mut remark = |why, fix| {
            let message = format!("{privilege} on `{}` will not be usable. {why}", catalog.sql_name(target));
            remarks.push(Remark { edit: Some(grant.edit), message, fix });
        };
        for need in verdict.missing().filter(|need| need.certain) {
            let fix = (need.who == who).then(|| MissingGrant {
                role: catalog.grantee_name(who).to_owned(),
                object: catalog.name_of(need.target),
                privilege: need.privilege.to_string(),
            });
            remark(wording.missing(need), fix);
        }
        verdict.obstacles.iter().for_each(|&obstacle| remark(wording.obstacle(obstacle), None));
    }
    remarks
}

/// Being a superuser is not inherited, so the impact would not show that a new member can become one.
fn superuser_roads(plan: &Plan) -> impl Iterator<Item = Remark> {
    let (after, catalog) = (&plan.predicted, plan.predicted.catalog());
    let memberships = plan.transactions.iter().flat_map(|transaction| &transaction.footprint.memberships);
    memberships.filter_map(|&(member, role)| {
        let superuser = &catalog.role(after.reach_identity(role).superuser()?).name;
        let message =
            format!("`{}` will be able to become superuser `{superuser}` with SET ROLE", catalog.role(member).name);
        Some(Remark { edit: None, message, fix: None })
    })
}
