//! How changes read, and what each is held to have caused.

use std::sync::Arc;

use grantree_app::Compared;
use grantree_core::access::Evaluator;
use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server};

use crate::support::{catalog, evaluator};

const SHOP: &str = "
    CREATE ROLE own; CREATE ROLE reader; CREATE ROLE team; CREATE ROLE temp; CREATE ROLE ann LOGIN IN ROLE team;
    CREATE ROLE bo LOGIN IN ROLE team, temp; CREATE SCHEMA app AUTHORIZATION own;
    SET ROLE own; CREATE TABLE app.a (x int, y int); CREATE TABLE app.b (x int); CREATE TABLE app.c (x int);
    GRANT USAGE ON SCHEMA app TO reader; GRANT SELECT ON ALL TABLES IN SCHEMA app TO reader;
    GRANT DELETE ON app.c TO temp; CREATE VIEW app.v AS SELECT 1;
";

/// Each statement follows the one before. A line is the change, its details, and the privileges gained and lost.
const STEPS: &[(&str, &[&str])] = &[
    ("CREATE INDEX ON app.a (x); ALTER TABLE app.b ADD y int", &[]),
    ("GRANT reader TO team", &["`team` joined `reader` | granted by postgres | +12 -0"]),
    ("GRANT reader TO ann WITH ADMIN OPTION", &["`ann` joined `reader`, with ADMIN | granted by postgres | +0 -0"]),
    ("GRANT team TO bo WITH INHERIT FALSE", &["`bo` is now in `team` without INHERIT | +0 -4"]),
    ("GRANT INSERT ON app.a, app.b, app.c TO reader", &["granted INSERT on 3 tables in `app` to `reader` | +9 -0"]),
    ("GRANT UPDATE (x, y) ON app.a TO bo", &["granted UPDATE (`x`, `y`) on table `app.a` to `bo` | +2 -0"]),
    ("GRANT UPDATE ON app.a TO bo", &["granted UPDATE on table `app.a` to `bo` | +1 -0"]),
    (
        "REVOKE UPDATE ON app.a FROM bo; GRANT UPDATE (x, y) ON app.a TO bo",
        &["revoked UPDATE on table `app.a` from `bo` | +0 -1"],
    ),
    (
        "GRANT DELETE ON app.c TO temp WITH GRANT OPTION",
        &["gave the grant option for DELETE on table `app.c` to `temp` | +0 -0"],
    ),
    ("DROP OWNED BY temp; DROP ROLE temp", &["dropped role `temp` | +0 -9"]),
    ("ALTER VIEW app.v OWNER TO bo", &["passed ownership of view `app.v` from `own` to `bo` | +8 -8"]),
    ("ALTER VIEW app.v SET (security_invoker)", &["altered view `app.v` | reads as: its owner → its caller | +0 -0"]),
    (
        "ALTER ROLE bo CREATEDB NOLOGIN CONNECTION LIMIT 2; ALTER ROLE bo SET app.key = 'hunter2'",
        &[
            "`bo` now has CREATEDB, and no longer has LOGIN | connection limit: none → 2 | app.key: none → (hidden) | +0 -0",
        ],
    ),
    ("CREATE SCHEMA hr CREATE TABLE t ()", &["created schema `hr` | +10 -0"]),
    ("REVOKE USAGE ON TYPE app.b FROM PUBLIC", &["set the first grants on type `app.b` | +0 -4"]),
    ("GRANT SET ON PARAMETER shop.region TO bo", &["set the first grants on parameter `shop.region` | +1 -0"]),
    (
        "GRANT EXECUTE ON FUNCTION pg_read_file(text) TO bo",
        &["granted EXECUTE on function `pg_read_file(text)` to `bo` | +1 -0"],
    ),
    (
        "ALTER DEFAULT PRIVILEGES FOR ROLE own REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC",
        &["revoked EXECUTE on future functions of `own` in database `postgres` from PUBLIC | +0 -0"],
    ),
    (
        "ALTER TABLE app.a ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON app.a TO team USING (x = 1)",
        &[
            "turned row-level security on for table `app.a` | +0 -0",
            "created policy `p` on table `app.a` | for ALL | as permissive | to `team` | USING x = 1 | +0 -0",
        ],
    ),
    (
        "ALTER POLICY p ON app.a TO PUBLIC USING (true)",
        &["altered policy `p` on table `app.a` | to: `team` → PUBLIC | USING: x = 1 → true | +0 -0"],
    ),
];

fn lines(compared: &Compared) -> Vec<String> {
    let line = |change: &grantree_app::api::ChangeRow| {
        let counts = format!("+{} -{}", change.gaining.privileges, change.losing.privileges);
        [std::slice::from_ref(&change.text), &change.details[..], &[counts]].concat().join(" | ")
    };
    compared.changes().map(line).collect()
}

#[tokio::test]
async fn each_statement_reads_as_one_line_with_its_consequences() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    server.run_script(SHOP).await.unwrap();
    let (mut before, mut wrong) = (evaluator(&server, "postgres").await, Vec::new());
    for (statement, expected) in STEPS {
        server.run("postgres", statement).await.unwrap();
        let after = evaluator(&server, "postgres").await;
        let found = lines(&Compared::new(before, Arc::clone(&after), false));
        wrong.extend((found != *expected).then(|| format!("{statement}\n  gave {found:?}")));
        before = after;
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[tokio::test]
async fn a_database_that_one_side_could_not_read_is_not_taken_for_emptied() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    let setup = format!(
        "CREATE ROLE guest LOGIN PASSWORD '{PASSWORD}'; CREATE DATABASE shut; REVOKE ALL ON DATABASE shut FROM PUBLIC;
         \\connect shut
         CREATE TABLE t (); GRANT SELECT ON t TO guest; ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO guest;"
    );
    server.run_script(&setup.replace("         ", "")).await.unwrap();
    let partial = Arc::new(Evaluator::new(catalog(&server, "guest", "postgres").await).unwrap());
    let compared = Compared::new(evaluator(&server, "postgres").await, partial, false);
    assert_eq!(lines(&compared), [""; 0]);
    let [unknown] = compared.not_compared() else { panic!("{:?}", compared.not_compared()) };
    assert!(unknown.starts_with("the contents of database `shut`, unread on the new side"), "{unknown}");
}
