use std::sync::Arc;

use grantree_core::access::{Evaluator, Reasons, Usable};
use grantree_core::ask::{About, Inquiry};
use grantree_core::parse::Script;
use grantree_remote::connect::{Connector, Environment};
use grantree_testbed::Server;
use sqlx::{AssertSqlSafe, PgConnection};

pub async fn clinic(major: u32) -> Server {
    let server = Server::start(major).await.unwrap();
    server.run_script(include_str!("clinic.sql")).await.unwrap();
    server
}

pub async fn read(server: &Server, user: &str, database: &str) -> Arc<Evaluator> {
    let connector = Connector::parse_in(&server.url(user, database), &Environment::default()).unwrap();
    let evaluator = Evaluator::new(grantree_remote::read(&connector, &|_| {}).await.unwrap()).unwrap();
    evaluator.readable_database(database).unwrap();
    Arc::new(evaluator)
}

pub fn inquiry<'a>(evaluator: &Evaluator, role: &str, about: About<'a>) -> Inquiry<'a> {
    Inquiry { who: evaluator.role_named(role).unwrap().into(), database: evaluator.home(), about }
}

/// The answer, and all that stands against a yes.
pub fn judge(evaluator: &Evaluator, role: &str, sql: &str) -> (Usable, Vec<String>) {
    let script = Script::parse(sql).unwrap_or_else(|error| panic!("{error}: {sql}"));
    let (inquiry, mut reasons) = (inquiry(evaluator, role, About::Script(&script)), Vec::new());
    let answer = inquiry.judge(evaluator, |judged| {
        let about = Reasons { catalog: judged.evaluator.catalog(), who: inquiry.who, privilege: None };
        let purpose = |need| about.purpose(need).map(|purpose| format!("; {purpose}")).unwrap_or_default();
        reasons.extend(judged.verdict.missing().map(|need| format!("{}{}", about.missing(need), purpose(need))));
        reasons.extend(judged.verdict.obstacles.iter().map(|&obstacle| about.obstacle(obstacle).to_string()));
        reasons.extend(judged.verdict.doubts.iter().map(|&doubt| about.doubt(doubt).to_string()));
    });
    (answer, reasons)
}

#[derive(Debug)]
pub struct Refusal {
    pub code: String,
    pub message: String,
}

/// Runs `sql` and takes it back. A plan that is kept would skip the checks made on looking names up.
pub async fn attempt(connection: &mut PgConnection, sql: &str) -> Result<(), Refusal> {
    let outcome = sqlx::raw_sql(AssertSqlSafe(format!("BEGIN; {sql}"))).execute(&mut *connection).await;
    sqlx::raw_sql("ROLLBACK; DISCARD PLANS; DISCARD SEQUENCES").execute(connection).await.unwrap();
    outcome.map(drop).map_err(|error| {
        let error = error.into_database_error().unwrap();
        Refusal { code: error.code().unwrap().into_owned(), message: error.message().to_owned() }
    })
}
