//! Random estates on every version. `GRANTREE_SEEDS` chooses them: a count, or a range such as `7..8`.

mod holding;
mod summaries;
mod switching;
mod using;

use std::path::Path;

use grantree_core::access::Evaluator;
use grantree_testbed::{Server, estate};
use sqlx::{Executor, PgConnection};

use crate::oracle;

const MOST_SHOWN: usize = 12;

/// One database, as the server and as Grantree see it.
struct Subject<'a> {
    server: &'a Server,
    evaluator: &'a Evaluator,
    database: &'a str,
    superuser: PgConnection,
    /// Every role on the server, by the server's account.
    roles: Vec<String>,
}

#[derive(Default)]
struct Findings {
    disagreements: Vec<String>,
    tally: Tally,
}

/// How much was compared, to show that agreement was not for want of questions.
#[derive(Debug, Default)]
struct Tally {
    held: usize,
    switches: usize,
    usable: usize,
    held_but_blocked: usize,
    undecided: usize,
}

impl Findings {
    fn compare<T: PartialEq + std::fmt::Debug>(&mut self, server: T, grantree: T, question: impl Fn() -> String) {
        if server != grantree {
            self.disagreements.push(format!("{}\n    server: {server:?}\n    Grantree: {grantree:?}", question()));
        }
    }
}

async fn examine(server: &Server, evaluator: &Evaluator, databases: &[&str]) -> Findings {
    let mut findings = Findings::default();
    for database in databases {
        let mut superuser = server.connect(database).await.unwrap();
        superuser.execute("SET search_path = ''").await.unwrap();
        let roles = sqlx::query_scalar("SELECT rolname::text FROM pg_roles").fetch_all(&mut superuser).await.unwrap();
        let mut subject = Subject { server, evaluator, database, superuser, roles };
        let switches = switching::compare(&mut subject, &mut findings).await;
        holding::compare(&mut subject, &switches, &mut findings).await;
        using::compare(&mut subject, &switches, &mut findings).await;
    }
    summaries::compare(evaluator, &mut findings);
    findings
}

async fn agrees_on_random_estates(major: u32) {
    let mut failures = Vec::new();
    // By default each version gets two estates of its own.
    for seed in estate::seeds(u64::from(major) * 2..u64::from(major) * 2 + 2).unwrap() {
        println!("PostgreSQL {major}, seed {seed}");
        let server = Server::start(major).await.unwrap();
        let script = estate::build(&server, seed).await.unwrap();
        let reader = if seed % 2 == 0 { "postgres" } else { estate::ADMINISTRATOR };
        let evaluator = oracle::read(&server, reader, estate::DATABASES[0]).await;
        let Findings { disagreements, tally } = examine(&server, &evaluator, &estate::DATABASES).await;
        println!("PostgreSQL {major}, seed {seed}: {tally:?}");
        if disagreements.is_empty() {
            assert!(tally.held > 0 && tally.switches > 0 && tally.usable > 0 && tally.held_but_blocked > 0);
            assert!(tally.undecided < tally.usable / 4, "too much is left undecided");
            continue;
        }
        let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("estate-{major}-{seed}.sql"));
        std::fs::write(&file, script).unwrap();
        failures.push(format!(
            "PostgreSQL {major}, seed {seed}, read as {reader}: {} disagreements\n\
             Run it again with `cargo xtask differential {seed}..{}`. Its SQL is in {}\n  {}",
            disagreements.len(),
            seed + 1,
            file.display(),
            disagreements[..disagreements.len().min(MOST_SHOWN)].join("\n  "),
        ));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[tokio::test]
async fn postgresql_14() {
    agrees_on_random_estates(14).await;
}

#[tokio::test]
#[ignore = "`cargo xtask test --all` runs it"]
async fn postgresql_15() {
    agrees_on_random_estates(15).await;
}

#[tokio::test]
async fn postgresql_16() {
    agrees_on_random_estates(16).await;
}

#[tokio::test]
#[ignore = "`cargo xtask test --all` runs it"]
async fn postgresql_17() {
    agrees_on_random_estates(17).await;
}

#[tokio::test]
async fn postgresql_18() {
    agrees_on_random_estates(18).await;
}
