//! The clock that a caller gives, and what the log says of reading, planning and applying.

use std::fs::{self, File};
use std::sync::{Arc, Mutex};

use grantree_app::api::{ApplyReview, Edit, Outcome, Subject};
use grantree_app::{Applier, Clock, Editor, Home, OpenServer};
use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server};
use jiff::Timestamp;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::fmt::{self, format::FmtSpan};
use tracing_subscriber::prelude::*;

use crate::desk::{endpoint, prepare};
use crate::people::support::{LATER, LATEST, until};

#[tokio::test]
async fn expiry_goes_by_the_clock_and_the_log_has_spans_without_secrets() {
    let (server, folder) = (Server::start(DEFAULT_MAJOR).await.unwrap(), tempfile::tempdir().unwrap());
    prepare(&server, "").await;
    let log = folder.path().join("log");
    let layer = fmt::layer().with_span_events(FmtSpan::CLOSE).with_ansi(false).with_writer(File::create(&log).unwrap());
    let ours = Targets::new().with_target("grantree_app", LevelFilter::TRACE);
    // With only one subscriber, tracing would ask whichever test's thread came first whether a span is wanted.
    let _second = tracing::Dispatch::new(tracing_subscriber::registry());
    let _logging = tracing_subscriber::registry().with(layer.with_filter(ours)).set_default();

    let time = Arc::new(Mutex::new(Timestamp::now()));
    let shown = Arc::clone(&time);
    let home = Home::at(folder.path()).with_clock(Clock::new(move || *shown.lock().unwrap()));
    let open = OpenServer::follow(endpoint(&server.url("postgres", "postgres")), home.clock(), drop).await.unwrap();
    let applier = Applier::new(Arc::new(Editor::new(Arc::new(open))));
    let password = applier.editor.password_edit("bo".into(), Some("hidden-1".into())).unwrap();
    let edits: Vec<Edit> = vec![until("ann", "team", LATER), password];
    let digest = applier.editor.open_review(&home, Subject::Alone { edits }).await.unwrap().digest;
    let applied = applier.apply_review(&home, ApplyReview { digest, reason: None, confirmation: None }).await.unwrap();
    assert_eq!(applied.outcome, Outcome::Applied);

    assert_eq!(applier.expire(&home, None, None).await.unwrap(), []);
    *time.lock().unwrap() = LATEST.parse().unwrap();
    let ended = applier.expire(&home, None, None).await.unwrap();
    assert_eq!(ended.iter().map(|one| (&*one.member, &one.problem)).collect::<Vec<_>>(), [("ann", &None)]);

    let log = fs::read_to_string(log).unwrap();
    for span in ["read{address=", "plan{transactions=1 problems=0}", "apply{transactions=1}"] {
        assert!(log.lines().any(|line| line.contains(span) && line.contains("time.busy")), "no {span} in {log}");
    }
    for secret in [PASSWORD, "hidden-1", "SCRAM"] {
        assert!(!log.contains(secret), "the log holds {secret}");
    }
}

#[tokio::test]
async fn a_length_of_time_counts_from_apply_and_a_stopped_server_says_that_nothing_changed() {
    let (server, folder) = (Server::start(DEFAULT_MAJOR).await.unwrap(), tempfile::tempdir().unwrap());
    prepare(&server, "").await;
    let at = |time: &str| format!("2100-01-01T{time}Z");
    let time: Arc<Mutex<Timestamp>> = Arc::new(Mutex::new(at("09:00:00").parse().unwrap()));
    let shown = Arc::clone(&time);
    let home = Home::at(folder.path()).with_clock(Clock::new(move || *shown.lock().unwrap()));
    let open = OpenServer::follow(endpoint(&server.url("postgres", "postgres")), home.clock(), drop).await.unwrap();
    let applier = Applier::new(Arc::new(Editor::new(Arc::new(open))));
    let review_for = async |member: &str| {
        let (member, role, from, reason) = (member.into(), "team".into(), at("07:00:00"), String::new());
        let edit = Edit::AssignFor { member, role, from, seconds: 3600, reason, limit_standing: false };
        applier.editor.stage_verbatim(vec![edit]);
        let review = applier.editor.open_review(&home, Subject::Pending).await.unwrap();
        assert!(review.title.ends_with("for 1 hour"), "{}", review.title);
        ApplyReview { digest: review.digest, reason: None, confirmation: None }
    };

    let request = review_for("ann").await;
    *time.lock().unwrap() = at("09:40:00.2").parse().unwrap();
    assert_eq!(applier.apply_review(&home, request).await.unwrap().outcome, Outcome::Applied);
    let ends = Vec::from_iter(applier.editor.evaluator().catalog().timers.iter().map(|it| it.until.to_string()));
    assert_eq!(ends, [at("10:40:01")]);

    let request = review_for("bo").await;
    server.stop().await.unwrap();
    let error = applier.apply_review(&home, request).await.unwrap_err();
    assert!(error.help.as_ref().is_some_and(|help| help.starts_with("Nothing was changed.")), "{error:?}");
}
