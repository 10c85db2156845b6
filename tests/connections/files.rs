//! The password file, the service file and `PG*` variables.

use grantree_remote::connect::{Connector, Failure};
use grantree_testbed::{DEFAULT_MAJOR, Server};

use crate::support::{ask, assert_fails, environment, private_file};

#[tokio::test]
async fn the_password_file_is_read_as_libpq_reads_it() -> anyhow::Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    server.run("postgres", r#"CREATE ROLE "a:b" LOGIN PASSWORD 'x:y\z'"#).await?;
    let home = tempfile::tempdir()?;
    let port = server.port();
    let file = private_file(home.path(), "passwords", "");
    let environment = environment(home.path(), &[("PGPASSFILE", file.to_str().unwrap())]);
    let connector = Connector::parse_in(&format!("host=127.0.0.1 port={port} user=a:b dbname=postgres"), &environment)?;
    let with = async |contents: String| {
        std::fs::write(&file, contents).unwrap();
        ask(&connector, "SELECT current_user::text").await
    };

    let line = format!(r"127.0.0.1:{port}:postgres:a\:b:x\:y\\z");
    assert_eq!(with(format!("\u{feff}{line}\r\n")).await?, "a:b");
    assert_eq!(with(format!("# comment\r{line}\r")).await?, "a:b");
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        std::fs::write(&file, format!("\u{feff}{line}\r\n").encode_utf16().flat_map(unit).collect::<Vec<_>>())?;
        assert_eq!(ask(&connector, "SELECT current_user::text").await?, "a:b");
    }
    let misses = "# comment\n\nshort:line\nother:*:*:*:no\n*:1:*:*:no\n*:*:other:*:no\n*:*:*:other:no\n\\*:*:*:*:no";
    assert_eq!(with(format!("{misses}\n*:*:*:*:x\\:y\\\\z:ignored\n*:*:*:*:too late")).await?, "a:b");
    assert_fails(with(misses.into()).await, Failure::PasswordNeeded, "wants a password");
    let error = assert_fails(with("*:*:*:*:stale".into()).await, Failure::WrongPassword, "did not accept");
    assert!(error.help.unwrap().contains("passwords"));

    with(line).await?;
    connector.connect("template1").await?;

    #[cfg(unix)]
    {
        crate::support::set_mode(&file, 0o640);
        let error = assert_fails(connector.connect("postgres").await, Failure::PasswordNeeded, "wants a password");
        assert!(error.help.unwrap().contains("chmod 600"));
    }
    Ok(())
}

#[cfg(unix)]
#[test]
fn the_string_outranks_the_service_which_outranks_the_variables() {
    let home = tempfile::tempdir().unwrap();
    let personal = "\u{feff}[prod]\r\n# note\r\n host=first\r\nhost=second\r\nport=6000\r\n\r\n[broken]\r\nhunter2\r\n";
    private_file(home.path(), ".pg_service.conf", personal);
    private_file(home.path(), "etc/pg_service.conf", "[prod]\ndbname=hidden\n[shared]\nhost=third\n");
    let system = home.path().join("etc");
    let base = [("PGSYSCONFDIR", system.to_str().unwrap()), ("PGHOST", "fourth"), ("PGUSER", "ann")];
    let resolve = |text: &str, more: &[(&str, &str)]| {
        let connector = Connector::parse_in(text, &environment(home.path(), &[&base, more].concat()));
        connector.map(|it| format!("{}@{}/{}", it.user(), it.address(), it.database()))
    };

    assert_eq!(resolve("service=prod", &[]).unwrap(), "ann@first:6000/ann");
    assert_eq!(resolve("postgres://bo@:7000/app?service=prod", &[]).unwrap(), "bo@first:7000/app");
    assert_eq!(resolve("dbname=app", &[("PGSERVICE", "shared")]).unwrap(), "ann@third:5432/app");
    assert_eq!(resolve("dbname=app", &[]).unwrap(), "ann@fourth:5432/app");
    assert_eq!(resolve("host=db", &[("PGHOSTADDR", "::1")]).unwrap(), "ann@db:5432 at ::1/ann");

    assert_fails(resolve("service=pro", &[]), Failure::Settings, "no service named `pro`");
    let error = assert_fails(resolve("service=broken", &[]), Failure::Settings, "line 8 of");
    assert!(!format!("{error:?}").contains("hunter2"));
    let absent = home.path().join("absent");
    assert_fails(
        resolve("service=shared", &[("PGSERVICEFILE", absent.to_str().unwrap())]),
        Failure::Settings,
        "cannot read",
    );
    assert_fails(resolve("host=db", &[("PGGSSENCMODE", "require")]), Failure::Settings, "GSSAPI");
}
