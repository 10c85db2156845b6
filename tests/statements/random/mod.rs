//! Random statements on random schemas. `GRANTREE_SEEDS` chooses the schemas: a count, or a range such as `7..8`.

mod schema;
mod statements;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use grantree_core::access::{Evaluator, Usable};
use grantree_core::ask::About;
use grantree_core::change::Plan;
use grantree_core::parse::Script;
use grantree_store::snapshot;
use grantree_testbed::{Server, estate};
use sqlx::{Connection, PgConnection};

use self::schema::{LOGINS, Schema};
use crate::support::{attempt, inquiry, judge, read};

const STATEMENTS_PER_LOGIN: usize = 100;
const MOST_SHOWN: usize = 25;
/// Errors about rows, types and dependent objects, of which a yes says nothing.
const NOT_ABOUT_ACCESS: [&str; 4] = ["23", "22", "2BP01", "42804"];

#[derive(Debug, Default)]
struct Tally {
    yes: usize,
    no: usize,
    unknown: usize,
    /// The server failed them for a reason that is not about access.
    not_compared: usize,
    cured: usize,
}

#[derive(Default)]
struct Outcome {
    tally: Tally,
    wrong: Vec<String>,
    unknowns: BTreeMap<String, usize>,
}

/// Makes the grants and runs the statement as `login`, in one transaction.
async fn try_cure(
    superuser: &mut PgConnection,
    evaluator: &Arc<Evaluator>,
    login: &str,
    sql: &str,
) -> Option<Result<(), String>> {
    let script = Script::parse(sql).unwrap();
    let inquiry = inquiry(evaluator, login, About::Script(&script));
    let cure = Some(inquiry.cure(evaluator)).filter(|cure| cure.then == Usable::Yes)?;
    let plan = Plan::new(evaluator, &cure.edits).unwrap();
    assert_eq!(plan.problems, [], "{sql}");
    assert_eq!(inquiry.judge(&plan.predicted, |_| {}), Usable::Yes, "{sql}");
    let grants: String = plan.transactions.iter().flat_map(|one| &one.statements).map(|one| one.expose()).collect();
    match attempt(superuser, &format!("{grants} SET LOCAL SESSION AUTHORIZATION {login}; {sql}")).await {
        Err(refusal) if NOT_ABOUT_ACCESS.iter().any(|code| refusal.code.starts_with(code)) => None,
        outcome => Some(outcome.map_err(|refusal| format!("after {grants} the server says: {}", refusal.message))),
    }
}

async fn examine(server: &Server, schema: &Schema, random: &mut Rng, seed: u64, outcome: &mut Outcome) {
    let live = read(server, "postgres", "work").await;
    let mut file = Vec::new();
    snapshot::write(live.catalog(), &Default::default(), &mut file).unwrap();
    let stored = Arc::new(snapshot::read(&file[..]).unwrap().evaluator);
    assert!(stored.catalog().definitions() == live.catalog().definitions(), "seed {seed}: a snapshot differs");
    let evaluator = if seed.is_multiple_of(2) { live } else { stored };
    let mut superuser = server.connect("work").await.unwrap();
    for login in LOGINS {
        let mut connection = server.connect_as(login, "work").await.unwrap();
        for _ in 0..STATEMENTS_PER_LOGIN {
            let sql = statements::statement(random, schema, server.major());
            let ((answer, reasons), ran) = (judge(&evaluator, login, &sql), attempt(&mut connection, &sql).await);
            let mut wrong = |what: String| outcome.wrong.push(format!("seed {seed}, {login}: {sql}\n    {what}"));
            match (answer, ran) {
                (Usable::Unknown, _) => {
                    outcome.tally.unknown += 1;
                    let reason = reasons.last().unwrap().split("; ").last().unwrap().split(' ');
                    *outcome
                        .unknowns
                        .entry(
                            reason
                                .filter(|word| !word.contains(['.', '_']))
                                .take(7)
                                .collect::<Vec<_>>()
                                .join(" ")
                                .replace(char::is_numeric, ""),
                        )
                        .or_default() += 1;
                }
                (Usable::Yes, Ok(())) => outcome.tally.yes += 1,
                (Usable::Yes, Err(refusal)) if NOT_ABOUT_ACCESS.iter().any(|code| refusal.code.starts_with(code)) => {
                    outcome.tally.not_compared += 1;
                }
                (Usable::Yes, Err(refusal)) => {
                    wrong(format!("yes, but the server says: {} {}", refusal.code, refusal.message))
                }
                (Usable::No, Ok(())) => wrong(format!("no, but it runs: {reasons:?}")),
                (Usable::No, Err(_)) => {
                    outcome.tally.no += 1;
                    let is_tried = outcome.tally.no.is_multiple_of(4)
                        && !schema.configured.contains(&login)
                        && !sql.starts_with("SET");
                    match if is_tried { try_cure(&mut superuser, &evaluator, login, &sql).await } else { None } {
                        Some(Err(failure)) => wrong(failure),
                        cured => outcome.tally.cured += usize::from(cured.is_some()),
                    }
                }
            }
        }
        connection.close().await.unwrap();
    }
}

async fn agrees_on_random_statements(major: u32) {
    let (server, mut outcome) = (Server::start(major).await.unwrap(), Outcome::default());
    // By default each version gets three schemas of its own.
    for seed in estate::seeds(u64::from(major) * 3..u64::from(major) * 3 + 3).unwrap() {
        let mut random = Rng::with_seed(seed * 100 + u64::from(major));
        let (schema, wrong_before) = (schema::build(&mut random, major), outcome.wrong.len());
        let script = schema.sql.join(";\n");
        server.run("postgres", "CREATE DATABASE work").await.unwrap();
        server.run("work", &script).await.unwrap_or_else(|error| panic!("seed {seed}: {error:#}"));
        examine(&server, &schema, &mut random, seed, &mut outcome).await;
        if outcome.wrong.len() > wrong_before {
            std::fs::write(
                Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("statements-{major}-{seed}.sql")),
                script,
            )
            .unwrap();
        }
        server.run("postgres", "DROP DATABASE work (FORCE)").await.unwrap();
        server.run("postgres", &format!("DROP ROLE team, {}", LOGINS.join(", "))).await.unwrap();
    }
    let Outcome { tally, wrong, unknowns } = outcome;
    println!("PostgreSQL {major}: {} wrong, {tally:?}\nUnknown for these reasons: {unknowns:#?}", wrong.len());
    let shown = wrong[..wrong.len().min(MOST_SHOWN)].join("\n  ");
    assert!(
        wrong.is_empty(),
        "PostgreSQL {major}, with each schema's SQL in {}:\n  {shown}",
        env!("CARGO_TARGET_TMPDIR")
    );
    let all = tally.yes + tally.no + tally.unknown;
    assert!(tally.yes > all / 8 && tally.no > all / 8 && tally.cured > 0 && tally.not_compared < all / 25, "{tally:?}");
    // A few schemas vary more than many do.
    assert!(tally.unknown * 100 < all * if all > 10_000 { 2 } else { 5 }, "{tally:?}");
}

#[tokio::test]
async fn postgresql_14() {
    agrees_on_random_statements(14).await;
}

#[tokio::test]
#[ignore = "`cargo xtask test --all` runs it"]
async fn postgresql_15() {
    agrees_on_random_statements(15).await;
}

#[tokio::test]
async fn postgresql_16() {
    agrees_on_random_statements(16).await;
}

#[tokio::test]
#[ignore = "`cargo xtask test --all` runs it"]
async fn postgresql_17() {
    agrees_on_random_statements(17).await;
}

#[tokio::test]
async fn postgresql_18() {
    agrees_on_random_statements(18).await;
}
