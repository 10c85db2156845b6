//! The decisions of an access review, as a page.

use maud::{DOCTYPE, html};

use super::text::{clause, message, moment, name};
use super::{dateline, head};
use crate::api::DecisionRow;
use crate::queries::decisions::AccessReview;
use crate::server::OpenServer;

pub(in crate::queries) fn decisions_page(server: &OpenServer, review: &AccessReview, rows: &[DecisionRow]) -> String {
    let (title, evidence) = (dateline(server).0, &review.usage.evidence);
    let count = |keeps| rows.iter().filter(|row| row.decision.as_ref().map(|it| it.keeps) == keeps).count();
    let latest = review.under_way.as_ref().or(review.last_finished.as_ref());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            (head(title))
            body {
                header {
                    p.kicker { "A review of " (name(&review.title)) }
                    h1 { (name(title)) }
                    p.muted {
                        @if let Some(latest) = latest {
                            "Started on " (moment(&latest.started_at))
                            @if let Some((at, by)) = latest.finished_at.as_ref().zip(latest.finished_by.as_ref()) {
                                ", and finished on " (moment(at)) " by " (name(by)) "."
                            } @else { ", and not finished." }
                        } @else { "Not started." }
                    }
                }
                dl.figures {
                    @for (title, keeps) in [("Keep", Some(true)), ("Remove", Some(false)), ("Undecided", None)] {
                        div { dt { (title) } dd { (count(keeps)) } }
                    }
                }
                div.callout {
                    strong { "Evidence: " } (clause(&evidence.in_words())) "."
                    ul { @for gap in evidence.gaps() { li { (message(&gap)) "." } } }
                }
                table {
                    thead { tr { @for title in ["Role", "Access", "Evidence", "State", "Decision", "By"] { th { (title) } } } }
                    tbody {
                        @for row in rows {
                            @let [_, role, _, evidence, since, decision, note, by, at, _] = row.fields();
                            tr {
                                td { b { (name(&role)) } }
                                td { (message(&row.access)) div.muted { (clause(&row.gives)) } }
                                td { (evidence) }
                                td { (since) }
                                td { strong { (decision) } div.muted { (name(&note)) } }
                                td { @if !by.is_empty() { (name(&by)) div.muted { (moment(&at)) } } }
                            }
                        }
                    }
                }
                footer.muted { "Made by Grantree " (env!("CARGO_PKG_VERSION")) " on " (moment(&server.now().to_string())) "." }
            }
        }
    };
    page.into_string()
}
