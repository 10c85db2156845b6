//! What a snapshot of a real server holds, and what it leaves out.

use std::collections::BTreeSet;
use std::path::Path;

use grantree_app::api::{ApplyReview, Edit, ExportSnapshot, SnapshotRef, StageEdits, Subject};
use grantree_app::connections::{Connections, Endpoint, Source};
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

#[tokio::test]
async fn no_host_is_left_in_a_name_or_in_why_a_database_is_unread() {
    let hba = "host all all 127.0.0.1/32 trust";
    let server = Server::builder(DEFAULT_MAJOR).hba(hba).start().await.unwrap();
    server.run("postgres", "CREATE DATABASE shut").await.unwrap();
    let folder = tempfile::tempdir().unwrap();
    let home = Connections::in_home(folder.path());
    // With `hostaddr` this directory is not used. Its name holds the word that parts the two in an address.
    let host = folder.path().join("db at work").display().to_string();
    // The server's refusal quotes the library that it cannot find.
    server.run("postgres", &format!("ALTER DATABASE shut SET session_preload_libraries = '{host}'")).await.unwrap();
    let source = format!("host='{host}' hostaddr=127.0.0.1 port={} user=postgres dbname=postgres", server.port());
    let endpoint = home.endpoint(&Source::Text(source), None).await.unwrap();
    let written = |session: &Session, include_host| {
        let mut file = Vec::new();
        session.write_snapshot(include_host, &mut file).unwrap();
        String::from_utf8(file).unwrap()
    };
    for (name, is_kept) in
        [("orders db", true), (&host.to_uppercase(), false), ("workshop", true), ("via 127.0.0.1", false)]
    {
        let saved = Endpoint { name: name.into(), connection_id: Some("1".into()), ..endpoint.clone() };
        let session = Session::read(saved, drop).await.unwrap();
        let (whole, file) = (written(&session, true), written(&session, false));
        assert_eq!(file.contains(name), is_kept, "{name}");

        let path = folder.path().join("whole.grantree").display().to_string();
        std::fs::write(&path, &whole).unwrap();
        let copy = home.open_snapshot(SnapshotRef::File { path }).await.unwrap();
        let why = copy.current().readable_database("shut").unwrap_err().to_string();
        assert!(why.contains(&host), "{why}");
        for file in [file, written(&copy, false)] {
            assert!(!file.contains("db at work") && !file.contains("127.0.0.1"));
            assert!(opened(file).readable_database("shut").is_err());
        }
    }
}
