//! An identity provider's superusers show only in a catalog for which it was asked. Having asked is not a change.

use std::sync::Arc;

use crate::access::Evaluator;
use crate::catalog::Role;

/// `side` without the superusers of which `other` knows nothing either way, and a line about each.
pub(super) fn comparable(side: &Arc<Evaluator>, other: &Evaluator) -> (Arc<Evaluator>, Vec<String>) {
    let is_open = |role: &Role| {
        let has_answer = role.outside_account || role.name == other.catalog().server.signed_in_as;
        role.superuser_unknown || !has_answer && !role.attributes.superuser
    };
    let is_one_sided = |role: &Role| {
        role.outside_account
            && role.attributes.superuser
            && other.role_named(&role.name).is_some_and(|id| is_open(other.catalog().role(id)))
    };
    if !side.catalog().roles.iter().any(is_one_sided) {
        return (Arc::clone(side), Vec::new());
    }
    let (mut catalog, mut unknowns) = (side.catalog().clone(), Vec::new());
    for role in catalog.roles.iter_mut().filter(|role| is_one_sided(role)) {
        role.attributes.superuser = false;
        unknowns.push(format!("whether `{}` is a superuser, which only one side knows", role.name));
    }
    Evaluator::new(catalog).map_or_else(|_| (Arc::clone(side), Vec::new()), |levelled| (levelled.into(), unknowns))
}
