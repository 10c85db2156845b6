//! The report's findings, rule by rule.

use maud::{Markup, html};

use super::text::{moment, name, printable, sentence, steps};
use crate::queries::findings::{Checked, Entry, rules};

pub(super) fn section(checked: &Checked) -> Markup {
    let (accepted, open): (Vec<Entry<'_>>, Vec<Entry<'_>>) =
        checked.entries().into_iter().partition(|entry| entry.accepted.is_some());
    html! {
        section #findings {
            h2 { "Findings" }
            @if open.is_empty() { p { "None is open." } }
            (by_rule(&open))
            @if !accepted.is_empty() {
                h2 { "Accepted findings" }
                (by_rule(&accepted))
            }
        }
    }
}

fn by_rule(entries: &[Entry<'_>]) -> Markup {
    html! {
        @for rule in rules() {
            @let found: Vec<&Entry<'_>> = entries.iter().filter(|entry| entry.finding.rule.id == rule.id).collect();
            @if !found.is_empty() {
                h3 { (rule.title) " " span.count { (found.len()) } }
                p.muted.lead { (rule.why) " " (rule.advice) }
                table.findings { @for entry in found { (row(entry)) } }
            }
        }
    }
}

fn row(entry: &Entry<'_>) -> Markup {
    let (finding, severity) = (entry.finding, entry.finding.severity.as_str());
    html! {
        tr {
            td { span.badge.(severity) { (severity) } }
            td {
                (sentence(&finding.message))
                @if let Some(path) = &finding.road { (steps(path)) }
                @for line in &finding.evidence { p.muted { (sentence(line)) } }
                @if let Some(accepted) = entry.accepted {
                    p.reason { "Accepted by " (name(&accepted.by)) " on " (moment(&accepted.at)) ": " (printable(&accepted.reason)) }
                } @else if let Some(fix) = entry.fix() {
                    p.muted { "Fix: " (printable(&fix)) }
                }
            }
            td.muted { (name(&entry.database().unwrap_or_default())) }
        }
    }
}
