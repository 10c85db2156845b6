use std::sync::Mutex;

use grantree_app::api::{Answer, ListTree, ObjectKind, ObjectRef};
use grantree_core::catalog::{Catalog, Detail};
use grantree_remote::{Progress, read};
use grantree_testbed::{DEFAULT_MAJOR, PASSWORD, Server, tested_majors};
use sqlx::Executor;

use crate::support::*;

#[tokio::test]
async fn a_cloud_administrator_reads_what_a_superuser_reads() {
    for major in tested_majors(..) {
        let server = Server::start(major).await.unwrap();
        server.load_demo().await.unwrap();
        // Only a superuser sees every parameter, and those with no grants say nothing about anyone's access.
        let comparable = |mut catalog: Catalog| {
            catalog.objects.retain(|object| !(object.kind == ObjectKind::Parameter && object.system));
            // Nor may an administrator see how passwords are stored.
            catalog.roles.iter_mut().for_each(|role| role.password = None);
            (catalog.roles, catalog.memberships, catalog.objects, catalog.defaults, catalog.server.identifier)
        };
        let by_superuser = comparable(catalog(&server, "dba", "orders").await);
        assert!(by_superuser.4.is_some());
        assert!(by_superuser == comparable(catalog(&server, "cloud_admin", "orders").await), "on {major}");
    }
}

#[tokio::test]
async fn a_database_that_cannot_be_read_says_why_and_never_looks_empty() {
    let hba = "host walled all 127.0.0.1/32 reject\nhost all all 127.0.0.1/32 scram-sha-256";
    let server = Server::builder(DEFAULT_MAJOR).hba(hba).start().await.unwrap();
    let script = format!(
        "CREATE ROLE adm LOGIN PASSWORD '{PASSWORD}'; CREATE DATABASE walled; CREATE DATABASE private;
         REVOKE CONNECT ON DATABASE private FROM PUBLIC; CREATE DATABASE closed ALLOW_CONNECTIONS false;"
    );
    server.run_script(&script).await.unwrap();
    let session = session(&server, "adm", "postgres").await;

    let databases = session.session_info().unwrap().databases;
    let unread = |name: &str| databases.iter().find(|database| database.name == name).unwrap().unread.clone();
    assert_eq!(unread("postgres"), None);
    assert_eq!(unread("private").unwrap(), "`adm` has no CONNECT on it");
    assert_eq!(unread("closed").unwrap(), "it accepts no connections");
    assert!(unread("walled").is_some());

    let error =
        session.explain(question("adm", "SELECT", object("private", ObjectKind::Table, "public.t"))).unwrap_err();
    assert_eq!(error.message, "database `private` was not read: `adm` has no CONNECT on it");
    let request = ListTree { search: "anything".into(), expanded: vec![], system: false, locate: None, range: ALL };
    let found: Vec<String> = session.list_tree(request).unwrap().page.rows.into_iter().map(|row| row.label).collect();
    assert_eq!(found, ["closed", "private", "walled"]);
    // Its own grants are kept with the roles, so they are known all the same.
    let answer = |name| session.explain(question("postgres", "CONNECT", object(name, ObjectKind::Database, name)));
    assert_eq!(answer("private").unwrap().answer, Answer::Yes);
    assert_eq!(answer("closed").unwrap().answer, Answer::No);
}

#[tokio::test]
async fn an_old_version_is_refused_by_name() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    // A built-in function ignores a new body, so it is moved aside.
    let pose = "ALTER FUNCTION pg_catalog.version RENAME TO real_version;
                CREATE FUNCTION pg_catalog.version() RETURNS text RETURN 'PostgreSQL 13.4 on x86_64-pc-linux-gnu'";
    server.run("postgres", pose).await.unwrap();
    let error = read(&connector(&server, "postgres", "postgres"), &|_| {}).await.err().unwrap();
    assert_eq!(
        error.to_string(),
        "this server is PostgreSQL 13.4, and Grantree reads PostgreSQL 14 and later, and Materialize v26 and later"
    );
}

#[tokio::test]
async fn the_number_of_queries_does_not_grow_with_the_database() {
    let server = Server::builder(DEFAULT_MAJOR).conf("log_statement = all").start().await.unwrap();
    let round_trips = async || {
        let before = server.log().matches("statement:").count();
        let progress = Mutex::new(Vec::new());
        read(&connector(&server, "postgres", "postgres"), &|step| progress.lock().unwrap().push(step)).await.unwrap();
        assert_eq!(*progress.lock().unwrap(), [0, 1, 2].map(|done| Progress { done, total: 2 }));
        server.log().matches("statement:").count() - before
    };
    let when_empty = round_trips().await;
    let many = "DO $$ BEGIN FOR i IN RANGE LOOP EXECUTE format(
        'CREATE ROLE r%1$s; CREATE SCHEMA s%1$s; CREATE TABLE s%1$s.t (id serial); CREATE VIEW s%1$s.v AS TABLE s%1$s.t;
         CREATE POLICY p ON s%1$s.t USING (id > 0); GRANT SELECT (id) ON s%1$s.t TO r%1$s', i); END LOOP; END $$";
    server.run("postgres", &many.replace("RANGE", "0..0")).await.unwrap();
    let with_one = round_trips().await;
    server.run("postgres", &many.replace("RANGE", "1..50")).await.unwrap();
    assert_eq!(round_trips().await, with_one);
    assert!(when_empty <= 13 && with_one <= 15, "{when_empty} and {with_one} round trips");
}

#[tokio::test]
async fn built_in_routines_are_shared_only_by_databases_where_they_are_the_same() {
    let script = r"
        CREATE ROLE ann LOGIN; CREATE DATABASE plain; CREATE DATABASE granted; CREATE DATABASE revoked;
        CREATE DATABASE dropped; CREATE DATABASE renamed;
        \connect granted
        GRANT EXECUTE ON FUNCTION pg_read_file(text) TO ann;
        \connect revoked
        REVOKE EXECUTE ON FUNCTION pg_sleep(float8) FROM PUBLIC;
        \connect dropped
        DROP FUNCTION information_schema._pg_truetypid CASCADE;
        \connect renamed
        ALTER TYPE pg_catalog.macaddr8 RENAME TO hardware;
        \connect postgres
        CREATE DATABASE copied TEMPLATE granted;";
    for major in tested_majors(..) {
        let server = server_with(major, script).await;
        let catalog = catalog(&server, "postgres", "postgres").await;
        for database in ["postgres", "plain", "granted", "revoked", "dropped", "renamed", "copied"] {
            let is_here = |id| catalog.database_of(id).is_some_and(|it| &*catalog.object(it).name == database);
            let routines = catalog.object_ids().filter(|&id| is_here(id)).map(|id| catalog.object(id));
            let mut read = Vec::from_iter(routines.filter_map(|object| match &object.detail {
                Detail::Routine(it) => Some(format!("{}({}) {}", object.name, it.arguments, object.acl.len())),
                _ => None,
            }));
            read.sort();
            let query = sqlx::query_scalar(
                "SELECT format('%s(%s) %s', proname, array_to_string(proargtypes::regtype[], ','),
                               cardinality(coalesce(proacl, acldefault('f', proowner)))) COLLATE \"C\" FROM pg_proc ORDER BY 1",
            );
            let stored: Vec<String> = query.fetch_all(&mut server.connect(database).await.unwrap()).await.unwrap();
            assert!(read == stored, "in {database} on {major}");
        }
    }
}

/// Behind a transaction pooler, a prepared statement would vanish and a setting would leak to the next client.
#[tokio::test]
async fn reading_and_watching_leave_nothing_in_the_session() {
    let settings = "log_statement = all\nlog_line_prefix = '%a '";
    let server = Server::builder(DEFAULT_MAJOR).conf(settings).start().await.unwrap();
    let session = session(&server, "postgres", "postgres").await;
    server.run("postgres", "CREATE ROLE ann; CREATE TABLE t ()").await.unwrap();
    session.refresh().await.unwrap();

    let log = server.log();
    assert!(log.contains("grantree LOG:  statement:") && !log.contains("grantree LOG:  execute"), "{log}");
    assert!(log.contains("SET LOCAL "));
    assert_eq!(log.matches("SET ").count() - log.matches("OFFSET ").count(), log.matches("SET LOCAL ").count());
    assert!(!log.contains("set_config") && !log.contains("advisory"));
}

#[tokio::test]
async fn a_locked_table_costs_only_what_needs_the_lock() {
    let server = server_with(
        DEFAULT_MAJOR,
        "CREATE ROLE ann; CREATE TABLE t (id int); CREATE VIEW v AS TABLE t; GRANT SELECT, INSERT ON t, v TO ann;
         CREATE POLICY p ON t USING (id > 0);",
    )
    .await;
    let mut migration = server.connect("postgres").await.unwrap();
    migration.execute("BEGIN; LOCK TABLE t, v").await.unwrap();
    let session = session(&server, "postgres", "postgres").await;
    let answer = |privilege| {
        session.explain(question("ann", privilege, object("postgres", ObjectKind::View, "public.v"))).unwrap().answer
    };
    let policy_text = || {
        let detail = session.object_detail(ObjectRef { object: object("postgres", ObjectKind::Table, "public.t") });
        detail.unwrap().row_security.unwrap().policies.remove(0).using.unwrap()
    };
    assert_eq!((answer("SELECT"), answer("INSERT")), (Answer::Yes, Answer::Unknown));
    assert_eq!(policy_text(), "(not shown while a table is locked)");

    migration.execute("ROLLBACK").await.unwrap();
    tokio::time::sleep(std::time::Duration::from_millis(1100)).await;
    session.refresh().await.unwrap();
    assert_eq!(answer("INSERT"), Answer::Yes);
    assert_eq!(policy_text(), "id > 0");
}

#[tokio::test]
async fn grants_are_matched_to_roles_in_a_database_with_another_encoding() {
    let server = server_with(
        DEFAULT_MAJOR,
        r#"CREATE ROLE "zoë"; CREATE DATABASE old ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0;
           \connect old
           CREATE TABLE "café" (id int);
           DO $$ BEGIN EXECUTE format('GRANT SELECT ON ALL TABLES IN SCHEMA public TO %I',
               (SELECT rolname FROM pg_roles WHERE rolname LIKE 'zo%')); END $$;"#,
    )
    .await;
    let session = session(&server, "postgres", "postgres").await;
    let explanation = session.explain(question("zoë", "SELECT", object("old", ObjectKind::Table, r#"public."café""#)));
    assert_eq!(explanation.unwrap().answer, Answer::Yes);
}

#[tokio::test]
async fn what_users_define_or_set_cannot_change_what_is_read() {
    let server = server_with(DEFAULT_MAJOR, "CREATE ROLE adm LOGIN PASSWORD; CREATE TABLE t (id int);").await;
    let before = catalog(&server, "adm", "postgres").await;
    let meddling = r#"
        CREATE VIEW pg_roles AS SELECT 1 AS oid; CREATE FUNCTION version() RETURNS text RETURN 'PostgreSQL 9.1';
        CREATE VIEW odd AS SELECT id AS ":targetList", id AS "{QUERY :commandType", id AS ":stmt_len 0" FROM t;
        ALTER DATABASE postgres SET search_path = public, pg_catalog;
        ALTER DATABASE postgres SET quote_all_identifiers = on;
        ALTER DATABASE postgres SET standard_conforming_strings = off;"#;
    server.run("postgres", meddling).await.unwrap();
    let mut after = catalog(&server, "adm", "postgres").await;

    let odd = after.objects.iter().find(|object| &*object.name == "odd").unwrap();
    let outputs = &odd.relation().unwrap().view.as_ref().unwrap().outputs;
    assert_eq!(outputs.iter().map(|output| output.base_column).collect::<Vec<_>>(), [Some(0); 3]);
    assert_eq!((&after.roles, &after.server), (&before.roles, &before.server));
    let system_names = |catalog: &mut Catalog| -> Vec<String> {
        catalog.object_ids().filter(|&id| catalog.object(id).system).map(|id| catalog.sql_name(id)).collect()
    };
    assert!(system_names(&mut after) == system_names(&mut before.clone()));
}
