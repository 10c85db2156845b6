//! The access review: one HTML file with no script, link or font from elsewhere. maud escapes all that goes in.

mod changes;
mod decisions;
mod findings;
mod people;
mod text;

use std::sync::Arc;

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Label, RoleId};
use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(super) use self::decisions::decisions_page;
use self::text::{moment, name};
use super::findings::{Checked, check};
use crate::api::AppError;
use crate::home::{Home, blocking};
use crate::server::{OpenServer, Origin};

/// Of the server as it is: pending edits are no part of it.
pub async fn report(
    home: &Home,
    server: &Arc<OpenServer>,
    since: Option<&Arc<OpenServer>>,
) -> Result<String, AppError> {
    report_on(home, server, since, &[]).await
}

/// The same, with only these users and the members of these roles in its list of users.
pub async fn report_on(
    home: &Home,
    server: &Arc<OpenServer>,
    since: Option<&Arc<OpenServer>>,
    roles: &[String],
) -> Result<String, AppError> {
    // A server that is out of reach would get today's date on what was last seen of it.
    server.refresh().await?;
    let checked = check(home, server).await?;
    let within =
        roles.iter().map(|name| super::lookup::role(&checked.evaluator, name)).collect::<Result<Vec<_>, _>>()?;
    let (server, since) = (Arc::clone(server), since.cloned());
    blocking(move || Ok(page(&server, &checked, since.as_deref(), &within).into_string())).await
}

/// Its name, and when it was read.
fn dateline(server: &OpenServer) -> (&str, Option<String>) {
    match &server.origin {
        Origin::Server(endpoint) => (&endpoint.name, Some(server.now().to_string())),
        Origin::Snapshot(snapshot) => (&snapshot.name, snapshot.taken_at.clone()),
    }
}

fn head(title: &str) -> Markup {
    html! {
        head {
            meta charset="utf-8";
            meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
            meta name="viewport" content="width=device-width, initial-scale=1";
            title { "Access review: " (text::printable(title)) }
            style { (PreEscaped(include_str!("report.css"))) }
        }
    }
}

fn page(server: &OpenServer, checked: &Checked, since: Option<&OpenServer>, within: &[RoleId]) -> Markup {
    let (evaluator, (title, read_at)) = (&checked.evaluator, dateline(server));
    let about = &evaluator.catalog().server;
    html! {
        (DOCTYPE)
        html lang="en" {
            (head(title))
            body {
                header {
                    p.kicker { "Access review" }
                    h1 { (name(title)) }
                    p.muted {
                        (about.engine.name()) " " (about.major) "." (about.minor)
                        ", read as " (name(&about.signed_in_as))
                        @if let Some(time) = read_at { " on " (moment(&time)) }
                        @if server.snapshot().is_some() { ", from a snapshot" }
                        @if let Some(identifier) = &about.identifier { ". System identifier " (name(identifier)) }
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
                @if let Some(other) = since { (changes::section(other, other.is_later_than(server), evaluator)) }
                (people::section(evaluator, within))
                footer.muted {
                    "Made by Grantree " (env!("CARGO_PKG_VERSION")) " on " (moment(&server.now().to_string()))
                    "."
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
