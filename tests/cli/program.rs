use std::process::{Command, Stdio};

use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server, built_program};
use tempfile::TempDir;

const ESTATE: &str = r#"
    CREATE ROLE own; CREATE ROLE reader; CREATE ROLE team IN ROLE reader; CREATE ROLE ann LOGIN IN ROLE team;
    CREATE ROLE bo LOGIN NOINHERIT IN ROLE reader; CREATE ROLE "=1+1"; CREATE ROLE "PUBLIC";
    CREATE ROLE U&"red\001B[31m"; COMMENT ON ROLE reader IS 'Reads, "quoted"';
    CREATE DATABASE shop OWNER own;
    \connect shop
    SET ROLE own;
    CREATE SCHEMA app; CREATE SCHEMA hr; GRANT USAGE ON SCHEMA app TO reader;
    CREATE TABLE app."Mixed Case" (id int, pay int); CREATE TABLE hr.people (); CREATE VIEW app.v AS SELECT 1;
    GRANT SELECT ON app."Mixed Case", app.v, hr.people TO reader; GRANT SELECT, UPDATE (pay) ON app."Mixed Case" TO ann;
    CREATE FUNCTION app.f(text, integer[]) RETURNS int RETURN 1; CREATE FUNCTION app.f(int) RETURNS int RETURN 1;
"#;

pub struct Shop {
    pub server: Server,
    pub home: TempDir,
}

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Shop {
    pub async fn start() -> Self {
        let server = Server::start(DEFAULT_MAJOR).await.unwrap();
        server.run_script(ESTATE).await.unwrap();
        Self { server, home: tempfile::tempdir().unwrap() }
    }

    /// With more in the database `shop`, made as a superuser.
    pub async fn with(script: &str) -> Self {
        let shop = Self::start().await;
        shop.server.run_script(&format!("\\connect shop\n{script}")).await.unwrap();
        shop
    }

    pub async fn lets(&self, role: &str, sql: &str) -> bool {
        let mut connection = self.server.connect_as(role, "shop").await.unwrap();
        sqlx::raw_sql(sqlx::AssertSqlSafe(format!("BEGIN; {sql}; ROLLBACK"))).execute(&mut connection).await.is_ok()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.home.path().join(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.home.path().join(name)).unwrap()
    }

    pub fn url(&self) -> String {
        self.server.url("postgres", "shop")
    }

    /// With no display, no keychain and none of the developer's own settings.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(built_program("grantree").unwrap());
        command.env_clear().env("HOME", self.home.path()).env("GRANTREE_HOME", self.home.path().join("store"));
        command.args(arguments).current_dir(self.home.path()).stdin(Stdio::null());
        command
    }

    /// Runs `grantree COMMAND URL ARGUMENTS…`.
    pub fn run(&self, command: &str, arguments: &[&str]) -> Ran {
        self.run_on(&self.url(), command, arguments)
    }

    /// What `--result result.json` has written.
    pub fn result(&self) -> serde_json::Value {
        serde_json::from_slice(&std::fs::read(self.home.path().join("result.json")).unwrap()).unwrap()
    }

    pub fn run_on(&self, source: &str, command: &str, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(&[&[command, source], arguments].concat()))
    }
}

impl Ran {
    /// Of `--format json`: the chosen columns of each row, with spaces between them.
    pub fn rows(&self, columns: &[&str]) -> Vec<String> {
        let rows: Vec<serde_json::Value> = serde_json::from_str(&self.out).map_err(|_| &self.err).unwrap();
        let text = |value: &serde_json::Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let line =
            |row: &serde_json::Value| columns.iter().map(|&column| text(&row[column])).collect::<Vec<_>>().join(" ");
        rows.iter().map(|row| line(row).trim_end().to_owned()).collect()
    }

    /// Each of `words` is somewhere in what it printed.
    #[track_caller]
    pub fn expect(self, status: i32, words: &[&str]) -> Self {
        let all = format!("{}{}", self.out, self.err);
        assert!(
            self.status == status && words.iter().all(|word| all.contains(word)),
            "{words:?}, and status {}:\n{all}",
            self.status
        );
        self
    }

    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let (out, err) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
        assert!(!out.contains(PASSWORD) && !err.contains(PASSWORD), "the password was printed: {out}{err}");
        Self { status: output.status.code().unwrap(), out, err }
    }
}

#[cfg(unix)]
pub fn outcomes(log: &Ran) -> Vec<String> {
    assert_eq!(log.status, 0, "{}", log.err);
    log.rows(&["outcome"])
}
