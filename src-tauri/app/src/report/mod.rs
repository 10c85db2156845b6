//! The access review: one HTML file with no script, link or font from elsewhere. maud escapes all that goes in.

mod changes;
mod findings;
mod people;
mod text;

use std::sync::Arc;

use grantree_core::access::Evaluator;
use grantree_core::catalog::Label;
use jiff::Timestamp;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use self::text::{moment, name};
use crate::api::ExportReport;
use crate::connections::Connections;
use crate::findings::Checked;
use crate::session::{Origin, blocking};
use crate::{App, AppError, Session, files};

impl App {
    pub async fn export_report(&self, request: ExportReport) -> Result<(), AppError> {
        let since = match request.since {
            Some(snapshot) => Some(self.connections().open_snapshot(snapshot).await?),
            None => None,
        };
        let report = self.session()?.report(self.connections(), since).await?;
        blocking(move || files::write(request.path.as_ref(), report.as_bytes())).await
    }
}

impl Session {
    /// Of the server as it is: pending edits are no part of it.
    pub async fn report(self: &Arc<Self>, connections: &Connections, since: Option<Self>) -> Result<String, AppError> {
        // A server that is out of reach would get today's date on what was last seen of it.
        self.refresh().await?;
        let (session, checked) = (Arc::clone(self), self.check(connections).await?.without_pending());
        blocking(move || Ok(session.page(&checked, since.as_ref()).into_string())).await
    }

    /// Its name, and when it was read.
    fn dateline(&self) -> (&str, Option<String>) {
        match &self.origin {
            Origin::Server(endpoint) => (&endpoint.name, Some(Timestamp::now().to_string())),
            Origin::Snapshot(snapshot) => (&snapshot.name, snapshot.taken_at.clone()),
        }
    }

    fn page(&self, checked: &Checked, since: Option<&Self>) -> Markup {
        let (evaluator, (title, read_at)) = (&checked.evaluator, self.dateline());
        let server = &evaluator.catalog().server;
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { "Access review: " (text::printable(title)) }
                    style { (PreEscaped(include_str!("report.css"))) }
                }
                body {
                    header {
                        p.kicker { "Access review" }
                        h1 { (name(title)) }
                        p.muted {
                            (server.engine.name()) " " (server.major) "." (server.minor)
                            ", read as " (name(&server.signed_in_as))
                            @if let Some(time) = read_at { " on " (moment(&time)) }
                            @if self.snapshot().is_some() { ", from a snapshot" }
                            @if let Some(identifier) = &server.identifier { ". System identifier " (name(identifier)) }
                            "."
                        }
                        nav {
                            a href="#findings" { "Findings" }
                            @if since.is_some() { a href="#changes" { "Changes" } }
                            a href="#users" { "Users" }
                        }
                    }
                    (summary(evaluator, checked))
                    (findings::section(checked))
                    @if let Some(earlier) = since { (changes::section(earlier, evaluator)) }
                    (people::section(evaluator))
                    footer.muted {
                        "Made by Grantree " (env!("CARGO_PKG_VERSION")) " on " (moment(&Timestamp::now().to_string()))
                        ". It answers from the server's catalog, and reads neither the bodies of routines nor pg_hba.conf."
                    }
                }
            }
        }
    }
}

fn summary(evaluator: &Evaluator, checked: &Checked) -> Markup {
    let (catalog, found) = (evaluator.catalog(), checked.summary());
    let labelled = |label| catalog.role_ids().filter(|&role| evaluator.label(role) == label).count();
    let superusers = catalog.roles.iter().filter(|role| role.attributes.superuser && !role.system).count();
    let databases = evaluator.databases().iter().filter(|&&database| !catalog.object(database).system).count();
    let estate = [
        ("Users", labelled(Label::User)),
        ("Groups", labelled(Label::Group)),
        ("Roles", labelled(Label::Role)),
        ("Superusers", superusers),
        ("Databases", databases),
    ];
    let findings = [("High", found.high), ("Medium", found.medium), ("Low", found.low), ("Accepted", found.accepted)];
    html! {
        section #summary {
            dl.figures {
                @for (title, count) in findings { div.(if count > 0 { title.to_lowercase() } else { String::new() }) { dt { (title) } dd { (count) } } }
                @for (title, count) in estate { div { dt { (title) } dd { (count) } } }
            }
            @if let Some(cut) = &found.best_cut {
                p.callout { strong { "One change " (cut.effect) ": " } (text::sentence(&cut.change)) "." }
            }
            @if !found.unchecked.is_empty() {
                div.callout {
                    strong { "Not checked" }
                    ul { @for gap in &found.unchecked { li { (text::message(&gap.what)) ": " (text::clause(&gap.why)) } } }
                }
            }
        }
    }
}
