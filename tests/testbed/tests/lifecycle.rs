//! Nothing that the testbed starts is left behind.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use grantree_testbed::{DEFAULT_MAJOR, DesktopSession, Server};
use sqlx::{Connection, PgConnection};

async fn eventually(what: &str, is_so: impl Fn() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < Duration::from_secs(30), "{what}");
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

/// A process that has ended but is not yet reaped has no command line.
fn is_running(process: &str) -> bool {
    std::fs::read(format!("/proc/{process}/cmdline")).is_ok_and(|line| !line.is_empty())
}

#[tokio::test]
async fn a_server_keeps_its_data_over_a_restart_and_is_gone_once_dropped() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    let (url, directory) = (server.url("postgres", "postgres"), server.socket_dir().to_owned());
    server.run("postgres", "CREATE TABLE kept ()").await.unwrap();
    server.stop().await.unwrap();
    assert!(PgConnection::connect(&url).await.is_err());
    server.restart().await.unwrap();
    server.run("postgres", "TABLE kept").await.unwrap();

    let mut connection = PgConnection::connect(&url).await.unwrap();
    drop(server);
    assert!(connection.ping().await.is_err());
    assert!(!directory.exists());
}

#[tokio::test]
async fn a_server_that_cannot_start_says_why() {
    let error = Server::builder(DEFAULT_MAJOR).conf("no_such_setting = 1").start().await.err().unwrap();
    assert!(error.to_string().contains("no_such_setting"), "{error}");
    assert!(Server::start(9).await.err().unwrap().to_string().contains("no PostgreSQL 9"));
}

#[tokio::test]
async fn the_demo_server_ends_with_its_program_whatever_ends_that() {
    for signal in ["INT", "TERM", "KILL"] {
        let mut demo =
            Command::new(env!("CARGO_BIN_EXE_grantree-demo")).arg("server").stdout(Stdio::piped()).spawn().unwrap();
        let url = BufReader::new(demo.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let mut connection = PgConnection::connect(&url).await.unwrap();
        let ask = "SELECT current_setting('data_directory'), split_part(pg_read_file('postmaster.pid'), E'\\n', 1)";
        let (data, process): (String, String) = sqlx::query_as(ask).fetch_one(&mut connection).await.unwrap();
        assert!(is_running(&process));

        Command::new("sh").arg("-c").arg(format!("kill -s {signal} {}", demo.id())).status().unwrap();
        assert_eq!(demo.wait().unwrap().success(), signal != "KILL");
        eventually("the server is still running", || !is_running(&process)).await;
        eventually("its files are still there", || !Path::new(&data).exists()).await;
    }
}

#[tokio::test]
async fn a_desktop_session_takes_its_programs_and_their_children_with_it() {
    let mut session = DesktopSession::start().unwrap().with_display().unwrap();
    let mut shell = session.command("sh");
    shell.args(["-c", "sleep 600 & echo $!; wait"]).stdout(Stdio::piped());
    let output = session.spawn(&mut shell).unwrap().stdout.take().unwrap();
    let grandchild = BufReader::new(output).lines().next().unwrap().unwrap();
    eventually("the child did not start", || is_running(&grandchild)).await;

    let home = session.home().to_owned();
    drop(session);
    eventually("the child is still running", || !is_running(&grandchild)).await;
    assert!(!home.exists());
}
