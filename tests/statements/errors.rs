//! The server's own errors, wrapped as programs print them, lead to a cure that works.

use std::sync::Arc;

use grantree_core::access::Evaluator;
use grantree_core::ask::{Diagnosis, PastedError};
use grantree_core::change::Plan;
use grantree_testbed::{DEFAULT_MAJOR, tested_majors};
use sqlx::{Connection, PgConnection};

use crate::support::{attempt, clinic, read};

/// `{m}` is the message, `{j}` the same within a JSON string, and `{s}` the statement.
const WRAPPINGS: [&str; 9] = [
    "ERROR:  {m}",
    "psql:fix.sql:3: ERROR:  {m}\r\nCONTEXT:  SQL function \"jot\" statement 1\r\n",
    "2031-05-06 07:08:09.000 UTC [71] nurse@postgres ERROR:  {m}\n2031-05-06 07:08:09.000 UTC [71] nurse@postgres STATEMENT:  {s}",
    "{\"error_severity\":\"ERROR\",\"state_code\":\"42501\",\"message\":\"{j}\",\"pid\":71}",
    "sqlalchemy.exc.ProgrammingError: (psycopg2.errors.InsufficientPrivilege) {m}\n\n[SQL: {s}]\n(Background on this error)",
    "org.postgresql.util.PSQLException: ERROR: {m}\n\tat org.postgresql.core.v3.QueryExecutorImpl.receiveErrorResponse",
    "ActiveRecord::StatementInvalid (PG::InsufficientPrivilege: ERROR:  {m})",
    "ERROR: {m} (SQLSTATE 42501)",
    "Npgsql.PostgresException (0x80004005): 42501: {m}",
];

fn diagnose(evaluator: &Evaluator, role: &str, text: &str) -> Diagnosis {
    let error = PastedError::find(text).unwrap().unwrap_or_else(|| panic!("no error was found in {text}"));
    let now = "2030-01-01T00:00:00Z".parse().unwrap();
    error.diagnose(evaluator, evaluator.role_named(role).unwrap().into(), evaluator.home(), now)
}

fn said(diagnosis: &Diagnosis) -> String {
    diagnosis.causes.iter().flat_map(|cause| &cause.reasons).map(|reason| format!("{reason}\n")).collect()
}

fn cures(evaluator: &Arc<Evaluator>, diagnosis: &Diagnosis) -> Vec<String> {
    let script =
        |plan: Plan| plan.transactions.iter().flat_map(|one| &one.statements).map(|one| one.expose()).collect();
    diagnosis.causes.iter().map(|cause| script(Plan::new(evaluator, &cause.cure.edits).unwrap())).collect()
}

#[tokio::test]
async fn a_refusal_leads_to_grants_that_cure_it() {
    let server = clinic(DEFAULT_MAJOR).await;
    let evaluator = read(&server, "postgres", "postgres").await;
    let mut superuser = server.connect("postgres").await.unwrap();
    for sql in [
        "INSERT INTO ward.doses VALUES (1)",
        "INSERT INTO ward.patients (name) VALUES (NULL)",
        "SELECT diagnosis FROM ward.patients",
        "SELECT id FROM vault.keys",
        "SELECT ward.peek()",
    ] {
        let as_nurse = format!("SET LOCAL SESSION AUTHORIZATION nurse; {sql}");
        let message = attempt(&mut superuser, &as_nurse).await.unwrap_err().message;
        for wrapping in WRAPPINGS {
            let text =
                wrapping.replace("{m}", &message).replace("{j}", &message.replace('"', "\\\"")).replace("{s}", sql);
            let diagnosis = diagnose(&evaluator, "nurse", &text);
            let mut is_cured = false;
            for grants in cures(&evaluator, &diagnosis) {
                is_cured |= attempt(&mut superuser, &format!("{grants} {as_nurse}")).await.is_ok();
            }
            assert!(is_cured, "{text}\n{}", said(&diagnosis));
            assert!(diagnosis.causes.len() == 1 || !wrapping.contains("{s}"), "{text}\n{}", said(&diagnosis));
        }
    }
    let either = diagnose(&evaluator, "guest", "permission denied for table patients").candidates;
    let mut either: Vec<String> = either.into_iter().map(|id| evaluator.catalog().sql_name(id)).collect();
    either.sort();
    assert_eq!(either, ["annex.patients", "ward.patients"]);
}

#[tokio::test]
async fn what_no_grant_cures_is_named_in_each_versions_words() {
    for major in tested_majors(..) {
        let server = clinic(major).await;
        let evaluator = read(&server, "postgres", "postgres").await;
        for (role, sql, words) in [
            ("nurse", "ALTER TABLE doses ADD note text", "own"),
            ("nurse", "INSERT INTO notes VALUES ('x')", "polic"),
            ("nurse", "TABLE teams", "ward.teams"),
            ("nurse", "UPDATE shifts SET id = 2", "replica identity"),
            ("nurse", "TABLE remote", "user mapping"),
            ("nurse", "TABLE keys", "vault"),
            ("nurse", "SET ROLE own", "own"),
            ("nurse", "CREATE ROLE helper", "CREATEROLE"),
            ("reader", "INSERT INTO ward.visits VALUES (1)", "read-only"),
        ] {
            let refusal = attempt(&mut server.connect_as(role, "postgres").await.unwrap(), sql).await.unwrap_err();
            let said = said(&diagnose(&evaluator, role, &refusal.message));
            assert!(said.contains(words), "{major}: {}\n{said}", refusal.message);
        }
        for (role, database, words) in
            [("retired", "postgres", "LOGIN"), ("crowded", "postgres", "limit"), ("guest", "locked", "CONNECT")]
        {
            let refusal = format!("{:#}", server.connect_as(role, database).await.unwrap_err());
            let said = said(&diagnose(&evaluator, role, &refusal));
            assert!(said.contains(words), "{major}: {refusal}\n{said}");
        }
        let refusal = PgConnection::connect(&server.url("lapsed", "postgres")).await.unwrap_err().to_string();
        assert!(said(&diagnose(&evaluator, "lapsed", &refusal)).contains("2001"), "{major}: {refusal}");
    }
}
