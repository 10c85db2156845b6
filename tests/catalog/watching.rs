use std::time::Duration;

use grantree_app::api::{OpenSession, RoleRef, SessionEvent, SetWaitLimit};
use grantree_app::connections::Connections;
use grantree_app::{App, ErrorCode, Home};
use grantree_remote::{ReadError, Reader};
use grantree_testbed::relay::{Moment, Relay};
use grantree_testbed::{DEFAULT_MAJOR, Server};
use sqlx::Executor;
use tokio::sync::mpsc;
use tokio::time::timeout;

use crate::support::*;

/// One of every sort of change that a catalog shows, in an order that works.
const CHANGES: &[(&str, &str)] = &[
    ("postgres", "CREATE ROLE ann; CREATE ROLE team"),
    ("postgres", "GRANT team TO ann"),
    ("postgres", "GRANT team TO ann WITH ADMIN OPTION"),
    ("postgres", "ALTER ROLE ann LOGIN"),
    ("postgres", "ALTER ROLE ann IN DATABASE postgres SET work_mem = '8MB'"),
    ("postgres", "COMMENT ON ROLE team IS 'x [group]'"),
    ("postgres", "GRANT CREATE ON TABLESPACE pg_default TO team"),
    ("postgres", "CREATE DATABASE far"),
    ("far", "CREATE SCHEMA s; CREATE TABLE s.t (id int, pay int); CREATE SEQUENCE s.n; CREATE TABLE s.kid (LIKE s.t)"),
    ("far", "GRANT USAGE ON SCHEMA s TO ann"),
    ("far", "GRANT SELECT ON s.t TO ann"),
    ("far", "GRANT UPDATE (pay) ON s.t TO ann"),
    ("far", "ALTER TABLE s.kid INHERIT s.t"),
    ("far", "ALTER TABLE s.t RENAME pay TO salary"),
    ("far", "ALTER TABLE s.t ALTER id SET DEFAULT nextval('s.n')"),
    ("far", "CREATE FUNCTION s.f() RETURNS bool LANGUAGE sql AS 'SELECT true'"),
    ("far", "ALTER TABLE s.t ADD CHECK (s.f())"),
    ("far", "CREATE VIEW s.v AS SELECT id FROM s.t"),
    ("far", "CREATE OR REPLACE VIEW s.v AS SELECT id FROM s.t WHERE salary > 0"),
    ("far", "CREATE POLICY p ON s.t USING (id > 0)"),
    ("far", "ALTER POLICY p ON s.t TO team"),
    ("far", "ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO team"),
    ("far", "CREATE TYPE s.mood AS ENUM ()"),
    ("far", "REVOKE USAGE ON LANGUAGE plpgsql FROM PUBLIC"),
    ("far", "CREATE FOREIGN DATA WRAPPER w"),
    ("far", "CREATE SERVER x FOREIGN DATA WRAPPER w"),
    ("postgres", "ALTER ROLE ann RENAME TO anne"),
    ("postgres", "ALTER DATABASE far RENAME TO near"),
    ("postgres", "DROP DATABASE near"),
];

#[tokio::test]
async fn every_sort_of_change_is_noticed_and_leaves_what_a_fresh_read_gives() {
    for major in [14, 18] {
        let server = Server::start(major).await.unwrap();
        let (mut reader, mut last) = Reader::open(connector(&server, "postgres", "postgres"), &|_| {}).await.unwrap();
        let parameter = (major >= 15).then_some(("postgres", "GRANT SET ON PARAMETER log_statement TO team"));
        for (database, sql) in CHANGES.iter().copied().chain(parameter) {
            server.run(database, sql).await.unwrap();
            let seen = reader.poll().await.unwrap().unwrap_or_else(|| panic!("{major} missed: {sql}"));
            assert!(seen != last, "{major} shows nothing of: {sql}");
            last = seen;
        }
        assert!(last == catalog(&server, "postgres", "postgres").await);
    }
}

#[tokio::test]
async fn ordinary_work_causes_no_reading_and_an_idle_server_gets_one_query() {
    let server = Server::builder(DEFAULT_MAJOR).conf("log_statement = all\nautovacuum = off").start().await.unwrap();
    server.run("postgres", "CREATE TABLE t (id int); CREATE TEMP TABLE first ()").await.unwrap();
    let (mut reader, _) = Reader::open(connector(&server, "postgres", "postgres"), &|_| {}).await.unwrap();

    let mut worker = server.connect("postgres").await.unwrap();
    worker.execute("INSERT INTO t VALUES (1); CREATE TEMP TABLE scratch (id serial CHECK (id > 0))").await.unwrap();
    assert!(reader.poll().await.unwrap().is_none());

    let before = server.log().matches("statement:").count();
    assert!(reader.poll().await.unwrap().is_none());
    assert_eq!(server.log().matches("statement:").count() - before, 1);
}

#[tokio::test]
async fn a_database_is_read_once_it_can_be() {
    let script = "CREATE ROLE adm LOGIN PASSWORD; CREATE DATABASE late; REVOKE CONNECT ON DATABASE late FROM PUBLIC;";
    let server = server_with(DEFAULT_MAJOR, script).await;
    let session = session(&server, "adm", "postgres").await;
    let is_unread =
        || session.session_info().unwrap().databases.iter().any(|one| one.name == "late" && one.unread.is_some());
    for (sql, unread) in
        [("GRANT CONNECT ON DATABASE late TO adm", false), ("REVOKE ALL ON DATABASE late FROM adm", true)]
    {
        assert_ne!(is_unread(), unread);
        server.run("postgres", sql).await.unwrap();
        session.refresh().await.unwrap();
        assert_eq!(is_unread(), unread);
    }
}

#[tokio::test]
async fn a_session_follows_changes_and_outages_by_itself() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    let home = tempfile::tempdir().unwrap();
    let app = App::with_connections(Connections::in_home(home.path()), Some(server.url("postgres", "postgres")));
    let (sender, mut events) = mpsc::unbounded_channel();
    let listener = move |event| {
        if !matches!(event, SessionEvent::Progress { .. }) {
            sender.send(event).ok();
        }
    };
    app.open_session(OpenSession { connection_id: None, password: None }, listener).await.unwrap();
    let ann = async || app.ask(|session| session.role_detail(RoleRef { role: "ann".into() })).await;

    server.run("postgres", "CREATE ROLE ann").await.unwrap();
    assert_eq!(timeout(Duration::from_secs(5), events.recv()).await.unwrap(), Some(SessionEvent::Changed));
    assert_eq!(ann().await.unwrap().summary.name, "ann");

    server.stop().await.unwrap();
    let patience = Duration::from_secs(30);
    assert!(matches!(timeout(patience, events.recv()).await.unwrap(), Some(SessionEvent::Stale { .. })));
    assert!(ann().await.is_ok(), "the last catalog stays in use");
    server.restart().await.unwrap();
    while timeout(patience, events.recv()).await.unwrap() != Some(SessionEvent::Live) {}

    app.close_session().await.unwrap();
    assert_eq!(ann().await.unwrap_err().code, ErrorCode::Cancelled);
    assert_eq!(timeout(patience, events.recv()).await.unwrap(), None, "the watcher has let go");
}

#[tokio::test]
async fn the_window_says_what_it_awaits_keeps_its_limit_and_names_what_it_could_not_read() {
    let server = server_with(DEFAULT_MAJOR, "CREATE DATABASE ops ALLOW_CONNECTIONS false;").await;
    let (relay, home) = (Relay::to(&server).await.unwrap(), tempfile::tempdir().unwrap());
    let url = relay.instead_of(&server.url("postgres", "postgres"));
    let start = || App::with_home(Home::at(home.path()), Some(url.clone()));
    assert_eq!(start().wait_limit().await.unwrap(), 60);
    start().set_wait_limit(SetWaitLimit { seconds: 90 }).await.unwrap();

    let (app, (sender, mut events)) = (start(), mpsc::unbounded_channel());
    let listener = move |event| _ = sender.send(event);
    app.open_session(OpenSession { connection_id: None, password: None }, listener).await.unwrap();
    let unread = app.expiry_routes().await.unwrap().unread;
    assert_eq!(unread, ["Database `ops` may hold the team schema, and was not read: it accepts no connections."]);

    while events.try_recv().is_ok() {}
    let _silence = relay.trap(Moment::BeforeTheClientHears, |_, message| message.contains("pg_current_snapshot"));
    let Some(SessionEvent::Waiting { message: Some(message) }) = events.recv().await else { unreachable!() };
    assert!(message.contains("whether anything has changed; giving up after 90 s"), "{message}");
    app.set_wait_limit(SetWaitLimit { seconds: 3 }).await.unwrap();
    assert_eq!(events.recv().await, Some(SessionEvent::Waiting { message: None }));
    assert!(matches!(events.recv().await, Some(SessionEvent::Stale { error }) if error.code == ErrorCode::Unreachable));
    while events.recv().await.unwrap() != SessionEvent::Live {}
}

#[tokio::test]
async fn another_server_behind_the_same_port_is_not_taken_for_the_first() {
    let (staging, production) = (Server::start(16).await.unwrap(), Server::start(17).await.unwrap());
    let tunnel = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = staging.url("postgres", "postgres");
    let url = url.replace(&format!(":{}/", staging.port()), &format!(":{}/", tunnel.local_addr().unwrap().port()));
    let (redirect, target) = tokio::sync::watch::channel(staging.port());
    tokio::spawn(async move {
        while let Ok((mut near, _)) = tunnel.accept().await {
            let port = *target.borrow();
            let mut far = tokio::net::TcpStream::connect(("127.0.0.1", port)).await.unwrap();
            tokio::spawn(async move { tokio::io::copy_bidirectional(&mut near, &mut far).await });
        }
    });
    let (mut reader, _) =
        Reader::open(grantree_remote::connect::Connector::parse(&url).unwrap(), &|_| {}).await.unwrap();

    redirect.send(production.port()).unwrap();
    staging.stop().await.unwrap();
    assert!(matches!(reader.poll().await, Err(ReadError::Query(_))));
    assert!(matches!(reader.poll().await, Err(ReadError::DifferentServer)));
}
