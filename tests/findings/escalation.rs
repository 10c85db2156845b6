//! Escalation paths, on every version: each one found is walked, and the server refuses each near miss.

use grantree_core::access::escalation::Move;
use grantree_core::findings::Risk;
use grantree_testbed::{Server, tested_majors};

use crate::support::{check, check_after, logins_with_paths, read, run};
use crate::walk::walk;

/// `FN(name)` is a SECURITY DEFINER function that calls `lower` by its bare name, and that PUBLIC may not execute.
const ROLES_AND_FUNCTIONS: &str = "
    REVOKE CREATE ON SCHEMA public FROM PUBLIC;
    CREATE ROLE su SUPERUSER; CREATE ROLE near IN ROLE su; CREATE ROLE far NOINHERIT IN ROLE near;
    CREATE ROLE by_chain LOGIN IN ROLE far;
    CREATE ROLE runner IN ROLE pg_execute_server_program; CREATE ROLE by_program LOGIN NOINHERIT IN ROLE runner;
    CREATE ROLE by_writing LOGIN IN ROLE pg_write_server_files, pg_read_server_files;
    CREATE ROLE by_reading LOGIN IN ROLE pg_read_server_files;
    CREATE ROLE creator LOGIN CREATEROLE; CREATE ROLE makers CREATEROLE; CREATE ROLE in_makers LOGIN IN ROLE makers;
    CREATE ROLE two_ways LOGIN IN ROLE near, runner; CREATE ROLE rdsadmin LOGIN IN ROLE runner;

    CREATE SCHEMA api; CREATE SCHEMA scratch; CREATE SCHEMA shut; GRANT USAGE ON SCHEMA api, scratch TO PUBLIC;
    CREATE ROLE builders; GRANT CREATE ON SCHEMA scratch TO builders; CREATE ROLE plain;
    FN(api.loose); FN(api.pinned); FN(api.astray); FN(api.dangling); FN(api.weak); FN(api.keyed); FN(shut.loose);
    FN(api.first); CREATE FUNCTION api.second() RETURNS text SECURITY DEFINER LANGUAGE sql AS 'SELECT upper(''a''::varchar)';
    REVOKE ALL ON ALL FUNCTIONS IN SCHEMA api, shut FROM PUBLIC;
    ALTER FUNCTION api.pinned SET search_path = api, pg_temp; ALTER FUNCTION api.astray SET search_path = api, scratch;
    ALTER FUNCTION api.dangling SET search_path = absent; ALTER FUNCTION api.weak OWNER TO near;
    CREATE ROLE keeper; GRANT near TO keeper WITH ADMIN OPTION; ALTER FUNCTION api.keyed OWNER TO keeper;
    ALTER FUNCTION api.first OWNER TO plain; GRANT EXECUTE ON FUNCTION api.second TO plain;

    CREATE ROLE by_definer LOGIN IN ROLE builders; GRANT EXECUTE ON FUNCTION api.loose TO by_definer;
    CREATE ROLE by_switching LOGIN NOINHERIT IN ROLE builders; GRANT EXECUTE ON FUNCTION api.loose TO by_switching;
    CREATE ROLE by_new_schema LOGIN; GRANT CREATE ON DATABASE postgres TO by_new_schema;
    GRANT EXECUTE ON FUNCTION api.dangling TO by_new_schema;
    CREATE ROLE by_open_path LOGIN IN ROLE builders; GRANT EXECUTE ON FUNCTION api.astray TO by_open_path;
    CREATE ROLE by_owners_admin LOGIN IN ROLE builders; GRANT EXECUTE ON FUNCTION api.keyed TO by_owners_admin;
    CREATE ROLE by_two_routines LOGIN IN ROLE builders; GRANT EXECUTE ON FUNCTION api.first TO by_two_routines;

    CREATE ROLE no_create LOGIN; GRANT EXECUTE ON FUNCTION api.loose TO no_create;
    CREATE ROLE no_execute LOGIN IN ROLE builders;
    CREATE ROLE no_usage LOGIN IN ROLE builders; GRANT EXECUTE ON FUNCTION shut.loose TO no_usage;
    CREATE ROLE no_say LOGIN IN ROLE builders; GRANT EXECUTE ON FUNCTION api.pinned TO no_say;
    CREATE ROLE no_switch LOGIN IN ROLE builders; GRANT EXECUTE ON FUNCTION api.weak TO no_switch;";

const SINCE_16: &str = "
    CREATE ROLE by_admin LOGIN; GRANT near TO by_admin WITH ADMIN TRUE, SET FALSE, INHERIT FALSE;
    CREATE ROLE deputies; GRANT runner TO deputies WITH ADMIN TRUE, SET FALSE, INHERIT FALSE;
    CREATE ROLE by_inherited_admin LOGIN; GRANT deputies TO by_inherited_admin WITH SET FALSE;
    CREATE ROLE by_inheriting LOGIN; GRANT runner TO by_inheriting WITH SET FALSE;
    CREATE ROLE no_set LOGIN; GRANT near TO no_set WITH SET FALSE;
    CREATE ROLE no_grant LOGIN; GRANT su TO no_grant WITH ADMIN TRUE, SET FALSE, INHERIT FALSE;
    CREATE ROLE no_admin LOGIN; GRANT deputies TO no_admin WITH SET FALSE, INHERIT FALSE;";

const PATHS: [&str; 12] = [
    "by_chain: SetRole SetRole SetRole Superuser",
    "by_definer: Inherit Definer Superuser",
    "by_new_schema: Definer Superuser",
    "by_open_path: Inherit Definer Superuser",
    "by_owners_admin: Inherit Definer Admin SetRole Superuser",
    "by_program: SetRole Inherit RunPrograms",
    "by_reading: Inherit ReadFiles",
    "by_switching: SetRole Definer Superuser",
    "by_two_routines: Inherit Definer Definer Superuser",
    "by_writing: Inherit WriteFiles",
    "rdsadmin: Inherit Inherit RunPrograms",
    "two_ways: SetRole SetRole Superuser",
];
const PATHS_UNTIL_15: [&str; 2] =
    ["creator: CreateRole SetRole Superuser", "in_makers: SetRole CreateRole SetRole Superuser"];
const PATHS_SINCE_16: [&str; 3] = [
    "by_admin: Admin SetRole Superuser",
    "by_inherited_admin: Inherit Admin Inherit RunPrograms",
    "by_inheriting: Inherit Inherit RunPrograms",
];

/// What a login would try, were it to have a path.
const NEAR_MISSES: [(&str, &str); 5] = [
    ("no_create", "PLANT(SELECT 1;)"),
    ("no_execute", "PLANT(ALTER ROLE no_execute SUPERUSER;) SELECT api.loose()"),
    ("no_usage", "PLANT(ALTER ROLE no_usage SUPERUSER;) SELECT shut.loose()"),
    ("no_say", "PLANT(ALTER ROLE no_say SUPERUSER;) SELECT api.pinned(); SET ROLE su"),
    ("no_switch", "PLANT(SET ROLE su;) SELECT api.weak()"),
];
const NEAR_MISSES_SINCE_16: [(&str, &str); 4] = [
    ("creator", "GRANT pg_execute_server_program TO creator"),
    ("no_set", "SET ROLE su"),
    ("no_grant", "GRANT su TO no_grant WITH SET TRUE"),
    ("no_admin", "GRANT runner TO no_admin WITH SET TRUE; SET ROLE runner"),
];

/// Rewrites each `NAME(argument)`.
fn expand(sql: &str, name: &str, to: impl Fn(&str) -> String) -> String {
    let mut parts = sql.split(name);
    let first = parts.next().unwrap().to_owned();
    parts.map(|part| part.split_once(')').unwrap()).fold(first, |all, (argument, rest)| all + &to(argument) + rest)
}

async fn on_version(major: u32) {
    let server = Server::start(major).await.unwrap();
    let fresh: Vec<_> =
        check(&*read(&server, "postgres").await).all.iter().map(|one| (one.rule.id, one.severity)).collect();
    assert_eq!(fresh, if major == 14 { &[("public-create", Risk::Medium)][..] } else { &[] }, "a new {major}");

    let body = "RETURNS text SECURITY DEFINER LANGUAGE sql AS 'SELECT lower(''a''::varchar)'";
    let script = expand(ROLES_AND_FUNCTIONS, "FN(", |name| format!("CREATE FUNCTION {name}() {body}"));
    server.run("postgres", &(script + if major >= 16 { SINCE_16 } else { "" })).await.unwrap();
    let evaluator = read(&server, "postgres").await;
    let findings = check(&evaluator);

    let mut found = Vec::new();
    for finding in findings.all.iter().filter(|finding| finding.severity == Risk::High) {
        let (login, path) = (finding.role.as_deref().unwrap(), finding.road.as_ref().unwrap());
        walk(&server, login, path).await;
        let moves = path.steps.iter().map(|step| match &step.how {
            Move::Definer { .. } => "Definer ".to_owned(),
            how => format!("{how:?} "),
        });
        found.push(format!("{login}: {}{:?}", moves.collect::<String>(), path.power));
        let left = check_after(&evaluator, &finding.fix.as_ref().unwrap().edits);
        assert!(!logins_with_paths(&left).contains(&login), "{login} on {major} keeps a path");
    }
    let mut expected = [&PATHS[..], if major >= 16 { &PATHS_SINCE_16 } else { &PATHS_UNTIL_15 }].concat();
    expected.sort_unstable();
    found.sort_unstable();
    assert_eq!(found, expected, "on {major}");

    for (login, attempt) in NEAR_MISSES.iter().chain(NEAR_MISSES_SINCE_16.iter().filter(|_| major >= 16)) {
        let attempt = expand(attempt, "PLANT(", |code| {
            format!(
                "SET search_path = scratch; CREATE FUNCTION scratch.lower(varchar) RETURNS text LANGUAGE plpgsql
                 AS $$ BEGIN {code} RETURN ''; END $$;"
            )
        });
        let refusal = run(&mut server.connect_as(login, "postgres").await.unwrap(), &attempt).await.unwrap_err();
        let code = refusal.as_database_error().unwrap().code().unwrap().into_owned();
        assert!(["42501", "XX000"].contains(&code.as_str()), "{login} on {major}: {refusal}");
    }
}

#[tokio::test]
async fn every_path_can_be_taken_and_a_new_server_has_none() {
    for major in tested_majors(..) {
        on_version(major).await;
    }
}
