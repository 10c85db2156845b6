//! A road in words.

use super::search::{Hijack, Hop, How, RawPath};
use super::{EscalationPath, EscalationStep, Move, RULE};
use crate::catalog::{Detail, ObjectKind, Routine};
use crate::findings::survey::Survey;
use crate::findings::{Finding, Fix};
use crate::rules::Power;
use crate::sentence;
use crate::sentence::Sentence;

/// A longer run of memberships is drawn as one step.
const LONGEST_RUN: usize = 6;

pub(super) fn finding(survey: &Survey<'_>, trail: &RawPath, fix: Option<Fix>) -> Finding {
    let (gain, end) = match trail.power {
        Power::Superuser => ("become a superuser", "Passes every check, and can run programs on the server"),
        Power::RunPrograms => ("run programs on the server", "Runs any program as the server's own account"),
        Power::WriteFiles => ("write the server's files", "Writes any file that the server can, its settings too"),
        Power::ReadFiles => ("read the server's files", "Reads any file that the server can, its tables too"),
    };
    let steps = steps(survey, &trail.hops);
    let hijack = trail.hops.iter().find_map(|hop| if let How::Definer(one) = hop.how { Some(one) } else { None });
    let (way, gist) = match (hijack, trail.hops.last()) {
        (Some(hijack), _) => (sentence!(survey, "through ", hijack.routine), survey.catalog.sql_name(hijack.routine)),
        (_, Some(Hop { how: How::CreateRole, .. })) => (sentence!(survey, "through CREATEROLE"), String::new()),
        _ => (sentence!(survey, "through ", trail.end), String::new()),
    };
    let gist = steps.iter().fold(gist, |gist, step| gist + "\0" + &step.to);
    let mut draft = survey
        .finding(&RULE, sentence!(survey, trail.login, format!(" can {gain} "), way.clone()))
        .about(trail.login)
        .cause(sentence!(survey, format!("Logins that can {gain} "), way))
        .gist(gist);
    if let Some(hijack) = hijack {
        draft = draft.on(hijack.routine).evidence([doubt(survey, hijack)]);
    }
    Finding { road: Some(EscalationPath { steps, power: trail.power, end }), ..draft.fix(fix) }
}

fn steps(survey: &Survey<'_>, hops: &[Hop]) -> Vec<EscalationStep> {
    let is_run = |a: &Hop, b: &Hop| a.how == b.how && a.to == b.from && matches!(a.how, How::SetRole | How::Inherit);
    let mut steps = Vec::new();
    for run in hops.chunk_by(is_run) {
        match run {
            [first, between @ .., last] if run.len() > LONGEST_RUN => {
                let mut across = step(survey, Hop { from: first.to, to: last.from, ..*first });
                across.text = sentence!(survey, across.text, format!(", by way of {} more roles", between.len() - 1));
                steps.extend([step(survey, *first), across, step(survey, *last)]);
            }
            _ => steps.extend(run.iter().map(|&hop| step(survey, hop))),
        }
    }
    steps
}

fn step(survey: &Survey<'_>, Hop { from, how, to }: Hop) -> EscalationStep {
    let catalog = survey.catalog;
    let (how, text) = match how {
        How::SetRole => (Move::SetRole, sentence!(survey, from, " may SET ROLE to ", to)),
        How::Inherit => (Move::Inherit, sentence!(survey, from, " inherits ", to)),
        How::Admin => (Move::Admin, sentence!(survey, from, " has ADMIN on ", to, ", so it can grant that to anyone")),
        How::CreateRole => {
            let text = " has CREATEROLE, which on this version may grant any role but a superuser, such as ";
            (Move::CreateRole, sentence!(survey, from, text, to))
        }
        How::Definer(hijack @ Hijack { routine, place, executor, creator, .. }) => {
            let makes = if catalog.object(place).kind == ObjectKind::Database { "schemas" } else { "objects" };
            let path = match routine_of(survey, hijack).and_then(|routine| routine.search_path.as_ref()) {
                Some(path) => format!(" and looks for names in {path}; "),
                None => " with no fixed search_path; ".to_owned(),
            };
            let calling = sentence!(survey, executor.who, " may execute ", routine, ", which runs as ", to, path);
            let text =
                sentence!(survey, calling, creator.who, format!(" may create {makes} in "), survey.described(place));
            (Move::Definer { routine: catalog.name_of(routine), place: catalog.name_of(place) }, text)
        }
    };
    EscalationStep { from: catalog.role(from).name.clone(), how, to: catalog.role(to).name.clone(), text }
}

fn routine_of<'a>(survey: &Survey<'a>, hijack: Hijack) -> Option<&'a Routine> {
    match &survey.catalog.object(hijack.routine).detail {
        Detail::Routine(routine) => Some(routine),
        _ => None,
    }
}

fn doubt(survey: &Survey<'_>, hijack: Hijack) -> Sentence {
    let text = if routine_of(survey, hijack).is_some_and(|routine| routine.binds_late) {
        " is not read. One name or operator in it without its schema is enough"
    } else {
        " is compiled or already bound, so the path is open only if what it runs in turn looks up a name"
    };
    sentence!(survey, "The body of ", hijack.routine, text)
}
