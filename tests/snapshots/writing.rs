//! What a snapshot of a real server holds, and what it leaves out.

use std::collections::BTreeSet;
use std::path::Path;

use grantree_app::api::{ApplyReview, Edit, ExportSnapshot, StageEdits, Subject};
use grantree_app::connections::{Connections, Source};
use grantree_app::{ErrorCode, Session};
use grantree_store::snapshot::{self, Provenance};
use grantree_testbed::{DEFAULT_MAJOR, DEMO_ADMIN, DEMO_DATABASE, PASSWORD, Server};

use crate::support::{FORMAT_1, catalog, offline, opened, written};

const DEMO: &str = "../src-tauri/app/snapshots/demo.grantree.gz";

/// The built-in parameters depend on how PostgreSQL was compiled.
fn portable_lines(file: &str) -> BTreeSet<&str> {
    file.lines().filter(|line| !(line.contains(r#""kind":"parameter""#) && line.contains(r#""system":true"#))).collect()
}

#[tokio::test]
async fn the_built_in_demo_is_up_to_date() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    server.load_demo().await.unwrap();
    let mut catalog = catalog(&server, DEMO_ADMIN, DEMO_DATABASE).await;
    catalog.server.identifier = None;
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(DEMO);
    if std::env::var_os("UPDATE_DEMO").is_some() {
        snapshot::write_gzipped(&catalog, &Provenance::default(), &mut std::fs::File::create(&path).unwrap()).unwrap();
    }
    let (kept, fresh) = (written(opened(std::fs::read(path).unwrap()).catalog()), written(&catalog));
    let (kept_lines, fresh_lines) = (portable_lines(&kept), portable_lines(&fresh));
    let differing: Vec<_> = kept_lines.symmetric_difference(&fresh_lines).take(6).collect();
    assert!(differing.is_empty(), "run `cargo xtask demo-snapshot`; these lines differ: {differing:#?}");

    // One role and one grant are a few lines of a diff, however many follow them.
    server.run(DEMO_DATABASE, "CREATE ROLE aaa; GRANT SELECT ON sales.orders TO aaa").await.unwrap();
    let mut later = crate::support::catalog(&server, DEMO_ADMIN, DEMO_DATABASE).await;
    later.server.identifier = None;
    let later = written(&later);
    let later_lines = portable_lines(&later);
    let differing: Vec<_> = fresh_lines.symmetric_difference(&later_lines).collect();
    assert!((4..=5).contains(&differing.len()), "{differing:#?}");
    assert_eq!(later.matches(r#""name":"pg_read_file""#).count(), 4, "its overloads, in one database for all");
}

#[tokio::test]
async fn a_snapshot_holds_no_secret_and_no_host_unless_asked() {
    let server = Server::builder(DEFAULT_MAJOR).start().await.unwrap();
    let setup = format!(
        "CREATE ROLE app LOGIN PASSWORD '{PASSWORD}'; ALTER ROLE app SET app.jwt_secret = 'hidden-1';
         ALTER ROLE app SET shop.pepper = 'hidden-2'; ALTER ROLE app SET application_name = 'password=hidden-3';
         ALTER ROLE app SET work_mem = '77MB'; ALTER ROLE app SET pgaudit.log = 'write';
         CREATE FOREIGN DATA WRAPPER w; CREATE SERVER s FOREIGN DATA WRAPPER w OPTIONS (host 'hidden-4');
         CREATE USER MAPPING FOR app SERVER s OPTIONS (password 'hidden-5')"
    );
    server.run("postgres", &setup).await.unwrap();
    let home = tempfile::tempdir().unwrap();
    let source = Source::Text(server.url("postgres", "postgres"));
    let endpoint = Connections::in_home(home.path()).endpoint(&source, None).await.unwrap();
    let session = Session::read(endpoint, |_| {}).await.unwrap();
    let export = |session: &Session, include_host| {
        let path = home.path().join("a.grantree").display().to_string();
        session.export_snapshot(&ExportSnapshot { path: path.clone(), include_host }).unwrap();
        std::fs::read_to_string(path).unwrap()
    };

    let file = export(&session, false);
    for secret in ["hidden-", PASSWORD, "SCRAM-SHA", "127.0.0.1"] {
        assert!(!file.contains(secret), "the file holds {secret}");
    }
    for kept in [r#""value":"77MB""#, r#""value":"write""#, r#"{"name":"app.jwt_secret"}"#, r#""at":"20"#] {
        assert!(file.contains(kept), "the file lacks {kept}");
    }
    assert!(export(&session, true).contains(&format!(r#""address":"127.0.0.1:{}""#, server.port())));

    // What stands for a missing value must never reach a server as one.
    let copy = std::sync::Arc::new(offline(opened(&file)));
    let clone = Edit::CloneRole { source: "app".into(), name: "twin".into() };
    copy.stage_edits(StageEdits { edits: vec![clone], replacing: None }).unwrap();
    let script = copy.open_review(&Connections::in_home(home.path()), Subject::Pending).await.unwrap().script;
    assert!(script.contains("CREATE ROLE twin") && !script.contains("left out"), "{script}");
}

#[tokio::test]
async fn edits_to_a_snapshot_are_reviewed_but_neither_applied_nor_exported() {
    let home = tempfile::tempdir().unwrap();
    let (connections, session) = (Connections::in_home(home.path()), std::sync::Arc::new(offline(opened(FORMAT_1))));
    session.stage_edits(StageEdits { edits: vec![Edit::assign("größe", "team")], replacing: None }).unwrap();
    let review = session.open_review(&connections, Subject::Pending).await.unwrap();
    assert_eq!((review.script.as_str(), review.gaining.users), ("BEGIN;\nGRANT team TO \"größe\";\nCOMMIT;\n", 1));

    let request = ApplyReview { digest: review.digest, reason: None, confirmation: None };
    let refusal = session.apply_review(&connections, request).await.unwrap_err();
    assert_eq!(
        (refusal.code, &*refusal.message),
        (ErrorCode::Refused, "`test` is a snapshot, with no server behind it")
    );

    let path = home.path().join("copy.grantree.GZ");
    session.export_snapshot(&ExportSnapshot { path: path.display().to_string(), include_host: false }).unwrap();
    let copy = std::fs::read(path).unwrap();
    assert_eq!(copy[..2], [0x1F, 0x8B]);
    assert!(opened(copy).catalog() == opened(FORMAT_1).catalog());
}
