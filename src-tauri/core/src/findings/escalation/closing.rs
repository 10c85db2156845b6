//! Changes that cut roads. Whether one does is found by searching again without what it takes away.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::BestCut;
use super::definers::Key;
use super::search::{How, RawPath, Search};
use crate::catalog::{Attribute, Grantee, ObjectId, Privilege, RoleId};
use crate::change::Edit;
use crate::findings::Fix;
use crate::findings::survey::Survey;
use crate::sentence;
use crate::sentence::Sentence;

/// Of a longer road, only this many cuts at each end are weighed.
const MOST_AT_EACH_END: usize = 16;
/// A login with more separate roads than this is offered no fix.
const MOST_IN_A_FIX: usize = 8;

/// What is taken away. Between two that cut as many roads, the one that comes first here is the gentler.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cut {
    /// The caller's say over a routine's `search_path`.
    Path(ObjectId),
    Create(ObjectId, Grantee),
    Execute(ObjectId, Grantee),
    Membership {
        member: RoleId,
        role: RoleId,
    },
    CreateRole(RoleId),
    Superuser(RoleId),
}

/// The cuts that would each close `trail`, from its start to its end.
pub(super) fn along(survey: &Survey<'_>, trail: &RawPath) -> Vec<Cut> {
    let may_change = |role| !survey.catalog.role(role).system && !survey.catalog.role(role).bootstrap;
    let is_revocable = |key: Key| key.revocable && !survey.is_system(key.who);
    let mut cuts = Vec::new();
    for hop in &trail.hops {
        match hop.how {
            How::SetRole | How::Inherit | How::Admin => {
                cuts.extend(may_change(hop.from).then_some(Cut::Membership { member: hop.from, role: hop.to }));
            }
            How::CreateRole => cuts.extend(may_change(hop.from).then_some(Cut::CreateRole(hop.from))),
            How::Definer(hijack) => {
                // A view or policy that calls the routine needs its users to keep EXECUTE.
                let may_revoke = is_revocable(hijack.executor) && survey.dependents(hijack.routine).is_empty();
                cuts.extend(is_revocable(hijack.creator).then_some(Cut::Create(hijack.place, hijack.creator.who)));
                cuts.extend(may_revoke.then_some(Cut::Execute(hijack.routine, hijack.executor.who)));
                cuts.push(Cut::Path(hijack.routine));
            }
        }
    }
    let is_superuser = survey.catalog.role(trail.end).attributes.superuser;
    cuts.extend((is_superuser && may_change(trail.end)).then_some(Cut::Superuser(trail.end)));
    if cuts.len() > 2 * MOST_AT_EACH_END {
        cuts.drain(MOST_AT_EACH_END..cuts.len() - MOST_AT_EACH_END);
    }
    cuts
}

/// A fix that leaves one login with no road, by cutting each as near to the login as it can.
pub(super) fn closing(search: &mut Search<'_>, trail: &RawPath) -> Option<Fix> {
    let survey = search.survey;
    let nearest = |trail: &RawPath| {
        // The memberships on the way to a routine are ordinary ones, and no part of the fault.
        let by_routine = trail.hops.iter().any(|hop| matches!(hop.how, How::Definer(_)));
        let mut cuts = along(survey, trail).into_iter();
        cuts.find(|cut| !by_routine || matches!(cut, Cut::Create(..) | Cut::Execute(..)))
    };
    let mut cuts = vec![nearest(trail)?];
    while let Some(other) = search.trail(trail.login, &cuts) {
        cuts.push(nearest(&other).filter(|_| cuts.len() < MOST_IN_A_FIX)?);
    }
    let fixes: Vec<Fix> = cuts.iter().map(|cut| cut.fix(survey)).collect::<Option<_>>()?;
    let label = match &fixes[..] {
        [only] => only.label.clone(),
        _ => format!("Close all {} of its escalation paths", fixes.len()),
    };
    Some(Fix::joined(label, &fixes))
}

/// `logins` has each login with the cuts along its road. A cut that frees it lies on all of its roads, so each other
/// road that turns up strikes more of them off, and few are ever tried.
pub(super) fn best(search: &mut Search<'_>, mut logins: Vec<(RoleId, Vec<Cut>)>) -> Option<BestCut> {
    let survey = search.survey;
    let mut hopes: BTreeMap<Cut, Vec<usize>> = BTreeMap::new();
    for (position, (_, cuts)) in logins.iter().enumerate() {
        cuts.iter().for_each(|&cut| hopes.entry(cut).or_default().push(position));
    }
    let mut hopes: Vec<(Cut, Vec<usize>)> = hopes.into_iter().collect();
    hopes.sort_by_key(|(_, positions)| Reverse(positions.len()));

    let (mut best, mut most) = (None, 0);
    for (cut, mut positions) in hopes {
        positions.retain(|&position| logins[position].1.contains(&cut));
        if positions.len() <= most {
            continue;
        }
        positions.retain(|&position| {
            let (login, cuts) = &mut logins[position];
            let Some(other) = search.trail(*login, &[cut]) else { return true };
            let also = along(survey, &other);
            cuts.retain(|cut| also.contains(cut));
            false
        });
        if positions.len() > most {
            (best, most) = (Some(cut), positions.len());
        }
    }
    best.map(|cut| BestCut { change: cut.in_words(survey), frees: most, of: logins.len(), fix: cut.fix(survey) })
}

impl Cut {
    fn in_words(self, survey: &Survey<'_>) -> Sentence {
        match self {
            Self::Path(routine) => {
                sentence!(survey, "Give ", routine, " a search_path that its callers cannot write to")
            }
            Self::Create(place, who) => sentence!(survey, "Revoke CREATE on ", survey.described(place), " from ", who),
            Self::Execute(routine, who) => sentence!(survey, "Revoke EXECUTE on ", routine, " from ", who),
            Self::Membership { member, role } => sentence!(survey, "Take ", member, " out of ", role),
            Self::CreateRole(role) => sentence!(survey, "Take CREATEROLE from ", role),
            Self::Superuser(role) => sentence!(survey, "Take SUPERUSER from ", role),
        }
    }

    fn fix(self, survey: &Survey<'_>) -> Option<Fix> {
        let name = |role| survey.catalog.role(role).name.clone();
        let fix = |edit| Fix::new(self.in_words(survey).to_string(), [edit]);
        Some(match self {
            Self::Path(_) => return None,
            Self::Create(place, who) => fix(survey.revoke(who, &[place.into()], Privilege::CREATE.into())),
            Self::Execute(routine, who) => fix(survey.revoke(who, &[routine.into()], Privilege::EXECUTE.into())),
            Self::Membership { member, role } => {
                fix(Edit::Unassign { member: name(member), role: name(role), cascade: false })
                    .beware(survey.weakens(member))
            }
            Self::CreateRole(role) => survey.take_attribute(role, Attribute::CreateRole),
            Self::Superuser(role) => survey.take_attribute(role, Attribute::Superuser),
        })
    }
}
