//! Sessions, past queries and one's own password.

use grantree_app::ErrorCode;
use grantree_app::api::{ChangePassword, EndSession, ListActivity, Outcome, SessionRow};
use grantree_remote::connect::Connector;
use grantree_testbed::{PASSWORD, Server};

use super::support::{ALL, answer, eventually};
use crate::desk::{BOTH_ENDS, Desk, prepare};

fn of(user: &str) -> ListActivity {
    ListActivity { user: Some(user.into()), search: String::new(), range: ALL }
}

fn ending(row: &SessionRow) -> EndSession {
    EndSession { user: row.user.clone(), pid: row.pid, started: row.started.clone(), confirmation: None }
}

#[tokio::test]
async fn sessions_and_past_queries_are_listed_and_one_session_is_ended() {
    for major in BOTH_ENDS {
        let server =
            Server::builder(major).conf("shared_preload_libraries = pg_stat_statements").start().await.unwrap();
        prepare(&server, "CREATE DATABASE other; GRANT pg_signal_backend TO adm;").await;
        let desk = Desk::on(server, "postgres", "postgres").await;
        let mut sessions = Vec::new();
        for sql in ["SELECT 'first'", "ALTER ROLE ann PASSWORD 'hush'", "SELECT 'postgres://ann:hush@db/x'"] {
            let mut session = desk.server.connect_as("ann", "other").await.unwrap();
            answer(&mut session, sql).await;
            sessions.push(session);
        }
        let (app, _) = desk.window("postgres").await;
        let rows = app.list_sessions(of("ann")).await.unwrap().rows;
        let queries: Vec<&str> = rows.iter().map(|row| row.query.as_deref().unwrap()).collect();
        assert_eq!(queries, ["SELECT 'first'", "ALTER ROLE ann PASSWORD <hidden>", "SELECT 'postgres://ann: <hidden>"]);
        assert_eq!([rows[0].database.as_deref(), rows[0].state.as_deref()], [Some("other"), Some("idle")]);
        assert!(rows[0].started.as_ref().unwrap().parse::<jiff::Timestamp>().is_ok());
        assert_eq!(app.presence().await.unwrap().users, 2);

        let stale = EndSession { started: Some("2020-01-01T00:00:00Z".into()), ..ending(&rows[0]) };
        assert_eq!(app.end_session(stale).await.unwrap_err().code, ErrorCode::NotFound);
        assert_eq!(app.end_session(ending(&rows[0])).await.unwrap().outcome, Outcome::Applied);
        // An admin sees that a session is there, and not what it runs.
        let (admins, _) = desk.window("adm").await;
        let seen = admins.list_sessions(of("ann")).await.unwrap().rows;
        let second = seen.iter().find(|row| row.pid == rows[1].pid).unwrap();
        assert_eq!(second.query, None);
        assert_eq!(admins.end_session(ending(second)).await.unwrap().outcome, Outcome::Applied);
        let left = "SELECT pid FROM pg_stat_activity WHERE usename = 'ann'";
        eventually("just the third is left", async || desk.ask("postgres", left).await == rows[2].pid.to_string())
            .await;

        assert!(app.list_past_queries(of("ann")).await.unwrap().unavailable.unwrap().contains("is not installed"));
        desk.server
            .run("other", "CREATE SCHEMA \"O d\"; CREATE EXTENSION pg_stat_statements SCHEMA \"O d\"")
            .await
            .unwrap();
        let (app, _) = desk.window("postgres").await;
        let past = app.list_past_queries(of("ann")).await.unwrap();
        assert_eq!(past.unavailable, None);
        let mut queries: Vec<_> = past.page.rows.iter().map(|row| (row.query.as_deref().unwrap(), row.calls)).collect();
        queries.sort_unstable();
        assert_eq!(queries, [("ALTER ROLE ann PASSWORD <hidden>", 1), ("SELECT $1", 2)]);
    }
}

#[tokio::test]
async fn the_session_of_a_dropped_role_is_ended() {
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", "CREATE ROLE gone LOGIN PASSWORD;").await;
        let mut session = desk.server.connect_as("gone", "postgres").await.unwrap();
        let pid = answer(&mut session, "SELECT pg_backend_pid()").await;
        desk.run("DROP ROLE gone").await;
        let (app, _) = desk.window("postgres").await;
        let rows = app.list_sessions(ListActivity { user: None, ..of("") }).await.unwrap().rows;
        let applied = app.end_session(ending(rows.iter().find(|row| row.pid.to_string() == pid).unwrap())).await;
        assert_eq!(applied.unwrap().outcome, Outcome::Applied);
        let is_gone = format!("NOT EXISTS (SELECT FROM pg_stat_activity WHERE pid = {pid})");
        eventually("it has ended", async || desk.is(&is_gone).await).await;
    }
}

#[tokio::test]
async fn anyone_changes_their_own_password_and_the_connection_goes_on() {
    let desk = Desk::new(18, "postgres", "CREATE DATABASE other;").await;
    let (app, _) = desk.window("ann").await;
    let change = |password: &str| app.change_password(ChangePassword { password: password.into(), confirmation: None });
    assert_eq!(change("").await.unwrap_err().code, ErrorCode::InvalidInput);
    // The second signs in with the first.
    for password in ["first-new-one", "second-new-one"] {
        let applied = change(password).await.unwrap();
        assert_eq!(applied.outcome, Outcome::Applied, "{:?}", applied.error);
        assert!(applied.notices[0].contains("not in the keychain"));
    }
    for (password, works) in [("second-new-one", true), (PASSWORD, false)] {
        let connector = Connector::parse(&desk.server.url("ann", "other").replace(PASSWORD, password)).unwrap();
        assert_eq!(connector.connect("other").await.is_ok(), works);
    }
    assert!(!format!("{:?}{}", desk.trail().await, desk.server.log()).contains("new-one"));
}
