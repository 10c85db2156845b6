//! The two sides of every comparison: what Grantree reads, and what the server does.

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Grantee, ObjectKind};
use grantree_remote::connect::{Connector, Environment};
use grantree_testbed::Server;
pub use grantree_testbed::estate::quoted;
use sqlx::{Connection, Executor, PgConnection};

pub async fn read(server: &Server, user: &str, database: &str) -> Evaluator {
    // The socket spares hashing a password, which is slow in a debug build.
    let socket = if cfg!(unix) { format!("?host={}", server.socket_dir().display()) } else { String::new() };
    let connector = Connector::parse_in(&(server.url(user, database) + &socket), &Environment::default()).unwrap();
    Evaluator::new(grantree_remote::read(&connector, &|_| {}).await.unwrap()).unwrap()
}

/// `public` is everyone, as it is for `has_*_privilege`.
pub fn grantee(evaluator: &Evaluator, name: &str) -> Grantee {
    match name {
        "public" => Grantee::Public,
        _ => Grantee::Role(evaluator.role_named(name).unwrap_or_else(|| panic!("role `{name}` was not read"))),
    }
}

/// The server's function that says who holds what on this kind of object.
pub fn inquiry_function(kind: ObjectKind) -> String {
    match kind.family() {
        ObjectKind::ForeignServer => "has_server_privilege".to_owned(),
        family => format!("has_{}_privilege", family.slug().replace('-', "_")),
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Outcome {
    /// With the number of rows that it returned or changed.
    Passed(u64),
    Refused(String),
}

impl Outcome {
    pub fn passed(&self) -> bool {
        matches!(self, Self::Passed(_))
    }
}

/// Lacking a privilege; a view that cannot be written to (two codes); a materialized view being written to.
const REFUSALS: [&str; 4] = ["42501", "55000", "0A000", "42809"];

/// Runs on the server, as a round trip for each of many thousand statements would be slow.
const ATTEMPT: &str = "DO $$
DECLARE statement text; row_count bigint; outcomes text[] := '{}';
BEGIN
    FOREACH statement IN ARRAY current_setting('oracle.statements')::text[] LOOP
        BEGIN
            PERFORM set_config('role', current_setting('oracle.actor'), true);
            EXECUTE statement;
            GET DIAGNOSTICS row_count = ROW_COUNT;
            RAISE SQLSTATE 'UNDO0' USING MESSAGE = row_count;
        EXCEPTION WHEN OTHERS THEN
            outcomes := outcomes || (SQLSTATE || SQLERRM);
        END;
    END LOOP;
    PERFORM set_config('oracle.outcomes', outcomes::text, false);
END $$";

/// Really runs each statement as `role`, and rolls it back. Any error that is not a refusal is the test's own fault.
pub async fn attempt(superuser: &mut PgConnection, role: &str, statements: &[String]) -> Vec<Outcome> {
    let prepare =
        "SELECT set_config('oracle.actor', $1, false), set_config('oracle.statements', $2::text[]::text, false)";
    sqlx::query(prepare).bind(role).bind(statements).execute(&mut *superuser).await.unwrap();
    superuser.execute(ATTEMPT).await.unwrap();
    let collect = sqlx::query_scalar("SELECT current_setting('oracle.outcomes')::text[]");
    let outcomes: Vec<String> = collect.fetch_one(superuser).await.unwrap();
    assert_eq!(outcomes.len(), statements.len());
    let parse = |(outcome, statement): (&String, &String)| match outcome.split_at(5) {
        ("UNDO0", rows) => Outcome::Passed(rows.parse().unwrap()),
        (code, message) if REFUSALS.contains(&code) => Outcome::Refused(message.to_owned()),
        (code, message) => panic!("`{statement}` as `{role}` failed with {code}: {message}"),
    };
    outcomes.iter().zip(statements).map(parse).collect()
}

/// Whether `role` gets into `database`: by really connecting, or where it cannot log in, by asking whether it or a
/// login that can act as it has CONNECT.
pub async fn enter(server: &Server, superuser: &mut PgConnection, role: &str, database: &str) -> Outcome {
    let ask = "SELECT rolcanlogin, has_database_privilege(oid, $2, 'CONNECT') OR EXISTS (
            SELECT FROM pg_roles login, pg_roles switched
            WHERE login.rolcanlogin AND NOT login.rolsuper AND has_database_privilege(login.oid, $2, 'CONNECT')
              AND pg_has_role(login.oid, switched.oid, CASE WHEN current_setting('server_version_num') < '16' THEN 'MEMBER' ELSE 'SET' END)
              AND (switched.oid = r.oid OR NOT switched.rolsuper AND pg_has_role(switched.oid, r.oid, 'USAGE')))
        FROM pg_roles r WHERE rolname = $1";
    let answer: (bool, bool) = sqlx::query_as(ask).bind(role).bind(database).fetch_one(superuser).await.unwrap();
    let entered = match answer {
        (false, may_connect) => may_connect,
        (true, _) => match server.connect_as(role, database).await {
            Ok(connection) => connection.close().await.is_ok(),
            Err(error) if format!("{error:#}").contains("permission denied for database") => false,
            Err(error) => panic!("{error:#}"),
        },
    };
    if entered { Outcome::Passed(0) } else { Outcome::Refused("permission denied for database".to_owned()) }
}
