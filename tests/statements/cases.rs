//! Statements of each kind on one small server. The server has to agree with each yes and each no.

use grantree_core::access::Usable::{self, No, Unknown, Yes};
use grantree_store::snapshot;
use grantree_testbed::{DEFAULT_MAJOR, tested_majors};

use crate::support::{attempt, clinic, judge, read};

/// With words that the reasons must hold.
const CASES: &[(&str, &str, Usable, &[&str])] = &[
    ("nurse", "SELECT name FROM patients", Yes, &[]),
    ("nurse", "SELECT * FROM patients", No, &["diagnosis", "changed"]),
    ("nurse", "SELECT p FROM patients p", No, &["diagnosis"]),
    ("nurse", "TABLE keys", No, &["vault"]),
    ("nurse", "UPDATE patients SET name = 'x' WHERE id = 100", Yes, &[]),
    ("nurse", "UPDATE patients SET name = diagnosis", No, &["diagnosis"]),
    ("nurse", "INSERT INTO patients (name) VALUES ('x')", No, &["patients_id_seq"]),
    ("nurse", "INSERT INTO patients (id) VALUES (5) RETURNING id", Yes, &[]),
    ("nurse", "INSERT INTO doses VALUES (1)", No, &["INSERT", "ward.journal"]),
    ("nurse", "INSERT INTO visits VALUES (1)", Yes, &[]),
    ("nurse", "INSERT INTO beds VALUES (1)", Unknown, &["dynamic SQL"]),
    ("nurse", "SELECT ward.peek()", No, &["keeper", "ward.journal"]),
    ("nurse", "CALL close_day()", No, &["DELETE", "ward.journal"]),
    ("nurse", "DO $$ BEGIN PERFORM FROM journal; END $$", No, &["ward.journal"]),
    ("nurse", "UPDATE shifts SET id = 2", No, &["replica identity"]),
    ("nurse", "INSERT INTO notes VALUES (current_user)", No, &["polic"]),
    ("nurse", "TABLE teams", No, &["ward.teams"]),
    ("nurse", "TABLE remote", No, &["user mapping"]),
    ("nurse", "TABLE listed", Yes, &[]),
    ("nurse", "SELECT lo_get(7001)", No, &["7001"]),
    ("nurse", "SELECT lo_get(7002)", Yes, &[]),
    ("nurse", "LOCK doses IN ACCESS SHARE MODE", Yes, &[]),
    ("nurse", "LOCK journal", No, &["ward.journal"]),
    ("nurse", "COPY doses TO '/nowhere/doses'", No, &["pg_write_server_files"]),
    ("nurse", "REFRESH MATERIALIZED VIEW census", No, &["ward.census"]),
    ("nurse", "ALTER TABLE doses ADD note text", No, &["own"]),
    ("nurse", "SELECT diagnosis FROM patients, journal, vault.keys", No, &["diagnosis", "ward.journal", "vault"]),
    ("nurse", "WITH unused AS (TABLE teams) SELECT 1", No, &["ward.teams"]),
    ("nurse", "WITH unused AS (TABLE journal) SELECT 1", Yes, &[]),
    ("guest", "TABLE ward.doses", No, &["USAGE", "SELECT"]),
    ("gateway", "TABLE ward.doses", No, &["SELECT"]),
    ("gateway", "SET ROLE staff; TABLE ward.doses", Yes, &[]),
    ("proxy", "TABLE ward.doses", Yes, &[]),
    ("reader", "TABLE ward.doses", Yes, &[]),
    ("reader", "INSERT INTO ward.visits VALUES (1)", No, &["read-only"]),
    (
        "deploy",
        "CREATE TABLE ward.fees (id serial, patient int REFERENCES ward.patients); CREATE INDEX ON ward.fees (patient);
         INSERT INTO ward.fees (patient) VALUES (100); GRANT SELECT ON ward.fees TO staff; DROP TABLE ward.fees",
        Yes,
        &[],
    ),
    ("deploy", "CREATE TABLE ward.fees (); ALTER TABLE ward.fees OWNER TO keeper", No, &["keeper"]),
    ("deploy", "CREATE SCHEMA billing", No, &["CREATE"]),
    ("deploy", "CREATE ROLE helper", No, &["CREATEROLE"]),
];

/// These use what the snapshot below lacks.
const LIVE_CASES: &[(&str, &str, Usable, &[&str])] = &[
    ("guest", "SELECT pg_relation_size('ward.doses')", No, &["USAGE"]),
    ("guest", "SELECT has_table_privilege('nurse', 'ward.doses', 'SELECT')", No, &["USAGE"]),
    ("nurse", "SELECT pg_total_relation_size('ward.journal'), to_regclass('ward.none')", Yes, &[]),
    ("loader", "INSERT INTO ward.stock VALUES (1) ON CONFLICT (id) DO UPDATE SET id = 1", No, &["UPDATE"]),
    ("loader", "UPDATE ward.stock SET id = 1", Yes, &[]),
];

#[tokio::test]
async fn each_kind_of_statement_gets_the_servers_answer() {
    let mut wrong = Vec::new();
    for major in tested_majors(..) {
        let server = clinic(major).await;
        let evaluator = read(&server, "postgres", "postgres").await;
        for &(role, sql, expected, words) in CASES.iter().chain(LIVE_CASES) {
            let (answer, reasons) = judge(&evaluator, role, sql);
            let ran = attempt(&mut server.connect_as(role, "postgres").await.unwrap(), sql).await;
            let is_explained = words.iter().all(|word| reasons.iter().any(|reason| reason.contains(word)));
            if answer != expected || !is_explained || ran.is_ok() != (expected != No) {
                wrong.push(format!("{major}, {role}: {sql}\n  {answer:?} {reasons:?}\n  {ran:?}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// The file is of `clinic.sql`, less the built-in functions that no case calls. It is never to be written afresh: it
/// stands for the files that people have kept.
#[test]
fn a_snapshot_of_format_2_answers_as_its_server_did() {
    let evaluator = snapshot::read(&include_bytes!("../snapshots/format-2.grantree")[..]).unwrap().evaluator;
    for &(role, sql, expected, _) in CASES {
        assert_eq!(judge(&evaluator, role, sql).0, expected, "{role}: {sql}");
    }
}

#[tokio::test]
async fn a_views_trigger_may_have_no_row_to_run_for() {
    let server = clinic(DEFAULT_MAJOR).await;
    let sql = "CREATE TABLE annex.sealed (id int); INSERT INTO annex.sealed VALUES (1);
        ALTER TABLE annex.sealed ENABLE ROW LEVEL SECURITY; GRANT SELECT ON annex.sealed TO keeper;
        CREATE VIEW annex.opened AS TABLE annex.sealed; ALTER VIEW annex.opened OWNER TO keeper;
        CREATE FUNCTION annex.instead() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM FROM ward.journal; RETURN OLD; END';
        CREATE TRIGGER instead INSTEAD OF DELETE ON annex.opened FOR EACH ROW EXECUTE FUNCTION annex.instead();
        GRANT DELETE ON annex.opened TO staff";
    let (delete, mut nurse) = ("DELETE FROM annex.opened", server.connect_as("nurse", "postgres").await.unwrap());
    for (change, answer) in [(sql, Unknown), ("CREATE POLICY open ON annex.sealed USING (true)", No)] {
        server.run("postgres", change).await.unwrap();
        assert_eq!(judge(&*read(&server, "postgres", "postgres").await, "nurse", delete).0, answer);
        assert_eq!(attempt(&mut nurse, delete).await.is_ok(), answer == Unknown);
    }
}
