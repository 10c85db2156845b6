//! Logins that can reach a superuser, or the server's files and programs.

mod closing;

use super::survey::Survey;
use super::{Finding, Fix, Risk, Rule};
use crate::access::escalation::{End, RawPath, Search};
use crate::sentence;
use crate::sentence::Sentence;

pub(super) static RULE: Rule = Rule {
    id: "escalation",
    title: "An escalation path to superuser or the server's files and programs",
    severity: Risk::High,
    why: "Whoever has this login can get past every grant and policy, in every database. No list of its privileges \
          shows that.",
    advice: "Remove any one step. Where the path is meant, as for an emergency, accept the finding with the reason.",
};

/// The one change that leaves the most logins with no escalation path at all.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BestCut {
    pub change: Sentence,
    pub frees: usize,
    /// How many logins have a path.
    pub of: usize,
    /// `None` for a change to a function, which no edit makes.
    pub fix: Option<Fix>,
}

pub(super) fn find(survey: &Survey<'_>) -> (Vec<Finding>, Option<BestCut>) {
    let (catalog, mut search) = (survey.catalog, Search::new(survey.evaluator));
    // A snapshot of format 1 marks a vendor's role by its name alone, which anyone could give to a role.
    let administrator = catalog.service_administrator();
    let is_the_services =
        |role| catalog.service().is_some() && catalog.role(role).system || Some(role) == administrator;
    let logins = catalog.role_ids().filter(|&role| catalog.is_user(role) && !catalog.role(role).attributes.superuser);
    let logins = logins.filter(|&role| !is_the_services(role));
    let (mut findings, mut removals) = (Vec::new(), Vec::new());
    for login in logins {
        let Some(path) = search.greatest(login, &[]) else { continue };
        removals.push((login, closing::along(survey, &path)));
        findings.push(finding(survey, &path, closing::all_of_one(survey, &mut search, &path)));
    }
    (findings, closing::best(survey, &mut search, removals))
}

fn finding(survey: &Survey<'_>, path: &RawPath, fix: Option<Fix>) -> Finding {
    let (summary, worded) = (path.summary(survey.evaluator), path.worded(survey.evaluator));
    let routine = path.definer().map(|call| call.executor.on);
    let granted_on = if let End::Grant(grant) = path.end { Some(grant.holder.on) } else { None };
    let gist = routine.map(|routine| survey.catalog.sql_name(routine)).unwrap_or_default();
    let gist = worded.steps.iter().fold(gist, |gist, step| gist + "\0" + &step.to);
    let gist = worded.grant.iter().fold(gist, |gist, grant| format!("{gist}\0{}", grant.text));
    let mut draft = survey
        .finding(&RULE, sentence!(survey, path.login, " can ", summary.clone()))
        .about(path.login)
        .cause(sentence!(survey, "Logins that can ", summary))
        .evidence(path.doubt(survey.evaluator))
        .gist(gist);
    if let Some(target) = routine.or(granted_on) {
        draft = draft.on(target);
    }
    Finding { road: Some(worded), ..draft.fix(fix) }
}
