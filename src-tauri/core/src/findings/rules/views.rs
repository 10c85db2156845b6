//! Views that hand out rows which policies would hold back.

use std::collections::BTreeSet;

use crate::access::{Note, Verdict};
use crate::catalog::{Grantee, ObjectId, ObjectKind, Policy, Privilege, Privileges};
use crate::findings::survey::Survey;
use crate::findings::{Finding, Risk, Rule};
use crate::sentence;

pub(super) static RULE: Rule = Rule {
    id: "view-bypass",
    title: "Views that sidestep row-level security",
    severity: Risk::Medium,
    why: "A view reads with its owner's rights. Where no policy binds that owner, the view's users get rows that the \
          table's policies would keep from them.",
    advice: "From version 15, run ALTER VIEW … SET (security_invoker = on) and grant its users the table. Or hand the \
             view to a role that the policies bind. If its own WHERE clause is the filter, accept the finding.",
};

pub(super) fn find(survey: &Survey<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for view in over_secured_tables(survey) {
        let (mut bypassed, mut gainers) = (BTreeSet::new(), Vec::new());
        for user in survey.grantees(view) {
            let mut gained = bypasses(survey, view, user);
            gained.retain(|&(table, _)| !exemptions(&reading(survey, user, table)).any(|one| one == (table, user)));
            gainers.extend((!gained.is_empty()).then_some(user));
            bypassed.extend(gained);
        }
        let tables: Vec<ObjectId> = bypassed.iter().map(|one| one.0).collect::<BTreeSet<_>>().into_iter().collect();
        let Some(&(_, reader)) = bypassed.first() else { continue };
        let reads = bypassed
            .iter()
            .map(|&(table, who)| sentence!(survey, table, " is read as ", who, ", whom no policy there binds"));
        let finding = survey
            .finding(&RULE, sentence!(survey, view, " sidesteps the row-level security of ", &tables[..]))
            .about(reader)
            .on(view)
            .evidence(reads)
            .evidence([sentence!(survey, "It is granted to ", &gainers[..], ", whom the policies would bind")])
            .cause(sentence!(survey, "Views that sidestep row-level security as ", reader))
            .gist(tables.iter().map(|&table| survey.catalog.sql_name(table)).collect::<Vec<_>>().join("\0"));
        findings.push(finding.fix(None));
    }
    findings
}

/// The views that read a table with row-level security, through however many others.
fn over_secured_tables(survey: &Survey<'_>) -> BTreeSet<ObjectId> {
    let is_view = |id: ObjectId| survey.catalog.object(id).relation().is_some_and(|relation| relation.view.is_some());
    let mut open: Vec<ObjectId> = survey.tables().filter(|one| one.1.enabled).map(|one| one.0).collect();
    let mut views = BTreeSet::new();
    while let Some(id) = open.pop() {
        open.extend(survey.dependents(id).iter().filter(|&&above| is_view(above) && views.insert(above)));
    }
    views
}

/// Each table that `user` reaches through `view` as some role which is exempt there.
fn bypasses(survey: &Survey<'_>, view: ObjectId, user: Grantee) -> Vec<(ObjectId, Grantee)> {
    let object = survey.catalog.object(view);
    let granted = survey.targets(view).fold(Privileges::NONE, |all, target| all | survey.granted(user, target));
    let verdicts: Vec<Verdict> = if object.kind == ObjectKind::MaterializedView {
        // Its rows are those that its owner saw when it was last refreshed.
        let uses = object.relation().into_iter().flat_map(|relation| relation.all_uses());
        let reads = uses.flat_map(|uses| &uses.reads).filter(|_| granted.contains(Privilege::SELECT));
        reads.map(|read| reading(survey, object.owner.into(), read.relation)).collect()
    } else {
        let commands = (granted & Policy::EVERY_COMMAND).iter();
        let verdicts = commands.map(|command| survey.evaluator.verdict(survey.identity(user), command, view));
        verdicts.filter(|verdict| verdict.obstacles.is_empty()).collect()
    };
    verdicts.iter().flat_map(exemptions).collect()
}

fn reading(survey: &Survey<'_>, who: Grantee, relation: ObjectId) -> Verdict {
    survey.evaluator.verdict(survey.identity(who), Privilege::SELECT, relation)
}

fn exemptions(verdict: &Verdict) -> impl Iterator<Item = (ObjectId, Grantee)> {
    verdict.notes.iter().filter_map(|note| match *note {
        Note::BypassesRowSecurity(who, table) => Some((table, who)),
        _ => None,
    })
}
