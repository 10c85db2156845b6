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
