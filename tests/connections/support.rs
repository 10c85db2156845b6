use std::path::{Path, PathBuf};
use std::process::Command;

use grantree_app::connections::{ConnectionForm, PasswordInput, PasswordMode, SaveConnection, ServerFields};
use grantree_remote::connect::{ConnectError, Connector, Environment, Failure};
use grantree_testbed::Server;

/// With no home directory and no variables, so that the developer's own files play no part.
pub fn connector(text: &str) -> Result<Connector, ConnectError> {
    Connector::parse_in(text, &Environment::default())
}

pub fn environment(home: &Path, variables: &[(&str, &str)]) -> Environment {
    let variables = variables.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
    Environment { home: Some(home.to_owned()), variables }
}

/// The one text value that `sql` returns in the connector's home database.
pub async fn ask(connector: &Connector, sql: &'static str) -> Result<String, ConnectError> {
    let mut connection = connector.connect(connector.database()).await?;
    Ok(sqlx::query_scalar(sql).fetch_one(&mut connection).await.unwrap())
}

pub async fn who(text: &str) -> Result<String, ConnectError> {
    ask(&connector(text)?, "SELECT current_user::text").await
}

#[track_caller]
pub fn assert_fails<T: std::fmt::Debug>(outcome: Result<T, ConnectError>, kind: Failure, words: &str) -> ConnectError {
    let error = outcome.unwrap_err();
    assert!(error.kind == kind && error.message.contains(words), "expected {kind:?} with {words:?}, got {error:?}");
    error
}

pub fn private_file(directory: &Path, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
    let file = directory.join(name);
    std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    std::fs::write(&file, contents).unwrap();
    #[cfg(unix)]
    set_mode(&file, 0o600);
    file
}

#[cfg(unix)]
pub fn set_mode(file: &Path, mode: u32) {
    std::fs::set_permissions(file, std::os::unix::fs::PermissionsExt::from_mode(mode)).unwrap();
}

/// A path as a value in a key=value string.
pub fn quoted(path: &Path) -> String {
    format!("'{}'", path.display().to_string().replace('\\', r"\\").replace('\'', r"\'"))
}

pub fn form(name: &str, server: Option<&Server>, password_mode: PasswordMode) -> ConnectionForm {
    let port = server.map(|server| server.port().to_string()).unwrap_or_default();
    let server = ServerFields { host: "127.0.0.1".into(), port, ..ServerFields::default() };
    ConnectionForm { name: name.into(), server, password_mode, ..ConnectionForm::default() }
}

pub fn typed(password: &str) -> PasswordInput {
    PasswordInput::Typed { password: password.into() }
}

pub fn adding(form: ConnectionForm, password: PasswordInput) -> SaveConnection {
    SaveConnection { id: None, form, password, opening: false }
}

pub fn assert_in_no_file(directory: &Path, secret: &str) {
    let files: Vec<_> = std::fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(files.iter().any(|file| file.ends_with("grantree.db")));
    for file in files {
        let contents = std::fs::read(&file).unwrap();
        assert!(!String::from_utf8_lossy(&contents).contains(secret), "{} holds the password", file.display());
    }
}

const INSIDE: &str = "GRANTREE_TEST_INSIDE";

/// A test that needs a process environment of its own runs itself again, and does its work where this is true.
pub fn is_inside() -> bool {
    std::env::var_os(INSIDE).is_some()
}

/// Runs the calling test again through `command`, which starts this program, and returns all that it printed.
pub fn run_inside(mut command: Command) -> String {
    let test = std::thread::current().name().unwrap().to_owned();
    let output = command.args(["--exact", &test, "--nocapture"]).env(INSIDE, "1").output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && printed.contains("1 passed"), "{printed}");
    printed
}
