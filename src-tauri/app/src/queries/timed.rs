//! Timed memberships as rows, and the expiry jobs that end them.

use std::collections::BTreeMap;

use grantree_core::catalog::{Catalog, Expiry, GrantKey};
use grantree_core::change::draft::View;
use grantree_store::Occasion;
use jiff::SignedDuration;

use super::mark;
use crate::api::{AppError, ExpiryRoutes, ListTimed, Page, Search, Sighting, TeamInfo, TimedRow};
use crate::home::Home;
use crate::server::OpenServer;

/// A route that runs daily still counts.
const IN_FORCE_FOR: SignedDuration = SignedDuration::from_hours(26);

/// The first to end come first. Those that pending edits would remove are kept, with their mark.
pub(crate) fn timed_rows(view: &View, wanted: impl Fn(&Expiry) -> bool) -> Vec<TimedRow> {
    fn by_key(catalog: &Catalog) -> BTreeMap<GrantKey, &Expiry> {
        catalog.running_expiries().into_iter().map(|timer| (timer.key(), timer)).collect()
    }
    let catalog = view.after.catalog();
    let (was, is) = (by_key(view.before.catalog()), by_key(catalog));
    let gone = was.iter().filter(|(key, _)| !is.contains_key(key));
    let mut timers: Vec<&Expiry> =
        is.iter().chain(gone).map(|(_, &timer)| timer).filter(|timer| wanted(timer)).collect();
    timers.sort_by_key(|timer| timer.until);
    let name = |role| catalog.role(role).name.clone();
    let row = |timer: &Expiry| {
        let pending = mark(was.get(&timer.key()), is.get(&timer.key()));
        TimedRow {
            member: name(timer.member),
            role: name(timer.role),
            grantor: timer.grantor.map(name),
            set_by: timer.set_by.clone(),
            until: timer.until.to_string(),
            reason: timer.reason.clone(),
            shared: catalog.team_database().is_some() && (timer.record.is_some() || pending.is_some()),
            pending,
        }
    };
    timers.into_iter().map(row).collect()
}

/// For output that is not paged.
pub fn all_timed(view: &View) -> Vec<TimedRow> {
    timed_rows(view, |_| true)
}

pub fn list_timed(view: &View, request: ListTimed) -> Result<Page<TimedRow>, AppError> {
    let (mut rows, search) = (all_timed(view), Search::new(&request.search));
    rows.retain(|row| search.matches(|| format!("{} {} {} {}", row.member, row.role, row.reason, row.set_by)));
    Ok(request.range.page(&rows, TimedRow::clone))
}

pub async fn expiry_routes(home: &Home, server: &OpenServer) -> Result<ExpiryRoutes, AppError> {
    let mut runs = Vec::new();
    if let Some(mut team) = server.team_schema().await? {
        let read = team.runs().await;
        team.close().await;
        runs.extend(read?.into_iter().map(|run| (run.route, run.time, Some(run.author))));
    }
    let here = home.store().await?.last(&server.server_key(), Occasion::ExpireRan).await?;
    runs.extend(here.and_then(|time| Some(("command".to_owned(), time.parse().ok()?, None))));
    let latest = |route: &str| {
        let (_, time, by) = runs.iter().filter(|run| run.0 == route).max_by_key(|run| run.1)?.clone();
        Some(Sighting { time: time.to_string(), by, fresh: server.now().duration_since(time) < IN_FORCE_FOR })
    };
    let evaluator = server.current();
    let catalog = evaluator.catalog();
    Ok(ExpiryRoutes {
        window_off: server.endpoint().err().map(|error| error.message).or_else(|| server.cannot_write()),
        unread: server.unread_records(home, &[]).await,
        command: latest("command"),
        function: latest("function"),
        team: catalog.team.as_ref().map(|team| TeamInfo {
            database: catalog.object(team.database).name.to_string(),
            owner: catalog.role(team.owner).name.clone(),
            problem: team.problem.clone(),
        }),
    })
}
