//! The rules of an access file, as findings.

use super::survey::Survey;
use super::{Finding, Risk, Rule};
use crate::access_file::{AccessRule, RuleCheck};
use crate::sentence;

/// Finding each path takes a search of its own, so of very many who break one rule only the first get theirs.
const MOST_PATHS: usize = 200;

pub(super) static BROKEN: Rule = Rule {
    id: "broken-rule",
    title: "Broken rules of the access file",
    severity: Risk::High,
    why: "Someone wrote down that this must never be so, or must always be.",
    advice: "Close the path that is shown. If the access is meant, change the rule.",
};

pub(super) static UNMATCHED: Rule = Rule {
    id: "unmatched-rule",
    title: "Rules that name what is not there",
    severity: Risk::High,
    why: "A rule about a misspelt or renamed object would otherwise hold for ever, and guard nothing.",
    advice: "Correct the name in the file.",
};

pub(super) fn find(survey: &Survey<'_>, rules: &[AccessRule]) -> Vec<Finding> {
    let check = RuleCheck::new(survey.evaluator, rules);
    let unmatched = check.errors.iter().map(|(rule, error)| {
        let name = &rules[*rule].name.text;
        survey
            .finding(&UNMATCHED, sentence!(survey, format!("{name}: {error}")))
            .gist(format!("{name}\0{}", error.message))
            .fix(None)
    });
    let mut findings: Vec<Finding> = unmatched.collect();
    for (position, breach) in
        check.breaches().chunk_by(|a, b| a.rule == b.rule).flat_map(|same| same.iter().enumerate())
    {
        let AccessRule { name, severity, .. } = &rules[breach.rule];
        let draft = survey
            .finding(
                &BROKEN,
                sentence!(survey, format!("{}: ", name.text), breach.role, check.what(breach, ["can", "cannot"])),
            )
            .about(breach.role)
            .evidence(if position < MOST_PATHS { check.path(breach) } else { Vec::new() })
            .cause(sentence!(survey, format!("Broken rule: {}", name.text)))
            .gist(format!("{}\0{}", name.text, breach.more));
        let draft = if let Some((_, target)) = breach.on { draft.on(target) } else { draft };
        findings.push(Finding { severity: *severity, ..draft.fix(None) });
    }
    findings
}
