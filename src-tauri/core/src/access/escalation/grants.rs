//! Who holds the grants that give the server away.

use super::definers::{Holder, holders};
use crate::access::Evaluator;
use crate::catalog::{Catalog, Detail, ObjectId, Privilege, Privileges, Target};
use crate::rules::{Danger, dangers_of};

/// The few objects that the search looks at.
#[derive(Debug)]
pub(in crate::access) struct Watched {
    dangers: Vec<(Target, Privileges, &'static Danger)>,
    pub(super) definers: Vec<ObjectId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct DangerousGrant {
    pub holder: Holder,
    pub privilege: Privilege,
    pub danger: &'static Danger,
}

impl Watched {
    fn new(catalog: &Catalog) -> Self {
        let mut watched = Self { dangers: Vec::new(), definers: Vec::new() };
        for (id, object) in catalog.object_ids().zip(&catalog.objects) {
            watched.dangers.append(&mut dangers_of(catalog, id));
            if matches!(&object.detail, Detail::Routine(routine) if routine.security_definer && !routine.server_only) {
                watched.definers.push(id);
            }
        }
        watched
    }

    pub(super) fn of(evaluator: &Evaluator) -> &Self {
        evaluator.objects.watched.get_or_init(|| Self::new(evaluator.catalog()))
    }
}

/// A superuser's are left out unless it has members, who inherit its grants but not its attribute.
pub(super) fn dangerous_grants(evaluator: &Evaluator) -> Vec<DangerousGrant> {
    let matters = |holder: &Holder| {
        holder.who.role().is_none_or(|role| {
            !evaluator.catalog().role(role).attributes.superuser || evaluator.hierarchy().members(role).next().is_some()
        })
    };
    let mut grants = Vec::new();
    for &(target, privileges, danger) in &Watched::of(evaluator).dangers {
        for privilege in privileges.iter() {
            let holders = holders(evaluator, target, privilege).filter(|holder| !holder.is_predefined).filter(matters);
            grants.extend(holders.map(|holder| DangerousGrant { holder, privilege, danger }));
        }
    }
    grants
}
