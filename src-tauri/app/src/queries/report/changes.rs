//! What differs from another snapshot, from the earlier to the later, and who gains or loses by it.

use std::cmp::Reverse;
use std::sync::Arc;

use grantree_core::access::Evaluator;
use grantree_core::compare::{Affected, Change, Comparison};
use maud::{Markup, html};

use super::dateline;
use super::text::{clause, message, moment, name, names, sentence, steps};
use crate::server::OpenServer;

pub(super) fn section(other: &OpenServer, is_later: bool, reported: &Arc<Evaluator>) -> Markup {
    let ((title, read_at), other, reported) = (dateline(other), other.current(), Arc::clone(reported));
    let (then, now) = if is_later { (reported, other) } else { (other, reported) };
    let is_other_server = then.catalog().server.identifier != now.catalog().server.identifier;
    let comparison = Comparison::new(then, now, false);
    let mut changes: Vec<&Change> = comparison.changes.iter().collect();
    changes
        .sort_by_cached_key(|change| Reverse(change.affected.iter().map(|one| one.gained + one.lost).sum::<usize>()));
    html! {
        section #changes {
            h2 { @if is_later { "Later changes, up to " } @else { "Changes since " } (name(title)) }
            p.muted.lead {
                @if let Some(time) = read_at { "That was read on " (moment(&time)) ". " }
                @if is_later { "It is the later of the two, so the rest of this report is from before these changes. " }
                @if is_other_server { "It may be of another server: roles and objects are matched by name. " }
                @if changes.is_empty() && comparison.powers.is_empty() { "Nothing differs." } @else { "The figures count privileges." }
            }
            @for unknown in &comparison.not_compared { p.callout { "Not compared: " (clause(unknown)) } }
            table.findings {
                @for loss in &comparison.losses { tr { td { span.badge { "lost" } } td { (sentence(loss)) } } }
                @for power in &comparison.powers {
                    tr {
                        td { span.badge.high { "power" } }
                        td {
                            (sentence(&power.message))
                            @if let Some(path) = &power.path { (steps(path)) }
                            @if power.roles.len() > 1 { p { b { "Gains: " } (names(&power.roles)) } }
                        }
                        td {}
                    }
                }
                @for change in changes {
                    tr {
                        td.muted { (change.topic.as_str()) }
                        td {
                            (message(&change.text))
                            @for line in &change.details { p.muted { (message(line)) } }
                            (who(&comparison, "Gains", change, |one| one.gained))
                            (who(&comparison, "Loses", change, |one| one.lost))
                        }
                        td.muted { (name(change.database.as_deref().unwrap_or_default())) }
                    }
                }
            }
        }
    }
}

fn who(comparison: &Comparison, verb: &str, change: &Change, count: fn(&Affected) -> usize) -> Markup {
    let roles: Vec<&Affected> = change.affected.iter().filter(|one| count(one) > 0).collect();
    html! {
        @if !roles.is_empty() {
            p {
                b { (verb) ": " }
                @for (position, one) in roles.into_iter().enumerate() {
                    @if position > 0 { ", " }
                    (name(comparison.role_name(one.role))) " " span.muted { "(" (count(one)) ")" }
                }
            }
        }
    }
}
