//! "Can this role do that?", with every reason.

use grantree_core::access::{Evaluator, Need, Reasons, Usable, Wording};
use grantree_core::catalog::{Grantee, RoleId};
use grantree_core::change::draft::View;

use super::lookup;
use crate::api::{AppError, Check, Edit, Explanation, Fix, Path, Question};

const MOST_PATHS: usize = 25;
const MOST_SWITCHES: usize = 5;

pub fn explain(view: &View, question: Question) -> Result<Explanation, AppError> {
    let evaluator = &*view.after;
    let catalog = evaluator.catalog();
    let who = lookup::grantee(evaluator, question.role.as_deref())?;
    let target = evaluator.find(&question.object)?;
    let privilege = lookup::privilege(evaluator, &question.privilege, catalog.kind_of(target))?;

    let on_signing_in = |evaluator: &Evaluator, who| {
        evaluator.verdict_in(&evaluator.new_session(who, catalog.database_of(target.object)), privilege, target)
    };
    let verdict = on_signing_in(evaluator, who);
    let reach: Vec<Vec<String>> = match who {
        Grantee::Role(role) if verdict.usable() != Usable::Yes => {
            let chains = evaluator.reach(role, privilege, target).take(MOST_SWITCHES);
            chains.map(|chain| chain_names(evaluator, &chain)).collect()
        }
        _ => Vec::new(),
    };
    let wording = Wording { catalog, who, privilege, target };
    let reasons = wording.reasons();
    let doubts = verdict.doubts.iter().map(|&doubt| reasons.doubt(doubt));
    Ok(Explanation {
        answer: verdict.usable().into(),
        holds: verdict.holds,
        headline: wording.headline(&verdict, !reach.is_empty()),
        checks: verdict.needs.iter().map(|need| check(evaluator, &reasons, need, MOST_PATHS)).collect(),
        obstacles: verdict.obstacles.iter().map(|&obstacle| reasons.obstacle(obstacle)).collect(),
        notes: doubts.chain(verdict.notes.iter().map(|&note| reasons.note(note))).collect(),
        reach,
        pending: view.earlier().is_some_and(|earlier| {
            let existed = who.role().is_none_or(|role| view.existed(role));
            let was = on_signing_in(earlier, if existed { who } else { Grantee::Public });
            (was.holds, was.usable()) != (verdict.holds, verdict.usable())
        }),
    })
}

fn chain_names(evaluator: &Evaluator, chain: &[RoleId]) -> Vec<String> {
    chain.iter().map(|&role| evaluator.catalog().role(role).name.clone()).collect()
}

pub(super) fn check(evaluator: &Evaluator, reasons: &Reasons<'_>, need: &Need, most_paths: usize) -> Check {
    let catalog = evaluator.catalog();
    let identity = evaluator.identity(need.who);
    let (mut paths, mut total) = (Vec::new(), 0_u64);
    for &(privilege, target) in &need.met_by {
        for source in evaluator.sources(&identity, target).filter(|source| source.privileges.contains(privilege)) {
            let (chains, count) = match source.holder {
                Grantee::Public => (vec![Vec::new()], 1),
                Grantee::Role(holder) => {
                    let chains = evaluator.chains(&identity, holder, target.object, most_paths);
                    (chains.shortest, chains.total)
                }
            };
            total = total.saturating_add(count);
            paths.extend(chains.iter().map(|chain| Path {
                chain: chain_names(evaluator, chain),
                basis: source.basis,
                privilege: privilege.to_string(),
                object: catalog.name_of(source.on),
                grantor: source.grantor.map(|grantor| catalog.role(grantor).name.clone()),
                grantable: evaluator.has_grant_option(&source, privilege),
            }));
        }
    }
    paths.sort_by_key(|path| path.chain.len().max(1));
    paths.truncate(most_paths.max(need.met_by.len()));
    Check {
        role: catalog.grantee_key(need.who),
        privilege: need.privilege.to_string(),
        object: catalog.name_of(need.target),
        purpose: reasons.purpose(need),
        missing: need.met_by.is_empty().then(|| reasons.missing(need)),
        fix: (need.met_by.is_empty() && need.who.role().is_none_or(|role| !catalog.role(role).system)).then(|| Fix {
            label: format!("Grant {}", need.privilege),
            edits: vec![Edit::grant(catalog.grantee_key(need.who), catalog.name_of(need.target), need.privilege)],
            replaces: false,
        }),
        more_paths: u32::try_from(total - paths.len() as u64).unwrap_or(u32::MAX),
        paths,
    }
}
