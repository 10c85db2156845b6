//! What is dangerous or untidy about a server's access, from its catalog, the time and any evidence of use.
//!
//! No rule asks which engine it is looking at. Where an engine lacks a concept, the catalog holds nothing to find.

mod breakage;
mod escalation;
mod file_rules;
mod fix;
mod rules;
mod survey;
mod unchecked;
mod unused;

use std::sync::Arc;

use jiff::Timestamp;
use serde::Serialize;
use ts_rs::TS;

pub use self::escalation::BestCut;
pub use self::fix::Fix;
pub use self::rules::services::Open;
use self::survey::Survey;
pub use self::unchecked::Unchecked;
use crate::access::Evaluator;
pub use crate::access::escalation::{EscalationPath, EscalationStep};
use crate::access_file::AccessRule;
use crate::catalog::ObjectName;
pub use crate::compat::findings::*;
use crate::evidence::Evidence;
pub use crate::rules::Risk;
use crate::sentence::Sentence;

#[derive(Debug, PartialEq, Eq, Serialize, TS)]
pub struct Rule {
    /// Scripts and acceptances go by this, so it never changes.
    pub id: &'static str,
    pub title: &'static str,
    /// The most that one of its findings can have.
    pub severity: Risk,
    pub why: &'static str,
    pub advice: &'static str,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub rule: &'static Rule,
    pub severity: Risk,
    /// `public` for PUBLIC, which no role can be named.
    pub role: Option<String>,
    pub object: Option<ObjectName>,
    pub message: Sentence,
    pub evidence: Vec<Sentence>,
    /// What it shares with others of its rule, as a heading for them all. Without one, that is the rule's title.
    pub cause: Option<Sentence>,
    pub road: Option<EscalationPath>,
    pub fix: Option<Fix>,
    /// What else makes it this finding. When this changes, it is no longer the one that was accepted.
    gist: String,
}

impl Finding {
    /// The same from one catalog to the next, whatever the wording. No name can hold the NUL that parts it.
    pub fn key(&self) -> String {
        let object = self.object.as_ref();
        [
            self.rule.id,
            self.severity.as_str(),
            self.role.as_deref().unwrap_or_default(),
            object.and_then(|object| object.database.as_deref()).unwrap_or_default(),
            object.map_or("", |object| object.kind.slug()),
            object.map_or("", |object| &object.name),
            &self.gist,
        ]
        .join("\0")
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Findings {
    /// The gravest first, and then rule by rule.
    pub all: Vec<Finding>,
    pub best_cut: Option<BestCut>,
    pub unchecked: Vec<Unchecked>,
}

pub fn rules() -> impl Iterator<Item = &'static Rule> {
    [&escalation::RULE, &file_rules::BROKEN, &file_rules::UNMATCHED]
        .into_iter()
        .chain(rules::ALL.iter().map(|&(rule, _)| rule))
        .chain([&unused::TRUST, &unused::DORMANT, &unused::UNUSED_WRITE])
}

/// What a request that has not signed in can do, where the service has a web API.
pub fn open_to_the_internet(evaluator: &Evaluator, now: Timestamp) -> Option<Vec<Open>> {
    let role = evaluator.role_named(evaluator.catalog().service()?.spec.internet_role?)?;
    Some(rules::services::open_to(&Survey::new(evaluator, now), role))
}

pub fn check(evaluator: &Evaluator, now: Timestamp) -> Findings {
    check_with_rules(evaluator, now, &[])
}

/// With those of an access file as well.
pub fn check_with_rules(evaluator: &Evaluator, now: Timestamp, of_file: &[AccessRule]) -> Findings {
    let survey = Survey::new(evaluator, now);
    let (mut all, best_cut) = escalation::find(&survey);
    all.extend(file_rules::find(&survey, of_file));
    let came_with_the_service = rules::services::came_with_it(&survey);
    all.extend(rules::ALL.iter().flat_map(|(_, find)| find(&survey)).filter(|finding| !came_with_the_service(finding)));
    all.sort_by_key(|finding| finding.severity);
    Findings { all, best_cut, unchecked: unchecked::list(&survey) }
}

impl Findings {
    /// Adds those that go by what has been seen, and by `pg_hba.conf`.
    pub fn add_evidence(&mut self, evaluator: &Arc<Evaluator>, now: Timestamp, evidence: &Arc<Evidence>) {
        let (found, unchecked) = unused::find(&Survey::new(evaluator, now), evaluator, evidence);
        self.all.extend(found);
        self.all.sort_by_key(|finding| finding.severity);
        self.unchecked.extend(unchecked);
    }
}
