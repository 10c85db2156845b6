//! What 0.1.0 stored. The files in `written` stand for those that people have kept, and are never to be made afresh.
//!
//! That release saved the connection `shop` to a PostgreSQL 17 set up by `server.sql`. It began a history, made three
//! changes, accepted a finding and took `shop.grantree.gz`; `grantree.db.gz` is its store at that point. It then
//! installed the team schema and made one more change; `team.sql` is pg_dump's copy of that schema.

use std::fs::File;
use std::path::Path;

use flate2::read::GzDecoder;
use grantree_app::api::*;
use grantree_app::{App, Home};
use grantree_testbed::Server;
use sqlx::{AssertSqlSafe, Connection, Executor, SqliteConnection};

const ALL: Range = Range::FIRST;
const THREE_CHANGES: &str = "GRANT SELECT ON orders TO team; GRANT team TO ann; GRANT oncall TO bo";

async fn server() -> Server {
    let server = Server::builder(17).hba("host all all 127.0.0.1/32 trust").start().await.unwrap();
    server.run("postgres", include_str!("written/server.sql")).await.unwrap();
    server.run("postgres", THREE_CHANGES).await.unwrap();
    server
}

async fn ask(server: &Server, query: &'static str) -> String {
    sqlx::query_scalar(query).fetch_one(&mut server.connect("postgres").await.unwrap()).await.unwrap()
}

/// With this server's identifier and port in the place of the first one's.
async fn unpack_store(home: &Path, server: &Server) {
    let path = home.join("grantree.db");
    let mut packed = GzDecoder::new(&include_bytes!("written/grantree.db.gz")[..]);
    std::io::copy(&mut packed, &mut File::create(&path).unwrap()).unwrap();
    let (id, port) = (ask(server, "SELECT system_identifier::text FROM pg_control_system()").await, server.port());
    let sql = format!(
        "UPDATE connections SET parameters = replace(parameters, '39435', '{port}');
         UPDATE audit SET server_id = '{id}', address = '127.0.0.1:{port}'; UPDATE history SET server_id = '{id}';
         UPDATE timer_event SET server = '{id}', address = '127.0.0.1:{port}'; UPDATE acceptance SET server = '{id}'"
    );
    let mut store = SqliteConnection::connect(&format!("sqlite://{}", path.display())).await.unwrap();
    store.execute(AssertSqlSafe(sql)).await.unwrap();
    store.close().await.unwrap();
}

async fn timed(app: &App) -> Vec<String> {
    let rows = app.answer(|open| open.list_timed(ListTimed { search: String::new(), range: ALL })).await.unwrap().rows;
    rows.iter().map(|row| format!("{} {} {} {} {}", row.member, row.role, row.until, row.reason, row.shared)).collect()
}

async fn apply(app: &App, subject: Subject) {
    let Review { digest, confirmation, problems, .. } = app.open_review(subject).await.unwrap();
    assert_eq!(problems, []);
    let applied = app.apply_review(ApplyReview { digest, reason: None, confirmation }).await.unwrap();
    assert_eq!((applied.outcome, applied.notices), (Outcome::Applied, Vec::new()));
}

async fn changes_since(app: &App, old: SnapshotRef) -> Vec<String> {
    let sides = Sides { old: Some(old), new: None };
    let changes = app.list_changes(ListChanges { sides, search: String::new(), topic: None, range: ALL }).await;
    let mut texts: Vec<String> = changes.unwrap().page.rows.into_iter().map(|row| row.text).collect();
    texts.sort();
    texts
}

#[tokio::test]
async fn its_store_and_its_snapshot_are_used_as_they_are() {
    let (server, home) = (server().await, tempfile::tempdir().unwrap());
    unpack_store(home.path(), &server).await;
    let app = App::with_home(Home::at(home.path()), Some("shop".into()));
    let info = app.open_session(OpenSession { connection_id: None, password: None }, drop).await.unwrap();
    assert_eq!((&*info.name, info.colour, info.production), ("shop", Some(Colour::Red), true));
    assert_eq!(app.lost_store().await.unwrap(), None);
    assert_eq!(timed(&app).await, ["bo oncall 2100-01-01T00:00:00Z on call false"]);

    let filter = FindingFilter { accepted: true, ..FindingFilter::default() };
    let accepted = app.finding_detail(FindingRef { id: "500ab280dd6a937b".into(), filter }).await.unwrap();
    assert_eq!((accepted.rule.id, &*accepted.accepted.unwrap().reason), ("escalation", "break glass"));

    let history = app.list_history().await.unwrap();
    assert_eq!((history.retention_days, history.problem), (Some(36500), None));
    assert_eq!(history.entries.iter().map(|entry| entry.id).collect::<Vec<_>>(), [2, 1]);
    let three = ["`ann` joined `team`", "`bo` joined `oncall`", "granted SELECT on table `public.orders` to `team`"];
    assert_eq!(changes_since(&app, SnapshotRef::History { id: 1 }).await, three);
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/compat/written/shop.grantree.gz").to_owned();
    assert_eq!(changes_since(&app, SnapshotRef::File { path }).await, [""; 0]);

    let trail = app.list_audit(ListAudit { filter: AuditFilter::default(), range: ALL }).await.unwrap().rows;
    let entries: Vec<_> = trail.iter().map(|row| (row.id, row.reason.as_deref(), row.can_undo)).collect();
    assert_eq!(entries, [(3, Some("on call"), true), (2, None, true), (1, Some("month end"), true)]);
    for row in trail {
        apply(&app, Subject::Undo { entry: row.id }).await;
    }
    let left = "SELECT concat(has_table_privilege('team', 'orders', 'SELECT'), pg_has_role('ann', 'team', 'MEMBER'),
                              pg_has_role('bo', 'oncall', 'MEMBER'))";
    assert_eq!((ask(&server, left).await, timed(&app).await), ("fff".to_owned(), Vec::new()));
}

#[tokio::test]
async fn its_team_schema_is_read_and_written() {
    let (server, home) = (server().await, tempfile::tempdir().unwrap());
    server.run("postgres", "GRANT oncall TO ann").await.unwrap();
    server.run("postgres", include_str!("written/team.sql")).await.unwrap();
    let app = App::with_home(Home::at(home.path()), Some(server.url("postgres", "postgres")));
    app.open_session(OpenSession { connection_id: None, password: None }, drop).await.unwrap();
    let both = ["bo oncall 2100-01-01T00:00:00Z on call true", "ann oncall 2200-01-01T00:00:00Z cover true"];
    assert_eq!(timed(&app).await, both);

    let edit =
        Edit::EndTimed { member: "bo".into(), role: "oncall".into(), grantor: Some("postgres".into()), due: None };
    apply(&app, Subject::Alone { edits: vec![edit] }).await;
    assert_eq!(ask(&server, "SELECT string_agg(member::text, ' ') FROM grantree.timed").await, "ann");
    let events = app.list_server_events(ListServerEvents { role: None, search: String::new(), range: ALL }).await;
    let events: Vec<_> = events.unwrap().rows.into_iter().map(|event| (event.id, event.summary)).collect();
    assert_eq!(events.iter().map(|(id, _)| id).collect::<Vec<_>>(), ["3", "2", "1"]);
    assert_eq!(events[2].1, "Install the team schema in postgres");
}
