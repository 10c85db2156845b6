//! Roads from a login to a superuser, or past the database to the machine.

mod closing;
mod definers;
mod search;
mod wording;

use serde::Serialize;
use ts_rs::TS;

use self::search::Search;
use super::survey::Survey;
use super::{Finding, Fix, Risk, Rule};
use crate::catalog::{ObjectName, RoleId};
use crate::rules::Power;
use crate::sentence::Sentence;

pub(super) static RULE: Rule = Rule {
    id: "escalation",
    title: "An escalation path to superuser or the server's files and programs",
    severity: Risk::High,
    why: "Whoever has this login can get past every grant and policy, in every database. No list of its privileges \
          shows that.",
    advice: "Remove any one step. Where the path is meant, as for an emergency, accept the finding with the reason.",
};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct EscalationPath {
    pub steps: Vec<EscalationStep>,
    #[serde(skip)]
    pub power: Power,
    /// `Superuser: passes every check`
    pub end: &'static str,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct EscalationStep {
    pub from: String,
    pub how: Move,
    /// The role whose rights it has after this step.
    pub to: String,
    pub text: Sentence,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Move {
    SetRole,
    Inherit,
    /// It grants itself the role, by its ADMIN option.
    Admin,
    /// It grants itself the role, by CREATEROLE.
    CreateRole,
    /// It creates objects in `place`, a schema or a database, that `routine` then takes for the ones that it meant.
    Definer {
        routine: ObjectName,
        place: ObjectName,
    },
}

/// The one change that leaves the most logins with no escalation path at all.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct BestCut {
    pub change: Sentence,
    pub frees: usize,
    /// How many logins have a road.
    pub of: usize,
    /// `None` for a change to a routine, which no edit makes.
    pub fix: Option<Fix>,
}

pub(super) fn find(survey: &Survey<'_>) -> (Vec<Finding>, Option<BestCut>) {
    let mut search = Search::new(survey);
    let logins: Vec<RoleId> = survey.users().filter(|&login| search.may_have_road(login)).collect();
    let (mut findings, mut cuts) = (Vec::new(), Vec::new());
    for login in logins {
        let Some(trail) = search.trail(login, &[]) else { continue };
        cuts.push((login, closing::along(survey, &trail)));
        findings.push(wording::finding(survey, &trail, closing::closing(&mut search, &trail)));
    }
    (findings, closing::best(&mut search, cuts))
}
