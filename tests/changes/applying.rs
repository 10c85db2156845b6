//! What can go wrong between the review and the last COMMIT.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use grantree_app::ErrorCode;
use grantree_app::api::{ApplyReview, Edit, Outcome, SessionEvent, StepStatus, Subject};
use grantree_testbed::relay::{COMMIT, Moment};
use grantree_testbed::{DEFAULT_MAJOR, Server};
use sqlx::{Executor, PgConnection};

use crate::desk::*;
use crate::edits::*;

pub const OTHER: &str = "CREATE DATABASE other;\n\\connect other\nCREATE TABLE t ();\n\\connect postgres\n";

/// Has the server run `body` after each GRANT in the database.
fn after_each_grant(body: &str) -> String {
    format!(
        "CREATE FUNCTION public.meddle() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN {body}; END $$;
         CREATE EVENT TRIGGER meddle ON ddl_command_end WHEN TAG IN ('GRANT') EXECUTE FUNCTION public.meddle();"
    )
}

async fn holding(desk: &Desk, sql: &'static str) -> PgConnection {
    let mut connection = desk.server.connect("postgres").await.unwrap();
    connection.execute(sql).await.unwrap();
    connection
}

async fn until_blocked(desk: &Desk) {
    while !desk.is("EXISTS (SELECT FROM pg_locks WHERE NOT granted)").await {
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

#[tokio::test]
async fn read_only_and_production_connections_are_guarded() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", "").await;
    let flagged = async |read_only, production| {
        let mut endpoint = endpoint(&desk.server.url("postgres", "postgres"));
        (endpoint.read_only, endpoint.production) = (read_only, production);
        desk.reopen(endpoint, |_| {}).await
    };
    let looking = flagged(true, false).await;
    assert_eq!(
        looking.attempt(&looking.review([create("new")]).await).await.unwrap_err().message,
        "this connection is read-only"
    );

    let live = flagged(false, true).await;
    let digest = live.review([create("new")]).await.digest;
    let apply = async |typed: &str| {
        let request = ApplyReview { digest: digest.clone(), reason: None, confirmation: Some(typed.into()) };
        live.session.apply_review(&live.connections, request).await
    };
    assert_eq!(apply("Test").await.unwrap_err().code, ErrorCode::Refused);
    assert!(desk.is("to_regrole('new') IS NULL").await);
    assert_eq!(apply("test").await.unwrap().outcome, Outcome::Applied);
}

#[tokio::test]
async fn only_a_change_to_what_was_reviewed_stops_an_apply() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", "").await;
    let review = desk.review([grant("team", "SELECT", "table s.t")]).await;
    desk.run("GRANT team TO bo").await;
    assert_eq!(desk.attempt(&review).await.unwrap_err().code, ErrorCode::ReviewOutdated);
    assert!(!desk.lets("team", "TABLE s.t").await);

    let review = desk.open_review(Subject::Pending).await;
    assert_eq!(review.gaining.users, 1);
    desk.run("CREATE ROLE aaa; CREATE TABLE s.a (); ALTER TABLE s.t ADD COLUMN note text; GRANT INSERT ON s.t TO ann")
        .await;
    desk.apply(&review).await;
}

#[tokio::test]
async fn a_server_that_ends_up_otherwise_is_rolled_back() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", &after_each_grant("REVOKE SELECT ON s.t FROM new")).await;
    let applied = desk.attempt(&desk.review([create("new"), grant("new", "SELECT", "table s.t")]).await).await.unwrap();
    let error = applied.error.unwrap();
    assert_eq!((applied.outcome, &*error.message), (Outcome::Failed, "the server did not end up as predicted"));
    assert_eq!(error.detail.unwrap(), "what `own` grants `new` on table `s.t` was nothing, not SELECT");
    assert!(desk.is("to_regrole('new') IS NULL").await);
    assert_eq!(desk.session.pending_edits().unwrap().edits.len(), 2, "the edits are not lost");
    assert_eq!(desk.trail().await[0].row.outcome, Outcome::Failed);
}

#[tokio::test]
async fn a_concurrent_grant_on_the_same_table_is_waited_for_and_kept() {
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", "").await;
        let review = desk.review([grant("bo", "SELECT", "table s.t")]).await;
        let mut rival = holding(&desk, "BEGIN; GRANT SELECT ON s.t TO ann").await;
        let commit = async {
            until_blocked(&desk).await;
            rival.execute("COMMIT").await.unwrap();
        };
        tokio::join!(desk.apply(&review), commit);
        assert!(desk.lets("ann", "TABLE s.t").await && desk.lets("bo", "TABLE s.t").await);
        assert_eq!(desk.trail().await.len(), 1);
    }
}

#[tokio::test]
async fn a_lock_ends_in_a_timeout_or_a_cancel_with_nothing_changed() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", "").await;
    let (before, review) = (desk.state().await, desk.review([create("new"), set_owner("table s.t", "new")]).await);
    let mut reader = holding(&desk, "BEGIN; TABLE s.t").await;
    let error = desk.attempt(&review).await.unwrap().error.unwrap();
    assert_eq!(
        (&*error.message, error.detail.as_deref()),
        ("another transaction held a lock for more than 5s", Some("ALTER TABLE s.t OWNER TO new;"))
    );

    let cancel = async {
        until_blocked(&desk).await;
        desk.session.cancel_apply();
    };
    assert_eq!(tokio::join!(desk.attempt(&review), cancel).0.unwrap().outcome, Outcome::Cancelled);
    reader.execute("COMMIT").await.unwrap();
    assert_same(&before, &desk.state().await, "after the cancel");
    desk.apply(&review).await;
}

#[tokio::test]
async fn a_plan_that_stops_halfway_reports_each_step_and_can_be_resumed_or_undone() {
    let desk = Desk::new(DEFAULT_MAJOR, "postgres", &format!("{OTHER}CREATE DATABASE third TEMPLATE other;")).await;
    desk.server.run("other", &after_each_grant("RAISE 'not today'")).await.unwrap();
    let before = desk.state().await;
    let edits = || {
        [
            create("new"),
            grant("new", "SELECT", "table s.t"),
            grant("new", "SELECT", "other:table public.t"),
            grant("new", "SELECT", "third:table public.t"),
        ]
    };
    let applied = desk.attempt(&desk.review(edits()).await).await.unwrap();
    let steps: Vec<_> = applied.steps.iter().map(|step| (&*step.database, step.status)).collect();
    assert_eq!(steps, [("postgres", StepStatus::Done), ("other", StepStatus::Failed), ("third", StepStatus::NotRun)]);
    assert_eq!((applied.outcome, &*applied.error.unwrap().message), (Outcome::Partial, "the server said: not today"));
    desk.undo(applied.entry).await;
    assert_same(&before, &desk.state().await, "after the undo");

    let entry = desk.attempt(&desk.review(edits()).await).await.unwrap().entry;
    desk.server.run("other", "DROP EVENT TRIGGER meddle").await.unwrap();
    let rest = desk.open_review(Subject::Resume { entry }).await;
    assert_eq!(statements(&rest), ["GRANT SELECT ON TABLE public.t TO new;"; 2]);
    let resumed = desk.apply(&rest).await;
    assert_eq!((desk.trail().await[1].row.resumed_by, desk.trail().await[1].row.can_resume), (Some(resumed), false));
    let [by_first, by_last] =
        [desk.open_review(Subject::Undo { entry }).await, desk.open_review(Subject::Undo { entry: resumed }).await];
    assert_eq!((&by_first.title, &by_first.script), (&by_last.title, &by_last.script));
    let (whole, undo) = (desk.state().await, desk.apply(&by_last).await);
    assert_same(&before, &desk.state().await, "after one undo of both halves");
    let halves: Vec<_> = desk.trail().await[1..3].iter().map(|half| (half.row.undone_by, half.row.can_undo)).collect();
    assert_eq!(halves, [(Some(undo), false); 2]);
    desk.undo(undo).await;
    assert_same(&whole, &desk.state().await, "after the undo is undone");
}

#[tokio::test]
async fn more_objects_than_the_server_can_lock_take_several_transactions() {
    let server =
        Server::builder(18).conf("max_locks_per_transaction = 10\nmax_connections = 10").start().await.unwrap();
    prepare(&server, &(0..250).map(|n| format!("CREATE TABLE s.t{n} ();")).collect::<String>()).await;
    let plain = Desk::on(server, "postgres", "postgres").await;
    let events = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&events);
    let desk = plain
        .reopen(endpoint(&plain.server.url("postgres", "postgres")), move |event| heard.lock().unwrap().push(event))
        .await;
    desk.there_and_back((0..250).map(|n| grant("ann", "SELECT", &format!("table s.t{n}"))), async |review| {
        assert_eq!(review.transactions.len(), 3);
        assert!(
            warnings(review)[0]
                .contains("3 transactions in `postgres`, since the server cannot lock so many objects at once")
        );
        assert!(events.lock().unwrap().contains(&SessionEvent::Applying {
            done: 3,
            total: 3,
            database: "postgres".into()
        }));
    })
    .await;
}

#[tokio::test]
async fn the_server_is_asked_about_a_commit_whose_answer_was_lost() {
    let direct = Desk::new(DEFAULT_MAJOR, "postgres", "").await;
    for (reaches_server, outcome) in [(false, Outcome::Failed), (true, Outcome::Applied)] {
        let (desk, relay) = direct.relayed().await;
        let review = desk.review([Edit::assign("ann", "team")]).await;
        let moment = if reaches_server { Moment::BeforeTheClientHears } else { Moment::BeforeTheServerHears };
        let stopped = relay.trap(moment, |_, message| message == COMMIT);
        let applied = tokio::join!(desk.attempt(&review), async { drop(stopped.await) }).0.unwrap();
        assert!([outcome, Outcome::Unknown].contains(&applied.outcome));
        while desk.trail().await[0].row.outcome == Outcome::Unknown {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
        let entry = &direct.trail().await[0];
        assert_eq!(
            (entry.row.outcome, direct.is("pg_has_role('ann', 'team', 'MEMBER')").await),
            (outcome, reaches_server)
        );
        assert!(entry.detail.as_ref().unwrap().starts_with("interrupted at COMMIT; the server says"));
        if reaches_server {
            let undo = direct.open_review(Subject::Undo { entry: entry.row.id }).await;
            assert!(warnings(&undo)[0].starts_with("this was applied at `127.0.0.1:"), "{:?}", undo.warnings);
        }
    }
}

#[tokio::test]
async fn nothing_is_left_in_the_session_for_a_pooler_to_pass_on() {
    let server = Server::builder(DEFAULT_MAJOR).conf("log_statement = all").start().await.unwrap();
    prepare(&server, "GRANT SELECT ON s.t TO ann WITH GRANT OPTION; SET ROLE ann; GRANT SELECT ON s.t TO bo;").await;
    let desk = Desk::on(server, "postgres", "postgres").await;
    let start = desk.server.log().len();
    desk.change([revoke("bo", "SELECT", "table s.t")]).await;
    let log = &desk.server.log()[start..];
    assert!(log.contains("SET LOCAL ROLE ann") && !log.contains("execute ") && !log.contains("advisory"), "{log}");
    assert_eq!(log.matches("SET ").count(), log.matches("SET LOCAL ").count() + log.matches("OFFSET ").count());
}
