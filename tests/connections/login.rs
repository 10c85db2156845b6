//! Signing in, and each way that it fails.

use std::time::{Duration, Instant};

use grantree_remote::connect::{Connector, Failure};
use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server, tested_majors};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpListener;

use crate::support::{ask, assert_fails, connector, is_inside, run_inside, who};

#[tokio::test]
async fn each_refusal_has_its_own_message_on_every_version() -> anyhow::Result<()> {
    for major in tested_majors(..) {
        let hba = "host all barred 127.0.0.1/32 reject\nhost all all 127.0.0.1/32 scram-sha-256";
        let server = Server::builder(major).hba(hba).start().await?;
        let script = format!(
            "CREATE ROLE ann LOGIN PASSWORD '{PASSWORD}'; CREATE ROLE team PASSWORD '{PASSWORD}';
             REVOKE CONNECT ON DATABASE template1 FROM PUBLIC;"
        );
        server.run("postgres", &script).await?;

        assert_eq!(who(&server.url("ann", "postgres")).await?, "ann");
        let wrong = server.url("ann", "postgres").replace(PASSWORD, "hunter2");
        let error = assert_fails(who(&wrong).await, Failure::WrongPassword, "did not accept the password for `ann`");
        assert!(error.help.is_some() && error.detail.as_ref().is_some_and(|text| text.contains("28P01")));
        assert!(!format!("{error:?}").contains("hunter2"));
        let bare = server.url_without_password("ann", "postgres");
        assert_fails(who(&bare).await, Failure::PasswordNeeded, "wants a password for `ann`");
        assert_fails(who(&server.url("ann", "nope")).await, Failure::MissingDatabase, "no database named `nope`");
        assert_fails(who(&server.url("ann", "template1")).await, Failure::NoConnectPrivilege, "no CONNECT");
        assert_fails(who(&server.url("ann", "template0")).await, Failure::Refused, "does not accept connections");
        assert_fails(who(&server.url("barred", "postgres")).await, Failure::HostRules, "pg_hba.conf");
        assert_fails(who(&server.url("team", "postgres")).await, Failure::Refused, "not a role that can log in");
        let encrypted = server.url("ann", "postgres") + "?sslmode=require";
        assert_fails(who(&encrypted).await, Failure::Tls, "does not offer TLS");
    }
    Ok(())
}

#[tokio::test]
async fn a_closed_port_a_silent_one_and_another_service_are_told_apart() -> anyhow::Result<()> {
    let at = |port: u16| format!("host=127.0.0.1 port={port} user=ann connect_timeout=1");

    let closed = tokio::net::TcpSocket::new_v4()?;
    closed.bind("127.0.0.1:0".parse()?)?;
    assert_fails(who(&at(closed.local_addr()?.port())).await, Failure::Unreachable, "nothing is listening");

    let silent = TcpListener::bind("127.0.0.1:0").await?;
    let started = Instant::now();
    assert_fails(who(&at(silent.local_addr()?.port())).await, Failure::Timeout, "did not answer within 1 s");
    assert!((Duration::from_secs(1)..Duration::from_secs(5)).contains(&started.elapsed()));

    for (reply, words) in [("HTTP/1.1 400 Bad Request\r\n\r\n", "is not PostgreSQL"), ("", "closed the connection")] {
        for mode in ["prefer", "disable"] {
            let other = TcpListener::bind("127.0.0.1:0").await?;
            let text = format!("{} sslmode={mode}", at(other.local_addr()?.port()));
            tokio::spawn(async move {
                let (mut stream, _) = other.accept().await.unwrap();
                assert!(stream.read(&mut [0; 1024]).await.unwrap() > 0);
                stream.write_all(reply.as_bytes()).await.unwrap();
            });
            assert_fails(who(&text).await, Failure::Unreachable, words);
        }
    }
    Ok(())
}

#[tokio::test]
async fn every_password_method_works_and_can_be_ruled_out() -> anyhow::Result<()> {
    let hba = "host all clear 127.0.0.1/32 password\nhost all hashed 127.0.0.1/32 md5
               host all trusted 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256";
    let server = Server::builder(DEFAULT_MAJOR).hba(hba).start().await?;
    let script = format!(
        "CREATE ROLE trusted LOGIN; CREATE ROLE clear LOGIN PASSWORD '{PASSWORD}';
         CREATE ROLE \"Zoë, 🦀\" LOGIN PASSWORD 'p 🦀''ä';
         SET password_encryption = md5; CREATE ROLE hashed LOGIN PASSWORD '{PASSWORD}';"
    );
    server.run("postgres", &script).await?;

    for (user, method) in [("clear", "password"), ("hashed", "md5"), ("trusted", "none"), ("postgres", "scram-sha-256")]
    {
        let url = server.url(user, "postgres");
        assert_eq!(who(&format!("{url}?require_auth={method}")).await?, user);
        assert_fails(who(&format!("{url}?require_auth=!{method}")).await, Failure::Refused, "rules out");
        assert_fails(who(&format!("{url}?channel_binding=require")).await, Failure::Refused, "needs SCRAM over TLS");
    }
    // SASLprep turns down both this name and this password, and PostgreSQL then uses them as they are.
    let odd = format!(r"host=localhost port={} dbname=postgres user='Zoë, 🦀' password='p 🦀\'ä'", server.port());
    assert_eq!(who(&odd).await?, "Zoë, 🦀");
    Ok(())
}

#[tokio::test]
async fn a_session_is_named_takes_options_and_carries_large_results() -> anyhow::Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let url = server.url("postgres", "postgres");
    let named = connector(&format!("{url}?application_name=other&options=-c%20work_mem%3D7MB"))?;
    assert_eq!(ask(&named, "SHOW application_name").await?, "grantree");
    assert_eq!(ask(&named, "SHOW work_mem").await?, "7MB");
    assert_eq!(ask(&named, "SELECT repeat('ab', 4000000)").await?, "ab".repeat(4_000_000));

    assert_eq!(who(&format!("{url}?target_session_attrs=read-write")).await?, "postgres");
    assert_fails(who(&format!("{url}?target_session_attrs=standby")).await, Failure::Refused, "`standby`");

    // Dropped connections must not linger behind their relays.
    let others = "SELECT count(*)::text FROM pg_stat_activity WHERE application_name = 'grantree'";
    let deadline = Instant::now() + Duration::from_secs(10);
    while ask(&named, others).await? != "1" {
        assert!(Instant::now() < deadline, "connections were left open");
    }

    let mut connection = named.connect("postgres").await?;
    server.stop().await?;
    assert!(sqlx::query("SELECT 1").execute(&mut connection).await.is_err());
    Ok(())
}

#[cfg(unix)]
#[tokio::test]
async fn a_unix_socket_needs_no_tls() -> anyhow::Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let at = |directory| {
        format!("host={} port={} user=postgres sslmode=verify-full", crate::support::quoted(directory), server.port())
    };
    let local = connector(&at(server.socket_dir()))?;
    assert_eq!(ask(&local, "SELECT (inet_client_addr() IS NULL)::text").await?, "true");
    let empty = tempfile::tempdir()?;
    assert_fails(who(&at(empty.path())).await, Failure::Unreachable, "no server answers on the socket");
    Ok(())
}

#[cfg(unix)]
#[tokio::test]
async fn a_password_command_runs_once_and_again_when_its_token_is_refused() -> anyhow::Result<()> {
    use grantree_remote::connect::Password;

    let server = Server::start(DEFAULT_MAJOR).await?;
    let directory = tempfile::tempdir()?;
    let (token, runs) = (directory.path().join("token"), directory.path().join("runs"));
    let running = |command: &str| {
        let plain = connector(&server.url_without_password("postgres", "postgres")).unwrap();
        plain.with_password(Password::Command(command.into()))
    };
    let tokens = running(&format!("printf x >> '{}'; cat '{}'", runs.display(), token.display()));
    let several = || futures_util::future::try_join_all((0..3).map(|_| tokens.connect("postgres")));

    std::fs::write(&token, format!("{PASSWORD}\r\n"))?;
    several().await?;
    assert_eq!(std::fs::read_to_string(&runs)?, "x");

    server.run("postgres", "ALTER ROLE postgres PASSWORD 'second token'").await?;
    std::fs::write(&token, "second token")?;
    several().await?;
    assert_eq!(std::fs::read_to_string(&runs)?, "xx");

    assert_fails(tokens.connect("template0").await, Failure::Refused, "does not accept connections");
    let failing = running(&format!("printf y >> '{}'; false", runs.display()));
    for _ in 0..3 {
        assert_fails(failing.connect("postgres").await, Failure::PasswordCommand, "exit status 1");
    }
    assert_eq!(std::fs::read_to_string(&runs)?, "xxy");

    for (command, kind, words) in [
        ("echo hunter2", Failure::WrongPassword, "did not accept"),
        ("true", Failure::PasswordCommand, "printed nothing"),
        ("echo hunter2; echo more", Failure::PasswordCommand, "more than one line"),
        ("set -x; echo hunter2; exit 3", Failure::PasswordCommand, "exit status 3"),
    ] {
        let error = assert_fails(running(command).connect("postgres").await, kind, words);
        assert!(!format!("{error:?}").contains("hunter2"), "{error:?}");
    }
    let error = running("echo 'sign in first' >&2; false").connect("postgres").await.unwrap_err();
    assert_eq!(error.detail.as_deref(), Some("sign in first"));
    Ok(())
}

/// With no temporary directory the relay is on loopback, as on Windows. sqlx would obey these variables there.
#[tokio::test]
async fn the_loopback_relay_works_whatever_the_environment_says() -> anyhow::Result<()> {
    if is_inside() {
        let parameters = grantree_remote::connect::Parameters::parse(&std::env::var("URL")?)?;
        let exact = Connector::new(parameters, &grantree_remote::connect::Environment::of_process())?;
        assert_eq!(ask(&exact, "SELECT current_user || ' ' || current_setting('work_mem')").await?, "postgres 4MB");
        return Ok(());
    }
    let server = Server::start(DEFAULT_MAJOR).await?;
    let empty = tempfile::tempdir()?;
    let mut command = std::process::Command::new(std::env::current_exe()?);
    command.env("URL", server.url("postgres", "postgres")).env("TMPDIR", empty.path().join("absent"));
    command.env("PGHOST", empty.path()).env("PGSSLMODE", "verify-full").env("PGOPTIONS", "-c work_mem=9MB");
    run_inside(command);
    Ok(())
}

#[tokio::test]
async fn too_many_scram_iterations_are_named_as_the_cause() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    server
        .run("postgres", &format!("SET scram_iterations = 100001; CREATE USER slow PASSWORD '{PASSWORD}'"))
        .await
        .unwrap();
    assert_fails(who(&server.url("slow", "postgres")).await, Failure::Refused, "100001 SCRAM iterations");
}
