use grantree_app::api::{ApplyEdits, Edit, ObjectKind as Kind, ObjectName, PreviewPrivileges, ReviewEdits};
use grantree_app::{ErrorCode, Session};
use grantree_core::access::Evaluator;
use grantree_core::impact;
use grantree_core::plan::Plan;
use grantree_store::Outcome;
use grantree_testbed::{DEFAULT_MAJOR, MAJORS, Server};

use crate::support::*;

const ESTATE: &str = r#"
    CREATE ROLE own; CREATE ROLE team; CREATE ROLE outsiders; CREATE ROLE boss SUPERUSER; CREATE ROLE admins;
    CREATE ROLE adm LOGIN CREATEROLE PASSWORD IN ROLE admins; CREATE ROLE plain LOGIN PASSWORD;
    GRANT team TO admins WITH ADMIN OPTION;
    CREATE SCHEMA s AUTHORIZATION own; GRANT USAGE ON SCHEMA s TO adm, team;
    CREATE TABLE s."it's" (id serial, "Pay" int); ALTER TABLE s."it's" OWNER TO own;
    GRANT SELECT ON s."it's" TO adm WITH GRANT OPTION; GRANT UPDATE ON s."it's" TO admins WITH GRANT OPTION;
    CREATE TABLE s.shared (id int); GRANT SELECT ON s.shared TO team;
    CREATE VIEW s.v AS TABLE s.shared; CREATE TYPE s."Mo)od" AS ENUM ();
    CREATE FUNCTION s.f(s."Mo)od", double precision[]) RETURNS int LANGUAGE sql AS 'SELECT 1';
    CREATE PROCEDURE s.p() LANGUAGE sql AS 'SELECT 1'; CREATE DOMAIN s.d AS int;
    CREATE AGGREGATE s.total(int) (SFUNC = int4pl, STYPE = int);
    CREATE FOREIGN DATA WRAPPER w; CREATE SERVER "Far" FOREIGN DATA WRAPPER w;
    CREATE DATABASE other;
    \connect other
    CREATE TABLE t (id int);
"#;

fn create(name: &str) -> Edit {
    Edit::CreateRole { name: name.into(), description: String::new(), login: false }
}

fn assign(member: &str, role: &str) -> Edit {
    Edit::Assign { member: member.into(), role: role.into() }
}

fn grant(role: &str, privileges: &str, object: ObjectName) -> Edit {
    Edit::Grant { role: role.into(), object, privileges: privileges.split(',').map(str::to_owned).collect() }
}

fn here(kind: Kind, name: &str) -> ObjectName {
    object("postgres", kind, name)
}

fn problems(session: &Session, edits: Vec<Edit>) -> Vec<String> {
    session.review_edits(ReviewEdits { edits }).unwrap().problems.into_iter().map(|problem| problem.message).collect()
}

async fn exists(server: &Server, role: &str) -> bool {
    let query = sqlx::query_scalar("SELECT EXISTS (SELECT FROM pg_roles WHERE rolname::text = $1)").bind(role);
    query.fetch_one(&mut server.connect("postgres").await.unwrap()).await.unwrap()
}

/// Applies the edits, and holds the whole prediction against a fresh read.
async fn apply_as_predicted(server: &Server, session: &Session, edits: Vec<Edit>) {
    let plan = Plan::new(&session.evaluator(), &edits).unwrap();
    Home::new().apply(session, edits).await.unwrap_or_else(|error| panic!("on {}: {error:?}", server.major()));
    let actual =
        Evaluator::new(catalog(server, &plan.predicted.catalog().server.signed_in_as, "postgres").await).unwrap();
    for transaction in &plan.transactions {
        assert!(!transaction.footprint.facts(plan.predicted.catalog()).is_empty());
    }
    assert_eq!(actual.catalog().roles.len(), plan.predicted.catalog().roles.len());
    assert_eq!(actual.catalog().memberships.len(), plan.predicted.catalog().memberships.len());
    assert_eq!(impact::changes(&plan.predicted, &actual).count(), 0, "on {}", server.major());
}

#[tokio::test]
async fn a_superuser_grants_on_every_kind_of_object_as_predicted() {
    for major in MAJORS {
        let server = server_with(major, ESTATE).await;
        let session = session(&server, "postgres", "postgres").await;
        let name = "We\"ird; --\n'name\\";
        let mut edits = vec![
            Edit::CreateRole { name: name.into(), description: "O'Neil \\ <b>\n\u{202e}".into(), login: true },
            assign(name, "team"),
            assign(name, "pg_monitor"),
            grant(name, "CONNECT,CREATE", here(Kind::Database, "other")),
            grant(name, "SELECT,DELETE", object("other", Kind::Table, "public.t")),
            grant(name, "CREATE", here(Kind::Schema, "s")),
            grant(name, "SELECT,UPDATE", here(Kind::Column, r#"s."it's"."Pay""#)),
            grant(name, "INSERT", here(Kind::Table, r#"s."it's""#)),
            grant(name, "SELECT", here(Kind::View, "s.v")),
            grant(name, "USAGE", here(Kind::Sequence, r#"s."it's_id_seq""#)),
            grant(name, "EXECUTE", here(Kind::Function, r#"s.f(s."Mo)od", double precision[])"#)),
            grant(name, "EXECUTE", here(Kind::Function, "pg_read_file(text)")),
            grant(name, "EXECUTE", here(Kind::Procedure, "s.p()")),
            grant(name, "EXECUTE", here(Kind::Aggregate, "s.total")),
            grant(name, "USAGE", here(Kind::Type, r#"s."Mo)od""#)),
            grant(name, "USAGE", here(Kind::Domain, "s.d")),
            grant(name, "USAGE", here(Kind::Language, "plpgsql")),
            grant(name, "USAGE", here(Kind::ForeignDataWrapper, "w")),
            grant(name, "USAGE", here(Kind::ForeignServer, r#""Far""#)),
            grant(name, "CREATE", here(Kind::Tablespace, "pg_default")),
        ];
        edits.extend((major >= 15).then(|| grant(name, "SET,ALTER SYSTEM", here(Kind::Parameter, "log_statement"))));
        edits.extend((major >= 17).then(|| grant(name, "MAINTAIN", here(Kind::Table, "s.shared"))));
        apply_as_predicted(&server, &session, edits).await;
        assert!(exists(&server, name).await);
    }
}

#[tokio::test]
async fn a_cloud_administrator_does_what_it_may_and_is_told_the_rest() {
    for major in MAJORS {
        let server = server_with(major, ESTATE).await;
        if major >= 17 {
            server.run("postgres", "ALTER ROLE adm SET createrole_self_grant = 'set'").await.unwrap();
        }
        let session = session(&server, "adm", "postgres").await;
        let table = || here(Kind::Table, r#"s."it's""#);
        let refused = problems(
            &session,
            vec![
                create("new"),
                assign("new", "boss"),
                grant("new", "SELECT,DELETE", table()),
                assign("new", "outsiders"),
            ],
        );
        let mut expected = vec![
            "`boss` is a superuser, so only a superuser may give it members",
            r#"`adm` may not grant DELETE on table s."it's": that takes its owner, `own`, or a grant option"#,
        ];
        expected.extend((major >= 16).then_some("`adm` may not give `outsiders` members: that takes ADMIN on it"));
        assert_eq!(refused, expected, "on {major}");

        // SELECT is its own to give and UPDATE is its group's, and one GRANT can have only one grantor.
        let edits = vec![create("new"), assign("new", "team"), grant("new", "SELECT,UPDATE", table())];
        apply_as_predicted(&server, &session, edits).await;
    }
}

#[tokio::test]
async fn bad_names_are_caught_and_odd_ones_are_not() {
    let server = server_with(DEFAULT_MAJOR, ESTATE).await;
    let session = session(&server, "postgres", "postgres").await;
    for (name, problem) in [
        ("", "a role needs a name"),
        ("team", "there is already a role named `team`"),
        ("public", "the name `public` is reserved by the server"),
        ("none", "the name `none` is reserved by the server"),
        ("pg_mine", "names that start with `pg_` are reserved by the server"),
        (&"é".repeat(32), "the name takes 64 bytes, and the server would cut it to 63"),
        ("a\0b", "the server cannot store a NUL character in a name or a description"),
    ] {
        assert_eq!(problems(&session, vec![create(name)]), [problem]);
        assert_eq!(Home::new().apply(&session, vec![create(name)]).await.unwrap_err().code, ErrorCode::Refused);
    }
    for name in ["PUBLIC", "current_user", "PG_x", "Team", "select", &"x".repeat(63)] {
        Home::new().apply(&session, vec![create(name), assign(name, "team")]).await.unwrap();
        assert!(exists(&server, name).await, "{name}");
    }
    assert_eq!(problems(&session, vec![assign("team", "adm")]), ["this would make a loop: team → adm → admins → team"]);
}

#[tokio::test]
async fn a_review_previews_what_is_inherited_and_offers_what_is_missing() {
    let server = server_with(DEFAULT_MAJOR, ESTATE).await;
    let session = session(&server, "postgres", "postgres").await;
    // The name clashes, and the preview is still of the new role rather than the old.
    let edits = vec![create("own"), assign("own", "team")];
    let preview = session.preview_privileges(PreviewPrivileges { edits, role: "own".into(), range: ALL }).unwrap();
    assert_eq!(preview.rows.iter().map(|row| &row.object.name).collect::<Vec<_>>(), ["s", "s.shared"]);

    let edits = vec![create("new"), grant("new", "INSERT", here(Kind::Table, r#"s."it's""#)), assign("plain", "boss")];
    let review = session.review_edits(ReviewEdits { edits }).unwrap();
    let fixes: Vec<_> = review.warnings.iter().filter_map(|warning| warning.fix.as_ref()).collect();
    let fixes: Vec<_> = fixes.iter().map(|fix| (&*fix.privilege, &*fix.object.name)).collect();
    assert_eq!(fixes, [("USAGE", "s"), ("USAGE", r#"s."it's_id_seq""#)]);
    assert_eq!(review.warnings[2].message, "`plain` will be able to become superuser `boss` with SET ROLE");
}

#[tokio::test]
async fn guards_stop_a_change_before_anything_is_sent() {
    let server = server_with(DEFAULT_MAJOR, ESTATE).await;
    let home = Home::new();
    let plain = session(&server, "plain", "postgres").await;
    let why = "`plain` may not create roles: that takes CREATEROLE";
    assert_eq!(plain.session_info().unwrap().cannot_create_roles.unwrap(), why);
    assert_eq!(home.apply(&plain, vec![create("new")]).await.unwrap_err().message, why);

    let flagged = async |read_only, production| {
        let mut endpoint = endpoint(&server, "postgres", "postgres");
        (endpoint.read_only, endpoint.production) = (read_only, production);
        Session::follow(endpoint, |_| {}).await.unwrap()
    };
    let error = home.apply(&flagged(true, false).await, vec![create("new")]).await.unwrap_err();
    assert_eq!(error.message, "this connection is read-only");

    let production = flagged(false, true).await;
    let apply = async |reviewed: &str, typed: &str| {
        let (reviewed, confirmation) = (reviewed.to_owned(), Some(typed.to_owned()));
        let request = ApplyEdits { edits: vec![create("new")], reviewed, reason: None, confirmation };
        production.apply_edits(&home.connections, request).await
    };
    let script = "BEGIN;\nCREATE ROLE new;\nCOMMIT;\n";
    assert_eq!(apply(script, "Test").await.unwrap_err().code, ErrorCode::Refused);
    assert_eq!(apply("BEGIN;\nCOMMIT;\n", "test").await.unwrap_err().code, ErrorCode::Refused);
    assert!(!exists(&server, "new").await);
    assert_eq!(apply(script, "test").await.unwrap().statements, 1);
}

#[tokio::test]
async fn a_grant_that_succeeds_and_does_nothing_is_rolled_back() {
    let server = server_with(DEFAULT_MAJOR, ESTATE).await;
    // Read once and never refreshed, so the plan is made in ignorance of the revoke.
    let session = Session::read(endpoint(&server, "adm", "postgres"), |_| {}).await.unwrap();
    server.run("postgres", r#"REVOKE GRANT OPTION FOR SELECT ON s."it's" FROM adm"#).await.unwrap();

    let home = Home::new();
    let error =
        home.apply(&session, vec![create("new"), grant("new", "SELECT", here(Kind::Table, r#"s."it's""#))]).await;
    let error = error.unwrap_err();
    assert_eq!(error.message, "the server did not end up as predicted");
    assert_eq!(error.help.unwrap(), "Nothing was changed.");
    assert_eq!(error.detail.unwrap(), r#"Expected: SELECT on table s."it's" to `new`, granted by `adm`"#);
    assert!(!exists(&server, "new").await);

    let identifier = session.evaluator().catalog().server.identifier.clone();
    let trail = home.connections.store().await.unwrap().audit_trail(identifier.as_deref(), "").await.unwrap();
    assert_eq!((trail.len(), trail[0].outcome), (1, Some(Outcome::Failed)));
    assert_eq!((trail[0].intent.role.as_str(), trail[0].intent.reason.as_deref()), ("adm", Some("a test")));
}

#[tokio::test]
async fn a_plan_that_fails_in_its_second_database_says_what_stands() {
    let server = server_with(DEFAULT_MAJOR, ESTATE).await;
    let session = Session::read(endpoint(&server, "postgres", "postgres"), |_| {}).await.unwrap();
    server.run("other", "DROP TABLE t").await.unwrap();

    let edits = vec![create("new"), grant("new", "SELECT", object("other", Kind::Table, "public.t"))];
    let review = session.review_edits(ReviewEdits { edits: edits.clone() }).unwrap();
    assert!(review.warnings[0].message.starts_with("this takes 2 transactions"));
    let error = Home::new().apply(&session, edits).await.unwrap_err();
    assert_eq!(error.message, r#"the server said: relation "public.t" does not exist"#);
    assert_eq!(error.help.unwrap(), "The part in `postgres` is applied; that in `other` is not.");
    assert!(exists(&server, "new").await);
}
