//! What an admin could give itself, in words.

use crate::access::Evaluator;
use crate::catalog::{Label, RoleId};
use crate::words::{count_of, some_of};

pub fn admin_reach(evaluator: &Evaluator, admin: RoleId) -> Vec<String> {
    let (catalog, mut roles) = (evaluator.catalog(), evaluator.within_reach_of(admin));
    let name = |&role: &RoleId| catalog.role(role).name.as_str();
    if roles.is_empty() {
        return vec!["it can give itself no role that it does not have, other than those that it creates".to_owned()];
    }
    roles.sort_by_key(|&role| (evaluator.label(role) != Label::Role, evaluator.label(role) == Label::System));
    let is_dangerous = |role: &&RoleId| {
        catalog.role(**role).attributes.superuser
            || evaluator.rules().machine_roles.iter().any(|(known, _)| *known == name(role))
    };
    let dangerous: Vec<&str> = roles.iter().filter(is_dangerous).map(name).collect();
    let all = format!(
        "it can give itself {}, and all that they hold: {}",
        count_of(roles.len(), "role"),
        some_of(roles.iter().map(name))
    );
    let beyond = format!("that reaches {}, and so the whole server", some_of(&dangerous));
    [all].into_iter().chain((!dangerous.is_empty()).then_some(beyond)).collect()
}
