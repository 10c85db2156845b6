//! Fixes are really applied, and nothing that worked may then fail.

use std::collections::BTreeMap;

use grantree_app::api::{Edit, FindingFilter, FindingRef, ListFindings, Range};
use grantree_core::access::{Evaluator, Usable};
use grantree_core::catalog::Policy;
use grantree_core::change::Plan;
use grantree_testbed::{DEFAULT_MAJOR, MAJORS, Server, estate};

use crate::support::{Opened, check, read, run};

const ROLES_AND_FUNCTIONS: &str = "
    CREATE ROLE own; CREATE ROLE team; CREATE ROLE ann LOGIN IN ROLE team; CREATE ROLE bo LOGIN;
    CREATE ROLE cy LOGIN IN ROLE pg_read_all_data; CREATE ROLE viewer; CREATE ROLE outsider LOGIN;
    CREATE SCHEMA s AUTHORIZATION own; GRANT USAGE ON SCHEMA s TO PUBLIC;
    SET ROLE own;
    -- A policy calls a SECURITY DEFINER function, with the rights of whoever asks, also through a view.
    CREATE FUNCTION s.ok() RETURNS bool SECURITY DEFINER SET search_path = '' RETURN true;
    CREATE TABLE s.guarded AS SELECT 1 AS id; ALTER TABLE s.guarded ENABLE ROW LEVEL SECURITY;
    CREATE POLICY p ON s.guarded USING (s.ok()); GRANT SELECT ON s.guarded TO team, viewer;
    -- A view and a policy read a table that only PUBLIC was granted.
    CREATE TABLE s.lookup AS SELECT 1 AS id; GRANT SELECT, UPDATE ON s.lookup TO PUBLIC;
    CREATE TABLE s.joined AS SELECT 1 AS id; ALTER TABLE s.joined ENABLE ROW LEVEL SECURITY;
    CREATE POLICY p ON s.joined USING (id IN (TABLE s.lookup)); GRANT SELECT (id) ON s.joined TO ann;
    -- A view that is open to all calls a SECURITY DEFINER function.
    CREATE FUNCTION s.shared() RETURNS int SECURITY DEFINER SET search_path = '' RETURN 1;
    CREATE VIEW s.for_all AS SELECT s.shared() AS id; GRANT SELECT ON s.for_all TO PUBLIC;
    CREATE TABLE s.idle AS SELECT 1 AS id; CREATE POLICY p ON s.idle TO team USING (true AND id > 0);
    GRANT SELECT ON s.idle TO viewer;
    RESET ROLE;
    CREATE VIEW s.over_guarded AS TABLE s.guarded; ALTER VIEW s.over_guarded OWNER TO viewer;
    CREATE VIEW s.over_lookup AS TABLE s.lookup; ALTER VIEW s.over_lookup OWNER TO viewer;
    CREATE VIEW s.invoker WITH (security_invoker) AS TABLE s.lookup; GRANT SELECT ON s.invoker TO viewer;
    CREATE VIEW s.over_invoker AS TABLE s.invoker; ALTER VIEW s.over_invoker OWNER TO viewer;
    GRANT SELECT ON s.over_invoker TO bo;
    CREATE VIEW s.over_idle AS TABLE s.idle; ALTER VIEW s.over_idle OWNER TO viewer;
    -- Views that work only by their owners' attributes.
    CREATE ROLE su SUPERUSER; CREATE VIEW s.by_su AS TABLE s.joined; ALTER VIEW s.by_su OWNER TO su;
    CREATE TABLE s.shut AS SELECT 1 AS id; ALTER TABLE s.shut ENABLE ROW LEVEL SECURITY;
    CREATE ROLE exempt LOGIN BYPASSRLS; GRANT SELECT ON s.shut TO exempt;
    CREATE VIEW s.by_exempt AS TABLE s.shut; ALTER VIEW s.by_exempt OWNER TO exempt;
    -- SECURITY DEFINER functions read a table past its policies, and one that only PUBLIC was granted.
    CREATE ROLE app LOGIN; GRANT CREATE ON SCHEMA s TO app; SET ROLE app;
    CREATE TABLE s.counted AS SELECT 1 AS id; ALTER TABLE s.counted ENABLE ROW LEVEL SECURITY;
    CREATE TABLE s.unread (); ALTER TABLE s.unread ENABLE ROW LEVEL SECURITY;
    CREATE FUNCTION s.count_all() RETURNS TABLE (id int) SECURITY DEFINER LANGUAGE sql AS 'TABLE s.counted';
    CREATE FUNCTION s.look_up() RETURNS TABLE (id int) SECURITY DEFINER LANGUAGE sql AS 'TABLE s.lookup';
    RESET ROLE;
    GRANT SELECT, UPDATE ON s.over_guarded, s.over_lookup, s.over_idle, s.by_su, s.by_exempt TO bo;";

const USES: [(&str, &str); 14] = [
    ("bo", "count_all()"),
    ("bo", "look_up()"),
    ("bo", "over_invoker"),
    ("ann", "guarded"),
    ("cy", "guarded"),
    ("bo", "over_guarded"),
    ("bo", "over_lookup"),
    ("bo", "over_lookup FOR UPDATE"),
    ("ann", "joined"),
    ("cy", "joined"),
    ("outsider", "for_all"),
    ("bo", "over_idle"),
    ("bo", "by_su"),
    ("bo", "by_exempt"),
];

/// Whether each use finds its row.
async fn working(server: &Server) -> BTreeMap<(&'static str, &'static str), bool> {
    let (mut connection, mut working) = (server.connect("postgres").await.unwrap(), BTreeMap::new());
    for (role, relation) in USES {
        let sql = sqlx::AssertSqlSafe(format!("SET ROLE {role}; SELECT id FROM s.{relation}"));
        working.insert(
            (role, relation),
            sqlx::raw_sql(sql).fetch_all(&mut connection).await.is_ok_and(|rows| rows.len() == 1),
        );
    }
    working
}

#[tokio::test]
async fn no_fix_breaks_a_policy_a_view_or_a_function() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    server.run("postgres", ROLES_AND_FUNCTIONS).await.unwrap();
    let opened = Opened::on(&server.url("postgres", "postgres")).await;
    let before = working(&server).await;
    assert!(before.values().all(|&works| works), "{before:?}");

    let fix = async |rule: &str, words: &str| {
        let filter = FindingFilter { search: words.to_owned(), rule: Some(rule.to_owned()), accepted: false };
        let list = ListFindings { filter: filter.clone(), expanded: vec![], range: Range::FIRST };
        let id = opened.app.list_findings(list).await.unwrap().rows.remove(0).id;
        opened.app.finding_detail(FindingRef { id, filter }).await.unwrap().remedy
    };
    for (rule, words) in [
        ("public-definer", "s.shared"),
        ("row-security-off", "s.idle"),
        ("extra-superuser", "su"),
        ("bypassrls-login", "exempt"),
        ("owner-bypass", "s.counted"),
    ] {
        assert!(fix(rule, words).await.is_none(), "{rule}");
    }
    let fixes = [
        ("public-definer", "s.ok"),
        ("public-read", "s.lookup"),
        ("public-write", "s.lookup"),
        ("owner-bypass", "s.unread"),
    ];
    for (rule, words) in fixes {
        opened.apply(fix(rule, words).await.unwrap().fix.edits).await;
        assert_eq!(working(&server).await, before, "{rule}");
    }
    let mut outsider = server.connect_as("outsider", "postgres").await.unwrap();
    for closed in ["SELECT s.ok()", "TABLE s.lookup", "UPDATE s.lookup SET id = 2"] {
        assert!(run(&mut outsider, closed).await.is_err(), "{closed}");
    }
}

#[tokio::test]
async fn no_fix_opens_a_closed_table_and_none_for_a_group_gives_anything() {
    let server = Server::start(DEFAULT_MAJOR).await.unwrap();
    let tables: String = (0..12).map(|n| format!("CREATE TABLE s.t{n} ();")).collect();
    let script = format!(
        "CREATE ROLE own; CREATE USER ann; CREATE SCHEMA s AUTHORIZATION own; GRANT USAGE ON SCHEMA s TO ann; SET ROLE own;
         {tables} GRANT SELECT ON ALL TABLES IN SCHEMA s TO ann; CREATE TABLE s.late (); CREATE TABLE s.later ();
         CREATE TABLE s.closed (); ALTER TABLE s.closed ENABLE ROW LEVEL SECURITY"
    );
    server.run("postgres", &script).await.unwrap();
    let findings = check(&*read(&server, "postgres").await).all;
    let widening = findings.iter().filter(|one| one.fix.as_ref().is_some_and(|fix| fix.widens()));
    assert_eq!(widening.map(|one| &one.object.as_ref().unwrap().name).collect::<Vec<_>>(), ["s.late", "s.later"]);
    assert!(findings.iter().any(|one| one.rule.id == "no-default-privileges"));

    let opened = Opened::on(&server.url("postgres", "postgres")).await;
    let filter = FindingFilter { search: String::new(), rule: Some("missed-grant".to_owned()), accepted: false };
    let list = ListFindings { filter: filter.clone(), expanded: vec![], range: Range::FIRST };
    let group = opened.app.list_findings(list).await.unwrap().rows.remove(0);
    assert_eq!(group.count, 2);
    assert!(opened.app.finding_detail(FindingRef { id: group.id, filter }).await.unwrap().remedy.is_none());
}

/// By the evaluator, which other tests hold to the server.
#[tokio::test]
async fn on_random_estates_a_fix_ends_its_finding_and_spares_other_relations() {
    for seed in estate::seeds(0..1).unwrap() {
        let server = Server::start(MAJORS[seed as usize % MAJORS.len()]).await.unwrap();
        estate::build(&server, seed).await.unwrap();
        let before = read(&server, "postgres").await;
        let (catalog, findings) = (before.catalog(), check(&before));
        let relations =
            catalog.object_ids().filter(|&id| !catalog.object(id).system && catalog.object(id).relation().is_some());
        let relations: Vec<_> = relations.collect();
        let fixes: Vec<_> = findings.all.iter().filter_map(|finding| Some((finding, finding.fix.as_ref()?))).collect();
        assert!(fixes.len() > 10);
        for (finding, fix) in fixes {
            let titles: Vec<String> = fix.edits.iter().map(Edit::title).collect();
            let context = format!("seed {seed}, {titles:?} for: {}", finding.message);
            let edits: Vec<Edit> =
                fix.edits.iter().map(|edit| edit.clone().with_cascade().unwrap_or(edit.clone())).collect();
            let plan = Plan::new(&before, &edits).unwrap();
            assert_eq!(plan.problems, [], "{context}");
            let after = &plan.predicted;
            assert!(check(after).all.iter().all(|other| other.key() != finding.key()), "{context}");
            if !finding.rule.id.starts_with("public-") && finding.rule.id != "redundant-grant" {
                continue;
            }
            let others = relations
                .iter()
                .filter(|&&id| finding.rule.id == "redundant-grant" || finding.object != Some(catalog.name_of(id)));
            for (&relation, role) in others.flat_map(|id| {
                catalog.role_ids().filter(|&role| !catalog.role(role).system).map(move |role| (id, role))
            }) {
                for command in Policy::EVERY_COMMAND.iter() {
                    let works = |on: &Evaluator| {
                        on.verdict(&on.identity(role.into()), command, relation).usable() == Usable::Yes
                    };
                    let who = &catalog.role(role).name;
                    assert!(
                        works(after) || !works(&before),
                        "{context}: {who} loses {command} on {}",
                        catalog.sql_name(relation)
                    );
                }
            }
        }
    }
}
