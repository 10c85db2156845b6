//! Memberships nested too deeply to follow.

use std::cmp::Reverse;

use crate::catalog::RoleId;
use crate::findings::survey::Survey;
use crate::findings::{Finding, Risk, Rule};
use crate::sentence;

pub(super) static RULE: Rule = Rule {
    id: "deep-chain",
    title: "Chains deeper than ten",
    severity: Risk::Low,
    why: "Whoever grants to the role at the top cannot tell who gains at the bottom.",
    advice: "Make the lower roles direct members of the few that they need.",
};

const DEEPEST: usize = 10;

/// The longest chain up from one role.
#[derive(Clone, Copy)]
struct Climb {
    links: usize,
    next: RoleId,
    top: RoleId,
}

pub(super) fn find(survey: &Survey<'_>) -> Vec<Finding> {
    let hierarchy = survey.evaluator.hierarchy();
    let mut from_the_top: Vec<RoleId> = survey.catalog.role_ids().collect();
    from_the_top.sort_unstable_by_key(|&role| Reverse(hierarchy.rank(role)));
    let mut climbs: Vec<Option<Climb>> = vec![None; from_the_top.len()];
    for role in from_the_top {
        let parents = hierarchy.parents(role).filter(|(_, link)| link.inherit || link.set);
        let ways = parents.map(|(next, _)| match climbs[next.index()] {
            Some(above) => Climb { links: above.links + 1, next, top: above.top },
            None => Climb { links: 1, next, top: next },
        });
        climbs[role.index()] = ways.min_by_key(|climb| Reverse(climb.links));
    }

    // A chain is reported where it starts, and not again at each role along it.
    let is_start = |role| survey.is_user(role) || !hierarchy.members(role).any(|(_, link)| link.inherit || link.set);
    let finding = |role: RoleId| {
        let Climb { links, top, .. } = climbs[role.index()].filter(|climb| climb.links > DEEPEST && is_start(role))?;
        let above = std::iter::successors(climbs[role.index()], |climb| climbs[climb.next.index()]);
        let mut chain =
            above.take(DEEPEST).fold(sentence!(survey, role), |chain, one| sentence!(survey, chain, " → ", one.next));
        chain = sentence!(survey, chain, if links > DEEPEST + 1 { " → … → " } else { " → " }, top);
        let draft = survey
            .finding(&RULE, sentence!(survey, role, " is in ", top, format!(" by a chain of {links} memberships")))
            .about(role)
            .evidence([chain])
            .cause(sentence!(survey, "Chains deeper than ten that end at ", top));
        Some(draft.fix(None))
    };
    survey.roles().filter_map(finding).collect()
}
