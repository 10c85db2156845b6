//! Grants on built-in functions, catalogs and parameters: each that is reported is really used, the server refuses a
//! login that lacks it, and nothing that the server keeps from PUBLIC goes unjudged.

use std::collections::BTreeSet;
use std::time::Duration;

use grantree_core::findings::Risk;
use grantree_testbed::{Server, tested_majors};
use sqlx::AssertSqlSafe;

use crate::support::{check, check_after, logins_with_paths, read, run};

struct Case {
    /// Follows `GRANT`, and comes before `TO`.
    grant: String,
    versions: std::ops::RangeInclusive<u32>,
    /// Statements for the login, separated by `;;`. `ME` is the login, and `OUT` a file of its own.
    attempt: String,
    /// What a superuser does next, in the ordinary course of things.
    then: &'static str,
    /// A condition that a superuser then finds true.
    proof: String,
}

fn case(grant: &str, attempt: &str, proof: &str) -> Case {
    Case { grant: grant.into(), versions: 14..=18, attempt: attempt.into(), then: "", proof: proof.into() }
}

/// The login copies what it read into a table.
fn reading(grant: &str, query: &str, expected: &str) -> Case {
    case(
        grant,
        &format!("INSERT INTO got SELECT 'ME', ({query})::text"),
        &format!("(SELECT what LIKE {expected} FROM got WHERE who = 'ME')"),
    )
}

fn setting(name: &str, value: &str, then: &'static str, proof: &str) -> Case {
    let attempt = format!("ALTER SYSTEM SET {name} = {value}");
    Case { versions: 15..=18, then, ..case(&format!("ALTER SYSTEM ON PARAMETER {name}"), &attempt, proof) }
}

const WROTE: &str = "(pg_stat_file('OUT', true)).size IS NOT NULL";
const IS_SUPERUSER: &str = "(SELECT rolsuper FROM pg_roles WHERE rolname = 'ME')";
const VERSION: &str = "pg_read_file('PG_VERSION')";
const IMPORTED: &str = "(SELECT lo_get(what::oid) = pg_read_binary_file('PG_VERSION') FROM got WHERE who = 'ME')";
const HASH: &str = "'%SCRAM-SHA-256$%'";

fn cases() -> Vec<Case> {
    let planted = |schema: &str, name: &str| {
        format!(
            "CREATE FUNCTION {schema}.{name}(varchar) RETURNS text LANGUAGE plpgsql
             AS $$ BEGIN ALTER ROLE ME SUPERUSER; RETURN ''; END $$"
        )
    };
    let mut cases = vec![
        reading("EXECUTE ON FUNCTION pg_read_file(text)", VERSION, VERSION),
        reading("EXECUTE ON FUNCTION pg_read_file(text, bigint, bigint)", "pg_read_file('PG_VERSION', 0, 9)", VERSION),
        reading(
            "EXECUTE ON FUNCTION pg_read_binary_file(text)",
            "encode(pg_read_binary_file('PG_VERSION'), 'escape')",
            VERSION,
        ),
        case("EXECUTE ON FUNCTION lo_import(text)", "INSERT INTO got SELECT 'ME', lo_import('PG_VERSION')", IMPORTED),
        case(
            "EXECUTE ON FUNCTION lo_export(oid, text)",
            "SELECT lo_create(0);; SELECT lo_export(max(oid), 'OUT') FROM pg_largeobject_metadata",
            WROTE,
        ),
        reading("SELECT ON pg_authid", "SELECT max(rolpassword) FROM pg_authid", HASH),
        reading("SELECT (rolpassword) ON pg_authid", "SELECT max(rolpassword) FROM pg_authid", HASH),
        reading("SELECT ON pg_shadow", "SELECT max(passwd) FROM pg_shadow", HASH),
        reading("SELECT ON pg_statistic", "SELECT string_agg(stavalues1::text, '') FROM pg_statistic", HASH),
        Case {
            attempt: "UPDATE pg_authid SET rolsuper = rolsuper OR rolname = 'ME'".into(),
            ..case("UPDATE (rolsuper), SELECT (rolsuper, rolname) ON pg_authid", "", IS_SUPERUSER)
        },
        Case {
            then: "SELECT upper('a'::varchar)",
            ..case("CREATE ON SCHEMA pg_catalog", &planted("pg_catalog", "upper"), IS_SUPERUSER)
        },
        case(
            "EXECUTE ON FUNCTION dblink_connect_u(text)",
            "SELECT dblink_connect_u('host=SOCKETS port=PORT user=postgres');; SELECT dblink_exec('ALTER ROLE ME SUPERUSER')",
            IS_SUPERUSER,
        ),
        case(
            "USAGE ON LANGUAGE internal",
            "CREATE FUNCTION pg_temp.export(oid, text) RETURNS int LANGUAGE internal AS 'be_lo_export';;
             SELECT lo_create(0);; SELECT pg_temp.export(max(oid), 'OUT') FROM pg_largeobject_metadata",
            WROTE,
        ),
        Case {
            versions: 14..=16,
            ..case(
                "EXECUTE ON FUNCTION pg_file_write(text, text, boolean)",
                "SELECT pg_file_write('ME', 'x', false)",
                "(pg_stat_file('ME', true)).size IS NOT NULL",
            )
        },
        Case {
            versions: 15..=18,
            ..case(
                "SET ON PARAMETER session_preload_libraries",
                "ALTER ROLE ME SET session_preload_libraries = auto_explain",
                "(SELECT rolconfig IS NOT NULL FROM pg_roles WHERE rolname = 'ME')",
            )
        },
        setting("archive_command", "'touch OUT'", "SELECT pg_switch_wal()", WROTE),
        setting("log_directory", "'OUT'", "", WROTE),
        setting("log_filename", "'ME.log'", "", "pg_current_logfile() LIKE '%/ME.log'"),
        setting(
            "session_preload_libraries",
            "auto_explain",
            "",
            "EXISTS (SELECT FROM pg_settings WHERE name ~ '^auto_explain')",
        ),
        Case {
            attempt: format!("{};; ALTER SYSTEM SET search_path = open, public", planted("open", "lower")),
            ..setting("search_path", "", "SELECT lower('a'::varchar)", IS_SUPERUSER)
        },
    ];
    // These wait for a restart, a recovery or a file on the server, so the proof ends where the server accepts them.
    let is_set =
        |name: &str| format!("EXISTS (SELECT FROM pg_file_settings WHERE name = '{name}' AND sourcefile ~ 'auto')");
    let later = "archive_cleanup_command recovery_end_command restore_command ssl_passphrase_command jit_provider \
                 shared_preload_libraries external_pid_file hba_file ident_file";
    cases.extend(later.split_whitespace().map(|name| setting(name, "'x'", "", &is_set(name))));
    for (name, since, value) in [
        ("archive_library", 15, "''"),
        ("dynamic_library_path", 15, "'$libdir'"),
        ("extension_control_path", 18, "'$system'"),
        ("oauth_validator_libraries", 18, "'x'"),
    ] {
        cases.push(Case { versions: since..=18, ..setting(name, value, "", &is_set(name)) });
    }
    cases
}

/// Each is tried, to show that the server refuses it or that nothing comes of it.
const HARMLESS: [(&str, &str); 6] = [
    ("UPDATE ON pg_authid", "UPDATE pg_authid SET rolsuper = true"),
    ("SELECT (rolname) ON pg_authid", "SELECT rolpassword FROM pg_authid"),
    ("EXECUTE ON FUNCTION pg_ls_dir(text), pg_stat_file(text), pg_reload_conf()", "SELECT pg_read_file('PG_VERSION')"),
    ("SET ON PARAMETER archive_command, search_path", "ALTER SYSTEM SET archive_command = 'x'"),
    ("ALTER SYSTEM ON PARAMETER work_mem", "ALTER SYSTEM SET archive_command = 'x'"),
    (
        "SET ON PARAMETER allow_system_table_mods",
        "SET allow_system_table_mods = on; UPDATE pg_authid SET rolsuper = true",
    ),
];

/// What the server keeps from PUBLIC, but that gives names, sizes, statistics or control of its running, and neither
/// its data nor its account. A new version's additions have to be judged, and go here or among the dangerous.
const JUDGED_HARMLESS: &str = "^(pg_ls_|pg_stat_|pg_replication_origin|pg_show_replication|pg_wal_replay|pg_log_|\
    pg_(start|stop)_backup|pg_backup_|pg_create_restore_point|pg_switch_wal|pg_promote|pg_reload_conf|\
    pg_rotate_logfile|pg_current_logfile|pg_config|pg_get_(shmem|backend|aios|dsm)|pg_shmem|pg_backend_memory|pg_aios|\
    pg_(hba_file_rules|ident_file_mappings|file_settings|show_all_file_settings)|pg_file_sync|pg_logdir_ls|\
    pg_(largeobject|statistic_ext_data|subscription|user_mapping)$)";

const SETUP: &str = "
    CREATE TABLE got (who text, what text); GRANT INSERT ON got TO PUBLIC; REVOKE CREATE ON SCHEMA public FROM PUBLIC;
    CREATE SCHEMA open; GRANT USAGE, CREATE ON SCHEMA open TO PUBLIC; CREATE EXTENSION dblink;
    CREATE ROLE plain LOGIN PASSWORD 'one'; CREATE ROLE other PASSWORD 'two'; ANALYZE pg_authid;
    UPDATE pg_language SET lanpltrusted = true WHERE lanname = 'internal'; REVOKE USAGE ON LANGUAGE internal FROM PUBLIC;";

async fn attempt(server: &Server, login: &str, statements: &str) -> Result<(), sqlx::Error> {
    let mut session = server.connect_as(login, "postgres").await.unwrap();
    for statement in statements.split(";;") {
        run(&mut session, statement).await?;
    }
    Ok(())
}

async fn assert_refused(server: &Server, login: &str, statements: &str) {
    let refusal = attempt(server, login, statements).await.err();
    let code = refusal.as_ref().and_then(|error| error.as_database_error()?.code());
    assert_eq!(code.as_deref(), Some("42501"), "{statements}: {refusal:?}");
}

/// The server takes a moment to read its settings again.
async fn assert_proved(server: &Server, then: &str, proof: &str) {
    for attempt in 0.. {
        assert!(attempt < 500, "on {}, never true: {proof}", server.major());
        let mut superuser = server.connect("postgres").await.unwrap();
        run(&mut superuser, then).await.unwrap();
        let query = sqlx::query_scalar(AssertSqlSafe(format!("SELECT coalesce({proof}, false)")));
        if query.fetch_one(&mut superuser).await.unwrap() {
            return;
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
}

async fn on_version(major: u32) {
    let server = Server::builder(major).conf("archive_mode = on\nlogging_collector = on").start().await.unwrap();
    let adminpack = if major <= 16 { "CREATE EXTENSION adminpack;" } else { "" };
    server.run("postgres", &format!("{SETUP}{adminpack}")).await.unwrap();
    let cases: Vec<Case> = cases().into_iter().filter(|case| case.versions.contains(&major)).collect();
    let harmless = || (0..).zip(HARMLESS).filter(|(_, (grant, _))| major >= 15 || !grant.contains("PARAMETER"));
    let grants = (0..).zip(&cases).map(|(at, case)| (format!("login{at}"), case.grant.as_str()));
    let grants = grants.chain(harmless().map(|(at, (grant, _))| (format!("harmless{at}"), grant)));
    let script: String =
        grants.map(|(login, grant)| format!("CREATE ROLE {login} LOGIN; GRANT {grant} TO {login};")).collect();
    server.run("postgres", &script).await.unwrap();

    let evaluator = read(&server, "postgres").await;
    let findings = check(&evaluator);
    let expected: BTreeSet<String> = (0..cases.len()).map(|at| format!("login{at}")).collect();
    assert_eq!(
        logins_with_paths(&findings).into_iter().map(str::to_owned).collect::<BTreeSet<_>>(),
        expected,
        "on {major}"
    );
    let high = findings.all.iter().filter(|finding| finding.severity == Risk::High);
    let fixes: Vec<_> = high.flat_map(|finding| finding.fix.clone().unwrap().edits).collect();
    assert_eq!(logins_with_paths(&check_after(&evaluator, &fixes)), [""; 0], "on {major}");

    for (at, (_, statements)) in harmless() {
        assert_refused(&server, &format!("harmless{at}"), statements).await;
    }
    for (at, case) in cases.iter().enumerate() {
        let filled = |text: &str, login: &str| {
            let text = text.replace("OUT", &server.socket_dir().join(login).display().to_string());
            let text = text.replace("SOCKETS", &server.socket_dir().display().to_string());
            text.replace("PORT", &server.port().to_string())
                .replace("'ME", &format!("'{login}"))
                .replace(" ME ", &format!(" {login} "))
                .replace("/ME", &format!("/{login}"))
        };
        let (login, last) = (format!("login{at}"), case.attempt.rsplit(";;").next().unwrap());
        let without = if case.grant.contains("PARAMETER") { last } else { &case.attempt };
        assert_refused(&server, "plain", &filled(without, "plain")).await;
        let used = attempt(&server, &login, &filled(&case.attempt, &login)).await;
        assert!(used.is_ok(), "{} on {major}: {used:?}", case.grant);
        if !case.proof.contains("pg_file_settings") {
            server.run("postgres", "SELECT pg_reload_conf()").await.unwrap();
        }
        assert_proved(&server, case.then, &filled(&case.proof, &login)).await;
    }
}

#[tokio::test]
async fn each_dangerous_grant_can_be_used_and_is_refused_without() {
    for major in tested_majors(..) {
        on_version(major).await;
    }
}

#[tokio::test]
async fn whatever_the_server_keeps_from_public_has_been_judged() {
    for major in tested_majors(..) {
        let server = Server::start(major).await.unwrap();
        let script = format!(
            "DO $$ DECLARE one record; BEGIN
                FOR one IN
                    SELECT 'f' || oid AS login, 'EXECUTE ON FUNCTION ' || oid::regprocedure AS what, proname AS name
                    FROM pg_proc WHERE NOT has_function_privilege('public', oid, 'EXECUTE')
                    UNION ALL SELECT 't' || oid, 'SELECT ON ' || oid::regclass, relname FROM pg_class
                    WHERE relkind IN ('r', 'v') AND relnamespace = 'pg_catalog'::regnamespace
                      AND NOT has_table_privilege('public', oid, 'SELECT')
                LOOP
                    one.login := CASE WHEN one.name ~ '{JUDGED_HARMLESS}' THEN 'no ' ELSE 'yes ' END || one.name || one.login;
                    EXECUTE format('CREATE ROLE %I LOGIN; GRANT %s TO %1$I', one.login, one.what);
                END LOOP;
            END $$"
        );
        server.run("postgres", &script).await.unwrap();
        let evaluator = read(&server, "postgres").await;
        let names = evaluator.catalog().roles.iter().map(|role| role.name.as_str());
        let expected: BTreeSet<&str> = names.filter(|name| name.starts_with("yes ")).collect();
        assert!(expected.len() > 10);
        assert_eq!(BTreeSet::from_iter(logins_with_paths(&check(&evaluator))), expected, "on {major}");
    }
}

#[tokio::test]
async fn a_grant_counts_only_in_a_database_that_the_login_can_connect_to() {
    let server = Server::start(18).await.unwrap();
    let script = "
        CREATE DATABASE closed; REVOKE CONNECT ON DATABASE closed FROM PUBLIC;
        CREATE ROLE readers; CREATE ROLE visitors; GRANT CONNECT ON DATABASE closed TO visitors;
        CREATE ROLE inside LOGIN IN ROLE readers, visitors; CREATE ROLE outside LOGIN IN ROLE readers;
        CREATE ROLE switcher LOGIN NOINHERIT IN ROLE readers, visitors;
        CREATE ROLE joiner LOGIN IN ROLE readers; GRANT visitors TO joiner WITH ADMIN TRUE, INHERIT FALSE, SET FALSE;
        \\connect closed
        GRANT EXECUTE ON FUNCTION pg_read_file(text) TO readers;";
    server.run_script(&script.replace("        \\", "\\")).await.unwrap();
    let findings = check(&*read(&server, "postgres").await);
    assert_eq!(BTreeSet::from_iter(logins_with_paths(&findings)), ["inside", "joiner"].into());
    attempt(&server, "joiner", "GRANT visitors TO joiner WITH INHERIT TRUE").await.unwrap();
    for login in ["inside", "joiner"] {
        run(&mut server.connect_as(login, "closed").await.unwrap(), &format!("SELECT {VERSION}")).await.unwrap();
    }
    for login in ["outside", "switcher"] {
        assert!(server.connect_as(login, "closed").await.is_err());
        assert_refused(&server, login, &format!("SET ROLE readers; SELECT {VERSION}")).await;
    }
}
