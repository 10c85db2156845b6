//! Where a managed service may let its administrator do what stock PostgreSQL refuses.

use super::{Doubt, Evaluator, Need, Obstacle, Verdict};
use crate::catalog::{Attribute, Grantee, ObjectId};

impl Evaluator {
    /// Turns a no into unknown, if the service may waive all that stands in the way.
    pub(crate) fn leave_to_service(&self, verdict: &mut Verdict) {
        let catalog = &self.catalog;
        let Some(service) = catalog.service().filter(|_| verdict.is_blocked()) else { return };
        let (spec, top) = (service.spec, self.role_named(&service.top_role));
        let administers = |who: Grantee| top.is_some_and(|top| self.identity(who).includes(top));
        let reaches = |who: Grantee, object: ObjectId| {
            let owner = catalog.object(object).owner;
            let is_the_vendors = catalog.role(owner).system && Some(owner) != self.database_owner_role;
            spec.reaches_any_object && !is_the_vendors && administers(who)
        };
        let may_pass = |obstacle: &Obstacle| match *obstacle {
            Obstacle::CannotGrantRole(who, _) => spec.grants_any_role && administers(who),
            Obstacle::LacksAttribute(who, attribute) => {
                spec.alters_any_role && attribute != Attribute::Superuser && administers(who)
            }
            Obstacle::NotOwner(who, object) => {
                reaches(who, object)
                    || service.lets_write_policies(catalog.grantee_name(who), &catalog.sql_name(object))
            }
            Obstacle::CannotGrant(who, object) => reaches(who, object),
            Obstacle::CannotSetRole(who, role) => {
                spec.reaches_any_object && !catalog.role(role).system && administers(who)
            }
            _ => false,
        };
        let may_be_met = |need: &Need| !need.certain || reaches(need.who, need.target.object);
        if verdict.obstacles.iter().all(may_pass) && verdict.missing().all(may_be_met) {
            verdict.doubts.push(Doubt::ServiceDecides);
        }
    }
}
