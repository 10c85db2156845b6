//! Findings as rows, grouped by their cause.

use std::collections::HashMap;

use grantree_core::findings::{self, rules};
use grantree_core::words::count_of;

use super::{Checked, Entry};
use crate::api::{
    AppError, BestCut, ErrorCode, FindingDetail, FindingFilter, FindingRef, FindingRow, FindingsSummary, Fix,
    ListFindings, Mark, Page, Remedy, Risk, RuleTally, Search, Sentence, Span,
};

const MOST_NAMED: usize = 8;
/// A larger group is fixed a part at a time, by narrowing the filter.
const MOST_FIXED_AT_ONCE: usize = 1000;

impl Checked {
    pub fn summary(&self) -> FindingsSummary {
        let (accepted, open): (Vec<Entry<'_>>, Vec<Entry<'_>>) =
            self.entries_of(&self.after).into_iter().partition(|entry| entry.accepted.is_some());
        let [high, medium, low] = Risk::ALL.map(|risk| open.iter().filter(|one| one.finding.severity == risk).count());
        let tallies = rules().map(|rule| {
            let count = |entries: &[Entry<'_>]| entries.iter().filter(|entry| entry.finding.rule.id == rule.id).count();
            RuleTally { id: rule.id, title: rule.title, open: count(&open), accepted: count(&accepted) }
        });
        let best_cut =
            self.after.findings.best_cut.as_ref().filter(|_| open.iter().any(|one| one.finding.road.is_some())).map(
                |cut| BestCut {
                    change: cut.change.clone(),
                    effect: match (cut.frees, cut.of) {
                        (_, 1) => "closes the only escalation path".to_owned(),
                        (frees, of) if frees == of => format!("closes the escalation paths of all {of} logins"),
                        (frees, of) => format!("leaves {frees} of the {of} logins with no escalation path"),
                    },
                    remedy: cut.fix.clone().map(remedy),
                },
            );
        let (rules, unchecked) = (tallies.collect(), self.unchecked.clone());
        FindingsSummary { high, medium, low, accepted: accepted.len(), rules, best_cut, unchecked }
    }

    pub fn matching(&self, filter: &FindingFilter) -> Vec<Entry<'_>> {
        let (search, mut entries) = (Search::new(&filter.search), self.entries());
        entries.retain(|entry| {
            let finding = entry.finding;
            entry.accepted.is_some() == filter.accepted
                && filter.rule.as_deref().is_none_or(|rule| rule == finding.rule.id)
                && search.matches(|| {
                    let (severity, database) = (finding.severity.as_str(), entry.database().unwrap_or_default());
                    format!("{} {} {} {severity} {database}", finding.message, heading(entry), finding.rule.title)
                })
        });
        entries
    }

    /// In the order of each one's first finding.
    pub fn groups(&self, filter: &FindingFilter) -> Vec<Vec<Entry<'_>>> {
        let (mut groups, mut positions): (Vec<Vec<Entry<'_>>>, HashMap<&str, usize>) = Default::default();
        for entry in self.matching(filter) {
            let position = *positions.entry(entry.group).or_insert(groups.len());
            match groups.get_mut(position) {
                Some(group) => group.push(entry),
                None => groups.push(vec![entry]),
            }
        }
        groups
    }

    pub fn list(&self, request: &ListFindings) -> Page<FindingRow> {
        let groups = self.groups(&request.filter);
        let mut lines: Vec<(&[Entry<'_>], bool)> = Vec::new();
        for group in &groups {
            lines.push((group, false));
            if group.len() > 1 && request.expanded.iter().any(|id| id == group[0].group) {
                lines.extend(group.chunks(1).map(|one| (one, true)));
            }
        }
        request.range.page(&lines, |&(entries, is_nested)| FindingRow {
            group: is_nested.then(|| entries[0].group.to_owned()),
            ..row(entries)
        })
    }

    /// Never empty.
    pub(super) fn find(&self, wanted: &FindingRef) -> Result<Vec<Entry<'_>>, AppError> {
        let mut found: Vec<Entry<'_>> = self.entries().into_iter().filter(|entry| entry.id == wanted.id).collect();
        if found.is_empty() {
            found.extend(self.matching(&wanted.filter).into_iter().filter(|entry| entry.group == wanted.id));
        }
        let gone = || {
            AppError::new(ErrorCode::NotFound, format!("there is no finding `{}`", wanted.id))
                .with_help("It may have been put right, or have changed and so got another id.")
        };
        Some(found).filter(|found| !found.is_empty()).ok_or_else(gone)
    }

    pub fn detail(&self, request: &FindingRef) -> Result<FindingDetail, AppError> {
        let entries = self.find(request)?;
        let first = entries[0];
        let unfixed = entries.iter().filter(|entry| entry.pending != Some(Mark::Removed));
        let mut fixes: Vec<&findings::Fix> = unfixed.filter_map(|entry| entry.finding.fix.as_ref()).collect();
        // Whether to give more access is decided for each by itself.
        fixes.retain(|fix| entries.len() == 1 || !fix.widens());
        let fix = match fixes[..] {
            [only] => Some(only.clone()),
            _ if fixes.is_empty() || fixes.len() > MOST_FIXED_AT_ONCE => None,
            _ => Some(findings::Fix::joined(format!("Fix {}", count_of(fixes.len(), "finding")), fixes)),
        };
        Ok(FindingDetail {
            row: row(&entries),
            rule: first.finding.rule,
            evidence: match &entries[..] {
                [only] => only.finding.evidence.clone(),
                several => several.iter().take(MOST_NAMED).map(|entry| entry.finding.message.clone()).collect(),
            },
            road: first.finding.road.clone(),
            remedy: fix.map(remedy),
            accepted: first.accepted.cloned(),
        })
    }
}

/// What a group of findings like this one is called.
pub fn heading(entry: &Entry<'_>) -> Sentence {
    let title = || Sentence(vec![Span::Text { text: entry.finding.rule.title.to_owned() }]);
    entry.finding.cause.clone().unwrap_or_else(title)
}

fn row(entries: &[Entry<'_>]) -> FindingRow {
    let (first, is_group) = (&entries[0], entries.len() > 1);
    let pending = match entries.iter().all(|entry| entry.pending == first.pending) {
        true => first.pending,
        false => Some(Mark::Changed),
    };
    FindingRow {
        id: if is_group { first.group } else { first.id }.to_owned(),
        severity: first.finding.severity,
        text: if is_group { heading(first) } else { first.finding.message.clone() },
        database: first.database().filter(|one| entries.iter().all(|entry| entry.database().as_ref() == Some(one))),
        count: entries.len(),
        group: None,
        pending,
    }
}

fn remedy(findings::Fix { label, edits, mut cautions }: findings::Fix) -> Remedy {
    if cautions.len() > MOST_NAMED + 1 {
        let text = format!("And {} more like this", cautions.drain(MOST_NAMED..).count());
        cautions.push(Sentence(vec![Span::Text { text }]));
    }
    Remedy { fix: Fix { label, edits, replaces: false }, cautions }
}
