//! The connection drops, or the server restarts, at each point of a read and of an apply.

use std::time::Duration;

use grantree_app::api::{Edit, Outcome, StepStatus};
use grantree_app::{AppError, Session};
use grantree_testbed::relay::{COMMIT, Moment, Relay, Stopped};
use grantree_testbed::{DEFAULT_MAJOR, Server};
use tokio::sync::oneshot::Receiver;

use crate::applying::OTHER;
use crate::desk::*;
use crate::edits::*;

const MOMENTS: [Moment; 2] = [Moment::BeforeTheServerHears, Moment::BeforeTheClientHears];

#[derive(Debug, Clone, Copy)]
enum Outage {
    Dropped,
    Restarted,
    Crashed,
}

/// Its commits outlive a crash, and it asks for no password, which would only add messages that change nothing.
async fn two_databases() -> Desk {
    let builder = Server::builder(DEFAULT_MAJOR).conf("synchronous_commit = on").hba("host all all 127.0.0.1/32 trust");
    let server = builder.start().await.unwrap();
    prepare(&server, OTHER).await;
    Desk::on(server, "postgres", "postgres").await
}

/// Does `work`, with an outage when the trap is sprung. Says whether it was.
async fn through<T>(desk: &Desk, outage: Outage, trap: Receiver<Stopped>, work: impl Future<Output = T>) -> (T, bool) {
    tokio::pin!(work);
    let stopped = tokio::select! {
        biased;
        stopped = trap => stopped.unwrap(),
        done = &mut work => return (done, false),
    };
    match outage {
        Outage::Dropped => {}
        Outage::Restarted => desk.server.restart().await.unwrap(),
        Outage::Crashed => desk.server.crash().await.unwrap(),
    }
    drop(stopped);
    (work.await, true)
}

#[track_caller]
fn assert_clear(message: &str) {
    let names_the_cause = ["connection", "server", "changed nothing"].iter().any(|word| message.contains(word));
    assert!(names_the_cause && !message.contains("os error") && !message.contains("EOF"), "{message}");
}

/// The databases that it says it could not read.
fn unread(session: &Session) -> Vec<(String, String)> {
    let databases = session.session_info().unwrap().databases.into_iter().filter(|database| !database.system);
    databases.filter_map(|database| Some((database.name, database.unread?))).collect()
}

async fn read_through(desk: &Desk, relay: &Relay, outage: Outage, trap: Receiver<Stopped>) -> bool {
    let endpoint = endpoint(&relay.instead_of(&desk.server.url("postgres", "postgres")));
    let (read, was_sprung): (Result<Session, AppError>, _) =
        through(desk, outage, trap, Session::read(endpoint, drop)).await;
    match read {
        Err(error) => assert_clear(&error.message),
        Ok(session) if session.current().catalog() == desk.session.current().catalog() => {}
        Ok(session) => {
            let info = session.session_info().unwrap();
            assert!(
                info.databases.iter().filter(|it| it.unread.is_some()).count() > 1,
                "it is wrong, and does not say so"
            );
            unread(&session).iter().for_each(|(_, reason)| assert_clear(reason));
        }
    }
    was_sprung
}

#[tokio::test]
async fn a_read_that_is_cut_short_fails_or_says_what_it_lacks() {
    let desk = two_databases().await;
    let relay = Relay::to(&desk.server).await.unwrap();
    let mut point = 0;
    while read_through(&desk, &relay, Outage::Dropped, relay.trap(MOMENTS[point % 2], move |at, _| at == point)).await {
        point += 1;
    }
    assert!(point > 15, "only {point} messages were seen");
    for outage in [Outage::Restarted, Outage::Crashed] {
        let trap = relay.trap(Moment::BeforeTheClientHears, |_, message| message.contains("'relations'"));
        assert!(read_through(&desk, &relay, outage, trap).await);
    }
}

fn plan() -> [Edit; 2] {
    [grant("ann", "SELECT", "table s.t"), grant("ann", "SELECT", "other:table public.t")]
}

/// Applies the plan through an outage, compares the trail with the server, and takes the grants away again.
async fn apply_through(
    direct: &Desk,
    desk: &Desk,
    outage: Outage,
    trap: impl FnOnce() -> Receiver<Stopped>,
) -> Option<Outcome> {
    desk.session.discard_edits().unwrap();
    // The first look after an outage may meet the connection that it broke.
    if desk.session.refresh().await.is_err() {
        desk.session.refresh().await.unwrap();
    }
    let (review, earlier) = (desk.review(plan()).await, direct.trail().await.len());
    assert_eq!(problems(&review), [""; 0]);
    let (attempt, was_sprung) = through(desk, outage, trap(), desk.attempt(&review)).await;
    let (told, error) =
        attempt.map_or_else(|error| (None, Some(error)), |applied| (Some(applied.outcome), applied.error));
    error.inspect(|error| assert_clear(&error.message));

    let entry = loop {
        let mut trail = desk.trail().await;
        let entry = (trail.len() > earlier).then(|| trail.swap_remove(0));
        if entry.as_ref().is_none_or(|entry| entry.row.outcome != Outcome::Unknown) {
            break entry;
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    };
    let mut granted = Vec::new();
    for (database, table) in [("postgres", "s.t"), ("other", "public.t")] {
        let has = format!("SELECT has_table_privilege('ann', '{table}', 'SELECT')");
        granted.push(desk.ask_in(database, "postgres", &has).await == "t");
        desk.server.run(database, &format!("REVOKE SELECT ON {table} FROM ann")).await.unwrap();
    }
    let truth = [Outcome::Failed, Outcome::Partial, Outcome::Applied][granted.iter().filter(|&&it| it).count()];
    let recorded = entry.map(|entry| {
        assert_eq!(entry.row.outcome, truth, "{outage:?}: {entry:?}");
        entry.steps.iter().map(|step| step.status == StepStatus::Done).collect()
    });
    assert_eq!(recorded.unwrap_or(vec![false; 2]), granted, "{outage:?}");
    assert!(told.is_none_or(|told| told == truth || told == Outcome::Unknown), "told {told:?}, and it is {truth:?}");
    if told.is_none_or(|told| told == Outcome::Failed) {
        assert_eq!(desk.session.pending_edits().unwrap().edits.len(), 2, "the edits are lost");
    }
    was_sprung.then_some(truth)
}

#[tokio::test]
async fn wherever_the_connection_drops_the_trail_ends_up_true() {
    let direct = two_databases().await;
    let (mut seen, (desk, relay)) = (Vec::new(), direct.relayed().await);
    apply_through(&direct, &desk, Outage::Dropped, || relay.trap(MOMENTS[0], |_, _| false)).await;
    let sent = relay.sent();
    let first = sent.iter().position(|message| message.contains("REPEATABLE READ;")).unwrap();
    let last = sent.iter().rposition(|message| message == COMMIT).unwrap();
    for (point, moment) in (0..=last - first).flat_map(|point| MOMENTS.map(|moment| (point, moment))) {
        let mut begun_at = None;
        let chooses = move |at, message: &str| {
            begun_at = begun_at.or(message.contains("REPEATABLE READ;").then_some(at));
            begun_at.is_some_and(|begun_at| at == begun_at + point)
        };
        seen.extend(apply_through(&direct, &desk, Outage::Dropped, || relay.trap(moment, chooses)).await);
    }
    assert!([Outcome::Failed, Outcome::Partial, Outcome::Applied].iter().all(|it| seen.contains(it)), "{seen:?}");
}

#[tokio::test]
async fn a_restart_or_a_crash_in_mid_plan_or_around_a_commit_leaves_the_trail_true() {
    let direct = two_databases().await;
    let (desk, relay) = direct.relayed().await;
    for outage in [Outage::Restarted, Outage::Crashed] {
        for (words, skipped, moment, expected) in [
            ("GRANT SELECT", 0, Moment::BeforeTheClientHears, Outcome::Failed),
            (COMMIT, 0, Moment::BeforeTheServerHears, Outcome::Failed),
            (COMMIT, 0, Moment::BeforeTheClientHears, Outcome::Partial),
            ("GRANT SELECT", 1, Moment::BeforeTheServerHears, Outcome::Partial),
            (COMMIT, 1, Moment::BeforeTheClientHears, Outcome::Applied),
        ] {
            let mut met = 0;
            let chooses = move |_, message: &str| {
                met += usize::from(message.contains(words));
                met > skipped
            };
            let outcome = apply_through(&direct, &desk, outage, || relay.trap(moment, chooses)).await;
            assert_eq!(outcome, Some(expected), "{outage:?} at {words:?}, {moment:?}");
        }
    }
}

#[tokio::test]
async fn the_servers_word_outranks_the_catalog_unless_it_has_crashed_since() {
    for major in BOTH_ENDS {
        let direct = Desk::new(major, "postgres", "").await;
        for (moment, outcome) in [(MOMENTS[1], Outcome::Applied), (MOMENTS[0], Outcome::Failed)] {
            let (desk, relay) = direct.relayed().await;
            let review = desk.review([Edit::assign("ann", "team")]).await;
            let trap = relay.trap(moment, |_, message| message == COMMIT);
            let _stopped = tokio::select! {
                stopped = trap => stopped.unwrap(),
                ended = desk.attempt(&review) => unreachable!("{ended:?}"),
            };
            if outcome == Outcome::Applied {
                direct.run("REVOKE team FROM ann").await;
            } else {
                direct.server.crash().await.unwrap();
                // One of these gets the id of the transaction that was lost, and commits.
                direct.run(&"BEGIN; SELECT pg_current_xact_id(); COMMIT;".repeat(20)).await;
            }
            let again =
                direct.reopen(endpoint(&relay.instead_of(&direct.server.url("postgres", "postgres"))), drop).await;
            assert_eq!(again.trail().await[0].row.outcome, outcome, "on {major}");
        }
    }
}
