//! Each rule, on a set-up where it fires and on near misses where it must not.
//!
//! Every set-up has its own schema and roles, whose names start with what `@` stands for. All share one server.

use std::sync::{Arc, LazyLock};

use grantree_core::access::Evaluator;
use grantree_core::findings::{Finding, Findings, rules};
use grantree_testbed::{DEFAULT_MAJOR, Server};

use crate::support::{check, check_after, read};

const BASE: &str = "
    CREATE ROLE @own; CREATE ROLE @team; CREATE ROLE @ann LOGIN IN ROLE @team; CREATE SCHEMA @ AUTHORIZATION @own;
    GRANT USAGE ON SCHEMA @ TO @team; CREATE TABLE @.t (id int, pay int); ALTER TABLE @.t OWNER TO @own;";

struct Case {
    name: &'static str,
    loud: &'static str,
    /// `severity: message`, in any order.
    says: &'static [&'static str],
    quiet: &'static str,
}

macro_rules! cases {
    ($($name:ident { loud: $loud:expr, says: $says:expr, quiet: $quiet:expr $(,)? })+) => {
        const CASES: &[Case] = &[$(Case { name: stringify!($name), loud: $loud, says: &$says, quiet: $quiet }),+];
        $(mod $name {
            #[test]
            fn fires() {
                super::fires(stringify!($name));
            }

            #[test]
            fn does_not_fire() {
                assert_eq!(super::said(stringify!($name), "q"), [""; 0]);
            }
        })+
    };
}

cases! {
    extra_superuser {
        loud: "ALTER ROLE @ann SUPERUSER",
        says: ["medium: @ann is a superuser, beside the one that came with the server"],
        quiet: "ALTER ROLE @ann CREATEROLE CREATEDB REPLICATION",
    }
    bypassrls_login {
        loud: "ALTER ROLE @team BYPASSRLS; CREATE ROLE @bo LOGIN BYPASSRLS",
        says: ["medium: @ann can SET ROLE to @team, which has BYPASSRLS", "medium: @bo can log in, and has BYPASSRLS"],
        quiet: "ALTER ROLE @own BYPASSRLS; GRANT @own TO @ann WITH SET FALSE; CREATE ROLE @su LOGIN SUPERUSER BYPASSRLS",
    }
    public_write {
        loud: "GRANT USAGE ON SCHEMA @ TO PUBLIC; GRANT DELETE, UPDATE (pay) ON @.t TO PUBLIC",
        says: ["medium: PUBLIC holds UPDATE, DELETE on table @.t"],
        quiet: "GRANT SELECT ON @.t TO PUBLIC; GRANT ALL ON @.t TO @team;
            CREATE MATERIALIZED VIEW @.m AS SELECT 1; GRANT ALL ON @.m TO PUBLIC",
    }
    public_read {
        loud: "GRANT USAGE ON SCHEMA @ TO PUBLIC; GRANT SELECT (pay) ON @.t TO PUBLIC;
            CREATE TABLE @.u (); ALTER TABLE @.u ENABLE ROW LEVEL SECURITY; GRANT SELECT ON @.u TO PUBLIC",
        says: ["medium: PUBLIC holds SELECT on table @.t", "low: PUBLIC holds SELECT on table @.u"],
        quiet: r#"CREATE ROLE "PUBLIC"; GRANT SELECT ON @.t TO "PUBLIC"; GRANT INSERT ON @.t TO PUBLIC"#,
    }
    public_create {
        loud: "GRANT CREATE ON SCHEMA @ TO PUBLIC",
        says: ["medium: PUBLIC holds CREATE on schema @ of postgres"],
        quiet: "GRANT USAGE ON SCHEMA @ TO PUBLIC; GRANT CREATE ON SCHEMA @ TO @team",
    }
    public_definer {
        loud: "SET ROLE @own; CREATE FUNCTION @.f() RETURNS int SECURITY DEFINER RETURN 1",
        says: ["medium: PUBLIC may execute @.f(), which runs as @own"],
        quiet: "SET ROLE @own; CREATE FUNCTION @.f() RETURNS int SECURITY DEFINER RETURN 1;
            REVOKE ALL ON FUNCTION @.f FROM PUBLIC; CREATE FUNCTION @.g() RETURNS int RETURN 1;
            CREATE FUNCTION @.e() RETURNS event_trigger SECURITY DEFINER LANGUAGE plpgsql AS 'BEGIN END'",
    }
    definer_search_path {
        loud: "SET ROLE @own; CREATE FUNCTION @.f() RETURNS int SECURITY DEFINER SET work_mem = 99 LANGUAGE sql AS 'SELECT 1';
            CREATE FUNCTION @.g() RETURNS int SECURITY DEFINER RETURN 1",
        says: [
            "medium: @.f() runs as @own, with its caller's search_path",
            "low: @.g() runs as @own, with its caller's search_path",
        ],
        quiet: "SET ROLE @own; CREATE FUNCTION @.f() RETURNS int SECURITY DEFINER SET search_path = '' LANGUAGE sql AS 'SELECT 1';
            CREATE FUNCTION @.g() RETURNS int SECURITY DEFINER LANGUAGE sql AS 'SELECT 1'; REVOKE ALL ON FUNCTION @.g FROM PUBLIC",
    }
    row_security_off {
        loud: "CREATE POLICY p ON @.t USING (id > 0)",
        says: ["medium: @.t has 1 policy, but row-level security is off"],
        quiet: "CREATE POLICY p ON @.t USING (id > 0); ALTER TABLE @.t ENABLE ROW LEVEL SECURITY; CREATE TABLE @.u ()",
    }
    no_policy {
        loud: "ALTER TABLE @.t ENABLE ROW LEVEL SECURITY; CREATE TABLE @.u (); ALTER TABLE @.u ENABLE ROW LEVEL SECURITY;
            CREATE POLICY p ON @.u AS RESTRICTIVE USING (true)",
        says: ["low: @.t has row-level security on, and no policy", "low: @.u has row-level security on, and only restrictive policies"],
        quiet: "CREATE POLICY p ON @.t USING (id > 0); ALTER TABLE @.t ENABLE ROW LEVEL SECURITY",
    }
    always_true_policy {
        loud: "ALTER TABLE @.t ENABLE ROW LEVEL SECURITY; CREATE POLICY a ON @.t USING (true) WITH CHECK (id > 0);
            CREATE POLICY b ON @.t FOR INSERT TO @team WITH CHECK (1 = 1)",
        says: ["medium: Policy a on @.t lets PUBLIC UPDATE, DELETE any row", "low: Policy b on @.t lets @team INSERT any row"],
        quiet: "ALTER TABLE @.t ENABLE ROW LEVEL SECURITY; CREATE POLICY a ON @.t FOR SELECT USING (true);
            CREATE POLICY b ON @.t FOR UPDATE USING (id = id); CREATE POLICY c ON @.t FOR DELETE USING (true);
            CREATE POLICY d ON @.t AS RESTRICTIVE FOR DELETE USING (id > 0)",
    }
    owner_bypass {
        loud: "ALTER TABLE @.t ENABLE ROW LEVEL SECURITY; GRANT @own TO @team;
            CREATE TABLE @.u (); ALTER TABLE @.u ENABLE ROW LEVEL SECURITY, OWNER TO @ann",
        says: [
            "medium: 1 login inherits @own, the owner of @.t, whose policies do not bind it",
            "medium: @ann can log in and owns @.u, whose policies do not bind it",
        ],
        quiet: "ALTER TABLE @.t ENABLE ROW LEVEL SECURITY; CREATE TABLE @.u ();
            ALTER TABLE @.u ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY, OWNER TO @ann",
    }
    partition_bypass {
        loud: "CREATE TABLE @.p (k int) PARTITION BY LIST (k); CREATE TABLE @.p1 PARTITION OF @.p DEFAULT;
            ALTER TABLE @.p ENABLE ROW LEVEL SECURITY; GRANT SELECT ON ALL TABLES IN SCHEMA @ TO @team",
        says: ["medium: @team holds SELECT on @.p1, where the policies of @.p do not apply"],
        quiet: "CREATE TABLE @.p (k int) PARTITION BY LIST (k); CREATE TABLE @.p1 PARTITION OF @.p DEFAULT;
            CREATE TABLE @.p2 PARTITION OF @.p FOR VALUES IN (2); ALTER TABLE @.p ENABLE ROW LEVEL SECURITY;
            ALTER TABLE @.p2 ENABLE ROW LEVEL SECURITY; GRANT SELECT ON @.p, @.p2 TO @team",
    }
    truncate_bypass {
        loud: "ALTER TABLE @.t ENABLE ROW LEVEL SECURITY; GRANT ALL ON @.t TO @team",
        says: ["medium: @team may TRUNCATE @.t, which no policy limits"],
        quiet: "ALTER TABLE @.t ENABLE ROW LEVEL SECURITY; GRANT DELETE ON @.t TO @team; CREATE TABLE @.u ();
            GRANT ALL ON @.u TO @team; CREATE ROLE @all BYPASSRLS; GRANT ALL ON @.t TO @all",
    }
    definer_temp_path {
        loud: "SET ROLE @own; CREATE FUNCTION @.f() RETURNS int SECURITY DEFINER SET search_path = @ LANGUAGE sql AS 'SELECT 1';
            CREATE FUNCTION @.g() RETURNS int SECURITY DEFINER SET search_path = pg_temp, @ LANGUAGE sql AS 'SELECT 1';
            CREATE FUNCTION @.h() RETURNS int SECURITY DEFINER SET search_path = '' LANGUAGE sql AS 'SELECT 1'",
        says: [
            "medium: @.f() runs as @own, and its search_path does not end in pg_temp",
            "medium: @.g() runs as @own, and its search_path does not end in pg_temp",
            "low: @.h() runs as @own, and its search_path does not end in pg_temp",
        ],
        quiet: "SET ROLE @own; CREATE FUNCTION @.f() RETURNS int SECURITY DEFINER SET search_path = @, pg_temp LANGUAGE sql AS 'SELECT 1';
            CREATE FUNCTION @.g() RETURNS int SECURITY DEFINER SET search_path = @ RETURN 1",
    }
    view_bypass {
        loud: "ALTER TABLE @.t ENABLE ROW LEVEL SECURITY; SET ROLE @own; CREATE VIEW @.hidden AS TABLE @.t;
            CREATE VIEW @.v AS TABLE @.hidden; CREATE MATERIALIZED VIEW @.m AS TABLE @.t; GRANT SELECT ON @.v, @.m TO @team",
        says: ["medium: @.m sidesteps the row-level security of @.t", "medium: @.v sidesteps the row-level security of @.t"],
        quiet: "ALTER TABLE @.t ENABLE ROW LEVEL SECURITY; CREATE ROLE @bound; GRANT SELECT ON @.t TO @team, @bound;
            CREATE VIEW @.v WITH (security_invoker) AS TABLE @.t; CREATE VIEW @.w AS TABLE @.t; ALTER VIEW @.w OWNER TO @bound;
            GRANT SELECT ON @.v, @.w TO @team; CREATE ROLE @exempt BYPASSRLS; CREATE VIEW @.x AS TABLE @.t; GRANT SELECT ON @.x TO @exempt",
    }
    md5_password {
        loud: "SET password_encryption = md5; ALTER ROLE @ann PASSWORD 'x'; RESET password_encryption",
        says: ["medium: The password of @ann is stored as MD5"],
        quiet: "ALTER ROLE @ann PASSWORD 'x'",
    }
    expired_password {
        loud: "ALTER ROLE @ann PASSWORD 'x' VALID UNTIL '2029-12-31 23:59:59Z'; CREATE ROLE @bo LOGIN VALID UNTIL '-infinity'",
        says: [
            "low: The password of @ann expired on 2029-12-31",
            "low: @bo was set to expire, but has no password for that to limit",
        ],
        quiet: "ALTER ROLE @ann VALID UNTIL '2030-01-01 00:00:01Z'; CREATE ROLE @bo LOGIN VALID UNTIL 'infinity';
            CREATE ROLE @cy LOGIN VALID UNTIL '12000-01-01'; ALTER ROLE @own VALID UNTIL '2001-01-01'",
    }
    unusable_grant {
        loud: "CREATE ROLE @bundle; CREATE ROLE @bo LOGIN IN ROLE @bundle; CREATE TABLE @.u (id serial);
            GRANT SELECT ON @.t, @.u TO @bundle; GRANT INSERT ON @.u TO @team;
            CREATE ROLE @gone; CREATE VIEW @.v AS TABLE @.t; ALTER VIEW @.v OWNER TO @gone; GRANT SELECT ON @.v TO @team",
        says: [
            "low: @bundle cannot use its SELECT on @.t and @.u: it lacks USAGE on schema @",
            "low: @team cannot use its INSERT on @.u: it lacks USAGE on sequence @.u_id_seq",
            "low: No one can use the SELECT on @.v: a view's owner, @gone, lacks SELECT on table @.t",
        ],
        quiet: "CREATE ROLE @bundle; GRANT @bundle TO @ann; GRANT ALL ON @.t TO @bundle;
            CREATE ROLE @viewer; GRANT SELECT ON @.t TO @viewer; CREATE VIEW @.v AS TABLE @.t; ALTER VIEW @.v OWNER TO @viewer;
            GRANT ALL ON @.v TO @team; GRANT INSERT, UPDATE, DELETE ON @.t TO @viewer;
            CREATE TABLE @.u (id int GENERATED ALWAYS AS IDENTITY); GRANT INSERT ON @.u TO @team",
    }
    redundant_grant {
        loud: "GRANT SELECT ON @.t TO @team; GRANT SELECT, INSERT ON @.t TO @ann",
        says: ["low: @ann was granted SELECT on @.t, which it already has from @team"],
        quiet: "GRANT SELECT, UPDATE (id) ON @.t TO @team; GRANT SELECT ON @.t TO @ann WITH GRANT OPTION;
            GRANT UPDATE ON @.t TO @ann; CREATE ROLE @bo LOGIN NOINHERIT IN ROLE @team; GRANT SELECT ON @.t TO @bo",
    }
    missed_grant {
        loud: "CREATE TABLE @.a (); CREATE TABLE @.b (); CREATE TABLE @.c (); GRANT SELECT ON @.a, @.b, @.c TO @team",
        says: ["low: @.t lacks its schema's usual grants to @team"],
        quiet: "CREATE TABLE @.a (); CREATE TABLE @.b (); CREATE TABLE @.c (k int) PARTITION BY LIST (k);
            CREATE TABLE @.c1 PARTITION OF @.c DEFAULT; GRANT SELECT ON @.a, @.b, @.c TO @team;
            GRANT SELECT (id) ON @.t TO @team; GRANT DELETE ON @.a, @.b TO @team",
    }
    no_default_privileges {
        loud: "ALTER DEFAULT PRIVILEGES FOR ROLE @own IN SCHEMA @ GRANT SELECT ON TABLES TO @team; GRANT CREATE ON SCHEMA @ TO @ann",
        says: ["low: @ann can create in schema @, and lacks default privileges there"],
        quiet: "ALTER DEFAULT PRIVILEGES FOR ROLE @own IN SCHEMA @ GRANT SELECT ON TABLES TO @team; GRANT CREATE ON SCHEMA @ TO @ann;
            ALTER DEFAULT PRIVILEGES FOR ROLE @ann GRANT SELECT ON TABLES TO @team",
    }
    empty_role {
        loud: "CREATE ROLE @hollow",
        says: ["low: @hollow has no privileges, owns nothing and is in no other role"],
        quiet: "CREATE ROLE @group IN ROLE @team; CREATE ROLE @maker CREATEDB; CREATE ROLE @blob; CREATE ROLE @flag;
            CREATE POLICY p ON @.t USING (pg_has_role('@flag', 'member')); SET ROLE @blob; SELECT lo_create(0)",
    }
    unused_role {
        loud: "CREATE ROLE @spare; GRANT SELECT ON @.t TO @spare",
        says: ["low: No login has @spare, and it owns nothing"],
        quiet: "CREATE ROLE @a ROLE @own; CREATE ROLE @b; GRANT @b TO @ann WITH INHERIT FALSE; GRANT SELECT ON @.t TO @a, @b",
    }
    deep_chain {
        loud: "CREATE ROLE @0 ROLE @team;
            DO $$ BEGIN FOR i IN 1..9 LOOP EXECUTE format('CREATE ROLE @%s ROLE @%s', i, i - 1); END LOOP; END $$",
        says: ["low: @ann is in @9 by a chain of 11 memberships"],
        quiet: "CREATE ROLE @0 ROLE @team;
            DO $$ BEGIN FOR i IN 1..8 LOOP EXECUTE format('CREATE ROLE @%s ROLE @%s', i, i - 1); END LOOP; END $$",
    }
}

fn prefix(name: &str, side: &str) -> String {
    format!("{side}_{name}_")
}

pub static ROLES_AND_FUNCTIONS: LazyLock<(Arc<Evaluator>, Findings)> = LazyLock::new(|| {
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let server = Server::start(DEFAULT_MAJOR).await.unwrap();
        let sides = CASES.iter().flat_map(|case| [(case.name, "l", case.loud), (case.name, "q", case.quiet)]);
        let script =
            sides.map(|(name, side, sql)| format!("{BASE} {sql}; RESET ROLE;").replace('@', &prefix(name, side)));
        server.run("postgres", &script.collect::<String>()).await.unwrap();
        let evaluator = read(&server, "postgres").await;
        let findings = check(&evaluator);
        (evaluator, findings)
    })
});

fn found(name: &str, side: &str) -> impl Iterator<Item = &'static Finding> {
    let (rule, prefix) = (name.replace('_', "-"), prefix(name, side));
    ROLES_AND_FUNCTIONS.1.all.iter().filter(move |one| one.rule.id == rule && one.message.to_string().contains(&prefix))
}

fn said(name: &str, side: &str) -> Vec<String> {
    let lines = found(name, side).map(|one| format!("{}: {}", one.severity.as_str(), one.message));
    let mut lines: Vec<String> = lines.map(|line| line.replace(&prefix(name, side), "@")).collect();
    lines.sort();
    lines
}

/// Also that a fix, where there is one, can be planned and ends its finding.
fn fires(name: &str) {
    let mut expected = CASES.iter().find(|case| case.name == name).unwrap().says.to_vec();
    expected.sort_unstable();
    assert_eq!(said(name, "l"), expected);
    for (finding, fix) in found(name, "l").filter_map(|finding| Some((finding, finding.fix.as_ref()?))) {
        let left = check_after(&ROLES_AND_FUNCTIONS.0, &fix.edits).all;
        assert!(left.iter().all(|other| other.key() != finding.key()), "`{}` leaves: {}", fix.label, finding.message);
    }
}

#[test]
fn every_rule_has_its_tests_and_its_line_in_the_manual() {
    const IN_THE_COMMANDS_TESTS: &str = "broken-rule unmatched-rule internet-access signed-up-access \
        user-metadata-policy replication-login network-trust dormant-login unused-write";
    let manual = include_str!("../../docs/findings.md");
    for rule in rules() {
        assert!(manual.contains(&format!("`{}`", rule.id)), "{}", rule.id);
        let is_tested_apart = IN_THE_COMMANDS_TESTS.split_whitespace().chain(["escalation"]).any(|id| id == rule.id)
            || crate::materialize::RULES.contains(&rule.id);
        assert!(is_tested_apart || CASES.iter().any(|case| case.name.replace('_', "-") == rule.id));
    }
}

#[test]
fn no_two_findings_share_a_key() {
    let keys: std::collections::HashSet<String> = ROLES_AND_FUNCTIONS.1.all.iter().map(Finding::key).collect();
    assert_eq!(keys.len(), ROLES_AND_FUNCTIONS.1.all.len());
}
