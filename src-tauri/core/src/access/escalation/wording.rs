//! An escalation path in words.

use super::search::{DefinerCall, End, Hop, How, RawPath};
use super::{EscalationGrant, EscalationPath, EscalationStep, Move};
use crate::access::Evaluator;
use crate::catalog::{Detail, ObjectKind, Routine};
use crate::rules::Power;
use crate::sentence;
use crate::sentence::{About, Sentence};

/// A longer run of memberships is drawn as one step.
const LONGEST_RUN: usize = 6;

impl RawPath {
    /// The first function that it calls.
    pub fn definer(&self) -> Option<DefinerCall> {
        self.hops.iter().find_map(|hop| if let How::Definer(call) = hop.how { Some(call) } else { None })
    }

    /// What its end allows: after `ann can`, and standing alone.
    fn gain(&self) -> (&'static str, &'static str) {
        match self.end {
            End::Grant(grant) => (grant.danger.gain, grant.danger.effect),
            End::TopRole(_) => {
                ("become the service's administrator", "Has all that the managed service lets a customer have")
            }
            End::Role(_, Power::Superuser) => {
                ("become a superuser", "Passes every check, and can run programs on the server")
            }
            End::Role(_, Power::RunPrograms) => {
                ("run programs on the server", "Runs any program as the server's own account")
            }
            End::Role(_, Power::WriteFiles) => {
                ("write the server's files", "Writes any file that the server can, its settings too")
            }
            End::Role(_, Power::ReadFiles) => {
                ("read the server's files", "Reads any file that the server can, its tables too")
            }
        }
    }

    /// `become a superuser through legacy_admin`
    pub fn summary(&self, evaluator: &Evaluator) -> Sentence {
        let about = About { catalog: evaluator.catalog() };
        let through = match (self.definer(), self.end) {
            (Some(call), _) => sentence!(about, call.executor.on),
            _ if self.hops.iter().any(|hop| hop.how == How::CreateRole) => sentence!(about, "CREATEROLE"),
            (_, End::Grant(grant)) => sentence!(about, format!("{} on ", grant.privilege), grant.holder.on),
            (_, End::Role(role, _) | End::TopRole(role)) => sentence!(about, role),
        };
        sentence!(about, format!("{} through ", self.gain().0), through)
    }

    pub fn worded(&self, evaluator: &Evaluator) -> EscalationPath {
        let about @ About { catalog } = About { catalog: evaluator.catalog() };
        let grant = if let End::Grant(grant) = self.end { Some(grant) } else { None };
        let grant = grant.map(|grant| {
            let (holder, on) = (grant.holder.who, grant.holder.on);
            let place = catalog.database_of(on.object).map(|database| sentence!(about, " in database ", database));
            let held = format!(" holds {} on {} ", grant.privilege, catalog.kind_of(on).noun());
            EscalationGrant {
                holder: catalog.grantee_key(holder),
                privilege: grant.privilege.to_string(),
                object: catalog.name_of(on),
                text: sentence!(about, holder, held, on, place.unwrap_or_default()),
            }
        });
        EscalationPath { steps: about.steps(&self.hops), grant, power: self.end.power(), end: self.gain().1 }
    }

    /// What is not known about the function that it calls.
    pub fn doubt(&self, evaluator: &Evaluator) -> Option<Sentence> {
        let (about, call) = (About { catalog: evaluator.catalog() }, self.definer()?);
        let text = if about.routine(call).is_some_and(|routine| routine.binds_late) {
            " is not read. One name or operator in it without its schema is enough"
        } else {
            " is compiled or already bound, so the path is open only if what it runs in turn looks up a name"
        };
        Some(sentence!(about, "The body of ", call.executor.on, text))
    }
}

impl About<'_> {
    fn steps(&self, hops: &[Hop]) -> Vec<EscalationStep> {
        let is_run =
            |a: &Hop, b: &Hop| a.how == b.how && a.to == b.from && matches!(a.how, How::SetRole | How::Inherit);
        let mut steps = Vec::new();
        for run in hops.chunk_by(is_run) {
            match run {
                [first, between @ .., last] if run.len() > LONGEST_RUN => {
                    let mut across = self.step(Hop { from: first.to, to: last.from, ..*first });
                    across.text = sentence!(self, across.text, format!(", by way of {} more roles", between.len() - 1));
                    steps.extend([self.step(*first), across, self.step(*last)]);
                }
                _ => steps.extend(run.iter().map(|&hop| self.step(hop))),
            }
        }
        steps
    }

    fn step(&self, Hop { from, how, to }: Hop) -> EscalationStep {
        let catalog = self.catalog;
        let (how, text) = match how {
            How::SetRole => (Move::SetRole, sentence!(self, from, " may SET ROLE to ", to)),
            How::Inherit => (Move::Inherit, sentence!(self, from, " inherits ", to)),
            How::Admin => {
                (Move::Admin, sentence!(self, from, " has ADMIN on ", to, ", so it can grant that to anyone"))
            }
            How::CreateRole => {
                let text = " has CREATEROLE, which on this version may grant any role but a superuser, such as ";
                (Move::CreateRole, sentence!(self, from, text, to))
            }
            How::Definer(call @ DefinerCall { executor, creator, .. }) => {
                let (routine, place, kind) = (executor.on, creator.on, catalog.kind_of(creator.on));
                let makes = if kind == ObjectKind::Database { "schemas" } else { "objects" };
                let path = match self.routine(call).and_then(|routine| routine.search_path.as_ref()) {
                    Some(path) => format!(" and looks for names in {path}; "),
                    None => " with no fixed search_path; ".to_owned(),
                };
                let calling = sentence!(self, executor.who, " may execute ", routine, ", which runs as ", to, path);
                let creating = sentence!(self, creator.who, format!(" may create {makes} in {} ", kind.noun()), place);
                let how = Move::Definer { routine: catalog.name_of(routine), place: catalog.name_of(place) };
                (how, sentence!(self, calling, creating))
            }
        };
        EscalationStep { from: catalog.role(from).name.clone(), how, to: catalog.role(to).name.clone(), text }
    }

    fn routine(&self, call: DefinerCall) -> Option<&Routine> {
        match &self.catalog.object(call.executor.on.object).detail {
            Detail::Routine(routine) => Some(routine),
            _ => None,
        }
    }
}
