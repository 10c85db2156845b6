//! Every changing command, run against one server, which says whether it did what it should.

use std::collections::BTreeSet;
use std::io::Write;

use serde_json::Value;
use sqlx::{Connection, Executor, PgConnection};

use crate::changing::is;
use crate::program::{Ran, Shop};

const SETUP: &str = r"
    \connect shop
    SET ROLE own;
    CREATE TABLE app.notes (id int, who text, secret text); CREATE SCHEMA t_a; CREATE SCHEMA t_b;
    CREATE TABLE t_a.t (); CREATE TABLE t_b.t (); CREATE TABLE app.shifts (); GRANT SELECT ON app.notes TO reader;
    GRANT DELETE ON app.notes TO ann WITH GRANT OPTION; SET ROLE ann; GRANT DELETE ON app.notes TO bo;
";

/// A command without its SOURCE, and what is false before it and true after.
const CASES: &[(&str, &str)] = &[
    (
        "create-role svc --login --createdb --connection-limit 3 --set work_mem=8MB --set search_path=app,hr",
        "EXISTS (SELECT FROM pg_roles WHERE rolname = 'svc' AND rolcanlogin AND rolcreatedb AND rolconnlimit = 3
                 AND rolconfig @> ARRAY['work_mem=8MB', 'search_path=app, hr'])",
    ),
    (
        "alter-role svc --no-createdb --bypassrls --connection-limit -1 --valid-until 2100-01-01T00:00:00Z \
         --reset work_mem --reset search_path --description Billing",
        "(SELECT NOT rolcreatedb AND rolbypassrls AND rolcanlogin AND rolconnlimit = -1 AND rolconfig IS NULL
                 AND rolvaliduntil = '2100-01-01Z' AND shobj_description(oid, 'pg_authid') = 'Billing'
          FROM pg_roles WHERE rolname = 'svc')",
    ),
    (
        "alter-role svc --set statement_timeout=30s --database shop",
        "EXISTS (SELECT FROM pg_db_role_setting WHERE setdatabase <> 0 AND setconfig = '{statement_timeout=30s}')",
    ),
    ("set-password svc", "(SELECT rolpassword LIKE 'SCRAM%' FROM pg_authid WHERE rolname = 'svc') IS TRUE"),
    ("set-password svc --remove", "(SELECT rolpassword IS NULL FROM pg_authid WHERE rolname = 'svc')"),
    ("clone-role svc copy", "EXISTS (SELECT FROM pg_roles WHERE rolname = 'copy' AND rolbypassrls)"),
    ("rename-role copy other", "to_regrole('copy') IS NULL AND to_regrole('other') IS NOT NULL"),
    ("drop-role other", "to_regrole('other') IS NULL"),
    ("grant bo UPDATE table app.notes --with-grant-option", "has_table_privilege('bo', 'app.notes', 'UPDATE WITH GRANT OPTION')"),
    ("revoke bo UPDATE table app.notes", "NOT has_table_privilege('bo', 'app.notes', 'UPDATE')"),
    (
        "revoke ann DELETE table app.notes --keep-grants",
        "has_table_privilege('bo', 'app.notes', 'DELETE') > has_table_privilege('ann', 'app.notes', 'DELETE')",
    ),
    (
        "set-columns reader SELECT app.notes secret --except",
        "has_column_privilege('reader', 'app.notes', 'who', 'SELECT') > has_column_privilege('reader', 'app.notes', 'secret', 'SELECT')",
    ),
    ("set-owner table app.shifts svc", "(SELECT relowner = 'svc'::regrole FROM pg_class WHERE relname = 'shifts')"),
    (
        "grant-default bo SELECT,INSERT tables --for-role own --in-schema app",
        "EXISTS (SELECT FROM pg_default_acl WHERE defaclnamespace = 'app'::regnamespace AND defaclacl::text = '{bo=ar/own}')",
    ),
    (
        "revoke-default public EXECUTE functions --for-role own",
        "EXISTS (SELECT FROM pg_default_acl WHERE defaclnamespace = 0 AND defaclacl::text = '{own=X/own}')",
    ),
    (
        "grant-preset svc read-write hr",
        "has_table_privilege('svc', 'hr.people', 'DELETE') AND has_schema_privilege('svc', 'hr', 'USAGE')
         AND EXISTS (SELECT FROM pg_default_acl WHERE defaclnamespace = 'hr'::regnamespace)",
    ),
    ("assign bo team --for 1h", "pg_has_role('bo', 'team', 'MEMBER')"),
    ("unassign bo team --timed-only", "NOT pg_has_role('bo', 'team', 'MEMBER')"),
    ("undo", "pg_has_role('bo', 'team', 'MEMBER')"),
    ("row-level-security app.notes --enable", "(SELECT relrowsecurity > relforcerowsecurity FROM pg_class WHERE relname = 'notes')"),
    ("rls app.notes --force", "(SELECT relrowsecurity AND relforcerowsecurity FROM pg_class WHERE relname = 'notes')"),
    (
        "create-policy app.notes few --for update --to team --using id<9 --with-check id<5",
        "EXISTS (SELECT FROM pg_policies WHERE (policyname, cmd, roles, permissive, qual, with_check)
                 = ('few', 'UPDATE', '{team}', 'PERMISSIVE', '(id < 9)', '(id < 5)'))",
    ),
    (
        "alter-policy app.notes few --to public --using id<7 --rename-to fewer",
        "EXISTS (SELECT FROM pg_policies WHERE (policyname, cmd, roles, permissive, qual, with_check)
                 = ('fewer', 'UPDATE', '{public}', 'PERMISSIVE', '(id < 7)', '(id < 5)'))",
    ),
    ("drop-policy app.notes fewer", "NOT EXISTS (SELECT FROM pg_policies)"),
    ("policy-template app.notes --user-column who", "EXISTS (SELECT FROM pg_policies WHERE qual LIKE '%who%CURRENT_USER%')"),
    (
        "policy-template app.shifts --hours 09:00-17:00 --time-zone UTC --to bo",
        "EXISTS (SELECT FROM pg_policies WHERE permissive = 'RESTRICTIVE' AND roles = '{bo}' AND qual LIKE '%09:00%')",
    ),
    ("create-group crew --in team", "pg_has_role(to_regrole('crew'), 'team', 'USAGE') IS TRUE"),
    (
        "onboard cy --like ann --in crew --password-stdin",
        "EXISTS (SELECT FROM pg_authid WHERE rolname = 'cy' AND rolcanlogin AND rolpassword IS NOT NULL AND pg_has_role(oid, 'crew', 'USAGE')
                 AND has_column_privilege(oid, 'app.\"Mixed Case\"', 'pay', 'UPDATE'))",
    ),
    ("move-group crew --top-level", "NOT pg_has_role('crew', 'team', 'MEMBER')"),
    ("same-access cy --like ann --exactly", "pg_has_role('cy', 'team', 'USAGE') > pg_has_role('cy', 'crew', 'MEMBER')"),
    ("drop-group crew", "to_regrole('crew') IS NULL"),
    (
        "set-admin cy on --of reader --may-end-sessions",
        "(SELECT rolcreaterole FROM pg_roles WHERE rolname = 'cy') AND pg_has_role('cy', 'reader', 'MEMBER WITH ADMIN OPTION')
         AND pg_has_role('cy', 'pg_signal_backend', 'USAGE')",
    ),
    ("set-viewer cy on", "pg_has_role('cy', 'pg_read_all_stats', 'USAGE')"),
    (
        "close-database postgres --to cy",
        "has_database_privilege('ann', 'postgres', 'CONNECT') > has_database_privilege('cy', 'postgres', 'CONNECT')",
    ),
    ("disable cy bo", "NOT EXISTS (SELECT FROM pg_roles WHERE rolname IN ('cy', 'bo') AND rolcanlogin)"),
    (
        "set-login cy on --database postgres",
        "(SELECT rolcanlogin FROM pg_roles WHERE rolname = 'cy') AND has_database_privilege('cy', 'postgres', 'CONNECT')",
    ),
    (
        "offboard svc --reassign-to own",
        "(SELECT NOT rolcanlogin AND NOT rolbypassrls FROM pg_roles WHERE rolname = 'svc')
         AND NOT has_table_privilege('svc', 'hr.people', 'SELECT') AND NOT EXISTS (SELECT FROM pg_class WHERE relowner = 'svc'::regrole)",
    ),
    ("offboard cy --drop", "to_regrole('cy') IS NULL"),
    (
        "create-admin keeper",
        "EXISTS (SELECT FROM pg_roles WHERE rolname = 'keeper' AND rolcreaterole AND NOT rolsuper
                 AND pg_has_role(oid, 'team', 'MEMBER WITH ADMIN OPTION'))",
    ),
    (
        "create-tenant-roles t_*",
        "(has_table_privilege(to_regrole('t_a_write'), 't_a.t', 'INSERT') AND has_table_privilege(to_regrole('t_b_read'), 't_b.t', 'SELECT')
          AND NOT has_table_privilege(to_regrole('t_b_read'), 't_a.t', 'SELECT')) IS TRUE",
    ),
    ("assign t_b_read t_a_write", "pg_has_role('t_b_read', 't_a_write', 'MEMBER')"),
    ("repair-tenants t_*", "NOT pg_has_role('t_b_read', 't_a_write', 'MEMBER')"),
    ("team-schema", "to_regnamespace('grantree') IS NOT NULL"),
];

/// These need more than a command line, and have tests of their own.
const TESTED_ELSEWHERE: [&str; 13] = [
    "apply",
    "offboard-everywhere",
    "remove-reviewed",
    "trim",
    "end-sessions",
    "expire",
    "grants-to-role",
    "new-service",
    "one-owner",
    "plan",
    "read-only-login",
    "resume",
    "roster",
];

fn with_input(shop: &Shop, arguments: &[&str], input: &[u8]) -> Ran {
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(input).unwrap();
    drop(writer);
    Ran::of(shop.command(&[&[arguments[0], &shop.url()], &arguments[1..]].concat()).stdin(reader))
}

#[tokio::test]
async fn every_changing_command_does_what_it_says() {
    let shop = Shop::start().await;
    shop.server.run_script(SETUP).await.unwrap();
    for (command, outcome) in CASES {
        assert!(!is(&shop, outcome).await, "it was so before `{command}`");
        let arguments: Vec<&str> = command.split(' ').chain(["--apply", "--result", "result.json"]).collect();
        let ran = with_input(&shop, &arguments, b"a password\n");
        assert_eq!(ran.status, 0, "{command}: {}", ran.err);
        assert!(is(&shop, outcome).await, "{command}: {}{}", ran.out, ran.err);
        assert_eq!(shop.result()["outcome"], "applied", "{command}");
    }

    shop.run_on("man", "manual", &[]);
    let pages = std::fs::read_dir(shop.home.path().join("man")).unwrap().map(|entry| entry.unwrap().path());
    let changing = pages.filter(|page| std::fs::read_to_string(page).unwrap().contains(r"\-\-deny"));
    let changing: BTreeSet<String> =
        changing.map(|page| page.file_stem().unwrap().to_str().unwrap().replace("grantree-", "")).collect();
    let tested = CASES.iter().map(|(command, _)| command.split(' ').next().unwrap()).filter(|&name| name != "rls");
    assert_eq!(changing, tested.chain(TESTED_ELSEWHERE).map(str::to_owned).collect());
}

#[tokio::test]
async fn a_password_is_piped_in_and_shown_nowhere_and_sessions_end() {
    const SECRET: &str = "Tr0ub4dor-and-3";
    let shop = Shop::start().await;
    let set = ["set-password", "ann", "--apply", "--result", "result.json"];
    for (input, cause) in [
        (&b""[..], "is empty"),
        (b"\n", "is empty"),
        (b"one\ntwo\n", "more than one line"),
        (b"\xff", "not UTF-8"),
        (b"a\0b", "NUL"),
        (&[b'x'; 4000], "longer than"),
    ] {
        let refused = with_input(&shop, &set, input);
        assert!(refused.status == 2 && refused.err.contains(cause), "{}", refused.err);
    }
    let as_argument = with_input(&shop, &[&set[..], &[SECRET]].concat(), b"");
    assert!(as_argument.status == 2 && as_argument.err.contains("never an argument"), "{}", as_argument.err);
    let mut told = format!("{}{}", as_argument.err, shop.result());
    for given in [&["--pwprompt", SECRET][..], &[&format!("--password-stdin={SECRET}")]] {
        let refused = shop.run("onboard", &[&["cy", "--result", "result.json"], given].concat());
        assert_eq!(refused.status, 2);
        told += &format!("{}{}", refused.err, shop.result());
    }
    assert_eq!(shop.run("set-password", &["ann"]).status, 0, "a preview needs no password");
    assert!(is(&shop, "(SELECT rolpassword IS NULL FROM pg_authid WHERE rolname = 'ann')").await);

    let done = with_input(&shop, &set, format!("{SECRET}\r\n").as_bytes());
    assert_eq!(done.status, 0, "{}", done.err);
    told += &format!("{}{}{}{}", done.out, done.err, shop.result(), shop.run("log", &["--format", "json"]).out);
    assert!(
        !told.contains(SECRET) && !told.contains("SCRAM-SHA-256$") && !shop.server.log().contains(SECRET),
        "{told}"
    );

    let url = format!("postgres://ann:{SECRET}@127.0.0.1:{}/shop", shop.server.port());
    let (mut first, mut second) =
        (PgConnection::connect(&url).await.unwrap(), PgConnection::connect(&url).await.unwrap());
    let pid: i32 = sqlx::query_scalar("SELECT pg_backend_pid()").fetch_one(&mut first).await.unwrap();
    let listed: Vec<Value> =
        serde_json::from_str(&shop.run("sessions", &["--role", "ann", "--format", "json"]).out).unwrap();
    assert!(listed.len() == 2 && listed.iter().any(|row| row["pid"] == pid && row["database"] == "shop"), "{listed:?}");
    let another = shop.run("end-sessions", &["bo", "--pid", &pid.to_string(), "--apply"]);
    assert!(another.status == 2 && another.err.contains("`bo` has no session"), "{}", another.err);

    assert_eq!(shop.run("end-sessions", &["ann", "--pid", &pid.to_string(), "--apply"]).status, 0);
    assert!(first.execute("SELECT pg_sleep(30)").await.is_err() && second.execute("SELECT").await.is_ok());
    assert_eq!(shop.run("end-sessions", &["ann", "--apply"]).status, 0);
    assert!(second.execute("SELECT pg_sleep(30)").await.is_err());
}
