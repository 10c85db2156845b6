//! A small server to try one situation on.

use std::ops::RangeBounds;

use grantree_core::access::{Evaluator, Usable, Verdict};
use grantree_core::catalog::{Grantee, Membership, ObjectKind, ObjectName, Privilege, Role, RoleId, Target};
use grantree_testbed::{PASSWORD, Server, tested_majors};
use sqlx::{AssertSqlSafe, Executor, PgConnection};

use crate::oracle::{self, Outcome, attempt, enter, grantee, inquiry_function, quoted};

/// Every case starts with a table `app.items` that `keeper` owns, two users, a group and an administrator.
const STARTING_POINT: &str = "
    CREATE ROLE keeper;
    CREATE ROLE crew;
    CREATE ROLE ada LOGIN;
    CREATE ROLE ben LOGIN;
    CREATE ROLE admin LOGIN CREATEROLE CREATEDB;
    GRANT CONNECT ON DATABASE postgres TO admin;
    CREATE SCHEMA app AUTHORIZATION keeper;
    GRANT USAGE ON SCHEMA app TO crew, ada, ben, admin;
    CREATE TABLE app.items (id int, price int);
    ALTER TABLE app.items OWNER TO keeper;
    INSERT INTO app.items VALUES (1, 10);";

pub const ITEMS: &str = "table app.items";

pub struct Case {
    pub server: Server,
    database: &'static str,
    /// The superuser's, then the administrator's.
    pub readings: Vec<Evaluator>,
}

/// Runs `check` on each of the versions, after `setup`.
pub async fn on(versions: impl RangeBounds<u32>, setup: &str, check: impl AsyncFn(&mut Case)) {
    for major in tested_majors(versions) {
        println!("PostgreSQL {major}");
        let server = Server::start(major).await.unwrap();
        server.run_script(&format!("{STARTING_POINT} ALTER ROLE admin PASSWORD '{PASSWORD}'")).await.unwrap();
        let mut case = Case { server, database: "postgres", readings: Vec::new() };
        case.change(setup).await;
        check(&mut case).await;
    }
}

impl Case {
    pub async fn of(server: Server, database: &'static str, readers: &[&str]) -> Self {
        let mut readings = Vec::new();
        for reader in readers {
            readings.push(oracle::read(&server, reader, database).await);
        }
        Self { server, database, readings }
    }

    /// Runs a script as the superuser, and reads the server again.
    pub async fn change(&mut self, script: &str) {
        self.server.run_script(script).await.unwrap();
        self.readings.clear();
        for reader in ["postgres", "admin"] {
            self.readings.push(oracle::read(&self.server, reader, self.database).await);
        }
    }

    /// Makes later questions concern another database.
    pub fn move_to(&mut self, database: &'static str) {
        self.database = database;
    }

    /// What every reading says, which must be the same.
    pub fn answer<T: PartialEq + std::fmt::Debug>(&self, question: impl Fn(&Evaluator) -> T) -> T {
        let answer = question(&self.readings[0]);
        for reading in &self.readings[1..] {
            assert_eq!(question(reading), answer, "the administrator's reading differs from the superuser's");
        }
        answer
    }

    pub fn id(&self, role: &str) -> RoleId {
        self.answer(|reading| reading.role_named(role).unwrap())
    }

    /// Without how its password is stored, which only the superuser may see.
    pub fn role(&self, name: &str) -> Role {
        self.answer(|reading| Role { password: None, ..reading.catalog().role(self.id(name)).clone() })
    }

    /// Finds an object written as its kind and its name: `table app.items`.
    pub fn find(&self, reading: &Evaluator, object: &str) -> Target {
        let (kind, name) = split(object);
        reading.find(&ObjectName { database: Some(self.database.to_owned()), kind, name: name.to_owned() }).unwrap()
    }

    pub async fn connect(&self) -> PgConnection {
        self.server.connect(self.database).await.unwrap()
    }

    /// One value from the server, as text.
    pub async fn ask(&self, expression: &str) -> String {
        let query = sqlx::query_scalar(AssertSqlSafe(format!("SELECT ({expression})::text")));
        query.fetch_one(&mut self.connect().await).await.unwrap()
    }

    /// The server's error for SQL run in a session of `role`'s own, if there is one.
    pub async fn error_as(&self, role: &str, sql: &str) -> Option<String> {
        let mut session = self.connect().await;
        session.execute(AssertSqlSafe(format!("SET SESSION AUTHORIZATION {}", quoted(role)))).await.unwrap();
        session.execute(AssertSqlSafe(sql)).await.err().map(|error| error.to_string())
    }

    /// Whether the privilege is held, on which the server and Grantree must agree.
    pub async fn holds(&self, role: &str, privilege: &str, object: &str) -> bool {
        let (kind, name) = split(object);
        let (arguments, name) = match name.rsplit_once('.').filter(|_| kind == ObjectKind::Column) {
            Some((table, column)) => (format!("$2, '{column}'"), table),
            None => ("$2".to_owned(), name),
        };
        let sql = format!("SELECT {}($1::text::name, {arguments}, $3)", inquiry_function(kind));
        let query = sqlx::query_scalar(AssertSqlSafe(sql)).bind(role).bind(name).bind(privilege);
        let on_server: bool = query.fetch_one(&mut self.connect().await).await.unwrap();
        let held =
            self.answer(|reading| reading.held(&reading.identity(grantee(reading, role)), self.find(reading, object)));
        assert_eq!(held.contains(parse(privilege)), on_server, "whether {role} holds {privilege} on {object}");
        on_server
    }

    /// Asserts that the statement passes and that Grantree says it would. Returns Grantree's notes.
    pub async fn works(&self, role: &str, privilege: &str, object: &str, statement: &str) -> Vec<String> {
        let outcome = self.outcome(role, statement).await;
        assert!(outcome.passed(), "`{statement}` as {role}: {outcome:?}");
        let judgement = self.judge(role, privilege, object);
        assert_eq!((judgement.usable, judgement.reasons), (Usable::Yes, vec![]), "`{statement}` as {role}");
        judgement.notes
    }

    /// Asserts that the statement is refused and that Grantree says it would be. Returns Grantree's reasons.
    pub async fn fails(&self, role: &str, privilege: &str, object: &str, statement: &str) -> Vec<String> {
        let outcome = self.outcome(role, statement).await;
        assert!(!outcome.passed(), "`{statement}` as {role}: {outcome:?}");
        let judgement = self.judge(role, privilege, object);
        assert_eq!(judgement.usable, Usable::No, "`{statement}` as {role}: {outcome:?}");
        judgement.reasons
    }

    pub async fn outcome(&self, role: &str, statement: &str) -> Outcome {
        let mut superuser = self.connect().await;
        match enter(&self.server, &mut superuser, role, self.database).await {
            Outcome::Passed(_) => attempt(&mut superuser, role, &[statement.to_owned()]).await.remove(0),
            refused => refused,
        }
    }

    pub fn judge(&self, role: &str, privilege: &str, object: &str) -> Judgement {
        self.answer(|reading| {
            let identity = reading.identity(grantee(reading, role));
            Judgement::of(reading, &reading.verdict(&identity, parse(privilege), self.find(reading, object)))
        })
    }

    /// Every way in which the privilege is held, sorted: `ada > crew (Grant by keeper)`.
    pub fn paths(&self, role: &str, privilege: &str, object: &str) -> Vec<String> {
        self.answer(|reading| {
            let (catalog, target) = (reading.catalog(), self.find(reading, object));
            let identity = reading.identity(grantee(reading, role));
            let mut paths = Vec::new();
            for source in
                reading.sources(&identity, target).filter(|source| source.privileges.contains(parse(privilege)))
            {
                let by = source.grantor.map(|role| format!(" by {}", catalog.role(role).name)).unwrap_or_default();
                let chains = match source.holder {
                    Grantee::Public => vec!["everyone".to_owned()],
                    Grantee::Role(holder) => {
                        let chains = reading.chains(&identity, holder, target.object, 10).shortest;
                        chains.iter().map(|chain| chain_text(reading, chain)).collect()
                    }
                };
                paths.extend(chains.iter().map(|chain| format!("{chain} ({:?}{by})", source.basis)));
            }
            paths.sort();
            paths
        })
    }

    /// The chains along which Grantree says `SET ROLE` would reach the privilege, each tried on the server.
    pub async fn reach(&self, role: &str, privilege: &str, object: &str, statement: &str) -> Vec<String> {
        let chains: Vec<String> = self.answer(|reading| {
            let chains = reading.reach(self.id(role), parse(privilege), self.find(reading, object));
            chains.map(|chain| chain_text(reading, &chain)).collect()
        });
        for chain in &chains {
            let switch = format!("SET ROLE {}; {statement}", quoted(chain.rsplit(" > ").next().unwrap()));
            assert_eq!(self.error_as(role, &switch).await, None, "{switch}");
        }
        chains
    }

    /// The rows that make `member` a member of `role`, sorted: `by admin: INHERIT SET`.
    pub fn membership(&self, member: &str, role: &str) -> Vec<String> {
        self.answer(|reading| {
            let catalog = reading.catalog();
            let describe = |row: &Membership| {
                let options = [(row.admin, " ADMIN"), (row.inherit, " INHERIT"), (row.set, " SET")];
                let options: String = options.iter().filter(|(on, _)| *on).map(|(_, word)| *word).collect();
                format!("by {}:{options}", row.grantor.map_or("a dropped role", |role| &catalog.role(role).name))
            };
            let rows =
                catalog.memberships.iter().filter(|row| (row.member, row.role) == (self.id(member), self.id(role)));
            let mut rows: Vec<String> = rows.map(describe).collect();
            rows.sort();
            rows
        })
    }
}

/// A verdict in words, so that it can be compared between readings and written down in a test.
#[derive(Debug, PartialEq)]
pub struct Judgement {
    pub usable: Usable,
    pub reasons: Vec<String>,
    pub notes: Vec<String>,
}

impl Judgement {
    fn of(reading: &Evaluator, verdict: &Verdict) -> Self {
        let catalog = reading.catalog();
        let missing = verdict.missing().map(|need| {
            format!("{} lacks {} on {}", catalog.grantee_name(need.who), need.privilege, catalog.describe(need.target))
        });
        let reasons = missing.chain(verdict.obstacles.iter().map(variant)).collect();
        Self { usable: verdict.usable(), reasons, notes: verdict.notes.iter().map(variant).collect() }
    }
}

fn variant(value: &impl std::fmt::Debug) -> String {
    format!("{value:?}").chars().take_while(char::is_ascii_alphabetic).collect()
}

fn chain_text(reading: &Evaluator, chain: &[RoleId]) -> String {
    chain.iter().map(|&role| reading.catalog().role(role).name.as_str()).collect::<Vec<_>>().join(" > ")
}

fn split(object: &str) -> (ObjectKind, &str) {
    let (kind, name) = object.split_once(' ').unwrap();
    (serde_json::from_value(kind.into()).unwrap(), name)
}

fn parse(privilege: &str) -> Privilege {
    Privilege::from_name(privilege).unwrap()
}
