//! The rules of an access file that a plan would newly break.

use super::{Severity, Warning, WarningId};
use crate::access_file::{AccessRule, RuleCheck};
use crate::change::Plan;
use crate::words::some_of;

pub(super) fn newly_broken(plan: &Plan, rules: &[AccessRule]) -> Vec<Warning> {
    let (after, catalog) = (RuleCheck::new(&plan.predicted, rules), plan.predicted.catalog());
    let danger = |message| Warning::new(WarningId::Rule, Severity::Danger, message);
    let unchecked = after
        .errors
        .iter()
        .map(|(rule, error)| danger(format!("the rule `{}` cannot be checked: {error}", rules[*rule].name.text)));
    let mut warnings: Vec<Warning> = unchecked.collect();
    if after.breaches().is_empty() && plan.before.catalog().roles == catalog.roles {
        return warnings;
    }
    for same in after.breaches_beyond(Some(&RuleCheck::new(&plan.before, rules))).chunk_by(|a, b| a.rule == b.rule) {
        let (first, roles) =
            (&same[0], Vec::from_iter(same.iter().map(|breach| catalog.role(breach.role).name.clone())));
        let what = after.what(first, ["will be able to", "will not be able to"]).as_clause();
        let path: Vec<String> = after.path(first).iter().map(|step| step.as_clause()).collect();
        let others =
            if roles.len() > 1 { format!("; it is also broken by {}", some_of(&roles[1..])) } else { String::new() };
        let message = format!(
            "this breaks the rule `{}`: `{}`{what} ({}){others}",
            rules[first.rule].name.text,
            roles[0],
            path.join("; ")
        );
        warnings.push(Warning { roles, ..danger(message) });
    }
    warnings
}
