//! What an admin could give itself, in words.

use crate::access::Evaluator;
use crate::access::escalation::Reach;
use crate::catalog::{Label, RoleId};
use crate::words::{count_of, some_of};

pub fn admin_reach(evaluator: &Evaluator, admin: RoleId) -> Vec<String> {
    let (catalog, Reach { mut roles, greatest }) = (evaluator.catalog(), evaluator.reach_of(admin));
    let beyond = greatest.map(|what| format!("it can {}, and so reach the whole server", what.as_clause()));
    let name = |&role: &RoleId| catalog.role(role).name.as_str();
    if roles.is_empty() {
        let none = || "it can give itself no role that it does not have, other than those that it creates".to_owned();
        return vec![beyond.unwrap_or_else(none)];
    }
    roles.sort_by_key(|&role| (evaluator.label(role) != Label::Role, evaluator.label(role) == Label::System));
    let all = format!(
        "it can give itself {}, and all that they hold: {}",
        count_of(roles.len(), "role"),
        some_of(roles.iter().map(name))
    );
    [all].into_iter().chain(beyond).collect()
}
