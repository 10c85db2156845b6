//! Evidence of use, from a real server's statistics and logs. The server itself says what a change breaks.

use std::io::Write;
use std::process::Command;

use grantree_testbed::{DEFAULT_MAJOR, Server, tested_majors};

use crate::program::{Ran, Shop};

const COUNTING: &str = "shared_preload_libraries = 'pg_stat_statements'";
const LOGGING: &str = "log_statement = all\nlog_connections = on\nlogging_collector = on\nlog_filename = 'pg.log'
    log_destination = 'stderr,csvlog,jsonlog'\nlog_line_prefix = '%m [%p] %q%u@%d '\nlog_timezone = 'Asia/Kolkata'";

const APPLICATION: &str = r"
    CREATE ROLE own; CREATE ROLE rw; CREATE ROLE spare; CREATE ROLE night; CREATE USER app IN ROLE rw, spare; CREATE USER idle;
    CREATE USER batch NOINHERIT IN ROLE night; CREATE DATABASE shop OWNER own;
    \connect shop
    CREATE EXTENSION pg_stat_statements; SET ROLE own; CREATE SCHEMA s; CREATE SCHEMA old;
    CREATE TABLE s.orders (id serial, note text); CREATE TABLE s.audit (id int); CREATE TABLE s.pay (n int, secret int);
    CREATE TABLE s.unused (n int); CREATE TABLE old.t (n int); CREATE SEQUENCE s.tickets; CREATE VIEW s.v AS TABLE s.pay;
    CREATE FUNCTION s.log() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO s.audit VALUES (NEW.id); RETURN NEW; END';
    CREATE TRIGGER log AFTER INSERT ON s.orders FOR EACH ROW EXECUTE FUNCTION s.log();
    GRANT USAGE ON SCHEMA s TO rw, night; GRANT ALL ON ALL TABLES IN SCHEMA s TO rw; GRANT USAGE ON ALL SEQUENCES IN SCHEMA s TO rw;
    GRANT USAGE ON SCHEMA old TO spare; GRANT SELECT ON old.t TO spare; GRANT DELETE ON s.audit TO night;
    GRANT SELECT (n), UPDATE (secret) ON s.pay TO app;";

const WORK: [(&str, &str); 6] = [
    ("app", "INSERT INTO s.orders (note) VALUES ('hush-1')"),
    ("app", "INSERT INTO s.orders (note) VALUES ('hush-2') /* hush-3 */"),
    ("app", "SET search_path = s; SELECT n FROM v WHERE n IN (1, 2)"),
    ("app", "SELECT n FROM s.pay"),
    ("app", "SELECT nextval('s.tickets')"),
    ("batch", "SET ROLE night; DELETE FROM s.audit"),
];

async fn application(major: u32, conf: &str) -> Shop {
    let server = Server::builder(major).conf(conf).start().await.unwrap();
    server.run_script(APPLICATION).await.unwrap();
    let shop = Shop { server, home: tempfile::tempdir().unwrap() };
    assert_eq!(failures(&shop).await, [""; 0]);
    shop
}

/// Of the work, by role.
async fn failures(shop: &Shop) -> Vec<&'static str> {
    let mut failed = Vec::new();
    for (role, sql) in WORK {
        let ran =
            async { anyhow::Ok(sqlx::raw_sql(sql).execute(&mut shop.server.connect_as(role, "shop").await?).await?) };
        failed.extend(ran.await.is_err().then_some(role));
    }
    failed.dedup();
    failed
}

fn run(shop: &Shop, line: &str) -> Ran {
    let url = shop.url();
    Ran::of(&mut shop.command(&Vec::from_iter(line.split(' ').map(|word| if word == "URL" { &url } else { word }))))
}

fn save(shop: &Shop, name: &str, server: &Server) {
    let (url, password) =
        (server.url_without_password("postgres", "postgres"), format!("echo {}", grantree_testbed::PASSWORD));
    Ran::of(&mut shop.command(&["connection", "add", name, &url, "--password-command", &password])).expect(0, &[]);
}

/// Copies the server's logs, once the collector has written all that came before.
async fn fetch_logs(shop: &Shop) {
    let mark = format!("mark{}", fastrand::u32(..));
    shop.server.run("postgres", &format!("SELECT AS_{mark} FROM (SELECT 1 AS AS_{mark}) s")).await.unwrap();
    let mut admin = shop.server.connect_as("postgres", "postgres").await.unwrap();
    for name in ["pg.log", "pg.csv", "pg.json"] {
        loop {
            let read = sqlx::query_scalar("SELECT pg_read_file('log/' || $1)").bind(name);
            let text: String = read.fetch_one(&mut admin).await.unwrap();
            if text.contains(&mark) {
                break shop.write(name, &text[..=text.rfind('\n').unwrap()]);
            }
        }
    }
}

#[tokio::test]
async fn a_change_has_the_warning_exactly_when_the_server_then_fails_the_work() {
    for major in tested_majors(..) {
        let shop = application(major, COUNTING).await;
        let changes = [
            "revoke URL rw INSERT table s.audit",
            "revoke URL rw USAGE sequence s.orders_id_seq",
            "revoke URL rw SELECT table s.v",
            "revoke URL rw SELECT table s.pay",
            "revoke URL rw DELETE,UPDATE table s.orders",
            "revoke URL own SELECT table s.pay",
            "revoke URL public CONNECT database shop",
            "rls URL s.orders --enable",
            "unassign URL app spare",
            "unassign URL batch night",
            "alter-role URL app --no-login",
            "alter-role URL app --set default_transaction_read_only=on",
            "set-owner URL view s.v idle",
        ];
        for change in changes.into_iter().take(if major == 16 { usize::MAX } else { 4 }) {
            let ran = run(&shop, &format!("{change} --apply --result result.json"))
                .expect(0, &["evidence: ", "pg_stat_statements from 20"]);
            let warns = shop.result()["warnings"].as_array().unwrap().iter().any(|it| it["id"] == "breaks-statement");
            assert_eq!(warns, !failures(&shop).await.is_empty(), "{major}: {change}\n{}", ran.err);
            run(&shop, "undo URL --apply").expect(0, &[]);
        }
        let refused = run(&shop, "revoke URL rw INSERT table s.audit --deny breaks-statement --apply");
        refused.expect(2, &["that `app` ran", "INSERT on table `s.audit`", "INSERT INTO s.orders (note) VALUES ($1)"]);
        assert!(!run(&shop, "grant URL idle SELECT table s.pay").expect(0, &[]).err.contains("evidence"));
    }
}

#[tokio::test]
async fn with_no_evidence_nothing_is_called_unused_or_safe() {
    let shop = Shop::start().await;
    run(&shop, "revoke URL reader SELECT table hr.people").expect(0, &["no evidence", "is not installed"]);
    run(&shop, "usage URL --unused").expect(2, &["no privilege can be called unused"]);
    run(&shop, "trim URL ann").expect(2, &["no full record"]);
    assert!(run(&shop, "logins URL --format json").rows(&["role", "status"]).contains(&"ann unknown".to_owned()));
    let foreign = "2031-05-06 07:08:09.000 UTC [7] zed@other LOG:  statement: SELECT 1\n";
    let quiet = "2031-05-06 07:08:09.000 UTC [7] LOG:  checkpoint starting: time\n";
    for (text, cause) in [
        ("name,pay\nann,7\n", "is not a PostgreSQL log"),
        ("", "holds no sign-in"),
        (quiet, "holds no sign-in"),
        (foreign, "no role and database"),
    ] {
        shop.write("x.log", text);
        assert_eq!(run(&shop, "usage URL --unused --log x.log").expect(2, &[cause]).out, "");
    }
    run(&shop, "logins URL --log missing.log").expect(2, &["missing.log"]);
}

#[tokio::test]
async fn every_form_of_log_agrees_and_adds_up_once_without_a_constant() {
    let shop = application(DEFAULT_MAJOR, &format!("{COUNTING}\n{LOGGING}")).await;
    assert!(!shop.lets("idle", "SELECT 'hush-4' FROM s.pay").await);
    shop.server.run("shop", "ALTER ROLE own PASSWORD 'hush-5'").await.unwrap();
    fetch_logs(&shop).await;
    let mut gzipped = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzipped.write_all(shop.read("pg.log").as_bytes()).unwrap();
    shop.write("pg.log.gz", gzipped.finish().unwrap());
    run(&shop, "snapshot URL -o s.grantree").expect(0, &[]);
    let used = |line: &str| {
        let rows = run(&shop, &format!("{line} --format json")).rows(&["object", "privilege", "count", "status"]);
        Vec::from_iter(rows.into_iter().filter(|row| row.starts_with("s.") && !row.ends_with("never seen")))
    };
    for log in ["pg.log", "pg.csv", "pg.json", "pg.log.gz", "pg.log --log pg.json"] {
        let mut rows = used(&format!("usage s.grantree --role rw --log {log}"));
        rows.sort();
        let expected =
            "s.audit INSERT 2,s.orders INSERT 2,s.orders_id_seq USAGE 2,s.pay SELECT 1,s.tickets USAGE 1,s.v SELECT 1";
        assert_eq!(rows.join(",").replace(" seen", ""), expected, "{log}");
        run(&shop, &format!("refusals s.grantree --log {log}"))
            .expect(0, &["idle in shop: permission denied for schema s", "→ Grant"]);
    }
    let seen = run(&shop, "logins s.grantree --log pg.log --format json").rows(&["role", "last_seen"]);
    let seen: jiff::Timestamp = seen.iter().find_map(|row| row.strip_prefix("app ")).unwrap().parse().unwrap();
    assert!(jiff::Timestamp::now().duration_since(seen).as_secs().abs() < 900);

    save(&shop, "prod", &shop.server);
    let inserts =
        |count: u32| assert!(used("usage prod --role app").contains(&format!("s.orders INSERT {count} seen")));
    run(&shop, "evidence prod --log pg.log --log pg.csv").expect(0, &["logs from"]);
    inserts(2);
    inserts(2);
    shop.server.run("shop", "SELECT pg_stat_statements_reset()").await.unwrap();
    failures(&shop).await;
    inserts(4);
    run(&shop, "usage prod --role app --unused").expect(0, &["s.unused", "was reset"]);
    let store = std::fs::read(shop.home.path().join("store/grantree.db")).unwrap();
    assert!(!String::from_utf8_lossy(&store).contains("hush"));
    run(&shop, "evidence prod --forget").expect(0, &[]);
    inserts(2);
}

#[tokio::test]
async fn after_a_trim_the_work_still_runs_and_all_that_went_is_refused() {
    let shop = application(DEFAULT_MAJOR, COUNTING).await;
    let pgbench = |user: &str, arguments: &[&str]| {
        let ran = Command::new(shop.server.program("pgbench"))
            .args(arguments)
            .arg(shop.server.url(user, "shop"))
            .output()
            .unwrap();
        assert!(ran.status.success(), "{ran:?}");
    };
    pgbench("postgres", &["-i", "-I", "dtp"]);
    let filled = "INSERT INTO pgbench_branches VALUES (1, 0); CREATE USER bench; GRANT ALL ON ALL TABLES IN SCHEMA public TO bench";
    shop.server.run_script(&format!("\\connect shop\n{filled}")).await.unwrap();
    let passwords =
        ["bench", "idle"].map(|user| format!("ALTER ROLE {user} PASSWORD '{}';", grantree_testbed::PASSWORD));
    shop.server.run("shop", &passwords.concat()).await.unwrap();
    pgbench("bench", &["-n", "-t", "5", "-M", "prepared"]);
    let mut refused = Vec::new();
    for (trim, user) in
        [("bench", "bench"), ("app", "app"), ("app --into app_minimal", "app"), ("batch", "batch"), ("rw", "app")]
    {
        run(&shop, &format!("trim URL {trim} --apply --deny breaks-statement --result result.json"))
            .expect(0, &["pg_stat_statements from"]);
        pgbench("bench", &["-n", "-t", "5"]);
        assert_eq!(failures(&shop).await, [""; 0], "{trim}");
        for lost in
            shop.result()["impact"].as_array().unwrap().iter().filter(|it| it["change"] == "lost" && it["role"] == user)
        {
            let [kind, object, privilege] = ["kind", "object", "privilege"].map(|key| lost[key].as_str().unwrap());
            let sql = match (kind, privilege) {
                ("table", "SELECT") => format!("TABLE {object}"),
                ("table", "INSERT") => format!("INSERT INTO {object} DEFAULT VALUES"),
                ("table", "DELETE") => format!("DELETE FROM {object}"),
                ("table", "TRUNCATE") => format!("TRUNCATE {object}"),
                _ => continue,
            };
            assert!(!shop.lets(user, &sql).await, "{sql}");
            refused.push(sql);
        }
    }
    for sql in [
        "DELETE FROM public.pgbench_accounts",
        "TABLE public.pgbench_history",
        "TABLE old.t",
        "TABLE s.unused",
        "TRUNCATE s.audit",
    ] {
        assert!(refused.contains(&sql.to_owned()), "{sql}: {refused:#?}");
    }
    run(&shop, "trim URL postgres").expect(2, &["superuser"]);
    let url = shop.server.url("idle", "shop");
    shop.run_on(&url, "usage", &["--role", "app_minimal", "--unused"]).expect(2, &["pg_read_all_stats"]);
}

#[tokio::test]
async fn tables_of_one_name_in_several_schemas_all_count_as_used() {
    let shop = application(18, COUNTING).await;
    let tenants = "CREATE SCHEMA a CREATE TABLE t (n int); CREATE SCHEMA b CREATE TABLE t (n int);
        GRANT USAGE ON SCHEMA a, b TO idle; GRANT SELECT ON a.t, b.t TO idle";
    shop.server.run("shop", tenants).await.unwrap();
    assert!(shop.lets("idle", "SELECT n FROM a.t; SELECT n FROM b.t").await);
    run(&shop, "revoke URL idle SELECT table b.t --deny breaks-statement").expect(2, &["b.t"]);
    run(&shop, "trim URL idle").expect(0, &["nothing to change"]);
}

#[tokio::test]
async fn findings_and_logins_go_by_the_logs_and_by_pg_hba_without_its_options() {
    let rules = "local all all trust\nhost all all 127.0.0.1/32 scram-sha-256\nhost shop +rw 10.0.0.0/8 trust
host all idle all radius radiusservers=127.0.0.1 radiussecrets=hush";
    let server = Server::builder(DEFAULT_MAJOR).hba(rules).start().await.unwrap();
    server.run_script(APPLICATION).await.unwrap();
    let shop = Shop { server, home: tempfile::tempdir().unwrap() };
    let line =
        |day: u8, sql: &str| format!("2031-05-{day:02} 07:08:09 UTC:10.0.0.1(1):app@shop:[7]:LOG:  statement: {sql}\n");
    shop.write("x.log", line(1, "TABLE s.v") + &line(9, WORK[0].1));
    let ran =
        run(&shop, "check URL --log x.log --rule network-trust --rule dormant-login --rule unused-write --format json");
    assert_eq!(
        ran.rows(&["rule", "role"]),
        [
            "network-trust",
            "dormant-login batch",
            "dormant-login idle",
            "unused-write app",
            "unused-write night",
            "unused-write rw"
        ]
    );
    assert!(
        !ran.expect(1, &["10.0.0.0/8", "logs from 2031-05-01 07:08 UTC to 2031-05-09 07:08 UTC"]).rows(&["message"])[5]
            .contains("s.orders")
    );
    let logins = run(&shop, "logins URL --log x.log --format json");
    let rows = logins.rows(&["role", "status", "may_sign_in"]);
    assert!(
        rows.iter().any(|row| row.starts_with("app seen")
            && row.ends_with("from 10.0.0.0/8, to `shop`, with no password (trust) (line 4)")),
        "{rows:#?}"
    );
    assert!(
        rows.iter()
            .any(|row| row.starts_with("idle never seen") && row.contains("by radius") && !row.contains("10.0.0.0"))
    );
    assert!(!logins.out.contains("hush"));
}

#[tokio::test]
async fn a_review_is_decided_carried_out_exported_and_taken_up_where_it_has_changed() {
    let shop = application(DEFAULT_MAJOR, COUNTING).await;
    let list =
        |more: &str, columns: &[&str]| run(&shop, &format!("access-review URL --format json{more}")).rows(columns);
    let rows = list("", &["id", "role", "access", "evidence"]);
    let id = |words: &str| {
        rows.iter().find(|row| row.contains(words)).unwrap_or_else(|| panic!("{rows:#?}"))[..10].to_owned()
    };
    let (spare, used) = (id("app member of spare never seen"), id("app member of rw last seen"));
    run(&shop, &format!("access-review URL --remove {spare} --note =<i>left")).expect(0, &["1 to remove"]);
    let rest: Vec<&str> = rows.iter().map(|row| &row[..10]).filter(|id| *id != spare).collect();
    run(&shop, &format!("access-review URL --keep {}", rest.join(","))).expect(0, &["0 undecided"]);
    run(&shop, "access-review URL --keep 0000").expect(2, &["no row `0000`"]);
    run(&shop, "remove-reviewed URL --apply").expect(0, &["REVOKE spare FROM app", "no recorded statement would fail"]);
    run(&shop, "access-review URL --finish -o r.html").expect(0, &[]);
    run(&shop, "access-review URL -o r.csv").expect(0, &[]);
    assert!(shop.read("r.html").contains("=&lt;i&gt;left") && shop.read("r.html").contains("and finished on"));
    assert!(shop.read("r.csv").contains("gone,remove,'=<i>left,") && shop.read("r.csv").contains(" as postgres,20"));
    assert_eq!(list("", &["id"]), [""; 0]);
    shop.server.run("shop", "GRANT SELECT ON old.t TO rw, idle").await.unwrap();
    assert_eq!(
        list("", &["role", "access", "since", "decision"]),
        ["app member of rw changed", "idle SELECT on table old.t new"]
    );
    assert!(list(" --all", &["id"]).contains(&used));
    assert_eq!(
        list(" --schema old", &["role", "access", "gives"])[..2],
        ["app member of rw SELECT on 1 table", "idle SELECT on table old.t a direct grant in shop"]
    );
}

#[tokio::test]
async fn a_user_is_found_and_offboarded_on_every_server_and_one_that_is_down_is_named() {
    let (shop, other) = (Shop::start().await, Shop::start().await);
    save(&shop, "a", &shop.server);
    save(&shop, "b", &other.server);
    run(&shop, "connection edit b --production").expect(0, &[]);
    assert_eq!(
        run(&shop, "where ann --format json").expect(0, &[]).rows(&["connection", "role", "kind"]),
        ["a ann user", "b ann user"]
    );
    assert_eq!(run(&shop, "where quoted --search --format json").rows(&["role"]), ["reader", "reader"]);
    run(&shop, "where an").expect(1, &[]);
    // It accepts, and never answers.
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = silent.local_addr().unwrap().port();
    run(&shop, &format!("connection add 0down postgres://u@127.0.0.1:{port}/d?connect_timeout=6 --pgpass"))
        .expect(0, &[]);
    let ran = run(&shop, "offboard-everywhere ann --apply")
        .expect(2, &["== a", "== b", "may keep its access on 2 connections"]);
    assert!(ran.err.find("== a") < ran.err.find("`0down` could not be read"), "{}", ran.err);
    drop(silent);
    assert!(shop.server.connect_as("ann", "shop").await.is_err() && other.lets("ann", "SELECT").await);
    run(&shop, "offboard-everywhere ann --apply --confirm b").expect(2, &["on 1 connection: `0down`"]);
    assert!(other.server.connect_as("ann", "shop").await.is_err());
}

#[tokio::test]
async fn what_a_statement_does_not_spell_out_survives_a_trim_or_has_a_warning() {
    let shop = application(DEFAULT_MAJOR, &format!("{COUNTING}\n{LOGGING}")).await;
    let work = [
        ("undone", "BEGIN|SET ROLE night|ROLLBACK|TABLE a.t"),
        ("aborted", "BEGIN|SET ROLE night|SELECT 1 / 0|COMMIT|TABLE a.t"),
        ("sized", "SET app.key = hush|SELECT pg_relation_size('a.t')"),
        ("latest", "INSERT INTO a.t DEFAULT VALUES|SELECT lastval()"),
        ("serial", "SELECT nextval(pg_get_serial_sequence('a.t', 'id'))"),
        ("tenant", "SELECT set_config('search_path', 'a', false)|TABLE t"),
        ("dynamic", "DO $$ BEGIN EXECUTE 'TABLE a.' || 't'; END $$"),
    ];
    let users = work.map(|(user, _)| user).join(", ");
    let created = work.map(|(user, _)| format!("CREATE USER {user} IN ROLE night;")).concat();
    let tables = "CREATE SCHEMA a CREATE TABLE t (id int GENERATED ALWAYS AS IDENTITY); CREATE TABLE t ()";
    let grants = ["USAGE ON SCHEMA a", "ALL ON a.t, t", "ALL ON a.t_id_seq"]
        .map(|it| format!("GRANT {it} TO {users};"))
        .concat();
    shop.server.run("shop", &format!("{created} {tables}; {grants}")).await.unwrap();
    let works = async |user: &str, script: &str| {
        let (mut session, mut passed) = (shop.server.connect_as(user, "shop").await.unwrap(), false);
        for sql in script.replace(" || ", " ‖ ").split('|') {
            passed = sqlx::raw_sql(sqlx::AssertSqlSafe(sql.replace('‖', "||"))).execute(&mut session).await.is_ok();
        }
        passed
    };
    for (user, script) in work {
        assert!(works(user, script).await, "{user}");
    }
    fetch_logs(&shop).await;
    run(&shop, "snapshot URL -o s.grantree").expect(0, &[]);
    for (user, script) in work {
        let (options, is_dynamic) = (
            if user == "dynamic" { "--deny unjudged-statement" } else { "--deny breaks-statement" },
            user == "dynamic",
        );
        let from_logs = run(&shop, &format!("trim s.grantree {user} --log pg.json {options} --format sql"));
        for ran in [run(&shop, &format!("trim URL {user} {options} --format sql")), from_logs] {
            let ran = ran
                .expect(if is_dynamic { 2 } else { 0 }, &[if is_dynamic { "could not be judged" } else { "REVOKE" }]);
            assert!(!ran.err.contains("hush"));
            shop.server.run_script(&format!("\\connect shop\n{}", ran.out)).await.unwrap();
            assert!(works(user, script).await, "{user}: {}", ran.out);
        }
    }
}
