//! On random estates, a snapshot is the catalog, and a comparison is the difference between the server's own answers.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use grantree_app::Compared;
use grantree_app::api::Topic;
use grantree_core::access::Evaluator;
use grantree_testbed::estate::{self, DATABASES, quoted};
use grantree_testbed::{MAJORS, Server};
use sqlx::{AssertSqlSafe, Executor};

use crate::support::{catalog, opened, written};

const ROUNDS: usize = 3;
const FAMILIES: [&str; 8] =
    ["database", "schema", "table", "column", "sequence", "function", "foreign-server", "language"];

/// Role, database, family, object, privilege.
type Held = [String; 5];

struct Moment {
    evaluator: Arc<Evaluator>,
    held: BTreeSet<Held>,
}

async fn moment(server: &Server) -> Moment {
    let live = catalog(server, "postgres", DATABASES[0]).await;
    let evaluator = Arc::new(opened(written(&live)));
    assert!(*evaluator.catalog() == live, "the snapshot is not the catalog that was written");
    let mut held = BTreeSet::new();
    for database in DATABASES.into_iter().chain(["postgres"]) {
        let mut connection = server.connect(database).await.unwrap();
        connection.execute("SET search_path = ''; SET jit = off").await.unwrap();
        let rows: Vec<(String, String, String, String)> =
            sqlx::query_as(include_str!("held.sql")).fetch_all(&mut connection).await.unwrap();
        held.extend(rows.into_iter().map(|(role, family, name, what)| [role, database.to_owned(), family, name, what]));
    }
    Moment { evaluator, held }
}

/// How many rows agree.
fn check(old: &Moment, new: &Moment, context: &str) -> usize {
    let gained = new.held.difference(&old.held).map(|row| (true, row.clone()));
    let expected: BTreeSet<_> = gained.chain(old.held.difference(&new.held).map(|row| (false, row.clone()))).collect();
    let compared = Compared::new(Arc::clone(&old.evaluator), Arc::clone(&new.evaluator), false);
    let (mut found, mut counted) = (BTreeSet::new(), [0, 0]);
    let collected = compared.each_row(|row| {
        counted[usize::from(row.gained)] += usize::from(!row.restated);
        let (database, family) = (row.object.database.clone().unwrap_or_default(), row.object.kind.family().slug());
        // The server's own objects are compared only where granted on.
        let is_built_in = row.object.name.starts_with("pg_") || database == "template1";
        let held = [row.role.into(), database, family.into(), row.object.name.clone(), row.privilege.to_string()];
        let is_new = !FAMILIES.contains(&family) || is_built_in || found.insert((row.gained, held));
        is_new.then_some(()).ok_or_else(|| format!("{context}: listed twice: {row:?}"))
    });
    collected.unwrap();
    let (missing, extra): (Vec<_>, Vec<_>) =
        (expected.difference(&found).take(8).collect(), found.difference(&expected).take(8).collect());
    assert!(missing.is_empty() && extra.is_empty(), "{context}\nmissing: {missing:#?}\nextra: {extra:#?}");

    let (gaining, losing) = compared.totals();
    let by_change =
        compared.changes().fold([0, 0], |[l, g], one| [l + one.losing.privileges, g + one.gaining.privileges]);
    assert_eq!(([losing.privileges, gaining.privileges], by_change), (counted, counted), "{context}");
    if old.evaluator.catalog().server.major == new.evaluator.catalog().server.major {
        assert!(compared.changes().all(|change| change.topic != Topic::Server), "{context}: something is unexplained");
    }
    found.len()
}

/// Tries random statements, of which the server refuses many.
async fn disturb(server: &Server, rng: &mut Rng, count: usize) {
    const THINGS: &str = "
        SELECT 'TABLE', oid::regclass::text, ARRAY(SELECT quote_ident(attname) FROM pg_attribute
                                                   WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY 1)
        FROM pg_class c WHERE oid >= 16384 AND relkind IN ('r', 'p', 'v', 'm', 'f', 'S')
        UNION ALL SELECT 'ROUTINE', oid::regprocedure::text, '{}' FROM pg_proc WHERE oid >= 16384
        UNION ALL SELECT 'SCHEMA', quote_ident(nspname), '{}' FROM pg_namespace WHERE oid >= 16384 OR nspname = 'public'
        UNION ALL SELECT 'DATABASE', quote_ident(current_database()), '{}' FROM generate_series(1, 3)
        ORDER BY 1, 2";
    let mut connection = server.connect(rng.choice(DATABASES).unwrap()).await.unwrap();
    let things: Vec<(String, String, Vec<String>)> = sqlx::query_as(THINGS).fetch_all(&mut connection).await.unwrap();
    let query = sqlx::query_scalar::<_, String>("SELECT rolname::text FROM pg_roles WHERE oid >= 16384 ORDER BY 1");
    let roles: Vec<String> = query.fetch_all(&mut connection).await.unwrap().iter().map(|name| quoted(name)).collect();
    for _ in 0..count {
        let (role, other) = (rng.choice(&roles).unwrap(), rng.choice(&roles).unwrap());
        let grantee = rng.choice([role, role, role, "PUBLIC", "pg_database_owner"]).unwrap();
        let (kind, name, columns) = rng.choice(&things).unwrap();
        let column = rng.choice(columns).map_or("none", String::as_str);
        let privilege = rng.choice(["ALL", "ALL", "SELECT", "UPDATE", "USAGE"]).unwrap();
        let attribute = rng.choice(["SUPERUSER", "NOSUPERUSER", "NOSUPERUSER", "INHERIT", "NOINHERIT"]).unwrap();
        let (predefined, fresh) = (rng.choice(["pg_read_all_data", "pg_write_all_data"]).unwrap(), rng.u32(..));
        let statements = [
            format!("GRANT {privilege} ON {kind} {name} TO {grantee}"),
            format!("REVOKE {privilege} ON {kind} {name} FROM {grantee} CASCADE"),
            format!("GRANT {privilege} ({column}) ON {name} TO {grantee}"),
            format!("REVOKE ALL ON {name} FROM {grantee} CASCADE; GRANT ALL ({column}) ON {name} TO {grantee}"),
            format!("GRANT SELECT ON ALL TABLES IN SCHEMA {name} TO {grantee}"),
            format!("GRANT {other} TO {role}"),
            format!("GRANT {other} TO {role} WITH INHERIT {}", rng.bool()),
            format!("REVOKE {} FROM {role} CASCADE", roles.join(", ")),
            format!("GRANT {predefined} TO {role}"),
            format!("ALTER ROLE {role} {attribute}"),
            format!("ALTER {kind} {name} OWNER TO {role}"),
            format!("ALTER TABLE {name} RENAME TO renamed{fresh}"),
            format!("ALTER TABLE {name} DROP COLUMN {column} CASCADE"),
            format!("ALTER TABLE {name} RENAME {column} TO renamed{fresh}"),
            format!("DROP {kind} {name} CASCADE"),
            format!("CREATE SCHEMA new{fresh} AUTHORIZATION {role} CREATE TABLE t (id serial)"),
            format!("CREATE ROLE new{fresh} IN ROLE {other} ROLE {role}"),
            format!("ALTER ROLE {role} RENAME TO renamed{fresh}"),
            format!("CREATE ROLE new{fresh} LOGIN; REASSIGN OWNED BY {role} TO {other}; DROP OWNED BY {role}"),
        ];
        connection.execute(AssertSqlSafe(rng.choice(statements).unwrap())).await.ok();
    }
}

#[tokio::test]
async fn a_comparison_is_the_difference_between_the_servers_answers() {
    let (mut elsewhere, mut agreed) = (None, 0);
    for seed in estate::seeds(1..3).unwrap() {
        let major = MAJORS[(seed * 3 % 5) as usize];
        let (server, mut rng) = (Server::start(major).await.unwrap(), Rng::with_seed(seed));
        estate::build(&server, seed).await.unwrap();
        let mut before = moment(&server).await;
        for round in 0..ROUNDS {
            disturb(&server, &mut rng, [4, 12, 40][round]).await;
            let after = moment(&server).await;
            let context = format!("GRANTREE_SEEDS={seed}..{}, PostgreSQL {major}, round {round}", seed + 1);
            agreed += check(&before, &after, &context) + check(&after, &before, &format!("{context}, reversed"));
            before = after;
        }
        assert_eq!(check(&before, &before, "with itself"), 0);
        if let Some(other) = elsewhere {
            agreed += check(&other, &before, &format!("the server of seed {seed} and the one before"));
        }
        elsewhere = Some(before);
    }
    println!("{agreed} differences agree");
    assert!(agreed > 0);
}
