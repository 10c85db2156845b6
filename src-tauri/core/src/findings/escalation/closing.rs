//! Changes that close escalation paths. Whether one does is found by searching again without what it takes away.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::BestCut;
use crate::access::escalation::{End, Holder, How, RawPath, Removal, Search};
use crate::catalog::{Attribute, ObjectKind, Privilege, RoleId};
use crate::change::Edit;
use crate::findings::Fix;
use crate::findings::survey::Survey;
use crate::sentence;
use crate::sentence::Sentence;

/// Of a longer path, only this many removals at each end are weighed.
const MOST_AT_EACH_END: usize = 16;
/// A login with more separate paths than this is offered no fix.
const MOST_IN_A_FIX: usize = 8;

/// The removals that would each close `path`, from its start to its end.
pub(super) fn along(survey: &Survey<'_>, path: &RawPath) -> Vec<Removal> {
    let may_change = |role| !survey.catalog.role(role).system && !survey.catalog.role(role).bootstrap;
    let revoking = |holder: Holder, privilege| {
        (holder.revocable && !survey.is_system(holder.who)).then_some(Removal::Grant(holder.on, privilege, holder.who))
    };
    let mut removals = Vec::new();
    for hop in &path.hops {
        match hop.how {
            How::SetRole | How::Inherit | How::Admin => {
                removals.extend(may_change(hop.from).then_some(Removal::Membership { member: hop.from, role: hop.to }));
            }
            How::CreateRole => removals.extend(may_change(hop.from).then_some(Removal::CreateRole(hop.from))),
            How::Definer(call) => {
                // A view or policy that calls the function needs its users to keep EXECUTE.
                let routine = call.executor.on.object;
                removals.extend(revoking(call.creator, Privilege::CREATE));
                removals.extend(
                    revoking(call.executor, Privilege::EXECUTE).filter(|_| survey.dependents(routine).is_empty()),
                );
                removals.push(Removal::SearchPath(routine));
            }
        }
    }
    removals.extend(match path.end {
        End::Role(role, _) => {
            (survey.catalog.role(role).attributes.superuser && may_change(role)).then_some(Removal::Superuser(role))
        }
        End::TopRole(_) => None,
        End::Grant(grant) => revoking(grant.holder, grant.privilege),
    });
    if removals.len() > 2 * MOST_AT_EACH_END {
        removals.drain(MOST_AT_EACH_END..removals.len() - MOST_AT_EACH_END);
    }
    removals
}

/// A fix that leaves one login with no path, by closing each as near to the login as it can.
pub(super) fn all_of_one(survey: &Survey<'_>, search: &mut Search<'_>, path: &RawPath) -> Option<Fix> {
    let nearest = |path: &RawPath| {
        // The memberships on the way to a function or a grant are ordinary ones, and no part of the fault.
        let removals = along(survey, path);
        let grants_itself = path.hops.iter().any(|hop| hop.how == How::CreateRole);
        let revoke = removals.iter().find(|removal| matches!(removal, Removal::Grant(..)) && !grants_itself);
        revoke.or(removals.first().filter(|_| path.definer().is_none() || grants_itself)).copied()
    };
    let mut removals = vec![nearest(path)?];
    while let Some(other) = search.greatest(path.login, &removals) {
        removals.push(nearest(&other).filter(|_| removals.len() < MOST_IN_A_FIX)?);
    }
    let fixes: Vec<Fix> = removals.iter().map(|&removal| fix(survey, removal)).collect::<Option<_>>()?;
    let label = match &fixes[..] {
        [only] => only.label.clone(),
        _ => format!("Close all {} of its escalation paths", fixes.len()),
    };
    Some(Fix::joined(label, &fixes))
}

/// `logins` has each login with the removals along its path. One that frees it lies on all of its paths, so each other
/// path that turns up strikes more of them off, and few are ever tried.
pub(super) fn best(
    survey: &Survey<'_>,
    search: &mut Search<'_>,
    mut logins: Vec<(RoleId, Vec<Removal>)>,
) -> Option<BestCut> {
    let mut candidates: BTreeMap<Removal, Vec<usize>> = BTreeMap::new();
    for (position, (_, removals)) in logins.iter().enumerate() {
        removals.iter().for_each(|&removal| candidates.entry(removal).or_default().push(position));
    }
    let mut candidates: Vec<(Removal, Vec<usize>)> = candidates.into_iter().collect();
    // Taking CREATE away breaks less than taking EXECUTE.
    let takes_execute = |removal: &Removal| match removal {
        Removal::Grant(on, ..) => survey.catalog.kind_of(*on).family() == ObjectKind::Function,
        other => !matches!(other, Removal::SearchPath(_)),
    };
    candidates.sort_by_key(|(removal, positions)| (Reverse(positions.len()), takes_execute(removal)));

    let (mut best, mut most) = (None, 0);
    for (removal, mut positions) in candidates {
        positions.retain(|&position| logins[position].1.contains(&removal));
        if positions.len() <= most {
            continue;
        }
        positions.retain(|&position| {
            let (login, removals) = &mut logins[position];
            let Some(other) = search.greatest(*login, &[removal]) else { return true };
            let also = along(survey, &other);
            removals.retain(|removal| also.contains(removal));
            false
        });
        if positions.len() > most {
            (best, most) = (Some(removal), positions.len());
        }
    }
    best.map(|best| BestCut { change: in_words(survey, best), frees: most, of: logins.len(), fix: fix(survey, best) })
}

fn in_words(survey: &Survey<'_>, removal: Removal) -> Sentence {
    match removal {
        Removal::SearchPath(routine) => {
            sentence!(survey, "Give ", routine, " a search_path that its callers cannot write to")
        }
        Removal::Grant(on, Privilege::EXECUTE, who) => sentence!(survey, "Revoke EXECUTE on ", on, " from ", who),
        Removal::Grant(on, privilege, who) => {
            sentence!(survey, format!("Revoke {privilege} on "), survey.described(on), " from ", who)
        }
        Removal::Membership { member, role } => sentence!(survey, "Take ", member, " out of ", role),
        Removal::CreateRole(role) => sentence!(survey, "Take CREATEROLE from ", role),
        Removal::Superuser(role) => sentence!(survey, "Take SUPERUSER from ", role),
    }
}

fn fix(survey: &Survey<'_>, removal: Removal) -> Option<Fix> {
    let name = |role| survey.catalog.role(role).name.clone();
    let fix = |edit| Fix::new(in_words(survey, removal).to_string(), [edit]);
    Some(match removal {
        Removal::SearchPath(_) => return None,
        Removal::Grant(on, privilege, who) => fix(survey.revoke(who, &[on], privilege.into())),
        Removal::Membership { member, role } => {
            fix(Edit::unassign(name(member), name(role))).beware(survey.weakens(member))
        }
        Removal::CreateRole(role) => survey.take_attribute(role, Attribute::CreateRole),
        Removal::Superuser(role) => survey.take_exemption(role, Attribute::Superuser).ok()?,
    })
}
