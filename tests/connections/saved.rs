//! Saved connections and pasting, as far as they need no keychain.

use grantree_app::ErrorCode;
use grantree_app::connections::*;
use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server};

use crate::support::{adding, ask, assert_in_no_file, environment, form, private_file, typed};

fn in_new_home() -> (Connections, tempfile::TempDir) {
    let home = tempfile::tempdir().unwrap();
    (Connections::in_home(home.path()).with_environment(environment(home.path(), &[])), home)
}

async fn names(connections: &Connections) -> Vec<String> {
    connections.store().await.unwrap().connections().await.unwrap().into_iter().map(|record| record.name).collect()
}

async fn paste(connections: &Connections, text: &str) -> Result<ParsedConnection, grantree_app::AppError> {
    connections.parse_connection(ParseConnection { text: text.into() }).await
}

#[tokio::test]
async fn a_connection_is_added_edited_duplicated_and_deleted() -> anyhow::Result<()> {
    let (connections, home) = in_new_home();
    let mut full = form("Orders", None, PasswordMode::Command);
    (full.colour, full.production, full.read_only) = (Some(Colour::Teal), true, true);
    full.password_command = "token --for 'orders'".into();
    full.server = ServerFields {
        host: "db.example".into(),
        port: "6432".into(),
        database: " it's \\ odd".into(),
        user: "Zoë".into(),
        ssl_mode: SslMode::VerifyFull,
        ssl_root_cert: "~/my certs/ca.pem".into(),
        ssl_cert: "c.pem".into(),
        ssl_key: "k.pem".into(),
        connect_timeout: "3".into(),
        other: "channel_binding=require options='-c a=b'".into(),
    };
    let saved = connections.save_connection(adding(full.clone(), PasswordInput::Unchanged)).await?;
    assert_eq!(saved.form, full);

    let endpoint = Connections::in_home(home.path()).endpoint(&Source::Text("orders".into()), None).await?;
    assert_eq!((endpoint.colour, endpoint.production, endpoint.read_only), (Some(Colour::Teal), true, true));
    assert_eq!(endpoint.connector.address(), "db.example:6432");

    let original = || ConnectionRef { id: saved.id.clone() };
    let copy = connections.duplicate_connection(original()).await?;
    assert_eq!(copy.form, ConnectionForm { name: "Orders copy".into(), ..full.clone() });
    connections.duplicate_connection(original()).await?;
    let renaming = |name: &str| SaveConnection {
        id: Some(saved.id.clone()),
        ..adding(ConnectionForm { name: name.into(), ..full.clone() }, PasswordInput::Unchanged)
    };
    let taken = connections.save_connection(renaming("orders COPY")).await.unwrap_err();
    assert_eq!(taken.message, "there is already a connection named `orders COPY`");
    connections.save_connection(renaming(" billing ")).await?;
    assert_eq!(names(&connections).await, ["billing", "Orders copy", "Orders copy 2"]);

    connections.delete_connection(original()).await?;
    assert_eq!(names(&connections).await, ["Orders copy", "Orders copy 2"]);
    assert_eq!(connections.save_connection(renaming("again")).await.unwrap_err().code, ErrorCode::NotFound);
    let missing = connections.endpoint(&Source::Text("billing".into()), None).await.unwrap_err();
    assert!(missing.code == ErrorCode::NotFound && missing.help.unwrap().contains("`Orders copy`"));
    Ok(())
}

#[tokio::test]
async fn a_bad_form_is_refused_and_nothing_is_saved() {
    let (connections, _home) = in_new_home();
    type Spoil = fn(&mut ConnectionForm);
    let cases: [(Spoil, &str); 9] = [
        (|form| form.name = "  ".into(), "needs a name"),
        (|form| form.name = "a=b".into(), "cannot hold `=`"),
        (|form| form.name = "x".repeat(101), "at most 100"),
        (|form| form.server.port = "http".into(), "the port must be"),
        (|form| form.server.host = "postgres://ann:hunter2@db".into(), "more connection settings"),
        (|form| form.server.other = "password=hunter2".into(), "hold a password"),
        (|form| form.server.other = "sslmode=disable".into(), "a field of its own"),
        (|form| form.server.other = "sslcrl=list".into(), "revocation"),
        (|form| form.password_mode = PasswordMode::Command, "command is empty"),
    ];
    for (spoil, words) in cases {
        let mut form = form("good", None, PasswordMode::Ask);
        spoil(&mut form);
        let error = connections.save_connection(adding(form, PasswordInput::Unchanged)).await.unwrap_err();
        assert!(error.code == ErrorCode::InvalidInput && error.message.contains(words), "{error:?}");
        assert!(!format!("{error:?}").contains("hunter2"));
    }
    assert!(names(&connections).await.is_empty());
}

#[tokio::test]
async fn pasting_fills_the_form_and_keeps_the_password_back() -> anyhow::Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let (connections, home) = in_new_home();
    let url = server.url("postgres", "template1") + "?require_auth=scram-sha-256&connect_timeout=9";
    let service = format!("[live]\nhost=127.0.0.1\nport={}\nuser=postgres\npassword={PASSWORD}\n", server.port());
    private_file(home.path(), if cfg!(windows) { "postgresql/.pg_service.conf" } else { ".pg_service.conf" }, service);

    for text in [
        url.clone(),
        format!("psql '{url}'\n"),
        format!("export DATABASE_URL=\"{url}\""),
        format!("jdbc:{url}"),
        "service=live dbname=template1 connect_timeout=9 require_auth=scram-sha-256".into(),
    ] {
        let parsed = paste(&connections, &text).await?;
        assert!(!serde_json::to_string(&parsed)?.contains(PASSWORD));
        assert_eq!((&*parsed.server.connect_timeout, &*parsed.server.other), ("9", "require_auth=scram-sha-256"));
        assert_eq!(parsed.service_file.is_some(), text.starts_with("service"));

        let form = ConnectionForm { server: parsed.server, ..form("", None, PasswordMode::Ask) };
        let password = PasswordInput::Pasted { token: parsed.password_token.unwrap() };
        let result = connections.test_connection(TestConnection { id: None, form, password }).await?;
        assert!(result.server.starts_with("PostgreSQL 17.") && result.superuser);
        assert_eq!((&*result.database, result.security), ("template1", ConnectionSecurity::Unencrypted));
    }

    let public = paste(&connections, "postgres://ann@eu.db.example?sslrootcert=system").await?;
    assert_eq!((public.server.ssl_mode, &*public.server.database), (SslMode::VerifyFull, "ann"));
    assert_eq!((&*public.suggested_name, public.password_token), ("ann on eu", None));
    assert_eq!(paste(&connections, "hunter2").await.unwrap_err().message, "that is not a connection string");
    Ok(())
}

#[tokio::test]
async fn variables_reach_a_string_but_not_a_saved_connection() -> anyhow::Result<()> {
    let server = Server::start(DEFAULT_MAJOR).await?;
    let home = tempfile::tempdir()?;
    let variables = [("PGPASSWORD", PASSWORD), ("PGDATABASE", "template1"), ("PGOPTIONS", "-c work_mem=9MB")];
    let store = home.path().join("store");
    let connections = Connections::in_home(&store).with_environment(environment(home.path(), &variables));
    let where_am_i = "SELECT current_database() || ' ' || current_setting('work_mem')";

    let text = Source::Text(format!("host=127.0.0.1 port={} user=postgres", server.port()));
    assert_eq!(ask(&connections.endpoint(&text, None).await?.connector, where_am_i).await?, "template1 9MB");
    assert!(!store.exists());

    let saved =
        connections.save_connection(adding(form("a", Some(&server), PasswordMode::Ask), typed(PASSWORD))).await?;
    let source = Source::Saved(saved.id);
    let unasked = ask(&connections.endpoint(&source, None).await?.connector, where_am_i).await.unwrap_err();
    assert_eq!(grantree_app::AppError::from(unasked).code, ErrorCode::PasswordNeeded);
    let asked = connections.endpoint(&source, Some(PASSWORD.into())).await?;
    assert_eq!(ask(&asked.connector, where_am_i).await?, "postgres 4MB");

    let request = adding(form("b", Some(&server), PasswordMode::Ask), typed(PASSWORD));
    let source = Source::Saved(connections.save_connection(SaveConnection { opening: true, ..request }).await?.id);
    assert!(connections.endpoint(&source, None).await?.connector.probe().await.is_ok());
    assert!(connections.endpoint(&source, None).await?.connector.probe().await.is_err());
    assert_in_no_file(&store, PASSWORD);
    Ok(())
}
