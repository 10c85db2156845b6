//! A server's findings, joined with this computer's acceptances.

mod accept;
mod listing;

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, Weak};

use grantree_core::access::Evaluator;
use grantree_core::access_file::AccessFile;
use grantree_core::change::draft::View;
use grantree_core::evidence::Evidence;
use grantree_core::findings::{self, Findings};
use grantree_core::words::moment;
use jiff::{SignedDuration, Timestamp};
use sha2::{Digest, Sha256};

use crate::api::{Accepted, AppError, Mark, Unchecked};
use crate::home::{Home, blocking, locked};
use crate::server::OpenServer;
pub use grantree_core::findings::{Finding, rules};

pub use self::listing::heading;

/// A password can expire while the catalog stays as it is.
const GOOD_FOR: SignedDuration = SignedDuration::from_mins(5);

/// The findings of the catalogs that are still in use.
#[derive(Clone, Default)]
pub(crate) struct Checks(Arc<Mutex<Vec<Kept>>>);

type Kept = (Weak<Evaluator>, Arc<Check>);

struct Check {
    at: Timestamp,
    /// The access file whose rules it took in.
    file: Option<Arc<AccessFile>>,
    evidence: Arc<Evidence>,
    findings: Findings,
    /// For each finding, its own id and its group's.
    ids: Vec<(String, String)>,
}

pub struct Checked {
    /// With the pending edits, and without.
    after: Arc<Check>,
    before: Arc<Check>,
    /// The catalog of `before`.
    pub(crate) evaluator: Arc<Evaluator>,
    server_key: String,
    acceptances: HashMap<String, Accepted>,
    pub unchecked: Vec<Unchecked>,
}

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    /// The same for as long as the finding is, on any computer.
    pub id: &'a str,
    pub finding: &'a Finding,
    pub accepted: Option<&'a Accepted>,
    group: &'a str,
    pending: Option<Mark>,
}

/// Of the server as it is.
pub async fn check(home: &Home, server: &OpenServer) -> Result<Checked, AppError> {
    Checks::default().check(home, server, server.view()).await
}

impl Checks {
    pub async fn check(&self, home: &Home, server: &OpenServer, view: View) -> Result<Checked, AppError> {
        let (checks, at, server_key) = (self.clone(), server.as_of(), server.server_key());
        let linked = server.access_file();
        let (file, evidence) = (linked.clone().and_then(Result::ok), server.evidence(home).await?);
        let (before, after, evaluator) = blocking(move || {
            let [before, after] =
                [&view.before, &view.after].map(|side| checks.check_of(side, at, file.as_ref(), &evidence));
            Ok((before, after, Arc::clone(&view.before)))
        })
        .await?;
        let mut unchecked = after.findings.unchecked.clone();
        unchecked.extend(
            linked
                .and_then(Result::err)
                .map(|error| Unchecked { what: "the rules of the access file".to_owned(), why: error.message }),
        );
        // With the store out of reach every finding counts as open, which is the safe way to be wrong.
        let mut acceptances = accept::acceptances(home, &server_key).await.unwrap_or_else(|error| {
            unchecked.push(Unchecked { what: "which findings were accepted".to_owned(), why: error.message });
            HashMap::new()
        });
        // An end date goes by today, however old a snapshot is.
        for one in after
            .file
            .iter()
            .flat_map(|file| &file.accepted)
            .filter(|one| one.until.is_none_or(|until| server.now() < until))
        {
            let until = one.until.map(|until| format!(", until {}", moment(until))).unwrap_or_default();
            let accepted =
                Accepted { reason: one.reason.clone(), by: format!("the access file{until}"), at: format!("{at:.0}") };
            acceptances.insert(one.finding.text.clone(), accepted);
        }
        Ok(Checked { after, before, evaluator, server_key, acceptances, unchecked })
    }

    fn check_of(
        &self,
        evaluator: &Arc<Evaluator>,
        at: Timestamp,
        file: Option<&Arc<AccessFile>>,
        evidence: &Arc<Evidence>,
    ) -> Arc<Check> {
        let mut checks = locked(&self.0);
        checks.retain(|(of, check)| {
            of.strong_count() > 0
                && Arc::ptr_eq(&check.evidence, evidence)
                && check.file.as_ref().map(Arc::as_ptr) == file.map(Arc::as_ptr)
                && at.duration_since(check.at).abs() < GOOD_FOR
        });
        if let Some((_, check)) = checks.iter().find(|(of, _)| of.as_ptr() == Arc::as_ptr(evaluator)) {
            return Arc::clone(check);
        }
        let mut findings = findings::check_with_rules(evaluator, at, file.map_or(&[], |file| &file.rules));
        findings.add_evidence(evaluator, at, evidence);
        let ids = findings.all.iter().map(|finding| (digest(&finding.key()), digest(&group_key(finding)))).collect();
        let check = Arc::new(Check { at, file: file.cloned(), evidence: Arc::clone(evidence), findings, ids });
        checks.push((Arc::downgrade(evaluator), Arc::clone(&check)));
        check
    }
}

fn group_key(finding: &Finding) -> String {
    let cause = finding.cause.as_ref().map(ToString::to_string).unwrap_or_default();
    ["group", finding.rule.id, finding.severity.as_str(), &cause].join("\0")
}

/// A proper hash, so that no name can be chosen to pass one finding off as another that was accepted.
pub(crate) fn digest(key: &str) -> String {
    let first = Sha256::digest(key).iter().take(8).fold(0_u64, |number, &byte| number << 8 | u64::from(byte));
    format!("{first:016x}")
}

impl Checked {
    /// The gravest first. What pending edits put right stays among them, marked.
    pub fn entries(&self) -> Vec<Entry<'_>> {
        let mut entries = self.entries_of(&self.before);
        if !Arc::ptr_eq(&self.before, &self.after) {
            let mut later: HashMap<&str, Entry<'_>> =
                self.entries_of(&self.after).into_iter().map(|entry| (entry.id, entry)).collect();
            let had: HashSet<&str> = entries.iter().map(|entry| entry.id).collect();
            for entry in &mut entries {
                *entry = later.remove(entry.id).unwrap_or(Entry { pending: Some(Mark::Removed), ..*entry });
            }
            let new = self.entries_of(&self.after).into_iter().filter(|entry| !had.contains(entry.id));
            entries.extend(new.map(|entry| Entry { pending: Some(Mark::Added), ..entry }));
            entries.sort_by_key(|entry| entry.finding.severity);
        }
        entries
    }

    fn entries_of<'a>(&'a self, check: &'a Check) -> Vec<Entry<'a>> {
        let entry = |(finding, (id, group)): (&'a Finding, &'a (String, String))| Entry {
            id,
            finding,
            accepted: self.acceptances.get(id),
            group,
            pending: None,
        };
        check.findings.all.iter().zip(&check.ids).map(entry).collect()
    }

    /// As the server stands, whatever is pending.
    pub(crate) fn without_pending(self) -> Self {
        Self { after: Arc::clone(&self.before), ..self }
    }
}

impl Entry<'_> {
    pub const COLUMNS: [&'static str; 10] =
        ["rule", "severity", "role", "database", "object", "message", "evidence", "fix", "id", "accepted"];

    /// One for each of [`Self::COLUMNS`].
    pub fn fields(&self) -> [String; 10] {
        let finding = self.finding;
        [
            finding.rule.id.to_owned(),
            finding.severity.as_str().to_owned(),
            finding.role.clone().unwrap_or_default(),
            self.database().unwrap_or_default(),
            finding.object.as_ref().map(|object| object.name.clone()).unwrap_or_default(),
            finding.message.to_string(),
            self.evidence().join("; "),
            self.fix().unwrap_or_default(),
            self.id.to_owned(),
            self.accepted.map(|accepted| accepted.reason.clone()).unwrap_or_default(),
        ]
    }

    pub fn database(&self) -> Option<String> {
        self.finding.object.as_ref()?.database.clone()
    }

    /// The steps of its escalation path, then the rest.
    pub fn evidence(&self) -> Vec<String> {
        let steps = self.finding.road.iter().flat_map(|path| path.lines());
        steps.chain(&self.finding.evidence).map(ToString::to_string).collect()
    }

    /// Never without its cautions.
    pub fn fix(&self) -> Option<String> {
        let fix = self.finding.fix.as_ref()?;
        Some(fix.cautions.iter().fold(fix.label.clone(), |text, caution| format!("{text}. {caution}")))
    }
}
